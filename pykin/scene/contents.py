"""What a scene shows, whatever the mechanism and the view."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from pykin.arrays import Complexes
from pykin.ik.result import Branch
from pykin.scene.canvas import Palette
from pykin.scene.overlay import Overlay
from pykin.setups.configuration import Configuration
from pykin.setups.setup import Setup


@dataclass(frozen=True)
class Solution:
    """A branch or an assembly mode, with its colour by number."""

    label: str
    at: Configuration
    colour: int
    within_limits: bool = True

    @staticmethod
    def of(branch: Branch, colour: int) -> "Solution":
        return Solution(branch.label, Configuration.in_branch(branch), colour, branch.within_limits)


@dataclass(frozen=True, eq=False)
class Scene:
    """Attributes:
    at: Where the robot is drawn: in the setup's own configuration, or on its way.
    present: The solution that gives the robot its colour, if it is in one.
    missed: Whether the target is out of reach.
    cell: The row, by index, and the parameter of a DH table whose length or angle is to be shown.
    travel: The states that a drawn linkage goes through, for its points' curves and its sliders' guides.
    """

    setup: Setup
    at: Configuration
    present: Solution | None = None
    ghosts: Sequence[Solution] = ()
    missed: bool = False
    overlay: Overlay = field(default_factory=Overlay)
    cell: tuple[int, str] | None = None
    travel: Complexes | None = None

    def colour(self, palette: Palette) -> str:
        return (
            palette.branch(self.present.colour) if self.present and not self.overlay.grey else palette.outline
        )
