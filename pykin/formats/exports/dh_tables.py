"""An arm's DH table as CSV, which keeps all of it, and as LaTeX, which is for print. pykin reads both."""

import math
from fractions import Fraction

from pykin.formats.exports.spreadsheets import write_csv
from pykin.formats.latex import latex_text
from pykin.serial.chain import NO_LIMITS
from pykin.serial.dh import PARAMETERS, Row
from pykin.serial.masses import TENSOR_ENTRIES
from pykin.setups.mechanisms.dh_arm import whole_table
from pykin.setups.mechanisms.equipping import table_with_masses
from pykin.setups.robot import table_of
from pykin.setups.setup import ArmSetup
from pykin.setups.weight import EARTH, gravity_of, has_masses, has_weight
from pykin.text.lengths import length_unit
from pykin.text.quantities import Quantity
from pykin.text.spreadsheet_cells import Name
from pykin.wording import listed

# In radians or arm sizes, this is lost in the seven digits of the numbers beside it in a LaTeX table.
_NEGLIGIBLE = 1e-8


def dh_csv(setup: ArmSetup) -> str:
    """The convention has a column, so that the file's first line stays its header."""
    arm, display = table_with_masses(setup.robot), setup.display
    rows, previous = whole_table(arm), "(i-1)" if arm.convention == "modified" else ""
    units = {
        "a": length_unit(setup.robot.unit),
        "alpha": setup.view.angles,
        "d": length_unit(setup.robot.unit),
        "theta": setup.view.angles,
    }
    header = ["i", "type"]
    for name, unit in units.items():
        symbol = name + previous if name in ("a", "alpha") else name
        header.append(f"{symbol} ({unit})" if unit else symbol)
    table = [
        [str(i), row.type, *(display.parameter(name).full(getattr(row, name)) for name in PARAMETERS)]
        for i, row in enumerate(rows, 1)
    ]

    def joint_cell(row: Row, value: float) -> str:
        """A limit or a speed, in the joint's own unit."""
        joint = display.angle if row.type == "R" else display.length
        return joint.full(value) if math.isfinite(value) else ""

    optional: dict[str, list[str]] = {
        "min": [joint_cell(row, row.limits[0]) for row in rows],
        "max": [joint_cell(row, row.limits[1]) for row in rows],
        "name": [Name(row.name) for row in rows],
        "follows": [Name(row.follows) for row in rows],
        "multiplier": [f"{row.multiplier:.15g}" if row.follows else "" for row in rows],
        "max velocity": [joint_cell(row, row.motor.top_speed(row.max_velocity)) for row in rows],
        "max effort": [_cell(row.motor.rating(row.max_effort)) for row in rows],
        **_mass_columns(rows, length_unit(setup.robot.unit)),
        "convention": [arm.convention for _ in rows],
    }
    used = {name: cells for name, cells in optional.items() if any(cells)}
    lines = ([*line, *(cells[i] for cells in used.values())] for i, line in enumerate(table))
    return write_csv([[*header, *used], *lines])


def _cell(value: float | None) -> str:
    return "" if value is None or math.isinf(value) else f"{value + 0.0:.15g}"


def _mass_columns(rows: list[Row], unit: str) -> dict[str, list[str]]:
    """The cells of what each link was given. A rod has only its mass."""
    links = [row.link_mass for row in rows]
    length, inertia = (f" ({unit})", f" (kg·{unit}^2)") if unit else ("", "")
    columns = {"mass (kg)": [_cell(link.mass or None) for link in links]}
    for i, axis in enumerate("xyz"):
        columns[f"centre {axis}{length}"] = [_cell(link.centre[i] if link.centre else None) for link in links]
    for name, (i, j) in TENSOR_ENTRIES.items():
        columns[f"I{name}{inertia}"] = [_cell(link.inertia[i][j] if link.inertia else None) for link in links]
    return columns | {"motor mass (kg)": [_cell(row.motor.mass or None) for row in rows]}


def csv_notes(setup: ArmSetup) -> list[str]:
    """A sentence on what the CSV file leaves out of this arm's task, if anything."""
    has = {
        "the payload": setup.task.payload.mass,
        "obstacles": setup.cell.obstacles,
        "motor values": any(joint.motor.unit for joint in setup.chain.joints),
        "gravity": has_weight(setup) and gravity_of(setup) != (0, 0, -EARTH),
    }
    lost = [what for what, is_there in has.items() if is_there]
    return [f"A table has no place for {listed(lost, 'or')}. A .json file keeps all."] if lost else []


def dh_latex(setup: ArmSetup) -> str:
    """A `table` that needs no package."""
    arm, display = table_of(setup.mechanism, setup.chain), setup.display
    rows, index = whole_table(arm), "{i-1}" if arm.convention == "modified" else "i"
    # Degrees have their sign in each cell. A unit that the reader does not know goes in the caption.
    unit = f" ({latex_text(length_unit(setup.robot.unit))})" if length_unit(setup.robot.unit) else ""
    radians = " (rad)" if setup.view.angles == "rad" else ""
    driven = [row for row in rows if row.driven]
    lines, count = [], 0
    for number, row in enumerate(rows, 1):
        cells = {
            name: _latex_number(getattr(row, name), display.parameter(name), setup.chain.size)
            for name in PARAMETERS
        }
        count += row.driven
        if row.type != "F":
            leader = [each.name for each in driven].index(row.follows) + 1 if row.follows else count
            # A row above the joint that it follows must not look like that joint.
            factor = _factor(row.multiplier) or (r"1\cdot " if leader > count else "")
            own = "theta" if row.type == "R" else "d"
            constant = {"0": ""}.get(cells[own], cells[own] if cells[own][0] == "-" else f"+{cells[own]}")
            cells[own] = f"{factor}q_{{{leader}}}{constant}"
        lines.append([str(number), row.type, *(f"${cell}$" for cell in cells.values())])
    header = [
        "$i$",
        "Type",
        f"$a_{index}${unit}",
        rf"$\alpha_{index}${radians}",
        f"$d_i${unit}",
        rf"$\theta_i${radians}",
    ]
    about = f"{arm.convention} Denavit--Hartenberg parameters."
    if setup.robot.unit and not unit:
        about += f" Lengths are in {latex_text(setup.robot.unit)}."
    caption = f"{latex_text(setup.title)}: {about}" if setup.title else about[0].upper() + about[1:]
    first, *body = (f"    {' & '.join(line)} \\\\" for line in [header, *lines])
    rule = r"    \hline"
    return "\n".join(
        [
            *(
                r"\begin{table}[h]",
                r"  \centering",
                rf"  \caption{{{caption}}}",
                r"  \begin{tabular}{cccccc}",
            ),
            *(rule, first, rule, *body, rule),
            *(r"  \end{tabular}", r"\end{table}", ""),
        ]
    )


def latex_notes(setup: ArmSetup) -> list[str]:
    """A sentence on what the LaTeX table leaves out of this arm, if anything."""
    joints = setup.chain.joints
    has = {
        "limits": any(joint.limits != NO_LIMITS for joint in joints),
        "speed limits": any(math.isfinite(joint.top_speed) for joint in joints),
        "masses": has_masses(setup.robot),
        "names": any(joint.name for joint in joints),
    }
    lost = [what for what, is_there in has.items() if is_there]
    if not lost:
        return []
    return [
        f"The LaTeX table is for print, and leaves out the joints' {listed(lost)}. A .csv file keeps them."
    ]


def _factor(value: float) -> str:
    return {1.0: "", -1.0: "-"}.get(value, _seven_digits(value))


def _seven_digits(value: float) -> str:
    digits, _, power = f"{abs(value):.7g}".partition("e")
    sign = "-" if value < 0 else ""
    return sign + (rf"{{{digits}\times10^{{{int(power)}}}}}" if power else digits)


def _latex_number(value: float, quantity: Quantity, size: float) -> str:
    """A number in LaTeX, to seven digits. Radians are fractions of π where they can be."""
    if abs(value) <= _NEGLIGIBLE * (1 if quantity.angles else size):
        return "0"
    share = Fraction(value / math.pi).limit_denominator(12)
    if quantity.angles == "rad" and math.isclose(share * math.pi, value, abs_tol=_NEGLIGIBLE):
        return rf"{_factor(share.numerator)}\pi" + (f"/{share.denominator}" if share.denominator > 1 else "")
    return _seven_digits(quantity.number(value)) + (r"^\circ" if quantity.angles == "deg" else "")
