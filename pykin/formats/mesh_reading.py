"""A mesh file's triangles, with the axes and the unit that the page draws it in. The page reads its own."""

import io
import logging
import re
from collections.abc import Callable
from functools import cache
from pathlib import PurePosixPath
from xml.etree import ElementTree

import numpy as np

from pykin.arrays import Floats
from pykin.inputs import InputError
from pykin.wording import listed

MAX_MESH_BYTES = 300_000_000
# glTF has y up. Its x, y and z go to these directions.
_UPRIGHT = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])

# What trimesh would misplace or leave out without a word, so that a collision with it would be missed.
_OF_GLTF = {
    rb'"sparse"': "sparse accessors",
    rb'"mode"\s*:\s*6': "triangle fans",
    rb"KHR_mesh_quantization|KHR_draco_mesh_compression|EXT_meshopt_compression": "compression",
    rb"EXT_mesh_gpu_instancing": "GPU instances",
    rb'"count"\s*:\s*\d{8}': "ten million corners or more",
}
_MISREAD = {
    "stl": {rb"(?i)outer loop(\s+vertex[^\r\nv]*){4}": "facets with more than three corners"},
    "obj": {
        rb"\nf[^\n]* -\d[^\n]*(\n(?!v |f )[^\n]*)*\nv ": "several parts whose corners are counted backwards"
    },
    "dae": {rb"<ph>": "polygons with holes", rb"<instance_controller": "skinned parts"},
    "gltf": _OF_GLTF,
    "glb": _OF_GLTF,
}
# The most parts that a DAE file may place, counting each repeat.
_MOST_PARTS = 5000

# trimesh would print a traceback for each texture that it cannot find.
logging.getLogger("trimesh").addHandler(logging.NullHandler())


class _Beside(dict[str, bytes]):
    """Gives trimesh the buffers that a glTF file names, and nothing else on this machine."""

    def __init__(self, read: Callable[[str], bytes]) -> None:
        self.read = read

    def __missing__(self, name: str) -> bytes:
        return self.read(name)


def check_mesh_size(size: int, name: str) -> None:
    if size > MAX_MESH_BYTES:
        raise InputError(name, f"is over {MAX_MESH_BYTES // 10**6} MB, the limit for a mesh.")


def triangles_in(data: bytes, name: str, beside: Callable[[str], bytes]) -> Floats:
    """All of a file's triangles, each in its place: (N, 3 corners, 3).

    `beside` reads a file by its path from it.
    """
    import trimesh  # door

    if (ending := PurePosixPath(name).suffix.lower()[1:]) not in _MISREAD:
        raise InputError(name, f"is not a mesh that pykin reads: {listed(map(str.upper, _MISREAD), 'or')}.")
    if data.startswith(b"version https://git-lfs"):
        raise InputError(name, "is only a Git LFS pointer to the file. Fetch that with `git lfs pull`.")
    for pattern, what in _MISREAD[ending].items():
        if re.search(pattern, data):
            raise InputError(name, f"has {what}, which the package cannot read. Save a plain STL.")
    try:
        if ending == "dae" and b"<instance_node" in data and _parts_in(data) > _MOST_PARTS:
            raise InputError(name, f"has over {_MOST_PARTS:,} parts, counting each repeat.")
        scene = trimesh.load_scene(
            io.BytesIO(data),
            ending,
            _Beside(beside),
            process=False,
            skip_materials=True,
        )
        parts = [(scene.geometry[part], T) for T, part in map(scene.graph.get, scene.graph.nodes_geometry)]
        placed = [
            mesh.triangles @ T[:3, :3].T * _metres(mesh.units, ending)
            + T[:3, 3] * _metres(mesh.units, ending)
            for mesh, T in parts
            if isinstance(mesh, trimesh.Trimesh)
        ]
    except InputError:
        raise
    except Exception:  # trimesh lets through whatever its parsing raises.
        raise InputError(
            name, f"cannot be read as {ending.upper()}. It may be damaged, or compressed."
        ) from None
    triangles = np.concatenate([np.empty((0, 3, 3)), *placed])
    return triangles @ _UPRIGHT if ending in ("gltf", "glb") else triangles


def _parts_in(dae: bytes) -> int:
    """How many nodes the largest one holds. A few lines of instances can ask for billions."""
    nodes = ElementTree.fromstring(dae).findall(".//{*}node")
    by_address = {f"#{node.get('id')}": node for node in nodes}

    @cache
    def count(node: ElementTree.Element) -> int:
        repeated = (by_address[each.attrib["url"]] for each in node.findall("{*}instance_node"))
        return 1 + sum(map(count, [*node.findall("{*}node"), *repeated]))

    return max(map(count, nodes))


def _metres(units: str | None, ending: str) -> float:
    """What a DAE file's lengths are multiplied by. trimesh gives its unit as "0.001 * meters"."""
    factor, times, _ = (units or "").partition("*")
    return float(factor) if times and ending == "dae" else 1.0
