"""Whether an arm's motors are strong enough for a move or a pose."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pykin import inputs
from pykin.api.figures import CANVAS, plot_figure
from pykin.api.printouts import aligned
from pykin.arrays import Floats
from pykin.dynamics.holding import worst_poses
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.dynamics.strength import Demand
from pykin.motion.marks import Mark, mark_at, speed_breaches
from pykin.scene.time_plots import effort_plot
from pykin.setups.view import TORQUE_UNITS
from pykin.text.efforts import effort_kinds
from pykin.text.verdicts import Verdict, in_short, on_ratings, overload, verdicts

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Strength:
    """The torques and forces of a move or a pose, against the motors' ratings. They are in N·m and N.

    Attributes:
        times: Those at which the move was checked. A pose has one.
        torques: Each joint's torque or force at those times, (N, dof).
        peak, rms: The largest size of each joint's, and its root mean square over the move.
        ratings: What each joint can give, which is infinite if that is not known.
    """

    def __init__(
        self, arm: ArmDynamics, times: Floats, q: Floats, rates: Floats, accelerations: Floats
    ) -> None:
        self._arm, self._q, self._rates = arm, q, rates
        self._demand = Demand(arm.chain, times, arm.efforts(q, rates, accelerations))
        self.times, self.torques, self.peak, self.rms = (
            times,
            self._demand.efforts,
            self._demand.peak,
            self._demand.rms,
        )
        self.ratings = arm.chain.effort_limits.copy()

    def _verdicts(self, unit: str = TORQUE_UNITS[0]) -> list[Verdict]:
        return verdicts(self._arm.chain, unit, self.peak, self.worst)

    @property
    def enough(self) -> bool:
        """Whether no joint needs more than its rating."""
        return not self._demand.overloads

    @property
    def margins(self) -> Floats:
        """The share of each rating that is left over: negative if too weak, and NaN with no rating."""
        return np.array([verdict.margin for verdict in self._verdicts()])

    @property
    def worst(self) -> Floats:
        """The most that each joint has to hold still, in any pose within the limits."""
        return worst_poses(self._arm).efforts.copy()

    @property
    def worst_poses(self) -> Floats:
        """A row of joint values for each of those: (dof, dof)."""
        return worst_poses(self._arm).q.copy()

    @cached_property
    def marks(self) -> tuple[Mark, ...]:
        """Where a joint is too weak or too fast, in order of time."""
        chain = self._arm.chain

        def pose_at(time: float) -> Floats:
            return np.array([np.interp(time, self.times, values) for values in self._q.T])

        too_fast = speed_breaches(chain, self.times, self._rates)
        marks = [mark_at(chain, "speed", time, pose_at(time), text) for time, text in too_fast]
        for time, joint, peak in self._demand.overloads:
            marks.append(
                mark_at(chain, "torque", time, pose_at(time), overload(chain, TORQUE_UNITS[0], joint, peak))
            )
        return tuple(sorted(marks, key=lambda mark: mark.time))

    def table(self, unit: str = "N·m") -> str:
        """A row for each joint, and the verdict in a sentence. Torques are in "N·m" or "kg·cm"."""
        judged, is_a_pose = self._verdicts(inputs.choice(unit, "unit", TORQUE_UNITS)), len(self.times) == 1
        columns = {"needs": self.torques[0]} if is_a_pose else {"peak": self.peak, "RMS": self.rms}
        columns |= {"worst pose": self.worst, "rating": self.ratings}
        rows = [
            [
                verdict.joint,
                *(verdict.kind.with_unit(x) if np.isfinite(x) else "" for x in values),
                str(verdict),
            ]
            for verdict, *values in zip(judged, *columns.values(), strict=True)
        ]
        summary = in_short(judged, "this pose" if is_a_pose else "this move", knows_worst=True)
        too_fast = dict.fromkeys(mark.text for mark in self.marks if mark.kind == "speed")
        lines = [
            *aligned([["joint", *columns, ""], *rows], remarks=True),
            on_ratings(self._arm.chain),
            summary,
        ]
        return "\n".join(filter(None, [*lines, *too_fast]))

    def __repr__(self) -> str:
        return self.table()

    def figure(self, unit: str = "N·m") -> "Figure":
        """The torques over time against their ratings, as a Plotly figure. It needs the `plot` extra."""
        chain = self._arm.chain
        kinds = effort_kinds(chain, inputs.choice(unit, "unit", TORQUE_UNITS))
        return plot_figure(effort_plot(CANVAS, chain, kinds, self.times, self.torques))
