"""The tags of a URDF's links, for a body whose lengths are in a unit of so many `metres`."""

from collections.abc import Iterable
from xml.etree import ElementTree as xml

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.rotations import to_rpy
from pykin.serial.bodies import Body, Geometry, Inertia

# Below this, a number in metres or radians is what rounding left of a zero.
_NOISE = 1e-15
# In metres: a shape this small touches nothing.
_SPECK = "1e-6"
_MOMENTS = ("ixx", "iyy", "izz", "ixy", "ixz", "iyz")


def numbers(values: Iterable[float]) -> str:
    return " ".join(f"{0 if abs(x) < _NOISE else x:.16g}" for x in values)


def origin_tag(T: Floats, metres: float) -> xml.Element:
    return xml.Element("origin", xyz=numbers(T[:3, 3] * metres), rpy=numbers(to_rpy(T[:3, :3])))


def link_tag(name: str, body: Body, metres: float) -> xml.Element:
    link = xml.Element("link", name=name)
    if body.inertia.mass > 0 or any(body.inertia.moments):
        link.append(_inertial_tag(body.inertia, metres))
    for kind, shapes in (("visual", body.visuals), ("collision", body.collisions)):
        link.extend(_shape_tag(kind, part, metres) for shape in shapes for part in shape.without_capsule())
    return link


def has_negative_moment(inertia: Inertia) -> bool:
    """Whether a principal moment is below zero by more than rounding, as that of no real body is."""
    moments = np.linalg.eigvalsh(inertia.tensor)
    return bool(moments[0] < -_NOISE * np.abs(moments).sum())


def _inertial_tag(inertia: Inertia, metres: float) -> xml.Element:
    """The <inertial>. A negative principal moment becomes zero, because simulators refuse it."""
    frame, written = np.eye(4), inertia.moments
    frame[:3, 3] = inertia.centre
    moments, axes = np.linalg.eigh(inertia.tensor)
    if moments[0] < 0:
        frame[:3, :3] = axes * np.linalg.det(axes)
        written = (*np.maximum(moments, 0), 0, 0, 0)
    inertial = xml.Element("inertial", {} if inertia.mass else {"massless": "true"})
    inertial.append(origin_tag(frame, metres))
    xml.SubElement(inertial, "mass", value=numbers([inertia.mass]))
    entries = {key: numbers([moment * metres**2]) for key, moment in zip(_MOMENTS, written, strict=True)}
    xml.SubElement(inertial, "inertia", entries)
    return inertial


def _shape_tag(kind: str, shape: Geometry, metres: float) -> xml.Element:
    """A <visual> or a <collision>."""
    tag = xml.Element(kind)
    tag.append(origin_tag(shape.origin.matrix, metres))
    geometry = xml.SubElement(tag, "geometry")
    xml.SubElement(geometry, shape.shape, _dimensions(shape, metres))
    if kind == "collision" and shape.mesh:
        # MuJoCo refuses a robot unless it can open every collision mesh, and it knows neither packages nor
        # DAE. But it looks for a capsule before a mesh, while ROS reads only the first shape.
        xml.SubElement(geometry, "capsule", radius=_SPECK, length=_SPECK)
    if shape.colour:
        material = xml.SubElement(tag, "material", name=f"colour_{shape.colour[1:]}")
        shares = [round(byte / 255, 4) for byte in bytes.fromhex(shape.colour[1:])]
        xml.SubElement(material, "color", rgba=numbers([*shares, 1]))
    return tag


def _dimensions(shape: Geometry, metres: float) -> dict[str, str]:
    """The attributes of the shape's tag. URDF has no ellipsoid, so one becomes the sphere around it."""
    size = np.array(shape.size) * metres
    if shape.shape == "mesh":
        scale = {} if (size == 1).all() else {"scale": numbers(size)}
        return {"filename": shape.mesh_root + shape.mesh} | scale
    widths = np.abs(size)
    if shape.shape == "box":
        return {"size": numbers(widths)}
    if shape.shape == "cylinder":
        return {"length": numbers(widths[2:]), "radius": numbers([widths[:2].max() / 2])}
    return {"radius": numbers([widths.max() / 2])}
