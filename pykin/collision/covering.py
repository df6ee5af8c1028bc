"""Few spheres that hold all of a mesh's surface, and stick out of it by at most a tolerance.

Large spheres that lie along the middle of a part cover the most. So candidates are grown inwards from the
surface until they meet its other side, and those that cover the most are taken first. Then each triangle is
proved to lie in a sphere, or else is left for the next round.
"""

from itertools import product

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.collision.surfaces import area_vectors, cells_of, divided, halved, longest_sides
from pykin.geometry.vectors import dot, norm, unit
from pykin.stepwise import Stepwise

# These are in tolerances. The mesh is cut into pieces of this length, and sampled in cells of this width.
_PIECE, _CELL = 1.6, 0.8
# A sphere is chosen as if it were smaller by this, so that it also holds what lies between the samples.
_SPARE = 0.2
# A candidate passes over bumps of this height, such as those between the facets of a round part.
_BUMP = 0.05
# It starts this far from its seed, which may lie on an edge where no sphere can grow.
_ASIDE = 1.5
# So many candidates are grown in a round. One is taken while this share of what it covers is still bare.
_SEEDS, _STILL_BARE = 60, 0.6
# If fewer than this share of the seeds give a sphere, what is left is too thin to grow any in.
_FEW = 0.1
# So many distances are worked out at once.
_BATCH = 400_000
_DIRECTIONS = unit(np.array([each for each in product((-1.0, 0, 1), repeat=3) if any(each)]))


def covering(triangles: Floats, tolerance: float) -> Stepwise[Floats]:
    """The spheres, as rows of x, y, z and radius. It yields between its steps."""
    middle = (triangles.min(axis=(0, 1)) + triangles.max(axis=(0, 1))) / 2
    bare = divided((triangles - middle) / tolerance, _PIECE)
    surface, spheres = _Surface(bare), np.empty((0, 4))
    yield
    while len(bare):
        samples = _bare_samples(bare, spheres)
        seeds = _some_of(samples, _SEEDS)
        candidates = surface.grown_near(np.resize(seeds, (_SEEDS, 3)))
        chosen = _chosen(candidates, samples, surface)
        if len(chosen) < _FEW * len(seeds):
            on_surface = np.column_stack([seeds, np.ones(len(seeds))])
            chosen = _chosen(np.vstack([chosen, on_surface]), samples, surface)
        spheres = np.vstack([spheres, chosen])
        bare = yield from _left_bare(bare, spheres)
    return np.asarray(spheres * tolerance + (*middle, 0))


class _Surface:
    """A mesh as points in the cells of a grid.

    The first `points` are middles of pieces, which have `normals`, and the `areas` of their cells as vectors.
    The others are corners, which find the edges. `extents` say how far it reaches in the `_DIRECTIONS`.
    """

    def __init__(self, pieces: Floats) -> None:
        middles = pieces.mean(axis=1)
        firsts, cells = cells_of(middles, _CELL)
        vectors = area_vectors(pieces)
        self.areas = np.column_stack([np.bincount(cells, each) for each in vectors.T])
        self.normals = unit(vectors[firsts])
        self.points = np.concatenate([middles[firsts], _thinned(pieces.reshape(-1, 3))])
        self.extents = (self.points @ _DIRECTIONS.T).max(axis=0)
        self.lifted = _lifted(self.points)
        self.widest = float(np.ptp(self.points, axis=0).min()) / 2 + 1

    def grown_near(self, seeds: Floats) -> Floats:
        """For each seed, the largest spheres that touch the surface at a place close by."""
        aside = seeds + _ASIDE * _DIRECTIONS[7 * np.arange(len(seeds)) % len(_DIRECTIONS)]
        nearest = _squared_distances(aside, self.lifted[:, : len(self.normals)]).argmin(axis=1)
        starts, normals = self.points[nearest], self.normals[nearest]
        squares = _squared_distances(starts, self.lifted)
        heights = _matrix(normals, -dot(normals, starts), 0) @ self.lifted
        centres = []
        # A file's triangles may face either way, so both sides are tried.
        for side in (1, -1):
            # A sphere that touches the surface at the start meets a point at the height h and the distance d
            # when its radius is d²/2h.
            curvatures = (2 * (side * heights - _BUMP) / (squares + _BUMP**2)).max(axis=1)
            fits = curvatures * self.widest > 1
            centres.append(starts[fits] + side * normals[fits] / curvatures[fits, None])
        inner = np.concatenate(centres)
        # The surface may pass between its points, and so be a little nearer than the nearest of them.
        depths = np.sqrt(np.maximum(_squared_distances(inner, self.lifted).min(axis=1) - _CELL**2 / 2, 0))
        # A sphere must not bulge out of an open end either.
        depths = np.minimum(depths, (self.extents - inner @ _DIRECTIONS.T).min(axis=1))
        return np.column_stack([inner, depths + 1])[depths > 0]

    def encloses(self, point: Floats) -> bool:
        """Whether the surface fills over half of the view from a point.

        That holds inside a leaky mesh too.
        """
        offsets = self.points[: len(self.areas)] - point
        squares = np.einsum("ni,ni->n", offsets, offsets)
        solid_angle = np.einsum("ni,ni->n", offsets, self.areas) @ (1 / (squares * np.sqrt(squares)))
        return bool(abs(solid_angle) > 2 * np.pi)


def _lifted(points: Floats) -> Floats:
    """Columns of x, y, z, 1 and |p|², of which any squared distance is a sum: (5, N)."""
    columns: Floats = _matrix(points, 1, dot(points, points)).T.copy()
    return columns


def _matrix(vectors: Floats, fourth: Floats | float, fifth: Floats | float) -> Floats:
    rows = np.empty((len(vectors), 5), np.float32)
    rows[:, :3], rows[:, 3], rows[:, 4] = vectors, fourth, fifth
    return rows


def _squared_distances(centres: Floats, lifted: Floats) -> Floats:
    """|p − c|² = −2c·p + |c|² + |p|², with a row for each centre."""
    return np.asarray(_matrix(-2 * centres, dot(centres, centres), 1) @ lifted)


def _some_of(points: Floats, count: int) -> Floats:
    """Up to so many of the points, from all over. Steps of the golden ratio never fall into a pattern."""
    shares = np.arange(count) * (np.sqrt(5) - 1) / 2 % 1
    return points if len(points) <= count else points[(shares * len(points)).astype(int)]


def _depths_in(spheres: Floats, points: Floats) -> tuple[Ints, Floats]:
    """The sphere that each point is deepest in, and how deep. Near its skin, that is about (r² − d²)/2r."""
    centres, radii = spheres[:, :3], spheres[:, 3]
    measure = _matrix(2 * centres, radii**2 - dot(centres, centres), -1) / radii[:, None].astype(np.float32)
    best = (_matrix(points, 1, dot(points, points)) @ measure.T).argmax(axis=1)
    return best, radii[best] - norm(points - centres[best])


def _thinned(points: Floats) -> Floats:
    """At most one point in each cell."""
    return points[cells_of(points, _CELL)[0]]


def _bare_samples(bare: Floats, spheres: Floats) -> Floats:
    """The points that the next spheres are to cover: the bare pieces' middles, and corners that are bare."""
    corners = _thinned(bare.reshape(-1, 3))
    if len(spheres):
        corners = corners[_depths_in(spheres, corners)[1] < 0]
    return _thinned(np.concatenate([corners, bare.mean(axis=1)]))


def _chosen(candidates: Floats, samples: Floats, surface: _Surface) -> Floats:
    """Some of the candidates, each in turn the one that covers the most samples that are still bare."""
    reach = (candidates[:, 3:] - _SPARE) ** 2
    covers = _squared_distances(candidates[:, :3], _lifted(samples)) <= reach.astype(np.float32)
    at_first = np.count_nonzero(covers, axis=1)
    gains, is_bare, chosen = at_first.copy(), np.ones(len(samples), bool), []
    while len(gains) and gains[best := gains.argmax()] > 0:
        is_on_surface = candidates[best, 3] == 1
        is_worth_it = gains[best] >= _STILL_BARE * at_first[best]
        if is_worth_it and (is_on_surface or surface.encloses(candidates[best, :3])):
            chosen.append(best)
            gains -= np.count_nonzero(covers[:, covers[best] & is_bare], axis=1)
            is_bare &= ~covers[best]
        gains[best] = 0
    return candidates[chosen]


def _left_bare(pieces: Floats, spheres: Floats) -> Stepwise[Floats]:
    """The pieces that are not proved to be covered. One that lies across two spheres is tried in halves."""
    bare = []
    while len(pieces):
        some, pieces = np.split(pieces, [_BATCH // len(spheres) + 1])
        best, depths = _depths_in(spheres, some.mean(axis=1))
        offsets = some - spheres[best, None, :3]
        is_held: Bools = np.einsum("nij,nij->in", offsets, offsets).max(axis=0) <= spheres[best, 3] ** 2
        some, depths = some[~is_held], depths[~is_held]
        lengths, corners = longest_sides(some)
        may_be_held = (depths > 0) & (lengths > _SPARE)
        bare.append(some[~may_be_held])
        pieces = np.concatenate([halved(some[may_be_held], corners[may_be_held]), pieces])
        yield
    return np.concatenate(bare)
