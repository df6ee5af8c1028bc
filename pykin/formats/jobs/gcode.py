"""G0 to G3 of G-code as a drawing, in millimetres."""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from pykin.inputs import LARGEST, InputError
from pykin.routes.path import MAX_POINTS, check_count
from pykin.setups.job.table import Table
from pykin.wording import listed, quoted

_WORD = re.compile(r"([A-Z])\s*([-+]?(?:\d+\.?\d*|\.\d+))\s*")
_COMMENT = re.compile(r"\([^)]*\)?|;.*|\*\d+\s*$|^\s*[%$].*")
_MOVE = re.compile(r"(?im)^\s*(?:N\d+\s*)?(?:G\d\d\s*)*G0?[0-3](?![\d.])\s*[XYZF]\s*[-+.\d]")
# These change nothing about a path in the plane.
_HARMLESS = {17, 40, 43, 49, 54, 61, 64, 80, 94, 98, 99}
# As a share of its radius, and in mm: how far an arc's end may be off its circle.
_OFF_ARC, _ROUNDING = 0.01, 0.02


class _Step(NamedTuple):
    """A move to a point, with all that may tell whether it draws."""

    to: complex
    move: str
    z: float
    power: float
    speed: float
    wait: float = 0.0


@dataclass
class _Machine:
    """The modes that last from line to line."""

    at: complex = 0j
    offset: complex = 0j
    z: float = math.nan
    motion: float = 0
    plane: float = 17
    unit: float = 1.0
    speed: float = math.nan
    is_relative: bool = False
    has_absolute_centres: bool = False
    power: float = 0.0
    steps: list[_Step] = field(default_factory=list)

    def run(self, codes: list[tuple[str, float]], where: str) -> None:
        words, commands = dict(codes), [value for letter, value in codes if letter == "G"]
        for code in commands:
            self._set_mode(code, where)
        switches = {value for letter, value in codes if letter == "M"}
        # M280 and M300 turn the servo of a plotter's pen.
        if switches & {3, 4, 5, 280, 300} or ("S" in words and not switches and 4 not in commands):
            self.power = 0 if 5 in switches else words.get("S", 1)
        if "F" in words and words["F"] > 0:
            self.speed = words["F"] * self.unit / 60
        x, y, z = (words.get(axis, math.nan) * self.unit for axis in "XYZ")
        if 4 in commands:
            # P is in seconds on most machines, and in milliseconds on printers.
            seconds = words.get("S", (p := words.get("P", 0)) / (1000 if p > 30 else 1))
            self.steps.append(_Step(self.at, "travel", self.z, self.power, self.speed, abs(seconds)))
        elif 92 in commands:
            self.offset = self.at - _with(self.at - self.offset, x, y)
        elif 28 in commands or 30 in commands:
            # Home is taken to be the origin, for the axes that are named or else for all.
            named = [axis in words or not words.keys() & set("XYZ") for axis in "XY"]
            self.at = _with(self.at, *(0 if is_named else math.nan for is_named in named))
            self.steps.append(_Step(self.at, "travel", self.z, self.power, self.speed))
        # The X and Y of an M code, such as a printer's M203, are no place.
        elif 53 not in commands and (commands or not switches - {0, 2, 3, 4, 5, 7, 8, 9, 30}):
            self._move(x, y, z, words, where)

    def _set_mode(self, code: float, where: str) -> None:
        if code in (0, 1, 2, 3):
            self.motion = code
        elif code in (17, 18, 19):
            self.plane = code
        elif code in (20, 21):
            self.unit = 25.4 if code == 20 else 1.0
        elif code in (90, 91):
            self.is_relative = code == 91
        elif code in (90.1, 91.1):
            self.has_absolute_centres = code == 90.1
        elif code not in _HARMLESS | {4, 28, 30, 53, 92}:
            raise InputError(where, f"has G{code:g}, which pykin does not follow. It reads G0 to G3.")

    def _move(self, x: float, y: float, z: float, words: dict[str, float], where: str) -> None:
        to = (
            self.at + _with(0j, x, y)
            if self.is_relative
            else self.offset + _with(self.at - self.offset, x, y)
        )
        if not math.isnan(z):
            self.z = z + (self.z if self.is_relative and not math.isnan(self.z) else 0)
        if self.motion in (2, 3) and words.keys() & set("XYIJR"):
            points, move = list(self._arc(to, words, where)), "arc"
        else:
            points, move = [to] * bool(words.keys() & set("XYZ")), "line" if self.motion else "travel"
        self.steps += [_Step(point, move, self.z, self.power, self.speed) for point in points]
        self.at = to

    def _arc(self, to: complex, words: dict[str, float], where: str) -> Iterator[complex]:
        """Points that cut it into two equal arcs, or four if it is over half a turn.

        Each two fix their circle.
        """
        if self.plane != 17:
            raise InputError(where, "has an arc outside the xy plane, and a drawing is flat.")
        sense, chord = 1 if self.motion == 3 else -1, to - self.at
        if "R" in words:
            radius = words["R"] * self.unit
            if not chord or abs(chord) / 2 > abs(radius) * (1 + _OFF_ARC) + _ROUNDING:
                raise InputError(where, "has an arc whose radius does not fit its ends.")
            aside = math.sqrt(max(radius**2 - abs(chord) ** 2 / 4, 0)) * sense * math.copysign(1, radius)
            centre = self.at + chord / 2 + 1j * aside * chord / abs(chord)
        else:
            given = complex(words.get("I", 0), words.get("J", 0)) * self.unit
            centre = given + (self.offset if self.has_absolute_centres else self.at)
        start, end = self.at - centre, to - centre
        if not start or abs(abs(end) - abs(start)) > _OFF_ARC * abs(start) + _ROUNDING:
            raise InputError(where, "has an arc whose ends are not both on a circle round its I and J.")
        sweep = sense * (sense * cmath.phase(end / start) % math.tau or math.tau)
        count = 4 if abs(sweep) > math.pi else 2
        yield from (centre + start * cmath.exp(1j * sweep * i / count) for i in range(1, count))
        yield to


def _with(point: complex, x: float, y: float) -> complex:
    """The point with whichever of x and y are given."""
    return complex(point.real if math.isnan(x) else x, point.imag if math.isnan(y) else y)


def is_gcode(text: str) -> bool:
    return bool(_MOVE.search(text[:200_000]))


def read_gcode(text: str, name: str) -> tuple[Table, list[str]]:
    """The drawing, and a note on what was taken to lift the pen."""
    machine = _Machine()
    for number, line in enumerate(text.upper().splitlines(), 1):
        where, code = f"{name}, line {number}", _COMMENT.sub("", line).strip()
        # A message, such as M117's, may hold any words.
        if _WORD.sub("", code) and not re.match(r"(N\d+\s*)?(M\d|G28)", code):
            raise InputError(where, f"is not G-code that pykin reads: {quoted(line.strip())}.")
        codes = [(letter, float(value)) for letter, value in _WORD.findall(code)]
        if any(abs(value) > LARGEST for _, value in codes):
            raise InputError(where, "has a number that is too large.")
        machine.run(codes, where)
        if len(machine.steps) > 3 * MAX_POINTS:
            raise InputError(name, f"has too many moves. The limit is {MAX_POINTS:,} points.")
    draws, note = _pen_of(machine.steps)
    rows, at, wait = list[tuple[_Step, bool]](), 0j, 0.0
    for step, is_down in zip(machine.steps, draws, strict=True):
        if is_down and step.to != at:
            if not rows or rows[-1][0].to != at:
                rows.append((_Step(at, "", 0, 0, math.nan, wait), False))
            rows.append((step, True))
        elif step.wait and rows and rows[-1][0].to == at:
            rows[-1] = rows[-1][0]._replace(wait=rows[-1][0].wait + step.wait), rows[-1][1]
        # A wait counts if a stroke begins or ends where it is.
        at, wait = step.to, step.wait + wait * (step.to == at)
    if not rows:
        raise InputError(name, f"draws nothing. {note}")
    check_count(len(rows), name)
    steps = [step for step, _ in rows]
    table = Table.of(
        x=(round(each.to.real, 6) for each in steps),
        y=(round(each.to.imag, 6) for each in steps),
        pen=(float(is_down) for _, is_down in rows),
        move=("arc" * (each.move == "arc") for each in steps),
        speed=(round(each.speed, 4) for each in steps),
        wait=(each.wait or math.nan for each in steps),
    )
    return table, [note]


def _pen_of(steps: list[_Step]) -> tuple[list[bool], str]:
    """Which steps draw. Machines lift a pen by its height, or by the power of a laser or a servo."""
    draws, rules = [each.move != "travel" for each in steps], ["in G0"]
    moving = [
        after
        for before, after in zip([None, *steps], steps, strict=False)
        if after.to != (before.to if before else 0)
    ]
    heights = {each.z for each in steps if not math.isnan(each.z)}
    powers = list(dict.fromkeys(each.power for each in moving))
    if len(heights) > 1:
        # It is up at any height that it travels at. A file with no G0 travels at its highest.
        lowest = min(
            (each.z for each in moving if each.move == "travel" and each.z > min(heights)),
            default=max(heights),
        )
        draws = [is_down and not each.z >= lowest for is_down, each in zip(draws, steps, strict=True)]
        rules.append(f"from Z = {lowest:g} mm up")
    elif len(powers) > 1 and (0 in powers or len(powers) == 2):
        # A servo has two positions, and the way to the first stroke is made in the one that is up.
        up = 0 if 0 in powers else powers[0]
        draws = [is_down and each.power != up for is_down, each in zip(draws, steps, strict=True)]
        rules.append(f"at S{up:g}" if up else "after M5")
    waits = " A wait of over 30 is taken to be in milliseconds." * any(each.wait for each in steps)
    return draws, f"The pen is taken to be up {listed(rules)}.{waits}"
