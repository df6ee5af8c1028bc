"""The Workspace tab of a linkage without a target. With one driver, a point reaches a curve in each mode."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pykin.app import widgets as w
from pykin.app.memory import lab_memory
from pykin.app.parts import Tab, View, Work, only_for
from pykin.app.screen import Screen
from pykin.app.stage import pointer
from pykin.app.stage.staging import ghosts_legend, staged
from pykin.app.workspace.job import Job
from pykin.app.workspace.jobs import work
from pykin.geometry.rotations import TURN
from pykin.loops.circuits import MOST_CYCLES, Circuits
from pykin.loops.cycles import Cycle
from pykin.loops.mobility import driven
from pykin.scene.overlay import Overlay, in_space
from pykin.scene.shapes import Stroke
from pykin.setups import closed
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.setup import DrawnSetup
from pykin.stepwise import at_once
from pykin.wording import counted, listed

# A linkage of no more dyads than this is searched at once.
_FEW_DYADS = 3


class _Search(NamedTuple):
    circuits: Circuits
    job: Job


def tab() -> Tab[Any]:
    edits = {"jobs": only_for(DrawnSetup, _stop_or_go)}
    return Tab(_view, _stage, ghosts_legend, pointer.pointed, edits, work=Work(is_working, _worked_on))


def _search(setup: DrawnSetup) -> _Search:
    """What has been found of this linkage's cycles, and the work that finds the rest."""
    chain, known = setup.linkage, lab_memory().last(_Search)
    if known and known.circuits.chain == chain:
        return known
    circuits = Circuits(chain)
    steps = circuits.search()
    is_small = len(driven(chain).groups) <= _FEW_DYADS and circuits.is_batched
    if is_small:
        at_once(steps)
    return lab_memory().keep(_Search(circuits, Job(chain, steps, finished=is_small)))


def is_working(setup: DrawnSetup) -> bool:
    return setup.robot.has_cycle and _search(setup).job.running


def _worked_on(setup: DrawnSetup, screen: Screen) -> View:
    """Searches for a moment, and gives only what that has changed."""
    if not setup.robot.has_cycle:
        return View()
    circuits, job = _search(setup)
    before = len(circuits.cycles)
    work({"scene": job}, "scene")
    pictures = _stage(setup, screen).pictures if len(circuits.cycles) > before else {}
    return View({"workspace": _key(setup, screen)}, pictures)


def _traced(setup: DrawnSetup) -> list[int]:
    chain = setup.linkage
    return [chain.names.index(name) for name in setup.view.linkage.traces(setup.mechanism)] or [chain.output]


@lru_cache(maxsize=2 * MOST_CYCLES)
def _passes_through(cycle: Cycle, at: LinkageConfiguration) -> bool:
    """Whether a cycle has a pose. It is cached, as the key is written again all through the search."""
    value, state = cycle.value_for(at.joints[0], cycle.low), cycle.chain.state(np.array(at.points))
    laps = np.arange(round(cycle.high / TURN)) * TURN if cycle.repeats else [0]
    return value is not None and any(cycle.passes(value + lap, state) for lap in laps)


def _view(setup: DrawnSetup, screen: Screen) -> View:
    if not setup.robot.has_cycle:
        return View(
            {
                "workspace": [w.note(closed.why_no_target(setup.robot), "plain")],
                "plane": [],
                "cell": [],
                "maps": [],
            }
        )
    return (
        View()
        if screen.dragging
        else View({"workspace": _key(setup, screen), "plane": [], "cell": [], "maps": []})
    )


def _key(setup: DrawnSetup, screen: Screen) -> list[w.Widget]:
    (circuits, job), driver = _search(setup), setup.display.joints[0]
    rows: list[list[w.Widget]] = [
        [
            w.swatch(
                f"Branch {i + 1}" + (", this one" if _passes_through(cycle, setup.configuration) else ""),
                screen.palette.joint(i),
            ),
            "Turns fully"
            if cycle.repeats
            else f"{driver.with_unit(cycle.low)} to {driver.with_unit(cycle.high)}",
        ]
        for i, cycle in enumerate(circuits.cycles)
    ]
    points = listed(setup.linkage.names[point] for point in _traced(setup))
    said = f"With one driver, {points} can only go along curves."
    if job.finished:
        bound = "more than " if circuits.has_more else "" if circuits.complete else "at least "
        said += f" The motion has {bound}{counted(len(rows), 'branch', 'branches')}."
    if len(rows) > 1:
        said += " To get to another branch, the linkage must pass a dead point or be taken apart."
    key = [
        *_progress(circuits, job),
        w.note(said, "plain"),
        w.table("Branches of the motion", ["", "Driver"], rows),
    ]
    if job.finished and not circuits.has_more:
        spacing = driver.with_unit(float(np.diff(circuits.probes)[0]))
        key.append(w.note(f"A branch on which the driver moves less than {spacing} can be missed."))
    return key


def _progress(circuits: Circuits, job: Job) -> list[w.Widget]:
    if job.finished:
        return []
    found = f"{circuits.progress:.0%}, with {counted(len(circuits.cycles), 'branch', 'branches')} so far."
    if job.stopped:
        return [w.group("line", w.button("jobs.go", "Resume"), w.note(f"Stopped at {found}"))]
    return [w.group("line", w.button("jobs.stop", "Stop"), w.note(f"Searching: {found}"))]


def _stop_or_go(setup: DrawnSetup, path: Sequence[str], text: str) -> DrawnSetup:
    if setup.robot.has_cycle:
        _search(setup).job.stopped = path[0] == "stop"
    return setup


def _stage(setup: DrawnSetup, screen: Screen) -> View:
    cycles = _search(setup)[0].cycles if setup.robot.has_cycle and not screen.dragging else []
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
