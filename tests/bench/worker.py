"""A renderer in a process of its own, which loads one scene and then renders it on request.

Each message is a line of JSON. The first names the scene and the rest ask for renders. The worker answers each with a
line that starts with "reply ", since renderers print much else. A render's answer gives `seconds`: sampling alone.
"""

import json
import os
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

Message = dict[str, Any]
REPLY = "reply "


class WorkerError(Exception):
    """A renderer died or refused a request."""


class RefusalError(WorkerError):
    """A renderer does not take the options that it was given."""


class TooSlowError(WorkerError):
    """A renderer gave no first frame in the time allowed."""


class Worker:
    """The benchmark's end of the conversation."""

    def __init__(
        self, command: Sequence[str | Path], environment: Mapping[str, str], log: Path, patience: float
    ) -> None:
        """The renderer is stopped unless it gives a first frame within `patience` seconds."""
        self.log = log
        self.started = time.perf_counter()
        with log.open("w") as errors:
            self.process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                env={**os.environ, **environment},
                text=True,
            )
        self.has_rendered = False
        self.watchdog = threading.Timer(patience, self.process.kill)
        self.watchdog.start()

    def ask(self, **request: object) -> Message:
        assert self.process.stdin and self.process.stdout
        print(json.dumps(request, default=str), file=self.process.stdin, flush=True)
        for line in self.process.stdout:
            if line.startswith(REPLY):
                answer: Message = json.loads(line.removeprefix(REPLY))
                if "refusal" in answer:
                    raise RefusalError(answer["refusal"])
                return answer
        if self.watchdog.finished.wait(0.1) and not self.has_rendered:
            raise TooSlowError
        raise WorkerError(f"the renderer ended with status {self.process.wait()}: see {self.log}")

    def render(self, size: int, spp: int, seed: int = 0, picture: Path | None = None, calls: int = 1) -> Message:
        answer = self.ask(size=size, spp=spp, seed=seed, picture=picture, calls=calls)
        self.has_rendered = True
        self.watchdog.cancel()
        return answer

    def age(self) -> float:
        """Seconds since the process was started."""
        return time.perf_counter() - self.started

    def peak_bytes(self) -> int:
        # getrusage would count the parent's memory at the fork too.
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status)[0])

    def close(self) -> None:
        self.watchdog.cancel()
        self.process.kill()
        self.process.communicate()


def serve(load: Callable[[Message], Message], render: Callable[[Message], Message]) -> None:
    """The renderer's end."""
    for number, line in enumerate(sys.stdin):
        answer = (render if number else load)(json.loads(line))
        print(f"\n{REPLY}{json.dumps(answer)}", flush=True)
