"""The Frames lab: two frames and a point in place of the robot, and the working for them."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.app import widgets as w
from pykin.app.actions import Nudge, Pointing, Press
from pykin.app.parts import View
from pykin.app.screen import Screen
from pykin.app.stage import space, viewing
from pykin.app.steps import frames_editor, worked
from pykin.explain import frames
from pykin.explain.figures import Mark, triad
from pykin.explain.sheet import Derivation
from pykin.geometry.transforms import apply, inverse
from pykin.scene.arms.handles import Handles
from pykin.scene.canvas import USUAL_EYE
from pykin.scene.lens import Lens
from pykin.scene.overlay import AXES, Overlay
from pykin.scene.space import Space, grid
from pykin.scene.viewport import Viewport
from pykin.scene.views import Picture
from pykin.setups.lesson.frames_lab import Composition, Motion
from pykin.setups.setup import Setup
from pykin.text.quantities import Quantity
from pykin.wording import round_step


def _travel(motion: Motion) -> float:
    """About how far a motion takes the origin.

    A screw counts as at least a whole turn, so that the scene holds still as its angle's slider moves.
    """
    if motion.kind == "screw":
        pitch, angle = motion.values[6:]
        return math.hypot(2 * math.hypot(*motion.values[3:6]), pitch * max(abs(angle), math.tau))
    if motion.kind == "twist":
        return math.hypot(*motion.values[3:])
    return abs(motion.values[0]) if motion.kind.startswith("shift") else 0.0


def _reach(lab: Composition) -> float:
    """Half the width of the scene. It goes in steps, so that the axes hold still while a frame turns."""
    needed = max(math.hypot(*map(_travel, lab.motions)) + 1e-9, math.hypot(*lab.point), 1)
    return 2 * round_step(needed) if needed <= 1.6 * round_step(needed) else 3.2 * round_step(needed)


@lru_cache(maxsize=4)
def _derivation(lab: Composition, angle: Quantity) -> Derivation:
    return frames.derivation(lab, angle, 0.4 * _reach(lab))


def view(setup: Setup, screen: Screen) -> tuple[list[w.Widget], list[w.Widget]]:
    """The editor, and the working."""
    lab = setup.lesson.frames_lab
    buttons, steps = worked.to_read(_derivation(lab, setup.display.angle), setup.view.angles, screen)
    return frames_editor.view(lab, setup.view.angles, _reach(lab)), [w.group("line spread", buttons), *steps]


def legend(setup: Setup) -> str:
    return "Frame A is fixed, and frame B has moved. Drag the point P, or click to place it."


def pointed(setup: Setup, action: Pointing, screen: Screen, before: Setup) -> Setup:
    lab, name = setup.lesson.frames_lab, action.view
    place, step = _point_in_a(lab), round_step(_reach(lab) / 40)
    if name == "solid":
        start = place if isinstance(action, Nudge) else _point_in_a(before.lesson.frames_lab)
        place = np.array(space.moved(Handles(start, ""), _lens(before, screen), action, step))
    elif isinstance(action, Nudge) and name in AXES:
        place[AXES[name]] += np.array([action.right, action.up]) * step
    elif isinstance(action, Press) and name in AXES:
        seen = _viewport(before, screen, name)
        at = seen.rounded(seen.clamped(seen.point(*action.end)))
        place[AXES[name]] = at.real, at.imag
    own = apply(inverse(frames.frames_of(lab)[-1]), place) if lab.point_in == "B" else place
    point = tuple(own.round(3 - math.floor(math.log10(_reach(lab)))).tolist())
    return setup.with_lesson(frames_lab=replace(lab, point=point))


def _point_in_a(lab: Composition) -> np.ndarray:
    return apply(frames.frames_of(lab)[-1], lab.point) if lab.point_in == "B" else np.array(lab.point)


def _viewport(setup: Setup, screen: Screen, name: str) -> Viewport:
    corner = _reach(setup.lesson.frames_lab) * (1 + 1j)
    return Viewport.chosen(name, setup.view.steps.viewpoint, replace(screen, fit=None), (-corner, corner))


def stage(setup: Setup, screen: Screen) -> View:
    lab, palette, reach = setup.lesson.frames_lab, screen.palette, _reach(setup.lesson.frames_lab)
    derivation, place, overlay = _derivation(lab, setup.display.angle), _point_in_a(lab), Overlay()
    worked.draw(overlay, triad(np.eye(4), 0.4 * reach, "A"), screen, reach, palette.faint, "frame A")
    worked.draw(overlay, triad(derivation.results, 0.4 * reach, "B"), screen, reach, name="frame B")
    worked.draw(overlay, [Mark(place[None], "P")], screen, reach, palette.target, "point")
    for index in range(len(lab.motions)):
        marks = [replace(mark, label="") for mark in frames.screw_marks(lab, index, 0.4 * reach)]
        worked.draw(overlay, marks, screen, reach, palette.object, f"screw {index + 1}")
    if "step." in screen.pointed:
        step = derivation.steps[worked.being_read(derivation, screen)]
        worked.draw(overlay, step.marks, screen, reach, palette.highlight)
    picture: Picture
    if (name := screen.view_of(setup.view.projection)) == "solid":
        low, high = np.full(3, -reach), np.full(3, reach)
        picture = Space(
            _lens(setup, screen),
            low,
            high,
            grid(low, high, 0, palette),
            overlay,
            Handles(place, palette.target),
        )
    else:
        axes = AXES[name]
        picture = _viewport(setup, screen, name).drawing(
            overlay.flattened(axes), [], ("x", "xyz"[axes[1]]), "", complex(*place[axes])
        )
    return View({"tools": viewing.tools(setup, screen, spatial=True, has_ghosts=False)}, {name: picture})


def _lens(setup: Setup, screen: Screen) -> Lens:
    high = np.full(3, _reach(setup.lesson.frames_lab))
    return Lens.chosen(
        setup.view.steps.viewpoint.camera,
        replace(
            screen,
            fit=np.vstack([1.1 * np.diag(high), -0.4 * np.diag(high)]),
            handles_at=None,
            to_eye=USUAL_EYE,
        ),
        -high,
        high,
    )
