"""Renders for the benchmark with Cycles. Runs inside Blender."""

import itertools
import math
import os
import re
import tempfile
from pathlib import Path
from typing import Any

import bpy
import description
import numpy as np
import pictures
import worker
from description import Record
from mathutils import Matrix
from meshes import Array, Mesh
from worker import Message

# Blender's sky has +Z up and +X at its map's centre; ptlua's has +Y and -Z.
TO_BLENDER = np.array([[0.0, 0, -1, 0], [-1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]])

NUMBERS = itertools.count()

UNBIASED = {
    "use_adaptive_sampling": False,
    "use_denoising": False,
    "sample_clamp_direct": 0,
    "sample_clamp_indirect": 0,
    "blur_glossy": 0,
    "light_sampling_threshold": 0,
    "caustics_reflective": True,
    "caustics_refractive": True,
    "diffuse_bounces": 1024,
    "glossy_bounces": 1024,
    "transmission_bounces": 1024,
    "pixel_filter_type": "BOX",
}


def add_node(tree: Any, kind: str, **inputs: Any) -> Any:
    """Each input is a value or another node's output."""
    node = tree.nodes.new("ShaderNode" + kind)
    for name, value in inputs.items():
        if isinstance(value, bpy.types.NodeSocket):
            tree.links.new(value, node.inputs[name])
        else:
            node.inputs[name].default_value = value
    return node


def empty_tree(owner: Any) -> Any:
    owner.use_nodes = True
    owner.node_tree.nodes.clear()
    return owner.node_tree


def color_of(tree: Any, material: Record) -> Any:
    if "texture" not in material:
        return (*material["color"], 1)
    texture = add_node(tree, "TexImage")
    texture.image = bpy.data.images.load(material["texture"])
    return texture.outputs["Color"]


def mix(tree: Any, second_share: Any, first: Any, second: Any) -> Any:
    node = add_node(tree, "MixShader", Fac=second_share)
    tree.links.new(first.outputs[0], node.inputs[1])
    tree.links.new(second.outputs[0], node.inputs[2])
    return node


def shader(tree: Any, material: Record) -> Any:
    if material["kind"] == "mix":
        return mix(tree, material["second_share"], *(shader(tree, part) for part in material["parts"]))
    color = color_of(tree, material)
    match material["kind"]:
        case "diffuse":
            return add_node(tree, "BsdfDiffuse", Color=color)
        case "mirror":
            return add_node(tree, "BsdfGlossy", Color=color, Roughness=0)
        case "glossy":  # This, unlike the glossy node, turns white at a grazing angle.
            inputs = {"Base Color": color, "Metallic": 1, "Roughness": material["roughness"]}
            return add_node(tree, "BsdfPrincipled", **inputs)
        case "glass" if min(color) < 1:  # The glass node would tint its reflection too.
            refraction = add_node(tree, "BsdfRefraction", Color=color, Roughness=0, IOR=material["ior"])
            reflection = add_node(tree, "BsdfGlossy", Color=(1, 1, 1, 1), Roughness=0)
            return mix(tree, add_node(tree, "Fresnel", IOR=material["ior"]).outputs[0], refraction, reflection)
        case "glass":
            return add_node(tree, "BsdfGlass", Color=color, Roughness=0, IOR=material["ior"])
        case "emissive":  # Cycles's lamps shine from both sides.
            front = add_node(tree, "Invert", Color=add_node(tree, "NewGeometry").outputs["Backfacing"])
            return add_node(tree, "Emission", Color=color, Strength=front.outputs[0])
        case kind:
            raise ValueError(f"no Cycles form of {kind}")


def make_material(material: Record) -> Any:
    result = bpy.data.materials.new("material")
    tree = empty_tree(result)
    add_node(tree, "OutputMaterial", Surface=shader(tree, material).outputs[0])
    return result


def make_world(sky: Record) -> Any:
    world = bpy.data.worlds.new("sky")
    tree = empty_tree(world)
    texture = add_node(tree, "TexEnvironment")
    texture.image = bpy.data.images.load(sky["path"])
    background = add_node(tree, "Background", Color=texture.outputs[0], Strength=sky["scale"])
    add_node(tree, "OutputWorld", Surface=background.outputs[0])
    return world


def make_mesh(mesh: Mesh, material: Any) -> Any:
    """Filled from arrays, which is many times faster than Blender's own PLY importer."""
    count = len(mesh.faces)
    result = bpy.data.meshes.new("mesh")
    result.vertices.add(len(mesh.vertices))
    result.vertices.foreach_set("co", mesh.vertices.astype(np.float32).ravel())
    result.loops.add(3 * count)
    result.loops.foreach_set("vertex_index", mesh.faces.astype(np.int32).ravel())
    result.polygons.add(count)
    result.polygons.foreach_set("loop_start", np.arange(0, 3 * count, 3, dtype=np.int32))
    if bpy.app.version < (4, 0):
        result.polygons.foreach_set("loop_total", np.full(count, 3, dtype=np.int32))
    result.polygons.foreach_set("use_smooth", np.full(count, mesh.smooth))
    if mesh.uvs is not None:
        result.uv_layers.new().data.foreach_set("uv", mesh.uvs[mesh.faces].astype(np.float32).ravel())
    result.update()
    if mesh.normals is not None:
        if bpy.app.version < (4, 1):
            result.use_auto_smooth = True  # or it ignores them
        result.normals_split_custom_set_from_vertices(mesh.normals.tolist())
    result.materials.append(material)
    return result


def place(data: Any, matrix: Array) -> Any:
    # A name of its own spares Blender the search for a free one.
    result = bpy.data.objects.new(f"object{next(NUMBERS)}", data)
    result.matrix_world = Matrix(matrix.tolist())
    bpy.context.scene.collection.objects.link(result)
    return result


def scatter(mesh: Any, matrices: list[Array]) -> None:
    """As instances of a collection: Blender would evaluate the mesh again for each object that shared it."""
    collection = bpy.data.collections.new("instanced")
    collection.objects.link(bpy.data.objects.new("instanced", mesh))
    for matrix in matrices:
        instance = place(None, matrix)
        instance.instance_type, instance.instance_collection = "COLLECTION", collection


def load(opening: Message) -> Message:
    source = description.read(Path(opening["description"]))
    bpy.data.batch_remove(bpy.data.objects)
    scene = bpy.context.scene
    sky = source.environment
    scene.world = make_world(sky) if sky else None
    # The scene turns, so that the sky need not.
    to_world = TO_BLENDER @ (np.linalg.inv(description.matrix_of(sky)) if sky else np.identity(4))

    materials = [make_material(material) for material in source.materials]
    for part in source.parts:
        mesh = make_mesh(part.mesh(), materials[part.material])
        if len(part.matrices) == 1:
            place(mesh, to_world @ part.matrices[0])
        else:
            scatter(mesh, [to_world @ matrix for matrix in part.matrices])

    camera = bpy.data.cameras.new("camera")
    camera.sensor_fit = "VERTICAL"
    camera.angle_y = math.radians(source.camera["fov"])
    camera.clip_start, camera.clip_end = 1e-3, 1e6
    scene.camera = place(camera, to_world @ description.matrix_of(source.camera))

    scene.render.engine = "CYCLES"
    scene.render.threads_mode, scene.render.threads = "FIXED", opening["threads"]
    scene.render.use_persistent_data = True
    scene.render.use_compositing = scene.render.use_sequencer = False
    scene.render.image_settings.file_format, scene.render.image_settings.color_depth = "OPEN_EXR", "32"
    # Blender 3.4 lets only its developers choose the sampler.
    bpy.context.preferences.view.show_developer_ui = bpy.context.preferences.experimental.use_cycles_debug = True
    for name, value in {**UNBIASED, "max_bounces": source.max_depth - 1, **opening["options"]}.items():
        setattr(scene.cycles, name, value)
    return {"version": bpy.app.version_string}


def save(path: Path) -> None:
    """A render's pixels can be reached only through a file."""
    exr = path.with_suffix(".exr")
    bpy.data.images["Render Result"].save_render(str(exr))
    image = bpy.data.images.load(str(exr))
    pixels = np.empty(len(image.pixels), np.float32)
    image.pixels.foreach_get(pixels)
    pictures.write(path, pixels.reshape(image.size[1], image.size[0], -1))
    bpy.data.images.remove(image)
    exr.unlink()


def render_with_log() -> str:
    """Blender tells how far it is only on standard output."""
    with tempfile.TemporaryFile("w+") as log:
        replies = os.dup(1)
        os.dup2(log.fileno(), 1)
        bpy.ops.render.render()
        os.dup2(replies, 1)
        os.close(replies)
        log.seek(0)
        return log.read()


def moment_of(log: str, status: str) -> float:
    """Seconds into the render at which the log first shows the status."""
    clock = re.findall(rf"Time:([\d:.]+) .*\| {status}", log)[0]
    return float(sum(float(part) * 60**place for place, part in enumerate(reversed(clock.split(":")))))


def render(request: Message) -> Message:
    scene = bpy.context.scene
    scene.render.resolution_x = scene.render.resolution_y = request["size"]
    scene.cycles.samples, scene.cycles.seed = request["spp"], request["seed"]
    log = render_with_log()
    # The log has "Sample 0/N" once the scene is ready. Its clock counts hundredths of a second.
    seconds = max(moment_of(log, f"Sample {request['spp']}/") - moment_of(log, "Sample 0/"), 0.01)
    if request["picture"]:
        save(Path(request["picture"]))
    return {"seconds": seconds}


if __name__ == "__main__":
    worker.serve(load, render)
