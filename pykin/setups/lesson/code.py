"""A visitor's Python as a setup keeps it, and what an exercise's function returned. Both are only text."""

import re
from dataclasses import dataclass
from typing import Annotated

from pykin.fields.codec import IN_JSON, Codec, Json, Scope
from pykin.fields.lists import ListOf
from pykin.fields.plain import Text, Whole
from pykin.fields.records import Record
from pykin.inputs import InputError
from pykin.wording import quoted

MAX_CODE = 30_000


class _Code(Codec[str]):
    """Text of many lines, which all end as the editor ends them."""

    def read(self, given: object, where: str, scope: Scope = IN_JSON) -> str:
        if not isinstance(given, str):
            raise InputError(where, f"must be text, not {quoted(given)}.")
        if len(given) > MAX_CODE:
            raise InputError(where, f"is {len(given)} characters long. The limit is {MAX_CODE}.")
        # Half of a surrogate pair is no character, and could not be written into a link.
        return re.sub("[\ud800-\udfff]", "\ufffd", re.sub("\r\n?", "\n", given))

    def schema(self, kind: str) -> Json:
        return {"type": "string", "maxLength": MAX_CODE}


CODE = _Code()


@dataclass(frozen=True)
class Output:
    """What one call gave: an array's `numbers` with spaces between them, or an `error`, or else None."""

    shape: Annotated[tuple[int, ...], ListOf(Whole(0, 400), most=3)] = ()
    numbers: Annotated[str, Text(6000)] = ""
    error: Annotated[str, Text(300)] = ""


@dataclass(frozen=True)
class Outputs:
    """The `results` of a function on the inputs of the variant `seed`, or the `fault` that left none."""

    seed: Annotated[int, Whole(0, 10**9)] = 0
    results: Annotated[tuple[Output, ...], ListOf(Record(Output), most=40)] = ()
    fault: Annotated[str, Text(400)] = ""


OUTPUT, OUTPUTS = Record(Output), Record(Outputs)
