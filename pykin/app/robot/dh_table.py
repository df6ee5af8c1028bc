"""The editor of a DH table."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.robot import dh_symbols
from pykin.app.robot.fields import edited_limits, limit_fields, unit_field
from pykin.app.robot.new import is_untouched
from pykin.app.robot.rebuilding import on_motor_cleared, rebuilt, refitted
from pykin.inputs import InputError
from pykin.serial import dh
from pykin.serial.chain import NO_LIMITS
from pykin.serial.dh import CONVENTION_TITLES, HEADINGS, Row
from pykin.serial.motors import NO_MOTOR, Motor
from pykin.setups.mechanisms.dh_arm import DHArm, whole_table
from pykin.setups.mechanisms.dh_symbols import check_symbols
from pykin.setups.mechanisms.equipping import in_convention
from pykin.setups.setup import ArmSetup
from pykin.text.quantities import Display
from pykin.wording import round_step

_ADDITIONS = {"": "Add joint…", "cylindrical": "Cylindrical (R P)", "spherical": "Spherical (R R R)"}
# A new turn starts bent, because an arm with all joints at zero is so often singular.
_BENT = math.radians(30)
# In the order of the books that tables are copied from.
COLUMNS = {"standard": dh.PARAMETERS, "modified": ("alpha", "a", "d", "theta")}


def headings(display: Display, convention: str) -> list[str]:
    symbols = dict(zip(dh.PARAMETERS, HEADINGS[convention], strict=True))
    named = ((symbols[name], display.parameter(name).unit) for name in COLUMNS[convention])
    return [f"{symbol} ({unit})" if unit else symbol for symbol, unit in named]


def following(row: Row) -> str:
    return f"follows {row.follows}" + ("" if row.multiplier == 1 else f" × {row.multiplier:g}")


def view(setup: ArmSetup, arm: DHArm) -> list[w.Widget]:
    display = setup.display
    rows = list(enumerate(arm.rows, 1))
    driven = [(number, row) for number, row in rows if row.driven]
    limits: list[w.Widget] = [
        w.group("pair", symbol, *limit_fields(f"dh.{{}}.{number}", f"Row {number}", row.limits, joint))
        for (number, row), symbol, joint in zip(driven, setup.chain.symbols, display.joints, strict=True)
    ]
    limits += [_followers_limits(number, row, display) for number, row in rows if row.follows]
    return [
        w.group(
            "line", "Convention", w.select("dh.convention", "Convention", arm.convention, CONVENTION_TITLES)
        ),
        w.group("dh captions", "i", "Type", *headings(display, arm.convention)),
        *(_row(number, row, display, arm.convention) for number, row in rows),
        *dh_symbols.value_fields(arm.rows, display),
        w.note(
            "The joint variable adds to θ in a revolute (R) row, and to d in a prismatic (P) row. "
            "F is fixed. A cell also takes names, such as L1."
        ),
        w.group(
            "actions",
            w.button("dh.add", "+ Add row", "Add row"),
            w.select("dh.joint", "Add joint", "", _ADDITIONS),
        ),
        w.fold(
            "dh-limits",
            "Limits and unit",
            w.group("pair captions", "", "Lower", "Upper"),
            *limits,
            unit_field(setup.robot.unit),
        ),
    ]


def _followers_limits(number: int, row: Row, display: Display) -> w.Widget:
    joint = display.angle if row.type == "R" else display.length
    fields = limit_fields(f"dh.{{}}.{number}", f"Row {number}", row.limits, joint)
    return w.group("pair", str(number), *fields)


def _row(number: int, row: Row, display: Display, convention: str) -> w.Widget:
    return w.group(
        "dh",
        str(number),
        w.select(f"dh.type.{number}", f"Row {number} type", row.type, {kind: kind for kind in dh.ROW_TYPES}),
        *(
            w.field(
                f"dh.{name}.{number}",
                f"Row {number} {name}",
                dh_symbols.editable(row, name, display.parameter(name)),
            )
            for name in COLUMNS[convention]
        ),
        w.button(f"dh.remove.{number}", "×", f"Remove row {number}"),
        w.note(f"This joint {following(row)}.") if row.follows else None,
    )


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    arm, what = setup.mechanism, path[0]
    if not isinstance(arm, DHArm):
        return setup
    if what == "convention":
        convention = inputs.choice(text, "Convention", dh.CONVENTIONS)
        if is_untouched(arm, setup.robot.unit):
            return rebuilt(setup, replace(arm, convention=convention), setup.joints, setup.task.start.joints)
        return refitted(setup, setup.with_robot(mechanism=in_convention(arm, convention)))

    if what == "constant" or (what in dh.PARAMETERS and int(path[1]) <= len(arm.rows)):
        if what == "constant":
            rows = dh_symbols.with_constant(arm.rows, path[1], text, setup.display)
        else:
            rows = dh_symbols.with_typed_cell(arm.rows, int(path[1]) - 1, what, text, setup.display)
        check_symbols(rows)
        return rebuilt(setup, replace(arm, rows=rows), setup.joints, setup.task.start.joints)

    # Each row with its joint's present and previous value, so that these survive any change to the others.
    values = iter(zip(setup.joints, setup.task.start.joints, strict=True))
    table = [(row, next(values) if row.driven else (0.0, 0.0)) for row in arm.rows]
    if what in ("add", "joint"):
        added = _new_rows(setup, arm, text if what == "joint" else "revolute")
        table += [(row, (_BENT if row.type == "R" else 0.0, 0.0)) for row in added]
    elif (index := int(path[1]) - 1) >= len(table):
        return setup
    elif what == "remove":
        del table[index]
    else:
        row, value = table[index]
        table[index] = (
            _edited_row(setup, row, f"Row {index + 1}", what, text),
            (0.0, 0.0) if what == "type" else value,
        )
    rows = tuple(row for row, _ in table)
    dh.check_table(rows)
    joints, start = zip(*(value for row, value in table if row.driven), strict=True)
    edited = rebuilt(setup, replace(arm, rows=rows), joints, start)
    if what == "type":
        return edited.saying(on_motor_cleared(arm.rows[index].motor, rows[index].motor))
    return edited.removing(f"Row {path[1]} removed.") if what == "remove" else edited


def _new_rows(setup: ArmSetup, arm: DHArm, joint: str) -> list[Row]:
    """A cylindrical joint is a revolute and a prismatic one on one axis. A spherical one is RRR, z-y-z."""
    quarter = math.pi / 2
    twists = (-quarter, quarter, 0.0) if arm.convention == "standard" else (0.0, -quarter, quarter)
    rows = {
        "revolute": [Row("R")],
        "cylindrical": [Row("R"), Row("P", limits=_stroke(setup))],
        "spherical": [Row("R", alpha=twist) for twist in twists],
    }.get(joint, [])
    if len(arm.rows) + len(rows) > dh.MAX_ROWS:
        raise InputError("DH table", f"is full. The limit is {dh.MAX_ROWS} rows.")
    return rows


def _stroke(setup: ArmSetup) -> tuple[float, float]:
    return 0, round_step(setup.chain.size)


def _edited_row(setup: ArmSetup, row: Row, where: str, what: str, text: str) -> Row:
    display = setup.display
    if what == "type":
        kind = inputs.choice(text, f"{where} type", dh.ROW_TYPES)
        return replace(
            row,
            type=kind,
            limits=_stroke(setup) if kind == "P" else NO_LIMITS,
            follows="",
            multiplier=1,
            variable="",
            max_velocity=math.inf,
            max_effort=math.inf,
            motor=NO_MOTOR if kind == "F" else Motor(mass=row.motor.mass),
        )
    joint = display.angle if row.type == "R" else display.length
    return replace(row, limits=edited_limits(row.limits, what, text, where, joint))


def description(setup: ArmSetup, arm: DHArm) -> list[w.Widget]:
    display, columns = setup.display, COLUMNS[arm.convention]
    rows = [
        [str(i), row.type, *(display.parameter(name).short(getattr(row, name)) for name in columns)]
        for i, row in enumerate(whole_table(arm), 1)
    ]
    return [
        w.table("DH table", ["i", "Type", *headings(display, arm.convention)], rows),
        w.note(f"{CONVENTION_TITLES[arm.convention]} convention."),
    ]
