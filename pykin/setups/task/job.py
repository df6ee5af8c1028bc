"""A job: many poses, or a drawing, that an arm is to go through in whichever branch it can."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pykin import inputs
from pykin.fields.codec import IN_JSON, Codec, Json, Scope
from pykin.fields.plain import Name, Text
from pykin.fields.quantities import LENGTH, PLAIN, Number
from pykin.geometry.transforms import Placement
from pykin.inputs import SMALLEST, InputError

Hold = Literal["pose", "axis", "position"]
Move = Literal["joint", "line", "arc"]
MAX_TEXT = 200


class _Lines(Codec[str]):
    """A table as lines of CSV. A setup holds it as one text, which is read only when the job is used."""

    def read(self, given: object, where: str, scope: Scope = IN_JSON) -> str:
        lines = inputs.sequence(given, where)
        if set(map(type, lines)) != {str}:
            raise InputError(where, "must be lines of text: the headings, and then one for each point.")
        return "\n".join(lines)

    def write(self, value: str, scope: Scope = IN_JSON) -> list[str]:
        return value.split("\n")

    def schema(self, kind: str) -> Json:
        return {"type": "array", "items": {"type": "string"}, "minItems": 1}


_NOT_NEGATIVE = Number(LENGTH, least=0)


@dataclass(frozen=True)
class Job:
    """The points, on a sheet that lies at `origin` in a work `frame` or else in the world.

    Attributes:
        unit: The length that a 1 among the points stands for. Their positions are also multiplied by `scale`.
        hold: How much of its orientation the tool keeps. Points that have none hold it square to the sheet.
        move, speed, blend: For the points that have none of their own. A speed of zero is no limit.
        approach: From how far off the tool comes straight in, and goes straight out. A pen is lifted by that.
        route: The label of the chosen one. Without it, the best is taken.
        text: The words that the points spell, if they were typed.
    """

    points: Annotated[str, _Lines()]
    unit: Annotated[float, Number(LENGTH, least=SMALLEST)] = 1.0
    scale: Annotated[float, Number(PLAIN, least=SMALLEST)] = 1.0
    origin: Placement = Placement()  # noqa: RUF009
    frame: Name = ""
    hold: Hold = "pose"
    move: Move = "joint"
    speed: Annotated[float, _NOT_NEGATIVE] = 0.0
    blend: Annotated[float, _NOT_NEGATIVE] = 0.0
    approach: Annotated[float, _NOT_NEGATIVE] = 0.0
    closed: bool = False
    route: Name = ""
    text: Annotated[str, Text(MAX_TEXT)] = ""
