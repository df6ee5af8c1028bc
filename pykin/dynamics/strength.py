"""What a move demands of each joint, against its rating."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pykin.arrays import Floats
from pykin.motion.marks import Excess, excesses
from pykin.serial.chain import Chain


@dataclass(frozen=True, eq=False)
class Demand:
    """The `efforts` (N, dof) of the chain's joints at rising `times`. At a singularity they are NaN.

    `is_bounded` is false if a linkage passes a singularity, near which its efforts grow without bound.
    """

    chain: Chain
    times: Floats
    efforts: Floats
    is_bounded: bool = True

    @cached_property
    def _known(self) -> tuple[Floats, Floats]:
        """The times and the efforts, without those at singularities."""
        is_known = np.isfinite(self.efforts).all(axis=1)
        return self.times[is_known], self.efforts[is_known]

    @cached_property
    def peak(self) -> Floats:
        """The largest size of each joint's effort."""
        if not self.is_bounded:
            return np.full(self.chain.dof, np.inf)
        return np.asarray(np.abs(self._known[1]).max(axis=0, initial=0))

    @cached_property
    def rms(self) -> Floats:
        """√(∫τ² dt / T), the steady effort that would heat a motor as much."""
        times, efforts = self._known
        spans, squares = np.diff(times), efforts**2
        if not (self.is_bounded and spans.sum()):
            return self.peak
        return np.asarray(np.sqrt(spans @ (squares[1:] + squares[:-1]) / 2 / spans.sum()))

    @property
    def overloads(self) -> list[Excess]:
        """Each stretch of time in which a joint needs more than its rating."""
        return excesses(*self._known, self.chain.effort_limits)

    def at(self, time: float) -> Floats:
        return np.array([np.interp(time, self.times, column) for column in self.efforts.T])
