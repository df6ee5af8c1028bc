"""The working for one coordinate on one segment of the move that the Motion tab plans."""

import numpy as np

from pykin.app import widgets as w
from pykin.app.motion.planned import Planned
from pykin.app.motion.planning import in_own_time
from pykin.arrays import Floats
from pykin.explain.figures import Mark
from pykin.explain.links import variables
from pykin.explain.notation import Plain
from pykin.explain.sheet import Derivation
from pykin.explain.trajectories import polynomials, trapezoid
from pykin.explain.trajectories.via_points import Schedule
from pykin.motion.polynomials import Move, cubic
from pykin.setups.setup import LinkageSetup, Setup
from pykin.setups.task.plan import usual_rule
from pykin.text.quantities import Display, Quantity


def worked(setup: Setup) -> tuple[Derivation, tuple[w.Widget, ...]]:
    """The derivation, and the choices of coordinate and segment."""
    plan, coordinates = in_own_time(setup), setup.robot.coordinates
    names = coordinates.symbols if isinstance(setup, LinkageSetup) else variables(coordinates)
    kinds = Display(coordinates, setup.view.angles).joints
    index = (
        setup.task.plan.alone.joint
        if setup.task.plan.alone
        else min(setup.view.steps.joint, coordinates.dof - 1)
    )
    segment, kind = min(setup.view.steps.segment, len(plan.points) - 2), kinds[index]
    move, times = (
        plan.polynomials or cubic(plan.arrivals, plan.points, usual_rule(setup.robot)),
        plan.arrivals,
    )
    if setup.task.plan.kind == "trapezoid":
        columns = zip(
            names,
            kinds,
            *plan.points[segment : segment + 2],
            *setup.task.plan.limits(coordinates),
            strict=True,
        )
        travels = [trapezoid.Travel(name, _unit(own), *map(own.number, rest)) for name, own, *rest in columns]
        derivation = trapezoid.derivation(travels, index)
    else:
        degree = "cubic" if setup.task.plan.moves_tool else setup.task.plan.kind
        schedule = _schedule(setup, plan, move, index, kind)
        derivation = polynomials.derivation(degree, names[index], _unit(kind), schedule, segment)
    derivation.steps[0].remark = f"This is {Plain().name(names[index])} in the Motion tab's move. " + (
        f"There the tool follows a {setup.task.plan.kind}, and this is the cubic through the same points."
        if setup.task.plan.moves_tool
        else "Choose a cubic, a quintic or a trapezoid there."
    )
    if setup.task.plan.quickest:
        derivation.steps[
            0
        ].remark += " The move takes this path, but is timed afresh to go as fast as possible."
    path = plan.positions(move.sample(np.linspace(times[segment], times[segment + 1], 30))[0])
    _draw_path(derivation, path, "T" if setup.task.plan.kind == "trapezoid" else "t_f")
    symbols = {str(i): symbol for i, symbol in enumerate(coordinates.symbols, 1)}
    segments = {str(i): f"From point {i} to {i + 1}" for i in range(1, len(times))}
    choices = (
        w.select("steps.joint", "Coordinate", str(index + 1), symbols, turns_to="topic"),
        w.select("steps.segment", "Segment", str(segment + 1), segments, turns_to="topic"),
    )
    return derivation, choices[: 1 + (len(segments) > 1)]


def _unit(kind: Quantity) -> str:
    return "degrees" if kind.angles == "deg" else kind.unit


def _schedule(setup: Setup, plan: Planned, move: Move, index: int, kind: Quantity) -> Schedule:
    """Velocities are taken from the move only where they were typed."""
    points, rates = (
        [kind.number(x) for x in part[:, index]] for part in (plan.points, move.sample(plan.arrivals)[1])
    )
    noise = 1e-12 * max(map(abs, points)) / np.diff(plan.arrivals).min()
    rule = usual_rule(setup.robot) if setup.task.plan.moves_tool else setup.task.plan.rule
    return Schedule(
        plan.arrivals.tolist(), points, rule, [rate if abs(rate) > noise else 0.0 for rate in rates]
    )


def _draw_path(derivation: Derivation, path: Floats, arrival: str) -> None:
    """The tool's path on every step, with the end that a step is about."""
    start, end = Mark(path[:1], "t = 0"), Mark(path[-1:], arrival)
    ends = {polynomials.INITIAL: [start], polynomials.FINAL: [end]}
    for step in derivation.steps:
        step.marks += [Mark(path), *ends.get(step.title, [start, end])]
