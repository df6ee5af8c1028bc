"""A question, the verdict on an answer, and pieces that several questions are made of."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.questions.rounding import DIGITS
from pykin.explain.figures import Mark
from pykin.setups.setup import Setup
from pykin.text.quantities import PLAIN, Quantity


@dataclass(frozen=True, eq=False)
class Verdict:
    """Whether an answer is right, in words too.

    Attributes:
        poses, marks: They draw the answer, each with whether it is right.
        credit: The share of the answer that is right, from 0 to 1. A right answer always has 1.
    """

    right: bool
    summary: str
    notes: Sequence[str] = ()
    poses: Sequence[tuple[Setup, bool]] = ()
    marks: Sequence[tuple[Mark, bool]] = ()
    credit: float = 0.0

    def __post_init__(self) -> None:
        if self.right:
            object.__setattr__(self, "credit", 1.0)

    def drawing(self, marks: Iterable[Mark]) -> "Verdict":
        """The verdict with marks that are all as right as it is."""
        return replace(self, marks=[(mark, self.right) for mark in marks])


@dataclass(frozen=True, eq=False)
class Case:
    """One call of a student's function.

    Attributes:
        arguments: Numbers, and lists that it gets as arrays.
        setup: What the scene shows. `poses` and `marks` draw the right answer in it.
        judge: Gives the verdict on what the function returned, which is finite numbers or None.
        answer: The lines of the right answer, each with a name.
        if_no_number: The likely slip, if acos or sqrt fails here.
        earns_alone: False if a function that does nothing would pass this case.
            It then counts for credit only if some other case earns any.
    """

    name: str
    arguments: Sequence[object]
    setup: Setup
    judge: Callable[[Floats | None], Verdict]
    answer: Sequence[tuple[str, str]]
    poses: Sequence[Setup] = ()
    marks: Sequence[Mark] = ()
    shows_target: bool = False
    if_no_number: str = ""
    earns_alone: bool = True


@dataclass(frozen=True, eq=False)
class Program:
    """The name of the `function` to write, its `task` in words, and the code to start from."""

    function: str
    task: str
    template: str
    cases: Sequence[Case]


@dataclass(frozen=True, eq=False)
class Question:
    """A question, with its answer and its judge.

    Attributes:
        setup: What the scene shows, with the marks of the `figure`.
        facts: A table of what is given.
        columns, kinds: Those of the table that the student fills in.
        answer: Its right rows, each with a name. `poses` and `marks` draw them.
        rows: Their names. Without any, the table has as many rows as the student finds solutions.
        blank: What an empty cell is worth.
        read: Reads a cell, from its row, column, text and name. Otherwise its column's kind does.
        choices: The words that a row is answered with, by its index. Its value is the word's index.
        advice: What stands under the table.
        describes: Whether the robot's description is given too, beside the facts.
        gives_masses: Whether that includes its masses.
        draws: Whether an answer is drawn.
        extent: Half the width of a scene that has frames in place of the robot. It is 0 with the robot.
        program: What is asked for in place of a table, in a programming exercise.
    """

    setup: Setup
    prompt: str
    facts: list[list[str]]
    columns: Sequence[str]
    kinds: Sequence[Quantity]
    answer: Sequence[tuple[str, Sequence[float]]]
    judge: Callable[[Floats], Verdict]
    rows: Sequence[str] = ()
    figure: Sequence[Mark] = ()
    poses: Sequence[Setup] = ()
    marks: Sequence[Mark] = ()
    shows_target: bool = False
    blank: float = math.nan
    read: Callable[[int, int, str, str], float] | None = None
    choices: Mapping[int, Sequence[str]] = field(default_factory=dict)
    advice: str = DIGITS
    describes: bool = True
    gives_masses: bool = False
    draws: bool = True
    extent: float = 0.0
    program: Program | None = None


def as_facts(names: Iterable[str], kinds: Iterable[Quantity], values: Iterable[float]) -> list[list[str]]:
    """A table of one row of values, with their units."""
    cells = [
        f"{kind.editable(x)}{'' if kind.angles == 'deg' else ' '}{kind.unit}".rstrip()
        for kind, x in zip(kinds, values, strict=True)
    ]
    return [["", *names], ["", *cells]]


def jacobian_reader(
    length: Quantity, angular_rows: Sequence[bool], turning_joints: Sequence[bool]
) -> Callable[[int, int, str, str], float]:
    """Reads a Jacobian's entries. Those of a velocity for a turning joint are lengths per radian."""

    def read(row: int, column: int, text: str, field: str) -> float:
        if turning_joints[column] and not angular_rows[row]:
            return length.read(text, field, "/rad")
        return PLAIN.read(text, field)

    return read


def arrows(start: Floats, columns: Floats, lengths: Floats, letter: str) -> list[Mark]:
    """A Jacobian's columns (n, 3) as the tool's velocities."""
    return [
        Mark(np.array([start, start + length * each]), f"{letter}_{i}" if letter else "", "arrow")
        for i, (each, length) in enumerate(zip(columns, lengths.tolist(), strict=True), 1)
    ]
