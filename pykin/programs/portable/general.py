"""Any six joints to a pose, by Raghavan and Roth's elimination, as in `ik.solvers.eigenvalue`."""

from math import atan2, cos, sin, sqrt, tan

from pykin.programs.portable.basics import quotient
from pykin.programs.portable.declared import (
    BACKWARDS,
    DOF,
    IS_SOLVED,
    NUDGES,
    PI,
    REAL_JOINTS,
    RESIDUALS,
    SCALES,
    SHIFTS,
    SINGLE,
    TOLERANCE,
    TRIAL_COUNT,
    Given,
    Matrix,
    Reals,
    Rows,
    from_loop,
    loop_of,
    residual,
)
from pykin.programs.portable.joints import listed_with
from pykin.programs.portable.matrices import WIDTH, eigenvalues, eliminate
from pykin.programs.portable.polish import polish, settle

# Half-angle tangents are taken about this odd angle, so that no round value is at infinity.
PHASE = 0.3719
# A matrix is trusted if its pivots are within this ratio, and a root if it closes the loop this well.
WELL_CONDITIONED = 1e-3 if SINGLE else 1e-6
CLOSES = 1e-2 if SINGLE else 1e-6
# A root with a larger imaginary part is complex beyond doubt.
PLAINLY_COMPLEX = 5e-2 if SINGLE else 1e-3


def move_line(joint: Given, value: float, line: Reals) -> None:
    """Moves a line by a joint. Each is a direction and a point, and a joint then has 1 if it is revolute."""
    hx, hy, hz = joint[0], joint[1], joint[2]
    if joint[6] == 0.0:
        for i in range(3):
            line[3 + i] += value * joint[i]
        return
    c, s = cos(value), sin(value)
    for i in range(0, 6, 3):
        # Rodrigues' formula, for the direction and then for the point.
        ox, oy, oz = joint[3] * i / 3.0, joint[4] * i / 3.0, joint[5] * i / 3.0
        x, y, z = line[i] - ox, line[i + 1] - oy, line[i + 2] - oz
        along = (hx * x + hy * y + hz * z) * (1.0 - c)
        line[i] = ox + c * x + s * (hy * z - hz * y) + along * hx
        line[i + 1] = oy + c * y + s * (hz * x - hx * z) + along * hy
        line[i + 2] = oz + c * z + s * (hx * y - hy * x) + along * hz


def transform_line(motion: Given, undone: int, line: Reals) -> None:
    """Moves a line by a rigid motion, or by its inverse.

    That is its rotation's columns, and a translation.
    """
    old = [0.0] * 6
    for i in range(6):
        old[i] = line[i] - (motion[6 + i] if undone and i > 2 else 0.0)
    for i in range(3):
        line[i], line[3 + i] = 0.0, 0.0 if undone else motion[9 + i]
        for j in range(3):
            entry = motion[3 * i + j] if undone else motion[3 * j + i]
            line[i] += entry * old[j]
            line[3 + i] += entry * old[3 + j]


def set_across(joint: Given, across: Reals) -> None:
    """Writes a unit vector at right angles to a joint's axis."""
    k = 0 if abs(joint[0]) < 0.7 else 1
    length = sqrt(1.0 - joint[k] * joint[k])
    for i in range(3):
        across[i] = ((1.0 if i == k else 0.0) - joint[k] * joint[i]) / length


def arm_index(trial: int, place: int) -> int:
    """The joint at a place in the loop. A trial may start anywhere in the loop, and go round either way."""
    index = (place + SHIFTS[trial]) % 6
    return 5 - index if BACKWARDS[trial] else index


def order_loop(arm: Matrix, motion: Given, trial: int, joints: Matrix) -> None:
    """Writes the joints in a trial's order. Its nudge moves each a little, away from any special geometry."""
    for place in range(6):
        joint = joints[place]
        for i in range(7):
            joint[i] = arm[arm_index(trial, place)][i] * (-1.0 if BACKWARDS[trial] and i < 3 else 1.0)
        if place + SHIFTS[trial] > 5:
            transform_line(motion, 1 - BACKWARDS[trial], joint)
        for i in range(6):
            joint[i] += NUDGES[trial] * sin(1.7 * (place * 6 + i + trial) * (i + 2))
        length = sqrt(joint[0] * joint[0] + joint[1] * joint[1] + joint[2] * joint[2])
        for i in range(3):
            joint[i] /= length


def value_at(joint: Given, angle: float) -> float:
    """A joint's value, from the angle whose half has the tangent x."""
    return angle + PHASE if joint[6] != 0.0 else tan((angle + PHASE) / 2.0)


def move_to_sample(joint: Given, sample: int, sign: float, curvature: float, line: Reals) -> float:
    """Moves a line by one of a joint's three sample values.

    Gives the factor that makes that a quadratic in x.

    In a nudged trial, a prismatic joint follows a large arc.
    """
    angle = (sample - 1) * 2.0 * PI / 3.0
    value, factor = sign * value_at(joint, angle), 1.0 if sample == 1 else 4.0
    if joint[6] != 0.0 or curvature == 0.0:
        move_line(joint, value, line)
    else:
        arc = [0.0] * 7
        set_across(joint, arc)
        for i in range(3):
            sideways = arc[(i + 1) % 3] * joint[(i + 2) % 3] - arc[(i + 2) % 3] * joint[(i + 1) % 3]
            arc[3 + i] = joint[3 + i] + sideways / curvature
        arc[6] = 1.0
        move_line(arc, 2.0 * atan2(curvature * value, 2.0), line)
    if joint[6] != 0.0:
        return factor
    return factor * (1.0 + curvature * curvature * value * value / 4.0) / (1.0 + value * value)


def write_coordinates(line: Given, factor: float, equations: Matrix, column: int) -> None:
    """Writes fifteen coordinates of the line through p along l, each linear in a joint's cos and sin."""
    pp = line[3] * line[3] + line[4] * line[4] + line[5] * line[5]
    pl = line[3] * line[0] + line[4] * line[1] + line[5] * line[2]
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        equations[i][column] = factor * line[i]
        equations[3 + i][column] = factor * line[3 + i]
        equations[6 + i][column] = factor * (line[3 + j] * line[k] - line[3 + k] * line[j])
        equations[9 + i][column] = factor * (pp * line[i] - 2.0 * pl * line[3 + i])
    equations[12][column], equations[13][column] = factor * pp, factor * pl
    equations[14][column] = factor


def write_equations(joints: Matrix, motion: Given, trial: int, equations: Matrix) -> None:
    """The last joint leaves its own axis L in place, so E3 E4 E5 L = inv(E2) inv(E1) G L.

    The first 9 columns are samples of the right side. The other 27 are the left side's coefficients of the
    powers of x3, x4 and x5.
    """
    line = [0.0] * 6
    for column in range(36):
        for i in range(6):
            line[i] = joints[5][i]
        factor = 1.0
        if column < 9:
            transform_line(motion, BACKWARDS[trial], line)
            move_to_sample(joints[0], column // 3, -1.0, NUDGES[trial], line)
            move_to_sample(joints[1], column % 3, -1.0, NUDGES[trial], line)
        else:
            factor *= move_to_sample(joints[4], column % 3, 1.0, NUDGES[trial], line)
            factor *= move_to_sample(joints[3], column // 3 % 3, 1.0, NUDGES[trial], line)
            factor *= move_to_sample(joints[2], column // 9 - 1, 1.0, NUDGES[trial], line)
        write_coordinates(line, factor, equations, column)
    # The samples are at x = -sqrt(3), 0 and sqrt(3). Fit a quadratic to them, for one joint after another.
    stride = 1
    while stride < 27:
        for triple in range(9):
            at = 9 + triple // stride * 3 * stride + triple % stride
            for i in range(15):
                row = equations[i]
                before, middle, after = row[at], row[at + stride], row[at + 2 * stride]
                row[at] = middle
                row[at + stride] = (after - before) / (2.0 * sqrt(3.0))
                row[at + 2 * stride] = (after + before - 2.0 * middle) / 6.0
        stride *= 3


def write_block(equations: Matrix, weights: Given, matrix: Matrix, left: int) -> None:
    """Writes a 12 by 12 block: the six equations free of q1 and q2, and those again times x4.

    Their three powers of x3 are added up with these weights.
    """
    for i in range(6):
        row = equations[9 + i]
        for j in range(12):
            matrix[i][left + j], matrix[6 + i][left + j] = 0.0, 0.0
        for j in range(9):
            entry = weights[0] * row[9 + j] + weights[1] * row[18 + j] + weights[2] * row[27 + j]
            matrix[i][left + j], matrix[6 + i][left + 3 + j] = entry, entry


def roots_x3(equations: Matrix, real: Reals, imaginary: Reals) -> float:
    """The 24 roots of det(A x3^2 + B x3 + C), as eigenvalues. Gives how well A is conditioned."""
    matrix: Matrix = [[0.0] * WIDTH for _ in range(24)]
    for power in range(3):
        weights = [0.0] * 3
        weights[power] = 1.0
        write_block(equations, weights, matrix, 24 - 12 * power)
    condition = eliminate(matrix, 12, 12, 36)
    # The companion matrix is [[-inv(A) B, -inv(A) C], [1, 0]].
    for i in range(12):
        for j in range(24):
            matrix[i][j] = -matrix[i][12 + j]
        matrix[12 + i][i] = 1.0
    return condition if eigenvalues(matrix, 24, real, imaginary) else -1.0


def set_powers(angle: float, powers: Reals) -> None:
    """Writes 1, x and x^2 for x = tan(angle / 2), all times a factor that keeps them finite."""
    powers[0], powers[1], powers[2] = 1.0 + cos(angle), sin(angle), 1.0 - cos(angle)


def angle_between_powers(matrix: Matrix, stride: int) -> float:
    """The angle for x4 or x5. The last column has their powers, of which those `stride` apart differ by x."""
    lower, higher = 0.0, 0.0
    for i in range(12 - stride):
        a, b = matrix[i][12], matrix[i + stride][12]
        if (stride == 3 or i % 3 < 2) and abs(a) + abs(b) > abs(lower) + abs(higher):
            lower, higher = a, b
    return 2.0 * atan2(higher, lower)


def first_five(equations: Matrix, joints: Matrix, angle: float, values: Reals) -> None:
    """Writes the values of five joints, from the third one's angle."""
    x3, x4, x5 = [0.0] * 3, [0.0] * 3, [0.0] * 3
    matrix: Matrix = [[0.0] * WIDTH for _ in range(12)]
    set_powers(angle, x3)
    write_block(equations, x3, matrix, 0)
    # At a root the matrix is singular, so solving with any right side gives its null vector.
    for i in range(12):
        matrix[i][12] = 1e-9 * sin(1.0 + i * i)
    eliminate(matrix, 12, 12, 13)
    fourth, fifth = angle_between_powers(matrix, 3), angle_between_powers(matrix, 1)
    values[2], values[3] = value_at(joints[2], angle), value_at(joints[3], fourth)
    values[4] = value_at(joints[4], fifth)
    # The other nine equations now give a weight for each sample of the first two joints.
    set_powers(fourth, x4)
    set_powers(fifth, x5)
    weights = [0.0] * 9
    for k in range(27):
        power = x3[k // 9] * x4[k // 3 % 3] * x5[k % 3]
        for i in range(9):
            weights[i] += equations[i][9 + k] * power
    for place in range(2):
        total, mean, cosine, sine = 1e-30, 0.0, 0.0, 0.0
        for i in range(9):
            sample = value_at(joints[place], ((i % 3 if place else i // 3) - 1) * 2.0 * PI / 3.0)
            total += weights[i]
            mean += weights[i] * sample
            cosine += weights[i] * cos(sample)
            sine += weights[i] * sin(sample)
        values[place] = (
            atan2(sine * total, cosine * total) if joints[place][6] != 0.0 else quotient(mean, total)
        )


def close_loop(joints: Matrix, motion: Given, trial: int, values: Reals) -> float:
    """Writes the sixth value, which turns a direction across its axis into place.

    Gives the gap that is left.
    """
    last = joints[5]
    across, line = [0.0] * 3, [0.0] * 6
    set_across(last, across)
    for i in range(3):
        line[i], line[3 + i] = across[i], last[3 + i]
    transform_line(motion, BACKWARDS[trial], line)
    for place in range(5):
        move_line(joints[place], -values[place], line)
    cosine, sine, tilt, gap = 0.0, 0.0, 0.0, 0.0
    for i in range(3):
        j, k = (i + 1) % 3, (i + 2) % 3
        cosine += across[i] * line[i]
        sine += last[i] * (across[j] * line[k] - across[k] * line[j])
        tilt += last[i] * line[i]
        gap += abs(line[3 + i] - last[3 + i])
    values[5] = atan2(sine, cosine)
    return gap + abs(tilt)


def search(goal: Given, free: Given, rows: Rows) -> int:
    """Newton's method from scattered starts. It is the last resort, for a target with endless solutions."""
    q, e = rows[0], [0.0] * RESIDUALS
    for start in range(24):
        for j in range(DOF):
            q[j] = free[j] + (3.0 * SCALES[j] * sin(start * (1.3 + j * j)) if IS_SOLVED[j] else 0.0)
        polish(goal, q, e, residual(goal, q, e))
        if settle(goal, q, TOLERANCE):
            return 1
    return 0


def candidates(goal: Given, free: Given, attempt: int, rows: Rows, is_checked: Reals) -> int:
    """Writes the solutions of the eigenvalue method, and gives their number.

    Parallel or meeting axes can spoil a trial. Then others follow, until one is beyond doubt.
    """
    arm: Matrix = [[0.0] * WIDTH for _ in range(6)]
    joints: Matrix = [[0.0] * WIDTH for _ in range(6)]
    equations: Matrix = [[0.0] * WIDTH for _ in range(15)]
    motion, real, imaginary = [0.0] * 12, [0.0] * 24, [0.0] * 24
    values, in_order, q = [0.0] * 6, [0.0] * 6, [0.0] * DOF
    loop_of(goal, free, arm, motion)
    count = 0
    for trial in range(TRIAL_COUNT):
        order_loop(arm, motion, trial, joints)
        write_equations(joints, motion, trial, equations)
        is_sure = eliminate(equations, 15, 9, 36) > WELL_CONDITIONED and NUDGES[trial] == 0.0
        condition = roots_x3(equations, real, imaginary)
        is_sure = is_sure and condition > WELL_CONDITIONED
        for i in range(24 if condition >= 0.0 else 0):
            # Rounding can turn two real roots a + b and a - b into the pair a + ib and a - ib.
            off_real = 2.0 * abs(imaginary[i]) / (1.0 + real[i] * real[i] + imaginary[i] * imaginary[i])
            if not off_real < (PLAINLY_COMPLEX if NUDGES[trial] == 0.0 else 0.2):
                continue
            first_five(equations, joints, 2.0 * atan2(real[i] + imaginary[i], 1.0), values)
            is_sure = close_loop(joints, motion, trial, values) < CLOSES and is_sure and off_real == 0.0
            for j in range(i):
                is_sure = is_sure and abs(real[i] - real[j]) + abs(imaginary[j]) > CLOSES
            # Joints that were only added to make six must come out as zero.
            is_of_this_arm = True
            for place in range(6):
                in_order[arm_index(trial, place)] = values[place]
                is_of_this_arm = is_of_this_arm and (
                    arm_index(trial, place) < REAL_JOINTS or cos(values[place]) > 0.9
                )
            from_loop(in_order, free, q)
            if is_of_this_arm and settle(goal, q, TOLERANCE):
                count = listed_with(q, rows, count)
        if is_sure:
            return count
    return count if count else search(goal, free, rows)
