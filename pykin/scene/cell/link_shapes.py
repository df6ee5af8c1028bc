"""The spheres that stand for each link: from its collision geometry, its visuals, or its drawn thickness."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.collision import TOLERANCE, primitives
from pykin.collision.carriers import Carriers
from pykin.collision.checker import Shape
from pykin.collision.covering import covering
from pykin.collision.surfaces import around_ellipsoid
from pykin.collision.trees import solid_tree, sphere_tree
from pykin.geometry.transforms import apply, frame_along, transform
from pykin.geometry.vectors import cross, norm, unit
from pykin.scene.arms import skeleton
from pykin.scene.arms.link_meshes import cover_for, geometries_of, scale_of
from pykin.scene.arms.rig import rig_of
from pykin.scene.arms.solids import Part, parts_of
from pykin.scene.cell.meshes import tolerance_for
from pykin.serial.bodies import Geometry
from pykin.serial.limits import travel
from pykin.setups.cell.covers import LinkCover
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.robot import SerialRobot
from pykin.stepwise import at_once

# In arm sizes: the radius of a planar arm's links, about as they are drawn when the whole arm is in view.
PLANAR_RADIUS = 0.015
# In arm sizes: how much of a link that stands in a floor may touch it.
_FOOT = 0.1


@dataclass(frozen=True, eq=False)
class LinkShapes:
    """An arm's shapes.

    Attributes:
        drawn: The links that have only their drawn thickness.
        lacking: The links whose meshes have not been read.
        on_tool: The shapes that are no links, but fixed to the tool.
    """

    carriers: Carriers
    shapes: tuple[Shape, ...]
    drawn: tuple[str, ...]
    lacking: tuple[str, ...]
    on_tool: tuple[str, ...] = ()


@lru_cache(maxsize=8)
def link_shapes(
    robot: SerialRobot, covers: tuple[LinkCover, ...], fills_in: bool, standing: tuple[str, ...] = ()
) -> LinkShapes:
    """The links' shapes. If it `fills_in`, a link whose own are not known has its drawn thickness.

    Of a drawn link that is `standing` in a floor, the part round its joint is a shape of its own.
    """
    arm, chain = robot.mechanism, robot.chain
    names = {0: "base"} | {carrier: f"link {carrier}" for carrier in range(1, len(chain.joints) + 1)}
    shapes: list[Shape] = []
    lacking: dict[str, int] = {}
    carriers = Carriers(chain)
    if isinstance(arm, UrdfArm):
        rig = rig_of(arm)
        names = {at.carrier: link for link, at in reversed(rig.links.items())}
        carriers = Carriers(chain, tuple(rig.followers))
        for link, choices in geometries_of(arm).items():
            at, known = rig.links[link], [own for own in choices if _are_known(own, covers)]
            if known:
                shapes += _of_link(link, at.carrier, at.pose, known[0], covers, chain.size)
            else:
                lacking[link] = at.carrier
    # A file's base may have no shape because something else carries the arm.
    shaped = {shape.carrier for shape in shapes} | ({0} if shapes or lacking else set())
    bare, drawn = (set(names) - shaped) | set(lacking.values()), []
    for carrier, spheres in _as_drawn(robot).items() if fills_in else ():
        name, is_foot = names[carrier], norm(spheres[:, :3]) < _FOOT * chain.size
        parts = (
            {foot_of(name): spheres[is_foot], name: spheres[~is_foot]}
            if name in standing
            else {name: spheres}
        )
        drawn += [
            Shape(part, sphere_tree(own, _travel_of(robot, carrier)), carrier)
            for part, own in parts.items()
            if carrier in bare and len(own)
        ]
    every = tuple(sorted([*shapes, *drawn], key=lambda shape: shape.carrier))
    return LinkShapes(carriers, every, tuple(each.name for each in drawn), tuple(lacking))


def foot_of(link: str) -> str:
    return f"the foot of {link}"


def _are_known(geometries: Sequence[Geometry], covers: tuple[LinkCover, ...]) -> bool:
    return all(cover_for(each, covers) for each in geometries if each.shape == "mesh")


def _of_link(
    name: str,
    carrier: int,
    pose: Floats,
    geometries: Sequence[Geometry],
    covers: tuple[LinkCover, ...],
    size: float,
) -> Iterator[Shape]:
    """One tree of spheres. But the base never moves, so its boxes, which may be a whole table, stay exact."""
    spheres = []
    for each in geometries:
        T = pose @ each.origin.matrix
        if carrier == 0 and each.shape == "box":
            yield Shape(name, solid_tree([abs(width) / 2 for width in each.size]), pose=T)
        elif known := cover_for(each, covers):
            spheres.append(placed(T, known.cover.rows * scale_of(each)))
        else:
            spheres.append(placed(T, spheres_around(each.shape, each.size, size)))
    if spheres:
        yield Shape(name, sphere_tree(np.concatenate(spheres)), carrier)


@lru_cache(maxsize=256)
def spheres_around(shape: str, widths: tuple[float, ...], size: float) -> Floats:
    """The spheres of a plain shape about the origin, on an arm of this size."""
    # A file may give a shape no thickness.
    x, y, z = half = np.maximum(np.abs(widths) / 2, 1e-6 * size)
    tolerance = tolerance_for(8 * (x * y + y * z + z * x), size)
    if shape == "box":
        return primitives.around_box(half, tolerance)
    if shape == "cylinder":
        return primitives.around_cylinder(max(x, y), 2 * z, tolerance)
    if shape == "capsule" or x == y == z:
        end = np.array([0, 0, z if shape == "capsule" else 0])
        return primitives.around_capsule(-end, end, x, tolerance)
    return at_once(covering(around_ellipsoid(half), tolerance))


def placed(T: Floats, spheres: Floats) -> Floats:
    return np.column_stack([apply(T, spheres[:, :3]), spheres[:, 3:]])


def _as_drawn(robot: SerialRobot) -> dict[int, Floats]:
    """Each carrier's spheres, with the lag and the growth that a rail's have."""
    spheres = defaultdict(list)
    for part in _planar_parts(robot) if robot.flat else parts_of(robot.mechanism, robot.chain):
        near, far = part.carriers
        if near == far:
            spheres[far].append(np.pad(_around_part(part, robot.size), [(0, 0), (0, 2)]))
        elif far == near + 1 <= len(robot.chain.joints) and robot.chain.joints[near].type == "P":
            spheres[far].append(_around_rail(part, robot))
    return {carrier: np.concatenate(own) for carrier, own in spheres.items()}


def _planar_parts(robot: SerialRobot) -> Iterator[Part]:
    """Round-ended rods along a planar arm's links.

    A first joint that slides is a cart, whose rail is ground.
    """
    owners, points = skeleton.corners(robot.mechanism, robot.chain)
    for i in range(len(owners) - 1):
        near, far = ends = owners[i], owners[i + 1]
        if near and (near == far or robot.chain.joints[near].type == "P"):
            yield Part("ball", ends, points[i : i + 2], PLANAR_RADIUS * robot.size, points[i], "link", far)


def _around_part(part: Part, size: float) -> Floats:
    (start, end), width = part.points, 2 * part.radius
    length = float(norm(end - start))
    if part.shape == "ball" or not length:
        return primitives.around_capsule(start, end, part.radius, TOLERANCE * size)
    middle, along = (start + end) / 2, (end - start) / length
    if part.shape == "cylinder":
        return placed(frame_along(along, middle), spheres_around("cylinder", (width, width, length), size))
    y = unit(cross(along, part.side))
    T = transform(np.column_stack([cross(y, along), y, along]), middle)
    return placed(T, spheres_around("box", (width, width, length), size))


def _around_rail(part: Part, robot: SerialRobot) -> Floats:
    """A row of spheres that stretches with a sliding joint, from the joint's place at zero to its slider."""
    tolerance, far = TOLERANCE * robot.size, part.carriers[1]
    count = int(_travel_of(robot, far) / tolerance) + 1
    lags = (np.arange(count) + 0.5) / count
    # A square rail is held by the circle through its corners.
    radius = part.radius * (np.sqrt(2) if part.shape == "bar" else 1)
    return np.column_stack(
        [np.tile((*part.points[1], radius), (count, 1)), lags, np.full(count, 0.5 / count)]
    )


def _travel_of(robot: SerialRobot, carrier: int) -> float:
    """How far from zero a carrier's joint slides. A limit such as 999999 stands for none."""
    chain = robot.chain
    if not carrier or chain.revolute[carrier - 1]:
        return 0.0
    C, c = chain.coupling
    return min(float(np.abs(travel(chain) @ C + c)[:, carrier - 1].max()), 10 * robot.size)
