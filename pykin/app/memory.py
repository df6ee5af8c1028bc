"""What is remembered between requests, apart for each of the robots on a page that share one Python."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Generic, TypeVar

Value = TypeVar("Value")

# Names the robot whose request is being answered.
asker: ContextVar[str] = ContextVar("asker", default="")
MOST_ASKERS = 64


@contextmanager
def apart(purpose: str) -> Iterator[None]:
    """For a question on the side, which must not disturb what is remembered of the one on screen."""
    token = asker.set(f"{asker.get()} {purpose}")
    try:
        yield
    finally:
        asker.reset(token)


class Latest(Generic[Value]):
    """The last value that was kept for the present asker. Losing it costs time, and changes no solution."""

    def __init__(self) -> None:
        self._values: dict[str, Value] = {}

    def get(self) -> Value | None:
        return self._values.get(asker.get())

    def keep(self, value: Value) -> Value:
        self._values.pop(asker.get(), None)
        self._values[asker.get()] = value
        if len(self._values) > MOST_ASKERS:
            del self._values[next(iter(self._values))]
        return value
