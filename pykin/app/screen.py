"""What the browser says about where a view is drawn."""

from dataclasses import dataclass

from pykin.scene.canvas import DARK, LIGHT, Canvas, Palette
from pykin.setups.embeds import Embed


@dataclass(frozen=True)
class Screen(Canvas):
    """A canvas, and all else about the page and the user that a view depends on.

    Attributes:
        reduced_motion: Whether the user has asked for less motion.
        pointed: The id of the field or the step that the user is at.
        dragging: Whether more of the same action will follow, so that plots and long tables can wait.
        pressed: Whether a pointer is down in a view. The scene must then hold still.
        film: Whether the 3D view wants the whole move, to play it by itself.
        drawing: Whether the pointer in the scene edits a drawn linkage.
        driving: Whether a student's own `ik` moves the robot.
        site: The address of this copy of pykin.
        embed: None on the full page.
    """

    reduced_motion: bool = False
    pointed: str = ""
    dragging: bool = False
    pressed: bool = False
    film: bool = False
    drawing: bool = False
    driving: bool = False
    site: str = ""
    embed: Embed | None = None

    @property
    def palette(self) -> Palette:
        return {"light": LIGHT, "dark": DARK}.get(self.embed.theme if self.embed else "auto", super().palette)

    @property
    def is_dragged(self) -> bool:
        """Whether something in the scene is on the move under the pointer."""
        return self.dragging and self.pressed

    @property
    def editable(self) -> bool:
        return not self.embed or self.embed.editable

    def shows(self, panel: str) -> bool:
        return not self.embed or self.embed.shows(panel)
