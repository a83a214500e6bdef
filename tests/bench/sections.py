"""The benchmark's measurements. Each section gives lines of Markdown."""

import math
import re
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import meshes
import numpy as np
from race import Course, Result, race
from renderers import CYCLES, HERE, PTLUA, Launcher, Renderer
from worker import RefusalError

Lines = Iterator[str]
RESULT_COLUMNS = ["renderer", "seconds", "spread", "M samples/s", "relMSE", "samples/s ratio", "equal-error ratio"]


@dataclass
class Plan:
    launcher: Launcher
    scene_folder: Path
    scenes: list[str]
    peers: list[Renderer]
    course: Course
    cold_runs: int  # of measurements that need a new process each time
    triangle_counts: list[int]
    disagreements: list[str] = field(default_factory=list)

    def script(self, scene: str) -> Path:
        return self.scene_folder / f"{scene}.lua"

    def missing_data(self, scene: str) -> list[str]:
        names = re.findall(r'"\.\./data/([^"]+)"', self.script(scene).read_text())
        return [name for name in names if not (self.scene_folder / "../data" / name).exists()]

    def race(self, scene: str, renderers: Sequence[Renderer], course: Course | None = None) -> list[Result]:
        results = race(self.launcher, self.script(scene), renderers, course or self.course)
        self.disagreements += [f"{r.renderer.name} on {scene}: {r.disagreement}" for r in results if r.disagreement]
        return results


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def heading(title: str, explanation: str, columns: Sequence[str]) -> Lines:
    yield from ["", f"## {title}", "", explanation, "", row(*columns), "|---" * len(columns) + "|"]


def figure(value: float) -> str:
    """Three significant digits."""
    return f"{value:.{max(0, 2 - math.floor(math.log10(value)))}f}" if value > 0 else "0"


def result_cells(result: Result, ours: Result, theirs: Result) -> list[str]:
    """A row for `result`, with the ratios by which `ours` beats `theirs`."""
    if result.disagreement:
        ratios = ["", f"**not comparable**: {result.disagreement}"]
    elif ours is theirs or ours.disagreement or theirs.disagreement:
        ratios = ["", ""]
    else:
        ratios = [figure(ours.rate / theirs.rate), figure(theirs.cost() / ours.cost())]
    measured = [figure(result.seconds), f"{result.spread:.0%}", figure(result.rate / 1e6), figure(result.relative_mse)]
    return [result.renderer.name, *measured, *ratios]


def medians(runs: Iterable[Sequence[float]]) -> list[float]:
    return [median(column) for column in zip(*runs, strict=True)]


def scenes(plan: Plan) -> Lines:
    explanation = "Each ratio is ptlua's advantage; the equal-error ratio is that of relMSE × seconds."
    yield from heading("Time to equal error", explanation, ["scene", *RESULT_COLUMNS])
    leads = {}
    for scene in plan.scenes:
        ours, *theirs = results = plan.race(scene, [PTLUA, *plan.peers])
        yield from (row(scene, *result_cells(result, ours, result)) for result in results)
        if theirs and not any(result.disagreement for result in results):
            leads[scene] = min(result.cost() for result in theirs) / ours.cost()
    if leads:
        each = ", ".join(f"{scene} {figure(lead)}" for scene, lead in leads.items())
        yield f"\nAgainst the best peer on each: {each}. Geometric mean: **{figure(geometric_mean(leads.values()))}**."


def first_frame(plan: Plan, renderer: Renderer, script: Path, argument: Path | None = None) -> list[float]:
    with plan.launcher.start(renderer, script, argument) as worker:
        answer = worker.render(256, 1)
        total = worker.age()
        return [total, total - answer["seconds"], worker.peak_bytes(), answer.get("build_seconds", 0)]


def startup(plan: Plan) -> Lines:
    explanation = (
        "From starting the process to a 256 × 256 frame at 1 spp. Loading and building is all of that but sampling."
    )
    columns = ["scene", "renderer", "first frame, s", "ratio", "loading and building, s", "peak MB"]
    yield from heading("Start-up and memory", explanation, columns)
    renderers = [PTLUA, *plan.peers]
    for scene in [scene for scene in plan.scenes if scene in ("dragon", "herd")] or plan.scenes:
        script, runs = plan.script(scene), defaultdict(list)
        for renderer in renderers * plan.cold_runs:
            if run := plan.launcher.unless_too_slow(renderer, script, partial(first_frame, plan, renderer, script)):
                runs[renderer].append(run)
        for renderer, own_runs in runs.items():
            total, preparing, peak, _ = medians(own_runs)
            ratio = "" if renderer is PTLUA else figure(total / medians(runs[PTLUA])[0])
            yield row(scene, renderer.name, figure(total), ratio, figure(preparing), figure(peak / 1e6))


def can_render(plan: Plan, renderer: Renderer) -> bool:
    with plan.launcher.start(renderer, plan.script("cornell")) as worker:
        try:
            worker.render(1, 1)
        except RefusalError:
            return False
    return True


def instruction_sets(plan: Plan) -> Lines:
    explanation = "`cornell.lua` under `PTLUA_ISA`, for the kernels that run here. Each ratio is over the last row."
    yield from heading("Instruction sets", explanation, RESULT_COLUMNS)
    kernels = [
        replace(PTLUA, name=f"ptlua {isa}", environment={"PTLUA_ISA": isa}) for isa in ("avx512", "avx2", "base")
    ]
    entrants = [kernel for kernel in kernels if can_render(plan, kernel)] + [p for p in plan.peers if p is CYCLES]
    results = plan.race("cornell", entrants)
    yield from (row(*result_cells(result, result, results[-1])) for result in results)


def threads(plan: Plan) -> Lines:
    columns = ["size", "spp", "1 thread, s", "2 threads, s", "speed-up"]
    yield from heading("Threads", "`cornell.lua`, as a large picture and as a small one of many samples.", columns)
    pair = [replace(PTLUA, name=f"ptlua threads {count}", options={"threads": count}) for count in (1, 2)]
    for size, spp in (256, plan.course.spp), (32, 64 * plan.course.spp):
        one, two = plan.race("cornell", pair, replace(plan.course, size=size, spp=spp, references=2))
        yield row(f"{size} × {size}", str(spp), *map(figure, (one.seconds, two.seconds, one.seconds / two.seconds)))


def call(plan: Plan) -> Lines:
    calls = 2000
    explanation = f"`pt.render` at 16 × 16 and 1 spp on a built scene: wall time over {calls} calls."
    yield from heading("The cost of a call", explanation, ["scene", "ms a call"])
    for scene in plan.scenes:
        with plan.launcher.start(PTLUA, plan.script(scene)) as worker:
            worker.render(16, 1)
            seconds = []
            for _ in range(plan.course.runs):
                start = time.perf_counter()
                worker.render(16, 1, calls=calls)
                seconds.append(time.perf_counter() - start)
        yield row(scene, figure(1000 * median(seconds) / calls))


def animation(plan: Plan) -> Lines:
    explanation = "The CPU time of a 4 × 4 frame of `pt.animate`. Outside Lua are fingerprinting, building and saving."
    yield from heading("Between frames", explanation, ["scene", "what moves", "in Lua, ms", "outside Lua, ms"])
    for scene in [scene for scene in plan.scenes if scene in ("dragon", "herd")]:
        options = ["--quiet", "--threads", str(plan.launcher.threads)]
        command = [PTLUA.command[0], *options, HERE / "between_frames.lua", plan.script(scene)]
        for line in subprocess.check_output(command, text=True).splitlines():
            move, *seconds = line.split("\t")
            yield row(scene, move, *(figure(1000 * float(part)) for part in seconds))


def write_bumpy_ball(path: Path, triangles: int) -> int:
    """Returns the exact count."""
    ball = meshes.sphere(math.ceil(math.sqrt(triangles / 4)))
    ball.vertices *= 1 + 0.1 * np.sin(23 * ball.vertices).prod(axis=1, keepdims=True)
    meshes.write_ply(ball, path)
    return len(ball.faces)


def large_meshes(plan: Plan) -> Lines:
    explanation = (
        "A bumpy ball from a binary PLY file. The peak is the whole process's, from its start to a first frame."
    )
    columns = ["triangles", "build, s", "ratio to the first", "first frame, s", "peak MB", "peak bytes a triangle"]
    yield from heading("Large meshes", explanation, columns)
    builds = []
    for wanted in plan.triangle_counts:
        with tempfile.NamedTemporaryFile(dir=plan.launcher.folder, suffix=".ply") as file:
            count = write_bumpy_ball(Path(file.name), wanted)
            runs = [first_frame(plan, PTLUA, HERE / "mesh_scene.lua", Path(file.name)) for _ in range(plan.cold_runs)]
        total, _, peak, build = medians(runs)
        builds.append(build)
        yield row(f"{count:,}", *map(figure, (build, build / builds[0], total, peak / 1e6, peak / count)))


def lights(plan: Plan) -> Lines:
    explanation = "`lamps.lua` under each `light_choice` that this build has. Each ratio is over the last row."
    yield from heading("Choosing among lights", explanation, RESULT_COLUMNS)
    choices = [replace(PTLUA, name=f"ptlua {choice}", options={"light_choice": choice}) for choice in ("tree", "power")]
    results = plan.race("lamps", [choice for choice in choices if can_render(plan, choice)])
    yield from (row(*result_cells(result, result, results[-1])) for result in results)


SECTIONS: dict[str, Callable[[Plan], Lines]] = {
    "scenes": scenes,
    "startup": startup,
    "isa": instruction_sets,
    "threads": threads,
    "call": call,
    "animation": animation,
    "meshes": large_meshes,
    "lights": lights,
}
