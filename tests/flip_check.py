"""Compares ptlua's FLIP with NVIDIA's, and fails if a mean differs by more than 1%.

`make test-flip` installs what this needs and runs it.

The pairs named "pattern" are those of tests/unit/image_compare_test.c.
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import flip_evaluator
import numpy as np
from numpy.typing import NDArray

Image = NDArray[np.float64]
TOLERANCE = 0.01
COMPARE = 'print(pt.compare(pt.read_image "image.pfm", pt.read_image "reference.pfm").flip)'


def pattern(width: int, height: int, shift: int = 0) -> Image:
    """A checkerboard, a gradient and fine stripes, one in each channel."""
    y, x = np.mgrid[:height, shift : width + shift]
    return np.dstack([(x // 8 + y // 8) % 2 * 0.8, y / height, x % 5 / 4])


def pairs() -> Iterator[tuple[str, Image, Image]]:
    random = np.random.default_rng(1)
    small, large = pattern(100, 70), pattern(512, 512)
    yield "pattern, shifted", pattern(100, 70, 1), small
    yield "pattern, darker", small * 0.9, small
    yield "pattern, clipped", small * 3 - 0.2, small
    yield "pattern, tiny", pattern(3, 2, 1), pattern(3, 2)
    yield "faint noise", large * random.normal(1, 0.01, large.shape), large
    yield "strong noise", large * random.exponential(1, large.shape), large
    yield "fireflies", large + 50 * (random.random((512, 512, 1)) < 0.001), large
    yield "shadows", 0.004 * random.random(small.shape), 0.002 * small
    yield "white and black", np.ones_like(small), np.zeros_like(small)


def our_flip(program: Path, image: Image, reference: Image) -> float:
    with tempfile.TemporaryDirectory() as folder:
        for name, pixels in ("image.pfm", image), ("reference.pfm", reference):
            header = f"PF\n{pixels.shape[1]} {pixels.shape[0]}\n-1.0\n".encode()
            Path(folder, name).write_bytes(header + pixels[::-1].astype("<f4").tobytes())
        return float(subprocess.check_output([program, "-e", COMPARE], cwd=folder))


def on_screen(image: Image) -> NDArray[np.float32]:
    clipped = np.clip(image, 0, 1)
    encoded = np.where(clipped <= 0.0031308, 12.92 * clipped, 1.055 * clipped ** (1 / 2.4) - 0.055)
    return np.ascontiguousarray(encoded, dtype=np.float32)


def main() -> int:
    program = Path(sys.argv[1] if len(sys.argv) > 1 else "ptlua").resolve()
    agree = True
    for name, image, reference in pairs():
        ours = our_flip(program, image, reference)
        theirs = flip_evaluator.evaluate(on_screen(reference), on_screen(image), "LDR")[1]
        print(f"{name:18} ptlua {ours:.6f}  flip-evaluator {theirs:.6f}  {ours / theirs - 1:+.3%}")
        agree = agree and abs(ours / theirs - 1) <= TOLERANCE
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
