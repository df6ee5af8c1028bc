"""The teacher's list of problems, and the set's rules."""

import json
from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.practice.exercise import with_fresh_viewpoint, without_telling_words
from pykin.app.practice.offers import TITLES
from pykin.exercises.asking import question_of
from pykin.setups.documents import write_setup
from pykin.setups.lesson.exercise import OF_FRAMES, QUESTIONS, Exercise
from pykin.setups.lesson.problem_set import ProblemSet
from pykin.setups.links import read_link
from pykin.setups.presets import NAMES, preset_setup
from pykin.setups.sets.answering import blank_work, opened, teachers_own
from pykin.setups.sets.problems import blank_answer, problem_from, setup_of
from pykin.setups.setup import Setup
from pykin.setups.values import MAX_CAPTION, MAX_TITLE

_RULES = {
    "check": "Students can check their answers",
    "reveal": "Students can show the right answers",
    "own_numbers": "Each student gets their own numbers",
    "partial_credit": "Partly right answers get partial credit",
}
_MARK_HERE = "As students cannot check, their page has no “Mark hand-ins”. Bookmark this one, to mark here."


def problem_title(problem: str) -> str:
    return ": ".join(filter(None, (TITLES[blank_answer(problem).question], setup_of(problem).title)))


def view(problem_set: ProblemSet) -> list[w.Widget]:
    title = w.field("set.title", "Title of the set", problem_set.title, words=True)
    instructions = w.field("set.description", "Instructions", problem_set.description, words=True)
    return [
        w.group("title closing", w.heading("Your problem set"), w.button("set.discard", "Discard the set")),
        w.group("named prose", "Title", title),
        w.group("named prose", "Instructions", instructions),
        *(_row(number, problem) for number, problem in enumerate(problem_set.problems, 1)),
        w.group(
            "rules",
            *(w.checkbox(f"set.rule.{key}", text, getattr(problem_set, key)) for key, text in _RULES.items()),
        ),
        w.group(
            "line",
            w.button("set.preview", "Preview", turns_to="problem"),
            w.button("set.share", "Share the set", primary=True, taken_by="share"),
            w.button("export.set", "Save the set"),
            w.button("marking.open", "Mark hand-ins", taken_by="marking"),
        ),
        w.note("Give students the link from Share. This page's own address opens the editor."),
        *([] if problem_set.check else [w.note(_MARK_HERE)]),
    ]


def _row(number: int, problem: str) -> w.Widget:
    name, seed = f"problem {number}", blank_answer(problem).seed
    subject = "frames" if blank_answer(problem).question in OF_FRAMES else "robot"
    return w.group(
        "problem",
        f"{number}. {problem_title(problem)}{f', variant {seed}' if seed else ''}",
        w.group(
            "buttons",
            w.button(
                f"set.robot.{number}", subject.capitalize(), f"Put the {subject} of {name} on the stage"
            ),
            w.button(f"set.up.{number}", "↑", f"Move {name} up"),
            w.button(f"set.down.{number}", "↓", f"Move {name} down"),
            w.button(f"set.remove.{number}", "×", f"Remove {name}"),
        ),
        w.field(
            f"set.note.{number}",
            f"Note on {name}",
            setup_of(problem).description,
            placeholder="A note for students",
            words=True,
        ),
    )


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    problem_set = setup.lesson.problem_set or ProblemSet()
    match path:
        case ["add"] if setup.lesson.exercise:
            said = "The problem was added without your code." if setup.lesson.exercise.code else ""
            return Edited(_with_problem(setup, problem_set, setup.lesson.exercise), said)
        case ["add", question]:
            return _with_problem(setup, problem_set, Exercise(inputs.choice(question, "Exercise", QUESTIONS)))
        case ["link"] if text.strip():
            return setup.with_lesson(problem_set=teachers_own(read_link(text), "The link"))
        case ["discard"]:
            return Edited(setup.with_lesson(problem_set=None), "The set was discarded.")
        case ["preview"]:
            bench = write_setup(setup.with_lesson(problem_set=None))
            return opened(problem_set, replace(blank_work(problem_set), preview=bench))
        case ["robot", number] if 0 < int(number) <= len(problem_set.problems):
            return _staged(setup, problem_set, problem_set.problems[int(number) - 1])
    edited = setup.lesson.problem_set and _edited(problem_set, path, text)
    said = f"Problem {path[1]} removed." if path[0] == "remove" else ""
    return Edited(setup.with_lesson(problem_set=edited if edited and edited.problems else None), said)


def _staged(setup: Setup, problem_set: ProblemSet, problem: str) -> Edited:
    """The problem's robot on the stage, or for a problem on frames, its motions in the Frames lab."""
    own = setup_of(problem)
    if blank_answer(problem).question in OF_FRAMES:
        in_lab = setup.with_view(tab="steps", steps=replace(setup.view.steps, topic="frames"))
        return Edited(
            in_lab.with_lesson(frames_lab=own.lesson.frames_lab), "The lab has the problem's motions."
        )
    staged = own.with_lesson(exercise=None, problem_set=problem_set).with_view(tab="practice")
    return Edited(staged, begins_work=True)


def _with_problem(setup: Setup, problem_set: ProblemSet, exercise: Exercise) -> Setup:
    # An example's caption is not the teacher's, and may say how many branches there are.
    borrowed = any(setup.description == preset_setup(name).description for name in NAMES)
    worded = without_telling_words(replace(setup, description="") if borrowed else setup, exercise.question)
    problem = problem_from(worded, exercise)
    question_of(setup_of(problem), exercise)
    longer = replace(problem_set, problems=(*problem_set.problems, problem))
    left = with_fresh_viewpoint(setup, exercise.question) if setup.lesson.exercise else setup
    return replace(left, lesson=replace(left.lesson.left(), problem_set=longer)).with_view(tab="practice")


def _edited(problem_set: ProblemSet, path: Sequence[str], text: str) -> ProblemSet:
    match path:
        case ["title"]:
            return replace(problem_set, title=inputs.text(text.strip(), "Title", MAX_TITLE))
        case ["description"]:
            return replace(problem_set, description=inputs.text(text.strip(), "Instructions", MAX_CAPTION))
        case ["rule", "check"]:
            return replace(problem_set, check=bool(text))
        case ["rule", "reveal"]:
            return replace(problem_set, reveal=bool(text))
        case ["rule", "own_numbers"]:
            return replace(problem_set, own_numbers=bool(text))
        case ["rule", "partial_credit"]:
            return replace(problem_set, partial_credit=bool(text))
        case [verb, number] if 0 < int(number) <= len(problem_set.problems):
            problems = _rearranged(list(problem_set.problems), verb, int(number) - 1, text)
            return replace(problem_set, problems=tuple(problems))
    return problem_set


def _rearranged(problems: list[str], verb: str, index: int, text: str) -> list[str]:
    problem = problems.pop(index)
    if verb == "note":
        # All else stays as it is written, so that hand-ins are still for the same problem.
        note = inputs.text(text.strip(), "Note", MAX_CAPTION)
        problem = json.dumps(json.loads(problem) | {"description": note})
    if verb != "remove":
        problems.insert(max(0, index + {"up": -1, "down": 1}.get(verb, 0)), problem)
    return problems
