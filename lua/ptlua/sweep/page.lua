-- The report's style and script. Neither ever holds anything of the user's.
local page = {}

page.STYLE = [[
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff; margin: 2rem auto; padding: 0 1rem;
  max-width: 84rem; overflow-wrap: anywhere }
h1 { font-size: 1.6rem; margin-bottom: 0.2rem }
h2 { font-size: 1.2rem; margin: 2.2rem 0 0.4rem; border-bottom: 1px solid #ddd }
.note { color: #555; margin: 0.3rem 0 0.8rem }
.warning { background: #fff4e0; border-left: 4px solid #e69f00; padding: 0.5rem 0.8rem }
.plots, .cells { display: grid; gap: 1.2rem; align-items: end }
.plots { grid-template-columns: repeat(auto-fill, minmax(min(23rem, 100%), 1fr)) }
.cells { grid-template-columns: repeat(auto-fill, minmax(min(30rem, 100%), 1fr)) }
.plots svg { width: 100%; height: auto }
.scroll { overflow-x: auto }
table { border-collapse: collapse; font-size: 0.85rem; font-variant-numeric: tabular-nums; overflow-wrap: normal }
th, td { padding: 0.25rem 0.55rem; text-align: left; border-bottom: 1px solid #eee; vertical-align: top }
#figures th, #figures td { white-space: nowrap; padding: 0.2rem 0.4rem; font-size: 0.8rem }
#figures small { display: block; line-height: 1 }
#figures tbody tr:hover { background: #f2f7fb }
th button { all: unset; cursor: pointer }
th button:focus-visible { outline: 2px solid #0072b2 }
th button::after { content: " ↕"; color: #999 }
th[aria-sort=ascending] button::after { content: " ↑"; color: inherit }
th[aria-sort=descending] button::after { content: " ↓"; color: inherit }
small { color: #666 }
a { color: #0072b2 }
figure { margin: 0; display: grid; grid-template-columns: 1fr 1fr; gap: 0.2rem 0.4rem; break-inside: avoid }
figure:target { outline: 2px solid #0072b2; outline-offset: 0.4rem }
figcaption { grid-column: 1 / 3 }
figure img, .wipe { display: block; width: 100%; image-rendering: pixelated }
.wipe { --split: 50%; position: relative; background-size: 100% 100% }
.wipe img { clip-path: inset(0 calc(100% - var(--split)) 0 0) }
.wipe::after { content: ""; position: absolute; inset: 0 auto 0 var(--split); border-left: 1px solid #fff }
figure input { margin: 0; width: 100%; accent-color: #0072b2 }
]]

page.SCRIPT = [[
for (const slider of document.querySelectorAll("figure input")) {
  const wipe = slider.parentElement.querySelector(".wipe");
  const move = () => wipe.style.setProperty("--split", slider.value + "%");
  slider.addEventListener("input", move);
  wipe.addEventListener("pointermove", (event) => {
    const box = wipe.getBoundingClientRect();
    slider.value = (100 * (event.clientX - box.left)) / box.width;
    move();
  });
  move();
}

// Numbers come before words, and empty entries last, whichever the direction.
const rank = (entry) => ("value" in entry.dataset ? 0 : ["", "n/a"].includes(entry.textContent) ? 2 : 1);
const value = (entry) => Number(entry.dataset.value.replace("inf", "Infinity"));
const compare = (a, b) =>
  rank(a) === 0 ? Math.sign(value(a) - value(b)) || 0 : a.textContent.localeCompare(b.textContent);
const table = document.getElementById("figures");
for (const heading of table.tHead.rows[0].cells) {
  heading.addEventListener("click", () => {
    const direction = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
    const entries = [...table.tBodies[0].rows].map((row) => row.cells[heading.cellIndex]);
    entries.sort((a, b) => rank(a) - rank(b) || direction * compare(a, b));
    for (const entry of entries) table.tBodies[0].append(entry.parentElement);
  });
}
]]

return page
