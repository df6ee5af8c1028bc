"""Where a scene is drawn: the sizes of its views, and its colours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from pykin.arrays import Floats

# From dark to light, like the viridis scale, so that it reads in order with any kind of colour vision.
_RAMP = ("#7b3fa0", "#3b6fb6", "#21918c", "#5ec962", "#fde725")

Direction = tuple[float, float, float]
# From the front right and a little above, so that x runs to the right and y into the picture.
USUAL_EYE: Direction = (0.48, -0.78, 0.4)


@dataclass(frozen=True)
class Palette:
    ink: str
    faint: str
    grid: str
    paper: str
    region: str
    outline: str
    warning: str
    target: str
    halo: str
    highlight: str
    metal: str
    dark: str
    shadow: str
    object: str
    axes: tuple[str, str, str]
    branches: tuple[str, ...]
    joints: tuple[str, ...]

    def branch(self, index: int) -> str:
        return self.branches[index % len(self.branches)]

    def shade(self, share: float, strength: float = 0.58) -> str:
        """A pale colour for a map, from 0 to 1, that the arm stands out against."""
        ramp = [bytes.fromhex(colour[1:]) for colour in (self.paper, *_RAMP)]
        mixed = (
            np.interp(share, np.linspace(0, 1, len(_RAMP)), channel[1:]) * strength
            + channel[0] * (1 - strength)
            for channel in zip(*ramp, strict=True)
        )
        return "#" + bytes(map(round, mixed)).hex()

    def joint(self, index: int) -> str:
        return self.joints[index % len(self.joints)]


# The first branch colours are Okabe and Ito's, which stay apart with the common kinds of colour blindness.
LIGHT = Palette(
    ink="#1c2530",
    faint="#5b6776",
    grid="rgba(60,80,110,0.11)",
    paper="#ffffff",
    region="#edf3fa",
    outline="#a9bdd4",
    warning="#b3261e",
    target="#7b2cbf",
    highlight="#d4006a",
    metal="#c3cad4",
    dark="#4b5563",
    shadow="#e0e5ec",
    object="#d98218",
    axes=("#d62728", "#1a8a3a", "#1f4fd8"),
    halo="rgba(123,44,191,0.12)",
    branches=(
        *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5bc7", "#8c8c1f"),
        *("#332288", "#b8860b", "#44aa99", "#882255", "#6699cc", "#8c510a", "#aa4499", "#556270"),
    ),
    joints=("#332288", "#1f9482", "#c2506a", "#8a7a12", "#aa4499", "#3d8fc4", "#117733", "#6b6b6b"),
)
DARK = Palette(
    ink="#e8edf4",
    faint="#a3afbf",
    grid="rgba(180,200,230,0.11)",
    paper="#171c24",
    region="#1e2937",
    outline="#465d79",
    warning="#ff9a8f",
    target="#d9b3ff",
    highlight="#ff6fb1",
    metal="#b3bcc8",
    dark="#66717f",
    shadow="#0c0f14",
    object="#d98218",
    axes=("#ff6b6b", "#5fd37f", "#7da2ff"),
    halo="rgba(217,179,255,0.14)",
    branches=(
        *("#3d9fe0", "#f0b030", "#25bd90", "#de8fbb", "#9ad6f7", "#f07c33", "#a98ff0", "#d6d04a"),
        *("#7f86f5", "#eedd88", "#99ddcc", "#ee6677", "#77aadd", "#c9975b", "#e07be0", "#b5bec9"),
    ),
    joints=("#a79bf5", "#52c7b4", "#f08aa0", "#ddcc77", "#d983cb", "#88ccee", "#6cc486", "#bbbbbb"),
)


@dataclass(frozen=True)
class Canvas:
    """What a scene is drawn on.

    Attributes:
        sizes: Each view's width and height in pixels.
        webgl: Whether there can be a 3D view.
        fit: Points that an unmoved view shows, (N, 3). None is all that the robot can sweep.
        editing: Whether a planar arm's links have handles for their lengths.
        handles: Whether the target has arrows and rings in the 3D view.
        handles_at: A point that an unmoved view leaves room around, for the target's handles.
        to_eye: The direction that a 3D view looks from, unless the user has turned it.
        side: The level direction that runs across the side view, if not x.
        obstacles: Whether those are only looked at, can be dragged in a flat view, or are being edited.
    """

    sizes: Mapping[str, Sequence[float]] = field(default_factory=dict)
    dark: bool = False
    webgl: bool = True
    side: complex | None = None
    fit: Floats | None = None
    editing: bool = False
    handles: bool = True
    handles_at: Floats | None = None
    to_eye: Direction = USUAL_EYE
    obstacles: Literal["fixed", "movable", "edited"] = "fixed"

    @property
    def palette(self) -> Palette:
        return DARK if self.dark else LIGHT

    def view_of(self, projection: str) -> str:
        """The name of the view of a spatial scene."""
        return {"3d": "solid" if self.webgl else "scene", "top": "scene", "side": "side"}[projection]

    def size(self, view: str) -> tuple[float, float]:
        width, height = self.sizes.get(view, (640, 480))
        return max(width, 120), max(height, 120)
