"""A drawing as strokes of a pen, each a list of points in the plane."""

from collections.abc import Sequence

import numpy as np

from pykin.arrays import Complexes
from pykin.setups.job.table import Table

# As a share of a drawing's size: how far its lines may be from the curves that they stand for.
FLATNESS = 2e-4


def simplified(stroke: Complexes, tolerance: float) -> Complexes:
    """The fewest of its points, by Ramer, Douglas and Peucker, whose lines stay within a tolerance of it."""
    is_kept, parts = np.zeros(len(stroke), bool), [(0, len(stroke) - 1)]
    while parts:
        first, last = parts.pop()
        is_kept[[first, last]] = True
        if last - first > 1:
            chord, offsets = stroke[last] - stroke[first], stroke[first + 1 : last] - stroke[first]
            gaps = np.abs(offsets - chord * (np.clip((offsets / chord).real, 0, 1) if chord else 0))
            if gaps.max() > tolerance:
                farthest = first + 1 + int(gaps.argmax())
                parts += [(first, farthest), (farthest, last)]
    return stroke[is_kept]


def table_of_strokes(strokes: Sequence[Complexes], decimals: int = 12) -> Table:
    """The pen is up on the way to each stroke's first point, unless the last one ended there."""
    points = np.concatenate([np.empty(0, complex), *strokes]).round(decimals)
    pens = np.concatenate([np.empty(0), *(np.arange(len(each)) > 0 for each in strokes)])
    is_new = np.append(True, np.diff(points) != 0)[: len(points)]
    table = Table.of(x=points.real[is_new].tolist(), y=points.imag[is_new].tolist())
    return Table({**table.columns, "pen": [f"{pen:.0f}" for pen in pens[is_new].tolist()]})
