"""The folds for any kind of robot, and the buttons on other tabs that lead to them."""

from collections.abc import Sequence

from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.equipment import arm_masses, linkage_masses, motors, readings
from pykin.app.screen import Screen
from pykin.setups.setup import ArmSetup, Setup

# The field that each button leads to.
_FIELDS = {
    "masses": "mass.mass.0",
    "motors": "motor.torque.0",
    "readings": "reading.unit.0",
    "unit": "robot.unit",
}


def view(setup: Setup) -> list[w.Widget]:
    masses = [arm_masses.fold(setup)] if isinstance(setup, ArmSetup) else linkage_masses.fold(setup)
    return [*masses, *motors.fold(setup), *readings.fold(setup)]


def description(setup: Setup) -> list[w.Widget]:
    """An arm's masses, for those who may not edit them."""
    return arm_masses.description(setup) if isinstance(setup, ArmSetup) else []


def offer(screen: Screen, sentence: str, what: str, text: str) -> w.Widget:
    """A sentence on what the robot lacks. On the full page, a button leads to the field for `what`."""
    button = None if screen.embed else w.button(f"equip.{what}", text, turns_to="tab")
    return w.group("line", w.note(sentence, "plain"), button)


def _edit_mass(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    if isinstance(setup, ArmSetup):
        return arm_masses.edit(setup, path, text)
    return linkage_masses.edit(setup, path, text)


def _go_there(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    return Edited(setup.with_view(tab="robot"), leads_to=_FIELDS[path[0]])


EDITS = {"mass": _edit_mass, "motor": motors.edit, "reading": readings.edit, "equip": _go_there}
