"""Where a platform reaches at one angle, parted by the singular curves of one working mode."""

import numpy as np

from pykin.arrays import Complexes, Floats, Ints
from pykin.parallel.inverse import all_sides, allowed, reaching
from pykin.parallel.jacobians import matrices
from pykin.parallel.legs import Platform
from pykin.workspace.fields import Field
from pykin.workspace.maps import Map

# A map's levels: reached only in other working modes; in this one with det A below zero; and above.
OTHER_MODES, NEGATIVE, POSITIVE = 1, 2, 3


def aspects(platform: Platform, angle: tuple[float, ...], sides: Floats) -> Field:
    """`angle` is empty for a pinned platform, whose angle is not part of its target."""
    every = all_sides(platform)
    own = int((every == sides).all(axis=1).argmax())

    def levels(points: Floats) -> Ints:
        targets = np.hstack([points[:, :2], np.tile(angle, (len(points), 1))])
        q, poses, short = reaching(platform, targets[:, None], every)
        reached = allowed(platform, q, short)
        determinants = np.linalg.det(matrices(platform, q[:, own], poses[:, own])[0])
        return np.where(
            reached[:, own],
            np.where(determinants > 1e-12 * platform.size, POSITIVE, NEGATIVE),
            reached.any(axis=1),
        )

    return Field(levels, quick=True)


def singular_curves(found: Map) -> list[Complexes]:
    """The parts of the positive region's outline that have the negative one beside them."""
    negative, cell, curves = (
        np.pad(found.levels == NEGATIVE, 2),
        (found.slice.high - found.slice.low) / found.cells,
        [],
    )
    for outline in found.regions.get(POSITIVE, []):
        away = outline - found.slice.low
        i, j = (
            np.round(x).astype(int).clip(0, found.cells) + 2
            for x in (away.real / cell.real, away.imag / cell.imag)
        )
        beside = np.any([negative[i + a, j + b] for a in (-1, 0, 1) for b in (-1, 0, 1)], axis=0)
        runs = np.flatnonzero(np.diff(np.concatenate([[0], beside, [0]]))).reshape(-1, 2)
        curves += [outline[start:end] for start, end in runs if end - start > 1]
    return curves
