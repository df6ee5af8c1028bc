"""Python that makes the page's move from pykin's public names, for the exported script."""

from collections.abc import Iterable

import numpy as np

from pykin.app.planning import planned
from pykin.formats.exports.script import joint_values, matrix_code, numbers_code
from pykin.formats.setup import Setup
from pykin.motion.tool_moves import ToolMove
from pykin.serial.forward import tool_pose


def move_code(setup: Setup) -> str:
    """It sets `moves`, which follow one another."""
    plan, made = setup.plan, planned(setup)

    def table(name: str, rows: Iterable[Iterable[float]]) -> str:
        return f"{name} = [\n" + "".join(f"    {joint_values(setup, row)},\n" for row in rows) + "]\n"

    if isinstance(made.move, ToolMove):
        lines = []
        for track, seconds in zip(made.move.tracks, np.diff(made.arrivals), strict=False):
            middle, last = track.curve.at(np.array([0.5, 1])).positions
            posed = track.arrives and track.curve.start.task.kind != "position"
            end = matrix_code(tool_pose(setup.chain, track.q[-1]), "    ") if posed else numbers_code(last)
            via = f", via={numbers_code(middle)}" if track.curve.circle and track.curve.length else ""
            lines.append(f"    arm.line({joint_values(setup, track.q[0])}, {end}, {seconds:.15g}{via}),\n")
        return "# Each of these starts and ends at rest.\nmoves = [\n" + "".join(lines) + "]"
    code = table("points", made.poses)
    if plan.kind == "trapezoid":
        speeds, accelerations = (joint_values(setup, limits) for limits in plan.limits(setup.chain))
        code += f"limits = {speeds}, {accelerations}\n"
        return code + "moves = [pykin.trapezoid(a, b, *limits) for a, b in zip(points, points[1:])]"
    code += (
        table("velocities", made.move.sample(made.arrivals)[1])
        if plan.rule == "given"
        else f'velocities = "{plan.rule}"\n'
    )
    return f"{code}moves = [pykin.{plan.kind}({numbers_code(made.arrivals)}, points, velocities)]"
