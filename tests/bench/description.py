"""A scene from export.lua, arranged as the other renderers like it best: few, large meshes, and instances."""

import json
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import meshes
import numpy as np
from meshes import Array, Mesh

Record = dict[str, Any]


@dataclass
class Part:
    """A shape of one material, and the places where it stands."""

    shape: Mesh | Path | str  # a string is "sphere" or "square", as in meshes.py
    material: int
    matrices: list[Array]

    def mesh(self) -> Mesh:
        if isinstance(self.shape, Path):
            return meshes.read_ply(self.shape)
        if isinstance(self.shape, str):
            return {"sphere": meshes.sphere, "square": meshes.square}[self.shape]()
        return self.shape


@dataclass
class Description:
    max_depth: int
    camera: Record
    environment: Record | None
    materials: list[Record]
    parts: list[Part]


def matrix_of(record: Record) -> Array:
    return np.array(record["matrix"], dtype=float).reshape(4, 4)


def frame(axes: Array, origin: Array) -> Array:
    """The matrix that takes x, y and z to the rows of `axes`."""
    matrix = np.identity(4)
    matrix[:3, :3], matrix[:3, 3] = axes.T, origin
    return matrix


def unit_shape(shape: Record, faces_name: str) -> tuple[Mesh | Path | str, Array]:
    """The shape in a standard form, and the matrix that makes it the one described."""
    match shape["kind"]:
        case "sphere":
            return "sphere", frame(shape["radius"] * np.identity(3), shape["center"])
        case "quad":
            u, v = np.array(shape["u"]) / 2, np.array(shape["v"]) / 2
            front = np.cross(u, v)
            return "square", frame(np.array([u, v, front / np.linalg.norm(front)]), shape["corner"] + u + v)
        case "box":
            half = (np.array(shape["max"]) - shape["min"]) / 2
            return meshes.cube(), frame(np.diag(half), shape["min"] + half)
        case "mesh":
            faces = [[corner - 1 for corner in face] for face in shape["faces"]]
            return meshes.polygons(shape["vertices"], faces), np.identity(4)
        case "obj":
            return meshes.read_obj(Path(shape["path"]))[faces_name], np.identity(4)
        case _:
            return Path(shape["path"]), np.identity(4)


def keeps_angles(matrix: Array) -> bool:
    squares = matrix[:3, :3].T @ matrix[:3, :3]
    return bool(np.allclose(squares / squares[0, 0], np.identity(3), atol=1e-5))


def read(path: Path) -> Description:
    """Files, true spheres and square lamps stay what they are; the rest becomes one mesh for each material."""
    scene = json.loads(path.read_text())
    places = defaultdict(list)
    for placement in scene["placements"]:
        places[placement["shape"], placement["faces"], placement["material"]].append(matrix_of(placement))

    parts = []
    loose: dict[tuple[int, bool], list[Mesh]] = defaultdict(list)
    for (number, faces_name, material), matrices in places.items():
        shape, to_shape = unit_shape(scene["shapes"][number], faces_name)
        part = Part(shape, material, [matrix @ to_shape for matrix in matrices])
        is_lamp = scene["materials"][material]["kind"] == "emissive"
        is_round = shape == "sphere" and all(map(keeps_angles, part.matrices))
        if "path" in scene["shapes"][number] or is_round or (shape == "square" and is_lamp):
            parts.append(part)
        else:
            mesh = part.mesh()
            loose[material, mesh.smooth] += [mesh.transformed(matrix) for matrix in part.matrices]
    parts += [Part(meshes.join(pieces), material, [np.identity(4)]) for (material, _), pieces in loose.items()]
    return Description(scene["max_depth"], scene["camera"], scene.get("environment"), scene["materials"], parts)
