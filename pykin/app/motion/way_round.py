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
    """The offer on the other tabs. Without waypoints, it is for a move to a pose that is itself free."""
    if screen.dragging:
        return None
    plan = setup.task.plan
    is_shown = not screen.embed and (plan.has_route or not (plan.is_users_own or hit_in_pose(setup)))
    if not (is_shown and (marks := collision_marks(setup))):
        return []
    where = "On the planned move" if plan.has_route else "On the way there"
    return [w.group("line", w.note(f"{where}, {marks[0].text}", "warning"), *button(setup))]


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> ArmSetup:
    from pykin.app.cell.way_round import find  # door

    return find(setup)
