"""An exercise's question, the table for its answer, and the verdict."""

from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited
from pykin.app.equipment import folds
from pykin.app.kinds.lookup import kind_of
from pykin.app.parts import View
from pykin.app.practice import driving, programming
from pykin.app.practice.offers import TITLES
from pykin.app.screen import Screen
from pykin.exercises import answers, asking
from pykin.exercises.questions.question import Question
from pykin.inputs import whole_number
from pykin.serial.dh import CONVENTION_TITLES, CONVENTIONS
from pykin.setups.lesson.exercise import DESCRIPTIONS, MAX_SEED, OF_FRAMES, Exercise
from pykin.setups.presets import NAMES, preset_setup
from pykin.setups.setup import DrawnSetup, Setup
from pykin.setups.view import Viewpoint
from pykin.text.numbers import read_number
from pykin.text.quantities import Quantity

# The edits that change an answer, and leave the question as it is.
WORKSHEET_EDITS = ("cell", "check", "reveal", "convention", "clear", *programming.EDITS)
_CLEARED = "Your answer was cleared."


def asked(setup: Setup) -> tuple[Exercise, Question]:
    assert setup.lesson.exercise
    return setup.lesson.exercise, asking.question_of(setup, setup.lesson.exercise)


def view(setup: Setup, screen: Screen) -> View:
    exercise, words = asked(setup)[0], ". ".join(filter(None, (setup.title, setup.description)))
    is_of_robot = exercise.question not in OF_FRAMES
    of_the_page = [
        w.button("set.add", "Add this to the set"),
        w.button("practice.share", "Share this exercise", taken_by="share"),
        w.button("practice.leave", "Leave the exercise"),
    ]
    widgets = [
        w.heading(TITLES[exercise.question]),
        *([w.note(words)] if words and is_of_robot and not screen.embed else []),
        *worksheet(setup, screen),
        w.group(
            "line closing",
            w.button("practice.new", "New numbers"),
            w.field("practice.seed", "Variant", str(exercise.seed), label="Variant"),
            *([] if screen.embed else of_the_page),
        ),
    ]
    return View({"practice": widgets} | ({} if is_of_robot else {"title": [], "caption": []}))


def worksheet(
    setup: Setup, screen: Screen, check: bool = True, reveal: bool = True, onward: w.Widget | None = None
) -> list[w.Widget]:
    """The question, the answer's table and the verdict. `check` and `reveal` say which buttons there are."""
    exercise, question = asked(setup)
    program = question.program
    checks = (
        programming.buttons(program, screen)
        if program
        else [w.button("practice.check", "Check", primary=True)]
    )
    buttons = w.group(
        "line",
        *(checks if check else []),
        w.button("practice.reveal", f"{'Hide' if exercise.revealed else 'Show'} the answer")
        if reveal
        else None,
        w.button("practice.clear", "Clear", "Clear your answer"),
        onward,
    )
    if program:
        advice = w.note(programming.ADVICE if check else programming.ADVICE_WITHOUT_CHECK)
        results = programming.results(exercise, program)
        given = w.fold("given", "The robot", _given(setup, exercise, question))
        return [w.note(question.prompt, "plain"), buttons, *results, advice, given]
    sheet = [
        w.note(question.prompt, "plain"),
        w.group("worksheet", _given(setup, exercise, question), _answer_fields(exercise, question)),
        buttons,
        _verdict(exercise, question),
    ]
    if exercise.revealed:
        rows = [[name, *_shown(question, i, row)] for i, (name, row) in enumerate(question.answer)]
        sheet.append(w.table("The answer", _headings(question), rows, "numbers"))
    on_rows = "" if question.rows else " A new row appears for the next solution."
    return [*sheet, *w.notes(question.advice + on_rows)]


def drawer(setup: Setup, screen: Screen) -> w.Json | None:
    """Only a programming exercise has the drawer. In any other, pykin would give the answer away."""
    exercise, question = asked(setup)
    if not question.program:
        return None
    drive = {"drive": driving.arguments(setup)} if driving.is_on(setup, screen) else {}
    return programming.drawer(setup, exercise, question.program) | drive


def _given(setup: Setup, exercise: Exercise, question: Question) -> w.Widget:
    """The robot's description, unless that is what is asked for, and the question's own numbers."""
    given: list[w.Widget] = []
    if question.describes and exercise.question not in DESCRIPTIONS:
        # A drawing is asked about with round dimensions, or as a variant of itself.
        is_redescribed = isinstance(setup, DrawnSetup) or question.gives_masses
        given += kind_of(setup).editor.description(question.setup if is_redescribed else setup)
    if question.gives_masses:
        given += folds.description(question.setup)
    if question.facts:
        headings, *rows = question.facts
        given.append(w.table("Given", headings, rows, "numbers"))
    return w.group("column", *given)


def _headings(question: Question) -> list[str]:
    columns = zip(question.columns, question.kinds, strict=True)
    return ["", *(f"{name} ({kind.unit})" if kind.unit else name for name, kind in columns)]


def _answer_fields(exercise: Exercise, question: Question) -> w.Widget:
    typed = {(i, j): text for i, row in enumerate(exercise.answer) for j, text in enumerate(row)}
    rows: list[list[w.Widget]] = []
    for i, row in enumerate(answers.row_names(question, exercise)):
        choices = question.choices.get(i)
        cells = [
            _cell(f"practice.cell.{i}.{j}", f"Answer, {row}, {column}", typed.get((i, j), ""), choices)
            for j, column in enumerate(question.columns)
        ]
        rows.append([row, *cells])
    convention = w.select("practice.convention", "Your convention", exercise.convention, CONVENTION_TITLES)
    return w.group(
        "column answer",
        w.group("line", "Convention", convention) if exercise.question == "table" else None,
        w.table("Your answer", _headings(question), rows, "editor"),
    )


def _verdict(exercise: Exercise, question: Question) -> w.Widget:
    """What Check found. Before that, it speaks only of a cell that cannot be read."""
    if not exercise.checked and answers.is_readable(question, exercise):
        return w.group("verdict", w.status("", warning=False))
    verdict = answers.verdict(question, exercise)
    notes = (w.note(note, "plain") for note in verdict.notes)
    return w.group("verdict", w.status(verdict.summary, warning=not verdict.right), *notes)


def _cell(id: str, name: str, text: str, choices: Sequence[str] | None) -> w.Widget:
    if not choices:
        return w.field(id, name, text, as_typed=True)
    return w.select(id, name, text, {each: each or "Choose" for each in ("", *choices, text)})


def _shown(question: Question, row: int, values: Sequence[float]) -> list[str]:
    if choices := question.choices.get(row):
        return [choices[int(each)] for each in values]
    return list(map(Quantity.short, question.kinds, values))


def edit(setup: Setup, path: Sequence[str], text: str) -> Edited:
    exercise, question = asked(setup)
    if question.program and path[0] in programming.EDITS:
        return Edited(
            setup.with_lesson(exercise=programming.edited(setup, exercise, question.program, path, text))
        )
    setup = setup.with_view(tab="practice")
    if path[0] == "leave":
        return Edited(_left(setup, exercise), _CLEARED if exercise.answer else "")
    edited = _edited(exercise, question, path, text)
    is_cleared = exercise.is_begun and not edited.is_begun and path[0] != "cell"
    return Edited(setup.with_lesson(exercise=edited), _CLEARED if is_cleared else "")


def _left(setup: Setup, exercise: Exercise) -> Setup:
    """The setup after its exercise. An example gets back the words that would have told the answer."""
    if isinstance(setup, DrawnSetup) and not (setup.title or setup.description):
        examples = map(preset_setup, NAMES)
        example = next((each for each in examples if each.mechanism == setup.mechanism), setup)
        setup = replace(setup, title=example.title, description=example.description)
    return with_fresh_viewpoint(replace(setup, lesson=setup.lesson.left()), exercise.question)


def with_fresh_viewpoint(setup: Setup, question: str) -> Setup:
    """The setup on entering or leaving a question.

    One on frames has another scene than the robot's, so neither keeps the other's zoom or camera.
    """
    return setup.with_view(viewpoint=Viewpoint()) if question in OF_FRAMES else setup


def without_telling_words(setup: Setup, question: str) -> Setup:
    """An example's title and caption name its class and its number of links."""
    if question not in ("mobility", "grashof"):
        return setup
    examples = list(map(preset_setup, NAMES))
    return replace(
        setup,
        title="" if setup.title in (each.title for each in examples) else setup.title,
        description="" if setup.description in (each.description for each in examples) else setup.description,
    )


def _edited(exercise: Exercise, question: Question, path: Sequence[str], text: str) -> Exercise:
    blank = Exercise(exercise.question, exercise.seed, convention=exercise.convention)
    match path:
        case ["cell", row, column]:
            return replace(
                exercise,
                answer=_with_cell(exercise, question, int(row), int(column), text.strip()),
                checked=False,
            )
        case ["check"]:
            return replace(exercise, checked=True)
        case ["reveal"]:
            return replace(exercise, revealed=not exercise.revealed)
        case ["convention"]:
            return replace(exercise, convention=inputs.choice(text, "Convention", CONVENTIONS), checked=False)
        case ["clear"]:
            return blank
        case ["new"]:
            return replace(blank, seed=exercise.seed % MAX_SEED + 1, code=exercise.code)
        case ["seed"]:
            seed = whole_number(read_number(text, "Variant"), "Variant", 0, MAX_SEED)
            return exercise if seed == exercise.seed else replace(blank, seed=seed, code=exercise.code)
    return exercise


def _with_cell(
    exercise: Exercise, question: Question, row: int, column: int, text: str
) -> tuple[tuple[str, ...], ...]:
    """The answer with one cell typed. Empty cells and rows are dropped where they hold no place."""
    rows = [list(each) for each in exercise.answer] + [[] for _ in range(row + 1 - len(exercise.answer))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = text
    for cells in rows:
        while cells and not cells[-1]:
            cells.pop()
    while rows and not rows[-1]:
        rows.pop()
    return tuple(tuple(cells) for cells in rows if cells or question.rows)
