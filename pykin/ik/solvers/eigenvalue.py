"""Any six joints to a pose, by Raghavan and Roth's elimination as an eigenproblem (Manocha and Canny).

1. The last joint leaves its own axis ℓ in place, so E₃·E₄·E₅·ℓ = E₂⁻¹·E₁⁻¹·G·ℓ.
2. Fifteen coordinates of a line are linear in each joint's features (see `features`).
   So a 3×3×3 and a 3×3 grid of samples give the left and the right side in full.
3. The right side has nine terms, so six combinations of the fifteen equations are free of q₁ and q₂.
4. In half-angle tangents x, and taken once more times x₄, those are (A·x₃² + B·x₃ + C)·m = 0, where m holds
   twelve monomials of x₄ and x₅. That is an eigenproblem of size 24.
5. Each eigenvalue is an x₃, and its eigenvector gives x₄ and x₅. Then x₁, x₂ and q₆ follow.

Parallel or meeting axes, in the arm or at the target, can make A singular. The loop can be cut at any
revolute joint and read both ways, and one such ordering is usually reliable. Where none is, copies of the arm
with perturbed geometry are solved too, and the roots of them all are polished on the true arm.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice

import numpy as np

from pykin.arrays import Bools, Complexes, Floats, Ints
from pykin.geometry.transforms import frame_along, inverse
from pykin.geometry.vectors import TINY, cross, dot, perpendicular, unit
from pykin.ik.ragged import extended
from pykin.ik.solvers.features import PHASE, SAMPLES, from_half_angle
from pykin.ik.solvers.screws import Screw, product
from pykin.ik.solvers.search import spread

# An ordering is reliable if its matrices' least singular values are above this share of their largest…
_WELL_CONDITIONED = 1e-7
# …and each real root closes the loop this well.
_CLOSES = 1e-6
# A root with a smaller imaginary part is real. Up to the next, it may be a multiple root blurred by rounding.
_REAL, _NEARLY_REAL = 1e-7, 2e-2
# A root with a larger imaginary part is complex beyond doubt, unless others crowd round it…
_PLAINLY_COMPLEX = 1e-4
# …which they do within this many times that imaginary part.
_CROWDED = 10
# How far each copy's geometry is perturbed, and how far from real that can push a root.
_PERTURBATIONS = (1e-5, 1e-3, 1e-2, 1e-6, 1e-4)
_PERTURBED_REAL = 0.5
# On a family of solutions, a perturbed copy may have no root nearby at all. So many arbitrary poses join in.
_EXTRA_STARTS = 16
# An ordering is taken up if it is reliable for one of this many arbitrary poses.
_TRIALS = 2
_MOST_ORDERINGS = 4
# A singular value is kept above this when it is divided by. Such an ordering is unreliable in any case.
_LEAST_DIVISOR = 1e-30

# The values at the three samples of a joint that turns, and of one that does not.
_SAMPLE_VALUES = {turns: from_half_angle(turns, SAMPLES) for turns in (True, False)}
# The powers (1, x, x²) at the three samples, and the matrix that takes samples to coefficients of those.
_POWERS = np.vander(np.tan(SAMPLES / 2), increasing=True)
_TO_POWERS = np.linalg.inv(_POWERS)


def _monomial_pairs() -> Ints:
    """For each of five joints, the indices of pairs of monomials whose ratio is its x: (2, 5, 9).

    They index a row of nine monomials of x₂ and x₁, twelve of x₄ and x₅, then 1, x₃, and a 0 for padding.
    """
    x2_x1, x4_x5, x3 = np.arange(9).reshape(3, 3), np.arange(9, 21).reshape(4, 3), np.array([[21, 22]])
    table = np.full((2, 5, 9), 23)
    # In each of these, the joint's own power rises from column to column.
    for joint, powers in enumerate([x2_x1, x2_x1.T, x3, x4_x5.T, x4_x5]):
        count = powers[:, 1:].size
        table[:, joint, :count] = powers[:, :-1].ravel(), powers[:, 1:].ravel()
    return table


_LOWER, _HIGHER = _monomial_pairs()


@dataclass(frozen=True, eq=False)
class Ordering:
    """One way round the loop: from the base or `backwards`, and starting `shift` joints along.

    With a `perturbation` it is for a copy of the arm whose axes are off by about that much, and whose
    prismatic joints follow large arcs.
    """

    arm: Sequence[Screw]
    backwards: bool
    shift: int
    perturbation: float = 0.0

    @cached_property
    def order(self) -> list[int]:
        """The arm's index of each joint, in the order of this loop."""
        order = [5, 4, 3, 2, 1, 0] if self.backwards else [0, 1, 2, 3, 4, 5]
        return order[self.shift :] + order[: self.shift]

    @cached_property
    def joints(self) -> list[Screw]:
        return [self.arm[i].backwards() if self.backwards else self.arm[i] for i in self.order]

    @cached_property
    def turns(self) -> Bools:
        return np.array([joint.turns for joint in self.joints[:5]])

    @cached_property
    def _perturbed(self) -> list[Screw]:
        """The joints, with each one's direction and point moved by up to the perturbation."""
        offsets = self.perturbation * (2 * spread(6 + self.shift, 6)[self.shift :] - 1)
        pairs = zip(self.joints, offsets, strict=True)
        return [
            Screw(joint.turns, unit(joint.direction + by[:3]), joint.point + by[3:]) for joint, by in pairs
        ]

    @cached_property
    def _last_axis(self) -> Floats:
        """A point on the last joint's axis, its direction, and two directions across it, as columns."""
        last = self._perturbed[5]
        return frame_along(last.direction, last.point)[:, [3, 2, 0, 1]]

    @cached_property
    def _terms(self) -> Floats:
        return np.array([joint.terms for joint in self.joints[:5]])

    @cached_property
    def _samples(self) -> Floats:
        """The motions of five joints at their three samples: (5, 3, 4, 4).

        The first two joints are on the equation's right side, and so are inverted.
        """
        motions = np.empty((5, 3, 4, 4))
        for i, joint in enumerate(self._perturbed[:5]):
            values = -_SAMPLE_VALUES[joint.turns] if i < 2 else _SAMPLE_VALUES[joint.turns]
            if not joint.turns and (curvature := self.perturbation):
                # A prismatic joint is the limit of a revolute joint with a distant axis.
                axis = perpendicular(joint.direction)
                joint = Screw(True, axis, joint.point + cross(axis, joint.direction) / curvature)
                values = 2 * np.arctan(curvature * values / 2)
            motions[i] = joint.motion(values)
        return motions

    def solve(self, G: Floats, near_fits: bool = False) -> tuple[Floats, Bools]:
        """Candidates (N, 24, 6) in the arm's own order, and for which targets this ordering was reliable.

        Where it was not, or with `near_fits`, roots that are nearly real are candidates too.
        """
        G, G_inverse = (inverse(G), G) if self.backwards else (G, inverse(G))
        angles, reliable = self._roots(G, G_inverse)
        third = angles[..., 2]
        # How far from real each root is: in the eigenvalue's own joint, and in the worst of the five.
        off_third, off_any = np.abs(third.imag), np.abs(angles.imag).max(axis=-1)
        # A pose that is only nearly met pushes roots off the real axis, just as a perturbation does.
        inexact = near_fits or bool(self.perturbation)
        row, column = np.nonzero((off_any < _PERTURBED_REAL) & ((off_third < _NEARLY_REAL) | inexact))
        # Where a real pair has been pushed off the axis as a ± ib, it was about a ± b.
        five = from_half_angle(self.turns, (angles.real + angles.imag)[row, column])
        q = np.full((len(G), 24, 6), np.nan)
        q[row[:, None], column[:, None], self.order], gap = self._closed(five, G_inverse[row])

        # Each root near the real axis must be a solution, or half of a pair that is plainly complex. Roots
        # that crowd together, as when two solutions share q₃, have mixed eigenvectors.
        distances = np.abs(third[:, None] - third[..., None])
        crowded = (distances < _CROWDED * off_third[..., None]).sum(axis=-1) > 2
        unexplained = (off_third < _NEARLY_REAL) & (crowded | (off_third < _PLAINLY_COMPLEX))
        unexplained[row, column] &= (gap > _CLOSES) | (off_any[row, column] > _REAL)
        reliable &= ~unexplained.any(axis=1)
        if not inexact:
            q[reliable[:, None] & (off_any > _REAL)] = np.nan
        return q, reliable

    def _sampled_sides(self, G: Floats, G_inverse: Floats) -> Floats:
        """The last axis's fifteen coordinates at 27 samples of the left side, then 9 of the right side."""
        line, E = self._last_axis[None, :, :2], self._samples[None].repeat(len(G), 0)
        if self.shift:
            # The joints that were moved from the start of the loop to its end are conjugated by G.
            moved = 6 - self.shift
            E[:, moved:] = G_inverse[:, None, None] @ E[:, moved:] @ G[:, None, None]
            line = G_inverse @ line
        left, right = line[:, None], (G @ line)[:, None]
        # Each joint triples the number of samples.
        for i in (4, 3, 2):
            left = (E[:, i, :, None] @ left[:, None]).reshape(len(G), -1, 4, 2)
        for i in (0, 1):
            right = (E[:, i, :, None] @ right[:, None]).reshape(len(G), -1, 4, 2)
        return _line_coordinates(np.concatenate([left, right], 1))

    def _roots(self, G: Floats, G_inverse: Floats) -> tuple[Complexes, Bools]:
        """The angles φ = 2·atan x of the first five joints, (N, 24, 5), and where they can be trusted."""
        to_coefficients, to_monomials = _fits(tuple(self.turns.tolist()), self.perturbation)
        samples = self._sampled_sides(G, G_inverse)
        left, right = to_coefficients @ samples[:, :27], samples[:, 27:]

        # The last six rows of Vᵀ span the right side's null space, and so eliminate q₁ and q₂.
        U, values, Vt = np.linalg.svd(right)
        six_equations = (left @ Vt[:, 9:].swapaxes(1, 2)).reshape(len(G), 3, 9, 6).swapaxes(2, 3)
        x3, m, is_regular = _eigenproblem(six_equations)
        reliable = (values[:, -1] > _WELL_CONDITIONED * values[:, 0]) & is_regular

        # m holds nine monomials of x₄ and x₅ twice, the second time times x₄. Take the copy with more digits.
        first_is_larger = np.abs(m[..., :3]).sum(-1, keepdims=True) > np.abs(m[..., 9:]).sum(
            -1, keepdims=True
        )
        x4_x5 = np.where(first_is_larger, m[..., :9], m[..., 3:])
        x3_x4_x5 = np.concatenate([x4_x5, x3 * x4_x5, x3 * x3 * x4_x5], -1)
        # Those give the left side's value, and the right side's pseudoinverse the monomials that match it.
        right_inverse = Vt[:, :9].swapaxes(1, 2) / np.maximum(values, _LEAST_DIVISOR)[:, None]
        right_inverse = right_inverse @ U.swapaxes(1, 2)
        x2_x1 = x3_x4_x5 @ (left @ right_inverse @ to_monomials)
        monomials = np.concatenate([x2_x1, m, x3**0, x3, 0 * x3], -1)
        return _half_angles(monomials[..., _LOWER], monomials[..., _HIGHER]), reliable

    def _closed(self, five: Floats, G_inverse: Floats) -> tuple[Floats, Floats]:
        """The five values with the sixth that closes the loop, and the gap that is left."""
        # This is `Screw.motion`, for all five joints in one product.
        weights = np.ones((5, len(five), 3))
        weights[..., 1], weights[..., 2] = np.where(self.turns, np.sin(five), five).T, np.cos(five).T
        motions: list[Floats] = list((weights @ self._terms).reshape(5, -1, 4, 4))
        motions.insert((6 - self.shift) % 6, G_inverse)
        # All the rest of the loop should only turn the last axis about itself, for the last joint to undo.
        moved = self._last_axis
        for motion in reversed(motions):
            moved = motion @ moved
        cos, sin = (moved[..., 2] @ self._last_axis[:, 2:]).T
        gap = np.abs(moved[..., :2] - self._last_axis[:, :2]).max(axis=(1, 2))
        return np.column_stack([five, np.arctan2(-sin, cos)]), gap


@cache
def _fits(turns: tuple[bool, ...], curvature: float) -> tuple[Floats, Floats]:
    """Two matrices that turn samples into polynomials, for five joints of these types.

    The first takes the left side's samples to its coefficients. The second takes weights of the right side's
    samples to the monomials of x₂ and x₁. Prismatic joints follow arcs of this `curvature`.
    """
    # A joint's motion is a quadratic in x once it is multiplied by its denominator.
    revolute = 1 / np.cos(SAMPLES / 2) ** 2  # 1 + x²
    on_its_arc = 1 + (curvature * _SAMPLE_VALUES[False] / 2) ** 2
    prismatic = revolute * (np.cos((SAMPLES + PHASE) / 2) ** 2 * on_its_arc)
    denominators = [revolute if each else prismatic for each in turns]
    first, second = (_POWERS / each[:, None] for each in denominators[:2])
    third, fourth, fifth = (_TO_POWERS * each for each in denominators[2:])
    return np.kron(np.kron(third, fourth), fifth), np.kron(second, first)


def _eigenproblem(six_equations: Floats) -> tuple[Complexes, Complexes, Bools]:
    """The 24 roots x₃ of (A·x₃² + B·x₃ + C)·m = 0, each one's m, and whether A is well-conditioned.

    `six_equations` has a 6×9 matrix for each power of x₃. The vector (m, x₃·m) is an eigenvector of the
    companion matrix [[0, I], [−A⁻¹·C, −A⁻¹·B]].
    """
    count = len(six_equations)
    matrices = np.zeros((count, 3, 12, 12))  # C, B and A
    matrices[:, :, :6, :9] = matrices[:, :, 6:, 3:] = six_equations
    # In A's singular vectors, dividing by A only scales rows. Multiplying by its inverse would spread the
    # rounding of the largest over all the rest, and lose roots wherever A is close to singular.
    U, values, Vt = np.linalg.svd(matrices[:, 2])
    rotated = U.swapaxes(1, 2)[:, None] @ matrices[:, :2] @ Vt.swapaxes(1, 2)[:, None]
    C_and_B = np.concatenate([rotated[:, 0], rotated[:, 1]], -1)
    companion = np.zeros((count, 24, 24))
    companion[:, :12, 12:] = np.eye(12)
    companion[:, 12:] = C_and_B / -np.maximum(values, _LEAST_DIVISOR)[..., None]
    x3, vectors = np.linalg.eig(companion)
    # Of m and x₃·m, the larger has more digits.
    vectors, x3 = vectors.swapaxes(1, 2), x3[..., None]
    m = np.where(np.abs(x3) < 1, vectors[..., :12], vectors[..., 12:]) @ Vt
    return x3, m, values[:, -1] > _WELL_CONDITIONED * values[:, 0]


def _line_coordinates(lines: Floats) -> Floats:
    """Raghavan and Roth's fourteen coordinates of the line through p along l, and a constant.

    They are p, 1, p·p, l, p·l, p × l and (p·p)·l − 2(p·l)·p.
    """
    p, direction = lines[..., :3, 0], lines[..., :3, 1]
    pp, pl = dot(p, p)[..., None], dot(p, direction)[..., None]
    moment, reflected = cross(p, direction), pp * direction - 2 * pl * p
    return np.concatenate([lines[..., 0], pp, direction, pl, moment, reflected], -1)


def _half_angles(a: Complexes, b: Complexes) -> Complexes:
    """The angle φ with tan(φ/2) = b/a, by least squares over the last axis: e^iφ = (a + ib)/(a − ib)."""
    top, bottom = a + 1j * b, a - 1j * b
    ratio = np.vecdot(bottom, top) / (np.vecdot(bottom, bottom) + TINY)
    return np.asarray(np.angle(ratio) - 1j * np.log(np.abs(ratio) + TINY))


class Orderings:
    """The ways round one arm's loop that are tried, and the perturbed `copies` for when they all fail."""

    def __init__(self, joints: Sequence[Screw]) -> None:
        every = (
            Ordering(joints, backwards, shift) for shift in (0, 5, 1, 4, 2, 3) for backwards in (False, True)
        )
        self._all = [ordering for ordering in every if ordering.joints[5].turns]
        # Prismatic joints make the right side's samples dependent.
        # So the orderings that have them on the left come first.
        self._all.sort(key=lambda ordering: int((~ordering.turns[:2]).sum()))
        # Motions that the arm can make, with each joint somewhere within ±2.5.
        trial = product(joints, 5 * spread(_TRIALS, 6) - 2.5)
        self._suits_the_arm = cache(lambda ordering: bool(ordering.solve(trial)[1].any()))
        bases = [next(self.suitable(), self._all[0]), *self._all[1:]]
        self.copies = [
            Ordering(joints, base.backwards, base.shift, perturbation)
            for base, perturbation in zip(bases, _PERTURBATIONS, strict=False)
        ]

    def suitable(self) -> Iterator[Ordering]:
        """Those that are reliable for usual poses. Each is tested when it is first wanted."""
        return islice(filter(self._suits_the_arm, self._all), _MOST_ORDERINGS)


def general(joints: Sequence[Screw], near_fits: bool) -> Callable[[Floats], Floats]:
    """The solver of any six joints, from motions (N, 4, 4) to candidates (N, K, 6).

    With `near_fits`, it offers roots that are nearly real too.
    """
    ways = Orderings(joints)
    extra = (2 * spread(_EXTRA_STARTS, 6) - 1) * np.pi

    def candidates(G: Floats) -> Floats:
        q: Floats = np.empty((len(G), 0, 6))
        unsolved = np.arange(len(G))
        # A target that happens to be awkward for one ordering is seldom so for the next.
        for ordering in ways.suitable():
            roots, reliable = ordering.solve(G[unsolved], near_fits)
            # Reliable roots replace those of the orderings before. Others are added to them.
            q[unsolved[reliable]] = np.nan
            q = extended(q, unsolved, roots) if q.size else roots
            unsolved = unsolved[~reliable]
            if not len(unsolved):
                return q
        seeds = [copy.solve(G[unsolved])[0] for copy in ways.copies]
        seeds.append(np.broadcast_to(extra, (len(unsolved), *extra.shape)))
        return extended(q, unsolved, np.concatenate(seeds, 1))

    return candidates
