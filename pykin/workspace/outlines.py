"""The outline of a region that is known on a grid, by marching squares."""

import numpy as np

from pykin.arrays import Bools, Floats

# In half cells from a cell's middle: its corners anticlockwise, and the middle of the side after each.
_CORNERS = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
_SIDES = (_CORNERS + np.roll(_CORNERS, -1)) / 2
# Averaging this often takes the grid's steps out of a curve, and rounds a corner by about a cell.
_SMOOTHINGS = 4


def outlines(inside: Bools) -> list[Floats]:
    """Closed curves (points, 2) in grid coordinates, with the inside on their left."""
    padded = np.pad(inside, 1)
    first, *others = grids = padded[:-1, :-1], padded[1:, :-1], padded[1:, 1:], padded[:-1, 1:]
    across, up = np.nonzero((first != others[0]) | (first != others[1]) | (first != others[2]))
    middles, corners = 2 * (across + 1j * up) - 1 - 1j, np.stack([grid[across, up] for grid in grids], -1)
    # The outline comes in by a side that runs from inside to outside, and leaves by the next that runs back.
    cell, entry = np.nonzero(corners & ~np.roll(corners, -1, 1))
    ahead = corners[cell[:, None], (entry[:, None] + np.arange(2, 5)) % 4].argmax(axis=1)
    ends = (middles[cell] + _SIDES[side] for side in (entry, (entry + 1 + ahead) % 4))
    following = dict(zip(*(end.tolist() for end in ends), strict=True))
    curves = []
    while following:
        loop = [next(iter(following))]
        while (point := following.pop(loop[-1])) != loop[0]:
            loop.append(point)
        curves.append(_smoothed(np.array(loop).view(float).reshape(-1, 2) / 2))
    return curves


def _smoothed(loop: Floats) -> Floats:
    for _ in range(min(_SMOOTHINGS, len(loop) // 8)):
        loop = (np.roll(loop, 1, 0) + 2 * loop + np.roll(loop, -1, 0)) / 4
    return np.vstack([loop[:: 1 + len(loop) // 250], loop[:1]])
