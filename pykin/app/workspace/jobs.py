"""The work on the maps, done in short steps between the user's actions."""

from collections.abc import Mapping
from time import perf_counter
from typing import TypeGuard

from pykin.app.chores import TURN
from pykin.app.memory import lab_memory
from pykin.app.workspace.job import Job, Work
from pykin.scene.maps.charts import chart_of
from pykin.setups.setup import ArmSetup, Setup, avoids_collisions, is_spatial
from pykin.workspace.envelope import wrapping
from pykin.workspace.maps import Map, Slice, draft_first

# Cells a side. A large view needs more than two small ones.
_FINEST = {True: 416, False: 208}


class _Jobs(dict[str, Job]):
    """A lab's jobs, by the names of their views."""


def has_blocked_plane(setup: Setup) -> TypeGuard[ArmSetup]:
    """Whether the plane of two joints has obstacles to show."""
    return avoids_collisions(setup) and setup.chain.dof > 1


def jobs_for(setup: Setup) -> dict[str, Job]:
    """A job for each flat view, the 3D envelope and the joints' plane.

    One with a new question starts anew.
    """
    chart, known = chart_of(setup), lab_memory().last(_Jobs) or _Jobs()

    def refined(window: Slice) -> Work:
        yield from draft_first(chart.field(), window, _FINEST[setup.robot.flat])

    wanted = {name: Job((chart.question, window), refined(window)) for name, window in chart.slices.items()}
    if is_spatial(setup):
        wanted["solid"] = Job(setup.chain, wrapping(setup.chain))
    if has_blocked_plane(setup):
        from pykin.app.cell import joint_plane  # door

        wanted["plane"] = joint_plane.job(setup)
    going_on = {
        name: job for name, job in known.items() if name in wanted and job.question == wanted[name].question
    }
    return lab_memory().keep(_Jobs(wanted | going_on))


def work(jobs: Mapping[str, Job], shown: str) -> set[str]:
    """Goes on for a moment, and names the jobs with more to show.

    The joints' plane comes first, and the view that is `shown` until its picture is usable. Then the jobs
    share the time.
    """

    def place_in_queue(name: str) -> tuple[bool, float]:
        return name != "plane" and (name != shown or jobs[name].usable), jobs[name].spent

    began, improved = perf_counter(), set[str]()
    while (running := [name for name, job in jobs.items() if job.running]) and (
        now := perf_counter()
    ) - began < TURN:
        job = jobs[name := min(running, key=place_in_queue)]
        try:
            if (result := next(job.steps)) is not None:
                job.result = result
                improved.add(name)
        except StopIteration:
            job.finished = True
        job.spent += perf_counter() - now
    return improved


def is_working(setup: Setup) -> bool:
    return any(job.running for job in jobs_for(setup).values())


def maps_of(jobs: Mapping[str, Job]) -> dict[str, Map]:
    return {name: job.result for name, job in jobs.items() if isinstance(job.result, Map) and name != "plane"}
