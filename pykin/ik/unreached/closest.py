"""The pose that comes closest to a target that has no solution."""

from dataclasses import dataclass, replace

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.vectors import norm
from pykin.ik.methods import Method, method_for
from pykin.ik.polish import polish
from pykin.ik.solutions import EXACT, NEAR_FIT, accepted
from pykin.ik.solvers.search import starts
from pykin.ik.target import POSITION, Targets, at_positions, error, misses, residual
from pykin.ik.unreached.approach import approached
from pykin.serial.chain import Chain
from pykin.serial.limits import fit_to_limits, overshoot, stops

# Approaches that differ by less than this fraction are equally close.
# Of those, the one nearest the present pose wins.
_TIE = 1e-4
_STARTS = 16
# To be worth leaving the present pose for, an orientation must be closer by this much for each radian that
# the joints have to move. So half a turn of three joints must gain about 30°.
_WORTH_MOVING = 0.1


@dataclass(frozen=True, eq=False)
class Closest:
    """Joint values, their residual, and whether the tool can get to the target's position at all."""

    q: Floats
    residual: Floats
    position_in_reach: bool

    @property
    def error(self) -> float:
        return float(error(self.residual))


@dataclass(frozen=True, eq=False)
class Descent:
    """A search for the pose that comes closest to a target.

    Attributes:
        near: The present pose. Of several that come equally close, the one nearest to it wins.
        stays: Whether the arm keeps beside `near`, unless another pose is turned much better.
        bounds: Rows of lows and highs that no joint may pass, if any.
    """

    chain: Chain
    near: Floats
    stays: bool
    bounds: Floats | None = None

    def within_limits(self) -> "Descent":
        return replace(self, bounds=stops(self.chain))

    def closest(self, method: Method, target: Targets) -> Closest:
        """The closest pose: first in position, and if the tool can get there, then in orientation."""
        chain, point = self.chain, at_positions(target.positions)
        position_method = method_for(chain, POSITION)
        q, e = self._best(*self._approaches(position_method, point, self.near))
        in_reach = bool(accepted(chain, position_method.rank, point, q[None], error(e)[None])[0])
        if in_reach and target.task != POSITION:
            q = self._best_turned(method, target, q)
        return Closest(q, residual(chain, target, q[None])[0], in_reach)

    def _best_turned(self, method: Method, target: Targets, at_position: Floats) -> Floats:
        """The pose that comes closest to the whole target, given one that meets its position."""
        q, e = self._best_or_first(*self._approaches(method, target, at_position))
        if min(misses(e)) <= EXACT:
            return q
        # A pose that is off in both position and orientation says little. Go back to the position.
        (back,), (e,) = polish(self.chain, at_positions(target.positions), q[None], bounds=self.bounds)
        return back if error(e) <= NEAR_FIT else at_position

    def _approaches(self, method: Method, target: Targets, start: Floats) -> tuple[Floats, Floats]:
        """Poses that cannot get closer to the target, and their residuals. The first is from `start`."""
        chain = self.chain
        if method.is_planar and self.bounds is None:
            # These are the closest already, and hold the angle: that shows best what is missing.
            q = method.candidates(target, self.near)[0]
            q = q[norm(chain.difference(q, self.near)).argsort(kind="stable")]
            return q, residual(chain, target.repeated(len(q)), q)
        q = starts(chain, start, _STARTS)
        if method.complete or method.is_planar:
            q = np.concatenate([q, method.candidates(target, self.near)[0]])
            q = q[np.isfinite(q).all(axis=1)]
        if self.bounds is not None:
            q = np.clip(fit_to_limits(chain, q - overshoot(chain, q), self.near), *self.bounds)
        return approached(chain, target, q, self.bounds)

    def _best(self, q: Floats, e: Floats) -> tuple[Floats, Floats]:
        """The row of q with the least residual, and that residual."""
        residuals = norm(e)
        ties = np.flatnonzero(residuals <= residuals.min() * (1 + _TIE) + EXACT / 10)
        best = ties[norm(self.chain.difference(q[ties], self.near)).argmin()]
        return q[best], e[best]

    def _best_or_first(self, q: Floats, e: Floats) -> tuple[Floats, Floats]:
        """The best row of q and its residual, or the first if the arm `stays` and would gain too little."""
        best, best_residual = self._best(q, e)
        if not self.stays or norm(best_residual) <= NEAR_FIT:
            return best, best_residual
        to_the_first, to_the_best = norm(self.chain.difference(np.array([q[0], best]), self.near))
        gain = norm(e[0]) - norm(best_residual)
        if gain < _WORTH_MOVING * (to_the_best - to_the_first):
            return q[0], e[0]
        return best, best_residual
