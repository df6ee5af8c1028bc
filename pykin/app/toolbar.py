"""What the toolbar does: it opens an example or a new robot, and chooses the unit of angles."""

from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome, another_robot
from pykin.app.robot.new import new_robot
from pykin.setups import presets
from pykin.setups.setup import Setup
from pykin.setups.view import TABS
from pykin.text.numbers import ANGLE_UNITS


def units_view(setup: Setup) -> list[w.Widget]:
    return [w.radio("toolbar.angles", unit, unit, unit == setup.view.angles) for unit in ANGLE_UNITS]


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    """Changes the unit of angles, or opens a robot. A new one's `text` is "kind;numbers;unit"."""
    match path:
        case ["angles"]:
            return setup.with_view(angles=inputs.choice(text, "Angle unit", ANGLE_UNITS))
        case ["new"] if text.startswith("frames;"):
            return _in_frames_lab(setup)
        case ["new"] if text:
            kind, _, rest = text.partition(";")
            numbers, _, unit = rest.rpartition(";")
            fresh = new_robot(kind, numbers.split("\n"), unit).with_lesson(problem_set=setup.lesson.draft)
            return _in_place_of(setup, fresh, fresh.view.tab)
        case ["example"] if text:
            fresh = presets.preset_setup(text)
            return _in_place_of(setup, fresh, setup.view.tab if fresh.view.tab == TABS[0] else fresh.view.tab)
    return setup


def _in_frames_lab(setup: Setup) -> Edited:
    """The Frames lab, which is a topic of the Steps tab. A robot that has no such tab gives way."""
    edited = Edited(setup)
    if setup.lesson.exercise or setup.lesson.problem_set or setup.robot.unfinished:
        edited = _in_place_of(setup, presets.preset_setup(presets.DEFAULT), "steps")
        edited = edited.saying("What was open has no Steps tab, so the first example has taken its place.")
    return edited.but(edited.setup.with_view(tab="steps", steps=replace(setup.view.steps, topic="frames")))


def _in_place_of(setup: Setup, fresh: Setup, tab: str) -> Edited:
    """The fresh robot on that tab, with the user's unit and topic. The Frames lab would hide the robot."""
    steps = setup.view.steps
    if steps.topic == "frames":
        steps = replace(steps, topic="inverse")
    fresh = fresh.with_view(angles=setup.view.angles, steps=steps, tab=tab)
    return another_robot(fresh.with_lesson(frames_lab=setup.lesson.frames_lab))
