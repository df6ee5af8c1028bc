"""The Motion tab, put together: its regions, the move in the scene, and waypoints under the pointer."""

from typing import cast

import numpy as np

from pykin.app.actions import Held, Nudge, Pointing, Press
from pykin.app.effects import Outcome, as_edited
from pykin.app.motion import controls, cycle, job, plots, way_round, waypoints
from pykin.app.motion.overlay import overlay, waypoint_positions
from pykin.app.motion.planning import marks_of
from pykin.app.parts import Tab, View, only_for
from pykin.app.screen import Screen
from pykin.app.stage import pointer
from pykin.app.stage.staging import ghosts_legend, staged
from pykin.scene.arms import spatial_arm
from pykin.scene.overlay import AXES, projected
from pykin.scene.viewport import FINGER
from pykin.scene.views import artist
from pykin.setups.setup import ArmSetup, DrawnSetup, Setup, has_cycle, has_job, is_spatial

# In pixels.
_REACH = 14


def tab(setup: Setup) -> Tab:
    if has_job(setup):
        from pykin.app.job import tab as of_a_job  # door

        return cast(Tab, of_a_job.tab())
    return Tab(
        _view,
        lambda setup, screen: staged(setup, screen, overlay(setup, screen, None)),
        _legend,
        _pointed,
        {
            "motion": controls.edit,
            "waypoint": waypoints.edit,
            "cycle": only_for(DrawnSetup, cycle.edit),
            "job": only_for(ArmSetup, job.edit),
        },
    )


def _view(setup: Setup, screen: Screen) -> View:
    if screen.dragging:
        return View()
    if has_cycle(setup):
        return View(
            {
                "transport": cycle.controls(setup),
                "marks": cycle.marks_view(setup),
                "planner": [],
                "details": [],
            }
        )
    regions = {
        "transport": controls.transport_view(setup),
        "marks": [*plots.marks_view(marks_of(setup)), *way_round.button(setup)],
        "planner": [*controls.planner_view(setup), *job.offer(setup, screen)],
        "details": controls.details_view(setup),
    }
    return View(regions)


def _legend(setup: Setup) -> str:
    if has_cycle(setup):
        return f"{ghosts_legend(setup)}Play runs the driver steadily. Where you pause, the linkage stays."
    if setup.task.plan.moves_tool and isinstance(setup, ArmSetup):
        return "Solid: the tool's path. Dotted: its path if the joints were interpolated."
    return f"{ghosts_legend(setup)}Dotted: the tool's path.{_on_dragging(setup)}"


def _on_dragging(setup: Setup) -> str:
    places = [each.target.position for each in setup.task.plan.waypoints]
    if setup.view.editing is None and setup.target.position in places:
        return " Drag a waypoint to move it. Click the one under the target first."
    return " Drag a waypoint to move it." if places else ""


def _pointed(setup: Setup, action: Pointing, screen: Screen, before: Setup) -> Outcome:
    """A pointer takes hold of a waypoint, or a click may make one."""
    if isinstance(action, Nudge) or setup.task.plan.alone:
        return pointer.pointed(setup, action, screen, before)
    if (held := _waypoint_under(before, action, screen)) is not None and held < len(
        setup.task.plan.waypoints
    ):
        setup = setup if held == setup.view.editing else waypoints.chosen(setup, held)
        if not action.dragging:
            return setup
        return pointer.pointed(
            setup, action._replace(held=Held("target")), screen, waypoints.chosen(before, held)
        )
    if action.dragging or not setup.view.adding:
        return pointer.pointed(setup, action, screen, before)
    edited = as_edited(pointer.pointed(setup.with_view(editing=None), action, screen, before))
    after = edited.setup
    placed = after.target.position != setup.target.position and not after.target.follows
    return (
        edited.but(waypoints.added(after))
        if placed and after.configuration != setup.configuration
        else edited
    )


def _waypoint_under(setup: Setup, action: Press, screen: Screen) -> int | None:
    """The index of the waypoint under a pointer. Of several in one place, it is the one being edited.

    A drag takes the target rather than a waypoint under it, such as the one that was just made of it.
    """
    name, held = action.view, action.held.kind or "grip"
    if (
        not setup.task.plan.waypoints
        or held not in ("grip", "target")
        or name not in (["scene"] if setup.robot.flat else ["solid", *AXES])
    ):
        return None
    if held == "target" and action.dragging:
        return setup.view.editing
    places = np.vstack([waypoint_positions(setup), (*setup.target.position, 0.0)[:3]])
    if name == "solid" and is_spatial(setup):
        pixels = spatial_arm.lens(setup, screen).pixels(places)
    else:
        view = artist(setup.robot).viewport(setup, screen, name)
        pixels = np.array([complex(*view.pixels(place)) for place in projected(places, AXES[name]).tolist()])
    *gaps, to_target = np.abs(pixels - complex(*action.start)).tolist()
    near = [i for i, gap in enumerate(gaps) if gap <= _REACH * (FINGER if action.touch else 1)]
    if setup.view.editing in near:
        return setup.view.editing
    nearest = min(near, key=gaps.__getitem__, default=None)
    return None if nearest is not None and action.dragging and to_target <= gaps[nearest] + 1 else nearest
