"""What an obstacle looks like: its surface in space, and its outline in a flat view."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.collision.surfaces import divided, filling
from pykin.geometry.transforms import Placement
from pykin.scene.overlay import in_space
from pykin.setups.cell.obstacles import Obstacle
from pykin.workspace.outlines import outlines

# A round shape is drawn with so many sides. A mesh's outline is found on a grid of so many cells a side.
_SIDES, _CELLS = 48, 90
_CIRCLE = np.exp(2j * np.pi * np.arange(_SIDES + 1) / _SIDES)


def triangles_of(obstacle: Obstacle) -> Floats:
    """The surface of any obstacle but a floor, in its own frame: (N, 3 corners, 3)."""
    if obstacle.cover:
        return np.asarray(obstacle.cover.rows[obstacle.cover.faces, :3] * obstacle.size)
    if obstacle.shape == "polygon":
        return filling(obstacle.points)
    rings = _rings(obstacle)
    a, b, c, d = rings[:-1, :-1], rings[:-1, 1:], rings[1:, 1:], rings[1:, :-1]
    return np.concatenate([np.stack([a, b, c], 2), np.stack([a, c, d], 2)]).reshape(-1, 3, 3)


def _rings(obstacle: Obstacle) -> Floats:
    """Closed rings about z, from a plain shape's bottom to its top: (rings, points, 3)."""
    x, y, z = np.array(obstacle.size) / 2
    ring, radii, heights = _CIRCLE, np.array([0, 1, 1, 0]), z * np.array([-1, -1, 1, 1])
    if obstacle.shape == "box":
        ring = np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j])
    elif obstacle.shape != "cylinder":
        ring, latitudes = _CIRCLE[::2], np.linspace(-np.pi / 2, np.pi / 2, _SIDES // 4)
        radii, heights = np.cos(latitudes), z * np.sin(latitudes)
        if obstacle.shape == "capsule":
            heights = x * np.sin(latitudes) + z * np.sign(latitudes)
    return np.asarray(in_space(np.outer(radii, ring)) * (x, y, 0) + heights[:, None, None] * (0, 0, 1))


def outline_of(obstacle: Obstacle, T: Floats, seen_by: Complexes) -> list[Complexes]:
    """The closed curves round an obstacle at the pose T. `seen_by` is where a step along x, y and z goes."""
    shape = replace(obstacle, name="", origin=Placement())
    return [
        curve + T[:3, 3] @ seen_by
        for curve in _outline(shape, tuple((seen_by @ T[:3, :3]).round(9).tolist()))
    ]


@lru_cache(maxsize=256)
def _outline(obstacle: Obstacle, seen_by: tuple[complex, ...]) -> list[Complexes]:
    if obstacle.shape == "polygon":
        return [
            np.array(
                [z.real * seen_by[0] + z.imag * seen_by[1] for z in (*obstacle.points, obstacle.points[0])]
            )
        ]
    if obstacle.cover:
        return _shadow(in_space(triangles_of(obstacle) @ seen_by))
    if obstacle.shape == "sphere" and len(set(obstacle.size)) == 1:
        return [np.asarray(_CIRCLE * obstacle.size[0] / 2, complex)]
    points = (_rings(obstacle) @ seen_by).ravel()
    # A convex shape's corners are those that lie farthest in some direction.
    directions = np.exp(-2j * np.pi * (np.arange(8 * _SIDES) + 0.5) / (8 * _SIDES))
    corners = list(dict.fromkeys((directions[:, None] * points).real.argmax(axis=1).tolist()))
    return [points[[*corners, corners[0]]]]


def _shadow(triangles: Floats) -> list[Complexes]:
    """The outline of triangles that lie in the xy plane."""
    cell = float(np.ptp(triangles, axis=(0, 1)).max()) / _CELLS or 1.0
    low, is_shaded = triangles.min(axis=(0, 1)), np.zeros((_CELLS + 1,) * 2, bool)
    for some in np.array_split((triangles - low) / cell, len(triangles) // 200 + 1):
        across, up, _ = divided(some, 1.0).reshape(-1, 3).round().astype(int).T
        is_shaded[across, up] = True
    return [complex(*low[:2]) + cell * (curve @ (1, 1j)) for curve in outlines(is_shaded)]
