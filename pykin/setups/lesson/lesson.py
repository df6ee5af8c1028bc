"""What a setup teaches."""

from dataclasses import dataclass
from typing import Annotated

from pykin.fields.records import NOT_STORED, Key
from pykin.setups.lesson.code import CODE
from pykin.setups.lesson.exercise import EXERCISE, Exercise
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

    @property
    def draft(self) -> ProblemSet | None:
        """The set that is being built, as opposed to one that is being answered."""
        return None if self.problem_set and self.problem_set.work else self.problem_set
