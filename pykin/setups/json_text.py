"""The text of a setup's JSON: its version, the limits on its size, and how it is laid out."""

import json
from typing import Any

import numpy as np

from pykin.fields.codec import Json
from pykin.inputs import InputError
from pykin.wording import quoted

# Every setup is written in this format, and all earlier ones are read: a format only ever gains keys.
VERSION = 3
MAX_BYTES = 1_000_000
# No setup nests half as deep. A parser that recurses much further can end a browser's Python.
MAX_DEPTH = 16
# In a file, a part of a drawing that is longer than this has a line for each entry.
_LONGEST_LINE = 80


def compact(data: object) -> str:
    """The JSON on one line, with no spaces."""
    return json.dumps(data, separators=(",", ":"), ensure_ascii=False)


def laid_out(value: object, has_drawing: bool, depth: int = 0) -> str:
    """The JSON for people to read, with a line for each part of the setup and each row of a table."""
    line, indent = json.dumps(value, ensure_ascii=False), "  " * depth
    if isinstance(value, list) and line.startswith("[{"):
        rows = [f"{indent}  {laid_out(row, has_drawing, depth + 1)}" for row in value]
        return "[\n" + ",\n".join(rows) + f"\n{indent}]"
    if depth == 3 and line.startswith('["') and isinstance(value, list) and "," in value[0]:
        return (
            "[\n"
            + ",\n".join(f"{indent}  {json.dumps(row, ensure_ascii=False)}" for row in value)
            + f"\n{indent}]"
        )
    holds_table = (depth == 1 and "[{" in line) or (depth in (1, 2) and '"points": ["' in line)
    is_long_in_drawing = has_drawing and depth == 2 and len(line) > _LONGEST_LINE
    if isinstance(value, dict) and (depth == 0 or holds_table or is_long_in_drawing):
        rows = [f'{indent}  "{key}": {laid_out(each, has_drawing, depth + 1)}' for key, each in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{indent}}}"
    return line


def parsed(text: str) -> Json:
    """The parsed JSON, once it is known to be a setup that this release can read."""
    if len(text) > MAX_BYTES:
        raise InputError("Setup", "is over 1 MB, far more than any arm needs.")
    if _depth(text) > MAX_DEPTH:
        raise InputError("Setup", "is nested too deeply to be a setup.")
    try:
        data = json.loads(text, parse_int=float, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"Setup, line {error.lineno}, column {error.colno}"
        raise InputError(where, f"is not valid JSON ({error.msg.lower()}).") from None
    if not isinstance(data, dict) or "pykin" not in data:
        raise InputError("Setup", f'is not a pykin setup: it lacks the format version, "pykin": {VERSION}.')
    version = data["pykin"]
    if not isinstance(version, float) or not version.is_integer() or version < 1:
        raise InputError("Setup", f"has the format version {quoted(version)}, which is not a version number.")
    if version > VERSION:
        problem = (
            f"was made by a newer pykin (format {version:g}; this one reads up to {VERSION}). Update pykin."
        )
        raise InputError("Setup", problem)
    return data


def _depth(text: str) -> int:
    """How deep the brackets outside strings go."""
    outside = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2])
    characters = np.frombuffer(outside.encode(errors="replace"), np.uint8)
    steps = np.isin(characters, list(b"[{")).astype(int) - np.isin(characters, list(b"]}"))
    return int(steps.cumsum().max(initial=0))


def _without_repeats(pairs: list[tuple[str, Any]]) -> Json:
    """The object with these keys. Python's parser would keep the last of two values in silence."""
    result: Json = {}
    for key, value in pairs:
        if key in result:
            raise InputError("Setup", f"gives {quoted(key)} twice in one place. Keep one.")
        result[key] = value
    return result
