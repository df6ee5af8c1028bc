"""The cells of a list of poses, and what its headings mean."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from pykin.inputs import InputError
from pykin.routes.path import MAX_POINTS
from pykin.setups.job.table import JOINTS
from pykin.text.lengths import length_unit

# A title may stand over the headings, in up to so many lines. A list has at most so many columns.
_TITLE_LINES, MOST_COLUMNS = 20, 200
MOST_LINES = MAX_POINTS + 2 * _TITLE_LINES
MATRIX = tuple(f"r{row}{column}" for row in "123" for column in "123")
QUATERNION, THREE_ANGLES = ("qw", "qx", "qy", "qz"), ("angle 1", "angle 2", "angle 3")
# Each meaning of a column, with the headings that have it besides its own name.
_SPELLINGS = {
    "name": "label|id|point|pose|waypoint|target|description|part|pick|no|nr|n|#|index",
    **{
        axis: f"(pos|position|p|t|tcp|tool|target){axis}|{axis}(pos|position|coord|coordinate)"
        for axis in "xyz"
    },
    "roll": "aboutx",
    "pitch": "abouty",
    "yaw": "aboutz|heading",
    "angle 1": "rx|rotx|a|alpha|α",
    "angle 2": "ry|roty|b|beta|β",
    "angle 3": "rz|rotz|c|gamma|γ",
    **{name: f"(quat|quaternion|orientation|o){name[1]}" for name in QUATERNION},
    **{name: f"(axis|dir|direction|normal|n){axis}" for name, axis in zip("ijk", "xyz", strict=True)},
    **{name: f"m{name[1:]}" for name in MATRIX},
    "angle": "phi|φ|theta|θ|rotation",
    "time": "t|timestamp",
    "move": "motion|type|kind|movetype|motiontype|interpolation",
    "speed": "velocity|vel|v|feed|feedrate",
    "blend": "blendradius|radius|zone|rounding",
    "wait": "dwell|pause|delay",
    "grip": "gripper|grasp|vacuum|action",
    "pen": "pendown",
}
MEANINGS = (*_SPELLINGS, *JOINTS)
# Some headings mean another thing when they all stand together.
_TOGETHER = {
    ("w", "p", "r"): ("roll", "pitch", "yaw"),
    ("phi", "theta", "psi"): THREE_ANGLES,
    ("φ", "θ", "ψ"): THREE_ANGLES,
    ("o", "a", "t"): THREE_ANGLES,
    ("u", "v", "w"): THREE_ANGLES,
    ("w", "qx", "qy", "qz"): QUATERNION,
}
_JOINT = re.compile(r"(?:q|j|joint|theta|θ|axis|a)(\d\d?)(?:angle|pos|position)?")
_UNIT = re.compile(
    r"(.*?)\s*(?:[(\[]\s*(.*?)\s*[)\]]|(?:[ _/]|\bin )(mm|cm|m|in|deg|rad|s|ms|mm/s|m/s)|(°))\s*"
)
is_number = re.compile(r"\s*[-+−(]?[\d.,]*\d").match
_PARAMETER = re.compile(r"\W*(alpha|α|theta|θ|(link)?twist)")
_UNITS = ("mm", "cm", "m", "in", "deg", "rad")
_SUMMARY = re.compile(r"(?i)(grand )?total:?|sum:?|average:?|mean:?")
_OF_DH_TABLES = {"d", "di", "ai", "alphai", "thetai", "twist", "offset"}


class Column(NamedTuple):
    """A heading as it is written, its `meaning` or nothing, and the `unit` that it names."""

    heading: str
    meaning: str
    unit: str


class Cells(NamedTuple):
    """The columns, and each row with the number of its line."""

    columns: list[Column]
    rows: list[tuple[int, list[str]]]

    @property
    def is_headed(self) -> bool:
        return any(each.heading for each in self.columns)


def split_lines(text: str, name: str) -> list[list[str]]:
    """The cells of each line, split at whichever sign most of the first lines have."""
    lines = text.split("\n", MOST_LINES)
    first = [line for line in lines[: 2 * _TITLE_LINES] if line.strip()]
    sign = next((each for each in "\t;|," if 2 * sum(each in line for line in first) > len(first)), "")
    # With decimal commas, numbers may also stand apart by spaces alone.
    if not sign or (
        sign == ","
        and all(
            re.fullmatch(r"\s*([-+]?\d+(,\d+)?\s*)+", line) and " " in line.strip() for line in first[-3:]
        )
    ):
        return [re.findall(r"[^\s(\[]+(?: ?[(\[][^)\]]*[)\]])?", line) for line in lines]
    try:
        return list(csv.reader(lines, delimiter=sign, skipinitialspace=True))
    except csv.Error:
        raise InputError(name, "has a quote that is not closed, or a cell that is far too long.") from None


def cells_in(lines: Sequence[Sequence[str]]) -> Cells | None:
    """The list under its headings, or a block of numbers that has none. For anything else, None."""
    trimmed = ([cell.strip() for cell in line[:MOST_COLUMNS]] for line in lines)
    rows = [
        (number, cells) for number, cells in enumerate(trimmed, 1) if any(each.strip("-:") for each in cells)
    ]
    for index, (_, cells) in enumerate(rows[:_TITLE_LINES]):
        if is_a_list(columns := _columns(cells)):
            below = [row for row in rows[index + 1 :] if not _is_remark(row[1]) and row[1] != cells]
            if below and _has_only_units(below[0][1]):
                units = [cell.strip("()[]") for cell in below.pop(0)[1]] + [""] * len(columns)
                columns = [
                    each._replace(unit=each.unit or _unit(unit))
                    for each, unit in zip(columns, units, strict=False)
                ]
            # A sheet is read wider than it is.
            width = max(at for at, cell in enumerate(cells) if cell) + 1
            width = max(
                [
                    width,
                    *(
                        at + 1
                        for _, row in below[:1]
                        for at, cell in enumerate(row)
                        if cell and at < len(cells)
                    ),
                ]
            )
            return Cells(columns[:width], below)
    rows = [
        (number, [cell.strip("[]()") for cell in cells]) for number, cells in rows if not _is_remark(cells)
    ]
    if rows and all(sum(map(bool, map(is_number, cells))) > 1 for _, cells in rows):
        return Cells([Column("", "", "")] * max(len(cells) for _, cells in rows), rows)
    return None


def _is_remark(cells: Sequence[str]) -> bool:
    """A comment, or a spreadsheet's total. A row that is only called "#1" is neither."""
    return (
        bool(_SUMMARY.fullmatch(cells[0]))
        or cells[0].startswith("//")
        or (cells[0].startswith("#") and not re.fullmatch(r"#\w+", cells[0]))
    )


def _has_only_units(cells: Sequence[str]) -> bool:
    return not any(re.search(r"\d|pi|π", cell) for cell in cells) and any(
        _unit(cell.strip("()[]")) in _UNITS for cell in cells
    )


def is_a_list(columns: Sequence[Column]) -> bool:
    meanings = {each.meaning for each in columns}
    if any(_plain(each.heading)[0] in _OF_DH_TABLES for each in columns) and not {"x", "y", "z"} <= meanings:
        return False
    return {"x", "y"} <= meanings or {"q1", "q2"} <= meanings


def is_plainly_a_list(cells: Cells) -> bool:
    """Whether it has numbers under its headings, and is no DH table that lies on its side."""
    places = [at for at, each in enumerate(cells.columns) if each.meaning in ("x", "y", "q1", "q2")]
    rows = [row for _, row in cells.rows]
    numbers = sum(all(at < len(row) and is_number(row[at]) for at in places) for row in rows)
    labels = {_plain(row[0])[0] for row in rows}
    return 2 * numbers > len(rows) and not any(map(_PARAMETER.match, labels))


def _plain(heading: str) -> tuple[str, str]:
    """A heading's name, in small letters without spaces or signs, and its unit."""
    text = unicodedata.normalize("NFKC", heading[:100]).lower()
    name, *units = found.groups("") if (found := _UNIT.fullmatch(text)) else (text,)
    return re.sub(r"[\s_.*`'-]|(?<=.) in$", "", name.removeprefix("#") or name), _unit("".join(units))


def _unit(text: str) -> str:
    text = text.strip().lower()
    if text in ("°", "deg", "degree", "degrees"):
        return "deg"
    return "rad" if text in ("rad", "radian", "radians") else length_unit(text) or text


def _columns(headings: Sequence[str]) -> list[Column]:
    names, units = zip(*map(_plain, headings), strict=True)
    special = {
        a: b
        for some, meant in _TOGETHER.items()
        if set(some) <= set(names)
        for a, b in zip(some, meant, strict=True)
    }
    numbers = {name: int(found[1]) for name in names if (found := _JOINT.fullmatch(name))}
    special |= {name: f"q{number + (0 in numbers.values())}" for name, number in numbers.items()}
    columns = list[Column]()
    for heading, name, unit in zip(headings, names, units, strict=True):
        usual = (
            meaning for meaning, others in _SPELLINGS.items() if re.fullmatch(f"{meaning}|{others}", name)
        )
        meaning = special.get(name) or next(usual, "")
        # A count of the rows is no name, if a later column has one.
        if meaning == "name" and name == "name":
            columns = [each._replace(meaning="") if each.meaning == "name" else each for each in columns]
        # A machine's feed is for each minute.
        unit = unit or "mm/min" * name.startswith("feed")
        is_new = meaning in MEANINGS and all(each.meaning != meaning for each in columns)
        columns.append(Column(heading, meaning if is_new else "", unit))
    return columns
