"""A few solids, written in the many ways that exporters lay out STL, OBJ, Collada and glTF."""

import base64
import itertools
import json
import struct
from dataclasses import dataclass, field

import numpy as np

from tests.mesh_package import stl

CORNERS = np.array(list(itertools.product((0.0, 1.0), repeat=3)))
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
TRIANGLES = [corners for a, b, c, d in QUADS for corners in ((a, b, c), (a, c, d))]
STRIPS = [(a, b, d, c) for a, b, c, d in QUADS]
# At z = 1, anticlockwise. A fan from the L's first corner would cover its notch.
ELL = np.array([(2, 1, 1), (1, 1, 1), (1, 2, 1), (0, 2, 1), (0, 0, 1), (2, 0, 1)])
FRAME = np.array([(0, 0, 1), (3, 0, 1), (3, 3, 1), (0, 3, 1), (1, 1, 1), (1, 2, 1), (2, 2, 1), (2, 1, 1)])
# The cube, from Draco's own encoder.
DRACO = (
    "RFJBQ08CAgEBAAAACAwACwAAA19LFQEBEAH/AAABAAkDAAACAAEBAAMDASABIAMA"
    "sEIxIgiMAgAAAAD/AAAAAAAAAAAAAAAAAAAAAACAPwg="
)
# Its corners with y up, from meshoptimizer's.
MESHOPT = (
    "oAAAAQDAAAD/AQDAAAB+AAABP/8AAP////////8BP/8AAH59fn1+fX4AAAEMzAAA"
    "////AQzMAAB+fX4AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAgA=="
)


@dataclass(frozen=True)
class Drawn:
    """The volume is that of the cones from the origin to the triangles, so it tells which way they face."""

    triangles: int = 12
    area: float = 6
    volume: float = 1
    low: tuple = (0, 0, 0)
    high: tuple = (1, 1, 1)
    without: str = ""
    colour: tuple | None = None
    beside: dict = field(default_factory=dict)


CUBE = Drawn()
AN_ELL = Drawn(4, 3, 1, (0, 0, 1), (2, 2, 1))
TWO_CUBES = Drawn(24, 12, 2, high=(3, 1, 1))


def words(numbers):
    return " ".join(f"{number:g}" for number in np.ravel(numbers))


def text_stl(faces=TRIANGLES):
    loops = ("".join(f"  vertex {words(CORNERS[i])}\n" for i in face) for face in faces)
    facets = "".join(f"facet normal 0 0 0\n outer loop\n{loop} endloop\nendfacet\n" for loop in loops)
    return f"solid vertex block\n{facets}endsolid vertex block\n"


def obj(faces=QUADS, corners=CORNERS, corner=lambda i: i + 1):
    lines = [f"v {words(point)}" for point in corners]
    return "\n".join(lines + ["f " + " ".join(str(corner(i)) for i in face) for face in faces]) + "\n"


VERTEX = '<input semantic="VERTEX" source="#v" offset="0"/>'
INSTANCE = '<instance_geometry url="#g"/>'


def primitive(tag, lists, more=""):
    count = np.size(lists) // 3 if tag == "triangles" else len(lists)
    body = "".join(f"<p>{words(each)}</p>" for each in lists)
    return f'<{tag} count="{count}" material="s">{VERTEX}{more}{body}</{tag}>'


def polylist(faces):
    sizes, corners = words([len(face) for face in faces]), words(np.concatenate(faces))
    return f'<polylist count="{len(faces)}">{VERTEX}<vcount>{sizes}</vcount><p>{corners}</p></polylist>'


def dae(primitives="", corners=CORNERS, scene=f"<node>{INSTANCE}</node>", libraries="", asset=""):
    params = "".join(f'<param name="{name}" type="float"/>' for name in "XYZ")
    return f"""<?xml version="1.0"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1"><asset>{asset}</asset>
<library_geometries><geometry id="g"><mesh><source id="p">
<float_array id="a" count="{np.size(corners)}">{words(corners)}</float_array><technique_common>
<accessor source="#a" count="{len(corners)}" stride="{len(corners[0])}">{params}</accessor>
</technique_common></source><vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
{primitives or primitive("triangles", [TRIANGLES])}</mesh></geometry></library_geometries>{libraries}
<library_visual_scenes><visual_scene id="scene">{scene}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene></COLLADA>"""


def doubling_dae(times, innermost=INSTANCE, primitives=""):
    nodes = [f'<node id="n0">{innermost}</node>']
    nodes += [f'<node id="n{i + 1}">' + 2 * f'<instance_node url="#n{i}"/>' + "</node>" for i in range(times)]
    scene = f'<node><instance_node url="#n{times}"/></node>'
    return dae(primitives, scene=scene, libraries=f"<library_nodes>{''.join(nodes)}</library_nodes>")


def painted_dae(diffuse, images=""):
    """Its material has the id of its geometry."""
    libraries = f"""<library_images>{images}</library_images><library_effects><effect id="e"><profile_COMMON>
<technique sid="t"><phong><diffuse>{diffuse}</diffuse></phong></technique></profile_COMMON></effect>
</library_effects>
<library_materials><material id="g"><instance_effect url="#e"/></material></library_materials>"""
    scene = """<node><instance_geometry url="#g"><bind_material><technique_common>
<instance_material symbol="s" target="#g"/></technique_common></bind_material></instance_geometry></node>"""
    return dae(scene=scene, libraries=libraries)


def y_up(points):
    return np.asarray(points)[..., [0, 2, 1]] * (1, 1, -1)


def gltf(lists=(TRIANGLES,), mode=4, **changes):
    """Accessor 0 is the corners, 1 two places for instances, and the rest are the lists of indices."""
    arrays = [y_up(CORNERS).astype("<f4"), np.array([(0, 0, 0), (2, 0, 0)], "<f4")]
    arrays += [np.array(each, "<u2").reshape(-1, 1) for each in lists]
    data, starts = b"".join(map(np.ndarray.tobytes, arrays)), np.cumsum([0, *(a.nbytes for a in arrays)])
    kinds = {3: {"componentType": 5126, "type": "VEC3"}, 1: {"componentType": 5123, "type": "SCALAR"}}
    primitives = [{"attributes": {"POSITION": 0}, "indices": 2 + i, "mode": mode} for i in range(len(lists))]
    return {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": primitives}],
        "accessors": [{"bufferView": i, "count": len(a)} | kinds[a.shape[1]] for i, a in enumerate(arrays)],
        "bufferViews": [
            {"buffer": 0, "byteOffset": int(starts[i]), "byteLength": a.nbytes} for i, a in enumerate(arrays)
        ],
        "buffers": [embedded(data)],
    } | changes


def embedded(data):
    return {
        "byteLength": len(data),
        "uri": f"data:application/octet-stream;base64,{base64.b64encode(data).decode()}",
    }


def gltf_with_corners(data, view=None, **accessor):
    """The cube, with its corners in a second buffer."""
    document = gltf()
    document["buffers"].append(embedded(data))
    document["bufferViews"].append({"buffer": 1, "byteLength": len(data)} | (view or {}))
    document["accessors"][0] |= {"bufferView": 3} | accessor
    return document


def sparse_gltf():
    """One corner is far off, until the sparse part of its accessor puts it back."""
    points = y_up(CORNERS).astype("<f4")
    data = np.vstack([points[:7], np.full((1, 3), 9, "<f4"), points[7:]]).tobytes() + bytes([7, 0, 0, 0])
    indices = {"bufferView": 3, "byteOffset": 108, "componentType": 5121}
    return gltf_with_corners(
        data, sparse={"count": 1, "indices": indices, "values": {"bufferView": 3, "byteOffset": 96}}
    )


def draco_gltf():
    """Its corners have z up already, so its node turns them back."""
    data, extension = base64.b64decode(DRACO), "KHR_draco_mesh_compression"
    packed = {extension: {"bufferView": 0, "attributes": {"POSITION": 0}}}
    return gltf(
        extensionsUsed=[extension],
        extensionsRequired=[extension],
        nodes=[{"mesh": 0, "rotation": [-(0.5**0.5), 0, 0, 0.5**0.5]}],
        meshes=[{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "extensions": packed}]}],
        accessors=[
            {"componentType": 5126, "type": "VEC3", "count": 8},
            {"componentType": 5123, "type": "SCALAR", "count": 36},
        ],
        bufferViews=[{"buffer": 0, "byteLength": len(data)}],
        buffers=[embedded(data)],
    )


def meshopt_gltf():
    data = base64.b64decode(MESHOPT)
    packed = {"buffer": 1, "byteLength": len(data), "byteStride": 12, "count": 8, "mode": "ATTRIBUTES"}
    return gltf_with_corners(data, {"extensions": {"EXT_meshopt_compression": packed}})


def as_bytes(contents):
    text = json.dumps(contents) if isinstance(contents, dict) else contents
    return text.encode() if isinstance(text, str) else text


_BINARY = stl(CORNERS[TRIANGLES])
_LINES = "its lines and points"
_RED_MTL = {"my paints.mtl": "newmtl Steel #2\n\tKd 1 0 0\n"}
_INSTANCING = {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1}}}
_WITH_AN_EDGE = [{"attributes": {"POSITION": 0}, "indices": 2, "mode": mode} for mode in (4, 1)]
_SKIN = """<library_controllers><controller id="c"><skin source="#g">
<bind_shape_matrix>1 0 0 0 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>
</skin></controller></library_controllers>"""

DRAWN = {
    "binary, titled solid.stl": (_BINARY, CUBE),
    "binary, padded.stl": (_BINARY + b"\r\n\0", CUBE),
    "binary, never counted.stl": (_BINARY[:80] + struct.pack("<I", 0) + _BINARY[84:], CUBE),
    "text, in capitals with CRLF.stl": (text_stl().upper().replace("\n", "\r\n"), CUBE),
    "text, after a mark and blank lines.stl": ("\ufeff\n\n\n\n   " + text_stl(), CUBE),
    "text, with a padded name.stl": (text_stl().replace("block", "block\0\0"), CUBE),
    "text, in UTF-16.stl": (text_stl().encode("utf-16"), CUBE),
    "text, with decimal commas.stl": (text_stl().replace(" 1", " 0,1e+001"), CUBE),
    "text, of two solids.stl": (text_stl(TRIANGLES[:5]) + text_stl(TRIANGLES[5:]), CUBE),
    "text, of quadrilaterals.stl": (text_stl(QUADS), CUBE),
    "text, cut short.stl": (
        text_stl().rpartition("endsolid")[0] + "outer loop vertex 0 0 0",
        Drawn(without="cut short"),
    ),
    "counted backwards.obj": (
        obj(corner=lambda i: i - 8) + obj(corners=np.add(CORNERS, (2, 0, 0)), corner=lambda i: i - 8),
        TWO_CUBES,
    ),
    "some with normals.obj": (
        "vn 0 0 1\nvt 0 0\n" + obj(QUADS[:3]) + obj(QUADS[3:], [], lambda i: f"{i + 1}/1/1"),
        CUBE,
    ),
    "faces first.obj": (obj(corners=[]) + obj([]), CUBE),
    "tabs, comments and CR.obj": (obj().replace(" ", "\t").replace("\n", " # a remark\r"), CUBE),
    "continued lines.obj": (obj().replace("f 1 2", "f 1 \\\n2"), CUBE),
    "with points.obj": (obj() + "p 1\nl 1 2 3\n", Drawn(without=_LINES)),
    "with a curved surface.obj": (
        obj() + "cstype bezier\nsurf 0 1 0 1 1 2 3 4\nend\n",
        Drawn(without="curved"),
    ),
    "with a face past its list.obj": (obj() + "f 1 2 99\n", Drawn(without="corners are missing")),
    "concave.obj": (obj([range(6)], ELL), AN_ELL),
    "coloured corners.obj": (obj(corners=[(*point, 0, 1, 0) for point in CORNERS]), Drawn(colour=(0, 1, 0))),
    "painted.obj": (
        "mtllib my paints.mtl\nusemtl Steel #2\n" + obj(),
        Drawn(colour=(1, 0, 0), beside=_RED_MTL),
    ),
    "without its MTL.obj": ("mtllib gone.mtl\nusemtl steel\n" + obj(), Drawn(without="gone.mtl")),
    "polylist.dae": (dae(polylist(QUADS[:3] + TRIANGLES[6:])), CUBE),
    "fans.dae": (dae(primitive("trifans", QUADS)), CUBE),
    "strips.dae": (dae(primitive("tristrips", STRIPS)), CUBE),
    "mixed.dae": (
        dae(primitive("polygons", QUADS[:2]) + polylist(QUADS[2:4]) + primitive("trifans", QUADS[4:])),
        CUBE,
    ),
    "concave.dae": (dae(polylist([range(6)]), ELL), AN_ELL),
    "holed.dae": (
        dae(f'<polygons count="1">{VERTEX}<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph></polygons>', FRAME),
        Drawn(8, 8, 8 / 3, (0, 0, 1), (3, 3, 1)),
    ),
    "with edges.dae": (dae(primitive("lines", [(0, 7)]) + polylist(QUADS)), Drawn(without=_LINES)),
    "two indices to a corner.dae": (
        dae(
            primitive(
                "polygons",
                [[(i, 7) for i in quad] for quad in QUADS],
                '<input semantic="NORMAL" source="#p" offset="1"/>',
            )
        ),
        CUBE,
    ),
    "four numbers to a corner.dae": (dae(corners=[(*point, 9) for point in CORNERS]), CUBE),
    "in inches with y up.dae": (
        dae(corners=CORNERS / 0.0254, asset='<unit meter="0.0254"/><up_axis>Y_UP</up_axis>'),
        CUBE,
    ),
    "moved in steps.dae": (
        dae(
            scene="<node><translate>0 0 5</translate><rotate>0 0 1 90</rotate>"
            f"<node><scale>2 1 1</scale>{INSTANCE}</node></node>"
        ),
        Drawn(12, 10, 2, (-1, 0, 5), (0, 2, 6)),
    ),
    "mirrored.dae": (
        dae(scene=f"<node><matrix>-1 0 0 1 0 1 0 0 0 0 1 0 0 0 0 1</matrix>{INSTANCE}</node>"),
        CUBE,
    ),
    "instanced.dae": (
        dae(
            scene=f'<node id="n">{INSTANCE}</node>'
            '<node><translate>2 0 0</translate><instance_node url="#n"/></node>'
        ),
        TWO_CUBES,
    ),
    "doubled a few times.dae": (doubling_dae(8), Drawn(12 * 256, 6 * 256, 256)),
    "skinned.dae": (dae(scene='<node><instance_controller url="#c"/></node>', libraries=_SKIN), CUBE),
    "with a part in another file.dae": (
        dae(scene=f'<node>{INSTANCE}<instance_geometry url="other.dae#g"/></node>'),
        Drawn(without="does not hold"),
    ),
    "not quite XML.dae": (
        "\n"
        + dae(scene=f'<node name="<1/4 in> R&D\x01">{INSTANCE}<extra><max:flag/><!-- <p> --></extra></node>'),
        CUBE,
    ),
    "painted.dae": (painted_dae("<color>0 0 1 1</color>"), Drawn(colour=(0, 0, 1))),
    "without its texture.dae": (
        painted_dae(
            '<texture texture="i" texcoord="U"/>',
            '<image id="i"><init_from>old%20wood.png</init_from></image>',
        ),
        Drawn(without="old wood.png"),
    ),
    "strips.gltf": (gltf(STRIPS, 5), CUBE),
    "fans.gltf": (gltf(QUADS, 6), CUBE),
    "with edges.gltf": (gltf(meshes=[{"primitives": _WITH_AN_EDGE}]), Drawn(without=_LINES)),
    "with no scene.gltf": ({k: v for k, v in gltf().items() if not k.startswith("scene")}, CUBE),
    "one mesh twice.gltf": (
        gltf(nodes=[{"mesh": 0, "children": [1]}, {"mesh": 0, "translation": [2, 0, 0]}]),
        TWO_CUBES,
    ),
    "instanced.gltf": (gltf(nodes=[{"mesh": 0, "extensions": _INSTANCING}]), TWO_CUBES),
    "interleaved.gltf": (
        gltf_with_corners(
            np.hstack([CORNERS, y_up(CORNERS)]).astype("<f4").tobytes(), {"byteStride": 24}, byteOffset=12
        ),
        CUBE,
    ),
    "quantised.gltf": (
        gltf_with_corners(
            (32767 * y_up(CORNERS)).astype("<i2").tobytes(), componentType=5122, normalized=True
        )
        | {"extensionsUsed": ["KHR_mesh_quantization"]},
        CUBE,
    ),
    "sparse.gltf": (sparse_gltf(), CUBE),
    "meshopt.gltf": (meshopt_gltf(), CUBE),
    "draco.gltf": (draco_gltf(), CUBE),
}

_DOUBLING_NODES = [{"children": [i + 1, i + 1]} for i in range(40)] + [{"mesh": 0}]
_COUNTLESS = [{"componentType": 5126, "type": "VEC3", "count": 10**9}] * 3

REFUSED = {
    "doubling.dae": (doubling_dae(15), "counting each repeat"),
    "doubling nothing.dae": (doubling_dae(60, ""), "counting each repeat"),
    "doubling a large part.dae": (doubling_dae(13, primitives=polylist(100 * QUADS)), "5 million triangles"),
    "holding itself.dae": (doubling_dae(0, '<instance_node url="#n0"/>'), "counting each repeat"),
    "doubling.gltf": (gltf(nodes=_DOUBLING_NODES), "counting each repeat"),
    "holding itself.gltf": (gltf(nodes=[{"children": [0]}]), "counting each repeat"),
    "a billion zeros.gltf": (gltf(accessors=_COUNTLESS), "5 million triangles"),
    "a billion instances.gltf": (
        gltf(accessors=_COUNTLESS, nodes=[{"mesh": 0, "extensions": _INSTANCING}]),
        "over 300 MB",
    ),
    "without its buffer.gltf": (
        gltf(buffers=[{"uri": "cube.bin", "byteLength": 192}]),
        "cube.bin is missing",
    ),
    "of version 1.gltf": (gltf(asset={"version": "1.0"}), "not glTF 2"),
    "cut short.dae": (dae()[:600], "cut short"),
    "cut short.stl": (_BINARY[:-70], "cut short"),
    "only edges.obj": (obj([]) + "l 1 2", "only its lines"),
    "from a browser.stl": ("\n<!DOCTYPE html><title>base.stl</title>", "web page"),
    "empty.stl": ("", "empty"),
}


def _textured_dae():
    image = '<image id="i"><init_from><ref>a.png</ref></init_from></image>'
    source = f'<source id="uv"><float_array>{8 * "0.5 0.8 "}</float_array></source><vertices id="v">'
    text = painted_dae('<texture texture="i" texcoord="U"/>', image)
    return text.replace('<vertices id="v">', f'{source}<input semantic="TEXCOORD" source="#uv"/>')


def _textured_gltf():
    document = gltf(
        materials=[{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        textures=[{"source": 0}],
        images=[{"uri": "a.png"}],
    )
    document["buffers"].append(embedded(np.array(8 * [0.5, 0.2], "<f4").tobytes()))
    document["bufferViews"].append({"buffer": 1, "byteLength": 64})
    document["accessors"].append({"bufferView": 3, "componentType": 5126, "type": "VEC2", "count": 8})
    document["meshes"][0]["primitives"][0] |= {"attributes": {"POSITION": 0, "TEXCOORD_0": 3}, "material": 0}
    return document


# Each takes a place that is a fifth of the way down a.png. Only glTF counts from the top.
TEXTURED = {
    "a.obj": "mtllib a.mtl\nusemtl m\nvt 0.5 0.8\n" + obj(corner=lambda i: f"{i + 1}/1"),
    "a.dae": _textured_dae(),
    "a.gltf": _textured_gltf(),
}
