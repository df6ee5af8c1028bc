"""A job from a file or a paste. Its kind is told from its content."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pykin.arrays import Complexes
from pykin.collision.checker import Checker
from pykin.formats.exports.urscript import controller_of
from pykin.formats.files import check_size, decode
from pykin.formats.jobs.gcode import is_gcode, read_gcode
from pykin.formats.jobs.headings import (
    MEANINGS,
    MOST_COLUMNS,
    MOST_LINES,
    THREE_ANGLES,
    Cells,
    cells_in,
    is_plainly_a_list,
    split_lines,
)
from pykin.formats.jobs.lists import ListReader, Menu, Unanswered
from pykin.formats.jobs.strokes import table_of_strokes
from pykin.formats.jobs.svg import read_svg
from pykin.formats.workbooks.sheets import read_sheets
from pykin.geometry.transforms import Placement, inverse, transform
from pykin.inputs import InputError
from pykin.serial.chain import MAX_JOINTS
from pykin.setups.job.laying import laid_out, unit_for
from pykin.setups.job.paths import holds_for, path_of
from pykin.setups.job.table import JOINTS, POSITION, Table, table_in
from pykin.setups.setup import ArmSetup
from pykin.setups.task.job import Job
from pykin.wording import counted, listed, quoted

_SVG = re.compile(r"\s*(<[?!][^<]*(<![^<]*)*)*<(\w+:)?svg\b")
_LAYOUTS = {"poses": "Positions, and perhaps orientations", "joints": "Joint values"}


@dataclass
class OpenedJob:
    """What came of a file. Without a `job`, either a menu has no choice yet or there is an `error`.

    Attributes:
        cells: Those of a list.
        menus: What can be read another way, by the keys of the answers.
    """

    job: Job | None = None
    notes: list[str] = field(default_factory=list)
    cells: Cells | None = None
    menus: dict[str, Menu] = field(default_factory=dict)
    error: InputError | None = None


def holds_a_job(data: bytes, name: str) -> bool:
    """Whether a file is plainly a job, and not a robot. Bare numbers are one if no arm has so many joints."""
    if not data.startswith(b"PK"):
        try:
            text = decode(data, name)
        except InputError:
            return False
        if _SVG.match(text[:20_000]) or is_gcode(text):
            return True
        if text.lstrip().startswith(("<", "{")):
            return False
    elif b"xl/workbook.xml" not in data:
        return False
    try:
        cells = _cells(data, name, 2 * MAX_JOINTS)
    except InputError:
        return False
    return bool(cells and (is_plainly_a_list(cells) if cells.is_headed else len(cells.rows) > MAX_JOINTS))


def _cells(data: bytes, name: str, lines: int = MOST_LINES) -> Cells | None:
    if not data.startswith(b"PK"):
        return cells_in(split_lines(re.sub(r"(?m)^```\w*$", "", decode(data, name)), name)[: lines + 1])
    found = (cells_in(sheet.rows) for sheet in read_sheets(data, lines, MOST_COLUMNS // 3))
    return max(filter(None, found), key=lambda each: each.is_headed, default=None)


def open_job(
    data: bytes, name: str, setup: ArmSetup, answers: Mapping[str, str], checker: Checker | None = None
) -> OpenedJob:
    """The job for this arm. A column's meaning is answered under "column.N", counting from 0.

    A drawing is laid where the `checker` finds the arm free.
    """
    check_size(len(data), name)
    if not data.strip():
        raise InputError(name, "is empty.")
    text = "" if data.startswith(b"PK") else decode(data, name)
    if _SVG.match(text[:20_000]):
        strokes, notes = read_svg(text, name)
        return _drawing(setup, _rounded(strokes), notes, checker, may_shrink=True)
    if is_gcode(text):
        return _drawing(setup, *read_gcode(text, name), checker, may_shrink=False)
    if not (cells := _cells(data, name)):
        kinds = "a list with the headings x and y or q1 and q2, rows of numbers, an SVG drawing or G-code"
        raise InputError(name, f"holds no job, which is {kinds}.")
    opened = OpenedJob(cells=cells)
    if not cells.is_headed:
        cells = _guessed(cells, setup, answers, opened.menus)
    meanings = (answers.get(f"column.{at}", each.meaning) for at, each in enumerate(cells.columns))
    columns = [
        each._replace(meaning=meant * (meant in MEANINGS))
        for each, meant in zip(cells.columns, meanings, strict=True)
    ]
    opened.cells = cells._replace(columns=columns)
    if not all(menu.chosen for menu in opened.menus.values()):
        return opened
    reader = ListReader(opened.cells, setup.chain, name, answers, opened.menus, opened.notes)
    try:
        table = table_in(reader.table().text)
        opened.job = _list(setup, table, reader.unit, answers, opened)
    except Unanswered:
        return opened
    except InputError as error:
        opened.error = error
    return opened


def _rounded(strokes: Sequence[Complexes]) -> Table:
    """Six digits are more than any pen needs."""
    extent = max(float(np.abs(each).max()) for each in strokes)
    return table_of_strokes(strokes, 5 - math.floor(math.log10(extent)))


def _drawing(
    setup: ArmSetup, table: Table, notes: list[str], checker: Checker | None, *, may_shrink: bool
) -> OpenedJob:
    job, said = laid_out(setup, Job(table.text, unit_for(setup, "mm")), checker, may_shrink=may_shrink)
    return OpenedJob(job, [f"It is a drawing of {counted(len(table), 'point')}.", *notes, said])


def _guessed(cells: Cells, setup: ArmSetup, answers: Mapping[str, str], menus: dict[str, Menu]) -> Cells:
    """Bare numbers with the meanings that so many columns usually have."""
    first = cells.rows[0][1]
    names = ["name"] * (not re.match(r"[-+−.\d]", first[0]))
    count = len(cells.columns) - len(names)
    in_space = {
        2: POSITION[:2],
        3: POSITION,
        4: (*POSITION, "angle"),
        6: POSITION + THREE_ANGLES,
        7: POSITION + JOINTS[:4],
    }
    meanings = (("x", "y", "angle") if setup.robot.flat and count == 3 else in_space.get(count)) or ()
    if count == setup.chain.dof:
        layout = answers.get("layout", "" if meanings else "joints")
        menus["layout"] = Menu("The numbers are", _LAYOUTS, layout * (layout in _LAYOUTS))
        meanings = {"joints": JOINTS[:count], "poses": meanings}.get(layout, ())
    every = [*names, *meanings, *[""] * count]
    return cells._replace(
        columns=[each._replace(meaning=meant) for each, meant in zip(cells.columns, every, strict=False)]
    )


def _list(
    setup: ArmSetup, table: Table, unit: str, answers: Mapping[str, str], opened: OpenedJob
) -> Job | None:
    assert opened.cells
    hold = next(iter(holds_for(setup.chain, table)))
    plain = Job(table.text, unit_for(setup, unit), hold=hold, move="line" if table.is_drawing else "joint")
    if not (job := plain if table.joints else _in_its_frame(setup, plain, answers, opened.menus)):
        return None
    path_of(setup.with_task(plan=replace(setup.task.plan, job=job)))
    notes = [f"It has {counted(len(table), 'point')}{', as joint values' * bool(table.joints)}."]
    if not (table.orientation or table.joints or hold == "position"):
        notes.append("It gives no orientation, so the tool points down.")
    if unused := [quoted(each.heading) for each in opened.cells.columns if each.heading and not each.meaning]:
        notes.append(f"It leaves out {f'{len(unused)} columns' if unused[3:] else listed(unused)}.")
    opened.notes[:0] = notes
    return job


def _in_its_frame(
    setup: ArmSetup, job: Job, answers: Mapping[str, str], menus: dict[str, Menu]
) -> Job | None:
    """The job in the frame that its poses are given in, or None while that has to be asked.

    A list from a UR's pendant is in its controller's base frame, which is not the world of a ROS package.
    """
    frames, usual = {"world": "The world"}, setup.cell.target_frame or "world"
    controller, base = controller_of(setup), Placement()
    if controller and not np.allclose(controller.T_base_world, np.eye(4), atol=1e-4):
        T = inverse(controller.T_base_world)
        base = Placement.of(transform(T[:3, :3], T[:3, 3] / controller.metres).round(9) + 0.0)
        frames, usual = (
            frames | {"controller": "The controller's base frame, as on the pendant"},
            setup.cell.target_frame,
        )
    frames |= {name: name for name, _ in setup.cell.frames}
    if (frame := answers.get("frame") or usual) and frame not in frames:
        raise InputError("frame", f"must be {listed(map(quoted, frames), 'or')}, not {quoted(frame)}.")
    if len(frames) > 1:
        menus["frame"] = Menu("The poses are in", frames, frame)
    if frame in dict(setup.cell.frames):
        return replace(job, frame=frame)
    return replace(job, origin=base if frame == "controller" else Placement()) if frame else None
