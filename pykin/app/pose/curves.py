"""The self-motions of the present target, each with the one pose of it that the page lists."""

from dataclasses import dataclass, replace

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.vectors import norm
from pykin.ik.redundancy.curves import Spline, exact
from pykin.ik.result import Branch
from pykin.ik.self_motion import ON_A_CURVE, Traced, traced
from pykin.ik.solutions import EXACT
from pykin.ik.target import error, residual
from pykin.serial.limits import breaks_limits, fit_to_limits, overshoot
from pykin.setups.setup import ArmSetup, avoids_collisions

# In radians along a curve: how far inside an arc's end a pose is put, as the end is known only so well.
_INSIDE = 0.004
# In a drag, the arm goes past a limit rather than jump farther than this to another arc.
_JUMP = 0.6


@dataclass(frozen=True, eq=False)
class ListedCurve:
    """A curve with its listed pose, which is at a `place` of the spline.

    A strip shows it from `start` round to there again, so that no arc within the limits is cut in two.
    """

    spline: Spline
    branch: Branch
    place: float
    start: float

    def share(self, places: Floats | float) -> Floats:
        """How far along the strip they are."""
        return np.asarray((places - self.start) % 1 if self.spline.closed else places)

    def places(self, shares: Floats | float) -> Floats:
        return np.asarray((shares + self.start) % 1 if self.spline.closed else shares)

    @property
    def arcs(self) -> list[tuple[float, float]]:
        """The stretches within the limits, as shares of the strip."""
        if np.ptp(self.spline.arcs, axis=1).sum() > 1 - 1e-9:
            return [(0, 1)]
        arcs: list[tuple[float, float]] = []
        for start, end in sorted(self.share(self.spline.arcs).tolist()):
            arcs.append((arcs.pop()[0] if arcs and start - arcs[-1][1] < 1e-9 else start, end))
        return arcs


@dataclass(frozen=True, eq=False)
class Curves:
    traced: Traced
    rows: tuple[ListedCurve, ...]


def listed_curves(
    setup: ArmSetup, same_target: Curves | None, following: Curves | None, dragging: bool
) -> Curves | None:
    """The present pose stands for its own curve, and for any other, the nearest within the limits.

    None if the arm has no curves here, or if the present pose solves the target and is on none of them.
    """
    problem, present = setup.problem, np.array(setup.joints)[setup.problem.moving]
    target, earlier = setup.target.for_solver(setup.chain), following.traced if following else None
    found = same_target.traced if same_target else traced(problem, target, present, earlier)
    if not (splines := found.splines):
        return None
    constraint, nearest = splines[0].constraint, [spline.place_of(present) for spline in splines]
    own = min(range(len(splines)), key=lambda i: nearest[i][1])
    solves = error(residual(problem.chain, constraint.target, present[None]))[0] <= max(
        10 * EXACT, constraint.slack
    )
    if solves and nearest[own][1] > ON_A_CURVE:
        return None
    if same_target:
        # Swinging along one curve leaves the others' poses where they are.
        before = {row.spline: row for row in same_target.rows}
        places, starts = ([getattr(before[each], name) for each in splines] for name in ("place", "start"))
    else:
        places = [
            _within_limits(spline, present, place)
            for spline, (place, _) in zip(splines, nearest, strict=True)
        ]
        if avoids_collisions(setup) and not dragging:
            from pykin.app.cell.branches import free_place  # door

            places = [free_place(setup, spline, place) for spline, place in zip(splines, places, strict=True)]
        starts = list(map(_start, splines, places))
    if solves or same_target or (dragging and _apart(splines[own], places[own], nearest[own][0]) > _JUMP):
        places[own] = nearest[own][0]
    q = exact(
        constraint, np.concatenate([s.near(np.array([x])) for s, x in zip(splines, places, strict=True)])
    )
    if solves:
        q[own] = present
    errors = error(residual(problem.chain, constraint.target.repeated(len(q)), q)).tolist()
    whole = whole_arm(setup, q)
    excess = np.abs(overshoot(setup.chain, whole))
    branches = (
        Branch(
            q=whole[i],
            label=label,
            within_limits=not excess[i].any(),
            excess=excess[i],
            singular=False,
            free=tuple(problem.idle),
            error=errors[i],
        )
        for i, label in enumerate(found.labels)
    )
    return Curves(found, tuple(map(ListedCurve, splines, branches, places, starts)))


def whole_arm(setup: ArmSetup, q: Floats) -> Floats:
    """The whole arm's joint values, with the locked and idle joints where they are."""
    whole = np.tile(setup.joints, (len(q), 1)).astype(float)
    whole[:, setup.problem.moving] = fit_to_limits(setup.problem.chain, q, np.zeros(q.shape[1]))
    return whole


def with_branches(curves: Curves, order: list[int], branches: list[Branch]) -> Curves:
    """The curves in the order of the table, and under its labels."""
    return replace(
        curves, rows=tuple(replace(curves.rows[i], branch=b) for i, b in zip(order, branches, strict=True))
    )


def _within_limits(spline: Spline, present: Floats, nearest: float) -> float:
    """The place within the limits that is nearest to the present pose, or with none, the `nearest` of all."""
    if not (spline.chain.limited and len(spline.arcs)):
        return nearest
    (starts, ends), places = spline.arcs.T, spline.outline[0]
    inset = np.minimum(_INSIDE / spline.length, (ends - starts) / 2)
    options = np.append(places, nearest)[:, None].clip(
        np.where(starts > 0, starts + inset, starts), np.where(ends < 1, ends - inset, ends)
    )
    q = spline.near(options := np.unique(options))
    return float(
        options[np.lexsort([norm(spline.chain.difference(q, present)), breaks_limits(spline.chain, q)])[0]]
    )


def _start(spline: Spline, place: float) -> float:
    """The middle of the longest stretch outside the limits, or else opposite the listed pose."""
    starts, ends = spline.arcs.T
    gaps = (np.roll(starts, -1) - ends) % 1
    return float(ends[gaps.argmax()] + gaps.max() / 2 if gaps.max(initial=0) > 1e-9 else place + 0.5) % 1


def _apart(spline: Spline, a: float, b: float) -> float:
    return (min(abs(a - b), 1 - abs(a - b)) if spline.closed else abs(a - b)) * spline.length
