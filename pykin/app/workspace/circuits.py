"""The Workspace tab of a linkage without a target. With one driver, a point reaches a curve in each mode."""

from functools import lru_cache

import numpy as np

from pykin.app import widgets as w
from pykin.app.parts import Tab, View
from pykin.app.screen import Screen
from pykin.app.stage import pointer
from pykin.app.stage.staging import ghosts_legend, staged
from pykin.geometry.rotations import TURN
from pykin.loops.cycles import Cycle, all_cycles
from pykin.scene.overlay import Overlay, in_space
from pykin.scene.shapes import Stroke
from pykin.setups import closed
from pykin.setups.setup import Setup
from pykin.wording import counted, listed

_cycles = lru_cache(maxsize=4)(all_cycles)


def tab() -> Tab:
    return Tab(_view, _stage, ghosts_legend, pointer.pointed, {})


def _traced(setup: Setup) -> list[int]:
    chain = setup.linkage
    return [chain.names.index(name) for name in setup.linkage_view.traces(setup.drawing)] or [chain.output]


def _is_present(setup: Setup, cycle: Cycle) -> bool:
    value = cycle.value_for(setup.joints[0], cycle.low)
    laps = np.arange(round(cycle.high / TURN)) * TURN if cycle.repeats else [0]
    return value is not None and any(cycle.passes(value + lap, setup.state) for lap in laps)


def _view(setup: Setup, screen: Screen) -> View:
    if not setup.has_cycle:
        return View({"workspace": [w.note(closed.why_no_target(setup), "plain")], "plane": []})
    if screen.dragging:
        return View()
    (cycles, are_all), driver = _cycles(setup.linkage), setup.display.joints[0]
    rows: list[list[w.Widget]] = [
        [
            w.swatch(f"Branch {i + 1}" + ", this one" * _is_present(setup, cycle), screen.palette.joint(i)),
            "Turns fully"
            if cycle.repeats
            else f"{driver.with_unit(cycle.low)} to {driver.with_unit(cycle.high)}",
        ]
        for i, cycle in enumerate(cycles)
    ]
    points = listed(setup.linkage.names[point] for point in _traced(setup))
    found = "more than " * (not are_all) + counted(len(cycles), "branch", "branches")
    said = f"With one driver, {points} can only go along curves. The motion has {found}."
    said += " To get to another, the linkage must pass a dead point or be taken apart." * (len(cycles) > 1)
    how = "They are found from 36 values of the driver, so one that lies between two of those can be missed."
    return View(
        {
            "workspace": [
                w.note(said, "plain"),
                w.table("Branches of the motion", ["", "Driver"], rows),
                w.note(how),
            ],
            "plane": [],
        }
    )


def _stage(setup: Setup, screen: Screen) -> View:
    cycles = _cycles(setup.linkage)[0] if setup.has_cycle and not screen.dragging else []
    strokes = [
        Stroke(
            f"branch {i + 1}",
            list(in_space(cycle.chain.points(cycle.outline).T[_traced(setup)])),
            screen.palette.joint(i),
            2,
        )
        for i, cycle in enumerate(cycles)
    ]
    return staged(setup, screen, Overlay(strokes))
