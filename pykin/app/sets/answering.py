"""A set as a student sees it: a page to start on, one for each problem, and one for handing in."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.parts import Tab, View
from pykin.app.practice import exercise, overlay
from pykin.app.screen import Screen
from pykin.app.sets.building import problem_title
from pykin.exercises import answers, asking
from pykin.exercises.programming.judging import plain_fault
from pykin.inputs import InputError, whole_number
from pykin.setups.lesson.exercise import Exercise
from pykin.setups.lesson.problem_set import ProblemSet, Work
from pykin.setups.links import write_fragment
from pykin.setups.sets.answering import as_set_for, blank_work, handed_in, is_begun, not_run, opened
from pykin.setups.sets.documents import STUDENT
from pykin.setups.sets.problems import MAX_PROBLEMS, setup_of
from pykin.setups.setup import Setup

_OWN_NUMBERS = "Your numbers are drawn from this. If you change it, you get other numbers."
_PARTIAL_CREDIT = "A partly right answer gets partial credit. Rows of guesses count against it."
_RUN_FIRST = (
    "Your code is marked by what it returns, and has not been run as it now is. Press Run there first."
)
_NOT_SENT = "pykin sends nothing. Give your teacher the file or the link, as you were asked to."
_MARKED_IN_THE_EDITOR = (
    "Students cannot check this set, so “Mark hand-ins” is only in its editor. Go back to the address where "
    "you made the set, or find it under Open, in Recent work. On another computer, open any example, and "
    "give the Practice tab your set's link or file."
)
_CLEAR_FIRST = (
    "Hand-ins are marked against a blank set. Clear your trial answers, and the button appears here."
)
_SIGNS = {"Right": " ✓", "Not right yet": " ✗", "Has an error": " !", "Answered": " •"}


def tab() -> Tab:
    edits = {"practice": _answer, "set": _edit}
    return Tab(_view, overlay.stage, _legend, overlay.pointed, edits, stands_alone=True, drawer=_drawer)


def _parts(setup: Setup) -> tuple[ProblemSet, Work]:
    assert setup.lesson.problem_set
    assert setup.lesson.problem_set.work
    return setup.lesson.problem_set, setup.lesson.problem_set.work


def _is_on_problem(problem_set: ProblemSet, work: Work) -> bool:
    """A student who has not given a name has no numbers of their own yet."""
    return 0 < work.page <= len(work.answers) and bool(work.student or not problem_set.own_numbers)


def _legend(setup: Setup) -> str:
    problem_set, work = _parts(setup)
    drawn = _is_on_problem(problem_set, work) and (problem_set.check or work.answers[work.page - 1].revealed)
    return overlay.legend(setup) if drawn else ""


def _drawer(setup: Setup, screen: Screen) -> w.Json | None:
    return exercise.drawer(setup, screen) if _is_on_problem(*_parts(setup)) else None


def _view(setup: Setup, screen: Screen) -> View:
    problem_set, work = _parts(setup)
    states = [_state(problem_set, work, i) for i in range(len(work.answers))]
    titles = ["Start", *(f"{i}{_SIGNS.get(state, '')}" for i, state in enumerate(states, 1)), "Hand in"]
    if work.page > len(states):
        page = _hand_in(problem_set, work, states, screen)
    elif _is_on_problem(problem_set, work):
        page = _problem(setup, problem_set, work, screen)
    else:
        page = _start(problem_set, work, states, screen)
    back = w.group("line preview", "This is what students see.", w.button("set.back", "Back to editing"))
    return View(
        {
            "tabs": [
                w.tabs(
                    "set.page",
                    "Problems",
                    str(work.page),
                    {str(i): t for i, t in enumerate(titles)},
                    turns_to="problem",
                )
            ],
            "practice": [back, *page] if work.preview else page,
            "title": [w.heading(problem_set.title or "Problem set")],
            "caption": [],
            # The teacher's unit stays, so that typed angles never change their meaning.
            "units": [],
        }
    )


def _state(problem_set: ProblemSet, work: Work, index: int) -> str:
    answer = as_set_for(problem_set, index, work.student, work.answers[index])
    return _state_of(problem_set.problems[index], answer) if answer.is_begun else "Not answered"


@lru_cache(maxsize=2 * MAX_PROBLEMS)
def _state_of(problem: str, answer: Exercise) -> str:
    try:
        question = asking.question_of(setup_of(problem), answer)
        if question.program:
            if not answer.recorded:
                return "Not run"
            if plain_fault(question.program, answer.recorded):
                return "Has an error"
        elif answers.unfinished(question, answer, answers.typed_values(question, answer)):
            return "Unfinished"
        if not answer.checked:
            return "Answered"
        return "Right" if answers.verdict(question, answer).right else "Not right yet"
    except InputError:
        return "Unfinished"


def _name(problem_set: ProblemSet, work: Work) -> list[w.Widget]:
    field = w.field("set.student", "Your name or number", work.student, words=True)
    return [
        w.group("student", "Your name or number", field),
        *([w.note(_OWN_NUMBERS)] if problem_set.own_numbers else []),
    ]


def _contents(problem_set: ProblemSet, states: Sequence[str]) -> w.Widget:
    rows = (
        [f"{i}. {problem_title(problem)}", state]
        for i, (problem, state) in enumerate(zip(problem_set.problems, states, strict=True), 1)
    )
    return w.table("Problems", ["Problem", "Your answer"], rows, "contents")


def _for_the_teacher(problem_set: ProblemSet, work: Work) -> w.Widget:
    """The way to marking. To mark their own hand-in would check it, so the button goes with Check."""
    if not problem_set.check:
        way: w.Widget = w.note(_MARKED_IN_THE_EDITOR, "plain")
    elif is_begun(work):
        way = w.note(_CLEAR_FIRST, "plain")
    else:
        way = w.group("line", w.button("marking.open", "Mark hand-ins", taken_by="marking"))
    return w.fold("teacher", "For the teacher", way)


def _start(problem_set: ProblemSet, work: Work, states: Sequence[str], screen: Screen) -> list[w.Widget]:
    return [
        *([] if screen.embed else [w.heading(problem_set.title or "Problem set")]),
        *w.notes(problem_set.description, "plain"),
        *([w.note(_PARTIAL_CREDIT, "plain")] if problem_set.partial_credit else []),
        *_name(problem_set, work),
        w.group(
            "line",
            w.button("set.begin", "Go to the problems", primary=True, turns_to="problem"),
            w.button("set.restart", "Clear name and answers") if is_begun(work) else None,
        ),
        _contents(problem_set, states),
        *([] if screen.embed or work.preview else [_for_the_teacher(problem_set, work)]),
    ]


def _problem(setup: Setup, problem_set: ProblemSet, work: Work, screen: Screen) -> list[w.Widget]:
    return [
        w.heading(f"{work.page}. {problem_title(problem_set.problems[work.page - 1])}"),
        *w.notes(setup.description, "plain"),
        *exercise.worksheet(
            setup,
            screen,
            problem_set.check,
            problem_set.reveal,
            w.button("set.next", "Next", primary=not problem_set.check, turns_to="problem"),
        ),
    ]


def _hand_in(problem_set: ProblemSet, work: Work, states: Sequence[str], screen: Screen) -> list[w.Widget]:
    unrun = not_run(problem_set, work)
    link = work.student and not unrun and f"{screen.site}#{write_fragment(handed_in(problem_set, work))}"
    to_run = (
        w.button(f"set.page.{number}.run", f"Go to problem {number}", turns_to="problem") for number in unrun
    )
    # To touch up a name here would change the questions, just after they have been answered.
    settled = work.student and problem_set.own_numbers
    save = w.button("export.hand-in", "Save the hand-in file", primary=True)
    return [
        w.heading("Hand in"),
        _contents(problem_set, states),
        *([w.note(f"From {work.student}", "plain")] if settled else _name(problem_set, work)),
        *(
            [w.status(_RUN_FIRST, warning=True), w.group("line", *to_run)]
            if unrun
            else [w.group("line", save)]
        ),
        *([w.code("set.hand-in", "Hand-in link", link, "Copy the hand-in link")] if link else []),
        w.note(_NOT_SENT, "plain"),
    ]


def _answer(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    problem_set, work = _parts(setup)
    if not _is_on_problem(problem_set, work) or path[0] not in exercise.WORKSHEET_EDITS:
        return setup
    answers, edited = list(work.answers), exercise.edit(setup, path, text)
    assert edited.setup.lesson.exercise
    answers[work.page - 1] = edited.setup.lesson.exercise
    answered = replace(problem_set, work=replace(work, answers=tuple(answers)))
    return edited.but(setup.with_lesson(problem_set=answered))


def _edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    problem_set, work = _parts(setup)
    last = len(work.answers) + 1
    match path:
        case ["page", number, *_]:
            return opened(problem_set, replace(work, page=whole_number(int(number), "Page", 0, last)))
        case ["next"]:
            return opened(problem_set, replace(work, page=min(work.page + 1, last)))
        case ["begin"]:
            if problem_set.own_numbers and not work.student:
                raise InputError("Your name or number", "is needed first, as your numbers are drawn from it.")
            return opened(problem_set, replace(work, page=max(work.page, 1)))
        case ["student"]:
            return opened(problem_set, replace(work, student=STUDENT.read(text, "Your name or number")))
        case ["restart"]:
            blank = opened(problem_set, replace(blank_work(problem_set), preview=work.preview))
            return Edited(blank, "Your name and answers were cleared.", clears_answers=True)
        case ["back"] if work.preview:
            return setup_of(work.preview).with_lesson(problem_set=replace(problem_set, work=None))
    return setup
