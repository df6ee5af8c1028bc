"""What is remembered between requests, apart for each of the robots on a page that share one Python."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, TypeVar

Value = TypeVar("Value")

# Names the lab, which is one robot on a page, whose request is being answered.
lab: ContextVar[str] = ContextVar("lab", default="")
MOST_LABS = 64


@contextmanager
def apart(purpose: str) -> Iterator[None]:
    """For a question on the side, which must not disturb what is remembered of the one on screen."""
    token = lab.set(f"{lab.get()} {purpose}")
    try:
        yield
    finally:
        lab.reset(token)


class Latest(Generic[Value]):
    """The last value that was kept for the present lab. Losing it costs time, and changes no solution."""

    def __init__(self) -> None:
        self._values: dict[str, Value] = {}

    def get(self) -> Value | None:
        return self._values.get(lab.get())

    def forget(self) -> None:
        self._values.pop(lab.get(), None)

    def keep(self, value: Value) -> Value:
        self._values.pop(lab.get(), None)
        self._values[lab.get()] = value
        if len(self._values) > MOST_LABS:
            del self._values[next(iter(self._values))]
        return value
