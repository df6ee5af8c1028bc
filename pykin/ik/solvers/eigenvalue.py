"""Any six joints to a pose, by Raghavan and Roth's elimination as an eigenproblem (Manocha and Canny).

The last joint leaves its own axis ℓ in place, so E₃·E₄·E₅·ℓ = E₂⁻¹·E₁⁻¹·G·ℓ. Fifteen coordinates of a line
are linear in each joint's features, so a 3×3×3 and a 3×3 grid of samples give both sides in full. Six
combinations of them are free of q₁ and q₂. In half-angle tangents, and taken once more times x₄, those are
(A·x₃² + B·x₃ + C)·m = 0 with twelve monomials m of x₄ and x₅: an eigenproblem of size 24.

Parallel or meeting axes, in the arm or at the target, can make that matrix singular. The loop can be cut at
any revolute joint and read both ways, and one such reading is usually sound. Where none is, copies of the
arm with nudged geometry are solved, and their roots are polished on the true arm.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Bools, Complexes, Floats
from pykin.geometry.transforms import apply, inverse
from pykin.geometry.vectors import angle_about, cross, dot, norm, perpendicular, unit
from pykin.ik.solvers.pairs import PHASE, SAMPLES, from_half_angle
from pykin.ik.solvers.screws import Screw, Solver, product
from pykin.ik.solvers.search import spread

# A reading is sound if its matrices' singular values span less than this ratio…
_SOUND = 1e-7
# …and each real root closes the loop this well.
_CLOSES = 1e-6
# A root with a smaller imaginary part is real. Up to the next, it may be a multiple root blurred by rounding.
_REAL, _NEARLY_REAL = 1e-7, 2e-2
# How far each copy's geometry is nudged, and how far from real that can push a root.
_NUDGES = (1e-3, 1e-5, 1e-2)
_NUDGED_REAL = 0.5
_EXTRA_STARTS = 16

_POWERS = np.vander(np.tan(SAMPLES / 2), increasing=True)
_TO_POWERS = np.linalg.inv(_POWERS)


@dataclass(frozen=True, eq=False)
class Reading:
    """One way round the loop: from the base or `backwards`, and starting `shift` joints along.

    With a `nudge` it is for a copy of the arm whose axes are off by about that much, and whose slides curve.
    """

    arm: Sequence[Screw]
    backwards: bool
    shift: int
    nudge: float = 0.0

    @cached_property
    def order(self) -> list[int]:
        order = list(range(6))[:: -1 if self.backwards else 1]
        return order[self.shift :] + order[: self.shift]

    @cached_property
    def joints(self) -> list[Screw]:
        return [self.arm[i].backwards() if self.backwards else self.arm[i] for i in self.order]

    @cached_property
    def turns(self) -> Bools:
        return np.array([joint.turns for joint in self.joints[:5]])

    @cached_property
    def _copies(self) -> list[Screw]:
        offsets = self.nudge * (2 * spread(6 + self.shift, 6)[self.shift :] - 1)
        pairs = zip(self.joints, offsets, strict=True)
        return [
            Screw(joint.turns, unit(joint.direction + by[:3]), joint.point + by[3:]) for joint, by in pairs
        ]

    @cached_property
    def _samples(self) -> tuple[Floats, Floats]:
        """For five joints: the motions (5, 3, 4, 4), and the factors (5, 3) that make samples polynomial."""
        motions, factors = np.empty((5, 3, 4, 4)), np.empty((5, 3))
        for i, joint in enumerate(self._copies[:5]):
            values = from_half_angle(joint.turns, SAMPLES) * (-1 if i < 2 else 1)
            factors[i] = 1 / np.cos(SAMPLES / 2) ** 2
            if not joint.turns:
                factors[i] *= np.cos((SAMPLES + PHASE) / 2) ** 2 * (1 + (self.nudge * values / 2) ** 2)
            if not joint.turns and self.nudge:
                # A slide is the limit of a turn about a distant axis.
                axis = perpendicular(joint.direction)
                joint = Screw(True, axis, joint.point + cross(axis, joint.direction) / self.nudge)
                values = 2 * np.arctan(self.nudge * values / 2)
            motions[i] = joint.motion(values)
        return motions, factors

    @cached_property
    def _fits(self) -> tuple[Floats, Floats]:
        """From the left side's samples to its coefficients; from the right side's shares to its monomials."""
        factors = self._samples[1]
        left = [_TO_POWERS * factor for factor in factors[2:]]
        right = [_POWERS / factor[:, None] for factor in factors[:2]]
        return np.kron(np.kron(left[0], left[1]), left[2]), np.kron(right[1], right[0])

    def solve(self, G: Floats) -> tuple[Floats, Bools]:
        """Candidates (N, 24, 6) in the arm's own order, and for which targets this reading was sound."""
        G = inverse(G) if self.backwards else G
        angles, sound = self._roots(G)
        imaginary = np.abs(angles.imag).max(axis=-1)
        # Where a real pair has been pushed off the axis as a ± ib, it was about a ± b.
        values = from_half_angle(self.turns, angles.real + angles.imag)
        row, column = np.nonzero(imaginary < (_NUDGED_REAL if self.nudge else _NEARLY_REAL))
        q = np.full((len(G), 24, 6), np.nan)
        found, gap = self._closed(values[row, column], G[row])
        q[row[:, None], column[:, None], self.order] = found
        # Two solutions that share q₃ share an eigenvalue, and their eigenvectors mix.
        real_roots = (np.abs(angles[..., 2].imag) < _NEARLY_REAL).sum(axis=1)
        accounted = (imaginary[row, column] < _REAL) & ((gap < _CLOSES) | np.isnan(gap))
        return q, sound & (np.bincount(row, accounted, len(G)) == real_roots)

    def _roots(self, G: Floats) -> tuple[Complexes, Bools]:
        """φ = 2·atan x of the first five joints, (N, 24, 5)."""
        last = self._copies[5]
        line = np.array([[*last.point, 1], [*last.direction, 0]]).T
        E = np.broadcast_to(self._samples[0], (len(G), 5, 3, 4, 4))
        if self.shift:
            # The joints that were moved from the start of the loop to its end are seen through G.
            back, wrapped = inverse(G), 6 - self.shift
            E = np.concatenate([E[:, :wrapped], back[:, None, None] @ E[:, wrapped:] @ G[:, None, None]], 1)
            line = back @ line
        lines = np.broadcast_to(line, (len(G), 4, 2))[:, None]
        left, right = lines, G[:, None] @ lines
        for i in (4, 3, 2):
            left = (E[:, i, :, None] @ left[:, None]).reshape(len(G), -1, 4, 2)
        for i in (0, 1):
            right = (E[:, i, :, None] @ right[:, None]).reshape(len(G), -1, 4, 2)
        both = _line_coordinates(np.concatenate([left, right], 1))
        left = self._fits[0] @ both[:, :27]
        U, spans, Vt = np.linalg.svd(both[:, 27:])
        six = (left @ Vt[:, 9:].swapaxes(1, 2)).reshape(len(G), 3, 9, 6).swapaxes(2, 3)

        matrices = np.zeros((len(G), 3, 12, 12))
        matrices[:, :, :6, :9] = matrices[:, :, 6:, 3:] = six
        P, sizes, Qt = np.linalg.svd(matrices[:, 2])
        sound = (spans[:, -1] > _SOUND * spans[:, 0]) & (sizes[:, -1] > _SOUND * sizes[:, 0])
        lead_inverse = (P / np.maximum(sizes, 1e-30)[:, None] @ Qt).swapaxes(1, 2)
        companion = np.zeros((len(G), 24, 24))
        companion[:, :12, 12:] = np.eye(12)
        companion[:, 12:] = -lead_inverse @ np.concatenate([matrices[:, 0], matrices[:, 1]], -1)
        x3, vectors = np.linalg.eig(companion)

        m = vectors.swapaxes(1, 2).reshape(len(G), 24, 2, 4, 3)
        m = np.where((np.abs(x3) < 1)[..., None, None], m[:, :, 0], m[:, :, 1])
        monomials = (x3[..., None] ** np.arange(3))[..., None] * _larger(m[:, :, :3], m[:, :, 1:])[:, :, None]
        to_shares = Vt[:, :9].swapaxes(1, 2) / np.maximum(spans, 1e-30)[:, None] @ U.swapaxes(1, 2)
        n = (monomials.reshape(len(G), 24, 27) @ (left @ to_shares @ self._fits[1])).reshape(len(G), 24, 3, 3)
        ratios = np.zeros((2, len(G), 24, 5, 9), complex)
        pairs = [(n[..., :2], n[..., 1:]), (n[:, :, :2], n[:, :, 1:]), (np.ones_like(x3), x3)]
        for i, pair in enumerate([*pairs, (m[:, :, :3], m[:, :, 1:]), (m[..., :2], m[..., 1:])]):
            flat = np.reshape(pair, (2, len(G), 24, -1))
            ratios[:, :, :, i, : flat.shape[-1]] = flat
        return _half_angles(*ratios), sound

    def _closed(self, five: Floats, G: Floats) -> tuple[Floats, Floats]:
        """The five values with the sixth that closes the loop, and the gap that is left."""
        last, wrapped = self.joints[5], 6 - self.shift
        if self.shift:
            before, after = (
                product(self.joints[wrapped:5], five[:, wrapped:]),
                product(self.joints[:wrapped], five),
            )
            E = inverse(before) @ G @ inverse(after) if self.shift > 1 else G @ inverse(after)
        else:
            E = inverse(product(self.joints[:5], five)) @ G
        across = perpendicular(last.direction)
        sixth = angle_about(last.direction, across, E[:, :3, :3] @ across)
        gap = norm(apply(E, last.point) - last.point) + norm(E[:, :3, :3] @ last.direction - last.direction)
        return np.column_stack([five, sixth]), gap


def _line_coordinates(lines: Floats) -> Floats:
    """For a point p and a direction l: 1, p, p·p, l, p·l, p × l and (p·p)·l − 2(p·l)·p."""
    p, direction = lines[..., :3, 0], lines[..., :3, 1]
    pp, pl = dot(p, p)[..., None], dot(p, direction)[..., None]
    return np.concatenate(
        [lines[..., 0], pp, direction, pl, cross(p, direction), pp * direction - 2 * pl * p], -1
    )


def _larger(a: Complexes, b: Complexes) -> Complexes:
    """Of two blocks that are multiples of each other, the one with more digits, flattened."""
    a, b = (block.reshape(*block.shape[:2], 9) for block in (a, b))
    return np.where(np.abs(a).sum(-1, keepdims=True) > np.abs(b).sum(-1, keepdims=True), a, b)


def _half_angles(a: Complexes, b: Complexes) -> Complexes:
    """φ with tan(φ/2) = b/a, by least squares over the last axis: e^iφ = (a + ib)/(a − ib)."""
    top, bottom = a + 1j * b, a - 1j * b
    ratio = (top * bottom.conj()).sum(-1) / ((bottom * bottom.conj()).sum(-1) + 1e-300)
    return np.asarray(np.angle(ratio) - 1j * np.log(np.abs(ratio) + 1e-300))


def general(joints: Sequence[Screw]) -> Solver:
    readings = [Reading(joints, backwards, shift) for shift in range(6) for backwards in (False, True)]
    readings = [reading for reading in readings if reading.joints[5].turns]
    # Slides make the right side's samples dependent, so readings with them on the left come first.
    readings.sort(key=lambda reading: int((~reading.turns[:2]).sum()))
    trial = product(joints, 5 * spread(1, 6) - 2.5)
    exact = next((reading for reading in readings if _finds_roots(reading, trial)), None)
    copies = [
        Reading(joints, reading.backwards, reading.shift, nudge)
        for reading, nudge in zip([exact or readings[0], *readings[1:]], _NUDGES, strict=False)
    ]
    extra = (2 * spread(_EXTRA_STARTS, 6) - 1) * np.pi

    def solve(G: Floats) -> Floats:
        q, sound = exact.solve(G) if exact else (np.empty((len(G), 0, 6)), np.zeros(len(G), bool))
        if sound.all():
            return q
        rough = np.full((len(G), 24 * len(copies) + len(extra), 6), np.nan)
        seeds = [copy.solve(G[~sound])[0] for copy in copies]
        # On a family of solutions, a nudged copy may have no root nearby at all.
        rough[~sound] = np.concatenate([*seeds, np.broadcast_to(extra, (len(seeds[0]), *extra.shape))], 1)
        return np.concatenate([q, rough], 1)

    return solve


def _finds_roots(reading: Reading, G: Floats) -> bool:
    q, sound = reading.solve(G)
    return bool(sound.all() and np.isfinite(q).all(axis=-1).any())
