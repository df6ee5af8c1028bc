"""Joints that count backwards, as rows whose z axis points the other way."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pykin.formats.tables.rows import Line
from pykin.inputs import InputError
from pykin.serial.dh import Convention, Row
from pykin.serial.masses import LinkMass
from pykin.wording import quoted


def backward_lines(lines: list[Line], known: Mapping[str, float | str]) -> list[Line]:
    """The lines, where one with a cell such as `90 - q2` has `90 + q2` and is marked to count backwards."""
    variables = [name for line in lines for name in line.variables.values()]
    marked = list(lines)
    for at, line in enumerate(lines):
        for role, name in line.variables.items():
            cell = line.cells[role]
            if not cell.falls_with(name, known, "rad" if role == "theta" else None):
                continue
            if line.follows or (name[-1].isdigit() and variables.count(name) > 1):
                problem = "goes against another row's joint. Use the columns follows and multiplier, with -1."
                raise InputError(cell.where, f"{quoted(cell.typed)} {problem}")
            if line.backwards:
                problem = "counts backwards, and another column says so too. Keep one."
                raise InputError(cell.where, f"{quoted(cell.typed)} {problem}")
            marked[at] = replace(line, cells=line.cells | {role: cell.negating(name)}, backwards=True)
    return marked


def with_reversed_joints(rows: Sequence[Row], backwards: Sequence[bool], convention: Convention) -> list[Row]:
    """The table in which the marked joints move by −q.

    Rz(θ − q)·Tz(d) = Rx(π)·Rz(q − θ)·Tz(−d)·Rx(π), and each half turn joins the twist next to it.
    At an end of the table it gets a fixed row.
    """
    blank = Row("F")
    table = [blank, *rows, blank]
    for at in (at for at, reverse in enumerate(backwards, 1) if reverse):
        row = table[at]
        named = (replace(x, factor=-x.factor) if x.parameter in ("theta", "d") else x for x in row.constants)
        table[at] = replace(row, theta=0 - row.theta, d=0 - row.d, constants=tuple(named))
        for side in (at, at - 1 if convention == "standard" else at + 1):
            table[side] = replace(table[side], alpha=math.remainder(table[side].alpha + math.pi, math.tau))
        # The frame between those two half turns is the one that is turned over.
        turned = at - 1 if convention == "standard" else at
        table[turned] = replace(table[turned], link_mass=_turned_over(table[turned].link_mass))
    return [row for at, row in enumerate(table) if row != blank or 0 < at <= len(rows)]


def _turned_over(given: LinkMass) -> LinkMass:
    """The same mass, in a frame that is half a turn about x from its own."""
    signs = np.array([1, -1, -1])
    centre = given.centre and tuple((signs * given.centre + 0.0).tolist())
    inertia = given.inertia and tuple(map(tuple, (np.outer(signs, signs) * given.inertia + 0.0).tolist()))
    return LinkMass(given.mass, centre, inertia)
