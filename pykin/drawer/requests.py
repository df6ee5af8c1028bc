"""The two calls that the sandbox's worker makes. Each gives the JSON of the message that ends its answer."""

import importlib
import json
import sys
import warnings
from collections.abc import Callable, Collection
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

from pykin.drawer import trials
from pykin.drawer.console import Console
from pykin.drawer.running import fault_of, run

# The page fetches each of these when it is first imported.
_PACKAGES = ("bs4", "openpyxl", "svgelements", "sympy", "xacro", "yaml")
# It also has the "libraries": those parts of NumPy and of the standard library that pykin does without.
_LIBRARIES = ("numpy", *sys.stdlib_module_names)


def respond(request: str, send: Callable[[str], object]) -> str:
    """Runs a request's `code`, and has `send` take all that it says on the way.

    With a `setup`, the code is a script for that stage. Otherwise it defines a `function`, which is tried on
    the `calls`. `again` says that the code has just been run.
    """
    asked, console = json.loads(request), Console(send)
    with redirect_stdout(console), redirect_stderr(console), warnings.catch_warnings():
        # So that each run warns afresh, in one line, and without a path.
        warnings.simplefilter("default", RuntimeWarning)
        warnings.showwarning = lambda message, category, *_, **__: print(f"{category.__name__}: {message}")
        try:
            done = _script(asked, console) if "setup" in asked else _trial(asked, console)
        except BaseException as error:
            done = _failed(error, asked["installed"], console)
    console.finish()
    return json.dumps({"done": done})


def _script(asked: dict[str, Any], console: Console) -> dict[str, object]:
    from pykin.drawer.names import names_for  # door

    with names_for(asked["setup"], console) as names:
        run(asked["code"], names)
    return {}


def _trial(asked: dict[str, Any], console: Console) -> dict[str, object]:
    if not asked.get("again"):
        trials.defined.cache_clear()
    function = trials.defined(asked["code"], asked["function"])
    return {"results": trials.tried(function, asked["function"], asked["calls"], console)}


def _failed(error: BaseException, installed: Collection[str], console: Console) -> dict[str, object]:
    if (needed := _archive_for(error)) and needed not in installed:
        return {"needs": needed}
    fault = fault_of(error)
    console.finish()
    if not (isinstance(error, SystemExit) and not error.code):
        console.say(fault=fault.traceback, line=fault.line)
    return {"fault": trials.in_one_line(fault)}


def _archive_for(error: BaseException | None) -> str:
    """The archive with the module that was missed, if there is one. An error may stand in for that one."""
    while error:
        package = str(error.name).partition(".")[0] if isinstance(error, ImportError) else ""
        if package in _PACKAGES:
            return package
        if package in _LIBRARIES:
            return "libraries"
        error = error.__context__
    return ""


def take_in() -> str:
    """Lets Python import what has just been unpacked into its working folder."""
    for folder in Path.cwd().iterdir():
        # The rest of a package of the standard library, whose first part is in that library's own zip.
        if folder.name in sys.stdlib_module_names and folder.is_dir() and not any(folder.glob("__init__.*")):
            importlib.import_module(folder.name).__path__.append(str(folder))
    sys.path_importer_cache.clear()
    return json.dumps({"done": {}})
