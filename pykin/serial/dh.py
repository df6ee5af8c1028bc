"""An arm described by a Denavit–Hartenberg table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from pykin import inputs
from pykin.arrays import Floats
from pykin.geometry.transforms import screw
from pykin.geometry.vectors import X, Z
from pykin.serial.chain import MAX_JOINTS, NO_LIMITS, Chain, Joint, check_joint_count

Convention = Literal["standard", "modified"]
CONVENTIONS: tuple[Convention, ...] = ("standard", "modified")
RowType = Literal["R", "P", "F"]
ROW_TYPES: tuple[RowType, ...] = ("R", "P", "F")
PARAMETERS = ("a", "alpha", "d", "theta")
MAX_ROWS = 2 * MAX_JOINTS
MAX_NAME = 100


@dataclass(frozen=True)
class Row:
    """One row. The joint value adds to `theta` (type R) or to `d` (P); a fixed row (F) has none."""

    type: RowType = "R"
    a: float = 0.0
    alpha: float = 0.0
    d: float = 0.0
    theta: float = 0.0
    limits: tuple[float, float] = NO_LIMITS
    name: str = ""


def checked_rows(rows: object) -> tuple[Row, ...]:
    """A caller's table: a list of mappings."""
    items = inputs.sequence(rows, "DH table")
    if len(items) > MAX_ROWS:
        problem = f"{len(items)} rows are too many. The limit is {MAX_ROWS}, with {MAX_JOINTS} joints."
        raise inputs.InputError("DH table", problem)
    table = tuple(_checked_row(item, f"Row {number}") for number, item in enumerate(items, 1))
    check_joint_count(sum(row.type != "F" for row in table), "DH table")
    return table


def _checked_row(item: object, where: str) -> Row:
    given = inputs.mapping(item, where, ("type", *PARAMETERS, "limits", "name"))
    a, alpha, d, theta = (inputs.number(given.get(key, 0), f"{where} {key}") for key in PARAMETERS)
    kind = inputs.choice(given.get("type", "R"), f"{where} type", ROW_TYPES)
    limits = inputs.limits(given.get("limits"), f"{where} limits")
    if kind == "F" and limits != NO_LIMITS:
        raise inputs.InputError(f"{where} limits", "a fixed row does not move, so it has none.")
    return Row(
        kind, a, alpha, d, theta, limits, inputs.text(given.get("name", ""), f"{where} name", MAX_NAME)
    )


def row_halves(row: Row, convention: Convention) -> tuple[Floats, Floats]:
    """The row's transform at rest, cut where the joint moves.

    Standard: Rz(θ)·Tz(d)·Tx(a)·Rx(α). Modified: Rx(α)·Tx(a)·Rz(θ)·Tz(d).
    """
    along_z, along_x = screw(Z, row.theta, row.d), screw(X, row.alpha, row.a)
    return (np.eye(4), along_z @ along_x) if convention == "standard" else (along_x, along_z)


def chain_from_dh(rows: Sequence[Row], convention: Convention, base: Floats, tool: Floats) -> Chain:
    joints, carried = [], base
    for row in rows:
        before, after = row_halves(row, convention)
        if row.type == "F":
            carried = carried @ before @ after
        else:
            joints.append(Joint(row.type, carried @ before, Z, row.limits, row.name))
            carried = after
    return Chain(tuple(joints), carried @ tool)
