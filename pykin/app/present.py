"""A setup as a view: widgets for each region of the page, and Plotly figures."""

from pykin.app import (
    branches_panel,
    joints_panel,
    links_panel,
    motion_panel,
    planar_scene,
    target_panel,
    toolbar,
)
from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.formats.setup import Setup


def present(setup: Setup, screen: Screen, time: float | None, hurried: bool) -> w.Json:
    """In a hurry, as during a drag, the plots are left for when the user pauses."""
    moment = present_moment(setup, screen, time)
    about = [w.note(setup.description)] if setup.description else []
    return {
        "title": f"{setup.title} · pykin" if setup.title else "pykin",
        "duration": setup.duration,
        "regions": moment["regions"]
        | {
            "examples": toolbar.examples_view(),
            "units": toolbar.units_view(setup),
            "robot": [w.heading(setup.title or "Robot"), *about, *links_panel.view(setup)],
            "joints": joints_panel.view(setup),
            "target": target_panel.view(setup),
            "branches": branches_panel.view(setup, screen.palette),
            "tool": branches_panel.tool_view(setup),
            "legend": [planar_scene.legend(setup)],
            "motion": motion_panel.view(setup),
        },
        "figures": moment["figures"] | ({} if hurried else motion_panel.plots(setup, screen)),
    }


def present_moment(setup: Setup, screen: Screen, time: float | None) -> w.Json:
    """Only what changes while a move plays."""
    return {
        "regions": {"readout": motion_panel.readout(setup, screen, time)},
        "figures": {"scene": planar_scene.figure(setup, screen, time)},
    }
