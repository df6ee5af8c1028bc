"""Python that makes the page's move from pykin's public names, for the exported script."""

from collections.abc import Iterable

import numpy as np

from pykin.app.motion.arm import legs_of
from pykin.app.motion.planning import in_own_time, planned
from pykin.formats.exports.script import joint_values, numbers_code, target_code
from pykin.motion.retimed import Retimed
from pykin.motion.tool_moves import ToolMove
from pykin.setups.job.paths import job_of, sheet_of
from pykin.setups.setup import ArmSetup
from pykin.setups.task.job import Job

_SETTINGS = ("unit", "scale", "move", "speed", "blend", "approach", "closed")


def move_code(setup: ArmSetup) -> str:
    """Python that sets `moves` to the parts of the planned move, which follow one another.

    For a job it sets `routes` instead.
    """
    if setup.task.plan.job:
        return _job(setup)
    move = in_own_time(setup).move
    code = _tool_moves(setup, move) if isinstance(move, ToolMove) else _joint_moves(setup)
    if not isinstance(planned(setup).move, Retimed):
        return code
    limits = ", ".join(joint_values(setup, each) for each in setup.task.plan.limits(setup.chain))
    return f"{code}\nmoves = [arm.quickest(move, {limits}) for move in moves]"


def _job(setup: ArmSetup) -> str:
    """The job's table and settings, and its routes. Those check their own collisions and torques."""
    job, sheet, usual = job_of(setup), sheet_of(setup), Job("")
    arguments = ["points", f"pykin.pose({numbers_code(sheet.xyz)}, rpy={numbers_code(sheet.rpy, True)})"]
    arguments.append(f"hold={job.hold!a}")
    arguments += [
        f"{name}={getattr(job, name)!a}" for name in _SETTINGS if getattr(job, name) != getattr(usual, name)
    ]
    speeds, accelerations = (joint_values(setup, each) for each in setup.task.plan.limits(setup.chain))
    lines = [
        "points = [",
        *(f"    {line!a}," for line in job.points.split("\n")),
        "]",
        f"arm = arm.with_job({', '.join(arguments)})",
        f"routes = arm.routes(max_velocity={speeds}, max_acceleration={accelerations})",
    ]
    return "\n".join(lines)


def _tool_moves(setup: ArmSetup, move: ToolMove) -> str:
    """A call of `arm.line` for each leg of the tool's path."""
    plan, made, locks = setup.task.plan, in_own_time(setup), move.locks
    targets = [each.target for each in plan.waypoints[1:]] if plan.has_route else [setup.target]
    lines = []
    for leg, target, seconds in zip(legs_of(made), targets, np.diff(made.arrivals), strict=False):
        end, options = target_code(target)
        track = max(leg.tracks, key=lambda each: each.curve.length)
        if track.curve.circle and track.curve.length:
            options.append(f"via={numbers_code(track.curve.at(np.array([0.5])).positions[0])}")
        if track.redundant and leg.arrives:
            options.append(f"end_joints={joint_values(setup, locks.whole(leg.end))}")
        if locks.held:
            options.append(f"locked={{{', '.join(f'{i}: {value:.15g}' for i, value in locks.held)}}}")
        start = joint_values(setup, locks.whole(leg.tracks[0].q[0]))
        lines.append(f"    arm.line({', '.join([start, end, f'{seconds:.15g}', *options])}),\n")
    return "# Each of these starts and ends at rest.\nmoves = [\n" + "".join(lines) + "]"


def _joint_moves(setup: ArmSetup) -> str:
    """The planned points, and the polynomials or trapezoids through them."""
    plan, made = setup.task.plan, in_own_time(setup)

    def table(name: str, rows: Iterable[Iterable[float]]) -> str:
        return f"{name} = [\n" + "".join(f"    {joint_values(setup, row)},\n" for row in rows) + "]\n"

    code = table("points", made.points)
    if plan.kind == "trapezoid":
        speeds, accelerations = (joint_values(setup, limits) for limits in plan.limits(setup.chain))
        code += f"limits = {speeds}, {accelerations}\n"
        return code + "moves = [pykin.trapezoid(a, b, *limits) for a, b in zip(points, points[1:])]"
    if plan.rule == "given":
        code += table("velocities", made.move.sample(made.arrivals)[1])
    else:
        code += f'velocities = "{plan.rule}"\n'
    return f"{code}moves = [pykin.{plan.kind}({numbers_code(made.arrivals)}, points, velocities)]"
