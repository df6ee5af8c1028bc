"""The drawer beside a robot: its code, and the poses that this asks for. Those are checked like any input."""

import json
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.actions import Frame
from pykin.app.drawer.starter import starter
from pykin.app.effects import Edited, Outcome
from pykin.app.parts import View
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.app.stage.staging import staged
from pykin.ik.target import error, residual
from pykin.inputs import InputError
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import Stroke
from pykin.scene.views import points_of
from pykin.setups.configuration import CONFIGURATION, Configuration
from pykin.setups.lesson.code import CODE, MAX_CODE
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.values import scope_of

# A pose that misses the target by less than this, in sizes or radians, is one of its solutions.
_REACHES = 1e-8


def view(setup: Setup) -> w.Json:
    """The drawer, as `DrawerView` in `web/app/types.d.ts` has it."""
    return {
        "subject": "stage",
        "title": "Python, with NumPy and pykin",
        "code": starter(setup) if setup.lesson.code is None else setup.lesson.code,
        "saves": "python.code",
        "longest": MAX_CODE,
        "poses": f"python.pose.{_robots_key(setup)}",
    }


def _robots_key(setup: Setup) -> str:
    """Code may still be running when another robot takes the stage, and its poses are not for that one."""
    return str(hash(setup.robot))


def edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    match path:
        case ["open"]:
            return setup.with_view(python=not setup.view.python)
        case ["code"] if not setup.lesson.exercise:
            return setup.with_lesson(code=CODE.read(text, "The code"))
        case ["pose", key] if key == _robots_key(setup) and not setup.lesson.exercise:
            return _posed(setup, _configuration(setup, json.loads(text)))
    return setup


def _configuration(setup: Setup, given: object) -> Configuration:
    at: Configuration = CONFIGURATION.read(given, "The code's pose", scope_of(setup.robot))
    if not solver(setup.robot).is_assembled(setup.moved_to(at)):
        raise InputError("The code's pose", "is not one in which this robot's links meet.")
    return at


def _posed(setup: Setup, at: Configuration) -> Edited:
    """The target stays if the pose reaches it. Otherwise it follows the tool, as it does for a slider."""
    posed = solver(setup.robot).with_joints(setup.moved_to(at), at.joints).setup
    return Edited(posed.with_task(target=setup.target) if _reaches(posed, setup) else posed, moves=True)


def _reaches(posed: Setup, asked: Setup) -> bool:
    if isinstance(posed, ArmSetup):
        target = asked.target.for_solver(posed.chain)
        return bool(error(residual(posed.chain, target, np.array([posed.joints])))[0] < _REACHES)
    return bool(np.abs(posed.target.numbers - asked.target.numbers).max() < _REACHES * posed.robot.size)


def frame(setup: Setup, action: Frame, screen: Screen) -> View:
    """The scene in one frame of what the code plays, with the tool's whole path. It changes nothing."""
    try:
        at, path = _configuration(setup, action.pose), inputs.array(action.path, "The path")
    except InputError:
        # If the pose is at fault, the last one, which is an edit, says so.
        return View()
    if setup.lesson.exercise or path.ndim != 2 or path.shape[1] != 3:
        return View()
    overlay = Overlay(ghosts=False, strokes=[Stroke("tool path", [path], screen.palette.highlight, 1.5)])
    fitted = points_of(setup, [setup.configuration]) if screen.fit is None else screen.fit
    return staged(setup, replace(screen, fit=np.vstack([fitted, path])), overlay, at)
