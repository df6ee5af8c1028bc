"""The Export menu, and the file that each of its items makes."""

from collections.abc import Sequence

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited
from pykin.app.pose import shortfall
from pykin.app.robot.meshes import mesh_names
from pykin.app.sharing.dialog import with_answer_hidden
from pykin.inputs import InputError
from pykin.setups.closed import why_no_target
from pykin.setups.documents import setup_file
from pykin.setups.metres import UnknownUnit, in_unit_given, span, unit_question
from pykin.setups.setup import ArmSetup, Setup, has_job, lacks_target
from pykin.text.lengths import METRES
from pykin.wording import file_stem, significant

# Only the page can draw the pictures.
_PICTURES = {"png": "Figure as PNG", "svg": "Figure as SVG"}
_UNITS = {"mm": "Millimetres", "cm": "Centimetres", "in": "Inches", "m": "Metres"}

# Each file's title, and the end of its name.
_Files = dict[str, tuple[str, str]]
_OF_ARMS: _Files = {
    "branches": ("Branches as CSV", "-branches.csv"),
    "samples": ("Move as CSV", "-move.csv"),
    "table": ("DH table as CSV", "-dh.csv"),
    "latex": ("DH table as LaTeX", "-dh.tex"),
    "urdf": ("Arm as URDF", ".urdf"),
    "script": ("Python script", "-ik.py"),
}
_OF_CLOSED_CHAINS: _Files = {
    "branches": ("Working modes as CSV", "-working-modes.csv"),
    "modes": ("Assembly modes as CSV", "-assembly-modes.csv"),
    "samples": _OF_ARMS["samples"],
    "script": ("Python script", "-modes.py"),
}
_REPORT: _Files = {"report": ("Report on the job", "-report.html")}
_URSCRIPT: _Files = {"urscript": ("Job as URScript", ".script")}
_CYCLE: _Files = {"samples": ("Cycle as CSV", "-cycle.csv")}


def _files(setup: Setup) -> _Files:
    """The files that can be written of this setup. In an exercise, they would give the answer away."""
    if setup.lesson.exercise:
        return {}
    if has_job(setup):
        from pykin.formats.exports.urscript import controller_of  # door

        return _OF_ARMS | _REPORT | (_URSCRIPT if controller_of(setup) else {})
    if isinstance(setup, ArmSetup):
        return _OF_ARMS
    files = _OF_CLOSED_CHAINS | (_CYCLE if setup.robot.has_cycle else {})
    return {kind: each for kind, each in files.items() if not _why_not(setup, kind)}


def _why_not(setup: Setup, kind: str) -> str | None:
    """What keeps a drawn linkage from having one of a closed chain's files."""
    if lacks_target(setup) and (setup.robot.unfinished or kind == "branches"):
        return why_no_target(setup.robot)
    return "A structure has no motion." if kind == "samples" and not setup.joints else None


def view(setup: Setup) -> list[w.Widget]:
    titles = {"setup": "Save the setup"} | ({"zip": "Save it with its meshes"} if mesh_names(setup) else {})
    titles |= _PICTURES | {kind: each[0] for kind, each in _files(setup).items()}
    buttons: dict[str, w.Widget] = {kind: w.button(f"export.{kind}", title) for kind, title in titles.items()}
    if isinstance(setup, ArmSetup) and "urdf" in buttons and (question := unit_question(setup.chain)):
        buttons["urdf"] = w.group("asking", buttons["urdf"], *_which_unit(setup, question))
    has_code = not setup.lesson.exercise and setup.robot.has_target
    return [*buttons.values(), *[w.button("code.open", "Code for the robot…", taken_by="code")] * has_code]


def _which_unit(setup: ArmSetup, question: str) -> list[w.Widget]:
    """A question and its answers. Each of those saves the URDF, and shows how long it makes the arm."""
    answers = [
        w.button(f"export.urdf.{unit}", f"{name}: {significant(span(setup.chain) * METRES[unit], 'm')} long")
        for unit, name in _UNITS.items()
    ]
    return [w.note(f"{question} Which unit are they in?", "plain"), *answers]


def edit(setup: Setup, path: Sequence[str], text: str) -> Edited:
    """Saves a file. A button that answers the question about the arm's unit gives the setup that unit too."""
    kind, *unit = path
    if kind == "code" and len(unit) == 3 and not setup.lesson.exercise:
        from pykin.app.files.code_files import saved  # door

        return Edited(setup, file=saved(setup, unit))
    if unit:
        setup = in_unit_given(setup, inputs.choice(unit[0], "Unit", _UNITS))
    try:
        file = exported(with_answer_hidden(setup), kind)
    except UnknownUnit:
        raise InputError("Export", "URDF is in metres, so choose the unit of the arm's lengths.") from None
    if isinstance(setup, ArmSetup) and kind == "urdf":
        from pykin.formats.exports.urdf import urdf_assumptions  # door

        return Edited(setup, file=file, warning=" ".join(urdf_assumptions(setup)))
    return Edited(setup, file=file)


def exported(setup: Setup, kind: str) -> w.Json:
    """A file of this kind for the page to save: its name, and its text or the picture that it is to hold."""
    if kind in ("set", "hand-in"):
        from pykin.app.sets.files import exported as of_the_set  # door

        return of_the_set(setup.lesson.problem_set, kind)
    name = file_stem((setup.lesson.problem_set and setup.lesson.problem_set.title) or setup.title) or "robot"
    if kind not in ("setup", "zip") and setup.lesson.draft:
        setup, name = setup.with_lesson(problem_set=None), file_stem(setup.title) or "robot"
    if kind in _PICTURES:
        return {"name": f"{name}.{kind}", "picture": kind}
    if kind == "zip":
        return {"name": f"{name}.pykin.json", "text": setup_file(setup), "zip": f"{name}.pykin.zip"}
    if kind == "setup":
        return {"name": f"{name}.pykin.json", "text": setup_file(setup)}
    if kind not in (files := _files(setup)):
        why = kind in _OF_CLOSED_CHAINS and _why_not(setup, kind)
        raise InputError("Export", f"this mechanism has no such file. {why or ''}".rstrip())
    from pykin.app.files.export_files import WRITERS  # door

    text, (stem, dot, ending) = WRITERS[kind](setup), (name + files[kind][1]).rpartition(".")
    return {"name": stem + shortfall.file_tag(setup, kind) + dot + ending, "text": text}
