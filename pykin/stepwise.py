"""Long work as a generator that pauses now and then, so that the page can do it a little at a time."""

from collections.abc import Generator
from typing import TypeVar

Result = TypeVar("Result")
Stepwise = Generator[None, None, Result]


def at_once(steps: Stepwise[Result]) -> Result:
    """Does all of the work, and gives its result."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: Result = end.value
        return result
