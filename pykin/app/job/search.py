"""The search for a job's routes. What does not end at once goes on between the user's actions."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import chain
from time import perf_counter

from pykin.app import chores
from pykin.app.effects import Edited
from pykin.inputs import InputError
from pykin.routes.finding import routes_along, why_no_route
from pykin.routes.room import unusable_points
from pykin.routes.route import Route
from pykin.scene.job.demands import demands_of
from pykin.serial.forward import joint_frames
from pykin.setups.job.paths import job_of, path_of
from pykin.setups.setup import ArmSetup, has_job
from pykin.stepwise import Stepwise
from pykin.wording import listed

DIPS = "It takes the arm under its base, and there is no floor to check that against."
_DOING = "Following every branch"
# In seconds: how long an edit waits for its routes.
_PATIENCE = 0.6
_MOST_NAMED = 8
# In arm sizes: a joint that is so far under the base and the path would be in the table.
_UNDER = 0.03


@dataclass(frozen=True)
class Question:
    """A setup, which is equal to any other whose job has the same routes."""

    facts: Hashable
    setup: ArmSetup = field(compare=False)

    @staticmethod
    def of(setup: ArmSetup) -> "Question":
        task = setup.task
        job, loads = replace(job_of(setup), route=""), (task.payload, task.gravity, task.loads)
        return Question((setup.robot, job, setup.cell, task.plan.limits(setup.chain), loads), setup)


class Search:
    """Once it `is_over`, it has `routes`, or else the `reason` why there are none.

    If none is feasible, `hopeless` is a sentence on the points that no branch can take.
    """

    def __init__(self, setup: ArmSetup) -> None:
        self.routes: tuple[Route, ...] = ()
        self.reason, self.is_over, self.has_begun = "", False, False
        self.hopeless = ""
        self._steps = self._searching(setup)

    def _searching(self, setup: ArmSetup) -> Stepwise[None]:
        try:
            path = path_of(setup)
            demands = demands_of(setup, path)
            routes = yield from routes_along(path, demands)
        except InputError as error:
            self.reason = f"{error.field} {error.problem}"
        else:
            for route in routes:
                yield
                _ = route.marks
            if not any(route.feasible for route in routes):
                self.hopeless = _on_hopeless((yield from unusable_points(path, demands)))
            self.routes, self.reason = routes, "" if routes else why_no_route(path)
        self.is_over = True

    def step(self) -> None:
        next(self._steps, None)


def _on_hopeless(numbers: list[int]) -> str:
    named = [
        *map(str, numbers[:_MOST_NAMED]),
        *[f"{len(numbers) - _MOST_NAMED} more"] * (len(numbers) > _MOST_NAMED),
    ]
    return (
        f"No branch can be used at {'points' if numbers[1:] else 'point'} {listed(named)}." if numbers else ""
    )


@lru_cache(maxsize=4)
def _search(question: Question) -> Search:
    return Search(question.setup)


def search_of(setup: ArmSetup) -> Search:
    return _search(Question.of(setup))


def finished(setup: ArmSetup) -> Search:
    search = search_of(setup)
    while not search.is_over:
        search.step()
    return search


def chosen_route(setup: ArmSetup) -> Route | None:
    """The route of the job's label, or else the best. There is none until the search is over.

    A real arm has something to stand on, so the best is one that does not dip under that.
    """
    routes = search_of(setup).routes
    named = (each for each in routes if each.label == job_of(setup).route)
    above = (each for each in routes if each.feasible and not dips_unchecked(setup, each))
    return next(chain(named, above, routes), None)


def dips_unchecked(setup: ArmSetup, route: Route) -> bool:
    """Whether a route takes a joint under the arm's base, and there is no floor to tell if it may."""
    has_floor = any(each.shape == "floor" for each in setup.cell.obstacles)
    return not (setup.robot.flat or has_floor) and _dips(route, setup.mechanism.base.xyz[2])


@lru_cache(maxsize=32)
def _dips(route: Route, base: float) -> bool:
    heights = joint_frames(route.path.chain, route.poses[:: len(route.poses) // 200 + 1])[..., 2, 3]
    lowest = min(base, route.path.points.targets.positions[:, 2].min())
    return bool(heights.min() < lowest - _UNDER * route.path.chain.size)


def is_under_way(setup: ArmSetup) -> bool:
    return any(each.doing == _DOING for each in chores.waiting(setup))


def begin(setup: ArmSetup) -> None:
    """Searches for a moment, and leaves the rest as a chore. One that the user has stopped stays so."""
    search, question, began = search_of(setup), Question.of(setup), perf_counter()
    if search.has_begun:
        return
    search.has_begun = True
    while not search.is_over and perf_counter() - began < _PATIENCE:
        search.step()

    def the_rest() -> Stepwise[chores.Ending]:
        while not search.is_over:
            search.step()
            yield
        return lambda now: Edited(now, unasked=True)

    def is_wanted(now: ArmSetup) -> bool:
        # If the user comes back to this question, as by Undo, the search goes on.
        search.has_begun = has_job(now) and Question.of(now) == question
        return search.has_begun

    if not search.is_over:
        chores.waiting(setup).append(chores.Chore(_DOING, the_rest(), is_wanted))
