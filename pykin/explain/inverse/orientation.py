"""Three rotations about axes that are each perpendicular to the next, read off their product M."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.explain.figures import Mark, triad
from pykin.explain.inverse.table import Frame, Table
from pykin.explain.notation import printed
from pykin.explain.rotations import Turn, entries, multiplied
from pykin.explain.sheet import NO_OFFSET, Sheet
from pykin.explain.symbols import AngleNames, index_of
from pykin.explain.terms import ZERO, Rows, Term, atan2, column, cos, either, sin, sqrt, symbol
from pykin.geometry.rotations import rotation_about
from pykin.geometry.transforms import frame_along
from pykin.geometry.vectors import angle_about, cross

# With a smaller sine of the angle between them, the outer two axes are parallel.
_PARALLEL = 1e-7
# At these angles no two entries of M are alike, so an entry's value tells which product of sines it is.
_PROBE = (0.3, 0.7, 1.1)
# With more symbols than this, a frame's orientation is given in numbers alone.
_LONGEST = 40


def frame_with(table: Table, joint: int, *axes: Floats) -> Frame:
    """A frame that moves with a joint and has these perpendicular axes: the table's own, if one does."""
    own = table.frames_of(joint)
    made = frame_along(axes[0], own[0].pose[:3, 3])
    if len(axes) > 1:
        made[:3, :2] = np.column_stack([axes[1], cross(axes[0], axes[1])])
    return next((each for each in own if all(map(each.has_axis, axes))), Frame(own[0].number, made))


@dataclass(frozen=True, eq=False)
class Turns:
    """M, the orientation of the frame `after` in the frame `before`, is a turn about each axis, times `rest`.

    The `axes` are coordinate axes. The angles of the turns are `zeros` when the joints are at zero.
    """

    before: Frame
    after: Frame
    axes: Floats
    rest: Floats
    zeros: tuple[float, ...]

    @staticmethod
    def of(before: Frame, after: Frame, directions: Sequence[Floats], offsets: Sequence[float]) -> "Turns":
        """Each zero is the table's offset, unless a fixed row's angle has to be added to it."""
        axes, rest = np.array(directions) @ before.rotation, before.rotation.T @ after.rotation
        zeros = []
        for i, offset in enumerate(offsets):
            # Turning back by the zero must lay what comes next along a coordinate axis.
            square = np.eye(3)[np.abs(axes[i]).argmin()]
            following = axes[i + 1] if i < 2 else rest[:, np.abs(axes[i] @ rest).argmin()]
            angle = float(angle_about(axes[i], square, following))
            zeros.append(offset + math.remainder(angle - offset, math.pi / 2))
            back = rotation_about(axes[i], -zeros[-1])
            axes[i + 1 :], rest = axes[i + 1 :] @ back.T, back @ rest
        return Turns(before, after, axes.round(), rest.round(), tuple(zeros))


@lru_cache(maxsize=16)
def _product(
    turns: Turns, names: tuple[AngleNames, ...], values: tuple[float, ...] = (math.nan,) * 3
) -> Term:
    """M in symbols. Every branch of every target asks for the same."""
    factors = []
    for axis, name, value in zip(turns.axes, names, values, strict=True):
        angle = symbol(name.angle, value, angle=True)
        factors.append(Turn(axis, cos(angle, name.cosine), sin(angle, name.sine)))
    return multiplied(factors, turns.rest)


def last_frame(sheet: Sheet, frame: Frame, home: Floats, R: Term) -> Term:
    """The orientation that the target R asks of the last joint's frame."""
    tool = frame.rotation.T @ home[:3, :3]
    if np.abs(tool - np.eye(3)).max() < NO_OFFSET:
        return R
    sheet.step(
        "Take off the tool's rotation",
        f"The tool has a fixed orientation in frame {frame.name}. Undoing it gives that frame's orientation.",
    )
    _introduce(sheet, frame)
    return sheet.let(frame.symbol("R"), R @ sheet.given("R_t", tool).T)


def _introduce(sheet: Sheet, frame: Frame) -> None:
    """Says what a frame is, unless it is the table's own."""
    if frame.place is None:
        sheet.say(
            f"Frame {frame.name} is fixed in frame {frame.number}, "
            "and turned to line up with the joints' axes."
        )


def point_behind(
    sheet: Sheet, table: Table, frame: Frame, lever: Floats, position: Sequence[Term], R: Term, joint: int
) -> list[Term]:
    """The point on a joint's axis from which the `lever` leads to the tool. R is the frame's."""
    last = table.places[joint]
    parts = [table.length(float(lever @ axis), axis, last, table.end) for axis in frame.rotation.T]
    target = column(position)
    if all(part is ZERO for part in parts):
        sheet.remark("Here that is the tool's own position.")
    else:
        target = target - R @ column(parts)
    centre = target.value.ravel()
    coordinates = sheet.let_column(("x_c", "y_c", "z_c"), target)
    sheet.draw(Mark(np.array([[each.value for each in position], centre])), Mark(centre[None], "wrist"))
    return coordinates


def remaining(sheet: Sheet, table: Table, frame: Frame, q: Floats, moved: Floats, wanted: Term) -> Floats:
    """M, from a frame to the `wanted` orientation. The joint values q turn that frame by `moved`."""
    name, formula = frame.symbol("R"), table.orientation(frame, q)
    _introduce(sheet, frame)
    if formula is None or formula.size > _LONGEST:
        R = sheet.show(name, moved @ frame.rotation)
    else:
        sheet.say("Each c or s is the cosine or sine of the joint angles in its index, added up.")
        R = sheet.let(name, formula)
    return np.asarray(sheet.let("M", R.T @ wanted).value)


def axes_at(sheet: Sheet, frame: Frame, R: Floats, origin: Sequence[Term]) -> list[Mark]:
    """The axes of a frame with the orientation R, drawn at an origin."""
    pose = np.column_stack([R, [each.value for each in origin]])
    return triad(pose, 0.16 * sheet.size, str(frame.number))


def how_to_read_off(sheet: Sheet) -> str:
    """The end of a sentence that begins with multiplying the rotations out."""
    M, first, last = (printed(sheet.unused(name)) for name in ("M", "m_11", "m_33"))
    return (
        f"and compare the entries with those of {M}, which are {first} to {last}. The ± gives the flipped "
        "and the unflipped wrist."
    )


def read_off(
    sheet: Sheet, turns: Turns, names: tuple[AngleNames, ...], M: Floats, free: Term, singular: str
) -> list[Term]:
    """The three angles. Where the outer axes are parallel, it says `singular` and the first is `free`."""
    sheet.state(symbol(sheet.unused("M")), _product(turns, names))
    first, middle, last = names
    symbols = entries("m", M, sheet.symbols)
    entry = _finder(_product(turns, names, _PROBE).value, symbols)
    # One entry is the middle angle's cosine alone, or its sine. The rest of its row and of its column are the
    # other of the two, times the sine or the cosine of an outer angle.
    has_cosine = abs(turns.axes[0] @ turns.axes[2]) > 0.5
    alone, shared = math.cos(_PROBE[1]), math.sin(_PROBE[1])
    if not has_cosine:
        alone, shared = shared, alone
    of_first, of_last = (
        (entry(shared * math.sin(angle)), entry(shared * math.cos(angle))) for angle in (_PROBE[0], _PROBE[2])
    )
    a, b = sorted((-m if m.op == "negative" else m for m in of_first), key=lambda m: index_of(m.name))
    root = sheet.let(middle.sine if has_cosine else middle.cosine, either(sheet.sign(), sqrt(a**2 + b**2)))
    bend = sheet.solve_for(
        middle.angle, atan2(root, entry(alone)) if has_cosine else atan2(entry(alone), root)
    )
    if abs(root.value) > _PARALLEL:
        outer = [atan2(y / root, x / root) for y, x in (of_first, of_last)]
        return [sheet.solve_for(first.angle, outer[0]), bend, sheet.solve_for(last.angle, outer[1])]

    sheet.remark(singular)
    chosen = sheet.solve_for(first.angle, free)
    # M now depends on last ± first alone.
    square = round(bend.value / (math.pi / 2)) * math.pi / 2
    entry = _finder(_product(turns, names, (0, square, _PROBE[2])).value, symbols)
    point_alike = turns.axes[0] @ rotation_about(turns.axes[1], square) @ turns.axes[2] > 0
    both = atan2(entry(math.sin(_PROBE[2])), entry(math.cos(_PROBE[2])))
    return [chosen, bend, sheet.solve_for(last.angle, both - chosen if point_alike else both + chosen)]


def _finder(probed: Floats, symbols: Rows) -> Callable[[float], Term]:
    """A function that gives ± the symbol for the entry that has a given value in the `probed` matrix."""

    def entry(value: float) -> Term:
        i, j = divmod(int(np.abs(np.abs(probed) - value).argmin()), 3)
        return symbols[i][j] if probed[i, j] > 0 else -symbols[i][j]

    return entry
