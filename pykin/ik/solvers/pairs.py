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
        root = m.root(m.let("discriminant", amplitude_squared - c * c), scale**2, amplitude_squared)
        spread = m.let("spread", m.atan2(root, -c))
    for side in m.both_sides(joint):
        yield middle + side * spread


def _quadratic_roots(m: Arithmetic, joint: Axis, quadratic: Varying) -> Iterator[Number]:
    """a·q² + b·q + c = 0 has q = (−b ± √D)/2a, with the discriminant D = b² − 4ac."""
    c, b, a, scale = quadratic
    usual = (scale / joint.size) ** 2
    discriminant = m.let("discriminant", minus(times(b, b), times(4 * a, c)))
    root = m.let("root", m.root(discriminant, usual, plus(times(b, b), usual / 4)))
    for side in m.both_sides(joint):
        yield minus(side * root, b) / (2 * a)


def _less_times(quantity: Varying, factor: Number, other: Varying) -> Varying:
    constant, first, second = (
        minus(own, times(factor, its)) for own, its in zip(quantity[:3], other[:3], strict=True)
    )
    return Varying(constant, first, second, quantity.scale)


class Pair:
    """Solves left(u) = right(v), which are two quantities each. The left ones are constants of the arm.

    Each side traces a conic in the plane, so there are at most four solutions. If the left one `is_line`, as
    it is where two axes meet or are parallel, no quartic is needed.
    """

    def __init__(self, m: Arithmetic, u: Axis, left: Sequence[Varying], v: Axis) -> None:
        self.m, self.u, self.left, self.v = m, u, left, v
        slopes = np.array(
            [
                [float(each.first * u.scale / each.scale), float(each.second * u.scale**2 / each.scale)]
                for each in left
            ]
        )
        length, width = np.linalg.svd(slopes, compute_uv=False)
        self.is_line = bool(width <= ALIGNED * length)
        self.root_error = DOUBLE_ROOT_ERROR if self.is_line else _FOURFOLD_ROOT_ERROR
        # The quantity that changes most with u, and its largest coefficient.
        self._row, self._column = divmod(int(np.abs(slopes).argmax()), 2)

    def solve(self, right: Sequence[Varying], titles: tuple[str, str]) -> Iterator[tuple[Setting, Setting]]:
        """The settings of v and of u. The `titles` are those of the steps that find them."""
        first, second = (each.less(own.constant) for each, own in zip(right, self.left, strict=True))
        return (self._in_two_steps if self.is_line else self._by_a_quartic)([first, second], titles)

    def _in_two_steps(
        self, right: list[Varying], titles: tuple[str, str]
    ) -> Iterator[tuple[Setting, Setting]]:
        """One equation less a multiple of the other is free of u, and gives v. The other then gives u."""
        m, kept, other = self.m, self._row, 1 - self._row
        m.step(titles[0])
        multiple = m.let("multiple", self._ratio(self.left[other], self.left[kept]))
        for v in roots(m, self.v, _less_times(right[other], multiple, right[kept])):
            m.step(titles[1])
            for u in roots(m, self.u, self.left[kept]._replace(constant=-v.of(right[kept]))):
                yield v, u

    def _ratio(self, top: Varying, bottom: Varying) -> Number:
        """How many times as much one of the left quantities changes with u as the other."""
        beside, pivot = top[1 + self._column], bottom[1 + self._column]
        if not float(pivot) or (is_zero(top.first) and is_zero(top.second)):
            return 0.0
        if self.m.is_fixed(pivot):
            return beside / pivot
        # With a held joint in it, either coefficient may come to be zero.
        weighed = (bottom.first, times(bottom.second, self.u.scale**2), 0.0)
        return dot((*top[1:3], 0.0), weighed) / dot((*bottom[1:3], 0.0), weighed)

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
