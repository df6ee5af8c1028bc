"""A setup as a view: widgets for each region of the page, and Plotly figures."""

from collections.abc import Callable

from pykin.app import (
    branches_panel,
    exporting,
    flat_views,
    joints_panel,
    motion_panel,
    planar_scene,
    redundancy_panel,
    robot_panel,
    solid_view,
    tabs,
    target_panel,
    toolbar,
)
from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.app.sketch import sketch
from pykin.app.solving import solved
from pykin.formats.display import summary
from pykin.formats.setup import Setup

_SPATIAL_LEGEND = "Click or drag in the top and side views. Drag the 3D view to turn it."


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
    regions |= _around(setup, screen) | {"tabs": tabs.view(setup, screen)}
    if tab == "motion":
        regions["motion"] = motion_panel.view(setup)
    plots = motion_panel.plots(setup, screen) if tab == "motion" and not hurried else {}
    return {
        "title": setup.title,
        "layout": "planar" if setup.flat else "spatial",
        "tab": tab,
        "duration": setup.duration,
        "regions": moment["regions"] | regions,
        "figures": moment["figures"] | plots,
    }


def _around(setup: Setup, screen: Screen) -> dict[str, list[w.Widget]]:
    """What stands around the panels: a toolbar on the full page, and a title and a caption in an embed."""
    legend: w.Widget = planar_scene.legend(setup) if setup.flat else _SPATIAL_LEGEND
    if not screen.embed:
        menus = {
            "examples": toolbar.examples_view(),
            "units": toolbar.units_view(setup),
            "export": exporting.view(),
        }
        return menus | {"legend": [legend]}
    result = solved(setup).result
    return {
        "title": [w.heading(setup.title)] if setup.title else [],
        "caption": [w.note(setup.description, "plain")] if setup.description else [],
        "legend": []
        if screen.shows("branches")
        else [w.status(summary(result), warning=not result.branches)],
    }


def present_moment(setup: Setup, screen: Screen, time: float | None) -> w.Json:
    """Only what changes while a move plays."""
    if setup.flat:
        figures = {"scene": planar_scene.figure(setup, screen, time)}
    else:
        drawn = sketch(setup, screen, time)
        figures = {name: flat_views.figure(setup, screen, name, drawn) for name in flat_views.AXES}
        if screen.webgl:
            figures["solid"] = solid_view.figure(setup, screen, drawn)
    moving = tabs.open_tab(setup, screen) == "motion"
    return {
        "regions": {"readout": motion_panel.readout(setup, screen, time)} if moving else {},
        "figures": figures,
    }
