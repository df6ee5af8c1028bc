"""Reads a URDF's links: their masses, visuals and collision shapes.

No pose depends on these, so a slip here is a note at most.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from pykin import inputs
from pykin.formats.robot_model import hex_colour, readable, rounded, with_mesh
from pykin.formats.urdf.origins import origin_of
from pykin.formats.xml_tree import Tag
from pykin.inputs import InputError
from pykin.serial.bodies import SHAPES, Geometry, Inertia
from pykin.serial.tree import Tree, TreeJoint, link_names
from pykin.wording import quoted

_MOMENTS = ("ixx", "iyy", "izz", "ixy", "ixz", "iyz")
# Some files give a colour's shares from 0 to 255. Others overshoot 1 a little.
_LARGEST_SHARE = 2


def with_links(joints: tuple[TreeJoint, ...], robot: Tag) -> tuple[Tree, list[str]]:
    """The tree with what its links hold, and notes on what could not be read.

    A robot that has no <visual> at all is drawn by its <collision> tags.
    """
    names = set(link_names(joints))
    links = [link for link in robot.all("link") if _name(link) in names]
    visuals, collisions = (
        [(_name(link), tag) for link in links for tag in link.all(kind)] for kind in ("visual", "collision")
    )
    inertials = {_name(link): link.child("inertial") for link in links if link.all("inertial")}
    # A material may be defined in one link and named in another.
    materials = [*(tag.child("material") for _, tag in visuals), *robot.all("material")]
    named = {_name(tag): tag for tag in materials if tag.child("color").attributes}

    notes: list[str] = []
    tree = Tree(
        joints,
        visuals=readable(
            visuals or collisions, lambda at: _visual(at[0], at[1], named), "visual", "drawn", notes
        ),
        collisions=readable(collisions, lambda at: _shape(*at), "collision shape", "used", notes),
        inertias=readable([*inertials.items()], lambda at: _inertia(*at), "inertial", "used", notes),
    )
    return tree, notes


def _name(tag: Tag) -> str:
    return tag.attributes.get("name", "").strip()


def _inertia(link: str, inertial: Tag) -> Inertia | None:
    """The link's inertia in its own frame. The file gives it in the frame of the <origin>."""
    mass = inertial.child("mass")
    kilograms = inputs.length(mass.numbers("value", 0)[0], mass.where)
    # pykin's own export marks so the tiny masses that MuJoCo insists on, and an inertia that is meant
    # although it has no mass. In other files, a mass of zero stands for no body at all.
    if inertial.given("placeholder") == "true" or not (kilograms or inertial.given("massless") == "true"):
        return None
    moments = tuple(inertial.child("inertia").numbers(key, 0)[0] for key in _MOMENTS)
    return Inertia(link, kilograms, moments=moments).placed(origin_of(inertial.child("origin")).matrix)


def _visual(link: str, tag: Tag, materials: Mapping[str, Tag]) -> Geometry | None:
    colour, alpha = _colour(tag.child("material"), materials)
    shape = _shape(link, tag) if alpha else None
    return shape and replace(shape, colour=colour)


def _shape(link: str, tag: Tag) -> Geometry | None:
    """The shape of a <visual> or a <collision>, unless it has none, or one of no size."""
    geometry = next(iter(tag.child("geometry").children), None)
    if geometry is None:
        return None
    # A capsule is not in the standard, but Drake, Bullet and MuJoCo read it.
    if geometry.name not in SHAPES:
        raise InputError(geometry.place, f"{quoted(geometry.name)} is not a shape that URDF has.")
    shape = Geometry(link, geometry.name, _size(geometry), origin_of(tag.child("origin")))
    if shape.shape == "mesh":
        shape = with_mesh(shape, _filename(geometry), geometry.where)
    return rounded(shape, geometry.where) if all(shape.size) else None


def _filename(mesh: Tag) -> str:
    """The mesh's file. A $(find …) that was never expanded still names its package."""
    filename = mesh.attributes.get("filename", "")
    return filename if "$(find" in filename and "${" not in filename else mesh.given("filename")


def _size(geometry: Tag) -> tuple[float, ...]:
    if geometry.name == "mesh":
        is_uniform = len(geometry.given("scale").split()) == 1
        return geometry.numbers("scale", 1) * 3 if is_uniform else geometry.numbers("scale", 1, 1, 1)
    if geometry.name == "box":
        return geometry.numbers("size", 0, 0, 0)
    width = 2 * geometry.numbers("radius", 0)[0]
    return width, width, width if geometry.name == "sphere" else geometry.numbers("length", 0)[0]


def _colour(material: Tag, named: Mapping[str, Tag]) -> tuple[str, float]:
    """The material's colour, which is empty if it has none that can be read, and its alpha."""
    if not material.child("color").attributes:
        material = named.get(_name(material), material)
    colour = material.child("color")
    with suppress(InputError):
        if count := len(colour.given("rgba").split()):
            *rgb, alpha = (
                colour.numbers("rgba", 1, 1, 1, 1) if count > 3 else (*colour.numbers("rgba", 1, 1, 1), 1)
            )
            full = 255 if max(rgb) > _LARGEST_SHARE else 1
            return hex_colour([share / full for share in rgb]), alpha
    return "", 1
