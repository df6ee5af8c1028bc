"""The Code dialog, and the file that it shows."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.job.files import route_to_save
from pykin.app.motion.planning import collision_marks, planned
from pykin.inputs import InputError
from pykin.programs.languages import ENDINGS, REALS, code_file
from pykin.programs.of_setups import kinds_of, program_of, sketch_of, usual_kind
from pykin.programs.sketch import PlannedMove
from pykin.setups.dynamics import gripping
from pykin.setups.setup import ArmSetup, Setup, has_job
from pykin.wording import file_stem

_LANGUAGES = {
    "c": "C or C++",
    "python": "Python or MicroPython",
    "javascript": "JavaScript",
    "arduino": "Arduino sketch",
}
_KINDS = {
    "pose": "A whole pose",
    "position": "A position",
    "angle": "A position and an angle",
    "pitch": "A position and a pitch",
    "axis": "A position and the tool's axis",
}
_ABOUT = (
    "One file that needs no library. It has forward kinematics, every branch, the limits and a self-test."
)
_ABOUT_THE_SKETCH = {
    True: "It starts at your first waypoint, plays your move, and goes to targets from the serial monitor.",
    False: "It starts in the present pose, and goes to targets from the serial monitor. "
    "To give it a move to play, add waypoints on the Motion tab.",
}


class Wanted(NamedTuple):
    """A file's language, its kind of target, and for C the type of its numbers."""

    language: str
    kind: str
    real: str = "double"


def _planned_move(setup: Setup) -> PlannedMove | None:
    """The move that the user has planned, if any.

    One that stops short or collides is not for a real robot.
    """
    if not setup.task.plan.is_users_own:
        return None
    if has_job(setup):
        route = route_to_save(setup, to_run=True)
        # A planar arm cannot lift its pen, so the gripper's servo does.
        closes = route.draws if setup.robot.flat and route.path.points.pens.any() else route.grips
        return PlannedMove(0, route.duration, lambda t: route.sample(t)[0], closes)
    plan = planned(setup)
    if faults := [mark for mark in plan.faults if mark.kind in ("workspace", "limit")] or collision_marks(
        setup
    ):
        raise InputError("The planned move", f"cannot be played. {faults[0].text} Mend it on the Motion tab.")
    grips = gripping(setup, plan.arrivals)._replace(
        mass=float(any(each.grip for each in setup.task.plan.waypoints))
    )
    move = plan.move
    return PlannedMove(
        move.times[0], move.duration, lambda t: move.sample(t)[0], lambda t: grips.carried(t) > 0
    )


@lru_cache(maxsize=4)
def code_text(setup: Setup, wanted: Wanted, held: tuple[int, ...] = ()) -> str:
    """The file's text. The joints that the setup locks are `held` too."""
    locked = setup.locked if isinstance(setup, ArmSetup) else ()
    program = program_of(setup, wanted.kind, sorted({*held, *locked}))
    if wanted.language == "arduino":
        return sketch_of(setup, program, wanted.kind, _planned_move(setup))
    return code_file(program, wanted.language, setup.title, wanted.real)


def saved(setup: Setup, path: list[str]) -> w.Json:
    """The file that the dialog's button names. Code is called robot, which any language can import."""
    wanted = Wanted(inputs.choice(path[0], "Language", _LANGUAGES), *path[1:3])
    if wanted.language != "arduino":
        return {"name": f"robot{ENDINGS[wanted.language]}", "text": code_text(setup, wanted)}
    # The Arduino IDE takes only plain letters, digits and a few signs in a sketch's name.
    name = "".join(letter for letter in file_stem(setup.title) if letter.isascii()).strip("-_")
    return {"name": f"{name or 'robot'}.ino", "text": code_text(setup, wanted)}


def view(setup: Setup, options: Mapping[str, str]) -> list[w.Widget]:
    """The choices, and the file or the reason why there is none. `options` has each used control's text."""
    kinds, language = kinds_of(setup), options.get("code.language", "c")
    kind = options.get("code.kind", "") if options.get("code.kind") in kinds else usual_kind(setup)
    wanted = Wanted(language, kind, options.get("code.real", "double") if language == "c" else "double")
    choices: list[w.Widget] = [
        w.select("code.language", "Language", language, _LANGUAGES, taken_by="coding"),
        w.select(
            "code.kind", "Kind of target", kind, {each: _KINDS[each] for each in kinds}, taken_by="coding"
        ),
    ]
    if language == "c":
        choices.append(
            w.select(
                "code.real", "Numbers", wanted.real, dict(zip(REALS, REALS, strict=True)), taken_by="coding"
            )
        )
    try:
        text = code_text(setup, wanted)
    except InputError as error:
        is_of_motors = error.field == "The sketch" and error.problem.startswith("needs")
        button = w.button("equip.readings", "Set the motor values", turns_to="tab") if is_of_motors else None
        return [
            w.group("line", *choices),
            w.group("line", w.status(_as_sentence(error), warning=True), button),
        ]
    save = w.button(f"export.code.{'.'.join(wanted)}", "Save", primary=True)
    return [
        w.group("line", *choices, save),
        w.note(_ABOUT_THE_SKETCH[setup.task.plan.is_users_own] if language == "arduino" else _ABOUT),
        w.code("code.text", "Code", text, "Copy the code"),
    ]


def _as_sentence(error: InputError) -> str:
    subject = {"code": "Code", "target": "This target", "held": "Holding a joint"}.get(
        error.field, error.field
    )
    return f"{subject} {error.problem}"
