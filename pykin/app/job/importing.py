"""A job from a file or a paste, and the bar that shows how it was read."""

import base64
from collections.abc import Mapping
from dataclasses import replace

from pykin.app import widgets as w
from pykin.app.actions import Import
from pykin.app.effects import Edited, Opening
from pykin.app.job.starting import taking
from pykin.app.memory import lab_memory
from pykin.formats.files import MAX_FILE_BYTES, check_size
from pykin.formats.jobs.headings import MATRIX, MEANINGS, Cells
from pykin.formats.jobs.opening import OpenedJob, holds_a_job, open_job
from pykin.formats.tables.grid.grids import column_letters
from pykin.inputs import InputError
from pykin.scene.job.demands import checker_for
from pykin.setups.job.table import JOINTS
from pykin.setups.setup import ArmSetup, Setup

_SCOPE = "import.job."
_ROWS_SHOWN, _COLUMNS_SHOWN = 4, 24
# What comes with the job's own button is a job, unless it is plainly something else.
_NO_JOBS = (".stl", ".dae", ".obj", ".gltf", ".glb", ".zip", ".json", ".urdf", ".xacro", ".xml")


class _LastRead(str):
    """The points that the file in the bar gave."""


def is_a_job(setup: Setup, action: Import, name: str) -> bool:
    if action.data is None or name.lower().endswith(_NO_JOBS):
        return False
    is_read_again = any(id.startswith(_SCOPE) for id in action.options)
    is_asked_for = is_read_again or (action.adding and setup.view.tab == "motion")
    return is_asked_for or (
        action.size <= MAX_FILE_BYTES and holds_a_job(base64.b64decode(action.data), name)
    )


def imported_job(setup: Setup, action: Import, name: str) -> Edited:
    if not isinstance(setup, ArmSetup) or setup.lesson.exercise:
        raise InputError(
            name, "is a list of poses or a drawing, which is a job for an arm. Open an arm first."
        )
    check_size(action.size, name)
    answers = {id.removeprefix(_SCOPE): text for id, text in action.options.items() if id.startswith(_SCOPE)}
    opened = open_job(base64.b64decode(action.data or ""), name, setup, answers, checker_for(setup))
    opening, old = Opening(_bar(opened, name, setup)), setup.task.plan.job
    if not (job := opened.job):
        return Edited(setup, opening=opening)
    if answers and old and old.points == lab_memory().last(_LastRead):
        # It is the same file, read another way, so the job's settings stay.
        again = replace(old, points=job.points, unit=job.unit, frame=job.frame, hold=job.hold)
        again = replace(again, origin=job.origin) if "frame" in answers else again
        edited = Edited(setup.with_task(plan=replace(setup.task.plan, job=again)), refits=True)
    else:
        edited = taking(setup, job)
    lab_memory().keep(_LastRead(job.points))
    return replace(edited, opening=opening)


def _bar(opened: OpenedJob, name: str, setup: ArmSetup) -> list[w.Widget]:
    if opened.job:
        status = w.status(" ".join([f"Opened {name}.", *opened.notes]), warning=False)
    else:
        asked = f"There are several ways to read {name}. Choose one."
        status = w.status(str(opened.error or asked), warning=True)
    menus = [
        w.group(
            "line" if chosen else "line questions",
            w.note(question, "plain"),
            w.select(_SCOPE + key, question, chosen, options if chosen else {"": "Choose…", **options}),
        )
        for key, (question, options, chosen) in opened.menus.items()
    ]
    if not opened.cells:
        return [status]
    preview = _preview(opened.cells, setup.chain.dof)
    return [
        status,
        *menus,
        preview if not opened.job else w.fold("job-cells", "The columns", preview),
    ]


def _preview(cells: Cells, dof: int) -> w.Widget:
    """The first rows as they are written, under a menu of what each column means."""
    columns, used = cells.columns[:_COLUMNS_SHOWN], {each.meaning for each in cells.columns}
    offered = [each for each in MEANINGS if each in used or each not in (*JOINTS[max(dof, 4) :], *MATRIX)]
    meanings: Mapping[str, str] = {"none": "left out"} | {each: each for each in offered}
    headings = [each.heading[:30] or column_letters(at) for at, each in enumerate(columns)]
    menus = [
        w.select(
            f"{_SCOPE}column.{at}", f"Meaning of column {headings[at]}", each.meaning or "none", meanings
        )
        for at, each in enumerate(columns)
    ]
    rows = [
        [str(line), *(text[:30] for text in [*texts, *[""] * len(columns)][: len(columns)])]
        for line, texts in cells.rows[:_ROWS_SHOWN]
    ]
    return w.table("As pasted", ["line", *headings], [["", *menus], *rows], "pasted")
