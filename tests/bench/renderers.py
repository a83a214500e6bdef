"""The renderers, their settings, and how each is started on a scene."""

import ctypes.util
import os
import subprocess
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from sys import executable
from threading import TIMEOUT_MAX
from typing import TypeVar

from worker import TooSlowError, Worker

T = TypeVar("T")
HERE = Path(__file__).resolve().parent


@dataclass(frozen=True, eq=False)
class Renderer:
    name: str
    command: tuple[str | Path, ...]
    options: Mapping[str, object] = field(default_factory=dict)
    environment: Mapping[str, str] = field(default_factory=dict)


PTLUA = Renderer("ptlua", (os.environ["PTLUA"], "--quiet", HERE / "ptlua_worker.lua"))

# Each peer has the unbiased settings that gave it the least error in a given time.
CYCLES = Renderer(
    "Cycles",
    (
        *("blender", "--background", "--factory-startup", "--python-use-system-env", "--python-exit-code", "1"),
        *("--python", HERE / "cycles_worker.py"),
    ),
    {"sampling_pattern": "SOBOL"},
    # Debian's Blender takes its library from the first Python on the path.
    {"PATH": "/usr/bin:" + os.environ["PATH"], "PYTHONPATH": str(HERE)},
)


def mitsuba(variant: str) -> Renderer:
    llvm = os.environ.get("DRJIT_LIBLLVM_PATH") or ctypes.util.find_library("LLVM-19")  # 15 cannot compile its kernels
    return Renderer(
        f"Mitsuba {variant}",
        (executable, HERE / "mitsuba_worker.py", variant),
        {"sampler": "multijitter", "mis_compensation": True},
        {"DRJIT_LIBLLVM_PATH": llvm} if llvm else {},
    )


PEERS = {"cycles": CYCLES, "mitsuba-scalar": mitsuba("scalar_rgb"), "mitsuba-llvm": mitsuba("llvm_ad_rgb")}


@cache
def export(script: Path, folder: Path) -> Path:
    output = folder / f"{script.stem}.json"
    subprocess.run([PTLUA.command[0], HERE / "export.lua", f"scene={script}", f"output={output}"], check=True)
    return output


@dataclass
class Launcher:
    folder: Path  # for logs, pictures and exported scenes
    threads: int
    patience: float  # seconds for a peer's first frame
    too_slow: set[tuple[Renderer, Path]] = field(default_factory=set)
    versions: dict[str, str] = field(default_factory=dict)  # of the renderers that have been started

    def file_for(self, renderer: Renderer, script: Path, extension: str) -> Path:
        return self.folder / ("-".join([script.stem, *renderer.name.lower().split()]) + extension)

    @contextmanager
    def start(self, renderer: Renderer, script: Path, argument: Path | None = None) -> Iterator[Worker]:
        """Gives a worker that has loaded the scene, and ends it afterwards."""
        is_peer = renderer in PEERS.values()
        scene = {"description": export(script, self.folder)} if is_peer else {"script": script, "argument": argument}
        log = self.file_for(renderer, script, ".log")
        worker = Worker(renderer.command, renderer.environment, log, self.patience if is_peer else TIMEOUT_MAX)
        with closing(worker):
            answer = worker.ask(**scene, threads=self.threads, options=renderer.options)
            self.versions[renderer.name] = answer["version"]
            yield worker

    def unless_too_slow(self, renderer: Renderer, script: Path, attempt: Callable[[], T]) -> T | None:
        """Calls `attempt`, but does not wait twice for a peer that cannot load the scene."""
        if (renderer, script) not in self.too_slow:
            with suppress(TooSlowError):
                return attempt()
            self.too_slow.add((renderer, script))
        return None
