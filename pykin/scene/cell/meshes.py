"""Which of a setup's meshes have yet to be covered, and their covers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.collision import TOLERANCE
from pykin.collision.covering import covering
from pykin.collision.surfaces import area_vectors, simplified
from pykin.geometry.vectors import norm
from pykin.inputs import InputError
from pykin.scene.arms.rig import rig_of
from pykin.serial.bodies import Geometry
from pykin.setups.cell.covers import STEPS, Cover, LinkCover
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.setup import ArmSetup
from pykin.stepwise import Stepwise

MAX_TRIANGLES = 1_000_000
# A link whose area is more than so many squared tolerances gets a larger tolerance, which bounds the work.
# On an arm of 1 m, that is 2 m².
_LARGEST_AREA = 36_000
# A cover is made again once the arm has shrunk so much that it is coarser than it should be by this factor.
_STILL_FINE = 1.1


def tolerance_for(area: float, size: float) -> float:
    """How far spheres may stick out of a link with this area, on an arm of this size."""
    return max(TOLERANCE * size, math.sqrt(area / _LARGEST_AREA))


@lru_cache(maxsize=4)
def geometries_of(arm: UrdfArm) -> dict[str, list[list[Geometry]]]:
    """For each link that has any shapes, its collision shapes and then its visuals, of which one will do."""
    choices = {
        link: [
            own for shapes in (arm.collisions, arm.visuals) if (own := [s for s in shapes if s.link == link])
        ]
        for link in rig_of(arm).links
    }
    return {link: own for link, own in choices.items() if own}


def scale_of(mesh: Geometry) -> float:
    return max(map(abs, mesh.size)) or 1.0


def _proportions(mesh: Geometry) -> tuple[float, ...]:
    return tuple(round(width / scale_of(mesh), 6) for width in mesh.size)


def cover_for(geometry: Geometry, covers: Sequence[LinkCover]) -> LinkCover | None:
    key = geometry.mesh, _proportions(geometry)
    return next((each for each in covers if geometry.mesh and (each.mesh, each.proportions) == key), None)


def bare_meshes(setup: ArmSetup) -> list[list[list[str]]]:
    """For each link or obstacle that waits for files: the sets of them that would do, the best first."""
    bare = [[[each.mesh]] for each in setup.cell.obstacles if each.shape == "mesh" and not each.cover]
    for choices in geometries_of(setup.mechanism).values() if isinstance(setup.mechanism, UrdfArm) else ():
        waiting = [[each.mesh for each in own if _needs_cover(setup, each)] for own in choices]
        if all(waiting):
            bare.append(waiting)
    return bare


def _needs_cover(setup: ArmSetup, geometry: Geometry) -> bool:
    known = cover_for(geometry, setup.cell.covers)
    is_fine = known and known.arm_size <= _STILL_FINE * setup.robot.size / scale_of(geometry)
    return geometry.shape == "mesh" and not is_fine


def checked_triangles(triangles: Floats, name: str) -> Floats:
    """A mesh's triangles, without those whose corners are not numbers."""
    if len(triangles) > MAX_TRIANGLES:
        problem = f"has {len(triangles):,} triangles. The limit for collisions is {MAX_TRIANGLES:,}."
        raise InputError(name, problem)
    whole = triangles[np.isfinite(triangles).all(axis=(1, 2))].astype(float)
    if not (len(whole) and np.ptp(whole, axis=(0, 1)).any()):
        raise InputError(name, "has no triangles.")
    return whole


def surface_of(triangles: Floats) -> Cover:
    """The cover of a mesh that is an obstacle: its own triangles, or fewer in a skin that holds them."""
    corners, faces = simplified(triangles, STEPS)
    return Cover.of(corners, 0.0, faces)


def covering_meshes(setup: ArmSetup, meshes: Mapping[str, Floats]) -> Stepwise["Covers"]:
    """The covers that these meshes, by their names, make for the setup's links and obstacles."""
    arm, covers = setup.mechanism, Covers()
    for geometry in (*arm.collisions, *arm.visuals) if isinstance(arm, UrdfArm) else ():
        if geometry.mesh in meshes and not cover_for(geometry, covers.of_links):
            triangles = meshes[geometry.mesh] * _proportions(geometry)
            area = float(norm(area_vectors(triangles)).sum())
            # A mesh of long lines has little area, and yet takes much work.
            span = float(norm(np.ptp(triangles, axis=(0, 1))))
            size = float(f"{setup.robot.size / scale_of(geometry):.3g}")
            tolerance = tolerance_for(max(area, span**2 / 10), size)
            spheres = yield from covering(triangles, tolerance)
            covers.of_links.append(
                LinkCover(geometry.mesh, size, Cover.of(spheres, tolerance), _proportions(geometry))
            )
    for name in {each.mesh for each in setup.cell.obstacles if not each.cover} & meshes.keys():
        yield
        covers.of_obstacles[name] = surface_of(meshes[name])
    return covers


class Covers:
    """Covers that have been made, and that a setup can be given."""

    def __init__(self) -> None:
        self.of_links: list[LinkCover] = []
        self.of_obstacles: dict[str, Cover] = {}

    def given_to(self, setup: ArmSetup) -> ArmSetup:
        """The setup with these covers in place of any for the same meshes."""
        covers = {(each.mesh, each.proportions): each for each in (*setup.cell.covers, *self.of_links)}
        obstacles = (
            replace(each, cover=each.cover or self.of_obstacles.get(each.mesh))
            for each in setup.cell.obstacles
        )
        return setup.with_cell(covers=tuple(covers.values()), obstacles=tuple(obstacles))
