"""A setup as the page gets it: widgets for each region, and figures."""

from dataclasses import replace

from pykin.app import chores, python_drawer, tabs, toolbar
from pykin.app import widgets as w
from pykin.app.motion import cycle, job, timeline
from pykin.app.motion.planning import planned
from pykin.app.open_tab import open_tab
from pykin.app.panels import PANELS
from pykin.app.parts import Panel, Tab, View
from pykin.app.pose import shortfall
from pykin.app.pose.solvers import solver
from pykin.app.robot import meshes
from pykin.app.screen import Screen
from pykin.app.sharing import exports
from pykin.figures.pictures import figure_of
from pykin.setups.setup import ArmSetup, DrawnSetup, Setup, has_cycle
from pykin.setups.weight import has_dynamics


def present(setup: Setup, screen: Screen, time: float | None) -> w.Json:
    """The whole view, at a `time` in the move or else in the present pose."""
    if screen.dragging and setup.task.plan.quickest:
        # Timing the move takes longer than a frame, so that waits until the drag rests.
        setup = setup.with_task(plan=replace(setup.task.plan, quickest=False))
    tab, name = tabs.shown_tab(setup, screen), open_tab(setup, screen)
    # Where two fill the same place, the later one does.
    parts = (
        job.routes_view(setup, screen),
        View({} if screen.dragging and not screen.embed else _around(setup, screen, tab)),
        timeline.stage(setup, screen, time),
        View(_panels(setup, screen, tab)),
        View({"tabs": tabs.view(setup, screen)}),
        tab.view(setup, screen),
        View({"shortfall": [] if tab.stands_alone else shortfall.view(setup, name)}),
        timeline.plotted(setup, screen),
        chores.view(setup),
    )
    regions = {place: widgets for part in parts for place, widgets in part.regions.items()}
    pictures = {place: picture for part in parts for place, picture in part.pictures.items()}
    has_determinant = name == "steps" and setup.view.steps.topic == "symbolic" and isinstance(setup, ArmSetup)
    return as_json(View(regions, pictures), screen) | {
        "title": (setup.lesson.problem_set and setup.lesson.problem_set.title) or setup.title,
        "exercise": bool(setup.lesson.exercise),
        "tab": name,
        "meshes": meshes.wanted(setup),
        "timeline": timeline.is_shown(setup, screen),
        "drawer": python_drawer.view(setup, screen, tab),
        "torques": has_dynamics(setup),
        # A text that changes when the determinant would.
        "algebra": str(hash(setup.mechanism)) if has_determinant else "",
        "duration": planned(setup).move.duration,
        "restsAt": job.rests_at(setup, name),
        "cycle": cycle.for_the_player(setup) if has_cycle(setup) else None,
        "hint": _hint(setup, name),
        "still": setup.robot.unfinished or not setup.joints,
    }


def controls(setup: Setup, screen: Screen) -> dict[str, list[w.Widget]]:
    """The regions of the open tab and its panels, without the work of drawing the scene."""
    tab = tabs.shown_tab(setup, screen)
    return {**_panels(setup, screen, tab), **tab.view(setup, screen).regions}


def _panels(setup: Setup, screen: Screen, tab: Tab) -> dict[str, list[w.Widget]]:
    """The panels' regions. One that is not shown is emptied, and one that waits for a drag is left out."""
    name = open_tab(setup, screen)

    def is_shown(panel: Panel) -> bool:
        # A job has its own points in place of the target.
        if name == "motion" and setup.task.plan.job:
            return False
        return not tab.stands_alone and (screen.shows(panel.embed) if screen.embed else name in panel.tabs)

    views = {panel.name: panel.view(setup, screen) if is_shown(panel) else [] for panel in PANELS}
    return {region: widgets for region, widgets in views.items() if widgets is not None}


def _hint(setup: Setup, tab: str) -> str:
    """The first thing to try. On the other tabs, the pointer may be drawing a linkage instead."""
    if isinstance(setup, DrawnSetup) and setup.view.tab not in ("solve", "motion"):
        return ""
    if setup.task.plan.job and tab == "motion":
        return "Press Play"
    if setup.robot.has_target:
        return "Drag the target"
    return "Press Play" if setup.robot.has_cycle else ""


def as_json(view: View, screen: Screen) -> w.Json:
    """The view with its pictures made into what the page's renderers take."""
    figures = {name: figure_of(picture, screen.palette) for name, picture in view.pictures.items()}
    return {"regions": view.regions, "figures": figures}


def _around(setup: Setup, screen: Screen, tab: Tab) -> dict[str, list[w.Widget]]:
    """What stands around the panels: a title and a caption, a legend, and on the full page a toolbar."""
    as_drawn = setup if screen.webgl else setup.with_view(projection="top")
    regions: dict[str, list[w.Widget]] = {
        "title": [w.heading(setup.title)] if setup.title else [],
        "caption": [w.note(setup.description, "plain")] if setup.description else [],
        "legend": [tab.legend(as_drawn)] if open_tab(setup, screen) else [],
    }
    if not screen.embed:
        return regions | {
            "units": toolbar.units_view(setup),
            "export": [*shortfall.for_exports(setup), *exports.view(setup)],
        }
    if not (screen.shows("branches") or tab.stands_alone):
        regions["legend"].insert(0, w.status(*solver(setup.robot).status(setup)))
    return regions
