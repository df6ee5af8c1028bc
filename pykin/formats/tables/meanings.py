"""What each column of a table holds: by the user's choice, its heading, or what stands under it."""

import re
from collections.abc import Mapping
from dataclasses import replace

from pykin.formats.tables.columns import (
    MASS_ROLES,
    PARAMETERS,
    Column,
    column,
    type_named,
    unaccented,
    unit_named,
)
from pykin.formats.tables.doubts.questions import IGNORE
from pykin.formats.tables.grid.grids import Grid
from pykin.formats.tables.grid.layout import VALUE, counts_up, is_units_row
from pykin.formats.tables.headerless import has_number
from pykin.formats.tables.outline import OpenQuestion
from pykin.formats.tables.ranges import is_range
from pykin.inputs import InputError
from pykin.serial.dh import RATINGS
from pykin.text.lengths import METRES
from pykin.text.numbers import ANGLE_UNITS
from pykin.text.spelling import spelled_out
from pykin.wording import counted, listed, quoted

Columns = dict[str, tuple[int, Column]]

# The units that each role can have. A limit or an offset is an angle or a length, as its joint is.
UNITS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("a", "d"), (*METRES,)),
    **dict.fromkeys(("alpha", "theta", "theta0"), ANGLE_UNITS),
    **dict.fromkeys(("offset", "low", "high", "limits"), (*ANGLE_UNITS, *METRES)),
}
# Numbers in these columns do not bear on the kinematics.
_HARMLESS = re.compile(
    r"mass|masa|weight|gewicht|peso|poids|inerti|gravit|veloc|vitesse|geschwind|speed|accel|jerk|torque|effort"
    r"|force|payload|friction|damping|stiff|power|volt|current$|price|cost|material|colou?r|diameter|resolution"
    r"|backlash|reduction|note|ignore|comment|kommentar|remar[kq]|bemerk|descr|beschreib|observa"
    r"|\bnotas?\b|备注"
    r"|(motor|servo|actuator|drive|encoder|part)( type| name| no\.?| number)?$|model|channel|\b(id|pin)\b"
    r"|gear|\b(kg|nm|rpm|vel|acc|mu|μ)\b|/ ?s|^(m|r[xyz]|i[xyz]{2}|co[mg] ?[xyz]?|jm|tc)$"
)
# With one of these words, even a motor's or a gear's column may move a joint's zero or turn it round.
_BEARS_ON_JOINT = re.compile(r"(?<!mass )(?<!gravity )offset|zero|home|direction|sign\b|revers|invert")
# A number other than 0, a symbol such as L1 or φ, or a switch that is on.
_MATTERS = re.compile(
    r"[-+±(\[<>≤≥~ ]*(from )?-?([0-9.,]*[1-9]|0°? ?(to|-|~|\.\.)|pi\b|π)|(true|yes|y|x|✓|-1?|c?cw)$"
    r"|.*\b(reversed?|inverted|negative)\b"
    r"|[-+ ]*(theta|phi|psi|beta|gamma|delta|[^\W\d])_?[0-9]*\*?( ?[-+=(].*)?$"
)
# The labels of joints and of their drives.
_LABEL = re.compile(r"([ajms]|(?!theta|p[hs]i|alpha|beta|gamma|delta)[^\W\d]{3,})?[ _]?[0-9]+")
# A script's list of angles gets this before its name, if it may be where the arm stands.
MAY_BE_POSE = "offsets or pose: "
_NAME_IT = "Rename it, or name every column with --columns or columns=."


def meanings(grid: Grid, chosen: Mapping[int, str]) -> tuple[list[Column], bool]:
    """Each column's role and unit, and whether the notation is Khalil's. `chosen` counts from 1."""
    if beyond := [number for number in chosen if not 1 <= number <= len(grid.header)]:
        problem = f"cannot name column {max(beyond)}: the table has {counted(len(grid.header), 'column')}."
        raise InputError("columns", problem)
    columns = _by_heading(grid)
    if khalil := _is_khalil(grid, _by_role(columns)):
        columns = [replace(col, role={"a": "d", "d": "a"}.get(col.role, col.role)) for col in columns]
    for number, words in chosen.items():
        columns[number - 1] = _as_chosen(columns[number - 1], words)
    return [
        replace(col, role=IGNORE) if not col.role and _can_be_skipped(grid, index, columns) else col
        for index, col in enumerate(columns)
    ], khalil


def _under(grid: Grid, index: int) -> list[str]:
    return [row[index] for _, row in grid.rows if index < len(row) and row[index] and not is_units_row(row)]


def _by_heading(grid: Grid) -> list[Column]:
    columns: list[Column] = []
    units = grid.rows[0][1] if grid.rows and is_units_row(grid.rows[0][1]) else []
    for index, header in enumerate(grid.header):
        col, roles = column(header), [each.role for each in columns]
        if header.startswith(MAY_BE_POSE):
            columns.append(replace(column(header.removeprefix(MAY_BE_POSE)), role=""))
            continue
        if grid.typed_header:
            col = replace(column(grid.typed_header[index]), role=col.role)
        if index < len(units) and not col.unit:
            col = replace(
                col, unit=units[index].strip("()[]") if col.role in MASS_ROLES else unit_named(units[index])
            )
        if col.role in (*RATINGS, *MASS_ROLES) and col.role in roles:
            col = replace(col, role=IGNORE)
        if not col.role and (texts := _under(grid, index)) and not _is_harmless(header):
            role = _role_by_content(texts, leading=not any(roles))
            col = replace(col, role="" if role in roles else role)
        if col.role == "theta" and "theta" in roles:
            first = roles.index("theta")
            if _is_offset(grid.header[first]) and not _is_offset(header):
                columns[first] = replace(columns[first], role="theta0")
            elif _is_offset(header):
                col = replace(col, role="offset" if "joint" in header.lower() else "theta0")
        columns.append(col)
    found = _by_role(columns)
    # Beside all the other parameters, φ or ψ is the joint's angle.
    if {"a", "alpha", "d"} <= found.keys() and "theta" not in found:
        for index, header in enumerate(grid.header):
            if not columns[index].role and re.fullmatch(r"p[hs]i(_?[ijn])?( ?[(\[].*)?", spelled_out(header)):
                columns[index] = replace(columns[index], role="theta")
    if not _tells_types(grid, columns):
        columns = [
            Column("") if col.role == "index" and _may_be_types(_under(grid, index), are_labels=True) else col
            for index, col in enumerate(columns)
        ]
    columns = [
        Column("") if col.role == "index" and _are_axes(_under(grid, index)) else col
        for index, col in enumerate(columns)
    ]
    found = _by_role(columns)
    if "offset" in found and not {"d", "theta"} <= set(found):
        index, col = found["offset"]
        columns[index] = replace(col, role="theta" if "d" in found else "d")
    return columns


def _as_chosen(col: Column, words: str) -> Column:
    """The column as the user's words describe it.

    A meaning alone keeps the heading's unit, if that suits it, and a unit alone keeps the meaning.
    """
    if words.strip().lower() in (IGNORE, "skip", "note", "-", "_"):
        return replace(col, role=IGNORE)
    said = Column(col.role, unit_named(words)) if unit_named(words) else column(words)
    role = "theta0" if said.role == "theta" and _is_offset(words) else said.role
    if not role:
        known = "a, alpha, d, theta, offset, type, min, max, limits, direction, name, i or ignore"
        raise InputError("columns", f"{quoted(words)} is not a column's meaning. Write {known}.")
    if said.unit and role not in MASS_ROLES and said.unit not in UNITS.get(role, ()):
        raise InputError("columns", f"{quoted(words)} has a unit that this column cannot have.")
    kept = col.unit if col.unit in UNITS.get(role, ()) or role == col.role else ""
    return Column(role, said.unit or kept, said.previous or col.previous)


def is_meaning(words: str) -> bool:
    """Whether a choice says what a column is, and not only its unit."""
    return not unit_named(words)


def _is_harmless(heading: str) -> bool:
    words = unaccented(heading).replace("_", " ")
    return bool(_HARMLESS.search(words)) and (words.startswith("note") or not _BEARS_ON_JOINT.search(words))


def _can_be_skipped(grid: Grid, index: int, columns: list[Column]) -> bool:
    """Whether a column that is not understood cannot change the robot, by its heading or by its cells."""
    texts, heading = [spelled_out(text) for text in _under(grid, index)], grid.header[index]
    if not (texts or heading):
        return True
    if heading.startswith(MAY_BE_POSE):
        return False
    # Joint angles are often left out. Any other missing column may be this one.
    roles = {col.role for col in columns}
    if not {"a", "alpha", "d"} <= roles:
        return False
    if not roles & {"theta", "theta0", "offset"} and any(map(_is_angle_variable, texts)):
        return False
    if _is_harmless(heading):
        return True
    # 0 and 1 alone may be the σ of a joint that turns and of one that slides.
    if (
        texts not in (["1"], ["0", "1"])
        and counts_up([[text] for text in texts])
        and all(map(_LABEL.fullmatch, texts))
    ):
        return True
    if _may_be_types(texts) and not _tells_types(grid, columns):
        return False
    return not any(_MATTERS.match(text) for text in texts if text.strip("-—"))


def _is_angle_variable(text: str) -> bool:
    return bool(re.match(r"[-+ ]*(theta|phi|psi|q|var)(?![a-z])|\*$", spelled_out(text)))


def _tells_types(grid: Grid, columns: list[Column]) -> bool:
    """Whether a column of types, or the joint variables, say which joints slide."""
    return any(
        col.role in ("type", "variable")
        or (col.role == "theta" and any(map(_is_angle_variable, _under(grid, index))))
        for index, col in enumerate(columns)
    )


def _may_be_types(texts: list[str], are_labels: bool = False) -> bool:
    """Whether the cells are two or three words in turn, as the joints' types are in any language.

    Labels are often few, and repeat a word such as "wrist", so they must show it more clearly.
    """
    words = {spelled_out(text) for text in texts if text.strip("-—")}
    if all(map(type_named, words)) or any(re.search("[0-9]", word) for word in words):
        return False
    if are_labels:
        return len(words) == 2 < len(texts)
    return len(words) == 2 or len(words) == 3 < len(texts)


def _are_axes(texts: list[str]) -> bool:
    """Whether they are directions such as z and -y, unlike the labels X, Y and Z of a gantry's joints."""
    axes = [spelled_out(text).lstrip("+") for text in texts]
    are_labels = len(set(axes)) == len(axes) and not any("-" in axis for axis in axes)
    return all(re.fullmatch("-?[xyz]", axis) for axis in axes) and set(axes) != {"z"} and not are_labels


def _by_role(columns: list[Column]) -> Columns:
    return {col.role: (index, col) for index, col in enumerate(columns) if col.role not in ("", IGNORE)}


def find_columns(grid: Grid, columns: list[Column], notes: list[str]) -> Columns:
    """Each role's one column. Those that are missing or skipped get a note."""
    found: Columns = {}
    for index, col in enumerate(columns):
        if col.role == "index" and "index" in found:
            found["label"] = found["index"]
        elif col.role in found:
            where, first = grid.place(None, index), grid.header[found[col.role][0]]
            raise OpenQuestion(where, f"means the same as {quoted(first)}.", "Keep one.")
        if col.role not in ("", IGNORE):
            found[col.role] = index, col
    if "theta0" in found and "theta" not in found:
        found["theta"] = found.pop("theta0")
    missing = [
        role for role in PARAMETERS if role not in found and not (role == "theta" and "offset" in found)
    ]
    if unknown := [index for index, col in enumerate(columns) if not col.role]:
        if set(missing) - {"theta"}:
            names = listed([quoted(grid.header[index]) for index in unknown])
            problem = f"has no column for {listed(missing)}, and {names} is not understood."
            raise OpenQuestion(f"Line {grid.header_line}", problem, _NAME_IT)
        if grid.header[unknown[0]].startswith(MAY_BE_POSE):
            as_pose = " ".join(IGNORE if not col.role else col.role for col in columns)
            raise OpenQuestion(
                grid.place(None, unknown[0]),
                "may hold the joints' offsets, or only a pose.",
                f"For a pose, give --columns or columns= the meanings {as_pose}. "
                "For offsets, put theta in place of ignore.",
            )
        under = "numbers" if has_number(_under(grid, unknown[0])) else "cells"
        raise OpenQuestion(
            grid.place(None, unknown[0]),
            f"is not understood, but has {under} under it.",
            f"{_NAME_IT} It may be offset, type, direction or limits, say; or ignore, to have it skipped.",
        )
    if not {*PARAMETERS} & set(found):
        raise OpenQuestion(f"Line {grid.header_line}", "has no column for a, alpha, d or theta.")
    if missing:
        notes.append(f"The table has no {listed(missing, 'or')} column, so that is taken as 0.")
    skipped = [
        str(index + 1) if grid.typed_header else quoted(header)
        for index, header in enumerate(grid.header)
        if columns[index].role == IGNORE and (header or _under(grid, index))
    ]
    if skipped:
        notes.append(f"Not used: the column {listed(skipped)}.")
    return found


def _is_offset(header: str) -> bool:
    return bool(re.search("off|0", spelled_out(header)))


def _role_by_content(texts: list[str], leading: bool) -> str:
    words = [text for text in texts if text.strip("-—")]
    types = sum(bool(type_named(word)) for word in words)
    # Among the labels that lead a row, "slide" is a name. Any other word among types is asked about.
    if types and (types == len(words) or 2 * types > len(words) or (2 * types == len(words) and not leading)):
        return "type"
    if words and all(is_range(spelled_out(word)) for word in words) and "°" in spelled_out(" ".join(words)):
        return "limits"
    labels = texts[0] in ("0", "1") and counts_up([[text] for text in texts if text.isdigit()])
    labels = labels and not any(re.search("[.,]", text) for text in texts)
    return "index" if leading and (labels or not any(VALUE.fullmatch(spelled_out(t)) for t in texts)) else ""


def _is_khalil(grid: Grid, columns: Columns) -> bool:
    """Whether the table is in Khalil's notation.

    Khalil writes d for the length along x and r for the offset along z, in the order α, d, θ, r.
    """
    if not {*PARAMETERS} <= set(columns) or spelled_out(grid.header[columns["a"][0]])[:1] != "r":
        return False
    order = sorted(PARAMETERS, key=lambda role: columns[role][0])
    said = " ".join(text for _, text in grid.remarks).lower()
    sigma = any(spelled_out(header).startswith("sigma") for header in grid.header)
    paired = {*order[:2]} in ({"alpha", "d"}, {"theta", "a"})
    modified = sigma or columns["d"][1].previous or bool(re.search("modifi|mdh", said))
    usual = order == ["alpha", "d", "theta", "a"] and not re.search("standard|classic", said)
    return "khalil" in said or usual or (paired and modified)
