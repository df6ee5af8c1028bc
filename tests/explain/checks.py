"""Checks that hold for every derivation, made on what a reader sees."""

import math
import re

import numpy as np

from pykin.explain import paper, writing
from pykin.explain.notation import Latex, Plain

FUNCTIONS = {name: getattr(math, name) for name in ("sin", "cos", "atan", "atan2", "sqrt")} | {
    "acos": lambda c: math.acos(min(max(c, -1), 1)),
    "sqrt": lambda square: math.sqrt(max(square, 0)),
}


class AllDigits(Plain):
    def value(self, term):
        return f"{term.value:.17f}".replace("-", "−")


def calculated(text):
    """What a calculator makes of a line's numbers."""
    text = re.sub(r"(sin |cos |√)([\d.]+)", r"\1(\2)", text)
    text = re.sub(r"\|([^|]*)\|", r"abs(\1)", text)
    spelling = {"−": "-", "·": "*", "²": "**2", "³": "**3", "⁴": "**4", "⁵": "**5", "√": "sqrt"}
    return eval(text.translate(str.maketrans(spelling)), FUNCTIONS.copy())


def assert_sound(derivation):
    """Each line's numbers, as they are written, come to its result. Each format can be written."""
    for line in (line for step in derivation.steps for line in step.lines):
        shows_numbers = line.numbers and line.instead is not line.right
        if shows_numbers and not isinstance(line.right.value, np.ndarray):
            written = AllDigits("rad", numbers=True)(line.right)
            miss = calculated(written) - line.right.value
            miss = (
                math.remainder(miss, math.tau)
                if line.right.is_angle
                else miss / max(abs(line.right.value), 1)
            )
            assert abs(miss) < 1e-6, written
        for piece in writing.pieces(line, Latex()):
            assert piece.isascii(), piece
            assert not re.search(r"'_\{\w+\}\^", piece), piece
            assert not re.search(r"\bnan\b|\binf\b", piece), piece
    assert paper.latex(derivation, "deg").isascii(), re.findall(r"[^\0-\x7f]", paper.latex(derivation, "deg"))
    assert writing.markdown(derivation, "rad").count("$$") % 2 == 0
    assert derivation.title in writing.plain(derivation, "deg")


def value_of(term, known):
    """With each symbol looked up by its name."""
    if term.op == "symbol":
        return known[term.name]
    parts = [value_of(part, known) for part in term.parts]
    rules = {
        "number": lambda: term.value,
        "sum": lambda *all: sum(all),
        "product": lambda *all: math.prod(all),
        "negative": lambda x: -x,
        "quotient": lambda a, b: a / b,
        "power": pow,
    }
    return (rules | FUNCTIONS)[term.op](*parts)


def assert_statements_hold(derivation, known):
    """The equations in unknowns are true of a solution. Returns how many there were."""
    lines = [line for step in derivation.steps for line in step.lines]
    named = [term for step in derivation.steps for term in step.givens]
    named += [line.left for line in reversed(lines) if line.numbers]
    known = {term.name: term.value for term in named} | known
    stated = [
        line for line in lines if not line.numbers and np.isnan([line.left.value, line.right.value]).any()
    ]
    for line in stated:
        assert math.isclose(value_of(line.left, known), value_of(line.right, known), abs_tol=1e-8), Plain()(
            line.right
        )
    return len(stated)
