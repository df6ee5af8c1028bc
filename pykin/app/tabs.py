"""The tabs under the scene. Only the open one is worked out."""

from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import (
    joint_plane,
    motion_overlay,
    motion_panel,
    motion_plots,
    planar_scene,
    velocity_overlay,
    velocity_panel,
    workspace_panel,
)
from pykin.app import widgets as w
from pykin.app.overlay import Overlay
from pykin.app.screen import Screen
from pykin.formats.setup import TABS, Setup

_OVERLAYS = {"velocity": velocity_overlay.overlay, "workspace": workspace_panel.overlay}


def open_tab(setup: Setup, screen: Screen) -> str:
    """The setup's tab if this screen has it, or else the first that it has, or nothing."""
    return next(filter(screen.shows, (setup.tab, *TABS)), "")


def regions(setup: Setup, screen: Screen, hurried: bool) -> dict[str, list[w.Widget]]:
    """In a hurry, long tables are left for when the user pauses."""
    tab, titles = open_tab(setup, screen), {tab: tab.capitalize() for tab in TABS if screen.shows(tab)}
    shown: dict[str, list[w.Widget]] = {"tabs": [w.tabs("tab", "Topics", tab, titles)] if titles else []}
    match tab:
        case "velocity":
            return {**shown, "velocity": velocity_panel.view(setup, screen)}
        case "workspace":
            return {
                **shown,
                "workspace": workspace_panel.view(setup, screen),
                "plane": joint_plane.caption(setup),
            }
        case "motion" if not hurried:
            views = {
                "transport": motion_panel.transport_view,
                "marks": motion_panel.marks_view,
                "planner": motion_panel.planner_view,
                "details": motion_panel.details_view,
            }
            return {**shown, **{name: view(setup) for name, view in views.items()}}
    return shown


def figures(setup: Setup, screen: Screen, hurried: bool) -> dict[str, w.Json]:
    """Besides the scene's. In a hurry, the plots are left out."""
    tab = open_tab(setup, screen)
    if tab == "workspace" and setup.chain.dof == 2:
        return {"plane": joint_plane.figure(setup, screen)}
    return motion_plots.plots(setup, screen) if tab == "motion" and not hurried else {}


def overlay(setup: Setup, screen: Screen, time: float | None) -> Overlay:
    """Without any tab, the scene shows the move."""
    return _OVERLAYS.get(open_tab(setup, screen), motion_overlay.overlay)(setup, screen, time)


def legend(setup: Setup, screen: Screen) -> str:
    """A line under the scene that says what is drawn in it."""
    tab = open_tab(setup, screen)
    if tab == "velocity":
        return velocity_overlay.legend(setup)
    if tab == "workspace":
        return "The key to the shading is in the Workspace tab."
    paths = (
        "Solid: the tool's path. Dotted: its path if the joints were interpolated."
        if setup.plan.moves_tool
        else ""
    )
    if setup.flat:
        return f"{planar_scene.legend(setup)} {paths or 'Dotted: the tool’s move.'}"
    return paths or "Click or drag in the top and side views. Drag the 3D view to turn it."


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    return replace(setup, tab=inputs.choice(path[0], "Tab", TABS))
