"""The fold on what must keep apart: the margin, the block that Grip carries, and the exempt pairs."""

import json
from collections.abc import Sequence
from dataclasses import replace

from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.inputs import length as not_negative
from pykin.scene.cell.model import model_of
from pykin.setups.setup import ArmSetup, is_checked
from pykin.setups.task.plan import above_zero

EDITS = ("margin", "block", "exempt", "check", "shapes")
_BLOCK = ("length", "width", "height")


def fold(setup: ArmSetup, screen: Screen) -> w.Widget:
    cell, length = setup.cell, setup.display.length
    margin = w.field(
        "cell.margin", "Margin", length.editable(cell.margin), length.unit, label="Keep from obstacles"
    )
    shapes = w.checkbox("cell.shapes", "Show the spheres that stand for the links", setup.view.cell.shapes)
    block = [
        w.field(
            f"cell.block.{axis}",
            f"Block {name}",
            length.editable(cell.block[axis]) if cell.block else "",
            length.unit,
            label=name,
            placeholder="none",
        )
        for axis, name in enumerate(_BLOCK[: 2 if setup.robot.flat else 3])
    ]
    return w.fold(
        "cell-rules",
        "Margin, carried block and exempt pairs",
        w.group("line", margin),
        shapes,
        w.note("The block that a waypoint's Grip carries", "plain"),
        w.group("coordinates", *block),
        *(_pairs(setup) if is_checked(setup) else []),
    )


def _pairs(setup: ArmSetup) -> list[w.Widget]:
    model = model_of(setup)
    rows: list[list[w.Widget]] = [
        [
            " and ".join(pair),
            why,
            w.button(
                f"cell.check.{json.dumps(pair).encode().hex()}", "Check", f"Check {' against '.join(pair)}"
            ),
        ]
        for pair, why in model.exempt.items()
    ]
    groups: dict[str, dict[str, str]] = {}
    for pair in model.margins:
        groups.setdefault(pair[1], {})[json.dumps(pair)] = " and ".join(pair)
    menu = w.select("cell.exempt", "Exempt a pair", "", {"": "Exempt a pair…"}, groups)
    return [w.table("Exempt pairs", ["Not checked", "Why", ""], rows, "pairs"), menu]


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> ArmSetup:
    length = setup.display.length
    match path:
        case ["shapes"]:
            return setup.with_view(cell=replace(setup.view.cell, shapes=bool(text)))
        case ["margin"]:
            return setup.with_cell(margin=not_negative(length.read(text.strip() or "0", "Margin"), "Margin"))
        case ["block", axis] if text.strip():
            where = f"Block {_BLOCK[int(axis)]}"
            width = above_zero(length.read(text, where), where)
            # The first number that is typed makes a cube.
            block = setup.cell.block or (width,) * 3
            return setup.with_cell(block=tuple(width if i == int(axis) else x for i, x in enumerate(block)))
        case ["block", _]:
            return setup.with_cell(block=())
        case ["exempt"] if text:
            return setup.with_task(cell=model_of(setup).with_pair(tuple(json.loads(text)), is_exempt=True))
        case ["check", pair]:
            names = tuple(json.loads(bytes.fromhex(pair)))
            return setup.with_task(cell=model_of(setup).with_pair(names, is_exempt=False))
    return setup
