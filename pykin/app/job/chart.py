"""The chart under the stage: a band for each route along the path, with what it meets there."""

from functools import lru_cache

import numpy as np

from pykin.app import widgets as w
from pykin.app.effects import Edited
from pykin.app.job.search import chosen_route, search_of
from pykin.app.pose import arm
from pykin.app.screen import Screen
from pykin.arrays import Floats
from pykin.ik.labels import colour_index
from pykin.routes.path import Path
from pykin.routes.route import Route
from pykin.scene.canvas import Palette
from pykin.setups.job.paths import with_job
from pykin.setups.setup import ArmSetup
from pykin.wording import significant

_KINDS = {
    "workspace": "out of reach",
    "limit": "past a limit",
    "collision": "collides",
    "torque": "too heavy",
    "singularity": "singularity",
}
# As shares of the band: the least width of anything on it, and a step of its slider.
_THINNEST, _STEP = 0.005, 0.002


def _colours(palette: Palette) -> dict[str, str]:
    return dict(
        zip(_KINDS, (palette.grid, palette.object, palette.warning, palette.target, palette.ink), strict=True)
    )


@lru_cache(maxsize=4)
def _shares(path: Path) -> Floats:
    """How far along the chart each point is. Even a segment of no length has some room."""
    widths = path.spans + 0.1 * (path.spans.mean() or 1) if path.last else path.spans
    return np.asarray(np.append(0, widths.cumsum()) / (widths.sum() or 1))


def _share_of(path: Path, places: Floats) -> Floats:
    return np.asarray(np.interp(places, np.arange(path.last + 1), _shares(path)))


@lru_cache(maxsize=32)
def _troubles(route: Route) -> list[tuple[float, float, str]]:
    """What the route meets, each from one share of the chart to another.

    Where two overlap, the first shows.
    """
    shares, found = _share_of(route.path, route.places), list[tuple[float, float, str]]()
    for kind, first, last, _ in [*route.passes, *route.faults]:
        start = min(float(shares[first]), 1 - _THINNEST)
        found.append((start, max(float(shares[last]), start + _THINNEST), kind))
    return found if route.arrives else [*found, (float(shares[-1]), 1.0, "workspace")]


def colour_of(route: Route, palette: Palette) -> str:
    """That of the branch which it starts in, as on the Solve tab."""
    noun, _, number = route.label.partition(" ")
    if noun in ("branch", "member"):
        return palette.branch(int(number.split()[0]) - 1 if noun == "branch" else 0)
    return palette.branch(colour_index(route.label))


def view(setup: ArmSetup, screen: Screen, time: float | None = None) -> list[w.Widget]:
    """The bands. The chosen one's cursor is at a `time` of the move, or else at the arm's pose."""
    routes, chosen, colours = search_of(setup).routes, chosen_route(setup), _colours(screen.palette)
    rows = []
    for index, route in enumerate(routes):
        outcome = significant(route.duration, "s") if route.feasible else _KINDS[route.faults[0].kind]
        place = _place_at(setup, route, time) if route is chosen else float(route.places[0])
        share, where = float(_share_of(route.path, np.array(place))), route.path.named(place)
        slider = w.slider(
            f"job.place.{index}", f"Place on the route {route.label}", share, (0, 1), _STEP, where
        )
        stretches = [(a, b, colours[kind]) for a, b, kind in _troubles(route)]
        end = float(_share_of(route.path, route.places[-1])) if route.path.last else 1.0
        rows.append(
            w.group(
                "route",
                w.radio(
                    "job.route", route.label, route.label, route is chosen, colour_of(route, screen.palette)
                ),
                w.band(slider, [*stretches, (0, end, screen.palette.outline)]),
                w.note(outcome, "plain" if route.feasible else "warning"),
                w.tip(route.reason) if route.reason else None,
            )
        )
    met = {kind for route in routes for _, _, kind in _troubles(route)} - {"workspace"}
    key = (w.swatch(words, colours[kind]) for kind, words in _KINDS.items() if kind in met)
    about = w.note("Each band is a route along the path. Click it to go there.")
    return [w.group("routes", *rows), w.group("line key", about, *key)] if rows else []


def _place_at(setup: ArmSetup, route: Route, time: float | None) -> float:
    if time is None:
        return float(route.places[_row_of_the_pose(setup, route)])
    arrivals_and_departures = np.column_stack([route.timing.arrivals, route.timing.departures]).ravel()
    return float(np.interp(time, arrivals_and_departures, route.places.repeat(2)))


def share_of_the_time(setup: ArmSetup) -> float:
    """How much of the cycle time has passed when the arm gets to where it stands."""
    route = chosen_route(setup)
    if not (route and route.duration):
        return 1.0
    return float(route.timing.arrivals[_row_of_the_pose(setup, route)] / route.duration)


def _row_of_the_pose(setup: ArmSetup, route: Route) -> int:
    """The route's pose that the arm stands in, or else its first."""
    gaps = np.abs((route.poses - setup.joints) / setup.chain.scale).max(axis=1)
    return int(gaps.argmin()) if gaps.min() < 1e-6 else 0


def on_its_route(setup: ArmSetup) -> ArmSetup:
    """The setup as the Motion tab shows it: an arm that is off its route stands at that route's start."""
    route = chosen_route(setup)
    return standing_in(setup, route.poses[_row_of_the_pose(setup, route)]) if route else setup


def taken(setup: ArmSetup, label: str) -> ArmSetup:
    """The setup with this route, and the arm at its start."""
    route = chosen_route(setup := with_job(setup, route=label))
    return standing_in(setup, route.q[0]) if route else setup


def gone_to(setup: ArmSetup, index: int, share: float) -> Edited[ArmSetup]:
    """The setup with a route, and the arm as near to a share of the chart as that gets."""
    if index >= len(routes := search_of(setup).routes):
        return Edited(setup)
    route = routes[index]
    row = np.abs(_share_of(route.path, route.places) - share).argmin()
    return Edited(standing_in(with_job(setup, route=route.label), route.poses[row]))


def standing_in(setup: ArmSetup, q: Floats) -> ArmSetup:
    return arm.with_joints(setup, tuple(q.tolist())).setup
