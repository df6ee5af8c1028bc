"""A new drawing is laid where the arm can draw it, with a pen's usual settings."""

from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.collision.checker import Checker
from pykin.geometry.transforms import Placement
from pykin.routes.room import reached_from, some_points
from pykin.serial.forward import tool_pose
from pykin.setups.job.paths import holds_for, path_of
from pykin.setups.job.table import table_in
from pykin.setups.setup import ArmSetup
from pykin.setups.task.job import Job
from pykin.text.lengths import METRES, length_unit
from pykin.wording import significant

# In arm sizes: how far a pen is lifted, how far it draws in a second, and the widest that a drawing starts.
_LIFT, _PACE, _WIDEST = 0.02, 0.2, 0.6
# The drawing's middle is tried at these distances from the base. Each time that it fits nowhere, it shrinks.
_DISTANCES, _SHRINKING, _TRIES = np.arange(0.2, 0.9, 0.1), 0.7, 5
# In radians or arm sizes: so much room is enough.
_ENOUGH = 0.1


def unit_for(setup: ArmSetup, unit: str) -> float:
    """The length of a unit in the arm's own. If either is unknown, they are taken to be the same."""
    own = length_unit(setup.robot.unit)
    return METRES[unit] / METRES[own] if own and unit else 1.0


def round_length(length: float) -> float:
    return float(f"{length:.1g}")


def laid_out(setup: ArmSetup, job: Job, checker: Checker | None, *, may_shrink: bool) -> tuple[Job, str]:
    """The drawing in the place that leaves the arm most room, and a sentence on its size.

    That is a place where the `checker` finds it free, if there is one.
    """
    size, table = setup.robot.size, table_in(job.points)
    corners = table.numbers("x", "y") * job.unit
    low, high = corners.min(axis=0), corners.max(axis=0)
    hold = next(iter(holds_for(setup.chain, table)))
    job = replace(
        job, hold=hold, move="line", speed=round_length(_PACE * size), approach=round_length(_LIFT * size)
    )
    width = float((high - low).max())
    fits = not may_shrink or (length_unit(setup.robot.unit) and 0.05 < width / size <= _WIDEST)
    scale = 1.0 if fits else float(f"{_WIDEST * 0.7 * size / width:.2g}")
    places, tried = _places(setup), list[tuple[float, Job]]()
    for _ in range(_TRIES if may_shrink else 1):
        origins = np.array(
            [
                [float(f"{x:.6g}") for x in row]
                for row in _on_grid(places - (*(low + high) * scale / 2, 0), size)
            ]
        )
        targets = some_points(
            path_of(setup.with_task(plan=replace(setup.task.plan, job=replace(job, scale=scale))))
        )
        room = reached_from(setup.chain, targets, origins, checker)
        # Of places that are about as good, the first is taken.
        best = int((room >= min(0.7 * room.max(), room.max())).argmax())
        tried.append(
            (
                min(room[best], _ENOUGH),
                replace(job, scale=scale, origin=Placement(tuple(origins[best].tolist()))),
            )
        )
        if room[best] >= _ENOUGH:
            break
        scale = float(f"{scale * _SHRINKING:.2g}")
    most, laid = max(tried, key=lambda each: each[0])
    if most < 0 and checker:
        return laid_out(setup, job, None, may_shrink=may_shrink)
    measures = " × ".join(significant(float(f"{each:.3g}")) for each in (high - low) * laid.scale)
    scaled = f"Scaled by {laid.scale:g} to suit the arm, it" if laid.scale != 1 else "It"
    return laid, f"{scaled} measures {measures} {setup.robot.unit}".rstrip() + "."


def _on_grid(origins: Floats, size: float) -> Floats:
    step = 10.0 ** np.floor(np.log10(size / 30))
    return np.column_stack([np.round(origins[:, :2] / step) * step, origins[:, 2]])


def _places(setup: ArmSetup) -> Floats:
    """Places round the base.

    Those at the height of its floor or its foot come first, and then those in front. The last is
    where the tool is.
    """
    base, tool = np.array(setup.mechanism.base.xyz), tool_pose(setup.chain, np.array(setup.joints))[:3, 3]
    size = setup.robot.size
    floors = [setup.cell.placement_of(each).xyz[2] for each in setup.cell.obstacles if each.shape == "floor"]
    # A tool that is checked for collisions would touch a floor that it draws on.
    ground = floors[0] + round_length(0.08 * size) if floors else base[2]
    heights = (
        [0.0] if setup.robot.flat else [ground, ground + round_length(0.3 * size), float(f"{tool[2]:.2g}")]
    )
    bearings = [*([1j, 1] if setup.robot.flat else [1, 1j]), -1j, -1]
    around = np.outer(bearings, _DISTANCES * size).ravel() + complex(*base[:2])
    return np.array(
        [*((z.real, z.imag, height) for height in heights for z in around), (*tool[:2], heights[-1])]
    )
