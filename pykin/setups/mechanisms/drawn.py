"""How a drawn linkage is being looked at and edited."""

from dataclasses import dataclass
from typing import Annotated

from pykin.fields.codec import Codec, Scope
from pykin.fields.lists import ListOf
from pykin.fields.plain import Choice, Text
from pykin.inputs import InputError
from pykin.loops.drawings.drawn import MAX_NAME, MAX_POINTS, PART, DrawnLinkage
from pykin.wording import quoted

# What a drag in the scene does on the Robot tab, and what the plots go against. The first is the usual one.
PENS = ("move", "draw", "cylinder")
ABSCISSAS = ("driver", "time")
# What the plots can show, besides one part.
SUBJECTS = ("links", "transmission", "forces")


def parts_of(drawing: DrawnLinkage) -> list[str]:
    return [*(f"point {name}" for name, _ in drawing.points), *(f"link {name}" for name, _ in drawing.links)]


def _part_or(*others: str) -> Codec[str]:
    """The codec of a part of the drawing, or of one of the other words."""

    def check(named: str, where: str, scope: Scope) -> None:
        if named not in (*others, *parts_of(scope.robot.mechanism)):
            raise InputError(where, f"the linkage has no {quoted(named)}.")

    return Text(2 * MAX_NAME).checked(check, pattern=f"^({'|'.join(others)}|(point|link) .+)$")


def _check_point(name: str, where: str, scope: Scope) -> None:
    if name not in dict(scope.robot.mechanism.points):
        raise InputError(where, f"there is no point called {quoted(name)}.")


_TRACED = ListOf(PART.checked(_check_point), most=MAX_POINTS).tidied(
    lambda names: tuple(dict.fromkeys(names))
)


@dataclass(frozen=True)
class LinkageView:
    """A part is named by its kind and its name, as "point B" or "link coupler".

    Attributes:
        traced: The points that draw their curves. None is the tool alone.
        centres: Whether the instant centres are shown.
        plotted: One of `SUBJECTS`, or a part.
        against: One of `ABSCISSAS`.
        pen: One of `PENS`.
        selected: The part that is being edited, if any.
    """

    traced: Annotated[tuple[str, ...] | None, _TRACED] = None
    centres: bool = False
    plotted: Annotated[str, _part_or(*SUBJECTS)] = SUBJECTS[0]
    against: Annotated[str, Choice(ABSCISSAS)] = ABSCISSAS[0]
    pen: Annotated[str, Choice(PENS)] = PENS[0]
    selected: Annotated[str, _part_or("")] = ""

    def traces(self, drawing: DrawnLinkage) -> tuple[str, ...]:
        return self.traced if self.traced is not None else (drawing.tool,) if drawing.tool else ()
