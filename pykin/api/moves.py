"""Moves that can be plotted."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pykin.api.drawn import Drawn
from pykin.api.figures import move_figure
from pykin.api.weight.strength import Strength
from pykin.arrays import Floats
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.dynamics.quickest import Bounds, TooWeak, quickest
from pykin.inputs import InputError
from pykin.motion import polynomials, tool_moves, trapezoids
from pykin.motion.curves import Curve
from pykin.motion.marks import Mark, checking_times
from pykin.motion.retimed import Retimed
from pykin.serial.chain import Chain
from pykin.setups.task.plan import Plan
from pykin.text.quantities import NOISE, PLAIN, Display
from pykin.wording import counted, listed, quoted, subscript

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Move(polynomials.Move, Drawn):
    """Polynomials through points at given times."""

    # How the page would plan it, given its points.
    _plan: Plan

    @staticmethod
    def of(move: polynomials.Move, plan: Plan) -> "Move":
        made = Move(**vars(move))
        made._plan = plan
        return made

    def __repr__(self) -> str:
        joints = counted(self.coefficients[0, 0].size, "joint")
        return f"<Move: a {self._plan.kind} of {joints}, from t = {self.times[0]:g} to {self.times[-1]:g}>"

    def figure(self) -> "Figure":
        """Position, velocity and acceleration, as a Plotly figure. It needs the `plot` extra."""
        count = self.coefficients[0, 0].size
        names = [f"q{subscript(i + 1)}" for i in range(count)] if count > 1 else ["q"]
        return move_figure(self, dict.fromkeys(names, PLAIN), ())


class ToolMove(tool_moves.ToolMove, Drawn):
    """The joints' move that leads the tool along a line or an arc."""

    # The tool's whole way, as it was asked for, and an arc's via point.
    _curve: Curve
    _via: Floats | None
    # The arm's masses, if it has any.
    _dynamics: ArmDynamics | None = None

    @cached_property
    def marks(self) -> tuple[Mark, ...]:
        """What the path meets, and where a joint is too fast or too weak, in order of time."""
        if not self._dynamics:
            return super().marks
        of_motors = Strength(self._dynamics, self.checking_times, *self.sample(self.checking_times)).marks
        return tuple(sorted([*self.path_marks, *of_motors], key=lambda mark: mark.time))

    def __repr__(self) -> str:
        way = "an arc" if self._curve.circle else "a line"
        marks = (f"\n  at t = {mark.time:.3g}: {mark.text}" for mark in self.marks)
        return f"<Move: {way}, from t = 0 to {self.duration:g}{''.join(marks)}>"

    def figure(self) -> "Figure":
        """Position, velocity and acceleration, as a Plotly figure. It needs the `plot` extra."""
        chain = self.locks.arm
        return move_figure(
            self, dict(zip(chain.symbols, Display(chain, "rad").joints, strict=True)), self.marks
        )


class QuickestMove(Retimed, Drawn):
    """The path of another move, taken as fast as an arm's limits allow."""

    _chain: Chain

    def __repr__(self) -> str:
        return f"<Move: as fast as possible, from t = {self.times[0]:g} to {self.times[-1]:.4g}>"

    def figure(self) -> "Figure":
        """Position, velocity and acceleration, as a Plotly figure. It needs the `plot` extra."""
        chain = self._chain
        return move_figure(self, dict(zip(chain.symbols, Display(chain, "rad").joints, strict=True)), ())


AnyMove = Move | ToolMove | QuickestMove


def _torques_limit(dynamics: ArmDynamics, path: Move | ToolMove) -> bool:
    """Whether the ratings bound the acceleration of every joint that moves."""
    q, rates, _ = np.reshape(path.sample(checking_times(path.times)), (3, -1, dynamics.chain.dof))
    inertias = dynamics.mass_matrix(q[len(q) // 2]).diagonal()
    is_bounded = np.isfinite(dynamics.chain.effort_limits) & (inertias > NOISE * inertias.max())
    return bool(is_bounded[rates.any(axis=0)].all())


def quickest_move(
    chain: Chain,
    dynamics: ArmDynamics | None,
    path: Move | ToolMove,
    max_velocity: ArrayLike | None,
    max_acceleration: ArrayLike | None,
) -> QuickestMove:
    """The quickest timing within the chain's own limits, and within those that a caller gives."""
    speeds, accelerations = (
        np.full(chain.dof, np.inf) if given is None else trapezoids.checked_limit(given, field, (chain.dof,))
        for given, field in ((max_velocity, "max_velocity"), (max_acceleration, "max_acceleration"))
    )
    if max_acceleration is None and not (dynamics and _torques_limit(dynamics, path)):
        raise InputError(
            "max_acceleration", "is needed, unless every joint that moves has a rating and a mass to move."
        )
    if not path.duration:
        raise InputError("move", "goes nowhere.")
    if isinstance(path, ToolMove) and not path.arrives:
        raise InputError("move", f"stops short. {path.path_marks[-1].text}")
    try:
        timed = quickest(path, Bounds(np.minimum(speeds, chain.velocity_limits), accelerations, dynamics))
    except TooWeak as weak:
        problem = (
            f"cannot be timed: at t = {weak.time:.3g}, {chain.symbols[weak.joint]} has no strength left "
            "after holding the arm still."
        )
        raise InputError("move", problem) from None
    move = QuickestMove(timed.path, timed.progress)
    move._chain = chain
    return move


def cubic(times: ArrayLike, points: ArrayLike, velocities: str | ArrayLike = "auto") -> Move:
    """Cubics through `points` (a number or a row of joint values each) at `times`.

    `velocities` gives one for each point, or a rule that starts and ends at rest: "auto" or "smooth".
    """
    return Move.of(polynomials.cubic(times, points, velocities), Plan("cubic", _rule(velocities)))


def quintic(times: ArrayLike, points: ArrayLike, velocities: str | ArrayLike = "auto") -> Move:
    """Quintics through `points` at `times`, with no acceleration at any. `velocities` is as for `cubic`."""
    return Move.of(polynomials.quintic(times, points, velocities), Plan("quintic", _rule(velocities)))


def trapezoid(start: ArrayLike, end: ArrayLike, max_velocity: ArrayLike, max_acceleration: ArrayLike) -> Move:
    """The quickest move from rest to rest within the limits, which are one for all joints or one for each."""
    move = trapezoids.trapezoid(start, end, max_velocity, max_acceleration)
    speeds, accelerations = (
        tuple(np.full(np.size(start), limit, float).tolist()) for limit in (max_velocity, max_acceleration)
    )
    return Move.of(move, Plan("trapezoid", speeds=speeds, accelerations=accelerations))


def checked_move(move: object, coordinates: Chain, others: str) -> Move:
    """A caller's move of these coordinates. `others` names what else it may give in place of one."""
    if not isinstance(move, Move):
        raise InputError("move", f"must be from cubic, quintic, trapezoid or {others}, not {quoted(move)}.")
    if (count := move.coefficients[0, 0].size) != coordinates.dof:
        wanted = listed(coordinates.symbols)
        raise InputError("move", f"must be of {wanted}, but has {counted(count, 'value')} at each time.")
    return move


def _rule(velocities: str | ArrayLike) -> str:
    return velocities if isinstance(velocities, str) else "given"
