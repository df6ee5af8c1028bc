"""A list of poses or of joint values as a job's table. What its cells leave open is asked."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.formats.jobs.headings import MATRIX, QUATERNION, THREE_ANGLES, Cells, Column, is_number
from pykin.geometry import rotations
from pykin.geometry.vectors import norm
from pykin.inputs import LARGEST, InputError
from pykin.routes.path import check_count
from pykin.serial.chain import Chain
from pykin.serial.plane import plane_of
from pykin.setups.job.table import AXIS, JOINTS, MAX_NAME, POSITION, RPY, Table
from pykin.text.lengths import METRES, length_unit
from pykin.text.numbers import read_in
from pykin.wording import counted, listed, quoted

UNITS = {"mm": "Millimetres", "cm": "Centimetres", "m": "Metres", "in": "Inches"}
ANGLES = {"deg": "Degrees", "rad": "Radians"}
ROTATIONS = {
    "vector": "A rotation vector, as Universal Robots has it",
    "rpy": "Roll, pitch and yaw about the fixed x, y and z, as FANUC and Yaskawa have them",
    "zyx": "Turns about z, the new y and the new x, as KUKA's A, B and C",
    "xyz": "Turns about x, the new y and the new z, as Stäubli and Mecademic have them",
    "zyz": "Turns about z, the new y and the new z, as Kawasaki's O, A and T",
}
QUATERNIONS = {
    "wxyz": "A quaternion with w first, as ABB has it",
    "xyzw": "A quaternion with w last, as ROS has it",
}
_FROM_THREE: dict[str, Callable[[float, float, float], Floats]] = {
    "vector": rotations.from_rotation_vector,
    "rpy": rotations.from_rpy,
    "zyx": lambda a, b, c: rotations.from_rpy(c, b, a),
    "xyz": lambda a, b, c: rotations.from_rpy(-a, -b, -c).T,
    "zyz": rotations.from_zyz,
}
_MOVES = {
    "joint": ("j", "joint", "movej", "ptp", "movj"),
    "line": ("l", "line", "linear", "lin", "movel", "movl"),
    "arc": ("c", "arc", "circle", "circular", "circ", "movec", "movc"),
    "": ("",),
}
_YES = ("1", "yes", "y", "true", "on", "x", "close", "closed", "grip", "pick", "down")
_NO = ("0", "no", "n", "false", "off", "open", "release", "place", "up")
# In arm sizes: the farthest point of a job that is meant for this arm is between these.
_LIKELY = (0.05, 2.0)
# A quaternion's length may be this far from 1.
_NEARLY_ONE = 0.02


class Menu(NamedTuple):
    """Something that can be read in several ways. Until one is `chosen`, the list cannot be used."""

    question: str
    options: Mapping[str, str]
    chosen: str


class Unanswered(Exception):
    """A menu has no choice yet."""


@dataclass
class ListReader:
    """Reads cells for an arm, with the `answers` to its menus by their keys.

    Attributes:
        menus: Those that have come up so far.
        unit: That of the table's lengths.
    """

    cells: Cells
    chain: Chain
    name: str
    answers: Mapping[str, str]
    menus: dict[str, Menu] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    unit: str = ""

    def table(self) -> Table:
        """It raises `Unanswered` once all the menus are known, if any of them has no choice."""
        check_count(len(self.cells.rows), self.name)
        if not self.cells.rows:
            raise InputError(self.name, "has headings, but no points under them.")
        for line, cells in self.cells.rows:
            if any(map(is_number, cells[len(self.cells.columns) :])):
                problem = (
                    "has more numbers than there are headings. "
                    "With decimal commas, part the cells by semicolons."
                )
                raise InputError(f"{self.name}, line {line}", problem)
        meanings = [each.meaning for each in self.cells.columns if each.meaning]
        if twice := next((each for each in meanings if meanings.count(each) > 1), ""):
            raise InputError(self.name, f"has two columns for {twice}. Choose another meaning for one.")
        joints = [each for each in JOINTS if each in meanings]
        is_quaternion = (
            joints == list(JOINTS[:4]) and self._has(*POSITION) and self._is_unit(self._numbers(*joints))
        )
        if joints and not is_quaternion:
            if joints != list(JOINTS[: self.chain.dof]):
                raise InputError(
                    self.name, f"lists {counted(len(joints), 'joint')}, and this arm has {self.chain.dof}."
                )
            columns = self._joint_values(joints)
        elif self._has("x", "y"):
            columns = self._positions() | self._orientations(is_quaternion)
        else:
            raise InputError(
                self.name, "needs columns for x and y, or for the joints. Choose what each column is."
            )
        if not all(menu.chosen for menu in self.menus.values()):
            raise Unanswered
        return self._with_settings(columns)

    def _ask(self, key: str, question: str, options: Mapping[str, str], likely: str = "") -> str:
        chosen = self.answers.get(key) or likely
        self.menus[key] = Menu(question, options, chosen if chosen in options else "")
        return self.menus[key].chosen

    def _has(self, *meanings: str) -> bool:
        return set(meanings) <= {each.meaning for each in self.cells.columns}

    def _column(self, meaning: str) -> tuple[Column, list[tuple[int, str]]]:
        """A column, and its cells with their lines."""
        at = [each.meaning for each in self.cells.columns].index(meaning)
        return self.cells.columns[at], [
            (line, "".join(cells[at : at + 1])) for line, cells in self.cells.rows
        ]

    def _numbers(self, *meanings: str, may_be_empty: bool = False) -> Floats:
        """(rows, meanings), each in its column's own unit."""

        def number(column: Column, line: int, text: str) -> float:
            try:
                if abs(value := float(text)) <= LARGEST and "_" not in text:
                    return value
            except ValueError:
                if not text and may_be_empty:
                    return np.nan
            where = f"{self.name}, line {line}, {column.heading or column.meaning}"
            if not text:
                raise InputError(where, "is empty.")
            if re.fullmatch(r"\([\d.,\s]*\)", text):
                raise InputError(
                    where, f"has {quoted(text)}, which may be negative. Give it a sign instead of brackets."
                )
            return read_in(text, where, "°" if column.unit == "deg" or text.endswith("°") else column.unit)

        found = (self._column(meaning) for meaning in meanings)
        return np.transpose([[number(column, *cell) for cell in cells] for column, cells in found])

    def _is_unit(self, vectors: Floats) -> bool:
        return bool((np.abs(norm(vectors) - 1) < _NEARLY_ONE).all())

    def _lengths(self, meanings: list[str]) -> Floats:
        """These columns in one unit, which becomes the table's."""
        values, named = (
            self._numbers(*meanings),
            [length_unit(self._column(each)[0].unit) for each in meanings],
        )
        own = length_unit(self.chain.unit)
        self.unit = next(filter(None, named), "")
        if own and not self.unit:
            base = self.chain.joints[0].origin[:3, 3]
            reach = self.chain.size + float(norm(base))
            sizes = {
                unit: norm(values).max() * METRES[unit] / METRES[own] / reach for unit in (own, "mm", "m")
            }
            likely = [unit for unit, size in sizes.items() if _LIKELY[0] < size < _LIKELY[1] or not size]
            self.unit = self._ask(
                "unit",
                "The lengths are in",
                UNITS,
                likely[0] if likely[:1] == [own] or len(likely) == 1 else "",
            )
        return np.asarray(values * [METRES[unit] / METRES[self.unit] if unit else 1 for unit in named])

    def _degrees(self, meanings: list[str], likely: str = "") -> Floats:
        values, named = self._numbers(*meanings), [self._column(each)[0].unit for each in meanings]
        unit = next((each for each in named if each in ANGLES), "")
        if not unit and values.any():
            has_sign = any(text.endswith("°") for each in meanings for _, text in self._column(each)[1])
            # No angle in radians is over a whole turn, and one of π is not in degrees.
            is_large, has_pi = (
                np.abs(values).max() > 2 * np.pi + 0.01,
                (np.abs(np.abs(values) - np.pi) < 0.005).any(),
            )
            unit = self._ask(
                "angles",
                "The angles are in",
                ANGLES,
                "deg" if has_sign or is_large else "rad" if has_pi else likely,
            )
        return np.asarray(
            values * [180 / np.pi if (each if each in ANGLES else unit) == "rad" else 1 for each in named]
        )

    def _positions(self) -> dict[str, Floats]:
        names = [each for each in POSITION if self._has(each)]
        return dict(zip(names, self._lengths(names).T, strict=True))

    def _joint_values(self, names: list[str]) -> dict[str, Floats]:
        turns = [name for name, is_turn in zip(names, self.chain.turns, strict=True) if is_turn]
        slides = [name for name in names if name not in turns]
        values = dict(zip(turns, self._degrees(turns).T, strict=True)) if turns else {}
        values |= dict(zip(slides, self._lengths(slides).T, strict=True)) if slides else {}
        return {name: values[name] for name in names}

    def _orientations(self, is_quaternion: bool) -> dict[str, Floats]:
        if self._has(*RPY):
            return dict(zip(RPY, self._degrees(list(RPY)).T, strict=True))
        if self._has(*AXIS):
            return dict(zip(AXIS, self._numbers(*AXIS).T, strict=True))
        if is_quaternion or self._has(*QUATERNION) or self._has(*MATRIX) or self._has(*THREE_ANGLES):
            return dict(
                zip(RPY, np.degrees(rotations.all_rpy(self._rotations(is_quaternion))).T, strict=True)
            )
        given = [
            each for each in (*RPY, *AXIS, *QUATERNION, *MATRIX, *THREE_ANGLES, "angle") if self._has(each)
        ]
        if given == ["pitch"] or (given in (["angle"], ["yaw"], ["angle 3"]) and plane_of(self.chain)):
            return {"pitch" if given == ["pitch"] else "angle": self._degrees(given)[:, 0]}
        if given in (["angle"], ["yaw"], ["angle 3"]):
            self.notes.append("The tool points down, turned by that angle.")
            yaws = self._degrees(given)[:, 0]
            return {"roll": 0 * yaws + 180, "pitch": 0 * yaws, "yaw": yaws}
        if given:
            headings = listed(self._column(each)[0].heading or each for each in given)
            raise InputError(
                self.name, f"has only part of an orientation: {headings}. Choose what each column is."
            )
        return {}

    def _rotations(self, is_quaternion: bool) -> Floats:
        lines = [f"{self.name}, line {line}" for line, _ in self.cells.rows]
        if self._has(*MATRIX):
            matrices = self._numbers(*MATRIX).reshape(-1, 3, 3)
            return np.array([rotations.nearest_rotation(*each) for each in zip(matrices, lines, strict=True)])
        if is_quaternion or self._has(*QUATERNION):
            values = self._numbers(*(JOINTS[:4] if is_quaternion else QUATERNION))
            if is_quaternion and self._ask("orientation", "The four numbers are", QUATERNIONS) == "xyzw":
                values = np.roll(values, 1, axis=1)
            for row in np.flatnonzero(np.abs(norm(values) - 1) >= _NEARLY_ONE)[:1]:
                raise InputError(lines[row], "has a quaternion whose length is not 1.")
            return np.array([rotations.from_quaternion(*each) for each in values.tolist()])
        headings = listed(self._column(each)[0].heading or each for each in THREE_ANGLES)
        form = self._ask("orientation", f"{headings} are", ROTATIONS)
        angles = (
            np.radians(self._degrees(list(THREE_ANGLES), "rad" * (form == "vector")))
            if form
            else np.zeros((1, 3))
        )
        return np.array([_FROM_THREE[form or "rpy"](*each) for each in angles.tolist()])

    def _with_settings(self, columns: dict[str, Floats]) -> Table:
        own = length_unit(self.chain.unit)
        self.unit = self.unit or own
        more: dict[str, Floats] = {}
        for name, per in (("speed", "/s"), ("blend", ""), ("wait", "")):
            if self._has(name):
                column, wanted = self._column(name)[0], "s" if name == "wait" else self.unit
                factor = (
                    read_in(f"1 {column.unit}", column.heading, wanted, per) if column.unit and wanted else 1
                )
                more[name] = self._numbers(name, may_be_empty=True)[:, 0] * factor
        more |= {name: self._switches(name) for name in ("grip", "pen") if self._has(name)}
        words = {"move": self._moves()} if self._has("move") else {}
        if self._has("name"):
            words["name"] = [
                "".join(filter(str.isprintable, " ".join(text.split())))[:MAX_NAME]
                for _, text in self._column("name")[1]
            ]
        if self._has("time"):
            more["seconds"] = self._seconds()
        if "q1" in columns:
            more.pop("pen", None)
        return Table.of(**{name: each.tolist() for name, each in (columns | more).items()}, **words)

    def _switches(self, name: str) -> Floats:
        """An empty cell is as the one over it, unless the others are ticks."""
        (column, cells), values = self._column(name), [0.0]
        has_ticks = {text.lower() for _, text in cells} <= {"", "x"}
        for line, text in cells:
            if (word := text.lower().removesuffix(".0")) and word not in _YES + _NO:
                raise InputError(
                    f"{self.name}, line {line}, {column.heading or name}",
                    f"must be 1 or 0, or yes or no, not {quoted(text)}.",
                )
            values.append(float(word in _YES) if word else values[-1] * (not has_ticks))
        return np.array(values[1:])

    def _moves(self) -> list[str]:
        (column, cells), kinds = (
            self._column("move"),
            {word: kind for kind, words in _MOVES.items() for word in words},
        )
        for line, text in cells:
            if text.lower() not in kinds:
                raise InputError(
                    f"{self.name}, line {line}, {column.heading or 'move'}",
                    f"must be joint, line or arc, not {quoted(text)}.",
                )
        return [kinds[text.lower()] for _, text in cells]

    def _seconds(self) -> Floats:
        """How long the way to each point is to take, by the list's times."""
        column = self._column("time")[0]
        spans = np.diff(self._numbers("time")[:, 0]) * read_in(f"1 {column.unit}", column.heading, "s")
        for row in np.flatnonzero(spans < 0)[:1]:
            raise InputError(
                f"{self.name}, line {self.cells.rows[row + 1][0]}", "is earlier than the line before it."
            )
        self.notes.append("No move is quicker than its times.")
        return np.append(np.nan, spans)
