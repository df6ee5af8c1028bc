"""Runs a visitor's code, and words its errors in terms of its own lines."""

import builtins
import linecache
import traceback
from collections.abc import Mapping
from typing import Any, NamedTuple, NoReturn

_FILE = "<your code>"
# A traceback has the first and the last of the calls that led to the error, up to so many of each.
_CALLS = 4
_LONGEST_MESSAGE = 2000
_PACKAGES = "The page's Python has NumPy, SymPy and the standard library."
_TO_DRAW = "Outside an exercise, plot(x, y) draws."


class Fault(NamedTuple):
    """An error in the code.

    Attributes:
        summary: Its kind and its message.
        line: The last of the code's own lines on the way to it, from 1.
        traceback: Those lines, and then the summary.
    """

    summary: str
    line: int | None
    traceback: str


def run(code: str, names: Mapping[str, object], **in_place_of_builtins: object) -> dict[str, Any]:
    """Runs the code as a script that starts with these names, and gives those that it ends with."""
    linecache.cache[_FILE] = (len(code), None, [f"{line}\n" for line in code.split("\n")], _FILE)
    own_builtins = vars(builtins) | {"input": _no_input} | in_place_of_builtins
    namespace = {"__name__": "__main__", "__builtins__": own_builtins, **names}
    # The page's Python drops asserts unless it is told otherwise.
    exec(compile(code, _FILE, "exec", dont_inherit=True, optimize=0), namespace)
    return namespace


def _no_input(prompt: object = "") -> NoReturn:
    raise RuntimeError("input() has no keyboard to read here. Put the value into the code.")


def fault_of(error: BaseException) -> Fault:
    """The error without the calls inside pykin and NumPy, which are not the visitor's to mend.

    >>> try:
    ...     run("x = 1\\nprint(x / y)", {})
    ... except NameError as error:
    ...     print(fault_of(error).traceback)
    Line 2:
        print(x / y)
    NameError: name 'y' is not defined
    """
    described = traceback.TracebackException.from_exception(error)
    calls = [call for call in described.stack if call.filename == _FILE]
    places = [_place(call.lineno, call.name, call.line) for call in calls]
    line = calls[-1].lineno if calls else None
    summary = "".join(described.format_exception_only()).strip()
    if isinstance(error, SyntaxError) and error.filename == _FILE:
        line, summary = error.lineno, f"{type(error).__name__}: {error.msg}"
        places = [_place(line, "<module>", error.text)]
    elif isinstance(error, ModuleNotFoundError):
        summary = f"ModuleNotFoundError: There is no module {error.name}. {_PACKAGES}"
        summary += f" {_TO_DRAW}" if str(error.name).startswith("matplotlib") else ""
    if len(places) > 2 * _CALLS:
        places = [*places[:_CALLS], f"… {len(places) - 2 * _CALLS} more calls …", *places[-_CALLS:]]
    summary = summary.removeprefix("pykin.inputs.")[:_LONGEST_MESSAGE]
    return Fault(summary, line, "\n".join([*places, summary]))


def _place(line: int | None, function: str, text: str | None) -> str:
    within = "" if function == "<module>" else f", in {function}"
    return f"Line {line}{within}:\n    {(text or '').strip()[:200]}"
