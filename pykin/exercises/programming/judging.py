"""From what a student's function returned in each case to the verdict on it."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.questions.question import Case, Program, Verdict
from pykin.setups.lesson.code import Output, Outputs
from pykin.setups.lesson.exercise import Exercise

# In sizes or radians. It lets in lengths that were typed to five digits, and a numerical method.
TOLERANCE = 1e-4
# A result with a number beyond this many sizes or radians is not drawn.
FAR = 1e3
_MOST_SLIPS = 3
# What `math.acos` and `math.sqrt` say, before Python 3.14 and since.
_DOMAIN_ERRORS = ("math domain error", "expected a number in range", "expected a nonnegative input")

NOT_RUN = "The code has not been run since it, or its numbers, last changed."
_NAN = "It returns NaN or infinity."
DEGREES_IN = "The joint angles are taken for degrees. They are given in radians."


class WrongShape(Verdict):
    """The verdict on a result that has not the form that was asked for, whatever its numbers."""


def verdict(program: Program, exercise: Exercise) -> Verdict:
    """Its notes are the slips, each once, with the commonest first."""
    if not (outputs := exercise.recorded):
        return Verdict(False, NOT_RUN)
    if not (found := case_verdicts(program, outputs)):
        return Verdict(False, outputs.fault or NOT_RUN)
    passed = sum(each.right for each in found)
    if passed == len(found):
        return Verdict(True, f"Right. All {passed} cases pass.")
    solves_some = any(
        each.credit and case.earns_alone for each, case in zip(found, program.cases, strict=True)
    )
    slips = [each.summary for each in found if not each.right]
    by_count = sorted(dict.fromkeys(slips), key=slips.count, reverse=True)
    # Beside a common slip, one that fits a single case may fit by chance.
    repeated = [each for each in by_count if slips.count(each) > 1]
    # Advice on the hard cases would mislead while no ordinary one works.
    notes = (repeated or by_count)[: _MOST_SLIPS if solves_some else 1]
    credit = sum(each.credit for each in found) / len(found) if solves_some else 0.0
    return Verdict(False, f"{passed} of {len(found)} cases pass.", notes, credit=credit)


def plain_fault(program: Program, outputs: Outputs) -> str:
    """The first error or wrong shape, if there is one. It tells nothing of the right answers."""
    judged = zip(outputs.results, case_verdicts(program, outputs), strict=False)
    faults = (
        f"Case {number}: {output.error or each.summary}"
        for number, (output, each) in enumerate(judged, 1)
        if output.error or isinstance(each, WrongShape)
    )
    return outputs.fault or next(faults, "")


@lru_cache(maxsize=32)
def case_verdicts(program: Program, outputs: Outputs) -> list[Verdict]:
    """One for each case, or none if the outputs are not of these cases."""
    if len(outputs.results) != len(program.cases):
        return []
    return [case_verdict(case, output) for case, output in zip(program.cases, outputs.results, strict=True)]


def case_verdict(case: Case, output: Output) -> Verdict:
    """A wrong one's summary is its slip, in the same words for every case and student. Its notes say more."""
    if output.error:
        is_outside_domain = any(words in output.error for words in _DOMAIN_ERRORS)
        if is_outside_domain and case.if_no_number:
            return Verdict(False, case.if_no_number, [output.error])
        return Verdict(False, output.error)
    try:
        values = values_of(output)
    except ValueError:
        return Verdict(False, "Its recorded output is damaged.")
    if values is not None and not np.isfinite(values).all():
        return Verdict(False, f"{_NAN} {case.if_no_number}".strip())
    # Wild numbers may overflow on the way to being found wrong.
    with np.errstate(all="ignore"):
        return case.judge(values)


def values_of(output: Output) -> Floats | None:
    """The array that the function returned, or None if it returned None."""
    if not (output.shape or output.numbers):
        return None
    return np.array([float(each) for each in output.numbers.split()]).reshape(output.shape)


def wrong_shape(values: Floats | None, wanted: str) -> Verdict:
    """The verdict on a result of the wrong shape. `wanted` says in words what it should be."""
    if values is None:
        return WrongShape(False, f"It returns None, and should return {wanted}. Is a return missing?")
    return WrongShape(
        False, f"It should return {wanted}.", [f"What it returns has the shape {values.shape}."]
    )


def first_slip(slips: Iterable[tuple[str, float]], otherwise: str) -> str:
    """The first slip under which no error is left."""
    return next((text for text, left in slips if left <= TOLERANCE), otherwise)


def shown(values: Floats) -> str:
    """Numbers as Python prints them, to four decimals."""
    return str((np.round(values, 4) + 0.0).tolist())
