"""The Motion tab of a linkage with one driver: its speed, and plots against its value or against time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.motion import linkage as motion
from pykin.app.motion.planning import marks_of, planned
from pykin.app.pose import linkage
from pykin.app.screen import Screen
from pykin.arrays import Bools, Floats
from pykin.geometry.rotations import TURN
from pykin.loops.four_bar import four_bar
from pykin.loops.moves import CycleMove
from pykin.loops.transmission import advantage, driver_effort, output_name
from pykin.scene.time_plots import Series, Signal, TimePlot, time_plots, without_spikes
from pykin.setups.cycles import read_speed, speed_of
from pykin.setups.mechanisms.drawn import ABSCISSAS, SUBJECTS, parts_of
from pykin.setups.setup import DrawnSetup, LinkageSetup
from pykin.setups.task.loads import Given
from pykin.setups.weight import has_dynamics, load_in_plane
from pykin.text.quantities import PLAIN

# On screen a cycle takes no fewer and no more seconds than these, whatever its speed.
_PLAYS = 1.5, 20
# Rates have no bound at a dead point. The axes leave out this share of the travel at each end.
_STEEP = 0.04


def move_of(setup: DrawnSetup) -> CycleMove:
    move = planned(setup).move
    assert isinstance(move, CycleMove)
    return move


def shows_forces(setup: DrawnSetup) -> bool:
    return setup.view.linkage.plotted == "forces" and has_dynamics(setup)


def for_the_player(setup: DrawnSetup) -> w.Json:
    """Where in the cycle the present pose is, and where the plots' cursor is at even shares of it."""
    move = move_of(setup)
    by_driver = ((move.ends - move.cycle.low) / (move.cycle.high - move.cycle.low or 1)).tolist()
    return {
        "at": move.time_at(setup.joints[0]) / move.duration,
        "cursor": by_driver if setup.view.linkage.against == "driver" else [0, 1],
        "seconds": float(np.clip(move.duration, *_PLAYS)),
    }


def controls(setup: DrawnSetup) -> list[w.Widget]:
    chain, view, driver = setup.linkage, setup.view.linkage, setup.display.joints[0]
    subjects = {"links": "All links", "transmission": "Transmission and effort"}
    if has_dynamics(setup):
        subjects["forces"] = "Forces in the joints"
    groups = {
        "Points": {f"point {chain.names[i]}": f"Point {chain.names[i]}" for i in chain.moving},
        "Links": {f"link {link.name}": f"Link {link.name}" for link in chain.links[1:]},
    }
    against = dict(
        zip(ABSCISSAS, ("Crank angle" if driver.angles else "Cylinder length", "Time"), strict=True)
    )
    speed = w.field(
        "cycle.speed", "Driver speed", driver.editable(speed_of(setup)), f"{driver.unit}/s", label="Speed"
    )
    return [
        w.group("line", speed, w.button("export.samples.here", "Save as CSV")),
        w.group(
            "line",
            "Plot",
            w.select("cycle.plotted", "Plots of", view.plotted, subjects, groups),
            "against",
            w.select("cycle.against", "Plots against", view.against, against),
        ),
    ]


def marks_view(setup: DrawnSetup) -> list[w.Widget]:
    move, symbol = move_of(setup), setup.robot.actuators.symbols[0]
    values, marks = setup.display.cells, marks_of(setup)
    said = [f"{symbol} = {values(move.sample([mark.time])[0][0])[0]}. {mark.text}" for mark in marks]
    return [
        w.note(text, "warning" if mark.kind in ("speed", "torque") else "plain")
        for text, mark in zip(said, marks, strict=True)
    ]


def edit(setup: DrawnSetup, path: Sequence[str], text: str) -> LinkageSetup:
    if not setup.robot.has_cycle:
        return setup
    view = setup.view.linkage
    if path[0] == "plotted":
        plotted = inputs.choice(text, "Plots of", (*SUBJECTS, *parts_of(setup.mechanism)))
        return setup.with_view(linkage=replace(view, plotted=plotted))
    if path[0] == "against":
        return setup.with_view(linkage=replace(view, against=inputs.choice(text, "Plots against", ABSCISSAS)))
    if path[0] == "speed":
        return setup.with_task(
            loads=replace(setup.task.loads, velocity=Given((read_speed(setup, text, "Driver speed"),)))
        )
    # The player has come to rest at a share of the cycle, which is now the present pose.
    plan = motion.through_waypoints(setup, setup.task.plan)
    at = plan.configuration(PLAIN.read(text, "Time") * plan.move.duration)
    return linkage.in_assembly_mode(setup, at, keeps_mode=True)


def signals(setup: DrawnSetup, screen: Screen, times: Floats) -> list[Signal]:
    """What is plotted: a point, a link, or all links and sliders but the driver's own link."""
    chain, motion = setup.linkage, move_of(setup).motion(times)
    display, palette = setup.display, screen.palette
    kind, _, name = setup.view.linkage.plotted.partition(" ")
    if kind == "point":
        values = motion.points[..., chain.names.index(name)]
        return [
            Signal(f"{name} {axis}", display.length, palette.axes[i], part)
            for i, (axis, part) in enumerate(zip("xy", (values.real, values.imag), strict=True))
        ]
    angles = motion.links.copy()
    angles[0] = np.unwrap(angles[0], axis=0)
    # Whole turns are counted from the present pose, and rounding noise should not fill an axis.
    now = np.abs(times - move_of(setup).time_at(setup.joints[0])).argmin()
    angles[0] -= TURN * (angles[0, now] / TURN).round()
    speed = abs(speed_of(setup)) / setup.robot.actuators.scale[0]
    angles[np.abs(angles) < 1e-6 * speed ** np.arange(3)[:, None, None]] = 0
    own = chain.cranks
    shown = [
        i
        for i, link in enumerate(chain.links)
        if (link.name == name if kind == "link" else i in chain.turning and i not in own)
    ]
    found = [
        (chain.links[i].name, display.angle, angles[..., i]) for i in shown or ([] if chain.sliders else own)
    ]
    for i, slider in enumerate(chain.sliders):
        if kind == "link" and slider.block not in shown:
            continue
        found.append(
            (
                f"slider {chain.slider_name(slider)}",
                display.length,
                motion.sliders[..., i] + [[slider.start], [0], [0]],
            )
        )
    return [Signal(name, kind, palette.joint(i), values) for i, (name, kind, values) in enumerate(found)]


def plots(setup: DrawnSetup, screen: Screen) -> dict[str, TimePlot]:
    """The cycle's plots. Against the driver, a linkage that rocks shows its first stroke."""
    plan, move, driver = planned(setup), move_of(setup), setup.display.joints[0]
    by_driver = setup.view.linkage.against == "driver"
    times = plan.times[: len(plan.times) // (len(move.times) - 1)] if by_driver else plan.times
    arrivals = plan.arrivals[::2] if by_driver else plan.arrivals
    found = time_plots(screen, times, signals(setup, screen, times), arrivals, marks_of(setup))
    if move.cycle.dead_points:
        shares = (move.sample(times)[0][:, 0] - move.cycle.low) / (move.cycle.high - move.cycle.low or 1)
        for name in ("velocity", "acceleration"):
            found[name] = _fitted_to(found[name], np.abs(shares - 0.5) < 0.5 - _STEEP)
    if setup.view.linkage.plotted == "transmission":
        pairs = zip(found.items(), _transmission(setup, screen, times), strict=True)
        found = {name: replace(plot, **changes) for (name, plot), changes in pairs}
    if has_dynamics(setup):
        from pykin.app.weight import linkage as forces  # door
        from pykin.app.weight.moves import plot  # door

        if shows_forces(setup):
            found = forces.force_plots(setup, screen, plan, found)
        torque = plot(setup, screen, plan, found["position"])
        # The joints' colours belong to the links here.
        in_ink = (
            [replace(each, colour=screen.palette.ink) for each in curves]
            for curves in (torque.series, torque.levels)
        )
        found["torque"] = replace(torque, series=next(in_ink), levels=next(in_ink))
    if not by_driver:
        return found

    def value(time: Floats) -> Floats:
        return np.asarray(move.sample(time)[0][..., 0] * driver.number(1))

    order = slice(None, None, 1 if move.speed > 0 else -1)
    return {
        name: replace(
            plot,
            times=value(times)[order],
            series=[replace(each, values=each.values[order]) for each in plot.series],
            rules=[(float(value(np.array([time]))[0]), colour) for time, colour in plot.rules],
            suffix=driver.unit if driver.angles == "deg" else f" {driver.unit}".rstrip(),
        )
        for name, plot in found.items()
    }


def _fitted_to(plot: TimePlot, fitted: Bools) -> TimePlot:
    """The plot with axes that fit some of its values. The rest are clipped, to spare those their digits."""
    ranges: list[list[float] | None] = []
    for side in (False, True):
        values = np.ravel([each.values[fitted] for each in plot.series if each.on_right == side])
        room = 0.1 * float(np.ptp(values)) if len(values) else 0
        ranges.append([values.min() - room, values.max() + room] if room else None)
    most = 100 * max((abs(end) for ends in ranges for end in ends or ()), default=np.inf)
    return replace(plot, ranges=ranges, ceiling=most)


def transmission(setup: DrawnSetup, times: Floats) -> list[tuple[str, str, Floats]]:
    """The name, unit and values of an angle or a speed, of the advantage, and of the driver's effort."""
    chain, move, length = setup.linkage, move_of(setup), setup.robot.unit or "length"
    motion, angle, turns = move.motion(times), setup.display.angle, chain.turns[0]
    loop, output = four_bar(chain), chain.names[chain.output]
    first = f"Speed of {output}", f"{length}/s", np.abs(motion.points[1][..., chain.output])
    if loop:
        first = "Transmission angle", angle.unit, loop.transmission_angle(motion.points[0]) * angle.number(1)
    effort = driver_effort(motion, *load_in_plane(setup), setup.task.loads.in_tool_frame)
    return [
        first,
        (
            f"Advantage at {output_name(chain)}",
            f"1/{length}" if turns and not loop else "",
            advantage(motion),
        ),
        (
            f"{'Torque' if turns else 'Force'} for the load at {output}",
            f"N·{length}" if turns else "N",
            effort,
        ),
    ]


def _transmission(setup: DrawnSetup, screen: Screen, times: Floats) -> list[w.Json]:
    return [
        {
            "title": f"{name} ({unit})" if unit else name,
            "series": [Series(name, screen.palette.joint(0), finite, False, unit)],
            "ranges": [without_spikes([finite]), None],
            "ceiling": np.inf,
        }
        for name, unit, values in transmission(setup, times)
        for finite in [np.where(np.isfinite(values), values, np.nan)]
    ]
