"""Joint values against their limits and each other."""

from math import floor

from pykin.programs.portable.basics import TURN, wrapped
from pykin.programs.portable.declared import (
    DOF,
    LOWER,
    MAX_BRANCHES,
    MOTOR_GAINS,
    MOTOR_ZEROS,
    PI,
    SCALES,
    SINGLE,
    UPPER,
    WRAPS,
    Given,
    Reals,
    Rows,
)

# In radians or arm sizes: how far rounding may put a joint past its limit, and two equal solutions apart.
ON_THE_LIMIT = 2e-5 if SINGLE else 1e-9
SAME = 5e-3 if SINGLE else 2e-5


def fit_to_limits(q: Reals, near: Given) -> None:
    """Adds whole turns, to bring each angle inside its limits if that can be done, and close to `near`."""
    for j in range(DOF):
        if WRAPS[j]:
            value = q[j]
            if abs(value - near[j]) > PI:
                value -= TURN * floor((value - near[j]) / TURN + 0.5)
                q[j] = value
            if value < LOWER[j]:
                while value < LOWER[j] - ON_THE_LIMIT:
                    value += TURN
                q[j] = value if value <= UPPER[j] + ON_THE_LIMIT else q[j]
            elif value > UPPER[j]:
                while value > UPPER[j] + ON_THE_LIMIT:
                    value -= TURN
                q[j] = value if value >= LOWER[j] - ON_THE_LIMIT else q[j]


def is_within_limits(q: Given) -> bool:
    """Whether every joint is within its limits."""
    for j in range(DOF):
        past = LOWER[j] - q[j] if q[j] < LOWER[j] else 0.0 if q[j] <= UPPER[j] else q[j] - UPPER[j]
        if past != 0.0 and not past < ON_THE_LIMIT * SCALES[j]:
            return False
    return True


def is_listed(q: Given, rows: Rows, count: int) -> bool:
    """Whether one of the first rows is the same pose as q."""
    for i in range(count):
        row = rows[i]
        j = DOF - 1
        while j >= 0:
            gap = abs(q[j] - row[j])
            if gap > SAME * SCALES[j] and (gap < 6.0 or not WRAPS[j] or abs(wrapped(gap)) > SAME):
                break
            j -= 1
        if j < 0:
            return True
    return False


def listed_with(q: Given, rows: Rows, count: int) -> int:
    """Adds q to so many rows unless it is among them, and gives their new number."""
    if count == MAX_BRANCHES or is_listed(q, rows, count):
        return count
    row = rows[count]
    for j in range(DOF):
        row[j] = q[j]
    return count + 1


def to_motors(q: Given, values: Reals) -> None:
    """What each motor must be told, in its own unit."""
    for j in range(DOF):
        values[j] = MOTOR_ZEROS[j] + MOTOR_GAINS[j] * q[j]


def from_motors(values: Given, q: Reals) -> None:
    """The joint values at which the motors read these values."""
    for j in range(DOF):
        q[j] = (values[j] - MOTOR_ZEROS[j]) / MOTOR_GAINS[j]
