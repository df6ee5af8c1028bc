"""An arm described by a Denavit–Hartenberg table."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np

from pykin import inputs
from pykin.arrays import Floats
from pykin.fields.codec import IN_RADIANS
from pykin.fields.lists import ListOf
from pykin.fields.plain import Name
from pykin.fields.quantities import Angle, Length, Limits, Number, Rating, value_unit
from pykin.fields.records import NOT_STORED, Key, Record
from pykin.geometry.rotations import to_zyz, wrap
from pykin.geometry.transforms import screw
from pykin.geometry.vectors import X, Z
from pykin.serial.calibration import compacted
from pykin.serial.chain import MAX_JOINTS, NO_LIMITS, Chain, Follows, Joint, check_joint_count
from pykin.serial.masses import NO_MASS, LinkMass
from pykin.serial.motors import MOTOR, NO_MOTOR, Motor
from pykin.wording import counted, quoted

Convention = Literal["standard", "modified"]
CONVENTIONS: tuple[Convention, ...] = ("standard", "modified")
RowType = Literal["R", "P", "F"]
ROW_TYPES: tuple[RowType, ...] = ("R", "P", "F")
PARAMETERS, ANGLES = ("a", "alpha", "d", "theta"), ("alpha", "theta")
HEADINGS = {"standard": ("aᵢ", "αᵢ", "dᵢ", "θᵢ"), "modified": ("aᵢ₋₁", "αᵢ₋₁", "dᵢ", "θᵢ")}
CONVENTION_TITLES = {"standard": "Standard", "modified": "Modified (Craig)"}
# A joint's top speed, and its largest torque or force.
RATINGS = ("max_velocity", "max_effort")
MAX_ROWS = 2 * MAX_JOINTS
# An angle below this is what rounding leaves of zero.
_ROUNDING = 1e-14
# So is a sum below this share of its largest term.
_CANCELLED = 1e-12


@dataclass(frozen=True)
class Constant:
    """A named length or angle in one of a row's cells, which holds `factor` times its `value`."""

    parameter: str
    name: str
    value: float
    factor: float = 1.0

    @property
    def is_angle(self) -> bool:
        return self.parameter in ANGLES


# The parameter that each type of joint moves.
VARIED: dict[str, str] = {"R": "theta", "P": "d"}


@dataclass(frozen=True)
class Row:
    """A table's row. The joint value adds to `theta` (type R) or to `d` (P); a fixed row (F) has none.

    A row that `follows` another, by its name, has that joint's value times `multiplier` as its own. Its
    `limits` and `max_velocity` are about that product. The `link_mass` is in the frame after the row.
    `variable` and `constants` keep the symbols that the user typed. They change no number.
    """

    type: Annotated[RowType, Key(always=True)] = "R"
    a: Length = 0.0
    alpha: Angle = 0.0
    d: Length = 0.0
    theta: Angle = 0.0
    limits: Annotated[tuple[float, float], Limits(value_unit)] = NO_LIMITS
    name: Name = ""
    follows: Name = ""
    multiplier: Annotated[float, Number()] = 1.0
    # A setup stores the symbols in its own way, since they concern the whole table.
    variable: Annotated[str, NOT_STORED] = ""
    constants: Annotated[tuple[Constant, ...], NOT_STORED] = ()
    max_velocity: Annotated[float, Rating(value_unit)] = math.inf
    max_effort: Annotated[float, Rating()] = math.inf
    link_mass: Annotated[LinkMass, Key(inline=True)] = NO_MASS
    motor: Annotated[Motor, MOTOR] = NO_MOTOR

    @property
    def driven(self) -> bool:
        """Whether the row has a joint with a value of its own."""
        return self.type != "F" and not self.follows

    def cell(self, parameter: str) -> tuple[list[Constant], float]:
        """The constants in a cell, and the number that is added to them."""
        named = [each for each in self.constants if each.parameter == parameter]
        parts = [getattr(self, parameter), *(-each.factor * each.value for each in named)]
        rest = sum(parts)
        return named, 0.0 if abs(rest) < _CANCELLED * max(map(abs, parts)) else rest

    def with_cell(self, parameter: str, named: Sequence[Constant], rest: float) -> "Row":
        """The row with one cell set to the sum of these constants and a number."""
        others = [each for each in self.constants if each.parameter != parameter]
        value: dict[str, Any] = {parameter: rest + sum(each.factor * each.value for each in named)}
        constants = sorted([*others, *named], key=lambda each: PARAMETERS.index(each.parameter))
        return replace(self, constants=tuple(constants), **value)


def constants_of(rows: Iterable[Row]) -> dict[str, Constant]:
    """A table's constants by their names, each as it first appears."""
    found: dict[str, Constant] = {}
    for row in rows:
        for constant in row.constants:
            found.setdefault(constant.name, constant)
    return found


def with_value(rows: Iterable[Row], name: str, value: float) -> tuple[Row, ...]:
    """The rows with another value for a constant, in every cell that has it."""

    def changed(row: Row) -> Row:
        for parameter in {each.parameter for each in row.constants if each.name == name}:
            named, rest = row.cell(parameter)
            named = [replace(each, value=value) if each.name == name else each for each in named]
            row = row.with_cell(parameter, named, rest)
        return row

    return tuple(map(changed, rows))


def check_table(table: Sequence[Row]) -> None:
    """Refuses a table with no joint or too many, or with a row that follows no one driven row."""
    check_joint_count(sum(row.type != "F" for row in table), "DH table")
    for number, row in enumerate(table, 1):
        leaders = [other for other in table if other.name == row.follows]
        if row.follows and not (len(leaders) == 1 and leaders[0].driven):
            problem = (
                f"follows {quoted(row.follows)}, which must be the name of one row with a joint of its own."
            )
            raise inputs.InputError(f"Row {number}", problem)


def consistent(row: Row, where: str) -> Row:
    """The row, if its parts do not contradict each other."""
    is_rated = math.isfinite(row.max_velocity) or math.isfinite(row.max_effort)
    if row.type == "F" and (row.limits != NO_LIMITS or is_rated):
        raise inputs.InputError(
            f"{where} limits", "the row has no joint value of its own, so it has no limits."
        )
    if row.motor != NO_MOTOR and not row.driven:
        raise inputs.InputError(
            f"{where} motor", "the row has no joint value of its own, so it has no motor."
        )
    if (row.follows and row.type == "F") or (row.multiplier != 1 and not row.follows):
        raise inputs.InputError(
            where,
            "only a revolute or prismatic row can follow another, "
            "and only a row that follows has a multiplier.",
        )
    return row


ROW = Record(Row, last=("multiplier",)).checked(lambda row, where, _: consistent(row, where))
TABLE = ListOf(ROW, "Row", most=MAX_ROWS).checked(lambda rows, *_: check_table(rows), minItems=1)


def checked_rows(rows: object, columns: object = None) -> tuple[Row, ...]:
    """A caller's table. A row is a mapping, or a list in the order of the `columns`."""
    keys = None if columns is None else _checked_columns(columns)
    named = [_with_keys(row, keys, f"Row {i}") for i, row in enumerate(inputs.sequence(rows, "DH table"), 1)]
    return TABLE.read(named, "DH table", IN_RADIANS)


def _checked_columns(columns: object) -> list[str]:
    keys = [inputs.choice(key, "columns", ROW.keys("")) for key in inputs.sequence(columns, "columns")]
    if repeated := [key for key in keys if keys.count(key) > 1]:
        raise inputs.InputError("columns", f"has {quoted(repeated[0])} twice.")
    return keys


def _with_keys(row: object, keys: list[str] | None, where: str) -> object:
    """A list of cells as a mapping. Anything else is left for the table's codec to judge."""
    if not isinstance(row, list | tuple | np.ndarray):
        return row
    if keys is None:
        advice = 'Books differ in their order, so give it, as in columns=["a", "alpha", "d", "theta"].'
        raise inputs.InputError(where, f"is a list, whose columns have no names. {advice}")
    cells = inputs.sequence(row, where)
    if len(cells) != len(keys):
        raise inputs.InputError(
            where, f"has {counted(len(cells), 'cell')} for {counted(len(keys), 'column')}."
        )
    return dict(zip(keys, cells, strict=True))


def row_halves(row: Row, convention: Convention) -> tuple[Floats, Floats]:
    """The row's transform at rest, cut where the joint moves.

    Standard: Rz(θ)·Tz(d)·Tx(a)·Rx(α). Modified: Rx(α)·Tx(a)·Rz(θ)·Tz(d).
    """
    along_z, along_x = screw(Z, row.theta, row.d), screw(X, row.alpha, row.a)
    return (np.eye(4), along_z @ along_x) if convention == "standard" else (along_x, along_z)


def chain_from_dh(rows: Sequence[Row], convention: Convention, base: Floats, tool: Floats) -> Chain:
    """The chain whose tool is at base·A₁···Aₙ·tool, where Aᵢ is the transform of row i."""
    joints, carried = [], base
    names = [row.name for row in rows if row.type != "F"]
    for row in rows:
        before, after = row_halves(row, convention)
        if row.type == "F":
            carried = carried @ before @ after
        else:
            follows = Follows(names.index(row.follows), row.multiplier) if row.follows else None
            joint = Joint(row.type, carried @ before, Z, row.limits, row.name, follows, variable=row.variable)
            joints.append(
                replace(joint, max_velocity=row.max_velocity, max_effort=row.max_effort, motor=row.motor)
            )
            carried = after
    return compacted(Chain(tuple(joints), carried @ tool))


def fixed_rows(T: Floats, convention: Convention, name: str) -> list[Row]:
    """Up to three fixed rows whose product is T: out to its origin, and then its z, x, z Euler angles.

    T = Rz(bearing)·Tz(z)·Tx(out) · Rz(first − bearing)·Rx(second)·Rz(third).
    """
    (x, y, z), (first, second, third) = T[:3, 3].tolist(), to_zyz(T[:3, :3])
    if second > _ROUNDING:
        # From ZYZ angles to ZXZ: Ry(β) = Rz(90°)·Rx(β)·Rz(−90°).
        first, third = first + math.pi / 2, third - math.pi / 2
    out = math.hypot(x, y)
    bearing = math.atan2(y, x) if out else 0.0
    along_z = [(bearing, z), (float(wrap(first - bearing)), 0), (float(wrap(third)), 0)]
    # The two x screws lie between those three: each after a z screw in its row, or if modified, before one.
    x_screws, none = [(out, 0), (0, second)], (0, 0)
    along_x = [*x_screws, none] if convention == "standard" else [none, *x_screws]
    rows = [
        Row("F", a, _without_rounding(alpha), d, _without_rounding(theta), name=name)
        for (theta, d), (a, alpha) in zip(along_z, along_x, strict=True)
    ]
    return [row for row in rows if row != Row("F", name=name)]


def _without_rounding(angle: float) -> float:
    return angle if abs(angle) > _ROUNDING else 0.0


def in_other_convention(rows: Sequence[Row], convention: Convention) -> tuple[Row, ...]:
    """The same arm in the convention that this table is not in.

    Both tables are one run of z and x screws, cut into rows at different places. So a and α move by one row,
    and a pair that is left over at an end gets a fixed row. Masses stay with their rows, whose frames change.
    """
    blank = Row("F")
    if convention == "standard":
        pairs = zip([*rows, blank], [blank, *rows], strict=True)  # Each row, and the one before it.
    else:
        pairs = zip([blank, *rows], [*rows, blank], strict=True)  # Each row, and the one after it.
    table = [_with_x_screw_of(row, neighbour) for row, neighbour in pairs]
    return tuple(row for i, row in enumerate(table) if row != blank or 0 < i < len(table) - 1)


def _with_x_screw_of(row: Row, other: Row) -> Row:
    """The row with another's a and α, and the constants in those."""
    row = row.with_cell("a", *other.cell("a")).with_cell("alpha", *other.cell("alpha"))
    # A cell's sum may differ from its value in the last digit.
    return replace(row, a=other.a, alpha=other.alpha)
