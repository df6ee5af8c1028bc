"""The controls that begin a job. All that is about jobs is fetched with the first."""

from collections.abc import Sequence

from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.parts import View
from pykin.app.screen import Screen
from pykin.setups.setup import ArmSetup, Setup, has_job


def offer(setup: Setup, screen: Screen) -> list[w.Widget]:
    if not isinstance(setup, ArmSetup) or setup.task.plan.alone or setup.lesson.exercise:
        return []
    return [
        w.group(
            "line job",
            w.heading("A whole job"),
            None
            if screen.embed
            else w.button("job.open", "Open…", "Open a list of poses, an SVG or G-code", taken_by="files"),
            w.button("job.pen.start", "Draw", "Draw freehand"),
            w.field("job.text", "Text to write", "", words=True, placeholder="Text to write"),
            w.button("job.waypoints", "From the waypoints") if setup.task.plan.has_route else None,
        )
    ]


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    from pykin.app.job import panel  # door

    return panel.edit(setup, path, text)


def routes_view(setup: Setup, screen: Screen) -> View:
    """The chart of routes. The search for them begins here, unless a drag is still changing the job."""
    if not has_job(setup):
        return View({"routes": []})
    from pykin.app.job import chart, search  # door

    if not screen.dragging:
        search.begin(setup)
    elif not search.search_of(setup).is_over:
        return View()
    return View({"routes": chart.view(setup, screen) if screen.shows("motion") else []})


def routes_at(setup: ArmSetup, screen: Screen, time: float | None) -> list[w.Widget]:
    """The chart of routes, so many seconds into the move."""
    from pykin.app.job import chart  # door

    return chart.view(setup, screen, time) if screen.shows("motion") else []


def rests_at(setup: Setup, tab: str) -> float:
    """The share of the move at which the present pose is. That is its end, unless a job's chart moves it."""
    if not (has_job(setup) and tab == "motion"):
        return 1.0
    from pykin.app.job import chart  # door

    return chart.share_of_the_time(setup)
