"""Triangles, as arrays of (N, 3 corners, 3): making them, dividing them, and making them fewer."""

from collections.abc import Sequence

import numpy as np

from pykin.arrays import Floats, Ints
from pykin.geometry.vectors import cross, dot, norm

# Each try of `simplified` has cells so much larger than the last.
_COARSER = 1.2
# An ellipsoid has so many rings, and twice as many triangles round each.
_RINGS = 24


def area_vectors(triangles: Floats) -> Floats:
    """Each triangle's normal, as long as its area."""
    return cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def longest_sides(triangles: Floats) -> tuple[Floats, Ints]:
    """The length of each triangle's longest side, and the corner at which that starts."""
    sides = triangles[:, [1, 2, 0]] - triangles
    squares = np.einsum("nij,nij->in", sides, sides)
    return np.sqrt(squares.max(axis=0)), squares.argmax(axis=0)


def halved(triangles: Floats, corners: Ints) -> Floats:
    """Two triangles for each, split at the middle of the side that starts at its given corner."""
    a, b, c = (triangles[np.arange(len(triangles)), (corners + step) % 3] for step in range(3))
    middle = (a + b) / 2
    return np.concatenate([np.stack([a, middle, c], 1), np.stack([middle, b, c], 1)])


def divided(triangles: Floats, longest: float) -> Floats:
    """The same surface, with no side longer than `longest`."""
    small = []
    while len(triangles):
        lengths, corners = longest_sides(triangles)
        is_long = lengths > longest
        small.append(triangles[~is_long])
        triangles = halved(triangles[is_long], corners[is_long])
    return np.concatenate(small)


def cells_of(points: Floats, width: float) -> tuple[Ints, Ints]:
    """On a grid of this width: the index of a point in each cell that has any, and each point's cell."""
    x, y, z = ((points - points.min(axis=0)) / width).astype(np.int64).T
    _, firsts, cells = np.unique((x * (y.max() + 1) + y) * (z.max() + 1) + z, True, True)
    return firsts, cells


def simplified(triangles: Floats, most: int) -> tuple[Floats, Ints]:
    """A surface with at most so many corners: those as spheres (M, 4), and its triangles by their indices.

    The corners in one cell of a grid become one, whose sphere holds them all. So each triangle, in a skin as
    thick as its largest sphere, holds all those that it stands for.
    """
    points = triangles.reshape(-1, 3)
    extent = float(np.ptp(points, axis=0).max()) or 1.0
    firsts, distinct = cells_of(points, finest := extent * 1e-6)
    points, width = points[firsts], extent / most
    cells: Ints = np.arange(len(points))
    while (count := int(cells.max()) + 1) > most:
        cells = cells_of(points, width)[1]
        # The count of a surface's cells falls with the square of their width.
        width *= max(_COARSER, (count / most) ** 0.25)
    low, high, radii = np.full((count, 3), np.inf), np.full((count, 3), -np.inf), np.zeros(count)
    np.minimum.at(low, cells, points)
    np.maximum.at(high, cells, points)
    centres = (low + high) / 2
    np.maximum.at(radii, cells, norm(points - centres[cells]) + 2 * finest)
    return np.column_stack([centres, radii]), _distinct(cells[distinct].reshape(-1, 3), count)


def _distinct(faces: Ints, count: int) -> Ints:
    """The faces without repeats, and without those that have shrunk to a side or a corner of another."""
    a, b, c = np.sort(faces.astype(np.int64), axis=1).T
    is_whole = (a < b) & (b < c)
    sides = [(first * count + second)[is_whole] for first, second in ((a, b), (b, c), (a, c))]
    is_part = np.where(a == c, np.isin(a, faces[a < c]), np.isin(a * count + c, sides))
    kept = np.flatnonzero(is_whole | ~is_part)
    return faces[kept[np.unique(((a * count + b) * count + c)[kept], return_index=True)[1]]]


def around_ellipsoid(half: Floats) -> Floats:
    """A surface that holds an ellipsoid with these half axes, and is larger by less than 1% of them."""
    up, round = np.meshgrid(np.linspace(0, np.pi, _RINGS + 1), np.linspace(0, 2 * np.pi, 2 * _RINGS + 1))
    grid = np.stack([np.sin(up) * np.cos(round), np.sin(up) * np.sin(round), np.cos(up)], -1)
    a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
    inside = np.concatenate([np.stack([a, b, c], 2), np.stack([a, c, d], 2)]).reshape(-1, 3, 3)
    return np.asarray(inside * half / np.cos(np.pi / _RINGS / 2) ** 2)


def filling(corners: Sequence[complex]) -> Floats:
    """Triangles that fill a polygon of the xy plane, whose sides do not cross.

    An ear is a corner that turns outwards and has no other corner in its triangle. Each is cut off in turn.
    """
    left, triangles = np.array([(z.real, z.imag, 0.0) for z in corners]), []
    up = cross(left, np.roll(left, -1, axis=0)).sum(axis=0)
    while len(left) > 3:
        ears = np.stack([np.roll(left, 1, axis=0), left, np.roll(left, -1, axis=0)], 1)
        sides = np.roll(ears, -1, axis=1) - ears
        # For each ear, each of its sides and each corner: whether that is on the inner side.
        inwards = dot(cross(sides[:, :, None], left - ears[:, :, None]), up) >= 0
        turns = dot(area_vectors(ears), up)
        is_ear = (turns == 0) | ((turns > 0) & (inwards.all(axis=1).sum(axis=1) <= 3))
        triangles.append(ears[is_ear.argmax()])
        left = np.delete(left, is_ear.argmax(), axis=0)
    return np.array([*triangles, left])
