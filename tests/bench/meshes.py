"""Triangle meshes: ptlua's shapes as triangles, binary PLY files, and OBJ files."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
PLY_FACE = np.dtype([("count", "u1"), ("corners", "<i4", 3)])


@dataclass
class Mesh:
    vertices: Array  # n by 3
    faces: Array  # m by 3, counter-clockwise seen from the front
    smooth: bool = False
    normals: Array | None = None  # n by 3; a smooth mesh without them has the renderer make its own
    uvs: Array | None = None  # n by 2, from the bottom left

    def transformed(self, matrix: Array) -> "Mesh":
        mirrors = np.linalg.det(matrix) < 0
        faces = self.faces[:, ::-1] if mirrors else self.faces
        normals = None
        if self.normals is not None:
            normals = self.normals @ np.linalg.inv(matrix[:3, :3])
            normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        return Mesh(self.vertices @ matrix[:3, :3].T + matrix[:3, 3], faces, self.smooth, normals, self.uvs)


def join(meshes: Sequence[Mesh]) -> Mesh:
    """Of meshes with neither normals nor uvs."""
    starts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes])
    faces = [mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(faces), meshes[0].smooth)


def polygons(vertices: Sequence[Sequence[float]], faces: Sequence[Sequence[int]]) -> Mesh:
    """From convex polygons, whose corners count from 0."""
    fans = [(face[0], face[i - 1], face[i]) for face in faces for i in range(2, len(face))]
    return Mesh(np.array(vertices, dtype=float), np.array(fans))


def square() -> Mesh:
    """From -1 to 1 in x and y, facing +z."""
    return polygons([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [(0, 1, 2, 3)])


def cube() -> Mesh:
    """From -1 to 1."""
    corners = [(x, y, z) for z in (-1, 1) for y in (-1, 1) for x in (-1, 1)]
    return polygons(corners, [(0, 2, 3, 1), (4, 5, 7, 6), (0, 1, 5, 4), (2, 6, 7, 3), (0, 4, 6, 2), (1, 3, 7, 5)])


def sphere(rings: int = 48) -> Mesh:
    """Of radius 1, with 4 * rings ** 2 triangles."""
    segments = 2 * rings
    down, around = np.meshgrid(
        np.linspace(0, np.pi, rings + 2)[1:-1], np.arange(segments) * (2 * np.pi / segments), indexing="ij"
    )
    between_poles = np.stack([np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)], axis=-1)
    vertices = np.concatenate([between_poles.reshape(-1, 3), [(0, 0, 1), (0, 0, -1)]])
    here = np.arange(rings * segments).reshape(rings, segments)
    east = np.roll(here, -1, axis=1)
    north, south = np.full(segments, here.size), np.full(segments, here.size + 1)
    bands = [
        (north, here[0], east[0]),
        (here[:-1], here[1:], east[1:]),
        (here[:-1], east[1:], east[:-1]),
        (south, east[-1], here[-1]),
    ]
    return Mesh(vertices, np.concatenate([np.stack(band, axis=-1).reshape(-1, 3) for band in bands]), smooth=True)


def read_ply(path: Path) -> Mesh:
    """Reads little-endian triangles whose vertices are floats, the position first."""
    header, _, body = path.read_bytes().partition(b"end_header\n")
    lines = [line.split() for line in header.decode().splitlines()]
    counts = {words[1]: int(words[2]) for words in lines if words[0] == "element"}
    floats = counts["vertex"] * sum(words[:2] == ["property", "float"] for words in lines)
    if b"binary_little_endian" not in header or len(body) != 4 * floats + PLY_FACE.itemsize * counts["face"]:
        raise ValueError(f"{path}: the benchmark reads only binary PLY files of float vertices and triangles")
    vertices = np.frombuffer(body, "<f4", floats).reshape(counts["vertex"], -1)
    return Mesh(vertices[:, :3], np.frombuffer(body, PLY_FACE, offset=4 * floats)["corners"])


@cache
def read_obj(path: Path) -> dict[str, Mesh]:
    """A mesh for each material's name. Reads triangles whose corners are all v/vt/vn, counted from the start."""
    rows, corners, name = defaultdict(list), defaultdict(list), ""
    for keyword, *words in filter(None, map(str.split, path.read_text().splitlines())):
        if keyword == "usemtl":
            name = " ".join(words)
        elif keyword == "f":
            numbers = "/".join(words).split("/")
            if len(words) != 3 or len(numbers) != 9 or not all(map(str.isdigit, numbers)):
                raise ValueError(f"{path}: the benchmark reads only OBJ files of triangles with uvs and normals")
            corners[name].append(numbers)
        else:
            rows[keyword].append(words)
    vertices, uvs, normals = (np.array(rows[keyword], dtype=float) for keyword in ("v", "vt", "vn"))
    result = {}
    for name, listed in corners.items():
        used, faces = np.unique(np.array(listed, dtype=int).reshape(-1, 3) - 1, axis=0, return_inverse=True)
        result[name] = Mesh(vertices[used[:, 0]], faces.reshape(-1, 3), True, normals[used[:, 2]], uvs[used[:, 1], :2])
    return result


def write_ply(mesh: Mesh, path: Path) -> None:
    faces = np.empty(len(mesh.faces), PLY_FACE)
    faces["count"], faces["corners"] = 3, mesh.faces
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(mesh.vertices)}",
        *(f"property float {axis}" for axis in "xyz"),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    with path.open("wb") as file:
        file.write("\n".join(header).encode())
        mesh.vertices.astype("<f4").tofile(file)
        faces.tofile(file)
