"""The Velocity tab's widgets: the Jacobian, and velocities, accelerations and forces through it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.app.velocity import force
from pykin.app.velocity.rates import Pair, Rates, number_table
from pykin.arrays import Floats
from pykin.scene.canvas import Palette
from pykin.setups.setup import Setup
from pykin.setups.task.loads import Given
from pykin.setups.view import PICTURES
from pykin.setups.weight import has_dynamics
from pykin.text.quantities import PLAIN, Quantity
from pykin.wording import significant

# For each picture: the letters of the tool's two kinds of row, what follows a unit, and the joints' noun.
_WORDS = {"velocity": ("v", "ω", "/s", "rate"), "acceleration": ("a", "α", "/s²", "acceleration")}


@dataclass(frozen=True)
class RateField:
    name: str
    label: str
    kind: Quantity
    value: float


def view(rates: Rates, screen: Screen) -> list[w.Widget]:
    setup = rates.setup
    pictures = (
        w.radio("velocity.picture", each, each.capitalize(), each == setup.view.picture) for each in PICTURES
    )
    frames = (
        w.radio(
            "velocity.frame",
            each,
            f"{each.capitalize()} frame",
            (each == "tool") == setup.task.loads.in_tool_frame,
        )
        for each in ("base", "tool")
    )
    has_frames = setup.robot.has_target or setup.view.picture == "force" or setup.task.loads.in_tool_frame
    middle, last = force.view(rates, screen) if setup.view.picture == "force" else _both_ways(rates), []
    if setup.view.picture != "force" and rates.J.exists:
        last = _shares(rates, screen.palette) if setup.view.picture == "velocity" else _terms(rates)
    columns = [_jacobian(rates), middle, last, rates.details()]
    if not rates.jacobian_first or (setup.view.picture == "force" and has_dynamics(setup)):
        columns = [
            middle,
            rates.details(),
            [w.fold("jacobian", "The tool's Jacobian", *_jacobian(rates), *last)],
        ]
    return [
        w.group(
            "line",
            w.group("segments", *pictures),
            w.group("segments", *frames) if has_frames else None,
            w.status(*rates.nearness()),
        ),
        *(w.group("column", *each) for each in columns),
    ]


def _jacobian(rates: Rates) -> list[w.Widget]:
    J = rates.J
    if not J.exists:
        return [w.note("J = A⁻¹B does not exist here.", "warning")]
    measures = {
        "Determinant": "not square" if J.determinant is None else significant(J.determinant),
        "Rank": f"{J.rank} of {J.full_rank}",
        "Condition": "unbounded" if J.condition is None else significant(J.condition),
        "Manipulability": significant(J.manipulability),
    }
    copy = w.copy_button("Copy the Jacobian with all digits", [map(PLAIN.full, row) for row in J.matrix])
    return [
        w.group("title", w.note(f"Jacobian, {len(J.matrix)}×{J.joints.dof}, per radian", "plain"), copy),
        number_table("Jacobian", "", rates.row_names("vω"), J.joints.symbols, J.matrix),
        w.table("Measures of the Jacobian", ["", *measures], [["", *measures.values()]], "numbers"),
    ]


def _pair(rates: Rates) -> tuple[Pair, Given]:
    if rates.setup.view.picture == "velocity":
        return rates.velocity, rates.setup.task.loads.velocity
    return rates.acceleration, rates.setup.task.loads.acceleration


def per_time(setup: Setup) -> str:
    """What follows the unit of a length or an angle, in the picture of velocities or of accelerations."""
    return _WORDS[setup.view.picture][2]


def rate_fields(rates: Rates, side: str) -> list[RateField]:
    """The fields of the "joint" or the "tool" side, for the velocity or the acceleration that is shown."""
    setup, display, pair = rates.setup, rates.setup.display, _pair(rates)[0]
    *letters, _, noun = _WORDS[setup.view.picture]
    if side == "joint":
        values = np.where(np.abs(pair.joints) < 1e-12, 0, pair.joints).tolist()
        names = (f"{setup.robot.actuator_noun} {i + 1} {noun}" for i in range(len(values)))
        return list(map(RateField, names, display.chain.symbols, display.joints, values))
    kinds, labels = (
        (display.angle if turns else display.length for turns in rates.J.angular),
        rates.row_names(letters),
    )
    return list(map(RateField, (f"Tool {label}" for label in labels), labels, kinds, pair.tool.tolist()))


def _both_ways(rates: Rates) -> list[w.Widget]:
    """Fields for the joints' rates and for the tool's. Either can be typed, and the other follows."""
    setup, (pair, given), (*_, per, noun) = rates.setup, _pair(rates), _WORDS[rates.setup.view.picture]

    def boxes(side: str) -> w.Widget:
        return w.group(
            "rates",
            *(
                w.field(
                    f"velocity.{side}.{i}",
                    box.name,
                    box.kind.editable(box.value),
                    box.kind.unit + per,
                    label=box.label,
                )
                for i, box in enumerate(rate_fields(rates, side))
            ),
        )

    title = f"{setup.robot.actuator_noun} {noun}"
    if not setup.robot.has_target:
        return [w.note(title if setup.robot.has_cycle else f"{title}s", "plain"), boxes("joint")]
    is_redundant = rates.J.full_rank < rates.J.joints.dof
    worked_out = "worked out, as the minimum-norm solution" if is_redundant else "worked out"
    missed = rates.words.unmet.format(noun)
    return [
        w.note(f"{title}s: {worked_out if given.tool else 'given'}", "plain"),
        boxes("joint"),
        w.note(f"Tool {setup.view.picture}: {'given' if given.tool else 'worked out'}", "plain"),
        boxes("tool"),
        w.note("Type in either, and the other follows.")
        if pair.met
        else w.note(f"{missed} These come closest.", "warning"),
    ]


def _tool_table(rates: Rates, name: str, corner: str, rows: Iterable[tuple[w.Widget, Floats]]) -> w.Widget:
    boxes, per = rate_fields(rates, "tool"), per_time(rates.setup)
    cells = [[first, *(box.kind.short(x) for box, x in zip(boxes, row, strict=True))] for first, row in rows]
    return w.table(
        name, [corner, *(f"{box.label} ({box.kind.unit}{per})" for box in boxes)], cells, "numbers"
    )


def _shares(rates: Rates, palette: Palette) -> list[w.Widget]:
    noun, shares = rates.setup.robot.actuator_noun, (rates.J.matrix * rates.velocity.joints).T
    keys = (w.swatch(symbol, palette.joint(i)) for i, symbol in enumerate(rates.J.joints.symbols))
    return [
        w.note(f"Each {noun.lower()}'s share of the tool's velocity", "plain"),
        _tool_table(rates, f"{noun} contributions", noun, zip(keys, shares, strict=True)),
    ]


def _terms(rates: Rates) -> list[w.Widget]:
    terms = {"J q̈": rates.J.matrix @ rates.acceleration.joints, "J̇ q̇": rates.J.rows @ rates.drift}
    joint = rates.setup.robot.actuator_noun.lower()
    return [
        w.note("The tool's acceleration is the sum of", "plain"),
        _tool_table(rates, "Terms of the acceleration", "", terms.items()),
        w.note(f"The second comes from the {joint} rates under Velocity, even when they are constant."),
    ]
