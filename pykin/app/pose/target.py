"""The target's fields, in the forms that suit the robot."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.pose import joints
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.ik.methods import usual_rank
from pykin.ik.target import AXIS, POSE, POSITION
from pykin.inputs import InputError
from pykin.setups.cell.work_frames import as_typed, in_world
from pykin.setups.closed import why_no_target
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup, is_spatial, lacks_target, natural_form
from pykin.setups.task.target import (
    POSES,
    Form,
    Target,
    forms_for,
    orientation_as,
    orientation_of_tool,
    read_target,
    write_target,
)
from pykin.text.numbers import pasted, read_in, with_their_units
from pykin.text.quantities import PLAIN

_AXES = "xyz"
_TITLES: dict[Form, str] = {
    "position": "Position only",
    "angle": "Position and angle",
    "pitch": "Position and pitch",
    "axis": "Position and tool axis",
    "rpy": "Pose: fixed XYZ angles",
    "zyz": "Pose: ZYZ Euler angles",
    "quaternion": "Pose: quaternion",
    "rotation_vector": "Pose: rotation vector",
    "matrix": "Pose: matrix",
}
# Each number's name, and the label before its field.
_NUMBERS: dict[Form, dict[str, str]] = {
    "angle": {"angle": "φ"},
    "pitch": {"pitch": "pitch"},
    "axis": {f"axis {name}": f"ẑ·{name}" for name in _AXES},
    "rpy": {"roll": "roll", "pitch": "pitch", "yaw": "yaw"},
    "zyz": {"first Euler angle": "z", "second Euler angle": "y′", "third Euler angle": "z″"},
    "quaternion": {f"quaternion {name}": f"q{name}" for name in "wxyz"},
    "rotation_vector": {name: name for name in ("RX", "RY", "RZ")},
}
_PITCHES = {"level": 0.0, "down": -math.pi / 2}


def view(setup: Setup, screen: Screen) -> list[w.Widget]:
    if not setup.robot.has_target:
        return [] if setup.lesson.exercise else joints.sliders(setup, folded=False)
    display, target, frame = setup.display, as_typed(setup, setup.target), setup.task.cell.target_frame
    heading = w.heading(f"Target, in {frame}" if frame else "Target")
    length, number = display.length, target.quantity(display)
    position = [
        w.field(f"target.{name}", f"Target {name}", length.editable(value), length.unit, label=name)
        for name, value in zip(_AXES, target.position, strict=False)
    ]
    orientation: list[w.Widget] = [
        w.field(f"target.{id}", f"Target {name}", number.editable(target.values[i]), number.unit, label=label)
        for i, (name, label) in enumerate(_NUMBERS.get(target.form, {}).items())
        for id in ["angle" if target.form == "angle" else f"value.{i}"]
    ]
    if not is_spatial(setup):
        panel: list[w.Widget] = [heading, w.group("coordinates", *position, *orientation)]
        if isinstance(setup, ArmSetup) and "angle" in (natural_form(setup.chain), target.form):
            panel.append(w.checkbox("target.turned", "Set the tool's angle φ", target.form == "angle"))
        return panel
    if target.form == "pitch":
        orientation += [w.button("target.level", "Level"), w.button("target.down", "Straight down")]
    if target.form == "matrix":
        rows = (target.values[start : start + 3] for start in (0, 3, 6))
        text = "\n".join(" ".join(PLAIN.editable(x).rjust(10) for x in row) for row in rows)
        orientation = [w.lines("target.matrix", "Target matrix", text)]
    forms = w.select(
        "target.form", "Kind of target", target.form, {form: _TITLES[form] for form in _suitable(setup)}
    )
    layout = "coordinates pairs" if target.form == "quaternion" else "coordinates"
    return [
        w.group("title", heading, forms),
        w.group("coordinates", *position),
        w.group(layout, *orientation),
    ]


def _suitable(setup: ArmSetup) -> list[Form]:
    """An arm that only positions is not offered an orientation, nor an axis if it cannot tilt its tool."""
    chain = setup.chain
    forms = ["position"] if usual_rank(chain, POSE) == usual_rank(chain, POSITION) else forms_for(chain)
    tilts = usual_rank(chain, AXIS) >= 5 or usual_rank(chain, AXIS) == usual_rank(chain, POSE) == 4
    return [
        form for form in _TITLES if form == setup.target.form or (form in forms and (tilts or form != "axis"))
    ]


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    target, (what, *index) = as_typed(setup, setup.target), ("value", "0") if path[0] == "angle" else path
    if isinstance(setup, LinkageSetup) and what not in ("x", "y", "value"):
        return setup
    if isinstance(setup, ArmSetup) and what in ("form", "turned"):
        wanted = text if what == "form" else "angle" if text else "position"
        target = _in_form(setup, inputs.choice(wanted, "Kind of target", forms_for(setup.chain)))
        # The same pose, written another way, moves nothing.
        if target.form in POSES and setup.target.form in POSES:
            return Edited(setup.with_task(target=target), authored=True)
        target = as_typed(setup, target)
    elif what in _PITCHES:
        target = replace(target, form="pitch", values=(_PITCHES[what],))
    elif what == "matrix":
        target = _from_matrix(target, text, setup.robot.unit)
    elif what == "value" and (i := int(index[0])) < len(names := list(_NUMBERS.get(target.form, {}))):
        values = list(target.values)
        values[i] = target.quantity(setup.display).read(text, f"Target {names[i]}")
        target = replace(target, values=tuple(values))
    elif what in tuple(_AXES[: len(target.position)]):
        position = list(target.position)
        position[_AXES.index(what)] = setup.display.length.read(text, f"Target {what}")
        target = replace(target, position=tuple(position))
    return replace(solver(setup.robot).with_target(setup, in_world(setup, target)).played(), authored=True)


def from_script(setup: Setup, given: object) -> Edited:
    """A target as a setup file has it. A bare position keeps the orientation."""
    if lacks_target(setup):
        raise InputError("target", why_no_target(setup.robot))
    if isinstance(given, list):
        given = write_target(setup.target) | {"position": given}
    return solver(setup.robot).with_target(setup, read_target(given, setup.robot))


def _in_form(setup: ArmSetup, form: Form) -> Target:
    """The target in another form. What the old one left open is taken from the tool."""
    target = setup.target
    if target.form in POSES and (form in POSES or form == "axis"):
        return replace(target, form=form, values=orientation_as(target.rotation, form))
    return replace(target, form=form, values=orientation_of_tool(setup.chain, setup.joints, form))


def _from_matrix(target: Target, text: str, unit: str) -> Target:
    """A 3×3 rotation, or a 3×4 or 4×4 pose, as typed or as pasted from a program."""
    plain = re.sub(r"[\[\];]|(?<=\S),(?=\s|$)", " ", pasted(text, "Target matrix"))
    words = plain.split() if len(plain.split()) >= 9 else plain.replace(",", " ").split()
    words = with_their_units(word for word in words if word != ",")
    lengths = (3, 7, 11) if len(words) > 9 else ()
    numbers = [read_in(word, "Target matrix", unit if i in lengths else "") for i, word in enumerate(words)]
    if len(numbers) == 9:
        return replace(target, form="matrix", values=tuple(numbers))
    if len(numbers) not in (12, 16) or numbers[12:] not in ([], [0, 0, 0, 1]):
        problem = f"has {len(numbers)} numbers. Give a 3×3 rotation, or a 4×4 pose whose last row is 0 0 0 1."
        raise InputError("Target matrix", problem)
    return Target(tuple(numbers[3:12:4]), "matrix", tuple(x for i, x in enumerate(numbers[:12]) if i % 4 < 3))
