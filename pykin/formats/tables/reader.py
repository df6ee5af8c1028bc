"""From a grid of cells to a DH table.

Whatever could change the robot is understood or asked about. The notes say what was assumed on good grounds.
"""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from pykin import inputs
from pykin.arrays import Floats
from pykin.formats.tables import remarks
from pykin.formats.tables.angles import angle_units
from pykin.formats.tables.columns import MASS_ROLES, Column
from pykin.formats.tables.coupling import coupled_lines
from pykin.formats.tables.doubts.conventions import conventions_named, open_convention, stated_convention
from pykin.formats.tables.doubts.questions import LEAVE_OUT, OTHER_LINES, Answers, Interview, subject_of
from pykin.formats.tables.doubts.stray_lines import stray_offsets
from pykin.formats.tables.grid.grids import Grid, transposed
from pykin.formats.tables.grid.layout import separate_tables
from pykin.formats.tables.joints import typed_lines
from pykin.formats.tables.lengths import LengthUnits, length_units
from pykin.formats.tables.masses import with_masses
from pykin.formats.tables.meanings import UNITS, find_columns, is_meaning, meanings
from pykin.formats.tables.outline import MissingValues, OpenQuestion, Outline, Unanswered
from pykin.formats.tables.own_exports import has_own_caption, has_own_header
from pykin.formats.tables.ratings import with_ratings
from pykin.formats.tables.reversal import backward_lines, with_reversed_joints
from pykin.formats.tables.rows import Line, read_lines
from pykin.formats.tables.symbols import unambiguous
from pykin.inputs import InputError
from pykin.serial.chain import NO_LIMITS
from pykin.serial.dh import (
    CONVENTIONS,
    MAX_ROWS,
    PARAMETERS,
    Convention,
    Row,
    check_table,
    consistent,
    fixed_rows,
)
from pykin.text import cells
from pykin.text.cells import Cell
from pykin.text.numbers import ANGLE_UNITS, AngleUnit
from pykin.wording import counted, listed, quoted

__all__ = ["MissingHeader", "MissingValues", "Table", "read_table"]

Values = Mapping[str, float | str]


@dataclass(frozen=True)
class Table:
    """A DH table as it was read.

    `open_convention` is true if the table did not state it. `open_angles` is the unit of bare angles.
    """

    rows: tuple[Row, ...]
    convention: Convention
    unit: str
    open_convention: bool
    open_angles: AngleUnit | None
    names: tuple[str, ...]
    notes: tuple[str, ...]
    outline: Outline


class MissingHeader(OpenQuestion):
    """Nothing says what the columns mean. `proposal` is the table by their likeliest meanings."""

    proposal: Table | None = None


def read_table(whole: Grid, answers: Answers) -> Table:
    """The table that the `answers` choose. An `OpenQuestion` says what they have yet to settle."""
    grids, number = separate_tables(whole), 1 if answers.table is None else answers.table
    if not 1 <= number <= len(grids):
        raise InputError(
            "table", f"cannot be {number}: there is no more than {counted(len(grids), 'table')}."
        )
    grid = (
        transposed(grids[number - 1]) if answers.transpose and grids[number - 1].rows else grids[number - 1]
    )
    meant, khalil = meanings(grid, answers.columns)
    outline = Outline(grid, tuple(meant), tuple(map(_title, grids)), number, whole.text)
    interview = Interview(answers)
    _check_subjects(grid, interview)
    if len(grids) > 1 and answers.table is None:
        titles = (
            f" ({listed(quoted(each.title) for each in grids)})" if all(each.title for each in grids) else ""
        )
        interview.notes.append(
            f"There are {len(grids)} tables{titles}, and the first is taken. "
            "Another can be chosen in the page, or with table= or --table."
        )
    said = {at - 1: words for at, words in answers.columns.items() if is_meaning(words)}
    if khalil and not said:
        interview.notes.append(
            "The notation is taken to be Khalil's: d is the length along x, and r is along z."
        )
    stated = stated_convention(grid, meant)
    try:
        if grid.typed_header:
            grid = replace(grid, header=[said.get(at, words) for at, words in enumerate(grid.header)])
            if any(at not in said for at, col in enumerate(meant) if grid.header[at] or not col.role):
                missing = _missing_header(grid, bool(said))
                with suppress(InputError):
                    missing.proposal = _read(grid, outline, stated, khalil, Interview(answers))
                raise missing
        table = _read(grid, outline, stated, khalil, interview)
    except InputError as error:
        question = _as_question(error, grid, interview)
        # With a choice made, or another table to choose, any fault may be a matter of choice.
        if not (isinstance(error, OpenQuestion) or interview.questions or answers != Answers() or grids[1:]):
            raise
        question.outline = replace(outline, questions=tuple(interview.questions))
        named = list(conventions_named(grid.remarks))
        likely = stated or ("modified" if khalil else "" if named[1:] else next(iter(named), "standard"))
        question.convention = answers.convention or likely
        raise question from None
    if interview.open_questions:
        unanswered = _unanswered(interview)
        unanswered.outline, unanswered.convention = table.outline, table.convention
        raise unanswered
    return table


def _title(grid: Grid) -> str:
    """The table's own title, or else the last line of words above it."""
    above = [text.strip(" \t|,;#%*") for number, text in grid.remarks if number <= grid.header_line]
    return grid.title or next((text for text in reversed(above) if re.search(r"\w", text)), "")


def _check_subjects(grid: Grid, interview: Interview) -> None:
    """Refuses an answer on a line or a cell that is not there: the caller has another file in mind."""
    if not interview.read_as:
        return
    lines = [OTHER_LINES, *(f"Line {number}" for number, _ in (*grid.remarks, *grid.doubts))]
    for at in range(len(grid.rows)):
        lines += [grid.row_name(at), *(grid.place(at, index) for index in range(len(grid.header)))]
    if unknown := sorted(interview.read_as.keys() - set(map(subject_of, lines))):
        raise InputError("read_as", f"names {quoted(unknown[0])}, which is no line or cell of this table.")


def _missing_header(grid: Grid, partly_named: bool) -> MissingHeader:
    likely = " ".join(words or "ignore" for words in grid.header)
    advice = f"Add one, or give --columns or columns= a meaning for each of its {len(grid.header)} columns"
    return MissingHeader(
        f"Line {grid.header_line}",
        "starts a table that needs a header row.",
        f"{advice}." if partly_named else f"{advice}. They may be: {likely}",
    )


def _unanswered(interview: Interview) -> Unanswered:
    first, *others = interview.open_questions
    more = [each.subject if each.option == "read_as" else f"the {each.option}" for each in others]
    return Unanswered(
        first.where, first.problem, first.advice + (f" Also in doubt: {listed(more)}." if more else "")
    )


def _as_question(error: InputError, grid: Grid, interview: Interview) -> OpenQuestion:
    """A fault that stopped the reading, as a question. Its cell may be typed again, or its row left out."""
    question = error if isinstance(error, OpenQuestion) else OpenQuestion(error.field, error.problem)
    if isinstance(error, MissingValues | MissingHeader):
        return question
    for at, (_, texts) in enumerate(grid.rows[:MAX_ROWS]):
        places = [grid.place(at, index) for index in range(len(grid.header))]
        if error.field in places[: len(texts)]:
            interview.ask(error.field, question.fault, {})
        elif error.field in (grid.row_name(at), *places):
            interview.ask(grid.row_name(at), "cannot be read as a row.", LEAVE_OUT)
    return question


def _read(
    grid: Grid, outline: Outline, stated: Convention | None, khalil: bool, interview: Interview
) -> Table:
    """The table, with stand-ins for the answers that the `interview` still lacks."""
    columns = find_columns(grid, list(outline.columns), interview.notes)
    known = _by_key(interview.answers.values)
    lines, left = read_lines(grid, columns, known, interview)
    lines, left = typed_lines(lines, left, interview)
    if "follows" not in columns:
        lines = coupled_lines(lines, grid.delimiter == "&", interview)
    names = _names(lines, known)
    lines = backward_lines(lines, known)

    units = {role: col.unit for role, (_, col) in columns.items() if role not in MASS_ROLES}
    units |= {end: units.get(end) or units.get("limits", "") for end in ("low", "high")}
    if has_own_header(grid):
        # However wide the limits are, they are in the unit of θ.
        units |= {role: units.get(role) or units.get("theta", "") for role in ("low", "high")}
    if units.get("offset") in ANGLE_UNITS and grid.delimiter != "code":
        _refuse_offsets_of_slides(lines)
    is_own = has_own_header(grid) or has_own_caption(grid)
    remarked = remarks.stated_units(left)
    lengths = length_units(lines, units, remarked, known, interview)
    sure = {role for role, (at, _) in columns.items() if is_own or _names_unit(interview.answers, at + 1)}
    angles, guessed = angle_units(lines, units, sure, known, remarked, interview)
    rows = unambiguous([_row(line, lengths, angles, known) for line in lines])
    rows = with_ratings(rows, lines, units, lengths.arm, has_own_header(grid), interview.notes)
    rows = with_masses(rows, lines, columns, lengths.arm, interview.notes)
    if has_own_caption(grid):
        # pykin's LaTeX calls every joint q.
        rows = [replace(row, variable="") for row in rows]

    ends, left = remarks.frames(left, lengths.arm, interview)
    for end, T in stray_offsets(grid, left, lengths.arm, interview).items():
        ends[end] = T if end not in ends else ends[end] @ T
    readings = {each: _whole_table(rows, lines, ends, each) for each in CONVENTIONS}
    if stated or khalil:
        convention = interview.answers.convention or stated or "modified"
    else:
        convention = open_convention(grid, rows[0], readings, interview)
    if backwards := [line.where.lower() for line in lines if line.backwards]:
        interview.notes.append(f"A joint that counts backwards has its z axis reversed: {listed(backwards)}.")
    for end, T in ends.items():
        if count := len(fixed_rows(T, convention, end)):
            interview.notes.append(f"The {end} is taken as {counted(count, 'fixed row')}.")

    asked = any(question.option == "convention" for question in interview.questions)
    shown = replace(
        outline,
        columns=tuple(_with_unit(col, lengths.bare, angles) for col in outline.columns),
        questions=tuple(interview.questions),
        readings=readings if asked else {},
    )
    is_open = not stated and len(conventions_named(grid.remarks)) != 1
    notes = tuple(interview.notes)
    return Table(
        rows=readings[convention],
        convention=convention,
        unit=lengths.arm,
        open_convention=is_open,
        open_angles=guessed,
        names=names,
        notes=notes,
        outline=shown,
    )


def _by_key(values: Values) -> Values:
    known: dict[str, float | str] = {}
    for name, value in values.items():
        if known.setdefault(cells.key(name), value) != value:
            raise InputError("values", f"gives {quoted(name)} a second value: L1, l1 and L_1 are one name.")
    return known


def _refuse_offsets_of_slides(lines: Sequence[Line]) -> None:
    """Refuses a slide's bare number under a heading such as "offset (deg)", which may mean θ or d."""
    for line in lines:
        cell = line.cells.get("offset")
        if cell and line.is_length("offset") and cell.text.strip("0.") and not cell.unit:
            problem = "stands under a heading for angles, but its joint slides. Type it with its unit."
            raise OpenQuestion(cell.where, f"{quoted(cell.typed)} {problem}")


def _names_unit(answers: Answers, number: int) -> bool:
    """Whether the user has chosen the unit of the column with this number."""
    return bool(re.search("deg|rad|°", answers.columns.get(number, "").lower()))


def _whole_table(
    rows: Sequence[Row], lines: Sequence[Line], ends: Mapping[str, Floats], convention: Convention
) -> tuple[Row, ...]:
    """The rows, reversed where their joints count backwards, between the fixed rows of base and tool."""
    base, tool = (fixed_rows(ends[end], convention, end) if end in ends else [] for end in ("base", "tool"))
    table = (*base, *with_reversed_joints(rows, [line.backwards for line in lines], convention), *tool)
    if len(table) > MAX_ROWS:
        raise InputError("DH table", f"is past the limit of {MAX_ROWS} rows, with its base and tool.")
    check_table(table)
    return table


def _with_unit(col: Column, length: str, angles: Mapping[str, AngleUnit]) -> Column:
    """The column, with the unit that its bare numbers were read in."""
    if col.role in ("a", "d"):
        return col if col.unit in UNITS[col.role] else replace(col, unit=length)
    taken = angles.get("low" if col.role == "limits" else col.role, "")
    return replace(col, unit=taken) if taken and col.unit not in UNITS["a"] else col


def _names(lines: list[Line], known: Values) -> tuple[str, ...]:
    """The constants that the table names, as they were typed. All must have values."""
    first: dict[str, Cell] = {}
    for line in lines:
        for role, cell in line.cells.items():
            first |= {
                name: cell for name in cell.names if name != line.variables.get(role) and name not in first
            }
    names = tuple(cell.as_typed(name) for name, cell in first.items())
    if missing := [name for name in first if name not in known]:
        for name in missing:
            first[name].check_form()
        typed = [first[name].as_typed(name) for name in missing]
        error = MissingValues(first[missing[0]].where, f"no value is given for {listed(typed)}.")
        error.names = names
        raise error
    return names


def _row(line: Line, lengths: LengthUnits, angles: Mapping[str, AngleUnit], known: Values) -> Row:
    def value(role: str, default: float = 0.0) -> float:
        return read(role, line.variables.get(role), line.cells[role]) if role in line.cells else default

    def read(role: str, variable: str | None, cell: Cell) -> float:
        if line.is_length(role):
            return lengths.read(role, cell, known, variable)
        if cell.unit:
            raise InputError(cell.where, f"{quoted(cell.typed)} is a length, but this must be an angle.")
        return cell.value(known, angles.get(role, "deg"), variable)

    kind = line.type or "R"
    ends = (value("low", -math.inf), value("high", math.inf))
    limits = NO_LIMITS if kind == "F" else inputs.limits(ends, f"{line.where} limits")
    # An offset adds to the parameter that the joint moves.
    moved = "d" if line.is_length("offset") else "theta"
    numbers = {name: value(name) for name in PARAMETERS}
    numbers[moved] += value("offset")
    numbers["theta"] += value("theta0")
    a, alpha, d, theta = numbers.values()
    row = Row(kind, a, alpha, d, theta, limits, line.name, line.follows)
    if (gearing := line.cells.get("multiplier")) and gearing.typed:
        row = replace(row, multiplier=gearing.value(known, None))
    cell_of = {name: name for name in PARAMETERS} | {"theta0": "theta", "offset": moved}
    constants = (
        constant
        for role, parameter in cell_of.items()
        if role in line.written
        for constant in line.written[role].constants(
            parameter, line.variables.get(role), partial(read, role, None)
        )
    )
    variable = next((line.written[role].spelling(name) for role, name in line.variables.items()), "")
    return consistent(replace(row, variable=variable, constants=tuple(constants)), line.where)
