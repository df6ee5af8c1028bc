"""The covers of a setup's meshes."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.collision import TOLERANCE
from pykin.collision.covering import covering
from pykin.collision.surfaces import area_vectors, simplified
from pykin.geometry.vectors import norm
from pykin.inputs import InputError
from pykin.scene.arms.link_meshes import cover_for, proportions_of, scale_of
from pykin.setups.cell.covers import STEPS, Cover, LinkCover
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.setup import ArmSetup
from pykin.stepwise import Stepwise

MAX_TRIANGLES = 1_000_000
# A link whose area is more than so many squared tolerances gets a larger tolerance, which bounds the work.
# On an arm of 1 m, that is 2 m².
_LARGEST_AREA = 36_000


def tolerance_for(area: float, size: float) -> float:
    """How far spheres may stick out of a link with this area, on an arm of this size."""
    return max(TOLERANCE * size, math.sqrt(area / _LARGEST_AREA))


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
            triangles = meshes[geometry.mesh] * proportions_of(geometry)
            area = float(norm(area_vectors(triangles)).sum())
            # A mesh of long lines has little area, and yet takes much work.
            span = float(norm(np.ptp(triangles, axis=(0, 1))))
            size = float(f"{setup.robot.size / scale_of(geometry):.3g}")
            tolerance = tolerance_for(max(area, span**2 / 10), size)
            spheres = yield from covering(triangles, tolerance)
            covers.of_links.append(
                LinkCover(geometry.mesh, size, Cover.of(spheres, tolerance), proportions_of(geometry))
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
