"""The Steps tab: a choice of topics, the derivation, and the step being read drawn in the scene."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeGuard

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.actions import Pointing
from pykin.app.effects import Outcome
from pykin.app.parts import Tab, View, Work, only_for
from pykin.app.screen import Screen
from pykin.app.stage import pointer
from pykin.app.stage.staging import staged
from pykin.app.steps import basins_map, basins_work, frames_editor, frames_lab, newton, topics, worked
from pykin.app.steps.offered import chosen, offered
from pykin.explain import matrices
from pykin.explain.links import links_of
from pykin.geometry.circles import as_complex
from pykin.inputs import whole_number
from pykin.scene.overlay import Overlay
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames
from pykin.serial.plane import ALIGNED
from pykin.setups.robot import SerialArm
from pykin.setups.setup import ArmSetup, DrawnSetup, LinkageSetup, Setup
from pykin.setups.view import ROUTES, TOPICS
from pykin.text.numbers import AngleUnit, read_number

# Only the topic of Newton's method has a map.
_NO_MAP: dict[str, list[w.Widget]] = {"basins": [], "basins-key": []}


def tab(setup: Setup) -> Tab[Any]:
    if setup.view.steps.topic == "frames":
        own = {"steps": _edit, "frames": frames_editor.edit}
        return Tab(_view, frames_lab.stage, frames_lab.legend, frames_lab.pointed, own, stands_alone=True)
    edits = {
        "steps": _edit,
        "newton": only_for(ArmSetup, newton.edit),
        "basins": only_for(ArmSetup, basins_map.edit),
    }
    if chosen(setup) == "newton":
        work = Work(basins_work.is_left, basins_map.go_on)
        return Tab(_newton_view, newton.stage, newton.legend, _newton_pointed, edits, work=work)
    return Tab(_view, _stage, _legend, _pointed, edits)


def _newton_view(setup: ArmSetup, screen: Screen) -> View:
    """The start, the map and the working. That is long to typeset, so it waits until a drag is over."""
    basins = basins_map.view(setup, screen)
    regions = {"steps-controls": [*_topics(setup, screen), *newton.controls(setup)], **basins.regions}
    if not (screen.dragging or screen.pressed):
        regions["steps"] = newton.pages(setup, screen)
    return View(regions, basins.pictures)


def _newton_pointed(setup: ArmSetup, action: Pointing, screen: Screen, before: ArmSetup) -> Outcome:
    if action.view == "basins":
        return basins_map.pointed(setup, action, screen)
    return newton.pointed(setup, action, screen, before)


def _view(setup: Setup, screen: Screen) -> View:
    """The controls, and the pages that scroll under them."""
    if setup.view.steps.topic == "frames":
        controls, pages = frames_lab.view(setup, screen)
    elif _is_symbolic(setup):
        controls, pages = _symbolic_view(setup.mechanism, setup.chain, setup.view.angles)
    else:
        shown = topics.shown(setup)
        buttons, steps = worked.to_read(shown.derivation, setup.view.angles, screen)
        controls, pages = (
            [w.group("line spread", *shown.choices, buttons)],
            [w.heading(shown.derivation.title), *steps],
        )
    return View({"steps-controls": [*_topics(setup, screen), *controls], "steps": pages} | _NO_MAP)


def _stage(setup: Setup, screen: Screen) -> View:
    return staged(setup, _facing_the_arm(setup, screen), _overlay(setup, screen))


def _legend(setup: Setup) -> str:
    return "Point at a step, or tab to it, to see it drawn here." if _has_figures(setup) else ""


def _pointed(setup: Setup, action: Pointing, screen: Screen, before: Setup) -> Outcome:
    return pointer.pointed(setup, action, _facing_the_arm(before, screen), before)


def _edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    if (what := path[0]) in ("topic", "route"):
        value: Any = inputs.choice(text, what, TOPICS if what == "topic" else ROUTES)
    else:
        value = whole_number(read_number(text, what), what, 1, 200) - 1
    return setup.with_view(steps=replace(setup.view.steps, **{what: value}))


def _has_figures(setup: Setup) -> bool:
    return not _is_symbolic(setup) and any(step.marks for step in topics.shown(setup).derivation.steps)


def _is_symbolic(setup: Setup) -> TypeGuard[ArmSetup]:
    return isinstance(setup, ArmSetup) and setup.view.steps.topic == "symbolic"


def _topics(setup: Setup, screen: Screen) -> list[w.Widget]:
    """The choice of topics, unless this is an embed that is held to one."""
    if screen.embed and screen.embed.topic:
        return []
    shown = chosen(setup)
    choices = (
        w.radio("steps.topic", topic, title, topic == shown, turns_to="topic")
        for topic, title in offered(setup).items()
    )
    return [w.group("segments topics-choice", *choices)]


@lru_cache(maxsize=4)
def _symbolic_view(
    mechanism: SerialArm, chain: Chain, angles: AngleUnit
) -> tuple[list[w.Widget], list[w.Widget]]:
    arm = matrices.Matrices(chain, links_of(mechanism, chain))
    derivation, code = matrices.derivation(arm), matrices.numpy_code(arm)
    buttons = [
        *worked.copy_buttons(derivation, angles, "the matrices"),
        w.copy("Copy as NumPy: the matrices", code, "Copy as NumPy"),
    ]
    return [w.group("line spread", w.group("buttons", *buttons))], worked.steps(derivation, angles, None)


def determinant_view(setup: Setup) -> list[w.Widget]:
    """The factored determinant. It needs SymPy and may take long, so the page asks a second Python."""
    from pykin.explain import algebra  # door

    assert isinstance(setup, ArmSetup)
    derivation = algebra.derivation(algebra.Symbolic(setup.mechanism, setup.chain))
    buttons = w.group("buttons", *worked.copy_buttons(derivation, setup.view.angles, "the determinant"))
    return [*worked.steps(derivation, setup.view.angles, None), buttons]


def _overlay(setup: Setup, screen: Screen) -> Overlay:
    if _is_symbolic(setup):
        return Overlay(ghosts=False)
    derivation = topics.shown(setup).derivation
    step = derivation.steps[worked.being_read(derivation, screen)]
    topic = chosen(setup)
    solves = topic == "inverse" or (topic == "forward" and isinstance(setup, LinkageSetup))
    overlay = Overlay(ghosts=solves, named=len(step.marks) < 2, grey=isinstance(setup, DrawnSetup))
    return worked.draw(overlay, step.marks, screen, setup.robot.size)


def _facing_the_arm(setup: Setup, screen: Screen) -> Screen:
    """Where a yaw carries a vertical plane, the side view is of that plane, as the derivation's is."""
    if (
        isinstance(setup, LinkageSetup)
        or setup.robot.flat
        or not (
            chosen(setup) == "inverse"
            or (setup.view.steps.topic, setup.view.steps.route) == ("forward", "projections")
        )
        or not setup.chain.types.startswith("RR")
        or not _has_figures(setup)
    ):
        return screen
    axes, origins = joint_axes(setup.chain, joint_frames(setup.chain, np.array(setup.joints)))
    if np.abs([*axes[0, :2], axes[1, 2], *origins[0, :2] / setup.chain.size]).max() > ALIGNED:
        return screen
    along = 1j * complex(as_complex(axes[1]))
    return replace(screen, side=along if (complex(*setup.target.position[:2]) / along).real >= 0 else -along)
