"""A set as a student has it: the setup is then that of the problem on the open page."""

from dataclasses import replace

from pykin.inputs import InputError
from pykin.setups.lesson.exercise import Exercise
from pykin.setups.lesson.problem_set import ProblemSet, Work
from pykin.setups.sets.problems import blank_answer, own_seed, setup_of
from pykin.setups.setup import Setup


def blank_work(problem_set: ProblemSet) -> Work:
    return Work(tuple(map(blank_answer, problem_set.problems)))


def is_begun(work: Work) -> bool:
    return bool(work.student or any(each.is_begun for each in work.answers))


def as_set_for(problem_set: ProblemSet, index: int, student: str, answer: Exercise) -> Exercise:
    """A student's answer, under the set's own question, numbers and rules."""
    problem = problem_set.problems[index]
    given = blank_answer(problem)
    return replace(
        answer,
        question=given.question,
        seed=own_seed(problem, student) if problem_set.own_numbers and student else given.seed,
        checked=answer.checked and problem_set.check,
        revealed=answer.revealed and problem_set.reveal,
    )


def staged_index(work: Work) -> int:
    """The first and last pages have no problem, and show the robot of the one next to them."""
    return min(max(work.page, 1), len(work.answers)) - 1


def opened(problem_set: ProblemSet, work: Work | None = None) -> Setup:
    """The setup that shows a set with a student's `work`, or without any as it is handed out."""
    if not problem_set.problems:
        raise InputError("The set", "has no problems yet. Add one first.")
    work = work or blank_work(problem_set)
    index = staged_index(work)
    return (
        setup_of(problem_set.problems[index])
        .with_lesson(
            exercise=as_set_for(problem_set, index, work.student, work.answers[index]),
            problem_set=replace(problem_set, work=work),
        )
        .with_view(tab="practice")
    )


def not_run(problem_set: ProblemSet, work: Work) -> list[int]:
    """The numbers of the problems whose code has no outputs for this student's inputs."""
    answers = (as_set_for(problem_set, i, work.student, each) for i, each in enumerate(work.answers))
    return [number for number, each in enumerate(answers, 1) if each.code and not each.recorded]


def handed_in(problem_set: ProblemSet, work: Work) -> Setup:
    """The setup of a hand-in. It opens at its first problem, for whoever reads it."""
    if not work.student:
        raise InputError("Hand in", "needs your name or number. Type it above.")
    if numbers := not_run(problem_set, work):
        raise InputError("Hand in", f"needs the outputs of your code. Press Run in problem {numbers[0]}.")
    return opened(problem_set, replace(work, page=1, preview=""))


def teachers_own(setup: Setup, field: str) -> ProblemSet:
    """The set to edit or to mark against."""
    problem_set = setup.lesson.problem_set
    if not (problem_set and problem_set.problems):
        raise InputError(field, "holds no problem set.")
    if (work := problem_set.work) and is_begun(work) and not work.preview:
        problem = "has a name or answers in it, so it may be a student's altered copy."
        raise InputError(field, f"{problem} Use the set as you gave it to the class.")
    return replace(problem_set, work=None)
