"""A job's points as a table. `docs/formats.md` lists its columns."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.inputs import LARGEST, InputError
from pykin.routes.path import MOVES, check_count
from pykin.serial.chain import MAX_JOINTS
from pykin.wording import listed, quoted

POSITION, RPY, AXIS = ("x", "y", "z"), ("roll", "pitch", "yaw"), ("i", "j", "k")
ORIENTATIONS = ((), RPY, AXIS, ("angle",), ("pitch",))
JOINTS = tuple(f"q{number}" for number in range(1, MAX_JOINTS + 1))
# An empty cell among these is as the job has it, or else zero.
SETTINGS = ("speed", "seconds", "blend", "wait", "grip", "pen")
_WORDS = ("move", "name")
_FIELD = "The job's points"
MAX_NAME = 40


@dataclass(frozen=True, eq=False)
class Table:
    """The texts of each column, by its heading. Angles are in degrees."""

    columns: Mapping[str, Sequence[str]]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    @staticmethod
    def of(**columns: Iterable[float | str]) -> "Table":
        """The table of these numbers and words. NaN is an empty cell, and a column of those is left out."""
        texts = {name: [cell_text(each) for each in values] for name, values in columns.items()}
        return Table(
            {name: cells for name, cells in texts.items() if any(cells) or name not in (*SETTINGS, *_WORDS)}
        )

    @property
    def text(self) -> str:
        buffer = io.StringIO()
        csv.writer(buffer, lineterminator="\n").writerows(
            [self.columns, *zip(*self.columns.values(), strict=True)]
        )
        return buffer.getvalue().removesuffix("\n")

    @property
    def is_drawing(self) -> bool:
        return "pen" in self.columns

    @property
    def joints(self) -> tuple[str, ...]:
        return tuple(name for name in JOINTS if name in self.columns)

    @property
    def orientation(self) -> tuple[str, ...]:
        return tuple(name for name in (*RPY, *AXIS, "angle") if name in self.columns)

    def words(self, name: str) -> Sequence[str]:
        return self.columns.get(name) or [""] * len(self)

    def numbers(self, *names: str, empty: float = 0.0) -> Floats:
        """These columns, (points, names)."""
        found = np.transpose([self._numbers.get(name, np.full(len(self), np.nan)) for name in names])
        return np.where(np.isnan(found), empty, found)

    @cached_property
    def _numbers(self) -> dict[str, Floats]:
        return {name: _numbers_in(name, cells) for name, cells in self.columns.items() if name not in _WORDS}

    def with_cell(self, row: int, name: str, value: float | str) -> "Table":
        cells = list(self.words(name))
        cells[row] = cell_text(value)
        return Table({**self.columns, name: cells})

    def rows(self, indices: Sequence[int]) -> "Table":
        return Table({name: [cells[i] for i in indices] for name, cells in self.columns.items()})

    def followed_by(self, other: "Table") -> "Table":
        return Table(
            {name: [*self.words(name), *other.words(name)] for name in {**self.columns, **other.columns}}
        )


def cell_text(value: float | str) -> str:
    """Twelve digits keep a pose to a nanometre, and take off what a change of unit adds."""
    if isinstance(value, str):
        return value
    return "" if value != value else f"{round(value, 12) + 0.0:.12g}"


def _numbers_in(name: str, cells: Sequence[str]) -> Floats:
    def number(text: str) -> float:
        try:
            return float(text or "nan")
        except ValueError:
            return np.inf

    values = np.array([number(text) for text in cells], float)
    is_setting = name in SETTINGS
    is_wrong = ~(np.abs(values) <= LARGEST) | (is_setting & (values < 0))
    for row in np.flatnonzero(is_wrong).tolist():
        if cells[row] or not is_setting:
            wanted = "a number that is not negative" if is_setting else "a number"
            raise InputError(f"Point {row + 1} {name}", f"must be {wanted}, not {quoted(cells[row])}.")
    return values


@lru_cache(maxsize=8)
def table_in(text: str) -> Table:
    """The table that a job holds, once it is checked."""
    check_count(text.count("\n"), _FIELD)
    try:
        headings, *rows = [*csv.reader(text.split("\n"))]
    except csv.Error:
        raise InputError(_FIELD, "are not CSV.") from None
    if unknown := set(headings) - {*POSITION, *RPY, *AXIS, "angle", *JOINTS, *SETTINGS, *_WORDS}:
        raise InputError(_FIELD, f"have the unknown column {quoted(min(unknown))}.")
    for number, row in enumerate([headings, *rows]):
        if len(row) != len(set(headings)) or not row:
            raise InputError(f"Point {number}" if number else _FIELD, "must have one cell for each heading.")
    table = Table({name: [row[at] for row in rows] for at, name in enumerate(headings)})
    place = tuple(name for name in POSITION if name in headings)
    if table.joints != JOINTS[: len(table.joints)] or place not in (
        [()] if table.joints else [POSITION, POSITION[:2]]
    ):
        raise InputError(_FIELD, "must have the columns x, y and perhaps z, or else q1, q2 and so on.")
    if table.orientation not in ORIENTATIONS:
        raise InputError(_FIELD, f"have {listed(table.orientation)}, which is no orientation.")
    if wrong := set(table.words("move")) - {"", *MOVES}:
        raise InputError(_FIELD, f"have the move {quoted(min(wrong))}. It must be {listed(MOVES, 'or')}.")
    if any(len(name) > MAX_NAME or not name.isprintable() for name in table.words("name")):
        raise InputError(_FIELD, f"must have names of one line, with at most {MAX_NAME} characters.")
    table.numbers("x")
    return table
