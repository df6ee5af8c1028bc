"""The geoms of the world, and of bodies that are fixed in it, as obstacles."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from pykin.arrays import Floats
from pykin.formats.mjcf.bodies import Body, Part
from pykin.formats.mjcf.geoms import TERRAIN, geom_type, half_widths, shape_of
from pykin.formats.robot_model import readable
from pykin.geometry.transforms import Placement, apply, inverse
from pykin.inputs import InputError
from pykin.setups.cell.cell import MAX_OBSTACLES, Cell
from pykin.setups.cell.obstacles import Obstacle, check_obstacle

# A joint stands on a geom if it is within this many of the geom's half widths of its middle.
_STANDS_ON = 1.5


def pose_in_world(body: Body) -> Floats:
    """Where a body is with every joint at `ref`."""
    return reduce(lambda T, each: each.pose @ T, body.lineage(), np.eye(4))


def is_a_stand(geom: Part, first_joints: Sequence[Part]) -> bool:
    """Whether a geom of the world is the robot's base: a mesh, or a shape that a first joint stands on."""
    try:
        return _is_a_stand(geom, first_joints)
    except InputError:
        # Its slip is named when it is read as an obstacle.
        return False


def _is_a_stand(geom: Part, first_joints: Sequence[Part]) -> bool:
    if (kind := geom_type(geom.tag)) in TERRAIN or not first_joints:
        return False
    if kind == "mesh":
        return True
    half = np.array(half_widths(geom.tag))
    half[2] += half[0] * (kind == "capsule")
    anchors = (
        apply(inverse(geom.pose) @ pose_in_world(joint.body), joint.pose[:3, 3]) for joint in first_joints
    )
    return any((np.abs(anchor) <= _STANDS_ON * half).all() for anchor in anchors)


def obstacles_of(geoms: Sequence[Part], notes: list[str]) -> tuple[Obstacle, ...]:
    """An obstacle for each geom, in the world's frame. It adds to `notes` on those that cannot be one."""
    if len(geoms) > MAX_OBSTACLES:
        notes.append(
            f"The world has {len(geoms)} geoms, and the limit is {MAX_OBSTACLES}, so none is an obstacle."
        )
        return ()
    cell = Cell()
    for each in readable(geoms, _obstacle, "obstacle", "used", notes):
        cell = Cell(
            (*cell.obstacles, replace(each, name=cell.new_name(each.name[:90].strip() or each.shape)))
        )
    return cell.obstacles


def _obstacle(geom: Part) -> Obstacle:
    T_world_body = pose_in_world(geom.body)
    name = geom.name or (geom.body.tag.given("name") if geom.body.parent else "")
    if geom_type(geom.tag) == "plane":
        return Obstacle(name, "floor", origin=Placement.of(T_world_body @ geom.pose))
    if not (shape := shape_of(geom)):
        raise InputError(geom.tag.where, "is a landscape, which pykin cannot check.")
    obstacle = Obstacle(name, shape.shape, shape.size, shape.placed(T_world_body).origin, mesh=shape.mesh)
    check_obstacle(obstacle, geom.tag.where)
    return obstacle
