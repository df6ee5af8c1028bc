"""A student's own `ik` moves the robot while they drag the target.

That is only a way to look at their code.
So the target is kept in the lab's memory, and the exercise stays as it is.
"""

import json
from dataclasses import dataclass, field, replace

import numpy as np

from pykin.app import widgets as w
from pykin.app.actions import Driven, Pointing, Press
from pykin.app.effects import as_edited
from pykin.app.memory import lab_memory
from pykin.app.parts import View
from pykin.app.practice.verdicts import draw_verdict
from pykin.app.screen import Screen
from pykin.app.stage import pointer
from pykin.app.stage.staging import staged
from pykin.exercises.asking import question_of
from pykin.exercises.programming import inverse, judging
from pykin.exercises.questions.question import Verdict
from pykin.geometry.vectors import norm
from pykin.inputs import InputError
from pykin.scene.overlay import Overlay
from pykin.setups.lesson.code import OUTPUT, Output
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.task.target import Target

# The student's function answers a little later than the pointer moves, so the last targets are remembered.
_REMEMBERED = 50


@dataclass
class _Drive:
    """How far a drive has got.

    Attributes:
        asked: The question's own setup, which tells one exercise's drive from another's.
        scene: That, with the dragged target and with the joints where the student's function has put them.
        grip: Where the present drag began, with the scene as it then was.
        targets: Those that the function has been asked for, by the JSON of its arguments.
    """

    asked: ArmSetup
    scene: ArmSetup
    grip: tuple[object, ArmSetup] | None = None
    targets: dict[str, Target] = field(default_factory=dict)
    verdict: Verdict | None = None


def is_on(setup: Setup, screen: Screen) -> bool:
    exercise, problem_set = setup.lesson.exercise, setup.lesson.problem_set
    may_check = not (problem_set and problem_set.work) or problem_set.check
    return screen.driving and may_check and bool(exercise and exercise.question == "write-ik")


def _drive(setup: Setup) -> _Drive:
    assert setup.lesson.exercise
    asked, known = question_of(setup, setup.lesson.exercise).setup, lab_memory().last(_Drive)
    assert isinstance(asked, ArmSetup)
    return known if known and known.asked == asked else lab_memory().keep(_Drive(asked, asked))


def _with_viewpoint_of(scene: ArmSetup, setup: Setup) -> ArmSetup:
    return scene.with_lesson(exercise=setup.lesson.exercise).with_view(
        viewpoint=setup.view.viewpoint, projection=setup.view.projection
    )


def _fitted_to_reach(screen: Screen) -> Screen:
    return replace(screen, fit=None, handles=True, handles_at=None, editing=False)


def arguments(setup: Setup) -> list[object]:
    """What the student's function is to be called with next."""
    drive = _drive(setup)
    call = inverse.arguments_for(drive.scene.target)
    drive.targets = dict(list(drive.targets.items())[-_REMEMBERED:]) | {_key(call): drive.scene.target}
    return call


def _key(call: object) -> str:
    """The same before and after JavaScript, which writes 1.0 as 1 and −0.0 as 0."""
    return repr(json.loads(json.dumps(call), parse_int=float, parse_float=lambda text: float(text) + 0.0))


def pointed(setup: Setup, action: Pointing, screen: Screen) -> None:
    """Moves the target as the Solve tab would. pykin's own solution for it is not used."""
    drive = _drive(setup)
    start = action.start if isinstance(action, Press) and action.dragging else None
    if start is None or not drive.grip or drive.grip[0] != start:
        drive.grip = start, drive.scene
    now, before = _with_viewpoint_of(drive.scene, setup), _with_viewpoint_of(drive.grip[1], setup)
    moved = as_edited(pointer.pointed(now, action, _fitted_to_reach(screen), before)).setup
    drive.scene = drive.scene.with_task(target=replace(moved.target, follows=False))


def driven(setup: Setup, action: Driven, screen: Screen) -> View:
    """Takes the function's answer. The robot goes to that row of it which is nearest to where it is."""
    if not is_on(setup, screen) or not (target := (drive := _drive(setup)).targets.get(_key(action.call))):
        return View()
    try:
        output = OUTPUT.read(action.result, "The code's output")
    except InputError as error:
        output = Output(error=str(error))
    drive.verdict = judging.case_verdict(inverse.case_for(drive.asked, "", target, target), output)
    if rows := [np.array(pose.joints) for pose, _ in drive.verdict.poses]:
        chain, present = drive.scene.chain, np.array(drive.scene.joints)
        nearest = min(rows, key=lambda q: float(norm(chain.difference(q, present))))
        drive.scene = drive.scene.with_configuration(joints=tuple(nearest.tolist()))
    return stage(setup, screen)


def stage(setup: Setup, screen: Screen) -> View:
    drive, overlay = _drive(setup), Overlay(ghosts=False, grey=True)
    if drive.verdict:
        draw_verdict(overlay, drive.verdict, screen, setup.robot.size)
    view = staged(_with_viewpoint_of(drive.scene, setup), _fitted_to_reach(screen), overlay)
    tools = [tool for tool in view.regions["tools"] if not isinstance(tool, w.checkbox)]
    return View({"tools": tools, "legend": [_said(drive.verdict)]}, view.pictures)


def _said(verdict: Verdict | None) -> w.Widget:
    if verdict and not verdict.right:
        return w.status(" ".join([verdict.summary, *verdict.notes]), warning=True)
    if verdict and not verdict.poses:
        return w.status("Out of reach, and your ik rightly returns no branch.", warning=False)
    return w.status("Your ik moves the robot. Drag the target.", warning=False)
