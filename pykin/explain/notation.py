"""A term written out: as plain text, as LaTeX or as Python; with its symbols, or with their numbers."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from keyword import iskeyword

import numpy as np

from pykin.arrays import Floats
from pykin.explain.terms import Term, number, symbol, total
from pykin.formats.latex import MATH_ACCENTS
from pykin.text.numbers import AngleUnit
from pykin.wording import fixed, significant

GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "θ": "theta"}
GREEK |= {"ρ": "rho", "φ": "varphi", "ψ": "psi", "ω": "omega", "Δ": "Delta"}
GREEK |= {"ε": "varepsilon", "η": "eta", "σ": "sigma", "τ": "tau"}
_LOWERED, _RAISED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"), str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_IN_NUMPY_CODE = ("np", "q", "fk", "jacobian")
# A matrix entry below this fraction of the largest is a zero that rounding has spoilt.
_NOISE = 1e-10
# The operations that begin with a sign, and those that bind less tightly than a product.
_SIGNED = ("negative", "plus", "minus")
_LOOSE = ("sum", *_SIGNED)


@dataclass(frozen=True)
class Plain:
    """Writes terms as plain text. With `numbers`, each symbol is replaced by its value.

    The other notations differ only in spelling.
    """

    angles: AngleUnit = "deg"
    numbers: bool = False

    minus, either, times, crossed, degree = "−", ("±", "∓"), "·", " × ", "°"

    def name(self, name: str) -> str:
        lowered = re.sub(r"_([\d,]*\d)", lambda found: found[1].translate(_LOWERED), name)
        lowered = re.sub(r"_[xy]\d", lambda found: found[0].translate(_LOWERED), lowered)
        return re.sub(r"\^(-?\d+)", lambda found: self.raised("", found[1]), lowered)

    def digits(self, value: float) -> str:
        return significant(value).replace("-", self.minus)

    def brackets(self, text: str) -> str:
        return f"({text})"

    def fraction(self, above: Term, below: Term) -> str:
        return f"{self._within(above, _LOOSE)} / {self._within(below, (*_LOOSE, 'product', 'quotient'))}"

    def raised(self, text: str, power: str) -> str:
        return text + {"T": "ᵀ", "-1": "⁻¹"}.get(power, power.translate(_RAISED))

    def call(self, function: str, argument: str, *, bare: bool) -> str:
        if function == "abs":
            return f"|{argument}|"
        name = "√" if function == "sqrt" else f"{function} "
        return name + argument if bare else f"{name.strip()}({argument})"

    def grid(self, rows: list[list[str]]) -> str:
        return f"[{'; '.join(map(', '.join, rows))}]"

    def value(self, term: Term) -> str:
        """What the term comes to."""
        if isinstance(term.value, np.ndarray):
            return self._matrix_value(term.value, term.rates)
        if not term.is_angle:
            return self.digits(term.value)
        in_degrees = self.angles == "deg"
        shown = fixed(math.degrees(term.value), 2) if in_degrees else fixed(term.value, 4)
        shown = shown.rstrip("0").rstrip(".").replace("-", self.minus)
        return shown + self.degree if in_degrees else shown

    def _matrix_value(self, values: Floats, rates: tuple[str, ...]) -> str:
        """A matrix of numbers as text. With `rates`, each row is written as one sum of them."""
        rows = np.where(np.abs(values) > _NOISE * np.abs(values).max(), values, 0).tolist()
        if not rates:
            return self.grid([list(map(self.digits, row)) for row in rows])
        sums = (
            total(number(float(f"{x:.4g}")) * symbol(rate) for x, rate in zip(row, rates, strict=True))
            for row in rows
        )
        return self.grid([[replace(self, numbers=False)(each)] for each in sums])

    def __call__(self, term: Term) -> str:
        parts = term.parts
        if term.op == "number" or (term.name and self.numbers):
            return self.value(term)
        if term.name:
            return self.name(term.name)
        match term.op:
            case "sum":
                return self(parts[0]) + "".join(" {} {}".format(*self._signed(part)) for part in parts[1:])
            case "negative" | "plus" | "minus":
                return "".join(self._signed(term))
            case "product":
                return self._product(parts)
            case "quotient":
                return self.fraction(*parts)
            case "power" | "transpose" | "inverse":
                base = self._within(parts[0], (*_LOOSE, "product", "quotient", "matmul", "sin", "cos"))
                power = {"transpose": "T", "inverse": "-1"}.get(term.op) or f"{parts[1].value:g}"
                return self.raised(base, power)
            case "matmul" | "cross":
                return (self.crossed if term.op == "cross" else " ").join(self.factors(term))
            case "dot":
                return self.times.join(map(self, parts))
            case "matrix":
                return self.grid([[self(entry) for entry in row.parts] for row in parts])
        bare = term.op in ("sin", "cos", "sqrt") and not parts[0].parts and not self._is_negative(parts[0])
        return self.call(term.op, ", ".join(map(self, parts)), bare=bare)

    def factors(self, term: Term) -> list[str]:
        """Both sides of a product of matrices, or of a cross product."""
        looser = (*_LOOSE, "cross") if isinstance(self, Latex) else (*_LOOSE, "cross", "quotient")
        return [self._within(part, looser) for part in term.parts]

    def _is_negative(self, term: Term) -> bool:
        """Whether the term is a symbol that is written as a negative number."""
        is_number = bool(term.name) and self.numbers and isinstance(term.value, float)
        return is_number and self.value(term)[0] == self.minus

    def _within(self, term: Term, looser: tuple[str, ...]) -> str:
        """The term, in brackets if it binds less tightly than what is around it."""
        needs = (term.op in looser and not term.name) or self._is_negative(term)
        return self.brackets(self(term)) if needs else self(term)

    def _signed(self, term: Term) -> tuple[str, str]:
        """A term of a sum, as its sign and what follows that."""
        if term.op not in _SIGNED:
            return "+", self._within(term, ())
        is_negated = term.op == "negative"
        fork = term.parts[0] if is_negated else term
        if fork.op not in _SIGNED:
            return self.minus, self._within(fork, _LOOSE)
        # A formula has ± or ∓, and its numbers have the sign that was taken.
        taken = self.minus if (fork.op == "minus") != is_negated else "+"
        return taken if self.numbers else self.either[is_negated], self._within(fork.parts[0], _LOOSE)

    def _product(self, parts: tuple[Term, ...]) -> str:
        """Symbols stand side by side. Numbers need a dot between them, and so does what follows a sine."""
        text = self._within(parts[0], _LOOSE)
        for before, part in pairwise(parts):
            written = self._within(part, (*_LOOSE, "quotient"))
            runs_on = _ends_in_a_function(before) and (part.name or part.op not in ("sin", "cos", *_LOOSE))
            text += (self.times if self.numbers or written[0].isdigit() or runs_on else " ") + written
        return text


def _ends_in_a_function(term: Term) -> bool:
    if term.name:
        return False
    return _ends_in_a_function(term.parts[-1]) if term.op == "product" else term.op in ("sin", "cos")


class Latex(Plain):
    minus, either, times, crossed, degree = "-", (r"\pm ", r"\mp "), r" \cdot ", r" \times ", r"^\circ"

    def name(self, name: str) -> str:
        return latex_name(name)

    def digits(self, value: float) -> str:
        digits, _, power = significant(value).partition("e")
        return rf"{digits}{{\times}}{{10^{{{int(power)}}}}}" if power else digits

    def brackets(self, text: str) -> str:
        """Only tall contents get the kind that grows."""
        return rf"\left({text}\right)" if re.search(r"\\(d?frac|begin)", text) else f"({text})"

    def fraction(self, above: Term, below: Term) -> str:
        return rf"\dfrac{{{self(above)}}}{{{self(below)}}}"

    def raised(self, text: str, power: str) -> str:
        base = self.brackets(text) if "^" in text and text[-1] != ")" and "\\end" not in text else text
        # A prime is a superscript too, and LaTeX allows one.
        base = f"{{{base}}}" if "'" in base and base[-1] != ")" and "\\end" not in base else base
        return base + (r"^{\mathsf{T}}" if power == "T" else f"^{{{power}}}")

    def call(self, function: str, argument: str, *, bare: bool) -> str:
        if function in ("abs", "sqrt"):
            return rf"\lvert {argument} \rvert" if function == "abs" else rf"\sqrt{{{argument}}}"
        name = f"\\{function}" if function in ("sin", "cos") else rf"\operatorname{{{function}}}"
        return f"{name} {argument}" if bare else name + self.brackets(argument)

    def grid(self, rows: list[list[str]]) -> str:
        return r"\begin{bmatrix} " + r" \\ ".join(map(" & ".join, rows)) + r" \end{bmatrix}"


class Python(Plain):
    """Writes sums and products of symbols, sines and cosines as NumPy code."""

    minus = "-"

    def name(self, name: str) -> str:
        return identifier(name)

    def digits(self, value: float) -> str:
        return f"{value:.15g}"

    def raised(self, text: str, power: str) -> str:
        return f"{text}**{power}"

    def call(self, function: str, argument: str, *, bare: bool) -> str:
        return f"np.{function}({argument})"

    def _product(self, parts: tuple[Term, ...]) -> str:
        return " * ".join(self._within(part, _LOOSE) for part in parts)


def printed(name: str) -> str:
    """A symbol's name as it stands in a sentence.

    >>> printed("θ′_23")
    'θ′₂₃'
    """
    return Plain().name(name)


@lru_cache(maxsize=512)
def latex_name(name: str) -> str:
    r"""A symbol's name in LaTeX.

    >>> print(latex_name("θ̇_12"))
    \dot{\theta}_{12}
    """
    text = re.sub(r"([_^])([A-Za-z]+\d*|-?[\d,]*\d)", r"\1{\2}", name)
    text = text.replace("′", "'").replace("∂", r"\partial ")
    text = re.sub(
        f"(.)([{''.join(MATH_ACCENTS)}])", lambda found: f"\\{MATH_ACCENTS[found[2]]}{{{found[1]}}}", text
    )
    text = re.sub(
        r"^(det |(?:exp|log)(?=\())", r"\\\1", re.sub(r"^(Ad|tr)(?=\()", r"\\operatorname{\1}", text)
    )
    if text.startswith("^"):
        text = "{}" + text
    return re.sub(f"([{''.join(GREEK)}])([A-Za-z]?)", lambda at: f"\\{GREEK[at[1]]} {at[2]}".rstrip(), text)


def identifier(name: str) -> str:
    """A symbol's name in Python.

    >>> identifier("θ_1"), identifier("d′_3"), identifier("x_t")
    ('theta1', 'dp3', 'x_t')
    """
    spelled = "".join(GREEK.get(letter, letter).removeprefix("var") for letter in name)
    spelled = re.sub(r"_(?=\d)", "", spelled).replace("′", "p").replace(",", "_")
    return f"{spelled}_" if iskeyword(spelled) or spelled in _IN_NUMPY_CODE else spelled


def term_name(typed: str) -> str:
    """The name of the term for a user's symbol.

    >>> term_name("L1"), term_name("N"), term_name("d_bs")
    ('L_1', 'N', 'd_bs')
    """
    return re.sub(r"(\d+)$", r"_\1", typed)
