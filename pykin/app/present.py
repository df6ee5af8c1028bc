"""A setup as a view: widgets for each region of the page, and Plotly figures."""

from pykin.app import (
    branches_panel,
    flat_views,
    joints_panel,
    motion_panel,
    planar_scene,
    redundancy_panel,
    robot_panel,
    solid_view,
    target_panel,
    toolbar,
)
from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.app.sketch import sketch
from pykin.formats.setup import Setup

_SPATIAL_LEGEND = "Click or drag in the top and side views. Drag the 3D view to turn it."


def present(setup: Setup, screen: Screen, time: float | None, hurried: bool) -> w.Json:
    """In a hurry, as during a drag, the plots are left for when the user pauses."""
    moment = present_moment(setup, screen, time)
    regions = {
        "examples": toolbar.examples_view(),
        "units": toolbar.units_view(setup),
        "robot": robot_panel.view(setup),
        "joints": joints_panel.view(setup),
        "anatomy": robot_panel.anatomy_view(setup),
        "target": target_panel.view(setup),
        "spare": redundancy_panel.view(setup, hurried),
        "branches": branches_panel.view(setup, screen.palette),
        "tool": branches_panel.tool_view(setup),
        "legend": [planar_scene.legend(setup) if setup.flat else _SPATIAL_LEGEND],
        "motion": motion_panel.view(setup),
    }
    return {
        "title": f"{setup.title} · pykin" if setup.title else "pykin",
        "layout": "planar" if setup.flat else "spatial",
        "duration": setup.duration,
        "regions": moment["regions"] | regions,
        "figures": moment["figures"] | ({} if hurried else motion_panel.plots(setup, screen)),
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
    return {"regions": {"readout": motion_panel.readout(setup, screen, time)}, "figures": figures}
