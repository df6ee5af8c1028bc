"""A student's answer: from the cells as they were typed to a verdict."""

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.programming import judging as of_programs
from pykin.exercises.questions.question import Question, Verdict
from pykin.inputs import InputError
from pykin.setups.lesson.exercise import Exercise


def row_names(question: Question, exercise: Exercise) -> list[str]:
    """The table's rows. An open-ended one has one more than is filled in, so as not to tell their number."""
    return list(question.rows) or [f"Row {i + 1}" for i in range(len(exercise.answer) + 1)]


def check_size(question: Question, exercise: Exercise) -> None:
    too_long = question.rows and len(exercise.answer) > len(question.rows)
    if too_long or any(len(row) > len(question.columns) for row in exercise.answer):
        raise InputError("exercise answer", "has more cells than its question.")


def typed_values(question: Question, exercise: Exercise) -> Floats:
    """The answer's numbers. An empty cell is the question's `blank`."""
    check_size(question, exercise)
    names = row_names(question, exercise)
    read = question.read or (lambda _, column, text, field: question.kinds[column].read(text, field))
    values = np.full((len(question.rows) or len(exercise.answer), len(question.columns)), question.blank)
    for i, row in enumerate(exercise.answer):
        for j, text in enumerate(row):
            if text:
                values[i, j] = read(i, j, text, f"{names[i]}, {question.columns[j]}")
    return values


def is_readable(question: Question, exercise: Exercise) -> bool:
    """Whether every cell can be read. One that cannot is kept, so that no older value is judged for it."""
    try:
        typed_values(question, exercise)
    except InputError:
        return False
    return True


def unfinished(question: Question, exercise: Exercise, values: Floats) -> str:
    """What has to be typed before the answer can be judged, if anything."""
    if not any(map(any, exercise.answer)):
        return "Type your answer into the table first."
    if not np.isnan(values).any():
        return ""
    i, j = np.argwhere(np.isnan(values))[0].tolist()
    if question.rows and len(question.columns) == 1:
        return f"Fill in {question.rows[i]} first."
    return f"Fill in {question.columns[j]} in row {question.rows[i] if question.rows else i + 1} first."


def verdict(question: Question, exercise: Exercise) -> Verdict:
    if question.program:
        return of_programs.verdict(question.program, exercise)
    try:
        values = typed_values(question, exercise)
    except InputError as error:
        return Verdict(False, str(error))
    missing = unfinished(question, exercise, values)
    return Verdict(False, missing) if missing else question.judge(values)
