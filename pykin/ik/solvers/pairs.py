"""One equation in one joint's value, and two equations in two."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from pykin.geometry.components import Number, dot, is_zero, minus, plus, times
from pykin.ik.solvers.arithmetic import FARTHEST, UNDETERMINED, Arithmetic
from pykin.ik.solvers.axes import Axis, Setting, Varying
from pykin.ik.solvers.features import IN_HALF_ANGLE, PHASE
from pykin.serial.plane import ALIGNED

# How far rounding can move a double root, and a quartic's fourfold one.
DOUBLE_ROOT_ERROR, _FOURFOLD_ROOT_ERROR = UNDETERMINED ** (1 / 2), UNDETERMINED ** (1 / 4)


def roots(m: Arithmetic, joint: Axis, quantity: Varying) -> Iterator[Setting]:
    """The joint's values at which the quantity is zero, or else those that come closest."""
    names = ("constant", "of_cos", "of_sin") if joint.turns else ("constant", "linear", "quadratic")
    constant, first, second = map(m.let, names, quantity)
    quantity = Varying(constant, first, second, quantity.scale)
    if joint.turns:
        slope = m.let("amplitude_squared", plus(times(first, first), times(second, second)))
        values = _sinusoid_roots(m, joint, quantity, slope)
    elif abs(float(second * joint.size**2 / quantity.scale)) > 1 / FARTHEST:
        yield from (Setting(m, joint, value) for value in _quadratic_roots(m, joint, quantity))
        return
    else:
        slope = times(first, first) * joint.size**2
        values = iter([m.quotient(-constant, first, joint.size)])
    is_never_free = m.is_fixed(slope) and float(slope) > float(UNDETERMINED * quantity.scale) ** 2
    for value in values:
        if is_never_free:
            yield Setting(m, joint, value)
        else:
            is_free = m.is_negligible(plus(slope, times(constant, constant)), quantity.scale)
            yield Setting(m, joint, m.unless_free(joint, value, is_free))


def _sinusoid_roots(
    m: Arithmetic, joint: Axis, sinusoid: Varying, amplitude_squared: Number
) -> Iterator[Number]:
    """c + a·cos q + b·sin q = 0 has q = atan2(b, a) ± atan2(√D, −c), where D = a² + b² − c²."""
    c, a, b, scale = sinusoid
    middle = m.let("middle", m.atan2(b, a))
    if is_zero(c):
        spread = math.pi / 2
    else:
        root = m.discriminant_root(
            m.let("discriminant", amplitude_squared - c * c), scale**2, amplitude_squared
        )
        spread = m.let("spread", m.atan2(root, -c))
    for side in m.both_sides(joint):
        yield middle + side * spread


def _quadratic_roots(m: Arithmetic, joint: Axis, quadratic: Varying) -> Iterator[Number]:
    """a·q² + b·q + c = 0 has q = (−b ± √D)/2a, with the discriminant D = b² − 4ac."""
    c, b, a, scale = quadratic
    usual = (scale / joint.size) ** 2
    discriminant = m.let("discriminant", minus(times(b, b), times(4 * a, c)))
    root = m.let("root", m.discriminant_root(discriminant, usual, plus(times(b, b), usual / 4)))
    for side in m.both_sides(joint):
        yield minus(side * root, b) / (2 * a)


def _less_times(quantity: Varying, factor: Number, other: Varying) -> Varying:
    constant, first, second = (
        minus(own, times(factor, its)) for own, its in zip(quantity[:3], other[:3], strict=True)
    )
    return Varying(constant, first, second, quantity.scale)


def _less_constants(quantities: Sequence[Varying], others: Sequence[Varying]) -> list[Varying]:
    return [each.less(other.constant) for each, other in zip(quantities, others, strict=True)]


class _Side:
    """Two `quantities` of one joint. As it moves they trace a conic, which may be flattened to a line.

    It is so where two axes meet or are parallel. Then the `other` quantity, less a `multiple` of the one that
    is `kept`, does not change at all.
    """

    def __init__(self, joint: Axis, quantities: Sequence[Varying]) -> None:
        self.joint, self.quantities = joint, quantities
        scales = joint.scale, joint.scale**2
        slopes = np.array(
            [
                [float(x * by / each.scale) for x, by in zip(each[1:3], scales, strict=True)]
                for each in quantities
            ]
        )
        length, width = np.linalg.svd(slopes, compute_uv=False)
        self.is_line = bool(width <= ALIGNED * length)
        # The quantity that changes most is kept. Its largest coefficient is the one to divide by.
        self.kept, self._column = divmod(int(np.abs(slopes).argmax()), 2)
        self.other = 1 - self.kept

    def multiple(self, m: Arithmetic) -> Number:
        top, bottom = self.quantities[self.other], self.quantities[self.kept]
        beside, pivot = top[1 + self._column], bottom[1 + self._column]
        if not float(pivot) or (is_zero(top.first) and is_zero(top.second)):
            return 0.0
        if m.is_fixed(pivot):
            return m.let("multiple", beside / pivot)
        # With a held joint in it, either coefficient may come to be zero.
        weighed = (bottom.first, times(bottom.second, self.joint.scale**2), 0.0)
        return m.let("multiple", dot((*top[1:3], 0.0), weighed) / dot((*bottom[1:3], 0.0), weighed))


class Pair:
    """Solves left(u) = right(v), which are two quantities each. The left ones are constants of the arm.

    Two conics meet in at most four points. If either is a line, no quartic is needed. A `typical` right side
    shows whether that one always is.
    """

    def __init__(
        self, m: Arithmetic, u: Axis, left: Sequence[Varying], v: Axis, typical: Sequence[Varying] = ()
    ) -> None:
        self.m, self.u, self.left, self.v = m, u, left, v
        sides = (_Side(joint, quantities) for joint, quantities in ((u, left), (v, typical)) if quantities)
        self._line = next((side for side in sides if side.is_line), None)
        self.root_error = DOUBLE_ROOT_ERROR if self._line else _FOURFOLD_ROOT_ERROR

    def solve(self, right: Sequence[Varying], titles: tuple[str, str]) -> Iterator[tuple[Setting, Setting]]:
        """The settings of v and of u. The `titles` are those of the steps that find them."""
        if not self._line:
            return self._by_a_quartic(_less_constants(right, self.left), titles)
        if self._line.joint is self.u:
            return self._in_two_steps(self._line, self.left, self.v, right, titles)
        return ((v, u) for u, v in self._in_two_steps(self._line, right, self.u, self.left, titles[::-1]))

    def _in_two_steps(
        self,
        line: _Side,
        flat: Sequence[Varying],
        joint: Axis,
        curved: Sequence[Varying],
        titles: tuple[str, str],
    ) -> Iterator[tuple[Setting, Setting]]:
        """One equation less a multiple of the other has only this `joint` in it.

        The other then gives the line's.
        """
        m, curved = self.m, _less_constants(curved, flat)
        m.step(titles[0])
        for first in roots(m, joint, _less_times(curved[line.other], line.multiple(m), curved[line.kept])):
            m.step(titles[1])
            for second in roots(
                m, line.joint, flat[line.kept]._replace(constant=-first.of(curved[line.kept]))
            ):
                yield first, second

    def _by_a_quartic(
        self, right: list[Varying], titles: tuple[str, str]
    ) -> Iterator[tuple[Setting, Setting]]:
        """Both features f and g of u follow from v, and must be those of one value.

        So f² + g² = 1 for a revolute joint, and f² = g for a prismatic one. In the half-angle tangent x of v,
        that is a quartic.
        """
        m, u, v = self.m, self.u, self.v
        m.step("Substitute the half-angle tangent")
        (_, a, b, _), (_, c, d, _) = self.left
        determinant = m.let("determinant", a * d - b * c)
        f = self._feature(
            "f", [d * x - b * y for x, y in zip(*right, strict=True)][:3], determinant * u.scale
        )
        g = self._feature(
            "g", [a * y - c * x for x, y in zip(*right, strict=True)][:3], determinant * u.scale**2
        )
        one, F, G = IN_HALF_ANGLE[v.turns][0].tolist(), self._in_x("F", f), self._in_x("G", g)
        terms = zip(
            _product(F, F), _product(G if u.turns else [-x for x in one], G), _product(one, one), strict=True
        )
        quartic = [m.let(f"k{i}", x + y - (z if u.turns else 0.0)) for i, (x, y, z) in enumerate(terms)]
        is_free = m.is_negligible(sum(k * k for k in quartic), 1.0)
        m.step("Take each root")
        for x in m.quartic_roots(v, quartic):
            if v.turns:
                value = 2 * m.atan2(x, 1.0) + PHASE
            else:
                tangent = math.tan(PHASE / 2)
                value = v.size * m.quotient(x + tangent, 1 - tangent * x, 1.0)
            at = Setting(m, v, m.unless_free(v, value, is_free))
            m.step(titles[1])
            yield at, Setting(m, u, m.atan2(at.of(g), at.of(f)) if u.turns else u.size * at.of(f))

    def _feature(self, name: str, tops: Sequence[Number], bottom: Number) -> Varying:
        constant, first, second = (self.m.let(f"{name}{i}", top / bottom) for i, top in enumerate(tops))
        return Varying(constant, first, second, 1.0)

    def _in_x(self, name: str, quantity: Varying) -> list[Number]:
        """A quantity of v, times a factor that all share, as a quadratic in x with rising powers."""
        scale = self.v.scale
        own = quantity.constant, times(quantity.first, scale), times(quantity.second, scale**2)
        columns = IN_HALF_ANGLE[self.v.turns].T.tolist()
        return [self.m.let(f"{name}{power}", dot(own, tuple(column))) for power, column in enumerate(columns)]


def _product(a: Sequence[Number], b: Sequence[Number]) -> list[Number]:
    """The product of two quadratics. All have rising powers."""
    return [sum(a[i] * b[power - i] for i in range(3) if 0 <= power - i < 3) for power in range(5)]
