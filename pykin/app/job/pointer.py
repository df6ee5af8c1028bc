"""The pointer in the scene of a job: it draws, moves the job, or chooses a point or a place."""

from dataclasses import replace

import numpy as np

from pykin.app.actions import Nudge, Pointing, Press
from pykin.app.cell import pointer as cell_pointer
from pykin.app.effects import Edited, Outcome
from pykin.app.job import places, points, starting
from pykin.app.job.overlay import handle_of
from pykin.app.screen import Screen
from pykin.app.stage import space
from pykin.app.stage.grab import Grab
from pykin.arrays import Complexes, Floats
from pykin.geometry.vectors import Z
from pykin.inputs import InputError
from pykin.scene.arms import spatial_arm
from pykin.scene.arms.handles import handles_of
from pykin.scene.cell.drawing import seen_by
from pykin.scene.viewport import FINGER
from pykin.scene.views import artist
from pykin.setups.job.paths import positions_of, table_of
from pykin.setups.setup import ArmSetup
from pykin.wording import round_step

# In pixels.
_REACH = 14


def pointed(setup: ArmSetup, action: Pointing, screen: Screen, before: ArmSetup) -> Outcome:
    can_move = not table_of(setup).joints
    if isinstance(action, Nudge):
        step = round_step(setup.robot.size / 80) * np.array([action.right, action.up, action.away])
        return places.job_moved(setup, step * (1, 1, not setup.robot.flat)) if can_move else setup
    if action.view == "solid":
        lens, handle = spatial_arm.lens(before, screen), handle_of(before)
        if action.held.kind == "grip" and action.dragging:
            # It slides on its own level.
            level = replace(handles_of(before), position=handle, normal=Z)
            return _moved(
                setup, before, np.subtract(space.moved(level, lens, action, setup.robot.size), handle)
            )
        pixels = lens.pixels(_positions(setup))
    else:
        view, axes = artist(setup.robot).viewport(before, screen, action.view), seen_by(screen, action.view)
        grab = Grab.of(action, view)
        if action.view == "scene" and setup.view.adding and table_of(setup).is_drawing:
            return starting.drawn_on(setup, before, grab.start, grab.end)
        if action.dragging and can_move and grab.takes(complex(handle_of(before) @ axes)):
            return _moved(setup, before, (view.rounded(grab.end - grab.start) * axes.conj()).real)
        if action.view == "scene" and places.is_shown(setup) and not action.dragging:
            return places.moved_to(setup, grab.end)
        pixels = complex(*action.start) + (_positions(setup) @ axes - grab.start) / view.pixel
    if action.dragging:
        return cell_pointer.pointed(setup, action, screen, before) or setup
    return _clicked(setup, action, pixels)


def _positions(setup: ArmSetup) -> Floats:
    try:
        return positions_of(setup)
    except InputError:
        return np.empty((0, 3))


def _moved(setup: ArmSetup, before: ArmSetup, shift: Floats) -> ArmSetup:
    return places.job_moved(setup.with_task(plan=before.task.plan), shift)


def _clicked(setup: ArmSetup, click: Press, pixels: Complexes) -> Outcome:
    gaps = np.abs(pixels - complex(*click.start))
    if not len(gaps) or gaps.min() > _REACH * (FINGER if click.touch else 1):
        return points.choosing(setup, None)
    row = int(gaps.argmin())
    return Edited(points.choosing(setup, row), leads_to="job.number")
