"""An exercise, with a student's answer."""

from dataclasses import dataclass
from typing import Annotated

from pykin.fields.lists import ListOf
from pykin.fields.plain import Choice, Text, Whole
from pykin.fields.records import Record
from pykin.serial.dh import Convention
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
QUESTIONS = (*OF_ARMS, *OF_DRAWINGS, *OF_FRAMES)
MAX_SEED, MAX_ROWS, MAX_COLUMNS = 999_999_999, 40, 32
_CELLS = ListOf(ListOf(Text(MAX_TYPED), most=MAX_COLUMNS), most=MAX_ROWS)


@dataclass(frozen=True)
class Exercise:
    """Seed 0 has the setup's own numbers. `answer` has the student's cells, as they were typed."""

    question: Annotated[str, Choice(QUESTIONS)]
    seed: Annotated[int, Whole(0, MAX_SEED)] = 0
    answer: Annotated[tuple[tuple[str, ...], ...], _CELLS] = ()
    convention: Convention = "standard"
    checked: bool = False
    revealed: bool = False


EXERCISE = Record(Exercise)
