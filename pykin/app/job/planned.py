"""A job's chosen route as the planned move."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pykin.app.job.search import chosen_route
from pykin.app.motion.arm import PlannedArm
from pykin.arrays import Floats
from pykin.inputs import InputError
from pykin.motion.marks import Mark
from pykin.motion.polynomials import Move
from pykin.routes.path import Path
from pykin.routes.route import Route
from pykin.setups.job.paths import path_of
from pykin.setups.setup import ArmSetup, Setup

# The plots have a rule at each point, unless there are more than this. They have about so many samples.
_MOST_RULES, _SAMPLES = 30, 900
# So many places of the path are in view.
_OUTLINE = 400


@dataclass(frozen=True, eq=False)
class PlannedJob(PlannedArm):
    """Until there is a `route`, the arm stands still."""

    route: Route | None = None
    outline: Floats | None = None

    @cached_property
    def times(self) -> Floats:
        return np.linspace(0, self.move.duration, _SAMPLES if self.route else 2)

    @cached_property
    def checking_times(self) -> Floats:
        return self.times

    @cached_property
    def too_fast(self) -> list[Mark]:
        """A route is timed within the limits."""
        return []

    @property
    def stops_short(self) -> bool:
        return not (self.route and self.route.arrives)

    @property
    def grips(self) -> tuple[bool, ...] | None:
        return tuple(self.route.grips(self.arrivals).tolist()) if self.route else None

    def met(self) -> tuple[Mark, ...]:
        return self.route.marks if self.route else ()

    def ends_in(self, setup: Setup) -> bool:
        return False

    @cached_property
    def trace(self) -> Floats:
        return self.positions(self.samples[0]) if self.outline is None else self.outline


def planned_job(setup: ArmSetup) -> PlannedJob:
    if route := chosen_route(setup):
        return _along(route)
    q = np.array([setup.joints])
    try:
        outline = _outline(path_of(setup))
    except InputError:
        outline = None
    return PlannedJob(
        Move(np.zeros(2), np.array([[*q, *0 * q, *0 * q]])),
        np.zeros(2),
        q.repeat(2, axis=0),
        None,
        (),
        setup.chain,
        outline=outline,
    )


@lru_cache(maxsize=4)
def _along(route: Route) -> PlannedJob:
    grips = route.path.points.grips[: len(route.q)]
    is_shown = np.diff(grips, prepend=~grips[0]) | (len(grips) <= _MOST_RULES)
    arrivals = np.append(route.times[is_shown], route.duration)
    return PlannedJob(
        route.move,
        arrivals,
        route.sample(arrivals)[0],
        None,
        (),
        route.path.chain,
        route=route,
        outline=_outline(route.path),
    )


def _outline(path: Path) -> Floats:
    return path.at(np.linspace(0, path.last, _OUTLINE)).positions
