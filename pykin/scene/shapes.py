"""The things that a picture is made of.

Points are complex numbers in a flat drawing, and rows (x, y, z) in space. Widths and sizes are in pixels, and
colours are written as in CSS.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from pykin.arrays import Complexes

CLEAR = "rgba(0,0,0,0)"
# By name, or as the pixels of a dash and of a gap.
Dash = Literal["solid", "dash", "dot"] | tuple[float, float]
DOTTED = (0.1, 6)


@dataclass(frozen=True, eq=False)
class Stroke:
    """Curves in one style. With a `fill`, each is a polygon."""

    name: str
    curves: Sequence[ArrayLike]
    colour: str
    width: float
    dash: Dash = "solid"
    opacity: float = 1.0
    fill: str = ""
    # Whether all of its width shows where it runs along the edge of a drawing.
    overhangs: bool = False


@dataclass(frozen=True, eq=False)
class Dots:
    """Markers. Without an `edge` they get one in the paper's colour. `bearing` is in degrees from up."""

    name: str
    points: ArrayLike
    colour: str
    symbol: Literal["circle", "square", "diamond", "x", "arrow"]
    size: float
    edge: str = ""
    edge_width: float = 1
    opacity: float = 1.0
    bearing: float = 0.0


def discs(name: str, points: ArrayLike, size: float, fill: str, edge: str, edge_width: float = 2) -> Dots:
    return Dots(name, points, fill, "circle", size, edge, edge_width)


@dataclass(frozen=True, eq=False)
class Label:
    text: str
    at: ArrayLike
    colour: str
    # Such as "θ_1" or "x_w".
    is_symbol: bool = False
    # The flat views that see what it names edge on, by the axis that runs up them.
    not_in: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class Names:
    """Words, each centred on its point."""

    name: str
    points: ArrayLike
    words: Sequence[str]
    colour: str


@dataclass(frozen=True, eq=False)
class Shading:
    """What lies under a drawing's grid. Overlapping anticlockwise curves fill their union."""

    curves: Sequence[Complexes]
    edge: str
    width: float
    fill: str = CLEAR


Shape = Stroke | Dots | Names | list[Label]


@dataclass(frozen=True)
class Axis:
    """An axis of a drawing. `step` is from one grid line to the next, or None for any that suits."""

    name: str
    unit: str
    low: float
    high: float
    step: float | None


@dataclass(frozen=True, eq=False)
class Drawing:
    """A flat picture. Later shapes cover earlier ones.

    `margins` are the pixels left, right, above and below its axes. `grips` are the pixels that can be taken
    hold of, and `target` is the one where the target is. A drag that starts anywhere else moves the view.
    A finger on a `firm` grip never scrolls the page.
    An `image`, given as its address and its opacity, fills the axes.
    """

    size: tuple[float, float]
    margins: tuple[int, int, int, int]
    across: Axis
    up: Axis
    shapes: Sequence[Shape]
    shading: Sequence[Shading] = ()
    target: tuple[int, int] | None = None
    grips: Sequence[tuple[int, int]] | None = None
    firm: bool = False
    image: tuple[str, float] | None = None
