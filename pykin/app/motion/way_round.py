"""Find a way round, which is offered wherever a move that collides is shown."""

from collections.abc import Sequence

from pykin.app import widgets as w
from pykin.app.motion.planning import collision_marks
from pykin.app.pose.collisions import hit_in_pose
from pykin.app.screen import Screen
from pykin.setups.setup import ArmSetup, Setup


def button(setup: Setup) -> list[w.Widget]:
    if setup.task.plan.alone or not collision_marks(setup):
        return []
    return [w.button("way.find", "Find a way round", primary=True)]


def view(setup: ArmSetup, screen: Screen) -> list[w.Widget] | None:
    """The Solve tab's offer, for a move to a pose that is itself free."""
    if screen.dragging:
        return None
    is_shown = not (screen.embed or setup.task.plan.is_users_own or hit_in_pose(setup))
    if not (is_shown and (marks := collision_marks(setup))):
        return []
    return [w.group("line", w.note(f"On the way there, {marks[0].text}", "warning"), *button(setup))]


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> ArmSetup:
    from pykin.app.cell.way_round import find  # door

    return find(setup)
