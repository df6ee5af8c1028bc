"""The masses, centres and inertias in a table's columns.

They do not change the arm's shape, so none is asked about. But half of them would give wrong torques that
look right. So if one cell is unclear, none is used.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pykin.formats.tables.columns import MASS_ROLES
from pykin.formats.tables.meanings import Columns
from pykin.formats.tables.rows import Line
from pykin.inputs import InputError
from pykin.serial.dh import Row
from pykin.serial.masses import MASS, TENSOR, TENSOR_ENTRIES, LinkMass, Tensor, tensor_of
from pykin.text.numbers import read_in, split_numbers
from pykin.wording import quoted

_CENTRE = [f"centre {axis}" for axis in "xyz"]
_INERTIA = [f"I{entry}" for entry in TENSOR_ENTRIES]
_BLANK = re.compile(r"[-—]?|n/?a|none", re.IGNORECASE)


def with_masses(
    rows: Sequence[Row], lines: Sequence[Line], columns: Columns, unit: str, notes: list[str]
) -> list[Row]:
    """The rows with their links' and motors' masses. `unit` is the arm's unit of length."""
    headed = {role: column.unit for role, (_, column) in columns.items() if role in MASS_ROLES}
    if not headed:
        return list(rows)
    if not headed.keys() & {"mass", "motor mass"}:
        notes.append("Not used: centres of mass or inertias, because no column has the masses.")
        return list(rows)
    try:
        weighed = [_with_mass(row, _Cells(line, headed, unit)) for row, line in zip(rows, lines, strict=True)]
    except InputError as error:
        notes.append(f"Not used: the masses. {error}")
        return list(rows)
    if any(row.link_mass.centre for row in weighed):
        notes.append("Each centre of mass is taken to be in the frame after its row.")
    return weighed


class _Cells:
    """One line's cells of these roles. `headed` has the unit of each role's column, if it names one."""

    def __init__(self, line: Line, headed: Mapping[str, str], unit: str) -> None:
        places = {role: line.places[role] for role in headed if role in line.places}
        self.places = {
            role: place for role, place in places.items() if not _BLANK.fullmatch(place[0].strip())
        }
        self.headed, self.unit = headed, unit

    def wanted_unit(self, role: str) -> str:
        length = self.unit or "m"
        return "kg" if "mass" in role else length if "centre" in role else f"kg·{length}^2"

    def number(self, role: str, text: str = "") -> float:
        """The number in a cell, or in this part of its text. An empty cell has 0."""
        if role not in self.places:
            return 0.0
        whole, where = self.places[role]
        text, wanted = text or whole, self.wanted_unit(role)
        if re.fullmatch(r"\([0-9.,]+\)", text.strip()):
            raise InputError(where, f"{quoted(text)} is in brackets, which may stand for a minus sign.")
        if not re.search(r"[^-+−0-9.,eE ]", text):
            # Beside lengths in millimetres, a bare inertia is as often in kg·m² as in kg·mm².
            if "^2" in wanted and not self.headed[role] and self.unit not in ("", "m") and text.strip("0."):
                raise InputError(
                    where, f"{quoted(text)} needs a unit, such as kg·m^2, here or in its heading."
                )
            text = f"{text} {self.headed[role]}"
        return read_in(text, where, wanted)

    def numbers(self, role: str, counts: Sequence[int]) -> list[float]:
        """The list of numbers in a cell."""
        text, where = self.places[role]
        numbers = [self.number(role, each) for each in split_numbers(text, where)]
        if len(numbers) not in counts:
            raise InputError(where, f"must have {' or '.join(map(str, counts))} numbers, not {len(numbers)}.")
        return numbers

    def mass(self, role: str) -> float:
        return MASS.read(self.number(role), self.places[role][1]) if role in self.places else 0.0

    def centre(self) -> tuple[float, ...] | None:
        if "centre" in self.places:
            return tuple(self.numbers("centre", [3]))
        return tuple(map(self.number, _CENTRE)) if self.places.keys() & _CENTRE else None

    def inertia(self) -> Tensor | None:
        """Six numbers in one cell are refused, because programs differ in their order."""
        if "inertia" in self.places:
            numbers = self.numbers("inertia", [3, 9])
            tensor = np.diag(numbers) if len(numbers) == 3 else np.reshape(numbers, (3, 3))
            return TENSOR.read(tensor, self.places["inertia"][1])
        given = [role for role in _INERTIA if role in self.places]
        return (
            TENSOR.read(tensor_of(list(map(self.number, _INERTIA))), self.places[given[0]][1])
            if given
            else None
        )


def _with_mass(row: Row, cells: _Cells) -> Row:
    row = replace(row, link_mass=LinkMass(cells.mass("mass"), cells.centre(), cells.inertia()))
    if not (motor := cells.mass("motor mass")):
        return row
    if not row.driven:
        raise InputError(
            cells.places["motor mass"][1], "is in a row with no joint of its own, and so no motor."
        )
    return replace(row, motor=replace(row.motor, mass=motor))
