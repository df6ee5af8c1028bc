"""An Arduino sketch that drives servos and steppers to typed targets, and through a planned move."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.inputs import InputError
from pykin.programs.languages import code_file, template
from pykin.programs.names import comment_words
from pykin.programs.program import Program
from pykin.serial.chain import Chain
from pykin.serial.limits import ON_THE_LIMIT
from pykin.wording import listed

# In seconds: the time between two pulses of a servo.
_TICK = 0.02
# The rows of a move keep to it within this, in radians and arm sizes. A servo's own step is twice that.
_FAITHFUL = 1.5e-3
# In bytes: the flash memory that a move may take, which is a quarter of an Uno's.
_MOST_BYTES = 8192
_LARGEST_WORD = 32767
# In radians or arm sizes a second: the speed limit of a joint that has none.
_USUAL_SPEED = math.radians(120)
# A servo's pulse at a reading of 0, and for each further unit, in microseconds.
# Degrees are as in Servo.write.
_PULSES = {"degrees": (544.0, (2400 - 544) / 180), "microseconds": (0.0, 1.0), "steps": (0.0, 0.0)}
# In microseconds: no hobby servo takes a pulse outside these.
_SHORTEST, _LONGEST = 400, 2700
# An Uno's pins, but for the serial port's. From 14 they are A0 to A5.
_PINS = range(2, 20)


class PlannedMove(NamedTuple):
    """A move's joint values at any times, and whether the gripper is closed then."""

    start: float
    duration: float
    joints: Callable[[Floats], Floats]
    grips: Callable[[Floats], Bools]


def sketch_file(
    program: Program,
    title: str,
    pose: Floats,
    usual_target: Sequence[float],
    move: PlannedMove | None = None,
    speeds: Sequence[float] = (),
) -> str:
    """The sketch. It starts where the `move` does, or else in this `pose`.

    `usual_target` has the numbers that need not be typed.
    A joint keeps to its top speed, and to any `speeds`.
    """
    chain = program.joints
    _check_drivable(program)
    if move:
        ticks, grips, rows = _rows(chain, move)
    else:
        ticks, grips, rows = np.zeros(1, int), np.zeros(1, bool), pose[None]
        _check_within_limits(chain, rows, "The starting pose")
    middles, scales = (rows.min(axis=0) + rows.max(axis=0)) / 2, np.ptp(rows, axis=0) / 2 / _LARGEST_WORD
    words = np.column_stack([ticks, grips, np.round((rows - middles) / np.where(scales, scales, 1))]).astype(
        int
    )
    limits = np.minimum(chain.velocity_limits, speeds or math.inf)
    pulse_zeros, pulse_gains = zip(*(_PULSES[motor.unit] for motor in chain.motors), strict=True)
    heading, _, kinematics = code_file(program, "c", title, "float").partition("\n\n#ifndef")
    # Inlined, these two make one stack frame that an AVR needs 700 more bytes of code to reach into.
    kinematics = re.sub(
        r"inline (?=\w+ robot_(candidates|residual)\()", "__attribute__((noinline)) ", kinematics
    )
    return template("sketch", program).substitute(
        heading="\n".join(heading.split("\n")[2:-3]),
        kinematics="#ifndef" + kinematics,
        start="\n".join(_start_lines(chain, rows[0])),
        speeds=_numbers(np.where(np.isfinite(limits), limits, _USUAL_SPEED * chain.scale)),
        start_pose=_numbers(rows[0]),
        usual_target=_numbers(usual_target),
        usual_pose=_numbers(pose),
        pulse_zeros=_numbers(pulse_zeros),
        pulse_gains=_numbers(pulse_gains),
        row_count=len(rows) if move else 0,
        row_size=chain.dof + 2,
        middles=_numbers(middles),
        scales=_numbers(scales),
        rows="\n".join(f"    {{{', '.join(map(str, row))}}}," for row in words.tolist()),
        **_pins(chain),
        **_typing(program),
    )


def _numbers(values: Iterable[float]) -> str:
    return ", ".join(f"{round(x, 14) + 0.0:.7g}" for x in values)


def _check_drivable(program: Program) -> None:
    chain = program.joints

    def symbols(*units: str) -> str:
        return listed(
            symbol for symbol, motor in zip(chain.symbols, chain.motors, strict=True) if motor.unit in units
        )

    if any(not motor.unit for motor in chain.motors):
        raise InputError("The sketch", f"needs the unit and the zero of the motor of {symbols('')}.")
    if any(motor.unit == "ticks" for motor in chain.motors):
        problem = f"drives hobby servos and steppers, but {symbols('ticks')} would need a servo bus."
        raise InputError("The sketch", f"{problem} Use the Python code with your servos' own library.")
    if program.method == "eigenvalue method":
        raise InputError(
            "The sketch", "cannot hold the eigenvalue method, which needs more memory than an Uno has."
        )
    if not program.forward:
        raise InputError(
            "The sketch", "cannot tell where this linkage would jam, since its loops are no dyads."
        )
    zeros, gains = chain.readings
    for symbol, motor, ends in zip(
        chain.symbols, chain.motors, (zeros + gains * chain.limits).T, strict=True
    ):
        at_zero, per_unit = _PULSES[motor.unit]
        if per_unit and not all(_SHORTEST <= at_zero + per_unit * end <= _LONGEST for end in ends):
            raise InputError(
                "The sketch",
                f"needs a range for the servo of {symbol}, with pulses from {_SHORTEST} to {_LONGEST} µs.",
            )


def _check_within_limits(chain: Chain, rows: Floats, what: str) -> None:
    """Whole turns count here, since a motor has to make them."""
    past = np.abs(rows - np.clip(rows, *chain.limits)).max(axis=0) > 1e3 * ON_THE_LIMIT * chain.scale
    if past.any():
        joints = listed(symbol for symbol, is_past in zip(chain.symbols, past, strict=True) if is_past)
        raise InputError(what, f"is past a limit of {joints}, so no sketch is written for it.")


def _rows(chain: Chain, move: PlannedMove) -> tuple[Ints, Bools, Floats]:
    """The few poses between which straight lines keep to the move, each with its ticks and its grip."""
    count_of_ticks = math.ceil(move.duration / _TICK - 1e-9)
    times = move.start + np.minimum(np.arange(count_of_ticks + 1) * _TICK, move.duration)
    q, grips = np.reshape(move.joints(times), (len(times), chain.dof)), move.grips(times)
    _check_within_limits(chain, q, "The planned move")
    kept = sorted(
        {*range(0, len(q), _LARGEST_WORD), len(q) - 1, *(np.flatnonzero(np.diff(grips)) + 1).tolist()}
    )
    # Douglas and Peucker's method: a stretch that strays is split where it strays most.
    waiting = list(zip(kept, kept[1:], strict=False))  # noqa: RUF007
    while waiting:
        first, last = waiting.pop()
        strays = np.abs(
            (q[first : last + 1] - np.linspace(q[first], q[last], last - first + 1)) / chain.scale
        ).max(axis=1)
        if strays.max() > _FAITHFUL:
            kept.append(worst := first + int(strays.argmax()))
            waiting += [(first, worst), (worst, last)]
        if len(kept) * 2 * (chain.dof + 2) > _MOST_BYTES:
            raise InputError("The planned move", "is too long for an Uno's memory. Plan a part of it.")
    kept.sort()
    return np.diff(kept, prepend=0), grips[kept], q[kept]


def _pins(chain: Chain) -> dict[str, object]:
    """The pins in order. A servo has no DIR pin, and gives its own again."""
    free, pins = count(_PINS.start), []
    for motor in chain.motors:
        pin = next(free)
        pins.append((pin, next(free) if motor.unit == "steps" else pin))
    if (gripper := next(free)) not in _PINS:
        raise InputError("The sketch", f"needs {gripper - 1} pins, and an Uno has {len(_PINS)} to spare.")
    signals, directions = zip(*pins, strict=True)
    return {"pins": _numbers(signals), "direction_pins": _numbers(directions), "gripper_pin": gripper}


def _start_lines(chain: Chain, q: Floats) -> list[str]:
    zeros, gains = chain.readings
    lines = []
    for j, motor in enumerate(chain.motors):
        value = (
            f"{math.degrees(q[j]):.1f} degrees"
            if chain.turns[j]
            else f"{q[j]:.4g} {comment_words(chain.unit)}"
        )
        reading = f"{round(zeros[j] + gains[j] * q[j], 1) + 0.0:g} {motor.unit}"
        lines.append(
            f"//   {comment_words(chain.variables[j])} is at {value.strip()}, "
            f"where its motor reads {reading}."
        )
    return lines


def _typing(program: Program) -> dict[str, object]:
    """What can be typed: the position, and perhaps an angle in degrees or an axis."""
    position = [name for name in "xyz" if name in program.target]
    rest = [name for name in program.target if name not in position and not name.startswith("r")]
    typed = [*position, *rest]
    usage = [f"//   {' '.join(position):10} goes there, by the nearest branch within the limits"]
    if rest:
        usage.append(
            f"//   {' '.join(typed)} does the same, "
            f"and sets that too{', in degrees' if len(rest) == 1 else ''}"
        )
    return {
        "usage": "\n".join(usage),
        "typed": " ".join(position),
        "position_size": len(position),
        "typed_places": _numbers(map(program.target.index, typed)),
        "typed_factors": _numbers(math.pi / 180 if name in ("angle", "pitch") else 1 for name in typed),
    }
