"""Small functions that the formulas call."""

from math import floor

from pykin.programs.portable.declared import PI, SINGLE, Given, Reals

TURN = 2.0 * PI


def wrapped(angle: float) -> float:
    """The same angle, from -PI to PI."""
    return angle - TURN * floor(angle / TURN + 0.5)


def quotient(top: float, bottom: float) -> float:
    """top / bottom, or 0 where that has no value. The check of each answer throws out what is wrong."""
    return top / bottom if abs(top) < 1e7 * abs(bottom) else 0.0


def quartic_roots(k: Given, roots: Reals) -> int:
    """The real roots of k[0] + k[1] x + ... + k[4] x^4, and how many there are.

    Four complex guesses are improved together, by the method of Durand and Kerner.
    """
    largest = abs(k[0]) + abs(k[1]) + abs(k[2]) + abs(k[3]) + abs(k[4])
    if largest == 0.0:
        return 1
    leading = k[4] if abs(k[4]) > 1e-7 * largest else 1e-7 * largest
    real = [1.1, -0.4, -0.9, 0.3]
    imaginary = [0.5, 1.2, -0.6, -1.3]
    for _ in range(100):
        moved = 0.0
        for i in range(4):
            x, y = real[i], imaginary[i]
            # The step is the quartic's value, over the product of the distances to the other guesses.
            top_x, top_y = leading, 0.0
            bottom_x, bottom_y = leading, 0.0
            for j in range(4):
                next_x = top_x * x - top_y * y + k[3 - j]
                top_y = top_x * y + top_y * x
                top_x = next_x
                if j != i:
                    next_x = bottom_x * (x - real[j]) - bottom_y * (y - imaginary[j])
                    bottom_y = bottom_x * (y - imaginary[j]) + bottom_y * (x - real[j])
                    bottom_x = next_x
            size = abs(bottom_x) + abs(bottom_y)
            if size > 0.0:
                bottom_x /= size
                bottom_y /= size
                divisor = size * (bottom_x * bottom_x + bottom_y * bottom_y)
                real[i] -= (top_x * bottom_x + top_y * bottom_y) / divisor
                imaginary[i] -= (top_y * bottom_x - top_x * bottom_y) / divisor
                moved += (abs(real[i] - x) + abs(imaginary[i] - y)) / (1.0 + abs(x) + abs(y))
        if moved < (1e-5 if SINGLE else 1e-13):
            break
    count = 0
    for i in range(4):
        # Rounding can turn two real roots a + b and a - b into the pair a + ib and a - ib.
        if abs(imaginary[i]) < 0.05 * (1.0 + real[i] * real[i]):
            roots[count] = real[i] + imaginary[i]
            count += 1
    return count
