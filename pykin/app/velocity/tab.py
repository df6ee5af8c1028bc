"""The Velocity tab, put together, and its edits."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.parts import Tab, View
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.app.stage import pointer
from pykin.app.stage.staging import ghosts_legend, staged
from pykin.app.velocity import force, panel
from pykin.app.velocity.arm import ArmRates
from pykin.app.velocity.drawn import DrawnRates
from pykin.app.velocity.legs import PlatformRates
from pykin.app.velocity.overlay import legend, overlay
from pykin.app.velocity.rates import Rates
from pykin.arrays import Floats
from pykin.scene.overlay import Overlay
from pykin.setups.setup import ArmSetup, DrawnSetup, PlatformSetup, Setup
from pykin.setups.task.loads import Given, Loads
from pykin.setups.view import PICTURES


def tab(setup: Setup) -> Tab:
    return Tab(_view, _stage, _legend, pointer.pointed, {"velocity": _edit}, in_cycle=_overlay)


@lru_cache(maxsize=8)
def rates_of(setup: Setup) -> Rates:
    match setup:
        case ArmSetup():
            return ArmRates(setup)
        case PlatformSetup():
            return PlatformRates(setup)
        case DrawnSetup():
            return DrawnRates(setup)


def _view(setup: Setup, screen: Screen) -> View:
    if not solver(setup.robot).is_assembled(setup):
        return View(
            {"velocity": [w.note("The links are not assembled, so they have no velocities.", "warning")]}
        )
    return View({"velocity": panel.view(rates_of(setup), screen)})


def _stage(setup: Setup, screen: Screen) -> View:
    return staged(setup, screen, _overlay(setup, screen))


def _overlay(setup: Setup, screen: Screen) -> Overlay:
    return overlay(rates_of(setup), screen.palette) if solver(setup.robot).is_assembled(setup) else Overlay()


def _legend(setup: Setup) -> str:
    return ghosts_legend(setup) + legend(rates_of(setup))


def _edit(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    if path[0] == "picture":
        return setup.with_view(picture=inputs.choice(text, "Picture", PICTURES))
    if path[0] == "frame":
        return _in_frame(setup, inputs.choice(text, "Frame", ("base", "tool")) == "tool")
    if path[0] not in ("joint", "tool"):
        return force.edit(rates_of(setup), path, text)
    rates, loads, index = rates_of(setup), setup.task.loads, int(path[1])
    if setup.view.picture == "force" or index >= len(boxes := panel.rate_fields(rates, path[0])):
        return setup
    values = [box.value for box in boxes]
    values[index] = boxes[index].kind.read(text, boxes[index].name, panel.per_time(setup))
    given = Given(tuple(values)) if path[0] == "joint" else _of_tool(rates, np.array(values))
    edited = (
        replace(loads, velocity=given)
        if setup.view.picture == "velocity"
        else replace(loads, acceleration=given)
    )
    return setup.with_task(loads=edited)


def _of_tool(rates: Rates, values: Floats) -> Given:
    six = np.zeros(6)
    six[rates.J.slots] = np.where(np.abs(values) < 1e-12, 0, values)
    return Given(tuple(six.tolist()), tool=True)


def _in_frame(setup: Setup, in_tool_frame: bool) -> Setup:
    """The same motion and the same force, in the other frame's numbers."""
    loads = replace(setup.task.loads, in_tool_frame=in_tool_frame)
    old, new = rates_of(setup), rates_of(setup.with_task(loads=loads))
    rows, R = new.J.rows @ old.J.rows.T, new.J.frame.T @ old.J.frame
    velocity, acceleration = (
        _of_tool(new, rows @ pair.tool) if given.tool else given
        for given, pair in ((loads.velocity, old.velocity), (loads.acceleration, old.acceleration))
    )
    wrench = tuple((old.wrench.reshape(2, 3) @ R.T).ravel().round(12).tolist())
    return setup.with_task(loads=Loads(in_tool_frame, velocity, acceleration, wrench))
