"""Formulas that carry their own values, so that what is shown is what was computed.

>>> L, angle = symbol("L", 2), symbol("θ", 0, angle=True)
>>> (L * cos(angle) + 0 * L).value
2.0
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

# What is left of a sum, as a fraction of its terms, when they cancel but for rounding.
_CANCELLED = 1e-13
# What rounding leaves of sin 180°.
_NO_SINE = 1e-15


@dataclass(frozen=True, eq=False)
class Term:
    """An operation on `parts`. Its `value` is a number, NaN if it is not known yet, or a matrix.

    A symbol has a `name` such as "θ_1", and so may a sine or a cosine, as its shorthand. A matrix whose
    columns are the coefficients of some `rates` is written as one column of sums.
    """

    op: str
    parts: tuple["Term", ...]
    value: Any
    name: str = ""
    is_angle: bool = False
    rates: tuple[str, ...] = ()

    @cached_property
    def size(self) -> int:
        """About how many symbols it takes to write."""
        return 1 if self.name or not self.parts else sum(part.size for part in self.parts)

    @property
    def summands(self) -> tuple["Term", ...]:
        """The terms of a sum, or else this term alone."""
        return self.parts if self.op == "sum" else (self,)

    def __add__(self, other: "Term | float") -> "Term":
        return total([self, _term(other)])

    def __radd__(self, other: float) -> "Term":
        return number(other) + self

    def __sub__(self, other: "Term | float") -> "Term":
        return self + -_term(other)

    def __rsub__(self, other: float) -> "Term":
        return number(other) - self

    def __neg__(self) -> "Term":
        if self is ZERO or self.op == "negative":
            return self.parts[0] if self.parts else self
        return Term("negative", (self,), -self.value, "", self.is_angle, self.rates)

    def __mul__(self, other: "Term | float") -> "Term":
        return product([self, _term(other)])

    def __rmul__(self, other: float) -> "Term":
        return number(other) * self

    def __truediv__(self, other: "Term | float") -> "Term":
        below = _term(other)
        if self.op == "negative":
            return -(self.parts[0] / below)
        quotient = self.value / below.value if below.value else math.nan
        return self if self is ZERO else Term("quotient", (self, below), quotient)

    def __pow__(self, power: int) -> "Term":
        return self if self is ZERO else Term("power", (self, number(power)), self.value**power)

    def __matmul__(self, other: "Term") -> "Term":
        if other is ZERO:
            return ZERO
        return Term("matmul", (self, other), self.value @ other.value, rates=other.rates)

    @property
    def T(self) -> "Term":
        return Term("transpose", (self,), self.value.T)


Rows = list[list[Term]]
ZERO, ONE = Term("number", (), 0.0), Term("number", (), 1.0)


def _term(value: Term | float) -> Term:
    return value if isinstance(value, Term) else number(value)


def number(value: float, *, angle: bool = False) -> Term:
    """A plain number. Zero and one are `ZERO` and `ONE`, which drop out of sums and products."""
    if value < 0:
        return -number(-value, angle=angle)
    if value == 0:
        return ZERO
    if value == 1 and not angle:
        return ONE
    return Term("number", (), float(value), is_angle=angle)


NO_TURN, HALF_TURN = Term("number", (), 0.0, is_angle=True), number(math.pi, angle=True)


def symbol(name: str, value: Any = math.nan, *, angle: bool = False, rates: tuple[str, ...] = ()) -> Term:
    """A named value. That of an unknown is NaN."""
    return Term("symbol", (), value if isinstance(value, np.ndarray) else float(value), name, angle, rates)


def total(terms: Iterable[Term]) -> Term:
    """A sum, without its zeros."""
    parts = [part for term in terms if term is not ZERO for part in term.summands]
    if len(parts) < 2:
        return parts[0] if parts else ZERO
    value = sum(part.value for part in parts)
    if isinstance(value, float) and abs(value) < _CANCELLED * abs(parts[0].value):
        value = 0.0
    return Term("sum", tuple(parts), value, "", parts[0].is_angle, parts[0].rates)


def product(terms: Iterable[Term]) -> Term:
    """A product in a textbook's order: the sign, a number, symbols, shorthands, functions, and sums."""
    parts: list[Term] = []
    factor = 1.0
    for term in terms:
        if term.op == "sum" and all(part.op == "negative" for part in term.parts):
            term = -total(-part for part in term.parts)
        if term.op == "negative":
            factor, term = -factor, -term
        for part in term.parts if term.op == "product" else [term]:
            if part.op == "number" and not part.is_angle:
                factor *= part.value
            else:
                parts.append(part)
    if not factor or not parts:
        return number(factor)
    parts.sort(key=lambda part: {"symbol": 0, "power": 0, "sum": 3}.get(part.op, 1 if part.name else 2))
    if abs(factor) != 1:
        parts.insert(0, number(abs(factor)))
    value, is_angle = math.prod(part.value for part in parts), any(part.is_angle for part in parts)
    result = parts[0] if len(parts) == 1 else Term("product", tuple(parts), value, "", is_angle)
    return -result if factor < 0 else result


def times(coefficient: Term, unknown: Term) -> Term:
    """A product that keeps this order."""
    if coefficient.op in ("number", "negative"):
        return -times(-coefficient, unknown) if coefficient.parts else coefficient * unknown
    return Term("product", (coefficient, unknown), math.nan)


def scaled(factor: Term, term: Term) -> Term:
    """A product with the factor first, even if that is a sum. The term may be a matrix."""
    return Term("product", (factor, term), factor.value * term.value)


def either(sign: float, term: Term) -> Term:
    """±term, where this sign is taken."""
    return Term("plus" if sign > 0 else "minus", (term,), sign * term.value, "", term.is_angle)


def _of_angle(op: str, function: Callable[[float], float], angle: Term, name: str) -> Term:
    value = function(angle.value)
    return Term(op, (angle,), 0.0 if abs(value) < _NO_SINE else value, name)


def sin(angle: Term, name: str = "") -> Term:
    return ZERO if angle is ZERO else _of_angle("sin", math.sin, angle, name)


def cos(angle: Term, name: str = "") -> Term:
    return ONE if angle is ZERO else _of_angle("cos", math.cos, angle, name)


def atan(ratio: Term) -> Term:
    return Term("atan", (ratio,), math.atan(ratio.value), is_angle=True)


def atan2(y: Term, x: Term) -> Term:
    # Adding 0.0 turns −0.0 into 0.0, which would otherwise give −180° for 180°.
    return Term("atan2", (y, x), math.atan2(y.value + 0.0, x.value + 0.0), is_angle=True)


def acos(cosine: Term) -> Term:
    """The angle with this cosine, which rounding may have pushed just past ±1."""
    return Term("acos", (cosine,), math.acos(min(max(cosine.value, -1), 1)), is_angle=True)


def sqrt(square: Term) -> Term:
    """The root of a square that rounding may have pushed just below zero."""
    return Term("sqrt", (square,), math.sqrt(max(square.value, 0)))


def absolute(term: Term) -> Term:
    return Term("abs", (term,), abs(term.value), is_angle=term.is_angle)


def matrix(rows: Sequence[Sequence[Term]]) -> Term:
    values = np.array([[entry.value for entry in row] for row in rows])
    return Term("matrix", tuple(Term("row", tuple(row), None) for row in rows), values)


def transposed(rows: Iterable[Sequence[Term]]) -> Rows:
    return [list(entries) for entries in zip(*rows, strict=True)]


def column(entries: Iterable[Term]) -> Term:
    return matrix([[entry] for entry in entries])


def inverse(square: Term) -> Term:
    return Term("inverse", (square,), np.linalg.inv(square.value))


def multiple(factor: Term, array: Term) -> Term:
    """A number times a matrix."""
    return Term("matmul", (factor, array), factor.value * array.value)


def cross(columns: Term, vector: Term) -> Term:
    """The cross product of each column with one vector."""
    if columns is ZERO:
        return ZERO
    return Term(
        "cross", (columns, vector), np.cross(columns.value, vector.value, axis=0), rates=columns.rates
    )


def dot(first: Term, second: Term) -> Term:
    """The dot product of two columns."""
    return Term("dot", (first, second), float(np.vdot(first.value, second.value)))


def derivative(term: Term, variable: str) -> Term:
    """The partial derivative of a term that is made of sums, products, powers, sines and cosines."""
    known: dict[int, Term] = {}

    def of(term: Term) -> Term:
        if id(term) not in known:
            known[id(term)] = by_rule(term, term.parts)
        return known[id(term)]

    def by_rule(term: Term, parts: tuple[Term, ...]) -> Term:
        match term.op:
            case "sum":
                return total(map(of, parts))
            case "negative":
                return -of(parts[0])
            case "product":
                return total(product([*parts[:i], of(part), *parts[i + 1 :]]) for i, part in enumerate(parts))
            case "power":
                base, power = parts[0], int(parts[1].value)
                return power * (base if power == 2 else base ** (power - 1)) * of(base)
            case "sin":
                return of(parts[0]) * cos(parts[0], term.name.replace("s", "c"))
            case "cos":
                return -of(parts[0]) * sin(parts[0], term.name.replace("c", "s"))
        return ONE if term.name == variable else ZERO

    return of(term)


def size_of(rows: Rows) -> int:
    """About how many symbols it takes to write a matrix."""
    return sum(entry.size for row in rows for entry in row)


def shorthands_in(terms: Iterable[Term]) -> list[Term]:
    """The shorthands in these terms, in the order c₁, s₁, c₂, s₂."""
    shorthands = (term for term in named_parts(terms) if term.parts)
    return sorted(shorthands, key=lambda term: term.name[2:] + term.name)


def named_parts(terms: Iterable[Term]) -> list[Term]:
    """The symbols and shorthands in these terms, each once, and what a shorthand stands on before it."""
    found: dict[str, Term] = {}
    seen: set[int] = set()

    def visit(term: Term) -> None:
        if id(term) not in seen:
            seen.add(id(term))
            for part in term.parts:
                visit(part)
            if term.name:
                found.setdefault(term.name, term)

    for term in terms:
        visit(term)
    return list(found.values())
