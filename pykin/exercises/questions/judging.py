"""Verdicts on a list of solutions, a matrix or a column, and the slips that anyone can make with angles.

A slip is a sentence on a usual mistake. It explains an answer if no error is left once it is allowed for.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, combinations

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.questions.credit import share_of_parts, share_of_solutions
from pykin.exercises.questions.question import Verdict
from pykin.exercises.questions.rounding import DIGITS, THREE_DIGITS, TOLERANCE
from pykin.explain.figures import Mark
from pykin.setups.setup import Setup
from pykin.text.quantities import Quantity

# An answer that is off by less than this was worked the right way, with too few digits.
_NEARLY = 5 * TOLERANCE
# Only so many angles are tried half a turn out, since each pair of them is too.
_MOST_ANGLES = 8
# Each slip with the error that is left under it.
Slips = Iterable[tuple[str, float]]


def in_other_unit(values: Floats, kinds: Sequence[Quantity]) -> Floats:
    """What the numbers on show would mean if they were in the other unit of angle."""
    return values * [{"deg": 180 / math.pi, "rad": math.pi / 180, None: 1}[kind.angles] for kind in kinds]


def unit_slip(kinds: Sequence[Quantity]) -> str:
    if any(kind.angles == "rad" for kind in kinds):
        return "These angles are in degrees, where radians are asked for."
    return "These angles are in radians, where degrees are asked for."


def angle_slips(
    values: Floats, kinds: Sequence[Quantity], names: Sequence[str]
) -> Iterator[tuple[str, Floats]]:
    """Mistakes in writing down any angles, each with the values that were meant."""
    yield unit_slip(kinds), in_other_unit(values, kinds)
    angles = [i for i, kind in enumerate(kinds) if kind.angles][:_MOST_ANGLES]
    # A later angle that was found by subtracting the first is then out as well.
    for chosen in [*combinations(angles, 1), *combinations(angles, 2)]:
        text = (
            f"{' and '.join(names[i] for i in chosen)} {'is' if len(chosen) == 1 else 'are'} half a turn "
            "out. atan(y/x) loses the signs of x and y, so it can give the wrong quadrant. Use atan2(y, x)."
        )
        yield text, np.where(np.isin(range(len(values)), chosen), values + math.pi, values)


def sign_slip(values: Floats, index: int, name: str) -> tuple[str, Floats]:
    """The slip of one wrong sign, and the values with that sign reversed."""
    return f"The sign of {name} is reversed.", np.where(np.arange(len(values)) == index, -values, values)


def why_wrong(error: float, slips: Slips, otherwise: str, digits: str = DIGITS) -> str:
    """The first slip that explains an answer with this error."""
    if error < _NEARLY:
        return f"It is close, but not close enough. {digits}"
    return next((text for text, left in slips if left <= TOLERANCE), otherwise)


def judge_of_solutions(
    which: Callable[[Floats], int | str],
    solutions: Sequence[int],
    *,
    asks_for_all: bool,
    poses: Callable[[Floats, int | str], Iterable[Setup]] = lambda *_: (),
    marks: Callable[[Floats], Iterable[Mark]] = lambda _: (),
) -> Callable[[Floats], Verdict]:
    """The judge of a table with a solution in each row.

    `which` says which of the `solutions` a row is, or why it is none. `poses` and `marks` draw a row.
    """
    wanted = len(set(solutions)) if asks_for_all else 1

    def judge(rows: Floats) -> Verdict:
        notes, first_rows, wrong = [], dict[int, int](), 0
        drawn_poses, drawn_marks = [], []
        for number, row in enumerate(rows, 1):
            found = which(row)
            if isinstance(found, str):
                notes.append(f"Row {number} is wrong. {found}")
                wrong += 1
            elif found in first_rows and asks_for_all:
                notes.append(f"Row {number} is the same solution as row {first_rows[found]}.")
            else:
                first_rows[found] = number
            drawn_poses += [(pose, isinstance(found, int)) for pose in poses(row, found)]
            drawn_marks += [(mark, isinstance(found, int)) for mark in marks(row)]
        count = min(len(first_rows), wanted)
        right, summary = not wrong and count == wanted, f"{count} of {wanted} found."
        credit = share_of_solutions(count, wrong, wanted) if rows.any() else 0.0
        return Verdict(
            right, f"Right. {summary}" if right else summary, notes, drawn_poses, drawn_marks, credit
        )

    return judge


def entry_errors(theirs: Floats, right: Floats, scales: Floats) -> Floats:
    """Each entry's error, as a fraction of its right value or of its scale, whichever is larger."""
    return np.asarray(np.abs(theirs - right) / np.maximum(scales, np.abs(right)))


def judged_matrix(
    theirs: Floats,
    right: Floats,
    scales: Floats,
    mistaken: Iterable[tuple[str, Floats]],
    names: tuple[Sequence[str], Sequence[str]],
    hint: str = "",
    digits: str = THREE_DIGITS,
) -> Verdict:
    """The verdict on a matrix, whose rows and columns have these `names`.

    `mistaken` has the matrix of each slip. The `hint` is given if none of them explains the answer.
    """
    errors = entry_errors(theirs, right, scales)
    wrong = np.argwhere(errors > TOLERANCE)
    if not len(wrong):
        return Verdict(True, "Right.")
    slips = (
        (text, float(entry_errors(theirs, other, scales).max()))
        for text, other in mistaken
        if other.shape == right.shape
    )
    first = f"The first wrong entry is in row {names[0][wrong[0, 0]]}, column {names[1][wrong[0, 1]]}."
    summary = f"{right.size - len(wrong)} of {right.size} entries are right."
    note = why_wrong(float(errors.max()), slips, f"{hint} {first}".lstrip(), digits)
    zero_is_right = entry_errors(np.zeros_like(right), right, scales) <= TOLERANCE
    return Verdict(False, summary, [note], credit=share_of_parts(errors <= TOLERANCE, zero_is_right))


def judged_jacobian(
    theirs: Floats,
    right: Floats,
    scales: Floats,
    mistaken: Iterable[tuple[str, Floats]],
    names: tuple[Sequence[str], Sequence[str]],
) -> Verdict:
    """The verdict on a Jacobian, with the slips that can be made in any."""
    usual = [
        ("Rows and columns are swapped. Each joint has a column.", right.T),
        ("These entries are per degree. A Jacobian's entries are per radian.", right * math.pi / 180),
    ]
    return judged_matrix(theirs, right, scales, chain(mistaken, usual), names, digits=DIGITS)


def judged_column(
    errors: Floats, of_zeros: Floats, slips: Slips, names: Sequence[str], digits: str = DIGITS
) -> Verdict:
    """The verdict on some named values, which have these errors. Zeros would have the errors `of_zeros`."""
    wrong = np.flatnonzero(errors > TOLERANCE)
    if not len(wrong):
        return Verdict(True, "Right.")
    note = why_wrong(float(errors.max()), slips, f"The first wrong value is {names[wrong[0]]}.", digits)
    summary = f"{len(names) - len(wrong)} of {len(names)} values are right."
    return Verdict(False, summary, [note], credit=share_of_parts(errors <= TOLERANCE, of_zeros <= TOLERANCE))


def judged_values(
    theirs: Floats,
    right: Floats,
    scales: Floats,
    mistaken: Iterable[tuple[str, Floats]],
    names: Sequence[str],
    digits: str = THREE_DIGITS,
) -> Verdict:
    """The verdict on named values that have `entry_errors`. `mistaken` has the values of each slip."""
    slips = ((text, float(entry_errors(theirs, other, scales).max())) for text, other in mistaken)
    errors, of_zeros = (entry_errors(each, right, scales) for each in (theirs, np.zeros_like(right)))
    return judged_column(errors, of_zeros, slips, names, digits)
