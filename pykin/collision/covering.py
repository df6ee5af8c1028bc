"""Few spheres that hold all of a mesh's surface, and stick out of it by at most a tolerance.

Large spheres that lie along the middle of a part cover the most. So candidates are grown inwards from the
surface until they meet its other side, and those that cover the most are taken first. Then each triangle is
proved to lie in a sphere, or else is left for the next round.
"""

from itertools import product

import numpy as np

from pykin.arrays import Floats, Ints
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
    samples = surface.points
    yield
    while len(bare):
        samples = _thinned(samples)
        seeds = _some_of(samples, _SEEDS)
        candidates = surface.grown_near(np.resize(seeds, (min(3 * len(seeds), _SEEDS), 3)))
        chosen = _chosen(candidates, samples, surface)
        if len(chosen) < _FEW * len(seeds):
            on_surface = np.column_stack([seeds, np.ones(len(seeds))])
            chosen = _chosen(np.vstack([chosen, on_surface]), samples, surface)
        spheres = np.vstack([spheres, chosen])
        bare, samples = yield from _left_bare(bare, spheres)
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
        self.lifted, self.of_middles = _lifted(self.points), _lifted(middles[firsts])
        self.widest = float(np.ptp(self.points, axis=0).min()) / 2 + 1

    def grown_near(self, seeds: Floats) -> Floats:
        """For each seed, the largest spheres that touch the surface at a place close by."""
        aside = seeds + _ASIDE * _DIRECTIONS[7 * np.arange(len(seeds)) % len(_DIRECTIONS)]
        nearest = _squared_distances(aside, self.of_middles).argmin(axis=1)
        starts, normals = self.points[nearest], self.normals[nearest]
        per_square = 2 / (_squared_distances(starts, self.of_middles) + _BUMP**2)
        heights = _products(_matrix(normals, -dot(normals, starts), 0), self.of_middles)
        centres = []
        # A file's triangles may face either way, so both sides are tried.
        for side in (1, -1):
            # A sphere that touches the surface at the start meets a point at the height h and the distance d
            # when its radius is d²/2h.
            curvatures = ((side * heights - _BUMP) * per_square).max(axis=1)
            fits = curvatures * self.widest > 1
            centres.append(starts[fits] + side * normals[fits] / curvatures[fits, None])
        inner = np.concatenate(centres)
        # The surface may pass between its points, and so be a little nearer than the nearest of them.
        depths = np.sqrt(np.maximum(_squared_distances(inner, self.lifted).min(axis=1) - _CELL**2 / 2, 0))
        # A sphere must not bulge out of an open end either.
        depths = np.minimum(depths, (self.extents - inner @ _DIRECTIONS.T).min(axis=1))
        return np.column_stack([inner, depths + 1]).compress(depths > 0, axis=0)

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
    return _matrix(points, 1, dot(points, points)).T.copy()


def _matrix(vectors: Floats, fourth: Floats | float, fifth: Floats | float) -> Floats:
    rows = np.empty((len(vectors), 5), np.float32)
    rows[:, :3], rows[:, 3], rows[:, 4] = vectors, fourth, fifth
    return rows


def _products(rows: Floats, columns: Floats) -> Floats:
    """The matrix product. The page's NumPy has no BLAS, and is quicker this way."""
    return np.asarray(np.einsum("ik,kj->ij", rows, columns))


def _squared_distances(centres: Floats, lifted: Floats) -> Floats:
    """|p − c|² = −2c·p + |c|² + |p|², with a row for each centre."""
    return _products(_matrix(-2 * centres, dot(centres, centres), 1), lifted)


def _some_of(points: Floats, count: int) -> Floats:
    """Up to so many of the points, from all over. Steps of the golden ratio never fall into a pattern."""
    shares = np.arange(count) * (np.sqrt(5) - 1) / 2 % 1
    return points if len(points) <= count else points[(shares * len(points)).astype(int)]


def _depths_in(spheres: Floats, points: Floats) -> tuple[Ints, Floats]:
    """The sphere that each point is deepest in, and how deep. Near its skin, that is about (r² − d²)/2r."""
    centres, radii = spheres[:, :3], spheres[:, 3]
    measure = _matrix(2 * centres, radii**2 - dot(centres, centres), -1)
    measure /= radii[:, None]
    best = _products(_matrix(points, 1, dot(points, points)), measure.T.copy()).argmax(axis=1)
    return best, radii[best] - norm(points - centres[best])


def _thinned(points: Floats) -> Floats:
    """At most one point in each cell."""
    return points[cells_of(points, _CELL)[0]]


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


def _left_bare(pieces: Floats, spheres: Floats) -> Stepwise[tuple[Floats, Floats]]:
    """The pieces that are not proved to be covered, and points of them that are bare.

    A piece whose corners are all covered, but not by one sphere, is tried again in halves.
    """
    bare, points = [], []
    while len(pieces):
        some, pieces = np.split(pieces, [_BATCH // len(spheres) + 1])
        best = _depths_in(spheres, some[:, 0])[0]
        offsets = some - spheres[best, None, :3]
        squares = np.einsum("nij,nij->in", offsets, offsets)
        is_in_best = squares <= spheres[best, 3] ** 2
        is_held = is_in_best[0] & is_in_best[1] & is_in_best[2]
        some, is_out = some[~is_held], ~is_in_best.T[~is_held]
        is_out[:, 1:][is_out[:, 1:]] = _depths_in(spheres, some[:, 1:][is_out[:, 1:]])[1] < 0
        lengths, corners = longest_sides(some)
        # A tiny piece that is not held gets a sphere of its own, which ends the halving.
        is_out[lengths < _SPARE, 0] = True
        is_bare = is_out[:, 0] | is_out[:, 1] | is_out[:, 2]
        bare.append(some[is_bare])
        points.append(some[is_out])
        pieces = np.concatenate([halved(some[~is_bare], corners[~is_bare]), pieces])
        yield
    return np.concatenate(bare), np.concatenate(points)
