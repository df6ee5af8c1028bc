"""The Workspace tab's maps, worked out in short steps between the user's actions."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import partial
from time import perf_counter

import numpy as np

from pykin.app import planar_scene, skeleton
from pykin.app.flat_views import AXES
from pykin.app.memory import Latest
from pykin.app.solving import locks, problem
from pykin.arrays import Floats
from pykin.formats.setup import Setup
from pykin.workspace import fields
from pykin.workspace.envelope import wrapping
from pykin.workspace.maps import Map, Slice, refining

# Cells a side. A large view needs more than two small ones.
_FINEST = {True: 416, False: 208}
# Seconds of work before the page gets its turn.
_TURN = 0.12


@dataclass(eq=False)
class Job:
    """`question` is what it answers, and `result` the best answer so far."""

    question: Hashable
    steps: Iterator[Map | Floats | None]
    result: Map | Floats | None = None
    finished: bool = False
    stopped: bool = False
    spent: float = 0.0

    @property
    def running(self) -> bool:
        return not (self.finished or self.stopped)


_latest: Latest[dict[str, Job]] = Latest()


def jobs(setup: Setup) -> dict[str, Job]:
    """One for each flat view, and one for the 3D envelope. One whose question has changed starts anew."""
    known, chain = _latest.get() or {}, setup.chain
    about = (chain, setup.map) + (
        () if setup.map == "reach" else (setup.target.form, setup.target.values, *locks(setup).items())
    )
    wanted: dict[str, tuple[Hashable, Callable[[], Iterator[Map | Floats | None]]]] = {
        name: ((about, window), partial(_mapping, setup, window)) for name, window in _slices(setup).items()
    }
    if not setup.flat:
        wanted["solid"] = chain, partial(wrapping, chain)
    return _latest.keep(
        {
            name: known[name]
            if name in known and known[name].question == question
            else Job(question, start())
            for name, (question, start) in wanted.items()
        }
    )


def maps(setup: Setup) -> dict[str, Map]:
    return {name: job.result for name, job in jobs(setup).items() if isinstance(job.result, Map)}


def is_working(setup: Setup) -> bool:
    return any(job.running for job in jobs(setup).values())


def work(setup: Setup) -> bool:
    """Goes on for a moment with whatever has had the least time, and says whether there is more to show."""
    began, improved = perf_counter(), False
    while (running := [job for job in jobs(setup).values() if job.running]) and (
        now := perf_counter()
    ) - began < _TURN:
        job = min(running, key=lambda each: each.spent)
        try:
            if (result := next(job.steps)) is not None:
                job.result, improved = result, True
        except StopIteration:
            job.finished = True
        job.spent += perf_counter() - now
    return improved


def _slices(setup: Setup) -> dict[str, Slice]:
    if setup.flat:
        low, high = planar_scene.extent(setup.chain)
        margin = 0.01 * abs(high - low) * (1 + 1j)
        return {"scene": Slice((0, 1), 0.0, low - margin, high + margin)}
    corners = np.array(skeleton.bounds(setup.mechanism, setup.chain))
    corners += 0.06 * np.ptp(corners, axis=0).max() * np.array([[-1], [1]])
    return {
        name: Slice(
            (across, up),
            setup.target.position[3 - across - up],
            *(complex(at[across], at[up]) for at in corners),
        )
        for name, (across, up) in AXES.items()
    }


def _mapping(setup: Setup, window: Slice) -> Iterator[Map | None]:
    chain, target = setup.chain, setup.target.for_solver(setup.chain)
    if setup.map == "reach":
        field = fields.reach_and_dexterity(chain)
    elif setup.map == "branches":
        field = fields.branch_counts(problem(setup), target)
    else:
        field = fields.manipulability_bands(chain, problem(setup), target, np.array(setup.joints))
    yield from refining(field, window, _FINEST[setup.flat])
