"""As a joint moves a point, its coordinates and squared distances are linear in the joint's *features*.

Those are (1, cos q, sin q) for a revolute joint, and (1, q, q²) for a prismatic one. Three samples give the
coefficients, and a half-angle tangent x turns both kinds into quadratics.
"""

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.ik.solvers.arithmetic import FARTHEST

# The three joint values at which a quantity is sampled, evenly spaced round a circle.
SAMPLES = np.array([-2, 0, 2]) * np.pi / 3
# Half-angle tangents are taken about this odd angle, so that no round value is at infinity.
PHASE = 0.3719


def features(turns: bool, q: Floats) -> Floats:
    """A joint's features: (..., N) → (..., 3, N)."""
    result = np.ones((*q.shape[:-1], 3, q.shape[-1]))
    result[..., 1, :], result[..., 2, :] = (np.cos(q), np.sin(q)) if turns else (q, q * q)
    return result


_FROM_SAMPLES = {turns: np.linalg.inv(features(turns, SAMPLES).T) for turns in (True, False)}


def coefficients(turns: bool, samples: Floats) -> Floats:
    """The c with quantity = c·features(q), from the quantity's values at `SAMPLES`. Both are (..., 3, N)."""
    return _FROM_SAMPLES[turns] @ samples


def from_half_angle(turns: bool | Bools, angle: Floats) -> Floats:
    """A joint's value from φ = 2·atan x. It is φ + PHASE if revolute, tan((φ + PHASE)/2) if prismatic."""
    displacement = np.tan((angle + PHASE) / 2)
    return np.where(turns, angle + PHASE, np.where(np.abs(displacement) < FARTHEST, displacement, np.nan))


def _in_half_angle(turns: bool) -> Floats:
    """The features, times a common factor, as quadratics in the half-angle tangent x with rising powers."""
    factor = (1 if turns else np.cos((SAMPLES + PHASE) / 2) ** 2) / np.cos(SAMPLES / 2) ** 2
    samples = (features(turns, from_half_angle(turns, SAMPLES)) * factor).T
    return np.linalg.solve(np.vander(np.tan(SAMPLES / 2), increasing=True), samples).T


IN_HALF_ANGLE = {turns: _in_half_angle(turns) for turns in (True, False)}
