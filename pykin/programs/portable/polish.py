"""The check of a candidate that may need Newton's method first."""

from pykin.programs.portable.declared import (
    DOF,
    IS_SOLVED,
    LEAST_DAMPING,
    POLISHED,
    RESIDUALS,
    SCALES,
    SINGLE,
    Given,
    Reals,
    residual,
)

# The step in a joint's value from which its column of the Jacobian is found.
NUDGE = 5e-4 if SINGLE else 1e-7


def jacobian(goal: Given, q: Reals, e: Given, columns: Reals) -> None:
    """How the residual e falls as each joint moves: a column for each, by finite differences."""
    nudged = [0.0] * RESIDUALS
    for j in range(DOF):
        if IS_SOLVED[j]:
            value = q[j]
            q[j] += NUDGE * SCALES[j]
            residual(goal, q, nudged)
            q[j] = value
            for i in range(RESIDUALS):
                columns[j * RESIDUALS + i] = (e[i] - nudged[i]) / NUDGE


def damped_step(columns: Given, e: Given, damping: float, step: Reals) -> None:
    """Solves (J'J + damping) step = J'e, by Gaussian elimination."""
    a = [0.0] * (DOF * DOF)
    for j in range(DOF):
        step[j] = 0.0
        a[j * DOF + j] = damping
        for i in range(RESIDUALS):
            step[j] += columns[j * RESIDUALS + i] * e[i]
            for k in range(DOF):
                a[j * DOF + k] += columns[j * RESIDUALS + i] * columns[k * RESIDUALS + i]
    for j in range(DOF):
        pivot = a[j * DOF + j] if a[j * DOF + j] > damping else damping
        step[j] /= pivot
        for k in range(DOF):
            a[j * DOF + k] /= pivot
        for i in range(DOF):
            factor = a[i * DOF + j]
            if i != j:
                step[i] -= factor * step[j]
                for k in range(DOF):
                    a[i * DOF + k] -= factor * a[j * DOF + k]


def polish(goal: Given, q: Reals, e: Reals, square: float) -> float:
    """Takes damped Newton steps from q, whose residual e has this square. Gives the square that is left."""
    columns = [0.0] * (DOF * RESIDUALS)
    step = [0.0] * DOF
    tried = [0.0] * DOF
    its_e = [0.0] * RESIDUALS
    caution = 0.1
    jacobian(goal, q, e, columns)
    for _ in range(60):
        damped_step(columns, e, caution * square + LEAST_DAMPING, step)
        for j in range(DOF):
            tried[j] = q[j] + step[j] * SCALES[j]
        before, after = square, residual(goal, tried, its_e)
        if after < before:
            square = after
            for j in range(DOF):
                q[j] = tried[j]
            for i in range(RESIDUALS):
                e[i] = its_e[i]
            if after < POLISHED * POLISHED or after > 0.998 * before:
                break
            caution /= 3.0
            jacobian(goal, q, e, columns)
        else:
            caution *= 30.0
            if caution > 1e9:
                break
    return square


def settle(goal: Given, q: Reals, tolerance: float) -> bool:
    """Whether these joint values put the tool at the goal, once they have been polished."""
    e = [0.0] * RESIDUALS
    square = residual(goal, q, e)
    if POLISHED * POLISHED < square < 0.1:
        square = polish(goal, q, e, square)
    return square < tolerance * tolerance
