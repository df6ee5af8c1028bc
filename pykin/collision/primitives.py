"""Spheres that cover a box, a cylinder or a capsule, as rows of x, y, z and radius.

A sphere whose centre is a depth d inside a solid sticks out by at most the tolerance if its radius is
d + tolerance.
"""

import math
from collections.abc import Callable

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.vectors import norm

# The depths that are tried for each cell of a solid, from its greatest down to the tolerance.
_DEPTHS = 10


def around_capsule(start: Floats, end: Floats, radius: float, tolerance: float) -> Floats:
    """A row of spheres along the axis.

    Those that are s apart need the radius √(r² + s²/4) to close the gaps.
    """
    length = float(norm(end - start))
    # Half of the tolerance is enough here, since a row is cheap.
    spacing = 2 * math.sqrt((radius + tolerance / 2) ** 2 - radius**2)
    steps = math.ceil(length / spacing)
    enough = math.hypot(radius, length / max(steps, 1) / 2)
    return np.column_stack([np.linspace(start, end, steps + 1), np.full(steps + 1, enough)])


def around_box(half: Floats, tolerance: float) -> Floats:
    """The spheres of a box about the origin."""

    def sphere_for(middles: Floats, halves: Floats, depths: Floats) -> tuple[Floats, Floats]:
        centres = np.clip(middles, depths - half, half - depths)
        return centres, norm(np.abs(centres - middles) + halves)

    return _by_halving(np.zeros(3), half, half.min(), tolerance, sphere_for, lambda _, halves: halves)


def around_cylinder(radius: float, length: float, tolerance: float) -> Floats:
    """The spheres of a cylinder along z. Its cells are in the radius ρ, the angle φ and z."""

    def sphere_for(middles: Floats, halves: Floats, depths: Floats) -> tuple[Floats, Floats]:
        (rho, phi, z), (d_rho, d_phi, d_z) = np.moveaxis(middles, -1, 0), np.moveaxis(halves, -1, 0)
        depth = depths[..., 0]
        out = np.minimum(rho * np.maximum(np.cos(d_phi), 0), radius - depth)
        up = np.clip(z, depth - length / 2, length / 2 - depth)
        # The farthest point of the cell is one of its corners, by the law of cosines.
        level = np.max([out**2 + r**2 - 2 * out * r * np.cos(d_phi) for r in (rho - d_rho, rho + d_rho)], 0)
        farthest = np.sqrt(level + (np.abs(up - z) + d_z) ** 2)
        return np.stack([out * np.cos(phi), out * np.sin(phi), up], -1), farthest

    def widths(middles: Floats, halves: Floats) -> Floats:
        return np.column_stack([halves[:, 0], halves[:, 1] * (middles[:, 0] + halves[:, 0]), halves[:, 2]])

    whole = np.array([radius / 2, np.pi, length / 2])
    return _by_halving(whole * (1, 0, 0), whole, min(radius, length / 2), tolerance, sphere_for, widths)


def _by_halving(
    middle: Floats,
    half: Floats,
    deepest: float,
    tolerance: float,
    sphere_for: Callable[[Floats, Floats, Floats], tuple[Floats, Floats]],
    widths: Callable[[Floats, Floats], Floats],
) -> Floats:
    """Halves a solid's cells across their longest `widths`, until each fits in a sphere that is allowed.

    `sphere_for` gives the centre that is nearest to a cell at some depth, and the cell's farthest from it.
    """
    depths = np.geomspace(deepest, min(deepest, tolerance), _DEPTHS)
    middles, halves, spheres = middle[None], half[None], []
    while len(middles):
        centres, farthest = sphere_for(middles[:, None], halves[:, None], depths[:, None])
        fits = farthest <= depths + tolerance
        is_done, choice = fits.any(axis=1), fits.argmax(axis=1)
        done = np.flatnonzero(is_done)
        spheres.append(np.column_stack([centres[done, choice[done]], depths[choice[done]] + tolerance]))
        middles, halves = middles[~is_done], halves[~is_done]
        shifts = halves / 2 * np.eye(3)[widths(middles, halves).argmax(axis=1)]
        middles, halves = np.vstack([middles - shifts, middles + shifts]), np.tile(halves - shifts, (2, 1))
    every = np.concatenate(spheres)
    return every[np.unique((every / tolerance).round(9) + 0.0, axis=0, return_index=True)[1]]
