"""Exact velocities and accelerations, from the closure equations differentiated once and twice.

With C for their slopes and K for those of what is held, both by the unknowns u:

    C·u̇ = 0,    K·u̇ = the given rates
    C·ü = −(terms in u̇²),    K·ü = the given accelerations − (terms in u̇²)
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from pykin.arrays import Bools, Complexes, Floats
from pykin.loops.coordinates import Coordinates, of_drivers
from pykin.loops.model import GROUND, ClosedChain, Slider
from pykin.loops.solvers.equations import SINGULAR, Equations, as_unknowns
from pykin.loops.solvers.systems import undriven

# A pseudoinverse takes singular values below this share of the largest for zero.
_RANK = SINGULAR / 100
# Two links whose angular velocities differ by less than this share of the rates in the chain turn alike.
_SAME_SPIN = 1e-9


@dataclass(frozen=True, eq=False)
class Motion:
    """States, and their first and second derivatives in time."""

    chain: ClosedChain
    state: Complexes
    velocity: Complexes
    acceleration: Complexes

    def as_batch(self) -> "Motion":
        """The same motion with one leading axis: (N, state)."""
        parts = (each.reshape(-1, each.shape[-1]) for each in (self.state, self.velocity, self.acceleration))
        return Motion(self.chain, *parts)

    @cached_property
    def points(self) -> Complexes:
        """Each point's position, velocity and acceleration: (3, ..., points)."""
        count, size = len(self.chain.names), self.chain.size
        velocities, accelerations = size * self.velocity[..., :count], size * self.acceleration[..., :count]
        return np.array([self.chain.points(self.state), velocities, accelerations])

    @cached_property
    def links(self) -> Floats:
        """Each link's angle, angular velocity and angular acceleration: (3, ..., links)."""
        z, rate, acceleration = map(self.chain.rotations, (self.state, self.velocity, self.acceleration))
        return np.array([np.angle(z), (rate * z.conj()).imag, (acceleration * z.conj()).imag])

    @cached_property
    def sliders(self) -> Floats:
        """Each slider's distance along its guide from where it was drawn, and its rates: (3, ..., N)."""
        found = np.zeros((3, *self.state.shape[:-1], len(self.chain.sliders)))
        for i, slider in enumerate(self.chain.sliders):
            found[..., i] = (self._relative_to_guide(slider) / slider.direction).real
        return found

    def _relative_to_guide(self, slider: Slider) -> Complexes:
        """A slider's displacement, velocity and acceleration for an observer on its guide: (3, ...).

        With r, v and a measured from the guide's first point, and the guide turning at ω and α,

            relative velocity     = v − iω·r
            relative acceleration = a − 2iω·(relative velocity) + ω²·r − iα·r

        The last three terms take out the Coriolis, the centripetal and the tangential acceleration.
        """
        guide, motion, anchor = self.chain.links[slider.link], self.points[..., slider.point], 0j
        if slider.link != GROUND:
            motion, anchor = motion - self.points[..., guide.points[0]], guide.shape[0]
        angle, omega, alpha = self.links[..., slider.link]
        r, v, a = motion * np.exp(-1j * angle)
        velocity = v - 1j * omega * r
        coriolis, centripetal, tangential = 2j * omega * velocity, -(omega**2) * r, 1j * alpha * r
        return np.array([anchor + r - slider.through, velocity, a - coriolis - centripetal - tangential])

    def of(self, coordinates: Coordinates) -> Floats:
        """The values, rates and accelerations of some coordinates: (3, ..., k)."""
        return np.array(
            [
                coordinates.values(self.state),
                coordinates.rates(self.state, self.velocity),
                coordinates.accelerations(self.state, self.velocity, self.acceleration),
            ]
        )


@dataclass(frozen=True, eq=False)
class Slopes:
    """The linear equations for the rates of states (..., state), with these coordinates `held`."""

    held: Coordinates
    state: Complexes

    @cached_property
    def _equations(self) -> Equations:
        system = undriven(self.held.chain)
        return system.whole.equations(self.state, system.radii(np.zeros(0)))

    @property
    def _basis(self) -> Complexes:
        return undriven(self.held.chain).whole.basis

    @cached_property
    def matrix(self) -> Floats:
        """The rows of C, and below them those of K."""
        closures = self._equations.slopes(self._equations.here)
        return np.concatenate([closures, self.held.slopes(self.state, self._basis)], -2)

    @cached_property
    def _inverse(self) -> Floats:
        """The matrix's inverse. Where it is singular or has redundant rows, its pseudoinverse stands in."""
        try:
            inverse = np.linalg.inv(self.matrix)
        except np.linalg.LinAlgError:
            return np.linalg.pinv(self.matrix, _RANK)
        if (poor := ~(np.abs(inverse).max(axis=(-2, -1), initial=0) < 1 / _RANK)).any():
            inverse[poor] = np.linalg.pinv(self.matrix[poor], _RANK)
        return inverse

    @property
    def is_regular(self) -> Bools:
        """Whether what is held sets all rates, as it does away from singularities."""
        return np.asarray(
            np.linalg.svd(self.matrix, compute_uv=False).min(axis=-1, initial=1) > SINGULAR / 10
        )

    def _solved(self, closures: Floats | float, held: Floats) -> Complexes:
        """The u with C·u = `closures` and K·u = `held`."""
        wanted = np.zeros(self.matrix.shape[:-1])
        count = self.matrix.shape[-2] - len(self.held.kinds)
        wanted[..., :count], wanted[..., count:] = closures, held / self.held.scale
        return as_unknowns((self._inverse @ wanted[..., None])[..., 0])

    def motion(self, rates: Floats, accelerations: Floats) -> Motion:
        """The motion of all links, from the rates and the accelerations of what is held."""
        u_rate = self._solved(0, rates)
        velocity = u_rate @ self._basis.T
        # The terms in u̇², of the closure equations and of what is held.
        of_closures = self._equations.bending(self._equations.here, u_rate)
        of_held = self.held.accelerations(self.state, velocity, np.zeros_like(velocity))
        acceleration = self._solved(-of_closures, accelerations - of_held) @ self._basis.T
        return Motion(self.held.chain, self.state, velocity, acceleration)

    def velocities(self) -> Complexes:
        """The state's velocity for a unit rate of each held coordinate alone: (..., k, state)."""
        columns = self._inverse[..., self.matrix.shape[-2] - len(self.held.kinds) :] / self.held.scale
        return np.asarray(as_unknowns(columns.swapaxes(-1, -2)) @ self._basis.T)

    def steady(self, velocity: Complexes) -> Motion:
        """The motion with this velocity, and with the least acceleration that keeps the loops closed."""
        rate, zero = velocity @ self._basis.conj(), self._equations.here
        closures = np.linalg.pinv(self._equations.slopes(zero), _RANK)
        acceleration = as_unknowns(closures @ -self._equations.bending(zero, rate)) @ self._basis.T
        return Motion(self.held.chain, self.state, velocity, acceleration)

    def softest(self) -> tuple[float, Complexes]:
        """How near singular one state is, and the velocity that holding the coordinates resists least."""
        _, values, Vh = np.linalg.svd(self.matrix)
        return float(values[-1]), as_unknowns(Vh[-1]) @ self._basis.T


def at_unit_speed(chain: ClosedChain, state: Complexes) -> Motion:
    """The motion of a linkage whose one driver runs steadily at a rate of 1."""
    return Slopes(of_drivers(chain), state).motion(np.ones(1), np.zeros(1))


def instant_centres(motion: Motion) -> dict[tuple[int, int], complex | None]:
    """For each two `bodies`, by index, the point where they have one velocity. None is at infinity.

    Body k moves a point p at vₖ + iωₖ·p. So bodies i and j agree at p = i·(vᵢ − vⱼ)/(ωᵢ − ωⱼ).
    """
    chain, (places, velocities, _), (_, spins, _) = motion.chain, motion.points, motion.links
    # For each moving body, one of its points, and the link that it turns with.
    moving = [(link.points[0], i) for i, link in enumerate(chain.links) if i != GROUND]
    moving += [(slider.point, slider.link) for slider in chain.pinned_sliders]
    omega = [0.0, *(float(spins[link]) for _, link in moving)]
    v = [0j, *(velocities[point] - 1j * spins[link] * places[point] for point, link in moving)]
    centres: dict[tuple[int, int], complex | None] = {}
    for i, j in combinations(range(len(v)), 2):
        if (pin := chain.pin_between(i, j)) is not None:
            centres[i, j] = complex(places[pin])
        elif abs(omega[i] - omega[j]) * chain.size > _SAME_SPIN * np.abs(velocities).max():
            centres[i, j] = complex(1j * (v[i] - v[j]) / (omega[i] - omega[j]))
        else:
            centres[i, j] = None
    return centres
