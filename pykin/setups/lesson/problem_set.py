"""A problem set, and a student's work on it. `pykin.setups.sets` has what is done with them."""

from dataclasses import dataclass
from typing import Annotated

from pykin.fields.records import NOT_STORED
from pykin.setups.lesson.exercise import Exercise
from pykin.setups.values import CAPTION, TITLE


@dataclass(frozen=True)
class Work:
    """What a student has done of a set.

    Attributes:
        answers: One for each problem. Their seeds mean nothing, since the set decides on the numbers.
        student: A name or a number.
        page: 0 for the start, then a problem's number, and one more for handing in.
        preview: In a teacher's preview, the JSON of the setup to go back to.
    """

    answers: tuple[Exercise, ...]
    student: str = ""
    page: int = 0
    preview: str = ""


@dataclass(frozen=True)
class ProblemSet:
    """A teacher's problems, and what students may do with them.

    Attributes:
        problems: Each is the JSON of a setup with an exercise. As text, it is cheap to carry through a drag.
        check, reveal: Whether students may check their answers, and see the right ones.
        own_numbers: Whether each student gets the variants that their name draws.
        partial_credit: Whether a wrong answer is marked by the share of it that is right.
        work: None while the set is being built, beside whatever robot is on the stage.
    """

    problems: tuple[str, ...] = ()
    title: Annotated[str, TITLE] = ""
    description: Annotated[str, CAPTION] = ""
    check: bool = True
    reveal: bool = False
    own_numbers: bool = False
    partial_credit: bool = False
    work: Annotated[Work | None, NOT_STORED] = None
