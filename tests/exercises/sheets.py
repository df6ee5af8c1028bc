"""An exercise as a student has it: the numbers that it states, and what it says to an answer."""

import re

import numpy as np

from pykin.exercises import asking
from pykin.setups.lesson.exercise import Exercise
from tests.explain.test_exercise_laws import robot, verdict


def numbers_in(text):
    return [float(each) for each in re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", text)]


class Sheet:
    """`setup` may be a robot's name."""

    def __init__(self, setup, name, seed=0):
        self.exercise = Exercise(name, seed)
        self.question = asking.question_of(robot(setup) if isinstance(setup, str) else setup, self.exercise)
        self.prompt, self.facts = self.question.prompt, self.question.facts

    @property
    def given(self):
        """The numbers of a table of one row."""
        return np.array([numbers_in(cell)[0] for cell in self.facts[1][1:]])

    def stated(self, before):
        """The number or the vector after these words of the prompt."""
        return np.array(numbers_in(re.search(rf"{before} (\(.*?\)|\S+)", self.prompt)[1]))

    def judged(self, values):
        """The verdict on a table or a column, with numbers to three digits and degrees to a tenth."""
        rows = [row if isinstance(row, list | np.ndarray) else [row] for row in values]
        digits = [".1f" if kind.unit == "°" else ".3g" for kind in self.question.kinds]
        cells = [
            [x if isinstance(x, str) else format(x, each) for x, each in zip(row, digits, strict=True)]
            for row in rows
        ]
        return verdict(self.exercise, self.question, cells)

    def says(self, values):
        found = self.judged(values)
        return " ".join([found.summary, *found.notes])
