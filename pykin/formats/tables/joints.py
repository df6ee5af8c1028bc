"""Which rows of a DH table are joints, of what type, and which of them move together."""

import re
from dataclasses import replace

from pykin.formats.tables.columns import type_named
from pykin.formats.tables.grids import Grid
from pykin.formats.tables.rows import Line
from pykin.inputs import InputError
from pykin.serial.dh import VARIED
from pykin.wording import listed, quoted

_TOOL = re.compile(r"\b(flange|tool0?|tcp|ee|eef|end[- _]?effector)\b")
# In `6->EE` the number is the frame before.
_TO_TOOL = re.compile(rf"[0-9] ?(->|→|to) ?{_TOOL.pattern}")
# These also name joints, so they mark a fixed row only among numbered ones.
_END = re.compile(r"\b(base|world|end|tip|gripper|hand|e|t)\b")
# As pykin writes a joint's cell in LaTeX: perhaps a factor, a numbered q, and perhaps a constant.
_GEARED = re.compile(
    r"(?P<factor>-?([0-9.]+(e[-+]?[0-9]+|\*10\^-?[0-9]+)?)?)[* ]*(?P<joint>q_?(?P<number>[0-9]+)( ?[-+].*)?)"
)


def labelled_lines(lines: list[Line], grid: Grid, notes: list[str]) -> list[Line]:
    """With the types that a title such as `RRP`, or a label such as `flange`, gives to unmarked rows."""
    title = re.search(rf"\b[RP]{{{len(lines)}}}\b", " ".join(text for _, text in grid.remarks))
    if title and len(lines) > 1 and "P" in title[0] and not any(x.type or x.variables for x in lines):
        notes.append(f"The joints' types are taken from {title[0]}.")
        return [replace(x, type=type_named(kind)) for x, kind in zip(lines, title[0], strict=True)]
    numbered = [bool(re.search("[1-9]", line.label)) and not _TO_TOOL.search(line.label) for line in lines]
    if _marks_only_offsets(lines):
        notes.append("Only the joints with an offset are marked, so the other rows are taken as joints too.")
        fixed = [bool(_TOOL.search(x.label)) and not n for x, n in zip(lines, numbered, strict=True)]
        return [replace(x, type="F" if f else "R") for x, f in zip(lines, fixed, strict=True)]
    settled = []
    for line, has_number in zip(lines, numbered, strict=True):
        named = _TOOL.search(line.label) or (sum(numbered) > len(lines) / 2 and _END.search(line.label))
        if named and not (line.type or "theta" in line.variables or any(x.variables for x in lines)):
            joint = has_number or "low" in line.cells
            taken = "a joint" if joint else "fixed"
            notes.append(f"Line {line.number}, {quoted(line.label)}, is taken to be {taken}.")
            settled.append(line if joint else replace(line, type="F"))
        else:
            settled.append(line)
    return settled


def _marks_only_offsets(lines: list[Line]) -> bool:
    """As in 0, q2 − 90, 0: a q2 in the second row, with no q1 above it, counts the first row as a joint."""
    marked = {number: line for number, line in enumerate(lines, 1) if line.variables}
    if not marked or 1 in marked or 2 * len(marked) > len(lines) or any(line.type for line in lines):
        return False
    return all(
        list(line.variables.items()) in ([("theta", f"q{number}")], [("theta", f"theta{number}")])
        and re.search(r"\w ?[-+]", line.cells["theta"].text)
        for number, line in marked.items()
    )


def typed_lines(lines: list[Line], notes: list[str]) -> list[Line]:
    """Each line with its type settled, and with at most the one variable that its type has."""
    # A few plain d₁ or d₄, in a table that marks no angle, are lengths and not its only joints.
    untyped = [line for line in lines if not line.type]
    marked = [(line, role, name) for line in untyped for role, name in line.variables.items()]
    plain = all(name[0] == "d" and not line.cells[role].names[name] for line, role, name in marked)
    if plain and 2 * len(marked) <= len(untyped):
        lines = [line if line.type else replace(line, variables={}) for line in lines]
    marks = any("theta" in line.variables or (line.variables and not line.type) for line in lines)
    settled = []
    for line in lines:
        sure = {
            role for role, name in line.variables.items() if line.cells[role].names[name] or name[0] in "qv"
        }
        # In a row with θ₃, the d₃ beside it is a constant, as in any textbook's Puma.
        roles = sure or set(line.variables)
        kind = line.type or ("R" if "theta" in roles else "P" if roles else "F" if marks else "R")
        if kind == "F" and not line.type:
            notes.append(f"Line {line.number} marks no joint variable, so it is taken to be fixed.")
        own = VARIED.get(kind)
        for role in sure - {own}:
            problem = (
                f"{quoted(line.cells[role].typed)} marks a joint variable, but the row is of type {kind}."
            )
            raise InputError(line.cells[role].where, f"{problem} Give each joint a row of its own.")
        variables = {role: name for role, name in line.variables.items() if role == own}
        settled.append(replace(line, type=kind, variables=variables))
    return settled


def coupled_lines(lines: list[Line]) -> list[Line]:
    """Of the rows that share a qₙ, one with no factor is that joint, and the others follow it."""
    sharing: dict[int, list[tuple[int, str, re.Match[str]]]] = {}
    for index, line in enumerate(lines):
        for role in line.variables:
            if parts := _GEARED.fullmatch(line.cells[role].text):
                sharing.setdefault(int(parts["number"]), []).append((index, role, parts))
    coupled, previous = list(lines), -1
    for number, rows in sorted(sharing.items()):
        plain = [index for index, _, parts in rows if not parts["factor"]]
        if not plain:
            continue
        # The joints are numbered down the table, so each comes after the one before.
        leader = previous = next((index for index in plain if index > previous), plain[0])
        name = lines[leader].name or f"q{number}"
        for index, role, parts in rows:
            if index != leader:
                line, cell = lines[index], lines[index].cells[role]
                factor = {"": "1", "-": "-1"}.get(parts["factor"], parts["factor"])
                split = {role: replace(cell, text=parts["joint"]), "multiplier": replace(cell, text=factor)}
                coupled[index] = replace(line, cells=line.cells | split, follows=name)
                coupled[leader] = replace(lines[leader], name=name)
    return coupled


def repeated_variables(lines: list[Line]) -> list[str]:
    """Notes on numbered joint variables that stand in several rows, and may be meant as one joint."""
    places: dict[str, list[str]] = {}
    for line in lines:
        for name in line.variables.values():
            if name[-1].isdigit() and not line.follows:
                places.setdefault(name, []).append(str(line.number))
    return [
        f"Lines {listed(numbers)} share {name}, but were taken as separate joints. "
        "To couple them, add a follows column."
        for name, numbers in places.items()
        if len(numbers) > 1
    ]
