"""From candidates to checked solutions, their names, and the self-test."""

from pykin.programs.portable.basics import wrapped
from pykin.programs.portable.declared import (
    ATTEMPTS,
    DOF,
    GOAL_SIZE,
    IS_SOLVED,
    LOWER,
    MAX_BRANCHES,
    MAX_CANDIDATES,
    PI,
    POLISHES,
    ROUGH,
    SCALES,
    SINGLE,
    TARGET_SIZE,
    TEST_ANSWERS,
    TEST_BRANCHES,
    TEST_COUNT,
    TEST_PRESENT,
    TEST_TARGETS,
    TOLERANCE,
    UPPER,
    WRAPS,
    Given,
    Reals,
    Rows,
    branch_kind,
    candidates,
    read_target,
)
from pykin.programs.portable.exact import settle
from pykin.programs.portable.joints import fit_to_limits, is_listed, is_within_limits, listed_with
from pykin.programs.portable.reading import are_numbers


def free_values(present: Given, attempt: int, free: Reals) -> float:
    """At a singular target, a joint may have any value. It first keeps its own, and then tries others.

    This writes those values, and gives the attempt's tolerance. The last attempt is the first again, but
    rough.
    """
    is_last = attempt == ATTEMPTS - 1
    # Steps of 30 degrees: 0, +1, -1, +2 and so on.
    steps = 0 if is_last else (attempt + 1) // 2 * (1 if attempt % 2 else -1)
    for j in range(DOF):
        free[j] = present[j] + (steps * PI / 6.0 * SCALES[j] if IS_SOLVED[j] else 0.0)
    return ROUGH if is_last else TOLERANCE


def solve_all(target: Given, present: Given, rows: Rows) -> int:
    """Writes a row of joint values for each branch, whatever the limits, and gives their number."""
    goal = [0.0] * GOAL_SIZE
    if not (are_numbers(target, TARGET_SIZE) and are_numbers(present, DOF) and read_target(target, goal)):
        return 0
    free = [0.0] * DOF
    found: Rows = [[0.0] * DOF for _ in range(MAX_CANDIDATES)]
    is_checked = [0.0] * MAX_CANDIDATES
    count = 0
    for attempt in range(ATTEMPTS):
        tolerance = free_values(present, attempt, free)
        for i in range(candidates(goal, free, attempt, found, is_checked)):
            q = found[i]
            if is_checked[i] > 0.0 or settle(goal, q, tolerance):
                fit_to_limits(q, present)
                count = listed_with(q, rows, count)
        if count:
            break
    return count


def distance_to(q: Given, present: Given) -> float:
    """The square of how far the joints must move, in radians and arm sizes."""
    square = 0.0
    for j in range(DOF):
        gap = (q[j] - present[j]) / SCALES[j]
        square += gap * gap
    return square


def solve_nearest(target: Given, present: Given, nearest: Reals) -> bool:
    """Writes the branch within the limits that is nearest to the present pose, and says if there is one."""
    goal = [0.0] * GOAL_SIZE
    if not (are_numbers(target, TARGET_SIZE) and are_numbers(present, DOF) and read_target(target, goal)):
        return False
    start = [0.0] * DOF
    for j in range(DOF):
        start[j] = present[j]
    free = [0.0] * DOF
    found: Rows = [[0.0] * DOF for _ in range(MAX_CANDIDATES)]
    is_checked = [0.0] * MAX_CANDIDATES
    least = -1.0
    for attempt in range(ATTEMPTS):
        tolerance = free_values(start, attempt, free)
        for i in range(candidates(goal, free, attempt, found, is_checked)):
            q = found[i]
            fit_to_limits(q, start)
            # Polishing moves q, so the limits come after it. Otherwise they come first, which is quicker.
            if (POLISHES or is_within_limits(q)) and (is_checked[i] > 0.0 or settle(goal, q, tolerance)):
                if POLISHES:
                    fit_to_limits(q, start)
                distance = distance_to(q, start)
                if (not POLISHES or is_within_limits(q)) and (least < 0.0 or distance < least):
                    least = distance
                    for j in range(DOF):
                        nearest[j] = LOWER[j] if q[j] < LOWER[j] else UPPER[j] if q[j] > UPPER[j] else q[j]
        if least >= 0.0:
            break
    return least >= 0.0


def comes_before(a: Given, b: Given) -> bool:
    """Whether a is before b, in the order of their first joint that differs."""
    for j in range(DOF):
        gap = wrapped(a[j]) - wrapped(b[j]) if WRAPS[j] else (a[j] - b[j]) / SCALES[j]
        if abs(gap) > (1e-4 if SINGLE else 1e-6):
            return gap < 0.0
    return False


def branch_number(rows: Rows, count: int, index: int) -> int:
    """Branches that have the same words are numbered from 1. This is a row's number, or 0 if it is alone."""
    kind = branch_kind(rows[index])
    alike, earlier = 0, 0
    for i in range(count):
        if branch_kind(rows[i]) == kind:
            alike += 1
            earlier += 1 if comes_before(rows[i], rows[index]) else 0
    return earlier + 1 if alike > 1 else 0


def passes_self_test() -> bool:
    """Whether this code, on this machine, finds the branches that pykin found for a few targets."""
    target = [0.0] * TARGET_SIZE
    q = [0.0] * DOF
    rows: Rows = [[0.0] * DOF for _ in range(MAX_BRANCHES)]
    answer = 0
    for test in range(TEST_COUNT):
        for i in range(TARGET_SIZE):
            target[i] = TEST_TARGETS[test * TARGET_SIZE + i]
        for j in range(DOF):
            q[j] = TEST_PRESENT[j]
        count = solve_all(target, q, rows)
        for _ in range(TEST_BRANCHES[test]):
            for j in range(DOF):
                q[j] = TEST_ANSWERS[answer * DOF + j]
            if not is_listed(q, rows, count):
                return False
            answer += 1
    return True
