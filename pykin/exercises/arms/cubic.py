"""A cubic's coefficients, for one joint's move between two values with given velocities."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.posing import at
from pykin.exercises.questions.judging import in_other_unit, judged_values, sign_slip
from pykin.exercises.questions.numbers import NOISE, magnitude, rounded, written
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.rounding import THREE_DIGITS, TOLERANCE
from pykin.exercises.questions.variants import draws, one_of
from pykin.explain.figures import Mark
from pykin.geometry.vectors import norm
from pykin.serial.forward import scaled_jacobian, tool_pose
from pykin.serial.limits import travel
from pykin.setups.setup import ArmSetup
from pykin.text.quantities import PLAIN, Quantity

_NAMES, _PER = ("a₀", "a₁", "a₂", "a₃"), ("", "/s", "/s²", "/s³")
_POWERS = np.arange(4)
# In seconds. 1 is left out, since a wrong power of it would go unnoticed.
_DURATIONS = (1.5, 2.0, 2.5, 3.0, 4.0, 5.0)
# A variant's velocity is so many steps of its values a second.
_STEPS_A_SECOND = (-3, -2, -1, 1, 2, 3, 4)
# A small coefficient is a difference of large terms. It is held to the digits of this share of the move.
_SMALLEST = 0.3
# The arm is drawn at these shares of the duration.
_MOMENTS = np.array([1, 2, 3]) / 3


@dataclass(frozen=True)
class _Move:
    """A joint's values and velocities at both ends, in the unit on show."""

    start: float
    end: float
    duration: float
    start_rate: float = 0.0
    end_rate: float = 0.0

    @property
    def coefficients(self) -> Floats:
        """The a₀ to a₃ of a₀ + a₁t + a₂t² + a₃t³."""
        T, distance = self.duration, self.end - self.start
        a2 = 3 * distance / T**2 - (2 * self.start_rate + self.end_rate) / T
        a3 = -2 * distance / T**3 + (self.start_rate + self.end_rate) / T**2
        return np.array([self.start, self.start_rate, a2, a3])


def _values(coefficients: Floats, times: Floats | float) -> Floats:
    """A polynomial's values, from its coefficients with the constant first."""
    return np.asarray(np.polyval(coefficients[::-1], times))


def _joint(setup: ArmSetup) -> int:
    """The joint that moves the tool most on the way from the previous pose. Of equals, it is the first."""
    chain, q = setup.chain, np.array(setup.joints)
    moved = np.abs(q - setup.task.start.joints) / chain.scale
    return int((moved * norm(scaled_jacobian(chain, q)[:3].T)).round(6).argmax())


def _variant(setup: ArmSetup, joint: int, seed: int) -> _Move:
    """A move between round values in the lower and the upper part of the joint's travel, either way."""
    kind, (low, high) = setup.display.joints[joint], travel(setup.chain)[:, joint].tolist()
    if kind.angles and high - low > math.tau:
        low, high = -math.pi, math.pi
    # A joint whose limits leave it no travel is asked about without them.
    first, span = kind.number(low), kind.number(high - low or setup.chain.scale[joint])
    step = 10.0 ** magnitude(span / 10)
    lower, upper, way, duration, *rates = next(draws(seed, 6)).tolist()
    ends = [round((first + share * span) / step) * step for share in (0.15 + lower / 4, 0.85 - upper / 4)]
    start, end = ends if way < 0.5 else ends[::-1]
    start_rate, end_rate = (step * one_of(_STEPS_A_SECOND, share) for share in rates)
    return _Move(start, end, one_of(_DURATIONS, duration), start_rate, end_rate)


def _move(setup: ArmSetup, joint: int, seed: int) -> _Move:
    """Variant 0 goes from rest in the previous pose to rest in the present one, if those differ."""
    kind, ends = setup.display.joints[joint], (setup.task.start.joints[joint], setup.joints[joint])
    start, end = (float(written(kind, rounded(kind, x, setup.chain.size))) for x in ends)
    if seed or start == end:
        return _variant(setup, joint, seed)
    return _Move(start, end, float(written(PLAIN, setup.task.plan.duration)))


def _mistaken(move: _Move, kind: Quantity) -> Iterator[tuple[str, Floats]]:
    """Each slip with the coefficients that it leads to."""
    right, T = move.coefficients, move.duration
    at_rest = replace(move, start_rate=0, end_rate=0).coefficients
    yield "These are in reverse order. a₀ is the constant, and a₃ goes with t³.", right[::-1]
    text = "The velocities at the ends are left out. This cubic starts and ends at rest."
    yield text, at_rest
    yield "The velocities at the ends are left out of a₂ and a₃.", np.append(right[:2], at_rest[2:])
    yield "The velocity at the end is left out.", replace(move, end_rate=0).coefficients
    swapped = replace(move, start_rate=move.end_rate, end_rate=move.start_rate).coefficients
    yield (
        "The two velocities are swapped in a₂. The one at the start counts twice.",
        np.append(right[:2], swapped[2:]),
    )
    text = "These are for a time from 0 to 1. With t in seconds, each aₙ is divided by Tⁿ."
    yield text, right * T**_POWERS
    yield "The duration is left out, as if it were 1 s.", replace(move, duration=1).coefficients
    text = "A power of T is wrong. The distance is over T² in a₂, and over T³ in a₃."
    of_distance = np.append([0, 0], at_rest[2:])
    # A power that is too low leaves factors of T in a₂ or a₃: in the distance's term, or in the whole.
    for factors in ([1, 1, T, T], [1, 1, 1, T], [1, 1, T, T**2], [1, 1, T, 1]):
        yield text, right + of_distance * np.subtract(factors, 1)
        yield text, right * factors
    from_zero = replace(move, start=0).coefficients
    yield (
        "The end value is used in place of the distance from the start.",
        np.append(move.start, from_zero[1:]),
    )
    yield "The start and the end are swapped.", replace(move, start=move.end, end=move.start).coefficients
    yield from (sign_slip(right, i, name) for i, name in enumerate(_NAMES))
    if kind.angles:
        wrong, unit = ("radians", "degrees") if kind.angles == "deg" else ("degrees", "radians")
        yield f"These are in {wrong}, where {unit} are asked for.", right / in_other_unit(np.ones(1), [kind])


def _with_unit(number: float, kind: Quantity, per: str = "") -> str:
    return f"{written(PLAIN, number)}{'' if kind.angles == 'deg' else ' '}{kind.unit}{per}".rstrip()


def ask(setup: ArmSetup, seed: int) -> Question:
    joint = _joint(setup)
    chain, kind, move = setup.chain, setup.display.joints[joint], _move(setup, joint, seed)
    right, T, symbol = move.coefficients, move.duration, chain.symbols[joint]
    extent = max(abs(move.end - move.start), T * abs(move.start_rate), T * abs(move.end_rate))
    scales = _SMALLEST * extent / T**_POWERS

    def posed(number: float) -> ArmSetup:
        return at(setup, np.where(np.arange(chain.dof) == joint, number / kind.number(1), setup.joints))

    def judge(column: Floats) -> Verdict:
        theirs = column[:, 0]
        verdict = judged_values(theirs, right, scales, _mistaken(move, kind), _NAMES)
        values, meant = _values(theirs, T * _MOMENTS), _values(right, T * _MOMENTS)
        are_right = (np.abs(values - meant) <= TOLERANCE * extent) | verdict.right
        drawn = list(zip(map(posed, values.tolist()), are_right.tolist(), strict=True))
        if verdict.right:
            return replace(verdict, poses=drawn)
        derivative = (_POWERS * theirs)[1:]
        value, rate = (round(float(_values(each, T)), 9) for each in (theirs, derivative))
        ending = (
            f"Your cubic ends at {_with_unit(value, kind)}, "
            f"with a velocity of {_with_unit(rate, kind, '/s')}."
        )
        return replace(verdict, poses=drawn, notes=[*verdict.notes, ending])

    rows = [
        f"{name} ({kind.unit}{per})" if kind.unit else name for name, per in zip(_NAMES, _PER, strict=True)
    ]
    ends = (("Start", 0.0, move.start, move.start_rate), ("End", T, move.end, move.end_rate))
    return Question(
        posed(move.start),
        f"One joint moves as {symbol}(t) = a₀ + a₁t + a₂t² + a₃t³, with t in seconds. Find the coefficients. "
        "The figure shows the start, and an answer is drawn after each third of the time.",
        facts=[
            ["", "t", symbol, "Velocity"],
            *([name, f"{t:g} s", _with_unit(x, kind), _with_unit(v, kind, "/s")] for name, t, x, v in ends),
        ],
        columns=["Value"],
        kinds=[replace(PLAIN, noise=NOISE * scales.min())],
        answer=[(name, [a]) for name, a in zip(rows, right.tolist(), strict=True)],
        judge=judge,
        rows=rows,
        figure=[Mark(tool_pose(chain, np.array(posed(move.end).joints))[None, :3, 3], "end")],
        poses=list(map(posed, _values(right, T * _MOMENTS).tolist())),
        read=lambda row, _, text, field: kind.number(kind.read(text, field, _PER[row])),
        advice=THREE_DIGITS,
        describes=False,
    )
