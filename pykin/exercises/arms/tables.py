"""The question of an arm's DH table. Any table counts whose axes and tool lie where the arm's do."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.home import at_home, axis_facts, dimension_lines, home_lines, triple, varied_lengths
from pykin.exercises.arms.slips import LAST_LINK, MIXED
from pykin.exercises.questions.credit import share_of_parts
from pykin.exercises.questions.judging import in_other_unit, unit_slip, why_wrong
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.rounding import TOLERANCE, is_rounded_solution
from pykin.explain.figures import Mark, triad
from pykin.geometry.vectors import across, angle_between, norm
from pykin.inputs import InputError
from pykin.serial.dh import (
    HEADINGS,
    PARAMETERS,
    VARIED,
    Convention,
    Row,
    RowType,
    in_other_convention,
    row_halves,
)
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.robot import as_dh
from pykin.setups.setup import ArmSetup
from pykin.text.cells import Cell
from pykin.text.quantities import Quantity


def _standard_rows(setup: ArmSetup) -> tuple[Row, ...]:
    """A row for each joint and one for the tool, from a frame 0 that has its z along the first joint."""
    chain, arm = setup.chain, setup.mechanism
    if not (isinstance(arm, DHArm) and arm.convention == "standard" and len(arm.rows) == chain.dof):
        arm = as_dh(chain)
    if chain.coupled or len(arm.rows) > chain.dof:
        raise InputError(
            "Exercise",
            "needs an arm whose DH table has one row for each joint, with no joint coupled to another.",
        )
    x, y, z = arm.tool.xyz
    return (*arm.rows, Row("F", a=float(np.hypot(x, y)), d=z, theta=float(np.arctan2(y, x))))


def _as_modified(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """The modified table. Its tool's row reaches the tool by a turn about x and a shift along z."""
    # A name in the last a or α would still be worth its value once that cell is emptied.
    *joints, tool = (replace(row, constants=()) for row in rows)
    last = replace(joints[-1], a=0.0, alpha=0.0)
    to_frame = row_halves(replace(joints[-1], d=0.0, theta=0.0), "standard")[1]
    x, y, z = (to_frame @ row_halves(tool, "standard")[1])[:3, 3].round(13).tolist()
    table = in_other_convention([*joints[:-1], last], "standard")
    return (*table, Row("F", a=x, alpha=float(np.arctan2(0.0 - y, z + 0.0)), d=float(np.hypot(y, z))))


def _read_cell(row_type: str, parameter: str, kind: Quantity, text: str, field: str) -> float:
    """A typed cell. The joint's own may be copied from a textbook as it stands there: `θ2 + 90`, or `d3`."""
    if VARIED.get(row_type) == parameter:
        cell = Cell.of(text, field, "")
        if (variable := cell.variable(parameter, {})) and len(cell.names) == 1:
            constant = cell.value({}, kind.angles, variable, "" if kind.angles else kind.unit)
            return kind.read(f"{constant:g} {cell.unit}", field) if cell.unit else constant
    return kind.read(text, field)


@dataclass(frozen=True, eq=False)
class _Judge:
    """Compares a table in one `convention`, with rows of these `types`, with the `setup`'s arm."""

    setup: ArmSetup
    types: Sequence[RowType]
    convention: Convention

    @property
    def kinds(self) -> list[Quantity]:
        return [self.setup.display.parameter(name) for name in PARAMETERS]

    def __call__(self, values: Floats) -> Verdict:
        theirs, chain = self._built(values, self.convention), self.setup.chain
        errors = self._errors(theirs)
        if errors.max() <= TOLERANCE or is_rounded_solution(self._misses, values, self.kinds, chain.size):
            return Verdict(
                True, "Right. This table has the robot's axes and its tool.", poses=[(theirs, True)]
            )
        first = int((errors.max(axis=1) > TOLERANCE).argmax())
        axes, points, tip = home_lines(theirs.chain)
        if first == chain.dof:
            summary = "Every joint's axis is right, but the tool is in the wrong position."
            hint, mark = self._hint_on_tool(tip), Mark(tip[None], "your tool")
        else:
            summary = f"Joint {first + 1} is the first whose axis is off."
            ends = np.array([points[first], points[first] + 0.3 * chain.size * axes[first]])
            hint, mark = (
                self._hint_on_axis(first, *errors[first]),
                Mark(ends, f"your axis {first + 1}", "arrow"),
            )
        note = why_wrong(float(errors.max()), self._slips(values), hint)
        of_zeros = self._errors(self._built(np.zeros_like(values), self.convention))
        credit = share_of_parts(errors.max(axis=1) <= TOLERANCE, of_zeros.max(axis=1) <= TOLERANCE)
        return Verdict(False, summary, [note], [(theirs, False)], [(mark, False)], credit)

    def _built(self, values: Floats, convention: Convention) -> ArmSetup:
        rows = tuple(Row(kind, *cells) for kind, cells in zip(self.types, values.tolist(), strict=True))
        return at_home(self.setup, DHArm(rows, convention))

    def _errors(self, theirs: ArmSetup) -> Floats:
        """The angle and the distance by which each axis, and then the tool, is off.

        A prismatic joint's axis may lie anywhere.
        """
        chain, (axes, points, tip) = self.setup.chain, home_lines(self.setup.chain)
        their_axes, their_points, their_tip = home_lines(theirs.chain)
        aside = np.where(chain.turns, norm(across(their_points - points, axes)), 0)
        distances = np.append(aside, norm(their_tip - tip)) / chain.size
        return np.column_stack([np.append(angle_between(axes, their_axes), 0), distances])

    def _misses(self, values: Floats) -> Floats:
        """The errors as vectors, all in one row."""
        chain, (axes, points, tip) = self.setup.chain, home_lines(self.setup.chain)
        their_axes, their_points, their_tip = home_lines(self._built(values, self.convention).chain)
        moved = np.append(across(their_points - points, axes)[chain.turns], their_tip - tip)
        return np.append(their_axes - axes, moved / chain.size)

    def _slips(self, values: Floats) -> Iterator[tuple[str, float]]:
        other: Convention = "modified" if self.convention == "standard" else "standard"
        left = self._errors(self._built(values, other))
        # The tool's row differs between the conventions, so the joints are enough to tell, if they are off.
        if self._errors(self._built(values, self.convention))[:-1].max() > TOLERANCE:
            left = left[:-1]
        yield (
            f"{MIXED} This is the {other} table, but the {self.convention} one is asked for.",
            float(left.max()),
        )
        meant = self._built(in_other_unit(values, self.kinds), self.convention)
        yield unit_slip(self.kinds), float(self._errors(meant).max())

    def _hint_on_tool(self, theirs: Floats) -> str:
        axes, points, tip = home_lines(self.setup.chain)
        is_on_last_axis = norm(across(theirs - points[-1], axes[-1])) <= TOLERANCE * self.setup.chain.size
        if is_on_last_axis and norm(theirs - points[-1]) < norm(tip - points[-1]):
            return LAST_LINK
        away = self.setup.display.length.with_unit(float(norm(theirs - tip)))
        return f"Yours is {away} away. Check the last two rows."

    def _hint_on_axis(self, index: int, angle: float, distance: float) -> str:
        display = self.setup.display
        if angle > np.pi - TOLERANCE:
            how = "points the other way"
        elif angle > TOLERANCE:
            how = f"is tilted by {display.angle.with_unit(angle)}"
        else:
            aside = display.length.with_unit(distance * self.setup.chain.size)
            how = f"points the right way, but lies {aside} to one side"
        if self.convention == "standard":
            where = f"row {max(index, 1)}"
        else:
            where = f"a and α in row {index + 1}, and d and θ in row {index}" if index else "a and α in row 1"
        return f"Yours {how}. Check {where}."


def _figure(setup: ArmSetup, rows: Sequence[Row]) -> list[Mark]:
    """Frame 0, each joint's axis, and each d and a with its length."""
    size, (axes, points, _) = setup.chain.size, home_lines(setup.chain)
    corners, frame = [np.zeros(3)], np.eye(4)
    for row in rows:
        corners.append(frame[:3, 3] + row.d * frame[:3, 2])
        frame = frame @ row_halves(row, "standard")[1]
        corners.append(frame[:3, 3])
    arrows = (
        Mark(np.array([point, point + 0.24 * size * axis]), f"axis {i}", "arrow")
        for i, (point, axis) in enumerate(zip(points, axes, strict=True), 1)
    )
    return [*triad(np.eye(4), 0.22 * size, "0")[:2], *arrows, *dimension_lines(setup, np.array(corners))]


def ask(given: ArmSetup, seed: int, convention: Convention) -> Question:
    rows = varied_lengths(_standard_rows(given), seed)
    setup = at_home(given, DHArm(rows, "standard"))
    judge, tip = _Judge(setup, [row.type for row in rows], convention), home_lines(setup.chain)[2]
    names = [*(f"{i} ({kind})" for i, kind in enumerate(setup.chain.types, 1)), "Tool"]
    right = rows if convention == "standard" else _as_modified(rows)

    def read(row: int, column: int, text: str, field: str) -> float:
        return _read_cell(rows[row].type, PARAMETERS[column], judge.kinds[column], text, field)

    return Question(
        setup,
        "Fill in the DH table of the robot shown. All its joints are at zero, and frame 0 is given. The "
        "tool's position must match, but its orientation need not. Use the Tool row if you need it. An "
        "empty cell counts as zero.",
        facts=[*axis_facts(setup), ["Tool", "", "", triple(tip, setup.display.length)]],
        columns=HEADINGS[convention],
        kinds=judge.kinds,
        answer=[
            (name, [getattr(row, each) for each in PARAMETERS])
            for name, row in zip(names, right, strict=True)
        ],
        judge=judge,
        rows=names,
        figure=_figure(setup, rows),
        blank=0.0,
        read=read,
    )
