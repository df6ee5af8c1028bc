"""A slider and a field for each joint. They drive forward kinematics, and the target follows the tool."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.pose.arm import posed_again
from pykin.app.pose.cycle import cycle_of
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.serial.limits import overshoot
from pykin.setups.setup import ArmSetup, Setup, has_cycle
from pykin.text.quantities import Display, Quantity
from pykin.wording import listed, round_step


def view(setup: Setup, screen: Screen) -> list[w.Widget]:
    """The joints' sliders, unless they already stand in the place of a target that there is not."""
    is_in_its_place = not setup.robot.has_target and (
        screen.shows("target") if screen.embed else setup.view.tab != "robot"
    )
    return [] if is_in_its_place else sliders(setup, folded=not screen.embed and setup.view.tab != "robot")


def sliders(setup: Setup, *, folded: bool) -> list[w.Widget]:
    """A slider and a field for each joint. A slider steps by degrees in any unit, to land on right angles."""
    if setup.robot.unfinished or not setup.joints:
        return []
    actuators, ends, places = setup.robot.actuators, setup.robot.travel, list(setup.joints)
    if has_cycle(setup):
        cycle = cycle_of(setup)
        ends = np.array([[cycle.low], [cycle.high]])
        if cycle.repeats:
            places[0] %= cycle.high
    shown, sliding = _kinds(setup), Display(actuators, "deg").joints
    rows: list[w.Widget] = []
    for i, value in enumerate(setup.joints):
        low, high = (round(sliding[i].number(end), 9) for end in ends[:, i])
        step = 1 if actuators.turns[i] else round_step((high - low) / 100 or 1)
        if has_cycle(setup):
            low, high = round(math.floor(low / step) * step, 9), round(math.ceil(high / step) * step, 9)
        name, text = f"{setup.robot.actuator_noun} {i + 1}", shown[i].with_unit(value)
        slider = w.slider(
            f"joint.slider.{i + 1}", name, sliding[i].number(places[i]), (low, high), step, text
        )
        box = w.field(f"joint.value.{i + 1}", f"{name} value", shown[i].editable(value), shown[i].unit)
        rows.append(w.group("joint", actuators.symbols[i], slider, box))
    title = setup.robot.actuator_noun if has_cycle(setup) else f"{setup.robot.actuator_noun}s"
    if folded:
        return [w.fold("joints", title, *rows, *limits_warning(setup))]
    # A closed chain seldom closes with all its joints at zero.
    zero = None if setup.robot.has_assembly_modes else w.button("joint.zero", "Zero all joints")
    return [w.group("title", w.heading(title), zero), *rows, *limits_warning(setup)]


def _kinds(setup: Setup) -> list[Quantity]:
    return setup.display.motors if setup.view.motor_values else setup.display.joints


def limits_warning(setup: Setup) -> list[w.Widget]:
    return [*w.notes(_outside_the_limits(setup), "warning")]


def _outside_the_limits(setup: Setup) -> str:
    past = overshoot(setup.robot.actuators, np.array(setup.joints))
    outside = [setup.robot.actuators.symbols[i] for i in np.flatnonzero(past)]
    return f"Outside the limits: {listed(outside)}." if outside else ""


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    if path[0] == "zero":
        edited = solver(setup.robot).with_joints(setup, (0.0,) * len(setup.joints))
        return replace(edited, moves=True, authored=True)
    q, index, sliding = list(setup.joints), int(path[1]) - 1, path[0] == "slider"
    if index >= len(q):
        return setup
    kinds = Display(setup.robot.actuators, "deg").joints if sliding else _kinds(setup)
    q[index] = kinds[index].read(text, f"{setup.robot.actuator_noun} {index + 1} value")
    if isinstance(setup, ArmSetup) and index in setup.locked:
        # A locked joint picks out solutions of the same target.
        edited = posed_again(setup, setup.with_configuration(joints=tuple(q)), dragging=True)
    else:
        edited = solver(setup.robot).with_joints(setup, tuple(q), dragging=sliding)
    return replace(edited, moves=True, authored=not sliding)


def from_script(setup: Setup, given: object) -> Edited:
    """Joint values with angles in degrees. As in the fields, one past a limit is taken, with a warning."""
    numbers = inputs.numbers(inputs.sequence(given, "joints"), "joints", len(setup.joints))
    q = np.where(setup.robot.actuators.turns, np.radians(numbers), numbers)
    edited = solver(setup.robot).with_joints(setup, tuple(q.tolist()))
    return replace(edited, warning=_outside_the_limits(edited.setup))
