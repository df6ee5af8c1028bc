"""What the browser needs to know to keep the user's work: where one piece ends, and what is their own."""

import json
import zlib
from dataclasses import replace

from pykin.app.actions import Action, Open
from pykin.app.effects import Edited
from pykin.app.widgets import Json
from pykin.setups.presets import NAMES, preset_setup, preset_title
from pykin.setups.setup import Setup


def keeping(before: Setup, edited: Edited, text: str, action: Action) -> Json:
    """What the browser keeps the edited setup by. `text` is that setup's JSON.

    `begins` is whether another piece of work takes the stage, and `authored` whether the action made
    something that the user would miss. `content` is the same for two setups that differ only in their view.
    """
    after = edited.setup
    changed = before != after and not edited.unasked
    is_another = changed and edited.begins_work and not _only_the_set_matters(before, after)
    return {
        "content": _content(text),
        "title": _title(after),
        "begins": is_another or isinstance(action, Open),
        "authored": changed and _is_authored(before, edited),
    }


def _title(setup: Setup) -> str:
    """The name in the list of recent work. A student's is not that of the robot that happens to be open."""
    if not setup.lesson.problem_set:
        return setup.title
    return setup.lesson.problem_set.title or ("Problem set" if setup.lesson.problem_set.work else setup.title)


def _content(text: str) -> str:
    """A checksum of a setup's JSON, without what only concerns how it is looked at."""
    data = json.loads(text)
    for key in ("pykin", "view"):
        data.pop(key, None)
    data.get("exercise", {}).pop("revealed", None)
    data["work"] = data.get("work", {}) | {"page": 0}
    encoded = json.dumps(data).encode()
    return f"{zlib.crc32(encoded):08x}{zlib.adler32(encoded):08x}"


def _is_authored(before: Setup, edited: Edited) -> bool:
    """Whether an edit made work. To choose an example, and to move it with the pointer, is only to look."""
    if edited.authored or edited.replaces:
        return edited.authored
    return not _example_of(edited.setup) or _additions(before) != _additions(edited.setup)


def _example_of(setup: Setup) -> Setup | None:
    """The example that has this title and this mechanism."""
    titled = (preset_setup(name) for name in NAMES if preset_title(name) == setup.title)
    return next((example for example in titled if example.mechanism == setup.mechanism), None)


def _additions(setup: Setup) -> tuple[object, ...]:
    """What a user can give a robot, beside its mechanism, its title and its pose."""
    task, lesson = setup.task, replace(setup.lesson, newton_start=())
    return (setup.description, setup.robot.unit, task.plan, task.loads, task.cell, lesson)


def _only_the_set_matters(before: Setup, after: Setup) -> bool:
    """Whether a set is being built from one example after another, which is all one piece of work."""
    lesson = before.lesson
    has_code = lesson.code or lesson.left().set_aside
    if has_code or not (lesson.draft and lesson.draft == after.lesson.draft):
        return False
    example, plan, loads = _example_of(before), before.task.plan, before.task.loads
    return example is not None and (example.task.plan, example.task.loads, example.task.cell) == (
        plan,
        loads,
        before.task.cell,
    )
