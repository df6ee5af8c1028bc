"""An exercise, with a student's answer."""

from dataclasses import dataclass
from typing import Annotated

from pykin.fields.lists import ListOf
from pykin.fields.plain import Choice, Text, Whole, counted_from_one
from pykin.fields.records import Record
from pykin.serial.dh import Convention
from pykin.setups.lesson.code import CODE, OUTPUTS, Outputs
from pykin.text.numbers import MAX_TYPED

# These ask for a description of a serial arm, so they do not show the one that it has.
DESCRIPTIONS = ("table", "screws")
# These need an arm with masses: for the torques that hold it still, and for its mass matrix.
OF_MASSES = ("holding", "inertia")
# No closed chain is asked these.
OF_SERIAL_ARMS = ("statics", "singularities", "cubic")
OF_ARMS = ("branches", "pose", "jacobian", *DESCRIPTIONS, *OF_MASSES, *OF_SERIAL_ARMS)
# Only a drawn linkage is asked these.
OF_DRAWINGS = ("mobility", "grashof", "position", "velocity", "acceleration")
# These are about the Frames lab's motions, whatever the robot.
OF_FRAMES = ("rotation", "transform", "inverse")
# These are answered with a function in Python.
IN_PYTHON = ("write-fk", "write-ik", "write-jacobian", "write-trajectory")
QUESTIONS = (*OF_ARMS, *OF_DRAWINGS, *OF_FRAMES, *IN_PYTHON)
MAX_SEED, MAX_ROWS, MAX_COLUMNS = 999_999_999, 40, 32
_CELLS = ListOf(ListOf(Text(MAX_TYPED), most=MAX_COLUMNS), most=MAX_ROWS)


@dataclass(frozen=True)
class Exercise:
    """A question by its name, and a student's answer to it.

    Attributes:
        seed: The variant. Variant 0 has the setup's own numbers.
        answer: The student's cells, as they were typed.
        code: Their Python, once they have typed any, and its `outputs`, once they have run it as it is.
        case: The index of the case of that run which they have chosen to look at.
    """

    question: Annotated[str, Choice(QUESTIONS)]
    seed: Annotated[int, Whole(0, MAX_SEED)] = 0
    answer: Annotated[tuple[tuple[str, ...], ...], _CELLS] = ()
    convention: Convention = "standard"
    checked: bool = False
    revealed: bool = False
    code: Annotated[str | None, CODE] = None
    outputs: Annotated[Outputs | None, OUTPUTS] = None
    case: Annotated[int | None, counted_from_one(MAX_ROWS)] = None

    @property
    def is_begun(self) -> bool:
        return bool(self.answer) or self.code is not None

    @property
    def recorded(self) -> Outputs | None:
        """The outputs, unless they are for the inputs of another variant."""
        return self.outputs if self.outputs and self.outputs.seed == self.seed else None


EXERCISE = Record(Exercise)
