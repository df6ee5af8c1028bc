"""Calls a student's function on an exercise's inputs, and writes down what it returns. It judges nothing."""

import math
import reprlib
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from pykin.drawer.console import Console
from pykin.drawer.running import Fault, fault_of, run

# What an `Output` in `pykin/setups/lesson/code.py` holds. An exercise's sandbox cannot import that.
MOST_NUMBERS, MOST_AXES, LONGEST_ERROR = 400, 3, 300
_NO_PYKIN = (
    "pykin's own solvers are not offered in an exercise. It has NumPy, SymPy and the standard library."
)


@lru_cache(maxsize=1)
def defined(code: str, name: str) -> Callable[..., object]:
    """The function of this name, after running the code. It is kept for the calls of a drag."""
    function = run(code, {}, __import__=_import_but_pykin).get(name)
    if not callable(function):
        raise NameError(f"The code has no function {name}. Start it with: def {name}(")
    return function  # type: ignore[no-any-return]


def _import_but_pykin(name: str, *more: Any, **options: Any) -> object:
    """The sandbox has no solver to import. This only says why."""
    if name.partition(".")[0] == "pykin":
        raise ImportError(_NO_PYKIN)
    return __import__(name, *more, **options)


def tried(
    function: Callable[..., object], name: str, calls: Sequence[Sequence[object]], console: Console
) -> list[dict[str, object]]:
    """An output for each list of arguments. Only the first error is shown with its traceback."""
    outputs: list[dict[str, object]] = []
    has_failed = False
    for call in calls:
        arguments = [np.array(each, float) if isinstance(each, list) else each for each in call]
        console.heading = f"{name}({', '.join(map(_short, arguments))}):"
        try:
            outputs.append(_written(function(*arguments)))
        except ImportError:
            raise
        except (Exception, SystemExit) as error:
            fault = fault_of(error)
            outputs.append({"error": in_one_line(fault)})
            if not has_failed:
                console.say(fault=f"{console.heading}\n{fault.traceback}".strip(), line=fault.line)
            has_failed = True
        # The next call may never return.
        console.say(result=outputs[-1])
    console.heading = ""
    return outputs


def in_one_line(fault: Fault) -> str:
    """The error as a hand-in keeps it."""
    return _plain(f"Line {fault.line}: {fault.summary}" if fault.line else fault.summary)


def _plain(text: str) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:LONGEST_ERROR]


def _short(argument: object) -> str:
    return str((np.round(np.asarray(argument), 4) + 0.0).tolist())


def _written(value: object) -> dict[str, object]:
    """What a function has returned, as its shape and its numbers. None has neither.

    >>> _written([(1, math.pi), (0.5, math.nan)])
    {'shape': [2, 2], 'numbers': '1 3.141593 0.5 nan'}

    A bare number among arrays stands for an array of it, as in NumPy's arithmetic.

    >>> _written(([1, 2], 0))
    {'shape': [2, 2], 'numbers': '1 2 0 0'}
    """
    if value is None:
        return {}
    try:
        is_mixed = isinstance(value, tuple | list) and len({np.ndim(each) for each in value}) > 1
        numbers = np.asarray(np.broadcast_arrays(*value) if is_mixed else value)  # type: ignore[misc]
        if numbers.dtype.kind in "cUS":
            raise TypeError
        numbers = numbers.astype(float)
    except (TypeError, ValueError, OverflowError):
        return {"error": _plain(f"It returns {reprlib.repr(value)}, which is not an array of real numbers.")}
    if numbers.ndim > MOST_AXES or math.prod(max(each, 1) for each in numbers.shape) > MOST_NUMBERS:
        return {"error": _plain(f"It returns far too many numbers, in the shape {numbers.shape}.")}
    return {"shape": list(numbers.shape), "numbers": " ".join(f"{x:.7g}" for x in numbers.ravel().tolist())}
