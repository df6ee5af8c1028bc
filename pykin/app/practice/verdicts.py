"""A student's answer in the scene: green where it is right, and red where it is not."""

from collections.abc import Iterable

import numpy as np

from pykin.app.screen import Screen
from pykin.app.steps import worked
from pykin.arrays import Floats
from pykin.exercises.questions.question import Verdict
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import Dots, Stroke
from pykin.scene.views import artist
from pykin.setups.setup import Setup


def outlines(setups: Iterable[Setup]) -> list[Floats]:
    return [
        curve for setup in setups for curve in artist(setup.robot).outlines(setup, [setup.configuration])[0]
    ]


def draw_verdict(overlay: Overlay, verdict: Verdict, screen: Screen, size: float) -> None:
    for good, colour in ((True, screen.palette.branch(2)), (False, screen.palette.warning)):
        name = f"yours, {'right' if good else 'wrong'}"
        if curves := outlines(pose for pose, right in verdict.poses if right == good):
            overlay.strokes.append(Stroke(name, curves, colour, 4))
            overlay.dots.append(Dots(f"{name} joints", np.concatenate(curves), colour, "circle", 9))
        worked.draw(
            overlay, [mark for mark, right in verdict.marks if right == good], screen, size, colour, name
        )
