"""What a setup teaches."""

from dataclasses import dataclass, replace
from typing import Annotated

from pykin.fields.lists import ListOf
from pykin.fields.records import NOT_STORED, Key
from pykin.setups.lesson.code import CODE
from pykin.setups.lesson.exercise import EXERCISE, IN_PYTHON, Exercise
from pykin.setups.lesson.frames_lab import Composition
from pykin.setups.lesson.problem_set import ProblemSet
from pykin.setups.values import ARMS, OF_ACTUATORS

# The start of Newton's method is left behind when the arm gains or loses a joint.
_START = Key(OF_ACTUATORS, kinds=ARMS, unless=lambda start, scope: len(start) != scope.robot.actuators.dof)


@dataclass(frozen=True)
class Lesson:
    exercise: Annotated[Exercise | None, EXERCISE] = None
    # A set holds setups, so it is stored around the setup, by `pykin.setups.documents`.
    problem_set: Annotated[ProblemSet | None, NOT_STORED] = None
    frames_lab: Composition = Composition()  # noqa: RUF009
    newton_start: Annotated[tuple[float, ...], _START] = ()
    # The drawer's Python. Until it is typed in, the drawer has lines that suit the robot.
    code: Annotated[str | None, CODE] = None
    # The programming exercises that were left with code in them.
    set_aside: Annotated[tuple[Exercise, ...], ListOf(EXERCISE, most=len(IN_PYTHON))] = ()

    @property
    def draft(self) -> ProblemSet | None:
        """The set that is being built, as opposed to one that is being answered."""
        return None if self.problem_set and self.problem_set.work else self.problem_set

    def left(self) -> "Lesson":
        """The lesson without its exercise, whose code is set aside."""
        if not self.exercise or self.exercise.code is None:
            return replace(self, exercise=None)
        kept = Exercise(self.exercise.question, code=self.exercise.code)
        return replace(self, exercise=None, set_aside=(*self._aside_but(kept.question), kept))

    def begun(self, question: str) -> "Lesson":
        """The lesson with this exercise, which takes back any code that was set aside for it."""
        code = next((each.code for each in self.set_aside if each.question == question), None)
        return replace(self, exercise=Exercise(question, code=code), set_aside=self._aside_but(question))

    def _aside_but(self, question: str) -> tuple[Exercise, ...]:
        return tuple(each for each in self.set_aside if each.question != question)
