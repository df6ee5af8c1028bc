"""A programming exercise: its drawer, its worksheet, and what a run of the student's code leaves in it."""

import json
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.exercises.programming import judging
from pykin.exercises.questions.question import Case, Program, Verdict
from pykin.inputs import whole_number
from pykin.setups.lesson.code import CODE, MAX_CODE, OUTPUTS, Output, Outputs
from pykin.setups.lesson.exercise import Exercise
from pykin.setups.setup import Setup

# The edits that change an answer.
EDITS = ("code", "ran", "case")
ADVICE = "Run shows what your function returns in each case, and Check also judges that."
ADVICE_WITHOUT_CHECK = (
    "Press Run after your last change. That records what your function returns, which is what is marked."
)
_CUT = "It was stopped in case"


def _subject(setup: Setup, exercise: Exercise) -> str:
    """What the code is for. A key that is pressed as the page turns must not land in the next problem."""
    work = setup.lesson.problem_set and setup.lesson.problem_set.work
    return f"{exercise.question}-{work.page if work else 0}"


def code_of(exercise: Exercise, program: Program) -> str:
    return program.template if exercise.code is None else exercise.code


def drawer(setup: Setup, exercise: Exercise, program: Program) -> w.Json:
    """The drawer, as `DrawerView` in `web/app/types.d.ts` has it. It has the inputs, and no answer."""
    calls = [case.arguments for case in program.cases]
    return {
        "subject": _subject(setup, exercise),
        "title": f"Write {program.function} here. It may use NumPy, but not pykin.",
        "code": code_of(exercise, program),
        "saves": f"practice.code.{_subject(setup, exercise)}",
        "longest": MAX_CODE,
        "trial": {"function": program.function, "calls": calls, "seed": exercise.seed},
    }


def edited(setup: Setup, exercise: Exercise, program: Program, path: Sequence[str], text: str) -> Exercise:
    match path:
        case ["code", subject] if subject == _subject(setup, exercise):
            code = CODE.read(text, "The code")
            if code != code_of(exercise, program):
                return replace(exercise, code=code, outputs=None, checked=False, case=None)
        case ["ran"]:
            run = json.loads(text)
            # The code may have been edited while it ran.
            if CODE.read(run["code"], "The code") == code_of(exercise, program):
                outputs = OUTPUTS.read(run["outputs"], "The code's output")
                if run.get("isCutShort"):
                    outputs = _cut_short(outputs, exercise.recorded, len(program.cases))
                return replace(exercise, outputs=outputs, checked=bool(run["checks"]), case=None)
        case ["case"]:
            return replace(exercise, case=whole_number(int(text), "Case", 1, len(program.cases)) - 1)
    return exercise


def _cut_short(outputs: Outputs, earlier: Outputs | None, cases: int) -> Outputs:
    """What is kept of a run that did not end. It never replaces one in which the same code got further."""
    if earlier and len(outputs.results) <= sum(not each.error.startswith(_CUT) for each in earlier.results):
        return earlier
    if not (done := len(outputs.results)):
        return outputs
    rest = Output(error=f"{_CUT} {done + 1}, before it returned. Does it loop for ever there?")
    return Outputs(outputs.seed, outputs.results + (rest,) * (cases - done))


def _verdicts(exercise: Exercise, program: Program) -> list[Verdict]:
    """One for each case, once the code has been checked."""
    outputs = exercise.recorded
    return judging.case_verdicts(program, outputs) if outputs and exercise.checked else []


def shown_case(exercise: Exercise, program: Program) -> tuple[Case, Verdict | None]:
    """The case on the stage, and its verdict if it has one.

    That is the chosen case, or else the first that fails.
    """
    index, verdicts = _shown_index(exercise, program), _verdicts(exercise, program)
    return program.cases[index], verdicts[index] if verdicts else None


def _shown_index(exercise: Exercise, program: Program) -> int:
    if exercise.case is not None and exercise.case < len(program.cases):
        return exercise.case
    return next((i for i, each in enumerate(_verdicts(exercise, program)) if not each.right), 0)


def buttons(program: Program, screen: Screen) -> list[w.Widget]:
    """Those that tell a student how their code does. The drawer takes them, since they run it."""
    drive = "Stop driving" if screen.driving else "Drive the robot"
    return [
        w.button("practice.check", "Check", primary=True, taken_by="drawer"),
        *([w.button("practice.drive", drive, taken_by="drawer")] if program.function == "ik" else []),
    ]


def results(exercise: Exercise, program: Program) -> list[w.Widget]:
    """The verdict, the case that is on the stage, and a choice of the others."""
    outputs, verdicts = exercise.recorded, _verdicts(exercise, program)
    index = _shown_index(exercise, program)
    marks = [" ✓" if each.right else " ✗" for each in verdicts] or [""] * len(program.cases)
    choices = (
        w.radio("practice.case", str(i + 1), f"{i + 1}{mark}", i == index) for i, mark in enumerate(marks)
    )
    output = outputs.results[index] if outputs and len(outputs.results) == len(program.cases) else None
    return [
        w.group("verdict", *_summary(exercise, program)),
        w.group("segments cases", *choices),
        # A case's name may say that it is out of reach, so it waits for Check.
        w.heading(f"Case {index + 1}: {program.cases[index].name}" if verdicts else f"Case {index + 1}"),
        *_details(exercise, program, output, verdicts[index] if verdicts else None),
    ]


def _summary(exercise: Exercise, program: Program) -> list[w.Widget]:
    """What Check has found. After a mere Run, it speaks only of an error or a wrong shape."""
    if not (outputs := exercise.recorded):
        return [w.status("", warning=True)]
    if exercise.checked:
        verdict = judging.verdict(program, exercise)
        notes = (w.note(each, "plain") for each in verdict.notes)
        return [w.status(verdict.summary, not verdict.right), *notes]
    if fault := judging.plain_fault(program, outputs):
        return [w.status(fault, warning=True)]
    return [w.status(f"Its outputs for {len(outputs.results)} cases are recorded.", warning=False)]


def _details(
    exercise: Exercise, program: Program, output: Output | None, verdict: Verdict | None
) -> list[w.Widget]:
    case = program.cases[_shown_index(exercise, program)]
    arguments = ", ".join(judging.shown(np.array(each)) for each in case.arguments)
    lines = [f">>> {program.function}({arguments})".replace("], [", "],\n        ["), *_returned(output)]
    details: list[w.Widget] = [w.listing("\n".join(lines))]
    if verdict and not verdict.right:
        # If there is only one slip, the verdict above has already named it.
        is_only_slip = len(judging.verdict(program, exercise).notes) == 1
        details += w.notes(
            " ".join(verdict.notes if is_only_slip else [verdict.summary, *verdict.notes]), "warning"
        )
    if exercise.revealed:
        right = [f"{numbers}  # {name}" if name else numbers for name, numbers in case.answer]
        details += [w.note("The right answer:", "plain"), w.listing("\n".join(right) or "[]")]
    return details


def _returned(output: Output | None) -> list[str]:
    if not output or output.error:
        return [output.error] if output else []
    try:
        values = judging.values_of(output)
    except ValueError:
        return []
    return ["None" if values is None else judging.shown(values).replace("], [", "],\n [")]
