"""What each program defines for itself, and the types that `translation` understands."""

from collections.abc import Callable, Sequence

# Numbers that a function only reads, and numbers that it may write.
Given = Sequence[float]
Reals = list[float]
# Rows of joint values, and rows of `WIDTH` numbers.
Rows = list[Reals]
Matrix = list[Reals]

PI: float
DOF: int
TARGET_SIZE: int
MAX_BRANCHES: int
MAX_CANDIDATES: int
ATTEMPTS: int
POLISHES: int
SIZE: float
SINGLE: bool
TOLERANCE: float
ROUGH: float
LOWER: Given
UPPER: Given
SCALES: Given
WRAPS: Sequence[int]
IS_SOLVED: Sequence[int]
MOTOR_ZEROS: Given
MOTOR_GAINS: Given

GOAL_SIZE: int
RESIDUALS: int
LEAST_DAMPING: float
POLISHED: float

TRIAL_COUNT: int
BACKWARDS: Sequence[int]
SHIFTS: Sequence[int]
NUDGES: Given
REAL_JOINTS: int

TEST_COUNT: int
TEST_TARGETS: Given
TEST_PRESENT: Given
TEST_BRANCHES: Sequence[int]
TEST_ANSWERS: Given

read_target: Callable[[Given, Reals], bool]
residual: Callable[[Given, Given, Reals], float]
candidates: Callable[[Given, Given, int, Rows, Reals], int]
branch_kind: Callable[[Given], int]
loop_of: Callable[[Given, Given, Matrix, Reals], None]
from_loop: Callable[[Given, Given, Reals], None]
