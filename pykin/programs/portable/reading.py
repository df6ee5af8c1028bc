"""Checks on the numbers of a target."""

from pykin.programs.portable.declared import SINGLE, Given, Reals


def are_numbers(numbers: Given, count: int) -> bool:
    """Whether none is NaN, or too large to work with."""
    for i in range(count):
        if not abs(numbers[i]) < 1e7:
            return False
    return True


def square_up(goal: Reals) -> None:
    """Makes the goal's rotation R exact, if it was typed with few decimals: R becomes R (3 - R'R) / 2."""
    for _ in range(3):
        ax, ay, az = goal[3], goal[4], goal[5]
        bx, by, bz = goal[6], goal[7], goal[8]
        cx, cy, cz = goal[9], goal[10], goal[11]
        aa = ax * ax + ay * ay + az * az - 1.0
        bb = bx * bx + by * by + bz * bz - 1.0
        cc = cx * cx + cy * cy + cz * cz - 1.0
        ab = ax * bx + ay * by + az * bz
        ac = ax * cx + ay * cy + az * cz
        bc = bx * cx + by * cy + bz * cz
        defect = aa * aa + bb * bb + cc * cc + ab * ab + ac * ac + bc * bc
        if defect < (1e-12 if SINGLE else 1e-28) or defect > 1e-4:
            break
        for i in range(3):
            a, b, c = goal[3 + i], goal[6 + i], goal[9 + i]
            goal[3 + i] -= 0.5 * (aa * a + ab * b + ac * c)
            goal[6 + i] -= 0.5 * (ab * a + bb * b + bc * c)
            goal[9 + i] -= 0.5 * (ac * a + bc * b + cc * c)
