"""The quickest timing of a path within limits on the joints' speeds, accelerations and torques.

The path is that of a move q(s), whose own time s now only says how far along it the arm is. With x = ṡ²,

    q̇² = q′²·x,    q̈ = q′·s̈ + q″·x,    τ = a(s)·s̈ + b(s)·x + c(s).

The path is cut into short cells, in each of which s̈ is constant: s̈ = (x₁ − x₀)/2h, from x₀ at its start to
x₁ at its end. So every limit is linear in those two. A pass from the end finds the highest x at each cell
from which the arm can still brake in time, and a pass from the start then speeds up as hard as that allows.
This is the reachability analysis of Pham and Pham (2018).

Where the move is at rest, q′ is zero, so the arm rests there whatever ṡ is. It keeps all its stops.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.inputs import LARGEST
from pykin.motion.polynomials import Move
from pykin.motion.retimed import Retimed
from pykin.motion.tool_moves import ToolMove

# The path gets about so many cells in all, but each of its pieces has from the least to the most.
_CELLS, _LEAST_CELLS, _MOST_CELLS = 1600, 48, 320
# The limits are applied at these shares of each cell, and afterwards checked at the others.
_APPLIED, _CHECKED = np.array([0, 0.5, 1]), np.array([0.2, 0.8])
# This share of each limit is left unused, for what happens between those.
_RESERVE = 1e-3
# A cell that fails the check is cut into so many parts, in at most so many rounds.
_PARTS, _ROUNDS = 4, 5
# A piece that takes less than this share of the path's time is only rounding.
_INSTANT = 1e-9
# An x may be too high by this share, from rounding.
_ROUNDING = 1e-9
# A speed below this share of the path's highest is zero.
_AT_REST = 1e-6


class TooWeak(Exception):
    """At some time of the path, a joint needs all its rating, or more, just to hold the arm still."""

    def __init__(self, joint: int, time: float) -> None:
        super().__init__(joint, time)
        self.joint, self.time = joint, time


@dataclass(frozen=True, eq=False)
class Bounds:
    """What the joints may do. A limit is infinite where there is none.

    Attributes:
        dynamics: The arm, whose chain has the ratings. Without it, torques are no limit.
        carried: The payload's mass at times of the path, if it is not always there.
    """

    speeds: Floats
    accelerations: Floats
    dynamics: ArmDynamics | None = None
    carried: Callable[[Floats], Floats] | None = None


class _Rows(NamedTuple):
    """Inequalities α·x₀ + β·x₁ ≤ γ, whose last axis has one for each limit."""

    alpha: Floats
    beta: Floats
    gamma: Floats


class _Lines(NamedTuple):
    """For each cell, upper bounds `intercepts` + `slopes`·x that rise with x: two of (cells, lines)."""

    intercepts: Floats
    slopes: Floats

    def lowest(self, x: Floats) -> tuple[Floats, Floats]:
        """The intercept and the slope of each cell's lowest line at its x."""
        cells, line = np.arange(len(x)), (self.intercepts + self.slopes * x[:, None]).argmin(axis=1)
        return self.intercepts[cells, line], self.slopes[cells, line]

    def at(self, cell: int, x: float) -> float:
        return float((self.intercepts[cell] + self.slopes[cell] * x).min())


class _Samples(NamedTuple):
    """The path at some `shares` of each cell between the `edges`: its times, and its q, q′ and q″ there."""

    edges: Floats
    shares: Floats
    times: Floats
    q: Floats
    slope: Floats
    bend: Floats


def quickest(path: Move | ToolMove, bounds: Bounds) -> Retimed:
    """The move along the same path that is over soonest. It starts and ends at rest, and keeps any waits."""
    edges = _cell_edges(path.times)
    for rounds_left in reversed(range(_ROUNDS)):
        start, end = _highest_paces(_sampled(path, edges, _APPLIED), bounds)
        alpha, beta, gamma = _limits(_sampled(path, edges, _CHECKED), bounds, _RESERVE / 2)
        # The largest share of a limit that each cell uses, which is in proportion to x.
        used = ((alpha * start[:, None, None] + beta * end[:, None, None]) / gamma).max(axis=(1, 2))
        if used.max() <= 1 or not rounds_left:
            break
        cuts = np.linspace(edges[:-1], edges[1:], _PARTS + 1)[1:-1, used > 1]
        edges = np.sort(np.concatenate([edges, cuts.ravel()]))
    slowing = max(float(used.max()), 1.0)
    return Retimed(path, _progress(edges, start / slowing, end / slowing))


def _cell_edges(knots: Floats) -> Floats:
    """Even cells in each piece of the path. Its accelerations may jump only between pieces."""
    is_piece = np.diff(knots) > _INSTANT * (knots[-1] - knots[0])
    count = int(np.clip(_CELLS // is_piece.sum(), _LEAST_CELLS, _MOST_CELLS))
    starts = np.linspace(knots[:-1][is_piece], knots[1:][is_piece], count, endpoint=False, axis=1)
    return np.append(starts, knots[-1])


def _sampled(path: Move | ToolMove, edges: Floats, shares: Floats) -> _Samples:
    """A cell's end is taken just inside it, since the next cell may be in another piece of the path."""
    starts, ends = edges[:-1, None], edges[1:, None]
    times = np.minimum(starts + shares * (ends - starts), np.nextafter(ends, starts))
    return _Samples(edges, shares, times, *np.reshape(path.sample(times), (3, *times.shape, -1)))


def _limits(samples: _Samples, bounds: Bounds, reserve: float) -> _Rows:
    """All limits at the samples, less a share in `reserve`: three of (cells, shares, limits)."""
    edges, shares, times, q, slope, bend = samples
    zero, usable = np.zeros_like(q), 1 - reserve
    # Each term is (a, b, c, limit) of a·s̈ + b·x + c ≤ limit.
    terms = [(zero, slope**2, zero, bounds.speeds**2)]
    terms += [(sign * slope, sign * bend, zero, bounds.accelerations) for sign in (1, -1)]
    if arm := bounds.dynamics:
        carried, ratings = bounds.carried(times) if bounds.carried else None, arm.chain.effort_limits
        c = arm.efforts(q, carried=carried)
        if (is_weak := np.abs(c) >= (1 - 2 * _RESERVE) * ratings).any():
            cell, share, joint = np.argwhere(is_weak)[0].tolist()
            raise TooWeak(joint, float(times[cell, share]))
        a, b = arm.weightless.inverse_dynamics(q, np.array([zero, slope]), np.array([slope, bend]), carried)
        terms += [(sign * a, sign * b, sign * c, ratings) for sign in (1, -1)]
    a, b, c, limits = (np.concatenate(each, axis=-1) for each in zip(*terms, strict=True))
    is_finite = np.isfinite(limits)
    a, b, gamma = a[..., is_finite], b[..., is_finite], usable * (limits[is_finite] - c[..., is_finite])
    of_braking = a / (2 * np.diff(edges)[:, None, None])
    return _Rows(b * (1 - shares[:, None]) - of_braking, b * shares[:, None] + of_braking, gamma)


def _over_whole_cells(rows: _Rows) -> _Rows:
    """Limits that hold all through each cell, from those at its start, middle and end: (cells, limits).

    The parabola through three values stays under the highest of its Bézier control points. Those are its two
    ends, and twice its middle less the mean of its ends.
    """

    def control_points(values: Floats) -> Floats:
        start, middle, end = values.swapaxes(0, 1)
        return np.hstack([start, end, 2 * middle - (start + end) / 2])

    alpha, beta, gamma = map(control_points, rows)
    # Close to a rating, a control point may be past it although the torque is not.
    return _Rows(alpha, beta, np.maximum(gamma, np.tile(rows.gamma.min(axis=1), 3) / 2))


def _highest_paces(samples: _Samples, bounds: Bounds) -> tuple[Floats, Floats]:
    """x₀ and x₁ of each cell."""
    rows = _over_whole_cells(_limits(samples, bounds, _RESERVE))
    most_at_start, most_at_end = _ceilings(rows)
    rests, waits = _standstills(samples)
    # A wait keeps its length. A path that is under way at an end has to be slowed to a stop there.
    most_at_start[waits] = most_at_end[waits] = 1
    if not rests[0]:
        most_at_start[0] = 0
    if not rests[-1]:
        most_at_end[-1] = 0
    speeding_up = _bounds_on(rows.beta, rows.alpha, rows.gamma, most_at_end)
    braking = _bounds_on(rows.alpha, rows.beta, rows.gamma, most_at_start)
    start, end = _highest_feasible_start(most_at_start, speeding_up, braking), most_at_end

    # x is continuous from one cell to the next, except where the arm rests.
    for cell in reversed(range(len(start))):
        if not rests[cell + 1] and cell + 1 < len(start):
            end[cell] = min(end[cell], start[cell + 1])
        start[cell] = min(start[cell], braking.at(cell, end[cell]))
    for cell in range(len(start)):
        if not rests[cell] and cell > 0:
            start[cell] = end[cell - 1]
        end[cell] = min(end[cell], speeding_up.at(cell, start[cell]))
    return start, end


def _standstills(samples: _Samples) -> tuple[Bools, Bools]:
    """At which edges the path is at rest, and in which cells it is so throughout."""
    speeds = np.abs(samples.slope).max(axis=-1)
    at_edges = np.append(speeds[:, 0], speeds[-1, -1])
    return at_edges <= _AT_REST * speeds.max(), (speeds <= _AT_REST**2 * speeds.max()).all(axis=1)


def _ceilings(rows: _Rows) -> tuple[Floats, Floats]:
    """The most that x₀ and x₁ may be, from the rows in which neither of them makes room for the other."""
    alpha, beta, gamma = rows

    def least_quotient(divisors: Floats, applies: Bools) -> Floats:
        quotients = np.divide(
            gamma, divisors, out=np.full(gamma.shape, LARGEST), where=applies & (divisors > gamma / LARGEST)
        )
        return np.asarray(quotients.min(axis=1, initial=LARGEST))

    start, end = least_quotient(alpha, beta == 0), least_quotient(beta, alpha == 0)
    # A row with both is shared between them, about in the ratio of their own ceilings.
    ratio = np.clip(end / start, 0.5, 2)
    shared = least_quotient(alpha + beta * ratio[:, None], (alpha > 0) & (beta > 0))
    return np.minimum(start, shared), np.minimum(end, shared * ratio)


def _bounds_on(own: Floats, other: Floats, gamma: Floats, ceiling: Floats) -> _Lines:
    """The rows own·x + other·y ≤ γ as bounds on x, where they rise with y. The last line is x's `ceiling`."""
    applies = (own > gamma / LARGEST) & (other < 0)
    intercepts = np.divide(gamma, own, out=np.full(own.shape, LARGEST), where=applies)
    slopes = np.divide(-other, own, out=np.zeros(own.shape), where=applies)
    return _Lines(np.column_stack([intercepts, ceiling]), np.column_stack([slopes, 0 * ceiling]))


def _highest_feasible_start(x: Floats, speeding_up: _Lines, braking: _Lines) -> Floats:
    """The highest x₀, up to x, for which some x₁ meets both the limits on speeding up and those on braking.

    That needs x₀ ≤ braking(speeding_up(x₀)). Where it fails, x₀ goes down to where the two lines that hold
    there meet. That is Newton's method on a concave function of straight pieces, so few steps are needed.
    """
    while True:
        intercept, slope = speeding_up.lowest(x)
        end = intercept + slope * x
        braking_intercept, braking_slope = braking.lowest(end)
        is_too_high = braking_intercept + braking_slope * end < x * (1 - _ROUNDING)
        if not is_too_high.any():
            return x
        meeting = braking_intercept + braking_slope * intercept
        x = np.divide(meeting, 1 - braking_slope * slope, out=x.copy(), where=is_too_high)


def _progress(edges: Floats, start: Floats, end: Floats) -> Move:
    """s(t), which is a parabola in each cell."""
    spans, first, last = np.diff(edges), np.sqrt(start), np.sqrt(end)
    times = edges[0] + np.append(0, np.cumsum(2 * spans / (first + last)))
    return Move(times, np.column_stack([edges[:-1], first, (end - start) / (4 * spans)]))
