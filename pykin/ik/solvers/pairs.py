"""One equation in one joint's value, and two equations in two.

As a joint moves a point or a plane, its coordinates and squared distances are linear in the joint's
*features*: (1, cos q, sin q) for a turn, and (1, q, q²) for a slide. Three samples give the coefficients.
"""

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.equations import PLUS_MINUS
from pykin.serial.plane import ALIGNED

SAMPLES = np.array([-2, 0, 2]) * np.pi / 3
# An equation with no coefficient above this holds for any value, and the values in `_FAN` are tried.
UNDETERMINED = 1e-11
_FAN = np.arange(-5, 7) * np.pi / 6
# A root this close to real may be two real ones for an arm that is slightly off its ideal.
_NEARLY_REAL = 1e-4
# A slide of more arm sizes than this is a root at infinity, blurred by rounding.
FARTHEST = 1e7
# Half-angle tangents are taken about this odd angle, so that no round value is at infinity.
PHASE = 0.3719


def features(turns: bool, q: Floats) -> Floats:
    return np.stack([np.ones_like(q), np.cos(q), np.sin(q)] if turns else [np.ones_like(q), q, q * q], -1)


_FROM_SAMPLES = {turns: np.linalg.inv(features(turns, SAMPLES)).T for turns in (True, False)}


def coefficients(turns: bool, samples: Floats) -> Floats:
    """From quantities at `SAMPLES`, (..., 3, m), to their coefficients on the features, (..., m, 3)."""
    return samples.swapaxes(-1, -2) @ _FROM_SAMPLES[turns]


def fanned(values: Floats, undetermined: Bools) -> Floats:
    """Values (..., K), with a spread of values instead wherever any would do."""
    if not undetermined.any():
        return values
    padding = np.full((*values.shape[:-1], len(_FAN) - values.shape[-1]), np.nan)
    return np.where(undetermined[..., None], _FAN, np.concatenate([values, padding], -1))


def beside(known: Floats, new: Floats) -> Floats:
    """Candidates (N, K, j) and each one's next values (N, K, M), as candidates (N, K·M, j + 1)."""
    rows = np.concatenate([known[:, :, None].repeat(new.shape[2], 2), new[..., None]], -1)
    return rows.reshape(len(rows), rows.shape[1] * rows.shape[2], rows.shape[3])


def roots(turns: bool, c: Floats) -> Floats:
    """The values with c·features = 0, or else those that come closest: (..., 3) → (..., 2 or more)."""
    c0, c1, c2 = c[..., 0], c[..., 1], c[..., 2]
    size = np.hypot(c1, c2)
    square = (size - c0) * (size + c0) if turns else c1 * c1 - 4 * c0 * c2
    split = (square < -UNDETERMINED * size**2) & (square > -_NEARLY_REAL * size**2)
    root = np.sqrt(np.where(split, -square, np.maximum(square, 0)))
    if turns:
        values = np.arctan2(c2, c1)[..., None] + np.arctan2(root, -c0)[..., None] * PLUS_MINUS
    else:
        # The form of the quadratic formula that survives c2 = 0.
        half = -(c1 + np.copysign(root, c1)) / 2
        first = _ratio(half, c2)
        values = np.stack([first, np.where((root == 0) & (first == first), first, _ratio(c0, half))], -1)
    return fanned(values, np.abs(c).max(axis=-1) < UNDETERMINED)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    finite = np.abs(top) < FARTHEST * np.abs(bottom)
    return np.where(finite, top / np.where(finite, bottom, 1), np.nan)


class Pair:
    """Solves A·features(u) = B·features(v) for (u, v), where A (2, 3) is fixed and B varies with the target.

    Each side traces a conic in the plane, so there are at most four solutions.
    """

    def __init__(self, u_turns: bool, A: Floats, v_turns: bool) -> None:
        self.u_turns, self.A, self.v_turns = u_turns, A, v_turns
        self.directions, spans, _ = np.linalg.svd(A[:, 1:])
        self.flat = bool(spans[1] <= ALIGNED * spans[0])

    def solve(self, B: Floats) -> Floats:
        """(N, 2, 3) → (N, K, 2), as (v, u)."""
        B = B - self.A * [1, 0, 0]
        return self._in_two_steps(B) if self.flat else self._by_a_quartic(B)

    def _in_two_steps(self, B: Floats) -> Floats:
        """A's conic is a line. Across it, u drops out; along it, u follows from v."""
        along, across = self.directions.T
        v = roots(self.v_turns, across @ B)
        wanted = features(self.v_turns, v) @ (along @ B)[..., None]
        return beside(v[..., None], roots(self.u_turns, along @ self.A * [0, 1, 1] - wanted * [1, 0, 0]))

    def _by_a_quartic(self, B: Floats) -> Floats:
        """Both features of u follow from v, and must be those of one value: cos² + sin² = 1, or q·q = q²."""
        linear = np.linalg.inv(self.A[:, 1:]) @ B
        basis = _IN_HALF_ANGLE[self.v_turns]
        one, (first, second) = basis[:1], (linear @ basis).swapaxes(0, 1)
        other = _times(second, second) - _times(one, one) if self.u_turns else -_times(one, second)
        quartic = _times(first, first) + other
        largest = np.abs(quartic).max(axis=1)
        companion = np.zeros((len(B), 4, 4))
        companion[:, 1:, :3] = np.eye(3)
        lead = np.copysign(np.maximum(np.abs(quartic[:, 4]), 1e-14 * largest + 1e-300), quartic[:, 4])
        companion[:, :, 3] = -quartic[:, :4] / lead[:, None]
        x = np.linalg.eigvals(companion)
        v = from_half_angle(self.v_turns, 2 * np.arctan(x.real + x.imag))
        v = fanned(v, largest < UNDETERMINED)
        f = features(self.v_turns, v) @ linear.swapaxes(1, 2)
        return np.stack([v, np.arctan2(f[..., 1], f[..., 0]) if self.u_turns else f[..., 0]], -1)


def from_half_angle(turns: bool | Bools, angle: Floats) -> Floats:
    """A joint's value from φ = 2·atan x. It is φ + PHASE for a turn, and tan((φ + PHASE)/2) for a slide."""
    slide = np.tan((angle + PHASE) / 2)
    return np.where(turns, angle + PHASE, np.where(np.abs(slide) < FARTHEST, slide, np.nan))


def _in_half_angle(turns: bool) -> Floats:
    """The features, times a common factor, as quadratics in x with rising powers."""
    factor = (1 if turns else np.cos((SAMPLES + PHASE) / 2) ** 2) / np.cos(SAMPLES / 2) ** 2
    samples = features(turns, from_half_angle(turns, SAMPLES)) * factor[:, None]
    return np.linalg.solve(np.vander(np.tan(SAMPLES / 2), increasing=True), samples).T


_IN_HALF_ANGLE = {turns: _in_half_angle(turns) for turns in (True, False)}


def _times(a: Floats, b: Floats) -> Floats:
    """The products of quadratics."""
    result = np.zeros((max(len(a), len(b)), 5))
    for power in range(3):
        result[:, power : power + 3] += a[:, power : power + 1] * b
    return result
