"""Where should it stand? A map of the places for the base, or for the job, from which all of it can be done.

A quick look at a few points rules out most places. Each of the others is then tried with the whole job.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from time import perf_counter

import numpy as np

from pykin.app import widgets as w
from pykin.app.cell.changing import placed
from pykin.app.chores import TURN
from pykin.app.effects import Edited
from pykin.app.job.search import Question
from pykin.app.robot.rebuilding import rebuilt
from pykin.app.screen import Screen
from pykin.arrays import Complexes, Floats
from pykin.geometry.transforms import Placement
from pykin.inputs import InputError
from pykin.routes.finding import routes_along
from pykin.routes.room import AMPLE, reached_from, room_in, some_points
from pykin.scene.cell.handles import thing_named
from pykin.scene.job.demands import demands_of
from pykin.scene.overlay import in_space
from pykin.scene.shapes import Shading
from pykin.setups.job.paths import job_of, path_of, positions_of, with_job
from pykin.setups.setup import ArmSetup
from pykin.wording import counted, round_step, significant

# The grid has about so many cells across the arm's reach. So many places are looked at in one step.
_CELLS, _AT_ONCE = 10, 60
# The view is fitted to a grid that is this many times coarser.
_COARSER = 2
_SHADES = 5
_SQUARE = 0.46 * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j, -1 - 1j])


@dataclass(eq=False)
class Places:
    """The work on one map.

    Attributes:
        possible: The places that the quick look has not ruled out, and that are still to be tried.
        feasible: For each place from which the job can be done, its room and its cycle time.
    """

    step: float
    possible: list[complex] = field(default_factory=list)
    feasible: dict[complex, tuple[float, float]] = field(default_factory=dict)
    steps: Iterator[None] = field(default_factory=lambda: iter(()))
    is_over: bool = False
    is_stopped: bool = False


def is_shown(setup: ArmSetup) -> bool:
    return setup.view.job.map != "none" and is_offered(setup)


def is_offered(setup: ArmSetup) -> bool:
    """Joint values go with the base, wherever it stands."""
    try:
        return path_of(setup).points.joints is None
    except InputError:
        return False


def position_of(setup: ArmSetup) -> complex:
    """Where the thing that the map is for stands now. Of the job, that is its middle."""
    if setup.view.job.map == "base":
        return complex(*setup.mechanism.base.xyz[:2])
    points = positions_of(setup)
    return complex(*((points.min(axis=0) + points.max(axis=0))[:2] / 2).round(9))


def _extent(setup: ArmSetup) -> tuple[float, ...]:
    """All that the map can cover, which is round the one of the two that stays."""
    other = setup.with_view(
        job=replace(setup.view.job, map="job" if setup.view.job.map == "base" else "base")
    )
    middle, reach = position_of(other), setup.robot.size
    return middle.real - reach, middle.imag - reach, middle.real + reach, middle.imag + reach


def _grid(setup: ArmSetup, step: float) -> Complexes:
    left, bottom, right, top = np.divide(_extent(setup), step).round()
    return step * (np.arange(left, right + 1)[:, None] + 1j * np.arange(bottom, top + 1)).ravel()


def _shifts(setup: ArmSetup, places: Complexes) -> Floats:
    """How far the job moves, as the arm sees it, when the thing goes to each place."""
    return in_space((places - position_of(setup)) * (-1 if setup.view.job.map == "base" else 1))


def _window(setup: ArmSetup) -> tuple[float, ...]:
    """What the view shows of the map: the base, the job, and the places that reach both its ends."""
    step = _COARSER * places_of(setup).step
    grid, ends = _grid(setup, step), some_points(path_of(setup))[np.array([0, -1])]
    if not len(near := grid[reached_from(setup.chain, ends, _shifts(setup, grid)) >= 0]):
        return _extent(setup)
    around = np.add.outer(near, step * np.array([-1 - 1j, 1 + 1j])).ravel()
    shown = np.array([*around, *positions_of(setup)[:, :2] @ [1, 1j], complex(*setup.mechanism.base.xyz[:2])])
    return tuple(map(float, (shown.real.min(), shown.imag.min(), shown.real.max(), shown.imag.max())))


def _shifted(placement: Placement, by: complex) -> Placement:
    x, y, z = placement.xyz
    return replace(placement, xyz=(round(x + by.real, 9) + 0.0, round(y + by.imag, 9) + 0.0, z))


def job_moved(setup: ArmSetup, shift: Floats) -> ArmSetup:
    """The setup with the job shifted in the world, within its work frame."""
    job = job_of(setup)
    own = setup.cell.frame(job.frame).matrix[:3, :3].T @ shift
    xyz = tuple(float(f"{x:.12g}") for x in (job.origin.xyz + own).round(12) + 0.0)
    return with_job(setup, origin=replace(job.origin, xyz=xyz))


def _as_if_at(setup: ArmSetup, place: complex) -> ArmSetup:
    """A setup with the same routes as if the thing stood at a place.

    For the base, all else moves the other way.
    """
    shift, job = place - position_of(setup), job_of(setup)
    if setup.view.job.map == "base":
        back = _shifted(Placement(), -shift)
        moved = setup.with_task(cell=setup.cell.moved(back))
        return moved if job.frame else with_job(moved, origin=_shifted(job.origin, -shift))
    frames = tuple((name, _shifted(at, shift * (name == job.frame))) for name, at in setup.cell.frames)
    return (
        setup.with_cell(frames=frames) if job.frame else with_job(setup, origin=_shifted(job.origin, shift))
    )


def moved_to(setup: ArmSetup, point: complex) -> Edited[ArmSetup]:
    """The setup with the base or the job at the place of the grid that is nearest to a point."""
    step = places_of(setup).step
    shift = step * complex(round(point.real / step), round(point.imag / step)) - position_of(setup)
    if setup.view.job.map == "base":
        arm = replace(setup.mechanism, base=_shifted(setup.mechanism.base, shift))
        following = setup.with_task(target=replace(setup.target, follows=True))
        return rebuilt(following, arm, setup.joints, setup.task.start.joints)
    if frame := thing_named(setup, job_of(setup).frame):
        return placed(setup, frame, _shifted(frame.origin, shift))
    return Edited(job_moved(setup, in_space(shift)))


def places_of(setup: ArmSetup) -> Places:
    """The same map for as long as only the thing that it is for has moved."""
    if setup.view.job.map == "base":
        base = setup.mechanism.base
        at_origin = setup.with_robot(
            mechanism=replace(setup.mechanism, base=replace(base, xyz=(0.0, 0.0, base.xyz[2])))
        )
    else:
        at_origin = _as_if_at(setup, 0j)
    return _places(Question.of(at_origin), setup.view.job.map)


@lru_cache(maxsize=4)
def _places(question: Question, moving: str) -> Places:
    """What is `moving` is in the setup too, but it has to tell two maps of one question apart."""
    found = Places(round_step(question.setup.robot.size / _CELLS))
    found.steps = _mapping(question.setup, found)
    return found


def _mapping(setup: ArmSetup, found: Places) -> Iterator[None]:
    grid = _grid(setup, found.step)
    shifts, targets, rooms = _shifts(setup, grid), some_points(path_of(setup)), list[float]()
    for first in range(0, len(grid), _AT_ONCE):
        rooms += reached_from(setup.chain, targets, shifts[first : first + _AT_ONCE]).tolist()
        found.possible = [
            complex(grid[i]) for i in np.argsort(np.negative(rooms), kind="stable") if rooms[i] >= 0
        ]
        yield
    while found.possible:
        there = _as_if_at(setup, found.possible[0])
        path = path_of(there)
        if routes := [
            each
            for each in (yield from routes_along(path, demands_of(there, path), best_only=True))
            if each.feasible
        ]:
            poses = routes[0].poses[:: len(routes[0].poses) // 200 + 1]
            room = float(room_in(path.chain, path.points.targets.task, poses).min())
            found.feasible[found.possible[0]] = room, routes[0].duration
        del found.possible[0]
    found.is_over = True


def is_working(setup: ArmSetup) -> bool:
    return is_shown(setup) and not ((found := places_of(setup)).is_over or found.is_stopped)


def work(setup: ArmSetup) -> bool:
    """Works for a moment, and tells whether the map has changed."""
    found, began = places_of(setup), perf_counter()
    before = len(found.possible), found.is_over
    while not found.is_over and perf_counter() - began < TURN:
        next(found.steps, None)
    return before != (len(found.possible), found.is_over)


def _ends(setup: ArmSetup) -> tuple[float, float]:
    """The worst and the best of what the map is shaded by."""
    if setup.view.job.shading == "margin":
        return 0, AMPLE
    seconds = [each for _, each in places_of(setup).feasible.values()] or [1]
    return max(seconds), min(seconds)


def shading(setup: ArmSetup, screen: Screen) -> list[Shading]:
    if not is_shown(setup):
        return []
    found, palette, (worst, best) = places_of(setup), screen.palette, _ends(setup)
    squares: list[list[complex]] = [[] for _ in range(_SHADES)]
    for place, values in found.feasible.items():
        share = (values[setup.view.job.shading == "time"] - worst) / (best - worst) if best != worst else 1
        squares[int(np.clip(share * _SHADES, 0, _SHADES - 1))].append(place)
    shaded = [
        (found.possible, palette.region),
        *((own, palette.shade(i / (_SHADES - 1))) for i, own in enumerate(squares)),
    ]
    return [
        Shading([place + found.step * _SQUARE for place in own], palette.outline, 0.5, fill)
        for own, fill in shaded
        if own
    ]


def view(setup: ArmSetup, screen: Screen) -> list[w.Widget]:
    if not is_offered(setup):
        return []
    own = setup.view.job
    if not is_shown(setup):
        return [w.group("line", w.button("job.map.base", "Where should it stand?"))]
    frame = job_of(setup).frame
    things = {"base": "Places for the base", "job": f"Places for {frame or 'the job'}"}
    other = things["job" if own.map == "base" else "base"]
    found, (worst, best), palette = places_of(setup), _ends(setup), screen.palette
    ends = (
        ("no margin", f"{np.degrees(best):.0f}° or more")
        if own.shading == "margin"
        else (significant(worst, "s"), significant(best, "s"))
    )
    return [
        w.group(
            "line",
            w.select("job.map", "Map of", own.map, things),
            w.select("job.shading", "Shaded by", own.shading, {"margin": "by margin", "time": "by time"}),
            w.button("job.map.none", "Close", "Close the map"),
        ),
        w.group(
            "line key",
            *(
                w.swatch(text, palette.shade(i / (_SHADES - 1)))
                for i, text in enumerate([ends[0], *[""] * (_SHADES - 2), ends[1]])
            ),
        ),
        w.group(
            "line",
            w.note(_outcome(found, other), "plain"),
            w.button("job.map.best", "Take the best") if found.feasible else None,
            None if found.is_over else w.button("job.map.stop", "Go on" if found.is_stopped else "Stop"),
        ),
    ]


def _outcome(found: Places, other_map: str) -> str:
    if found.is_over and not found.feasible:
        return (
            f"There is no place from which the whole job can be done. Try “{other_map}”, "
            "or change the job's height, rotation or size."
        )
    said = f"The whole job can be done from {counted(len(found.feasible), 'place')}"
    said += "." if found.is_over else f" so far. The {len(found.possible)} pale ones are still to be tried."
    return f"{said} Click one to move it there."


def edit(setup: ArmSetup, choice: str) -> Edited[ArmSetup]:
    view, was_shown = setup.view, is_shown(setup)
    if choice == "stop" and was_shown:
        places_of(setup).is_stopped ^= True
    if choice == "best" and was_shown and (feasible := places_of(setup).feasible):
        by_time = view.job.shading == "time"
        return moved_to(
            setup, max(feasible, key=lambda place: (feasible[place][0] * (not by_time), -feasible[place][1]))
        )
    if choice == "none":
        closed = replace(view.job, map="none")
        return Edited(
            setup.with_view(job=closed, projection="3d", viewpoint=replace(view.viewpoint, window=()))
        )
    if choice in ("base", "job") and is_offered(setup):
        setup = setup.with_view(
            job=replace(view.job, map="base" if choice == "base" else "job"), adding=False
        )
        setup = setup.with_view(
            projection="3d" if setup.robot.flat else "top",
            viewpoint=replace(view.viewpoint, window=_window(setup)),
        )
    return Edited(setup)
