"""Force on the Velocity tab for a closed chain that has weight, and the plots of its forces over a cycle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pykin.app import widgets as w
from pykin.app.motion.planned import Planned
from pykin.app.screen import Screen
from pykin.app.weight import verdicts as tables
from pykin.app.weight.moves import demand_of, forces_of
from pykin.arrays import Floats
from pykin.dynamics.free_bodies import Forces
from pykin.loops.rates import Motion
from pykin.scene.time_plots import PER, Series, TimePlot, without_spikes
from pykin.setups.dynamics import linkage_dynamics
from pykin.setups.setup import LinkageSetup
from pykin.text.efforts import FORCE, torque
from pykin.text.quantities import NOISE
from pykin.text.verdicts import in_short, verdicts


def forces_now(setup: LinkageSetup, motion: Motion) -> Forces:
    """The forces in the one state of this motion."""
    return linkage_dynamics(setup).forces(motion.as_batch())


def _shares(setup: LinkageSetup, motion: Motion) -> dict[str, Floats]:
    """The drivers' efforts for the load, for the links' weight, and for all inertia."""
    dynamics, moving = linkage_dynamics(setup), motion.as_batch()
    still = replace(moving, velocity=0 * moving.velocity, acceleration=0 * moving.acceleration)
    weight = replace(dynamics, payload=0.0, force=0j, moment=0.0).forces(still).efforts[0]
    holding, whole = (dynamics.forces(each).efforts[0] for each in (still, moving))
    return {"Load": holding - weight, "Weight": weight, "Inertia": whole - holding}


def view(setup: LinkageSetup, screen: Screen, plan: Planned, motion: Motion) -> list[w.Widget]:
    forces, demand = forces_now(setup, motion), demand_of(setup, plan)
    judged = verdicts(setup.robot.actuators, setup.view.torques, demand.peak)
    task = "the cycle" if setup.robot.has_cycle else "the move"
    over_the_move = [
        *tables.headline(setup, screen, in_short(judged, task, knows_worst=False), judged),
        tables.motors_table(setup, screen, demand, judged, knows_worst=False),
        w.note(f"Peak and RMS are those of {task} that Play shows."),
        *w.notes(
            "" if demand.is_bounded else "It meets a singularity, near which the efforts have no bound.",
            "warning",
        ),
    ]
    if not np.isfinite(forces.efforts).all():
        return [*over_the_move, w.note("At this singularity, no efforts can hold a general load.", "warning")]
    noun = setup.robot.actuator_noun.lower()
    return [
        *over_the_move,
        w.note(
            f"What each {noun} must apply in this pose, at the rates under Velocity and Acceleration", "plain"
        ),
        tables.sums_table(setup, screen, "Actuator forces", _shares(setup, motion)),
        *_of_parts(setup, forces),
    ]


def _of_parts(setup: LinkageSetup, forces: Forces) -> Iterator[w.Widget]:
    chain, largest = setup.linkage, float(np.abs(forces.values).max())
    force, moment = (
        replace(kind, noise=NOISE * largest * size)
        for kind, size in ((FORCE, 1), (torque(setup.view.torques), chain.size * forces.dynamics.metres))
    )

    def cells(vector: complex) -> list[str]:
        return [force.short(part) for part in (vector.real, vector.imag, abs(vector))]

    pins = []
    for point, on_parts in forces.pin_forces.items():
        rows = [[f"{point} on {part}", *cells(on_part[0])] for part, on_part in on_parts.items()]
        # Between two parts, the second force is the opposite of the first, unless the pin has a load.
        shows_one_side = len(rows) == 2 and point != chain.names[chain.output]
        pins += rows[:1] if shows_one_side else rows
    yield w.table("Pin forces", ["Pin (N)", "Fx", "Fy", "|F|"], pins, "numbers spaced")
    sliders = [
        [
            f"{chain.links[slider.link].name} on {chain.slider_name(slider)}",
            force.short(across),
            moment.short(couple),
        ]
        for slider, across, couple in zip(
            chain.sliders, forces.slider_forces[0], forces.slider_moments[0], strict=True
        )
    ]
    if sliders:
        yield w.table(
            "Slider forces", ["Guide", "Across it (N)", moment.heading("Moment")], sliders, "numbers spaced"
        )
    inertial = [
        [link.name, *cells(forces.inertia_forces[0, i]), moment.short(forces.inertia_moments[0, i])]
        for i, link in enumerate(chain.links)
        if forces.dynamics.links[i].mass or forces.dynamics.links[i].inertia
    ]
    inertial += [
        [
            f"{name} {'' if forces.dynamics.blocks[i] else 'payload'}".strip(),
            *cells(forces.point_inertia_forces[0, i]),
            "",
        ]
        for i, name in enumerate(chain.names)
        if forces.point_masses[0, i]
    ]
    inertial.append(["Shaking force", *cells(forces.shaking_force[0]), ""])
    columns = ["−m·a (N)", "Fx", "Fy", "|F|", moment.heading("−I·α")]
    yield w.table("Inertia forces", columns, inertial, "numbers spaced")


def joint_series(setup: LinkageSetup, screen: Screen, plan: Planned) -> list[Series]:
    """The size of the force in each pin and each slider, all through the move."""
    sizes = forces_of(setup, plan).joint_loads
    return [
        Series(name, screen.palette.branch(i), values, False, "N")
        for i, (name, values) in enumerate(sizes.items())
    ]


def force_plots(
    setup: LinkageSetup, screen: Screen, plan: Planned, like: dict[str, TimePlot]
) -> dict[str, TimePlot]:
    """The forces in the joints, and the shaking force, in place of the three plots of a cycle."""
    shaking, axes = forces_of(setup, plan).shaking_force, screen.palette.axes
    contents = {
        "Force in each joint (N)": joint_series(setup, screen, plan),
        "Shaking force, x (N)": [Series("x", axes[0], shaking.real, False, "N")],
        "Shaking force, y (N)": [Series("y", axes[1], shaking.imag, False, "N")],
    }
    plots = {}
    for name, (title, series) in zip(PER, contents.items(), strict=True):
        shown = [replace(each, values=each.values[: len(like[name].times)]) for each in series]
        ranges = [without_spikes([each.values for each in shown]) if plan.marks else None, None]
        plots[name] = replace(like[name], title=title, series=shown, ranges=ranges, ceiling=np.inf)
    return plots


def forces_at(setup: LinkageSetup, plan: Planned, time: float) -> w.Widget:
    """The numbers of the `force_plots` at the cursor."""
    forces = forces_of(setup, plan)
    curves = {**forces.joint_loads, "shaking force": np.abs(forces.shaking_force)}
    rows = (
        [name, f"{tables.short(FORCE, np.interp(time, plan.checking_times, values))} N"]
        for name, values in curves.items()
    )
    return w.table("Forces at the cursor", ["", ""], rows, "facts")
