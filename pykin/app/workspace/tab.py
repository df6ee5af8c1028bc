"""The Workspace tab: which map the scene shows, its key, and how far it has got."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.actions import Pointing
from pykin.app.effects import Outcome
from pykin.app.parts import Tab, View, Work, only_for
from pykin.app.screen import Screen
from pykin.app.stage import pointer
from pykin.app.stage.staging import ghosts_legend, staged
from pykin.app.workspace import circuits, joint_plane, surroundings
from pykin.app.workspace.job import Job
from pykin.app.workspace.jobs import has_blocked_plane, is_working, jobs_for, maps_of, work
from pykin.scene.maps.charts import chart_of, maps_offered
from pykin.scene.views import view_of
from pykin.setups.setup import ArmSetup, Setup, has_cell, is_checked, lacks_target
from pykin.setups.view import MAPS
from pykin.wording import significant

_VIEWS = {"scene": "Top", "side": "Side"}


def tab(setup: Setup) -> Tab:
    if lacks_target(setup):
        return circuits.tab()
    return Tab(
        _view,
        _stage,
        _legend,
        _pointed,
        {
            "workspace": _choose_map,
            "jobs": _stop_or_go,
            "cell": only_for(ArmSetup, surroundings.edit),
            "plane": only_for(ArmSetup, joint_plane.choose),
        },
        work=Work(is_working, _worked_on),
    )


def _worked_on(setup: Setup, screen: Screen) -> View:
    """Works on the maps for a moment, and gives only what that has changed."""
    shown = view_of(setup, screen)
    improved = work(jobs_for(setup), shown)
    plane = joint_plane.view(setup, screen) if "plane" in improved else View()
    pictures = _stage(setup, screen).pictures if shown in improved else {}
    return View({**_key_region(setup, screen), **plane.regions}, {**pictures, **plane.pictures})


def _view(setup: Setup, screen: Screen) -> View:
    plane = joint_plane.view(setup, screen)
    return replace(
        plane,
        regions={"cell": surroundings.view(setup, screen), **_key_region(setup, screen), **plane.regions},
    )


def _key_region(setup: Setup, screen: Screen) -> dict[str, list[w.Widget]]:
    """The maps' key stands over the joints' plane, unless that has obstacles to watch during a drag."""
    key = _key(setup, screen)
    return {"workspace": [], "maps": key} if has_blocked_plane(setup) else {"workspace": key, "maps": []}


def _key(setup: Setup, screen: Screen) -> list[w.Widget]:
    chart, jobs = chart_of(setup), jobs_for(setup)
    maps, views = maps_of(jobs), [name for name in _VIEWS if name in jobs]

    def area(name: str, level: int) -> str:
        return significant(float(f"{chart.area(maps[name], level):.3g}")) if name in maps else "…"

    rows: list[list[w.Widget]] = [
        [w.group("key", w.swatch(chart.name(level), colour)), *(area(name, level) for name in views)]
        for level, colour in chart.colours(maps, screen.palette).items()
    ]
    squared = f" ({setup.robot.unit}²)" if setup.robot.unit else ""
    columns = [f"Area{squared}"] if setup.robot.flat else [f"{_VIEWS[name]} slice{squared}" for name in views]
    titles = {name: name.capitalize() for name in maps_offered(setup)} | {
        "branches": setup.robot.branch_nouns[1].capitalize()
    }
    choices = (
        w.radio("workspace.map", name, title, name == chart.setup.view.map) for name, title in titles.items()
    )
    table = w.table("Regions", ["Region", *columns], rows, "numbers")
    notes = chart.notes(maps, is_working(setup))
    return [
        w.group("line", w.group("segments", *choices), *_progress(jobs, view_of(setup, screen))),
        *(
            [w.checkbox("workspace.free", "Leave out what collides", setup.view.cell.free_only)]
            if is_checked(setup)
            else []
        ),
        w.group("columns", w.group("column", table), w.group("column", *map(w.note, notes))),
    ]


def _progress(jobs: Mapping[str, Job], shown: str) -> list[w.Widget]:
    """How far the maps have got, by the grid of the slice that is `shown`, or in 3D the coarser one."""
    maps, slices = maps_of(jobs), [shown] if shown in _VIEWS else list(_VIEWS)
    cells = min(maps[name].cells if name in maps else 0 for name in slices)
    grid = f"{cells} × {cells}"
    if any(job.running for job in jobs.values()):
        return [w.note(f"Refining: {grid} so far." if cells else "Working…"), w.button("jobs.stop", "Stop")]
    if all(job.finished for job in jobs.values()):
        return [w.note(f"Grid: {grid}")]
    return [w.note(f"Stopped at {grid}." if cells else "Stopped."), w.button("jobs.go", "Resume")]


def _stage(setup: Setup, screen: Screen) -> View:
    jobs = jobs_for(setup)
    overlay = chart_of(setup).overlay(maps_of(jobs), screen.palette)
    # The envelope would hide the obstacles, and knows nothing of them.
    if "solid" in jobs and not has_cell(setup) and isinstance(envelope := jobs["solid"].result, np.ndarray):
        overlay.surface = envelope
    return staged(setup, screen, overlay)


def _legend(setup: Setup) -> str:
    if has_cell(setup):
        if setup.view.cell.selected in setup.cell.names:
            return "Drag it, or use the arrow keys. Its squares size it, and its round handles turn it."
        maps = (
            "The table has the key to the shading."
            if setup.robot.flat or setup.view.projection != "3d"
            else "Top and Side have the map."
        )
        return f"Drag an obstacle, or click it to edit it. {maps}"
    if not setup.robot.flat and setup.view.projection == "3d":
        return "The outer envelope of the reach. Choose Top or Side to see the map."
    return f"{ghosts_legend(setup)}The table has the key to the shading."


def _pointed(setup: Setup, action: Pointing, screen: Screen, before: Setup) -> Outcome:
    if action.view == "plane":
        return joint_plane.pointed(setup, action, screen)
    return pointer.pointed(setup, action, screen, before)


def _choose_map(setup: Setup, path: Sequence[str], text: str) -> Setup:
    if path[0] == "free":
        return setup.with_view(cell=replace(setup.view.cell, free_only=bool(text)))
    return setup.with_view(map=inputs.choice(text, "Map", MAPS))


def _stop_or_go(setup: Setup, path: Sequence[str], text: str) -> Setup:
    for job in jobs_for(setup).values():
        job.stopped = path[0] == "stop"
    return setup
