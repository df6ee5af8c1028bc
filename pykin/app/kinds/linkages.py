"""Closed chains on the page: platforms on legs, and linkages that are drawn."""

from pykin.app.kinds.kind import Editor, Kind
from pykin.app.motion.planning import faults_of
from pykin.app.parts import only_for
from pykin.app.robot import drawing, drawing_edits, legs
from pykin.app.stage import drawing as drawing_stage
from pykin.app.stage import linkage as stage
from pykin.app.stage.staging import first_mark_legend, ghosts_legend
from pykin.scene.overlay import Overlay
from pykin.setups.setup import DrawnSetup, PlatformSetup
from pykin.wording import listed


def _platform_legend(setup: PlatformSetup) -> str:
    return (
        first_mark_legend(setup)
        or f"{ghosts_legend(setup)}Drag the target, a crank, a ground pivot or a pin."
    )


def _platform_editing_legend(setup: PlatformSetup) -> str:
    return f"{ghosts_legend(setup)}Drag a ground pivot or a pin to move it, and a crank to turn it."


def _drawing_legend(setup: DrawnSetup) -> str:
    """A cycle's marks are named by their kinds, as they are no faults of a move."""
    if not setup.robot.has_cycle and (marked := first_mark_legend(setup)):
        return marked
    # "A dead point: the driver…" becomes "dead points".
    headings = {
        mark.text.partition(":")[0] for mark in faults_of(setup) if mark.kind not in ("speed", "torque")
    }
    names = {heading.lower().removeprefix("a ") + "s" for heading in headings}
    if any(mark.kind in ("speed", "torque") for mark in faults_of(setup)):
        names.add("where the motor falls short")
    crosses = f"Red crosses: {listed(sorted(names))}. " if names else ""
    if len(setup.joints) > 1 and not setup.robot.unfinished:
        held = "the target or a pin" if setup.robot.has_target else "a pin"
        return f"{ghosts_legend(setup)}{crosses}Drag {held} to move it. The Robot tab reshapes it."
    return f"{ghosts_legend(setup)}{crosses}Drag a driver's end to move it, and a pin to reshape it."


PLATFORM = Kind[PlatformSetup](
    Editor(
        "Legs",
        lambda setup, _: legs.view(setup),
        legs.description,
        {"leg": only_for(PlatformSetup, legs.edit)},
        lambda *_: Overlay(),
        _platform_editing_legend,
    ),
    _platform_legend,
    stage.ghost_clicked,
    stage.dragged,
)
DRAWING = Kind[DrawnSetup](
    Editor(
        "Links",
        drawing.view,
        drawing.description,
        {"draw": only_for(DrawnSetup, drawing_edits.edit)},
        drawing_stage.overlay,
        lambda setup: drawing_stage.LEGENDS[setup.view.linkage.pen],
        has_own_heading=True,
    ),
    _drawing_legend,
    stage.ghost_clicked,
    stage.dragged,
)
