"""What a scene shows, whatever the mechanism and the view."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Generic

from numpy.typing import ArrayLike

from pykin.arrays import Complexes
from pykin.generics import TypeVar
from pykin.ik.result import Branch
from pykin.scene.canvas import Palette
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import Stroke
from pykin.setups.configuration import At, Configuration, LinkageConfiguration, in_branch
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup

Shown = TypeVar("Shown", bound=Setup, default=Setup, covariant=True)

# More usable ghosts than this would compete with the robot, and are drawn at this share of their width.
_FEW_GHOSTS, _THINNER = 3, 0.6
# The width of a ghost that breaks a limit or collides, in pixels.
_HAIRLINE = 1.2


@dataclass(frozen=True)
class Solution(Generic[At]):
    """A branch or an assembly mode, with its colour by number."""

    label: str
    at: At
    colour: int
    is_usable: bool = True

    @staticmethod
    def of(branch: Branch, colour: int) -> "Solution":
        return Solution(branch.label, in_branch(branch), colour, branch.is_usable)


@dataclass(frozen=True, eq=False)
class Scene(Generic[Shown, At]):
    """All that there is to draw.

    Attributes:
        at: Where the robot is drawn: in the setup's own configuration, or on its way.
        present: The solution that gives the robot its colour, if it is in one.
        missed: Whether the target is out of reach.
        cell: The row, by index, and the parameter of a DH table whose length or angle is to be shown.
        travel: The states that a drawn linkage goes through, for its points' curves and its sliders' guides.
    """

    setup: Shown
    at: At
    present: Solution[At] | None = None
    ghosts: Sequence[Solution[At]] = ()
    missed: bool = False
    overlay: Overlay = field(default_factory=Overlay)
    cell: tuple[int, str] | None = None
    travel: Complexes | None = None

    def colour(self, palette: Palette) -> str:
        return self.overlay.colour or (
            palette.branch(self.present.colour) if self.present and not self.overlay.grey else palette.outline
        )

    def ghost(
        self, ghost: Solution[At], curves: Sequence[ArrayLike], width: float, palette: Palette
    ) -> Stroke:
        """A ghost's links: faint, thinner if there are many, and a dashed hairline if it cannot be used."""
        stroke = Stroke(ghost.label, curves, palette.branch(ghost.colour), width, opacity=0.5)
        if not ghost.is_usable:
            return replace(stroke, width=_HAIRLINE, dash=(8, 4))
        if sum(each.is_usable for each in self.ghosts) > _FEW_GHOSTS:
            return replace(stroke, width=_THINNER * width)
        return stroke


ArmScene = Scene[ArmSetup, Configuration]
LinkageScene = Scene[LinkageSetup, LinkageConfiguration]
