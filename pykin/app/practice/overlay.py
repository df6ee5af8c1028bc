"""An exercise's scene: its figure, the student's answer once checked, and the right one if it is shown."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from pykin.app.parts import View
from pykin.app.practice import empty_space
from pykin.app.practice.exercise import asked
from pykin.app.screen import Screen
from pykin.app.stage.staging import staged
from pykin.app.steps import worked
from pykin.arrays import Floats
from pykin.exercises import answers
from pykin.exercises.questions.question import Verdict
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import Dots, Stroke
from pykin.scene.views import artist, points_of
from pykin.setups.setup import Setup


def stage(setup: Setup, screen: Screen) -> View:
    exercise, question = asked(setup)
    # With an exercise, a linkage has no curves drawn, which would pass through the answer.
    shown = question.setup.with_lesson(exercise=exercise).with_view(
        viewpoint=setup.view.viewpoint, projection=setup.view.projection
    )
    palette, size = screen.palette, question.extent or shown.robot.size
    overlay = Overlay(ghosts=False, target=question.shows_target, grey=True, fixed=True)
    worked.draw(overlay, question.figure, screen, size, palette.ink, "figure")
    verdict = answers.verdict(question, exercise) if exercise.checked else None
    if exercise.revealed:
        overlay.strokes.append(
            Stroke("the right answer", _outlines(question.poses), palette.branch(0), 2, "dash")
        )
        worked.draw(overlay, question.marks, screen, size, palette.branch(0), "right")
    if verdict:
        _draw_theirs(overlay, verdict, screen, size)
    drawn = [np.reshape(curve, (-1, 3)) for stroke in overlay.strokes for curve in stroke.curves]
    if question.extent:
        points = np.concatenate([*drawn, *(dots.points for dots in overlay.dots)])
        return empty_space.stage(shown, screen, overlay, question.extent, points)
    if not shown.robot.flat:
        # The gripper reaches past the tool's origin.
        drawn.append(np.add(shown.at_tool("position").position, 0.12 * size * np.eye(3)))
    fit = np.concatenate([points_of(shown, [shown.configuration], question.shows_target), *drawn])
    return staged(shown, replace(screen, fit=fit), overlay)


def legend(setup: Setup) -> str:
    exercise, question = asked(setup)
    if not question.draws:
        return ""
    sentences = []
    if exercise.checked:
        sentences.append("Your answer is green where it is right and red where it is not.")
    if exercise.revealed and (question.poses or question.marks):
        sentences.append("The right answer is blue.")
    return " ".join(sentences) or "Check draws your answer here."


def _outlines(setups: Iterable[Setup]) -> list[Floats]:
    return [
        curve for setup in setups for curve in artist(setup.robot).outlines(setup, [setup.configuration])[0]
    ]


def _draw_theirs(overlay: Overlay, verdict: Verdict, screen: Screen, size: float) -> None:
    for good, colour in ((True, screen.palette.branch(2)), (False, screen.palette.warning)):
        name = f"yours, {'right' if good else 'wrong'}"
        if curves := _outlines(pose for pose, right in verdict.poses if right == good):
            overlay.strokes.append(Stroke(name, curves, colour, 4))
            overlay.dots.append(Dots(f"{name} joints", np.concatenate(curves), colour, "circle", 9))
        worked.draw(
            overlay, [mark for mark, right in verdict.marks if right == good], screen, size, colour, name
        )
