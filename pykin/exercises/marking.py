"""Marking one hand-in. Only the name and the answers are taken from it, and no code is run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pykin.exercises.answers import verdict as judged
from pykin.exercises.asking import question_of
from pykin.formats.hand_ins.text import HandIn
from pykin.inputs import InputError
from pykin.setups.lesson.exercise import Exercise
from pykin.setups.lesson.problem_set import ProblemSet, Work
from pykin.setups.sets.answering import as_set_for
from pykin.setups.sets.problems import digest, identity, plain_name, setup_of
from pykin.wording import quoted

_ROW = re.compile(r"^(Row \d+|S[₀-₉]+) is wrong\. ")
# Only a right answer gets the full mark.
_MOST_PARTIAL = 0.99


@dataclass(frozen=True)
class Outcome:
    """The mark for one problem.

    Attributes:
        right: None without an answer, and for one that could not be judged, whose feedback then says why.
        slips: The feedback's single points.
        partial: What a wrong answer gets, in whole hundredths, if the set gives partial credit.
        code: The student's Python, for the teacher to read.
    """

    right: bool | None
    feedback: str = ""
    slips: Sequence[str] = ()
    partial: float = 0.0
    code: str = ""

    @property
    def score(self) -> float:
        return 1.0 if self.right else self.partial


@dataclass(frozen=True)
class Marked:
    """One hand-in with its marks, or with the reason why it has none.

    Attributes:
        source: The hand-in's file.
        outcomes: One for each of the teacher's problems.
        altered: The numbers of those that the hand-in does not have as the teacher has them.
        fingerprint: The same for two copies of one hand-in.
        skipped: Why it was not marked.
        is_other_file: Whether the file holds no hand-in at all, as a photo does.
    """

    source: str
    student: str = ""
    outcomes: Sequence[Outcome] = ()
    altered: Sequence[int] = ()
    fingerprint: str = ""
    skipped: str = ""
    is_other_file: bool = False

    @property
    def unjudged(self) -> list[int]:
        """The numbers of the problems whose answers could not be judged."""
        return [i for i, each in enumerate(self.outcomes, 1) if each.right is None and each.feedback]

    @property
    def total(self) -> float:
        return round(sum(each.score for each in self.outcomes), 2)


def mark(problem_set: ProblemSet, hand_in: HandIn) -> Marked:
    if not (hand_in.text or hand_in.fault):
        return Marked(hand_in.source, is_other_file=True)
    try:
        theirs, work = _their_work(problem_set, hand_in)
    except InputError as error:
        return Marked(hand_in.source, skipped=str(error).replace("The file:", "It", 1))
    by_problem = dict(zip(map(identity, theirs.problems), work.answers, strict=True))
    answers = [by_problem.get(identity(problem)) for problem in problem_set.problems]
    outcomes = [
        replace(_outcome(problem_set, i, work.student, answer), code=answer.code or "")
        if answer
        else Outcome(False, "Not your problem.")
        for i, answer in enumerate(answers)
    ]
    typed = [answer and (answer.answer, answer.convention, answer.code, answer.outputs) for answer in answers]
    return Marked(
        hand_in.source,
        work.student,
        outcomes,
        [number for number, answer in enumerate(answers, 1) if not answer],
        digest(repr((plain_name(work.student), typed))),
    )


def _their_work(own: ProblemSet, hand_in: HandIn) -> tuple[ProblemSet, Work]:
    theirs = hand_in.read().lesson.problem_set
    if not (theirs and theirs.work):
        raise InputError("The file", "is a robot's setup, and not a hand-in.")
    if not theirs.work.student:
        raise InputError("The file", "has no student's name. It may be the set as it was handed out.")
    whose = f"is from {quoted(theirs.work.student)}, but"
    if set(map(identity, own.problems)).isdisjoint(map(identity, theirs.problems)):
        title = f", {quoted(theirs.title)}" if theirs.title else ""
        raise InputError("The file", f"{whose} for another set{title}.")
    # A teacher may allow more after the deadline, so only a laxer copy counts as altered.
    if theirs.own_numbers != own.own_numbers or theirs.check > own.check or theirs.reveal > own.reveal:
        raise InputError("The file", f"{whose} its set has other rules than yours.")
    return theirs, theirs.work


def _outcome(problem_set: ProblemSet, index: int, student: str, answer: Exercise) -> Outcome:
    if not (any(map(any, answer.answer)) or answer.code):
        return Outcome(None)
    exercise = as_set_for(problem_set, index, student, answer)
    try:
        question = question_of(setup_of(problem_set.problems[index]), exercise)
    except InputError as error:
        return Outcome(None, str(error))
    verdict = judged(question, exercise)
    if question.program and not exercise.recorded:
        return Outcome(None, verdict.summary)
    if verdict.right:
        return Outcome(True)
    slips = dict.fromkeys(_ROW.sub("", note) for note in verdict.notes or [verdict.summary])
    partial = min(round(verdict.credit, 2), _MOST_PARTIAL) if problem_set.partial_credit else 0.0
    return Outcome(False, " ".join([verdict.summary, *verdict.notes]), list(slips), partial)
