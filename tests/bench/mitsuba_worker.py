"""Renders for the benchmark with Mitsuba 3, in the variant that the first argument names."""

import sys
import time
from pathlib import Path
from typing import Any

import description
import drjit as dr
import mitsuba as mi
import numpy as np
import pictures
import worker
from description import Part, Record
from meshes import Array, Mesh
from worker import Message

VARIANT = sys.argv[1]
mi.set_variant(VARIANT)


def transform(matrix: Array) -> Any:
    return mi.ScalarTransform4f(matrix.tolist())


def color(material: Record) -> Record:
    if "texture" in material:
        return {"type": "bitmap", "filename": material["texture"]}
    return {"type": "rgb", "value": material["color"]}


def bsdf(material: Record) -> Record:
    return one_side(material) if transmits(material) else {"type": "twosided", "side": one_side(material)}


def transmits(material: Record) -> bool:
    return material["kind"] == "glass" or any(map(transmits, material.get("parts", [])))


def one_side(material: Record) -> Record:
    match material["kind"]:
        case "diffuse":
            return {"type": "diffuse", "reflectance": color(material)}
        case "mirror":
            return {"type": "conductor", "specular_reflectance": color(material)}
        case "glossy":  # This, unlike the rough conductor, has Schlick's Fresnel term.
            return {
                "type": "principled",
                "base_color": color(material),
                "metallic": 1.0,
                "roughness": material["roughness"],
            }
        case "mix":
            first, second = map(one_side, material["parts"])
            return {"type": "blendbsdf", "weight": material["second_share"], "first": first, "second": second}
        case "glass":
            tint = {"specular_transmittance": color(material)}
            return {"type": "dielectric", "int_ior": material["ior"], "ext_ior": 1.0, **tint}
        case kind:
            raise ValueError(f"no Mitsuba form of {kind}")


def mesh_in_memory(mesh: Mesh, surface: Record) -> Any:
    properties = mi.Properties()
    for name, value in surface.items():
        properties[name] = mi.load_dict(value) if isinstance(value, dict) else value
    result = mi.Mesh(
        "mesh",
        len(mesh.vertices),
        len(mesh.faces),
        properties,
        has_vertex_normals=mesh.smooth,
        has_vertex_texcoords=mesh.uvs is not None,
    )
    parameters = mi.traverse(result)
    parameters["vertex_positions"] = mesh.vertices.astype(np.float32).ravel()
    parameters["faces"] = mesh.faces.astype(np.uint32).ravel()
    if mesh.uvs is not None:  # Mitsuba's v runs down a picture.
        parameters["vertex_texcoords"] = (mesh.uvs * (1, -1) + (0, 1)).astype(np.float32).ravel()
    parameters.update()
    if mesh.normals is not None:  # Only after the vertices, whose update makes normals anew.
        parameters["vertex_normals"] = mesh.normals.astype(np.float32).ravel()
        parameters.update()
    return result


def shape(part: Part, matrix: Array, surface: Record) -> Any:
    if isinstance(part.shape, Mesh):
        return mesh_in_memory(part.shape.transformed(matrix), surface)
    placed = {"to_world": transform(matrix), **surface}
    if isinstance(part.shape, Path):
        return {"type": "ply", "filename": str(part.shape), "face_normals": True, **placed}
    return {"type": {"sphere": "sphere", "square": "rectangle"}[part.shape], **placed}


def lamp(part: Part, matrix: Array, material: Record) -> Any:
    """Weighted by its power: left alone, Mitsuba picks among lamps uniformly."""
    mesh = part.mesh().transformed(matrix)
    a, b, c = mesh.vertices[mesh.faces.T]
    power = float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() * np.mean(material["color"]))
    return shape(part, matrix, {"emitter": {"type": "area", "radiance": color(material), "sampling_weight": power}})


def shapes(scene: description.Description) -> list[Any]:
    bsdfs = [None if each["kind"] == "emissive" else mi.load_dict(bsdf(each)) for each in scene.materials]
    result = []
    for part in scene.parts:
        surface = {"bsdf": bsdfs[part.material]}
        if not surface["bsdf"]:
            result += [lamp(part, matrix, scene.materials[part.material]) for matrix in part.matrices]
        elif len(part.matrices) == 1:
            result.append(shape(part, part.matrices[0], surface))
        else:
            group = mi.load_dict({"type": "shapegroup", "shape": shape(part, np.identity(4), surface)})
            result.append(group)
            result += [{"type": "instance", "group": group, "to_world": transform(each)} for each in part.matrices]
    return result


class Renderer:
    # Mitsuba's cameras look along +Z, and its maps have +Z at their centre.
    HALF_TURN = np.diag([-1.0, 1, -1, 1])

    def load(self, opening: Message) -> Message:
        dr.set_thread_count(opening["threads"])
        dr.set_flag(dr.JitFlag.KernelHistory, True)
        scene = description.read(Path(opening["description"]))
        self.options = opening["options"]
        self.camera = scene.camera
        entries = {f"shape{number}": each for number, each in enumerate(shapes(scene))}
        if sky := scene.environment:
            entries["sky"] = {
                "type": "envmap",
                "filename": sky["path"],
                "scale": sky["scale"],
                "to_world": transform(description.matrix_of(sky) @ self.HALF_TURN),
                "mis_compensation": self.options["mis_compensation"],
            }
        # Small blocks keep every thread busy to the end of a small picture.
        integrator = {"type": "path", "max_depth": scene.max_depth + 1, "block_size": 16}
        self.scene = mi.load_dict({"type": "scene", "integrator": integrator, **entries})
        return {"version": mi.__version__}

    def sensor(self, size: int, spp: int) -> Any:
        matrix = description.matrix_of(self.camera) @ self.HALF_TURN
        return mi.load_dict(
            {
                "type": "perspective",
                "to_world": transform(matrix),
                "fov": self.camera["fov"],
                "fov_axis": "y",
                "near_clip": 1e-3,
                "far_clip": 1e6,
                "film": {"type": "hdrfilm", "width": size, "height": size, "rfilter": {"type": "box"}},
                # The stratified samplers would round a single sample up to four.
                "sampler": {"type": self.options["sampler"] if spp > 1 else "independent", "sample_count": spp},
            }
        )

    def render(self, request: Message) -> Message:
        sensor = self.sensor(request["size"], request["spp"])
        dr.kernel_history()
        start = time.perf_counter()
        picture = np.array(mi.render(self.scene, sensor=sensor, seed=request["seed"]))
        seconds = time.perf_counter() - start
        if VARIANT.startswith("llvm"):  # Only the kernels' running counts, not their tracing or compiling.
            seconds = sum(kernel["execution_time"] for kernel in dr.kernel_history()) / 1000
        if request["picture"]:
            pictures.write(Path(request["picture"]), picture[::-1])
        return {"seconds": seconds}


if __name__ == "__main__":
    renderer = Renderer()
    worker.serve(renderer.load, renderer.render)
