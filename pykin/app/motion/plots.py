"""The plots of a move, their numbers at the cursor, and what the move meets."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin.app import widgets as w
from pykin.app.motion import cycle
from pykin.app.motion.planning import marks_of, planned
from pykin.app.screen import Screen
from pykin.arrays import Floats
from pykin.motion.marks import Mark
from pykin.scene.time_plots import PER, Signal, TimePlot, time_plots
from pykin.setups.setup import ArmSetup, Setup, has_cycle
from pykin.setups.weight import has_dynamics
from pykin.text.efforts import effort_kinds
from pykin.text.quantities import PLAIN
from pykin.wording import fixed

_MOST_MARKS, _MOST_IN_KEY = 6, 8
# A tool's path is accurate to _RESOLUTION times the robot's size. A rate is accurate to that distance,
# covered in 1/_PARTS of the move's duration.
_RESOLUTION, _PARTS = 1e-5, 4


def _signals(
    setup: Setup, screen: Screen, times: Floats, joints: tuple[Floats, Floats, Floats]
) -> list[Signal]:
    palette, display, alone = screen.palette, setup.display, setup.task.plan.alone
    if has_cycle(setup):
        return cycle.signals(setup, screen, times)
    if setup.robot.unfinished:
        return []
    if setup.view.plots == "joints":
        # One coordinate of a platform moves all its actuators.
        shown = [alone.joint] if alone and isinstance(setup, ArmSetup) else range(display.chain.dof)
        values = np.array(joints)
        return [
            Signal(display.chain.symbols[i], display.joints[i], palette.joint(i), values[..., i])
            for i in shown
        ]
    values = planned(setup).tool(times, joints, setup.robot.flat)
    names, kinds = ("xyφ", display.planar_pose) if setup.robot.flat else ("xyz", [display.length] * 3)
    return [Signal(names[i], kinds[i], palette.axes[i], values[..., i]) for i in range(values.shape[-1])]


def key(setup: Setup, screen: Screen) -> list[w.Widget]:
    """The key to the plots' colours. For many joints there is none, and the table at the cursor must do."""
    if has_cycle(setup) and setup.view.linkage.plotted == "transmission":
        return []
    plan = planned(setup)
    if has_cycle(setup) and cycle.shows_forces(setup):
        from pykin.app.weight.linkage import joint_series  # door

        series = joint_series(setup, screen, plan)
        return [
            w.swatch(each.name.removeprefix("pin "), each.colour)
            for each in series
            if len(series) <= _MOST_IN_KEY
        ]
    signals = _signals(setup, screen, plan.times[:1], plan.move.sample(plan.times[:1]))
    return [w.swatch(each.name, each.colour) for each in signals if len(signals) <= _MOST_IN_KEY]


def readout(setup: Setup, screen: Screen, time: float | None) -> list[w.Widget]:
    plan = planned(setup)
    at_rest = cycle.move_of(setup).time_at(setup.joints[0]) if has_cycle(setup) and time is None else time
    now = np.array([plan.clock(at_rest)])
    if has_cycle(setup) and cycle.shows_forces(setup):
        from pykin.app.weight.linkage import forces_at  # door

        return [forces_at(setup, plan, float(now[0]))]
    # A position, velocity or acceleration below its noise reads as 0. A quicker move has noisier rates.
    pace = _PARTS / (plan.move.duration or 1)
    noises = [_RESOLUTION * setup.robot.size * pace**order for order in range(3)]
    rows: list[list[w.Widget]] = [
        [
            w.swatch(each.name, each.colour),
            *(
                replace(each.kind, noise=noise).with_unit(x) + per
                for x, noise, per in zip(each.values[:, 0], noises, PER.values(), strict=True)
            ),
        ]
        for each in _signals(setup, screen, now, plan.move.sample(now))
    ]
    columns = [f"{fixed(now[0], 2)} s", "Position", "Velocity", "Accel."]
    if (
        isinstance(setup, ArmSetup)
        and setup.view.plots == "joints"
        and has_dynamics(setup)
        and not setup.task.plan.alone
    ):
        from pykin.app.weight.moves import demand_of  # door

        kinds, efforts = effort_kinds(setup.chain, setup.view.torques), demand_of(setup, plan).at(now[0])
        rows = [
            [*row, kind.with_unit(effort)] for row, kind, effort in zip(rows, kinds, efforts, strict=True)
        ]
        columns.append("Torque" if setup.chain.turns.all() else "Effort")
    table = w.table("Motion at the cursor", columns, rows)
    if not (has_cycle(setup) and setup.view.linkage.plotted == "transmission"):
        return [table]
    said = ([name, _with_unit(x[0], unit)] for name, unit, x in cycle.transmission(setup, now))
    return [
        w.table("Transmission at the cursor", ["", ""], said, "facts"),
        w.note("The load is set under Velocity, Force."),
    ]


def _with_unit(value: float, unit: str) -> str:
    number = PLAIN.short(value).replace("inf", "∞")
    return number + unit if unit == "°" else f"{number} {unit}"


def plots(setup: Setup, screen: Screen) -> dict[str, TimePlot]:
    if has_cycle(setup):
        return cycle.plots(setup, screen)
    plan = planned(setup)
    signals = _signals(setup, screen, plan.times, plan.samples)
    found = time_plots(screen, plan.times, signals, plan.arrivals, marks_of(setup))
    if has_dynamics(setup):
        from pykin.app.weight.moves import plot  # door

        found["torque"] = plot(setup, screen, plan, found["position"])
    return found


def marks_view(marks: Sequence[Mark]) -> list[w.Widget]:
    """Hints, then in one warning what the move meets, and then what it passes without harm."""
    hints = dict.fromkeys(mark.text for mark in marks if mark.kind == "hint")
    widgets: list[w.Widget] = [w.status(hint, warning=False) for hint in hints]
    for is_fault in (True, False):
        met = [mark for mark in marks if mark.kind != "hint" and (mark.kind != "pass") == is_fault]
        said = [f"At {fixed(mark.time, 2)} s: {mark.text}" for mark in met[:_MOST_MARKS]]
        if len(met) > _MOST_MARKS:
            said.append(f"And {len(met) - _MOST_MARKS} more.")
        if said:
            widgets.append(w.status(" ".join(said), warning=is_fault))
    return widgets
