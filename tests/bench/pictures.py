"""PFM pictures: their noise, and whether two renderers agree. An array's rows run from the bottom up."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from meshes import Array

BLOCKS = 8
# Wider than the tests allow ptlua: Cycles is up to 2% dark, and each renderer filters a sky's map in its own way.
MEAN_TOLERANCE = 0.02
BLOCK_TOLERANCE = 0.08
STANDARD_ERRORS = 5


def write(path: Path, picture: Array) -> None:
    height, width, _ = picture.shape
    path.write_bytes(f"PF\n{width} {height}\n-1\n".encode() + picture[..., :3].astype("<f4").tobytes())


def read(path: Path) -> Array:
    _, size, scale, data = path.read_bytes().split(b"\n", 3)
    width, height = map(int, size.split())
    return np.frombuffer(data, "<f4" if float(scale) < 0 else ">f4").reshape(height, width, 3).astype(float)


def relative_mse(renders: Sequence[Array], reference: Array) -> float:
    """One render's expected error, from the variance across seeds: the reference only sets each pixel's scale."""
    return float(np.mean(np.var(renders, axis=0, ddof=1) / (reference**2 + 0.01)))


def block_means(picture: Array) -> Array:
    side = len(picture) // BLOCKS
    return np.asarray(picture.reshape(BLOCKS, side, BLOCKS, side, 3).mean(axis=(1, 3)))


def block_noise(renders: Sequence[Array]) -> Array:
    """The variance of each block's mean in one render, taking pixels to be independent."""
    return block_means(np.var(renders, axis=0, ddof=1)) / (len(renders[0]) // BLOCKS) ** 2


def worst_excess(difference: Array, variance: Array, scale: Array, tolerance: float) -> float:
    """The largest difference, relative to `scale`, that neither the tolerance nor noise explains; or 0."""
    explained = np.abs(difference) <= tolerance * scale + STANDARD_ERRORS * np.sqrt(variance)
    return float(np.where(explained, 0, np.abs(difference) / np.maximum(scale, 1e-9)).max())


def disagreement(renders: Sequence[Array], references: Sequence[Array]) -> str | None:
    """Says how the averages of two sets of renders differ, if they do."""
    expected = block_means(np.mean(references, axis=0))
    difference = block_means(np.mean(renders, axis=0)) - expected
    # A few renders can miss a rare, bright path and look surer than they are, so the larger noise stands for both.
    variance = np.maximum(block_noise(renders), block_noise(references)) * (1 / len(renders) + 1 / len(references))
    whole = [np.asarray(each.mean(axis=(0, 1))) for each in (difference, variance / BLOCKS**2, expected)]
    if worst := worst_excess(whole[0], whole[1], whole[2], MEAN_TOLERANCE):
        return f"a channel's mean is off by {worst:.1%}"
    if worst := worst_excess(difference, variance, expected + 0.02, BLOCK_TOLERANCE):
        return f"a block is off by {worst:.0%}"
    return None
