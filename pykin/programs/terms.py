"""Numbers that are pieces of code. A term is a sum of products of names, so like parts cancel."""

import math
from collections.abc import Callable

from pykin.geometry.components import Number

# A sum that is this share of its parts is zero. A coefficient this close to ±1 is that.
_ROUNDING = 1e-13
# The names or bracketed expressions that are multiplied. With none, it is the number 1.
Product = tuple[str, ...]


def written(number: float) -> str:
    """A number with all the digits that mean anything, or a multiple of a right angle by its name.

    >>> written(0.1 + 0.2), written(-math.pi / 2)
    ('0.3', '-PI / 2.0')
    """
    for name, angle in (("PI", math.pi), ("PI / 2.0", math.pi / 2)):
        if abs(abs(number) - angle) < _ROUNDING:
            return f"-{name}" if number < 0 else name
    return repr(float(f"{number:.15g}"))


def code(number: Number) -> str:
    if isinstance(number, Term | Condition | int):
        return str(number)
    return written(number)


class Cosine(str):
    """The name of a cosine. It knows that of its angle's `sine`, so that their squares can add up to 1."""

    __slots__ = ("sine",)
    sine: str


class Condition:
    def __init__(self, text: str) -> None:
        self.text = text

    def __str__(self) -> str:
        return self.text

    def __and__(self, other: "Condition | bool") -> "Condition | bool":
        if isinstance(other, Condition):
            return Condition(f"{self} and {other}")
        return other and self

    __rand__ = __and__


class Term:
    """A sum of `parts`, which are products with their coefficients.

    Attributes:
        value: What it comes to for the arm at hand, or NaN if that depends on the target.
        is_fixed: Whether it is made of the arm's constants alone.
    """

    # NumPy's own numbers leave their sums and products with a term to the term.
    __array_ufunc__ = None

    def __init__(self, parts: dict[Product, float], value: float, is_fixed: bool) -> None:
        self.parts, self.value, self.is_fixed = parts, value, is_fixed

    @staticmethod
    def named(text: str, value: float = math.nan, *, is_fixed: bool = False) -> "Term":
        """The term for a name, a call or a bracketed expression."""
        return Term({(text,): 1.0}, value, is_fixed)

    @staticmethod
    def made_of(text: str, function: Callable[..., float], *arguments: Number) -> "Term":
        """The term for an expression, whose value is this `function` of the `arguments`."""
        is_fixed = all(each.is_fixed for each in arguments if isinstance(each, Term))
        return Term.named(text, function(*map(float, arguments)), is_fixed=is_fixed)

    @property
    def is_simple(self) -> bool:
        """Whether it is just one name, or its negative."""
        (product, coefficient), *others = self.parts.items()
        return not others and abs(coefficient) == 1 and len(product) == 1 and product[0].isidentifier()

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        """The code for it. What is added comes before what is subtracted, and a plain number is last."""
        text = ""
        for product, coefficient in sorted(self.parts.items(), key=lambda part: (not part[0], part[1] < 0)):
            factors = product if product and abs(coefficient) == 1 else (written(abs(coefficient)), *product)
            sign = (" - " if text else "-") if coefficient < 0 else " + " if text else ""
            text += sign + " * ".join(factors)
        return text

    def __add__(self, other: Number) -> Number:
        parts = dict(self.parts)
        for product, coefficient in _parts_of(other).items():
            _add(parts, product, coefficient)
        return _term(parts, self.value + float(other), self.is_fixed and _is_fixed(other))

    def __mul__(self, other: Number) -> Number:
        """Sums are multiplied out, so that parts can cancel. But those with the target in them stay whole."""
        is_fixed = self.is_fixed and _is_fixed(other)
        if not isinstance(other, Term) or not math.isnan(self.value * other.value):
            left, right = self.parts, _parts_of(other)
        else:
            left, right = self._as_a_factor(), other._as_a_factor()
        parts: dict[Product, float] = {}
        for first, a in left.items():
            for second, b in right.items():
                _add(parts, tuple(sorted(first + second)), a * b)
        return _term(parts, self.value * float(other), is_fixed)

    def _as_a_factor(self) -> dict[Product, float]:
        return self.parts if len(self.parts) == 1 else {(f"({self})",): 1.0}

    def __truediv__(self, other: Number) -> Number:
        if not isinstance(other, Term):
            return self * (1 / other)
        if (ratio := ratio_of(self, other)) is not None:
            return ratio
        return other.__rtruediv__(self)

    def __rtruediv__(self, other: Number) -> Number:
        """Unless the divisor is a constant, it may be zero, and the code must allow for that."""
        top = code(other * 1.0)
        text = f"(({top}) / ({self}))" if self.is_fixed else f"quotient({top}, {self})"
        return Term.made_of(text, _divided, other, self) if other else 0.0

    def __neg__(self) -> Number:
        return self * -1.0

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    def __pow__(self, power: int) -> Number:
        return math.prod([self] * power)

    def __lt__(self, other: Number) -> Condition:
        return Condition(f"{self} < {code(other * 1.0)}")

    def __gt__(self, other: Number) -> Condition:
        return Condition(f"{self} > {code(other * 1.0)}")

    __radd__, __rmul__ = __add__, __mul__


def _divided(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.nan


def _is_fixed(number: Number) -> bool:
    return not isinstance(number, Term) or number.is_fixed


def _parts_of(number: Number) -> dict[Product, float]:
    if isinstance(number, Term):
        return number.parts
    return {(): float(number)} if number else {}


def _add(parts: dict[Product, float], product: Product, coefficient: float) -> None:
    total = parts.get(product, 0.0) + coefficient
    if abs(total) <= _ROUNDING * abs(coefficient):
        parts.pop(product, None)
    else:
        parts[product] = math.copysign(1, total) if abs(abs(total) - 1) < _ROUNDING else total


def _term(parts: dict[Product, float], value: float, is_fixed: bool) -> Number:
    """The term of these parts, or a float if no name is left in them. Any k·cos² + k·sin² is k."""
    for product, coefficient in parts.items():
        for name in product:
            if isinstance(name, Cosine) and product.count(name) > 1:
                rest = list(product)
                del rest[product.index(name) : product.index(name) + 2]
                twin = tuple(sorted([*rest, name.sine, name.sine]))
                if math.isclose(parts.get(twin, 0), coefficient, rel_tol=_ROUNDING):
                    fewer = {other: k for other, k in parts.items() if other not in (product, twin)}
                    _add(fewer, tuple(rest), coefficient)
                    return _term(fewer, value, is_fixed)
    return Term(parts, value, is_fixed) if any(parts) else parts.get((), 0.0)


def ratio_of(top: Number, bottom: Term) -> float | None:
    """The plain number that one term is times another, if there is one."""
    product, coefficient = next(iter(bottom.parts.items()))
    ratio = _parts_of(top).get(product, 0.0) / coefficient
    return None if _parts_of(top - ratio * bottom) else ratio
