"""The table of a job's points, a few rows at a time, and the fields of the one that is chosen."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited
from pykin.app.job.chart import standing_in
from pykin.app.job.search import chosen_route
from pykin.routes.path import MOVES
from pykin.setups.job.paths import job_of, table_of, with_job
from pykin.setups.job.table import AXIS, MAX_NAME, POSITION, Table
from pykin.setups.setup import ArmSetup
from pykin.text.numbers import read_in, read_number
from pykin.text.quantities import PLAIN, Quantity
from pykin.wording import counted

MOVE_TITLES = dict(zip(MOVES, ("Joint move", "Line", "Arc"), strict=True))
_ROWS = 8
_PER = {"speed": "/s", "blend": ""}


def _kinds(setup: ArmSetup) -> dict[str, tuple[Quantity, float]]:
    """The numbers of a pose: how each is shown, and what its cells are multiplied by to give its value."""
    table, job, display = table_of(setup), job_of(setup), setup.display
    angle, length = (display.angle, math.radians(1)), (display.length, job.unit * job.scale)
    if table.joints:
        turns = [*setup.chain.turns, *[True] * len(table.joints)]
        return {
            name: angle if turns[i] else (display.length, job.unit) for i, name in enumerate(table.joints)
        }
    kinds = {name: length for name in POSITION if name in table.columns}
    return kinds | {name: (PLAIN, 1.0) if name in AXIS else angle for name in table.orientation}


def view(setup: ArmSetup) -> list[w.Widget]:
    table, kinds = table_of(setup), _kinds(setup)
    if not len(table):
        return []
    chosen = None if setup.view.job.point is None else min(setup.view.job.point, len(table) - 1)
    first = (chosen or 0) // _ROWS * _ROWS
    shown = [name for name in kinds if name in POSITION] or list(kinds)[:3]
    values = table.numbers(*shown)
    rows: list[list[w.Widget]] = [
        [
            w.radio("job.point", str(i), f"{i + 1} {table.words('name')[i]}".strip(), i == chosen),
            *(kinds[name][0].narrow(x * kinds[name][1]) for name, x in zip(shown, values[i], strict=True)),
            _in_words(table, i),
        ]
        for i in range(first, min(first + _ROWS, len(table)))
    ]
    paging = w.group(
        "line",
        w.field(
            "job.number",
            "Point number",
            "" if chosen is None else str(chosen + 1),
            label="Point",
            placeholder="1",
        ),
        w.note(f"of {len(table):,}"),
        *(
            w.button(
                f"job.point.{min(max(first + step, 0), len(table) - 1)}.{title}", sign, f"{title} points"
            )
            for sign, title, step in (("‹", "Earlier", -_ROWS), ("›", "Later", _ROWS))
            if len(table) > _ROWS
        ),
    )
    listing = w.table("Points", ["", *(kinds[name][0].heading(name) for name in shown), ""], rows, "points")
    return [paging, listing, *([] if chosen is None else [w.group("thing", *_fields(setup, chosen))])]


def _in_words(table: Table, row: int) -> str:
    """What is special about a point."""
    wait, grip, pen = table.rows([row]).numbers("wait", "grip", "pen")[0]
    move = "pen up" if table.is_drawing and not pen else table.words("move")[row]
    return ", ".join(filter(None, [move, "grip" * bool(grip), "wait" * bool(wait)]))


def _fields(setup: ArmSetup, row: int) -> list[w.Widget]:
    job, own, length, point = (
        job_of(setup),
        table_of(setup).rows([row]),
        setup.display.length,
        f"Point {row + 1}",
    )

    def field(name: str, kind: Quantity, factor: float, unit: str, usual: str = "") -> w.Widget:
        value = own.numbers(name, empty=math.inf)[0, 0] * factor
        return w.field(
            f"job.cell.{row}.{name}",
            f"{point} {name}",
            kind.editable(value),
            unit,
            label=name,
            placeholder=usual,
        )

    switch, title = ("pen", "Draws on the way") if own.is_drawing else ("grip", "Grip")
    moves = {"": "As the job moves"} | MOVE_TITLES
    return [
        w.group(
            "line",
            w.field(
                f"job.cell.{row}.name", f"{point} name", own.words("name")[0], words=True, placeholder="Name"
            ),
            w.button(f"job.copy.{row}", "Copy", f"Repeat point {row + 1}"),
            w.button(f"job.drop.{row}", "Remove", f"Remove point {row + 1}"),
            w.button("job.point.none", "Done", f"Done editing point {row + 1}"),
        ),
        w.group(
            "coordinates",
            *(field(name, kind, factor, kind.unit) for name, (kind, factor) in _kinds(setup).items()),
        ),
        w.group(
            "line",
            None
            if own.joints
            else w.select(f"job.cell.{row}.move", f"{point} move", own.words("move")[0], moves),
            w.checkbox(
                f"job.cell.{row}.{switch}", title, bool(own.numbers(switch)[0, 0]), f"{point} {switch}"
            ),
        ),
        w.group(
            "coordinates",
            *(field(name, length, job.unit, length.unit + per, "usual") for name, per in _PER.items()),
            field("wait", PLAIN, 1, "s", "0"),
            field("seconds", PLAIN, 1, "s", "0") if "seconds" in own.columns else None,
        ),
    ]


def choosing(setup: ArmSetup, row: int | None) -> ArmSetup:
    """The setup with a point chosen, and the arm there if its route gets so far."""
    setup, route = setup.with_view(job=replace(setup.view.job, point=row)), chosen_route(setup)
    if row is None or not route:
        return setup
    visits = np.flatnonzero(
        route.path.points.is_own[: len(route.q)] & (route.path.points.numbers[: len(route.q)] == row + 1)
    )
    return standing_in(setup, route.q[visits[0]]) if len(visits) else setup


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Edited[ArmSetup]:
    table, what = table_of(setup), path[0]
    if what == "number" and text.strip():
        return Edited(
            choosing(
                setup,
                inputs.whole_number(read_number(text, "Point number"), "Point number", 1, len(table)) - 1,
            )
        )
    given = path[1] if path[1:] else text
    if not given.isdigit() or (row := int(given)) >= len(table):
        return Edited(choosing(setup, None))
    if what == "point":
        return Edited(choosing(setup, row))
    if what == "cell":
        return Edited(
            with_job(
                setup, points=table.with_cell(row, path[2], _cell(setup, row, path[2], text)).text, text=""
            )
        )
    rows = [*range(row), *[row] * (2 * (what == "copy")), *range(row + 1, len(table))]
    edited = with_job(setup, points=table.rows(rows).text, text="")
    if what == "copy":
        return Edited(edited.with_view(job=replace(setup.view.job, point=row + 1)))
    return Edited(
        choosing(edited, None), f"Point {row + 1} removed. The job has {counted(len(rows), 'point')}."
    )


def _cell(setup: ArmSetup, row: int, name: str, text: str) -> float | str:
    where, kinds = f"Point {row + 1} {name}", _kinds(setup)
    if name in kinds:
        return kinds[name][0].read(text, where) / kinds[name][1]
    if name in ("grip", "pen"):
        return float(bool(text))
    if name in ("name", "move") or not text.strip():
        return inputs.text(text.strip(), where, MAX_NAME)
    if name in ("wait", "seconds"):
        return inputs.length(read_in(text, where, "s"), where)
    return inputs.length(setup.display.length.read(text, where, _PER[name]), where) / job_of(setup).unit
