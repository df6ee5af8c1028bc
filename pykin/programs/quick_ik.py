"""`arm.ik` at the speed of generated code, for six revolute joints with an exact closed form.

One call of NumPy takes as long as fifty sums of floats. So the formula, the check by forward kinematics, the
Jacobian's determinant and the branch's name are recorded as one function of floats. It answers only where a
target is plainly regular, and leaves all others to `ik.solve`, which runs the same formula.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.components import Frame, Number, Vector, cross, difference, dot, is_zero, plus, times
from pykin.ik.anatomy import named_parts
from pykin.ik.problem import problem_of
from pykin.ik.result import IKResult
from pykin.ik.singular_values import SINGULAR, determinant_bound
from pykin.ik.solutions import NO_NEED_TO_POLISH
from pykin.ik.solve import regular_result
from pykin.ik.solvers.arithmetic import UNDETERMINED
from pykin.ik.solvers.axes import AtHome, Setting
from pykin.ik.solvers.closed_forms import closed_form
from pykin.ik.target import POSE, Targets
from pykin.programs.branch_names import all_names, kind_of_branch
from pykin.programs.recorder import Constants, Joint, Recorder
from pykin.programs.skeleton import Skeleton
from pykin.programs.terms import Term, code
from pykin.serial.chain import Chain

# A branch that is out of reach by less than this share is tried, and its failure is left to `ik.solve`.
_SLACK = 1e-6
_NAMES = {name: getattr(math, name) for name in ("atan2", "cos", "sin", "sqrt")}
_NAMES |= {"PI": math.pi, "slack": _SLACK}
# A joint whose equation has terms below this may be free.
_NEARLY_FREE = 1e-4


class _WaryRecorder(Recorder):
    """It gives up where a joint is free: a branch may seem out of reach with just one of its values."""

    def is_negligible(self, square: Number, scale: Number, tolerance: float = UNDETERMINED) -> Number:
        if self.is_fixed(square):
            return super().is_negligible(square, scale, tolerance)
        self.write(f"if {code(square)} < {code((_NEARLY_FREE * scale) ** 2)}: return None")
        return False


def quick_answer(chain: Chain, target: Targets, near: Floats | None) -> IKResult | None:
    """The result, or None if it is left to `ik.solve`.

    Recording takes longer than dozens of answers, so it waits for an arm's second target. The first one is
    always left, so that asking for it again gives the very same digits.
    """
    asked, numbers = _first_target(chain), target.positions.tobytes() + target.directions.tobytes()
    if not asked:
        asked.append(numbers)
    solver = None if asked[0] == numbers else quick_solver(chain)
    return solver(target, near) if solver else None


@lru_cache(maxsize=16)
def _first_target(_: Chain) -> list[bytes]:
    return []


@lru_cache(maxsize=16)
def quick_solver(chain: Chain) -> Callable[[Targets, Floats | None], IKResult | None] | None:
    """The function from a pose and `near` to the result, or to None. Other arms have none."""
    if chain.types != "RRRRRR" or chain.coupled:
        return None
    problem = problem_of(chain, POSE)
    is_plain = not (problem.idle or problem.redundancy or any(problem.nominal_arms) or problem.slack)
    if not (is_plain and problem.has_exact_formula and (source := _source(chain))):
        return None
    namespace, names = dict(_NAMES), all_names(named_parts(chain, POSE))
    # The text holds only pykin's own names, and numbers.
    exec(source, namespace)
    branches = namespace["branches"]

    def solve(target: Targets, near: Floats | None) -> IKResult | None:
        if not (rows := branches([*target.directions.ravel().tolist(), *target.positions.ravel().tolist()])):
            return None
        q, errors, kinds = zip(*rows, strict=True)
        return regular_result(chain, np.array(q), [names[kind] for kind in kinds], errors, near)

    return solve


def _source(chain: Chain) -> str:
    """The function that gives each branch's joint values, error and kind.

    It is empty if that takes a quartic.
    """
    m = _WaryRecorder(Constants(), [Joint(f"theta{number}") for number in range(1, 7)])
    home, skeleton = AtHome.of(chain), Skeleton.of_chain(chain)
    formula = closed_form(m, chain, home, POSE)
    assert formula
    m.write("rows = []")
    columns = [m.let_vector("given", _column(column)) for column in range(4)]
    for values in formula.solve(columns[3], columns[:3]):
        angles = dict(enumerate(values))
        error = m.variable("error", _error(m, skeleton.frames(m, angles)[-1], Frame(*columns), chain.size))
        settings = [Setting(m, axis, value) for axis, value in zip(home.axes, values, strict=True)]
        least = SINGULAR * float(determinant_bound(chain, np.zeros(6))) * chain.size**3
        m.write(
            f"if error > {NO_NEED_TO_POLISH} or abs({code(_determinant(m, settings))}) <= {least!r}: "
            "return None"
        )
        kind = kind_of_branch(m, named_parts(chain, POSE), skeleton, angles, range(7), {})
        m.write(f"rows.append((({', '.join(map(code, values))}), {error}, {kind}))")
    m.write("return rows")
    return "" if m.has_quartic else m.function("branches(T)", "")


def _column(column: int) -> Vector:
    x, y, z = (Term.named(f"T[{3 * column + row}]") for row in range(3))
    return x, y, z


def _error(m: Recorder, reached: Frame, wanted: Frame, size: float) -> Number:
    """As `target.error` for a small residual: the larger of the distance in arm sizes and the angle."""
    gaps = [m.let_vector("gap", difference(a, b)) for a, b in zip(reached, wanted, strict=True)]
    *of_axes, of_origin = (dot(gap, gap) for gap in gaps)
    return Term.named(f"sqrt(max({code(of_origin / size**2)}, {code(sum(of_axes) / 2)}))")


def _determinant(m: Recorder, settings: Sequence[Setting]) -> Number:
    """That of the Jacobian.

    It has fewest terms as the third link sees it, about a point on the fifth axis.
    """
    lines = []
    for index, setting in enumerate(settings):
        direction, point = setting.axis.direction, setting.axis.point
        between = settings[index + 1 : 3] if index < 3 else settings[3:index][::-1]
        for joint in between:
            direction = joint.direction("axis", direction, undone=index < 3)
            point = joint.point("on_axis", point, undone=index < 3)
        lines.append((direction, point))
    rows = [
        (*direction, *m.let_vector("moment", cross(difference(point, lines[4][1]), direction)))
        for direction, point in lines
    ]
    # Laplace's expansion. These are the minors of the last rows, by their columns.
    minors: dict[tuple[int, ...], Number] = {(): 1.0}
    for count, row in enumerate(reversed(rows), 1):
        for columns in combinations(range(6), count):
            total: Number = 0.0
            for at, column in enumerate(columns):
                if not is_zero(rest := minors[columns[:at] + columns[at + 1 :]]):
                    total = plus(total, times((-1.0) ** at, times(row[column], rest)))
            minors[columns] = m.let("minor", total)
    return minors[tuple(range(6))]
