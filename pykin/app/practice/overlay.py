"""An exercise's scene: its figure, the student's answer once checked, and the right one if it is shown."""

from dataclasses import replace

import numpy as np

from pykin.app.actions import Pointing
from pykin.app.parts import View
from pykin.app.practice import driving, empty_space, programming
from pykin.app.practice.exercise import asked
from pykin.app.practice.verdicts import draw_verdict, outlines
from pykin.app.screen import Screen
from pykin.app.stage.staging import staged
from pykin.app.steps import worked
from pykin.exercises import answers
from pykin.exercises.questions.question import Case, Question
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import Label, Stroke
from pykin.scene.views import points_of
from pykin.setups.setup import Setup

# Two labels nearer than this, in sizes, name the same thing.
_SAME_PLACE = 0.02


def stage(setup: Setup, screen: Screen) -> View:
    if driving.is_on(setup, screen):
        return driving.stage(setup, screen)
    exercise, question = asked(setup)
    # A programming exercise shows one of its cases, and once that is checked, the right answer to it too.
    subject: Question | Case = question
    if question.program:
        subject, verdict = programming.shown_case(exercise, question.program)
    else:
        verdict = answers.verdict(question, exercise) if exercise.checked else None
    # With an exercise, a linkage has no curves drawn, which would pass through the answer.
    shown = subject.setup.with_lesson(exercise=exercise).with_view(
        viewpoint=setup.view.viewpoint, projection=setup.view.projection
    )
    palette, size = screen.palette, question.extent or shown.robot.size
    overlay = Overlay(ghosts=False, target=subject.shows_target, grey=True, fixed=True)
    worked.draw(overlay, question.figure, screen, size, palette.ink, "figure")
    if exercise.revealed or (question.program and verdict):
        overlay.strokes.append(
            Stroke("the right answer", outlines(subject.poses), palette.branch(0), 2, "dash")
        )
        worked.draw(overlay, subject.marks, screen, size, palette.branch(0), "right")
    if verdict:
        draw_verdict(overlay, verdict, screen, size)
    overlay.labels = _each_once(overlay.labels, size)
    drawn = [np.reshape(curve, (-1, 3)) for stroke in overlay.strokes for curve in stroke.curves]
    if question.extent:
        points = np.concatenate([*drawn, *(dots.points for dots in overlay.dots)])
        return empty_space.stage(shown, screen, overlay, question.extent, points)
    if not shown.robot.flat:
        # The gripper reaches past the tool's origin.
        drawn.append(np.add(shown.at_tool("position").position, 0.12 * size * np.eye(3)))
    fit = np.concatenate([points_of(shown, [shown.configuration], subject.shows_target), *drawn])
    return staged(shown, replace(screen, fit=fit), overlay)


def legend(setup: Setup) -> str:
    exercise, question = asked(setup)
    if not question.draws:
        return ""
    if question.program and exercise.checked and exercise.recorded:
        return "Yours is green where it is right and red where it is not. The right answer is blue."
    sentences = []
    if exercise.checked and not question.program:
        sentences.append("Your answer is green where it is right and red where it is not.")
    if exercise.revealed and (question.poses or question.marks or question.program):
        sentences.append("The right answer is blue.")
    return " ".join(sentences) or "Check draws your answer here."


def pointed(setup: Setup, action: Pointing, screen: Screen, before: Setup) -> Setup:
    """No pointer changes an exercise. It can only move the target that a student's own `ik` follows."""
    if driving.is_on(setup, screen):
        driving.pointed(setup, action, screen)
    return setup


def _each_once(labels: list[Label], size: float) -> list[Label]:
    """The labels without repeats. A student's right answer has the same ones as the answer that is shown."""

    def repeats(first: Label, later: Label) -> bool:
        return first.text == later.text and np.allclose(first.at, later.at, rtol=0, atol=_SAME_PLACE * size)

    return [
        each for i, each in enumerate(labels) if not any(repeats(each, later) for later in labels[i + 1 :])
    ]
