"""A setup as a view: widgets for each region of the page, and Plotly figures."""

from collections.abc import Callable

from pykin.app import (
    branches_panel,
    exporting,
    flat_views,
    joints_panel,
    motion_plots,
    planar_scene,
    redundancy_panel,
    robot_panel,
    solid_view,
    tabs,
    target_panel,
    toolbar,
    workspace_panel,
)
from pykin.app import widgets as w
from pykin.app.planning import planned, unless_arrived
from pykin.app.screen import Screen
from pykin.app.sketch import sketch
from pykin.app.solving import solved
from pykin.formats.display import summary
from pykin.formats.setup import Setup


def present(setup: Setup, screen: Screen, time: float | None, hurried: bool) -> w.Json:
    """In a hurry, as during a drag, the plots are left for when the user pauses."""
    moment, tab = present_moment(setup, screen, time), tabs.open_tab(setup, screen)
    # Each region, with the panel that an embed must have to show it.
    panels: dict[str, tuple[str, Callable[[], list[w.Widget]]]] = {
        "robot": ("robot", lambda: robot_panel.view(setup, screen)),
        "joints": ("joints", lambda: joints_panel.view(setup)),
        "spare": ("joints", lambda: redundancy_panel.view(setup, hurried)),
        "target": ("target", lambda: target_panel.view(setup)),
        "branches": ("branches", lambda: branches_panel.view(setup, screen.palette)),
        "tool": ("tool", lambda: branches_panel.tool_view(setup)),
        "anatomy": ("tool", lambda: robot_panel.anatomy_view(setup)),
    }
    regions = {name: view() if screen.shows(panel) else [] for name, (panel, view) in panels.items()}
    regions |= _around(setup, screen) | tabs.regions(setup, screen, hurried)
    return {
        "title": setup.title,
        "layout": "planar" if setup.flat else "spatial",
        "tab": tab,
        "duration": planned(setup).move.duration,
        "regions": moment["regions"] | regions,
        "figures": moment["figures"] | tabs.figures(setup, screen, hurried),
    }


def _around(setup: Setup, screen: Screen) -> dict[str, list[w.Widget]]:
    """What stands around the panels: a toolbar on the full page, and a title and a caption in an embed."""
    if not screen.embed:
        menus = {
            "examples": toolbar.examples_view(),
            "units": toolbar.units_view(setup),
            "export": exporting.view(),
        }
        return menus | {"legend": [tabs.legend(setup, screen)]}
    result = solved(setup).result
    return {
        "title": [w.heading(setup.title)] if setup.title else [],
        "caption": [w.note(setup.description, "plain")] if setup.description else [],
        "legend": (
            [] if screen.shows("branches") else [w.status(summary(result), warning=not result.branches)]
        )
        + ([tabs.legend(setup, screen)] if tabs.open_tab(setup, screen) else []),
    }


def present_progress(setup: Setup, screen: Screen, improved: bool) -> w.Json:
    """Only what changes while maps are worked out."""
    moment = present_moment(setup, screen, None) if improved else {"figures": {}}
    return {"regions": {"workspace": workspace_panel.view(setup, screen)}, "figures": moment["figures"]}


def present_moment(setup: Setup, screen: Screen, time: float | None) -> w.Json:
    """Only what changes while a move plays."""
    moving = tabs.open_tab(setup, screen) in ("motion", "")
    time = unless_arrived(setup, time) if moving else None
    overlay = tabs.overlay(setup, screen, time)
    if setup.flat:
        figures = {"scene": planar_scene.figure(setup, screen, time, overlay)}
    else:
        drawn = sketch(setup, screen, time, overlay)
        figures = {name: flat_views.figure(setup, screen, name, drawn) for name in flat_views.AXES}
        if screen.webgl:
            figures["solid"] = solid_view.figure(setup, screen, drawn)
    return {
        "regions": {"readout": motion_plots.readout(setup, screen, time)}
        if moving and screen.shows("motion")
        else {},
        "figures": figures,
    }
