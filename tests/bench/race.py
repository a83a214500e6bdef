"""Renders one scene with several renderers in turn, and measures the speed and the noise of each."""

import itertools
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import pictures
from meshes import Array
from renderers import PTLUA, Launcher, Renderer
from worker import Worker

MOST_RENDERS_A_TURN = 16


@dataclass(frozen=True)
class Course:
    size: int
    spp: int
    runs: int
    turn_seconds: float  # A fast renderer repeats, with new seeds, until its turn is over.
    references: int = 16  # untimed renders by ptlua, whose average all must agree with


@dataclass
class Result:
    renderer: Renderer
    seconds: float  # of sampling, for one render
    spread: float  # between the slowest turn and the fastest, relative to the median
    rate: float  # samples a second
    relative_mse: float
    disagreement: str | None

    def cost(self) -> float:
        """Proportional to the time that it takes to reach any given error."""
        return self.relative_mse * self.seconds


@dataclass
class Entrant:
    renderer: Renderer
    worker: Worker
    picture: Path
    turns: list[float] = field(default_factory=list)
    renders: list[Array] = field(default_factory=list)

    def take_turn(self, course: Course) -> None:
        end = time.perf_counter() + course.turn_seconds
        seconds = []
        for count in itertools.count(1):
            # Seeds are far apart, since some samplers add them to a pixel's number. The references have small ones.
            seed = 1000003 * (len(self.renders) + 1) % 2**31
            seconds.append(self.worker.render(course.size, course.spp, seed, self.picture)["seconds"])
            self.renders.append(pictures.read(self.picture))
            if count == MOST_RENDERS_A_TURN or time.perf_counter() >= end:
                break
        self.turns.append(median(seconds))

    def result(self, course: Course, references: Sequence[Array]) -> Result:
        seconds = median(self.turns)
        return Result(
            self.renderer,
            seconds,
            spread=(max(self.turns) - min(self.turns)) / seconds,
            rate=course.size**2 * course.spp / seconds,
            relative_mse=pictures.relative_mse(self.renders, np.mean(references, axis=0)),
            disagreement=pictures.disagreement(self.renders, references),
        )


def race(launcher: Launcher, script: Path, renderers: Sequence[Renderer], course: Course) -> list[Result]:
    """Leaves out the peers that are too slow to start."""
    with ExitStack() as stack:

        def enter(renderer: Renderer) -> Entrant:
            worker = stack.enter_context(launcher.start(renderer, script))
            worker.render(8, 1)  # Builds the scene, and starts the threads.
            return Entrant(renderer, worker, launcher.file_for(renderer, script, ".pfm"))

        attempts = [launcher.unless_too_slow(each, script, partial(enter, each)) for each in renderers]
        entrants = [entrant for entrant in attempts if entrant]

        picture = launcher.file_for(PTLUA, script, "-reference.pfm")
        references = []
        with launcher.start(PTLUA, script) as worker:
            for seed in range(course.references):
                worker.render(course.size, course.spp, seed, picture)
                references.append(pictures.read(picture))
        pictures.write(picture, np.mean(references, axis=0))

        for _ in range(course.runs):
            for entrant in entrants:
                entrant.take_turn(course)
    return [entrant.result(course, references) for entrant in entrants]
