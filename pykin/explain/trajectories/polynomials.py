"""A cubic from its four conditions, and a quintic from its six."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pykin.explain.sheet import Derivation, Sheet
from pykin.explain.terms import ONE, ZERO, Term, number, symbol, total
from pykin.explain.trajectories import via_points
from pykin.explain.trajectories.via_points import Schedule

# What stands over the letter of a position, a velocity and an acceleration.
RATES = ("", "\u0307", "\u0308")
INITIAL, FINAL = "Apply the initial conditions", "Apply the final conditions"


@dataclass(frozen=True, eq=False)
class _Ends:
    """A segment's positions, its velocities and its duration."""

    start: Term
    end: Term
    first: Term
    last: Term
    span: Term


def letter_for(name: str) -> str:
    """The letter for the coordinate with this name: its own, unless that is the time's or a coefficient's."""
    return "q" if name[0] in "tTav" else name[0]


def polynomial(coefficients: Sequence[Term], t: Term, order: int) -> Term:
    """A polynomial's derivative of this order. The coefficients are in rising powers."""
    return total(
        math.perm(power, order)
        * each
        * (ONE if power == order else t if power == order + 1 else t ** (power - order))
        for power, each in enumerate(coefficients)
        if power >= order
    )


def state_in_numbers(sheet: Sheet, letter: str, coefficients: Sequence[float], t: Term) -> None:
    """States the position, the velocity and the acceleration as polynomials in t."""
    for order, accent in enumerate(RATES):
        sheet.state(symbol(f"{letter}{accent}(t)"), polynomial(list(map(number, coefficients)), t, order))


def derivation(kind: str, name: str, unit: str, schedule: Schedule, segment: int) -> Derivation:
    """A "cubic" or "quintic" for the quantity with this name, such as "θ_1", in any one unit."""
    sheet, letter = Sheet(max(map(abs, schedule.points))), letter_for(name)
    names = (f"{letter}_0", f"{letter}_f", f"{letter}\u0307_0", f"{letter}\u0307_f", "t_f")
    if schedule.has_rule:
        sheet.say(
            f"The move passes each point p at its time t{unit and f', in {unit} and seconds'}. It starts and "
            "ends at rest."
        )
        conditions = via_points.conditions(sheet, schedule, segment, is_cubic=kind == "cubic")
        sheet.step(
            f"Take the segment from point {segment + 1} to {segment + 2}",
            "These are its initial and final conditions. From here on, the time t counts from its start.",
        )
        ends = _Ends(*map(sheet.let, names, conditions))
    else:
        units = f", in {unit} and {unit}/s" if unit else ""
        sheet.say(
            f"The initial and final positions and velocities{units}. "
            "The time t counts from the start, in seconds."
        )
        start, end, first, last = map(sheet.given, names[:4], schedule.ends(segment))
        ends = _Ends(start, end, first, last, symbol("t_f", schedule.span(segment)))
        sheet.steps[0].givens.append(ends.span)
    found = [each.value for each in (_cubic if kind == "cubic" else _quintic)(sheet, letter, ends)]
    sheet.step("The trajectory")
    state_in_numbers(sheet, letter, found, symbol("t"))
    title = "A cubic from its four conditions" if kind == "cubic" else "A quintic from its six conditions"
    return Derivation(title, sheet.steps, np.array(found))


def _choose(sheet: Sheet, letter: str, count: int) -> list[Term]:
    """States a polynomial with so many coefficients, and the derivatives that have conditions."""
    a = [symbol(f"a_{power}") for power in range(count)]
    for order, accent in enumerate(RATES[: count // 2]):
        sheet.state(symbol(f"{letter}{accent}(t)"), polynomial(a, symbol("t"), order))
    return a


def _cubic(sheet: Sheet, letter: str, ends: _Ends) -> list[Term]:
    change, first, last, span = ends.end - ends.start, ends.first, ends.last, ends.span
    sheet.step("Choose a cubic", "Four conditions need four coefficients.")
    a = _choose(sheet, letter, 4)
    sheet.step(INITIAL, "At t = 0, only the first term of each is left.")
    found = [sheet.let("a_0", ends.start), sheet.let("a_1", first)]
    sheet.step(FINAL, "These are two linear equations in the two remaining coefficients.")
    for order, wanted in enumerate((ends.end, last)):
        sheet.state(wanted, polynomial([ends.start, first, *a[2:]], span, order))
    sheet.step(
        "Solve them",
        "Multiply the second by the duration. Subtracting that from three times the first leaves a₂, and "
        "subtracting twice the first from it leaves a₃.",
    )
    return [
        *found,
        sheet.let("a_2", 3 * change / span**2 - (2 * first + last) / span),
        sheet.let("a_3", (first + last) / span**2 - 2 * change / span**3),
    ]


def _quintic(sheet: Sheet, letter: str, ends: _Ends) -> list[Term]:
    first, last, span = ends.first, ends.last, ends.span
    sheet.step(
        "Choose a quintic",
        "The acceleration is also to be zero at both ends, so that it never jumps. Six conditions need six "
        "coefficients.",
    )
    a = _choose(sheet, letter, 6)
    sheet.step(INITIAL, "At t = 0, only the first term of each is left.")
    found = [sheet.let("a_0", ends.start), sheet.let("a_1", first), sheet.let("a_2", ZERO)]
    sheet.step(FINAL, "These are three linear equations in the three remaining coefficients.")
    for order, wanted in enumerate((ends.end, last, ZERO)):
        sheet.state(wanted, polynomial([ends.start, first, ZERO, *a[3:]], span, order))

    sheet.step(
        "Tidy them",
        "Move the known terms to one side, and call them P and Q. Multiply the second equation by the "
        "duration, and the third by half its square.",
    )
    P, Q = sheet.let("P", ends.end - ends.start - first * span), sheet.let("Q", (last - first) * span)
    for factors, right in (((1, 1, 1), P), ((3, 4, 5), Q), ((3, 6, 10), ZERO)):
        sheet.state(total(factor * a[i] * span**i for i, factor in enumerate(factors, 3)), right)
    sheet.step(
        "Solve them",
        "Subtract three times the first from each of the others. That leaves two equations in a₄ and a₅, and "
        "the first then gives a₃.",
    )
    sheet.state(a[4] * span**4 + 2 * a[5] * span**5, Q - 3 * P)
    sheet.state(3 * a[4] * span**4 + 7 * a[5] * span**5, -3 * P)
    fifth, fourth = sheet.let("a_5", (6 * P - 3 * Q) / span**5), sheet.let("a_4", (7 * Q - 15 * P) / span**4)
    return [*found, sheet.let("a_3", (10 * P - 4 * Q) / span**3), fourth, fifth]
