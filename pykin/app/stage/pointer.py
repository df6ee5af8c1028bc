"""What a click, a drag or an arrow key does in the scene: by default, it moves the target."""

from dataclasses import replace

import numpy as np

from pykin.app.actions import Nudge, Pointing, is_continuous
from pykin.app.effects import Outcome
from pykin.app.kinds.lookup import kind_of
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.app.stage import drawing, linkage, space
from pykin.app.stage.grab import Grab
from pykin.scene import target as marker
from pykin.scene.overlay import AXES, projected
from pykin.scene.views import artist
from pykin.setups.setup import DrawnSetup, Setup, has_cell, is_spatial, lacks_target
from pykin.wording import round_step


def pointed(setup: Setup, action: Pointing, screen: Screen, before: Setup) -> Outcome:
    """What a pointer or a key does in the scene. `before` is the setup when the gesture began."""
    if has_cell(setup) and has_cell(before) and action.view in ("solid", *AXES):
        from pykin.app.cell import pointer  # door

        if taken := pointer.pointed(setup, action, screen, before):
            return taken
    if action.view == "solid" and is_spatial(setup) and is_spatial(before):
        return space.pointed(setup, action, screen, before)
    if action.view not in (["scene"] if setup.robot.flat else AXES):
        return setup
    if setup.robot.flat:
        return _in_plane(setup, action, screen, before)
    return _in_top_or_side_view(setup, action, screen, action.view)


def _in_plane(setup: Setup, action: Pointing, screen: Screen, before: Setup) -> Outcome:
    with_target = solver(setup.robot).with_target
    if screen.drawing and isinstance(setup, DrawnSetup) and isinstance(before, DrawnSetup):
        return drawing.pointed(setup, action, screen, before)
    if isinstance(action, Nudge) and lacks_target(setup):
        return linkage.driver_nudged(setup, action.right, action.up)
    if isinstance(action, Nudge):
        return with_target(
            setup,
            marker.nudged(setup.target, setup.robot.size, action.right, action.up, action.turn),
            dragging=True,
        )
    view, dragging = artist(setup.robot).viewport(before, screen, "scene"), action.dragging
    grab = Grab.of(action, view)
    if marker.on_handle(before.target, view, grab.start, grab.touch):
        return (
            with_target(setup, marker.turned_to(setup.target, grab.end), dragging=True) if dragging else setup
        )
    own, taken = kind_of(setup), None
    if not dragging:
        taken = own.ghost_clicked(setup, grab)
    elif not (
        before.robot.has_target
        and (action.held.kind or marker.on_target(before.target, view, grab.start, False))
    ):
        taken = own.dragged(setup, before, grab, screen)
    return taken or with_target(setup, marker.placed(setup.target, view, grab.end), dragging=dragging)


def _in_top_or_side_view(setup: Setup, action: Pointing, screen: Screen, name: str) -> Outcome:
    """Sets the two coordinates that the view shows, and leaves the third."""
    position = np.array(setup.target.position)
    seen = complex(projected(position, AXES[name], screen.side))
    if isinstance(action, Nudge):
        point = seen + complex(action.right, action.up) * round_step(setup.robot.size / 80)
    else:
        view = artist(setup.robot).viewport(setup, screen, name)
        point = view.rounded(view.clamped(view.point(*action.end)))
    if screen.side and name == "side":
        # Past the axis the view would turn round under the pointer.
        out = max(point.real, 1e-3 * setup.robot.size) - seen.real
        position += [out * screen.side.real, out * screen.side.imag, point.imag - position[2]]
    else:
        position[AXES[name]] = point.real, point.imag
    target = replace(setup.target, position=tuple(position.tolist()))
    return solver(setup.robot).with_target(setup, target, dragging=is_continuous(action))
