"""Measures ptlua beside Cycles and Mitsuba 3, and prints tables in Markdown. Run it as: make bench BENCH="OPTIONS"."""

import argparse
import os
import platform
import re
import subprocess
import sys
import time
from pathlib import Path

from race import Course
from renderers import PEERS, PTLUA, Launcher
from sections import SECTIONS, Lines, Plan
from worker import WorkerError

SCENES = ["cornell", "spheres", "bunny", "dragon", "herd", "lamps", "hall"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("--sections", nargs="+", choices=SECTIONS, default=list(SECTIONS), help="what to measure")
    add("--scenes", nargs="+", choices=SCENES, default=SCENES, help="for scenes, startup, call and animation")
    add("--peers", nargs="*", choices=PEERS, default=list(PEERS), help="the other renderers; give none for none")
    add("--size", type=int, default=96, help="the pictures' width and height, a multiple of 8")
    add("--spp", type=int, default=64, choices=[4**n for n in range(1, 7)], help="powers of 4 suit every sampler")
    add("--runs", type=int, default=5, help="turns that each renderer takes, at least 2")
    add("--turn-seconds", type=float, default=1, help="a fast renderer repeats for this long in each turn")
    add("--cold-runs", type=int, default=3, help="runs of the sections startup and meshes")
    add("--triangles", nargs="+", type=int, default=[10**6, 10**7], help="for the section meshes")
    add("--patience", type=float, default=60, help="seconds for a peer's first frame, or it is left out")
    add("--threads", type=int, default=len(os.sched_getaffinity(0)), help="for every renderer")
    add("--output", type=Path, required=True, help="the folder for results.md, the pictures and the logs")
    arguments = parser.parse_args()
    if arguments.size < 8 or arguments.size % 8:
        parser.error("--size must be a multiple of 8")
    if arguments.runs < 2:
        parser.error("--runs must be at least 2: the noise is the variance across runs")
    if min(arguments.cold_runs, arguments.threads, *arguments.triangles) < 1:
        parser.error("--cold-runs, --threads and --triangles must be at least 1")
    return arguments


def conditions(plan: Plan) -> Lines:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    with plan.launcher.start(PTLUA, plan.script("cornell")) as worker:
        isa = worker.render(1, 1)["isa"]
    course = plan.course
    yield from ["", "## Conditions", ""]
    yield f"- {names[0] if names else platform.machine()}, {plan.launcher.threads} threads"
    yield f"- {course.size} × {course.size} pixels at {course.spp} spp, a box filter, each scene's own depth"
    yield f"- Medians of {course.runs} turns, or of {plan.cold_runs} new processes; the spread is the turns' range"
    yield f"- ptlua {plan.launcher.versions[PTLUA.name]}: the {isa} kernel, default options"
    for peer in plan.peers:
        if version := plan.launcher.versions.get(peer.name):
            yield f"- {peer.name} {version}: " + ", ".join(f"`{key}` {value}" for key, value in peer.options.items())
    for name, scene in sorted((peer.name, script.stem) for peer, script in plan.launcher.too_slow):
        yield f"- {name} is left out of {scene}: it gave no first frame within {plan.launcher.patience:g} s"


def report(plan: Plan, sections: list[str]) -> Lines:
    yield "# Benchmark"
    for scene in list(plan.scenes):
        if missing := plan.missing_data(scene):
            plan.scenes.remove(scene)
            yield f"\nSkipped {scene}: `PTLUA_DATA` lacks {' and '.join(missing)}."
    for name in sections:
        yield from SECTIONS[name](plan)
    yield from conditions(plan)


def main() -> None:
    arguments = parse_arguments()
    folder = arguments.output.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    plan = Plan(
        Launcher(folder, arguments.threads, arguments.patience),
        Path(os.environ["PTLUA_SCENES"]),
        list(arguments.scenes),
        [PEERS[name] for name in arguments.peers],
        Course(arguments.size, arguments.spp, arguments.runs, arguments.turn_seconds),
        arguments.cold_runs,
        arguments.triangles,
    )
    start = time.perf_counter()
    with (folder / "results.md").open("w", encoding="utf-8") as results:
        for line in report(plan, arguments.sections):
            for stream in sys.stdout, results:
                print(line, file=stream, flush=True)
    print(f"\nWrote {results.name} in {time.perf_counter() - start:.0f} s.", file=sys.stderr)
    if plan.disagreements:
        sys.exit("\n".join(["The pictures disagree:", *plan.disagreements]))


if __name__ == "__main__":
    try:
        main()
    except (WorkerError, subprocess.CalledProcessError, OSError) as problem:
        sys.exit(f"bench: {problem}")
