"""The topic of Newton's method: its start, its iterates on the stage, and the working."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pykin.app import widgets as w
from pykin.app.actions import Pointing, Press
from pykin.app.effects import Edited, Outcome, as_edited
from pykin.app.memory import lab_memory
from pykin.app.parts import View
from pykin.app.pose.arm import Solved, solved, with_branch
from pykin.app.screen import Screen
from pykin.app.stage import pointer
from pykin.app.stage.arm import dragged
from pykin.app.stage.grab import Grab
from pykin.app.stage.staging import staged
from pykin.app.steps import worked
from pykin.arrays import Floats
from pykin.explain.newton.basins import NO_SOLUTION, Destination, destinations
from pykin.explain.newton.working import FIRST_ITERATION, Attempt, derivation, start_of
from pykin.scene import target as marker
from pykin.scene.arms.skeleton import outline
from pykin.scene.canvas import Palette
from pykin.scene.overlay import Overlay
from pykin.scene.shapes import Dots, Label, Stroke
from pykin.scene.views import artist
from pykin.setups.configuration import Configuration
from pykin.setups.setup import ArmSetup

# A self-motion is known by so many of its poses.
_SAMPLES = 120
# In arm sizes: the numbers of iterates that are closer together would cover each other.
_APART = 0.07
# In arm sizes: the view does not follow a prismatic joint that slides farther.
_FARTHEST = 3


class _Known(NamedTuple):
    """The last attempt, and the Solve tab's branches that it was made for."""

    found: Solved
    attempt: Attempt


class _InView(NamedTuple):
    """The points that the view was widened for, which it keeps to during a drag."""

    points: Floats


def attempt_of(setup: ArmSetup) -> Attempt:
    """The method from the setup's start.

    Its destinations are the branches of the Solve tab, in their order.
    """
    found, known = solved(setup), lab_memory().last(_Known)
    if known and known.found is found and known.attempt.setup == setup:
        return known.attempt
    among = known.attempt.destinations if known and known.found is found else _destinations(setup, found)
    return lab_memory().keep(_Known(found, Attempt(setup, found.result, among))).attempt


def _destinations(setup: ArmSetup, found: Solved) -> list[Destination]:
    if not found.curves:
        return destinations(setup, found.result)
    places = np.linspace(0, 1, _SAMPLES)
    return [
        Destination(branch.label, setup.problem.moving, row.spline.near(places))
        for branch, row in zip(found.result.branches, found.curves.rows, strict=True)
    ]


def colour_of(landing: int, setup: ArmSetup, palette: Palette) -> str:
    """The colour of the branch that the method lands in."""
    if landing >= 0:
        return palette.branch(solved(setup).colours[landing])
    if landing == NO_SOLUTION:
        return palette.paper
    return palette.faint if attempt_of(setup).destinations else palette.branch(0)


def with_start(setup: ArmSetup, start: Floats) -> ArmSetup:
    return setup.with_lesson(newton_start=tuple(start.tolist()))


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    if path[0] == "near":
        return setup.with_lesson(newton_start=())
    start, joint = attempt_of(setup).start.copy(), int(path[1])
    if joint >= len(start):
        return setup
    start[joint] = setup.display.joints[joint].read(text, f"Start {setup.chain.symbols[joint]}")
    return Edited(with_start(setup, start), authored=True)


def controls(setup: ArmSetup) -> list[w.Widget]:
    """A field for the start of each joint that is not locked."""
    attempt, kinds, symbols = attempt_of(setup), setup.display.joints, setup.chain.symbols
    fields = (
        w.field(
            f"newton.start.{i}",
            f"Start {symbols[i]}",
            kinds[i].editable(attempt.start[i]),
            kinds[i].unit,
            label=symbols[i],
        )
        for i in attempt.newton.unlocked
    )
    reset = w.button("newton.near", "Start near the arm's pose")
    return [w.group("title", w.heading("Start"), reset), w.group("coordinates", *fields)]


def verdict(setup: ArmSetup) -> w.Widget:
    attempt = attempt_of(setup)
    return w.status(attempt.verdict, warning=attempt.landing == NO_SOLUTION)


def pages(setup: ArmSetup, screen: Screen) -> list[w.Widget]:
    working, angles = derivation(attempt_of(setup)), setup.view.angles
    buttons = w.group("buttons", *worked.copy_buttons(working, angles, "the steps"))
    current = _step_pointed_at(attempt_of(setup), screen)
    return [
        w.group("line spread", w.heading(working.title), buttons),
        *worked.steps(working, angles, current),
    ]


def _step_pointed_at(attempt: Attempt, screen: Screen) -> int:
    """The index of the step that is pointed at, or of the last one if the run has since got shorter."""
    kind, _, number = screen.pointed.partition(".")
    return min(int(number) - 1, FIRST_ITERATION + attempt.run.count) if kind == "step" else 0


def legend(setup: ArmSetup) -> str:
    drag = "drag its links" if setup.robot.flat or setup.view.projection == "3d" else "in 3D, drag its links"
    return f"Solid: the start ({drag}). Dots: the tool's iterates. Point at an iteration to see its arm."


def _framed(setup: ArmSetup, screen: Screen) -> Screen:
    """The screen, fitted to a planar arm's whole reach, or to a spatial arm and its iterates."""
    if setup.robot.flat or screen.fit is None:
        return replace(screen, fit=None)
    known = lab_memory().last(_InView)
    if not (known and (screen.pressed or screen.dragging)):
        points = outline(setup.mechanism, setup.chain, attempt_of(setup).run.q).reshape(-1, 3)
        is_near = np.linalg.norm(points - screen.fit[0], axis=1) < _FARTHEST * setup.chain.size
        known = lab_memory().keep(_InView(points[is_near]))
    return replace(screen, fit=np.vstack([screen.fit, known.points]))


def stage(setup: ArmSetup, screen: Screen) -> View:
    """The arm at the start, in the colour of the branch that it falls into."""
    attempt = attempt_of(setup)
    overlay = _iterates(attempt, screen)
    if attempt.landing >= 0:
        setup = with_branch(setup, attempt.result.branches[attempt.landing])
    return staged(setup, _framed(setup, screen), overlay, Configuration.of(attempt.start))


def _iterates(attempt: Attempt, screen: Screen) -> Overlay:
    """The tool's path through the iterates, and the arm before and after the iteration that is pointed at."""
    setup, palette = attempt.setup, screen.palette
    arms = outline(setup.mechanism, setup.chain, attempt.run.q)
    tools, is_coloured = arms[:, -1], colour_of(attempt.landing, setup, palette) in palette.branches
    overlay = Overlay(named=False, grey=not is_coloured)
    overlay.strokes.append(Stroke("iterates path", [tools], palette.ink, 1.5, "dash"))
    overlay.dots.append(Dots("iterates", tools, palette.ink, "circle", 8))
    step = _step_pointed_at(attempt, screen)
    shown = min(step - FIRST_ITERATION + 1, attempt.run.count)
    if step >= FIRST_ITERATION:
        overlay.strokes += [
            Stroke("iterate before", [arms[max(shown - 1, 0)]], palette.highlight, 1.5, "dash"),
            Stroke("iterate", [arms[shown]], palette.highlight, 5),
        ]
        overlay.dots.append(Dots("iterate joints", arms[shown], palette.highlight, "circle", 10))
    numbered: list[int] = []
    for k in (max(shown, 0), *range(len(tools))):
        if all(np.linalg.norm(tools[k] - tools[other]) > _APART * setup.chain.size for other in numbered):
            numbered.append(k)
    overlay.labels += [Label(f" {k}", tools[k], palette.ink) for k in numbered]
    return overlay


def pointed(setup: ArmSetup, action: Pointing, screen: Screen, before: ArmSetup) -> Outcome:
    """A drag of a link moves the start. All else is for the target, as on any tab."""
    screen = _framed(setup, replace(screen, pressed=True))
    if isinstance(action, Press) and action.dragging:
        start, first = (_at_its_start(each) for each in (setup, before))
        # The start is not at the target, and must not disturb what is known of the branches there.
        with lab_memory().aside.in_use():
            moved = _with_link_dragged(start, action, screen, first)
        if moved:
            return with_start(setup, np.array(as_edited(moved).setup.joints))
    return pointer.pointed(setup, action, screen, before)


def _at_its_start(setup: ArmSetup) -> ArmSetup:
    return setup.with_configuration(joints=tuple(start_of(setup).tolist()))


def _with_link_dragged(setup: ArmSetup, press: Press, screen: Screen, before: ArmSetup) -> Outcome | None:
    """What the drag makes of the setup if it holds a link, and otherwise None."""
    if not setup.robot.flat:
        return pointer.pointed(setup, press, screen, before) if press.held.kind == "link" else None
    view = artist(setup.robot).viewport(before, screen, "scene")
    grab, target = Grab.of(press, view), before.target
    holds_target = (
        press.held.kind
        or marker.on_target(target, view, grab.start, False)
        or marker.on_handle(target, view, grab.start, grab.touch)
    )
    return None if holds_target else dragged(setup, before, grab, screen)
