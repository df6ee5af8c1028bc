"""A job in the scene: its path and its points, the ink that the pen has left, and what the route meets."""

from functools import lru_cache

import numpy as np

from pykin.app.job import places
from pykin.app.job.chart import colour_of
from pykin.app.job.search import chosen_route
from pykin.app.open_tab import open_tab
from pykin.app.screen import Screen
from pykin.arrays import Bools, Floats
from pykin.geometry.transforms import apply
from pykin.geometry.vectors import norm
from pykin.inputs import InputError
from pykin.routes.path import Path
from pykin.routes.route import Route, runs
from pykin.scene.overlay import Overlay, in_space
from pykin.scene.shapes import DOTTED, Dots, Label, Stroke
from pykin.serial.forward import tool_pose
from pykin.setups.job.paths import job_of, path_of, positions_of, sheet_of, table_of
from pykin.setups.setup import ArmSetup

# A list's points are dots up to so many, and have their numbers up to so many. So many marks are drawn.
_MOST_DOTS, _MOST_LABELS, _MOST_MARKS = 300, 12, 30
# In arm sizes: a number needs this much room, and points that are nearer than this are in one place.
_LABEL_ROOM, _SAME_PLACE = 0.08, 1e-6


def overlay(setup: ArmSetup, screen: Screen, time: float | None) -> Overlay:
    palette, is_edited = screen.palette, open_tab(setup, screen) == "motion"
    # At rest on another tab, the arm is solved for its target as if there were no job.
    has_target = not is_edited and time is None
    drawn = Overlay(ghosts=has_target, target=has_target, named=has_target, reach=not places.is_shown(setup))
    if is_edited:
        drawn.shading = {"scene": places.shading(setup, screen)}
        drawn.drawn_on = setup.view.adding and table_of(setup).is_drawing
    if is_edited and not drawn.drawn_on and not table_of(setup).joints:
        drawn.grips = [handle_of(setup)]
        drawn.dots.append(Dots("job handle", np.array(drawn.grips), palette.target, "square", 11))
    try:
        path = path_of(setup)
    except InputError:
        return drawn
    if table_of(setup).is_drawing and not drawn.drawn_on:
        drawn.strokes.append(Stroke("sheet", [_sheet(setup)], palette.outline, 1))
    if (route := chosen_route(setup)) and not has_target:
        drawn.colour = colour_of(route, palette)
    at, positions = _as_asked(path)
    segments = np.minimum(at[:-1].astype(int), path.last - 1)
    is_straight, draws = ~path.is_joint_move[segments], path.points.pens[segments + 1]
    if table_of(setup).is_drawing:
        done = (
            path.last
            if time is None
            else np.interp(time, route.timing.departures, route.places)
            if route
            else 0
        )
        drawn.strokes += [
            Stroke("to draw", _curves(positions, draws & (at[1:] > done)), palette.outline, 1),
            Stroke("ink", _ink(path, draws, float(done)), palette.ink, 2),
        ]
    else:
        drawn.strokes.append(Stroke("path", _curves(positions, is_straight), palette.target, 2))
    if route:
        drawn.strokes.append(Stroke("trace", _joint_moves(route), palette.faint, 1.5, DOTTED))
        if marks := [mark.position for mark in route.marks[:_MOST_MARKS]]:
            drawn.dots.append(Dots("marks", np.array(marks), palette.warning, "x", 11))
        if time is not None and route.grips(np.array([time]))[0]:
            held = tool_pose(setup.chain, route.sample(np.array([time]))[0])[:, :3, 3]
            drawn.dots.append(Dots("object", held, palette.object, "square", 15))
    _add_points(drawn, setup, screen)
    return drawn


def _add_points(drawn: Overlay, setup: ArmSetup, screen: Screen) -> None:
    """A list's points, with labels only on a few, or on its ends and on the one that is being edited."""
    points, table, chosen = positions_of(setup), table_of(setup), setup.view.job.point
    named = [] if chosen is None or chosen >= len(points) else [chosen]
    if named:
        drawn.dots.append(Dots("chosen point", points[named], screen.palette.highlight, "diamond", 14))
    if not (table.is_drawing or places.is_shown(setup)):
        if len(points) <= _MOST_DOTS:
            drawn.dots.insert(0, Dots("points", points, screen.palette.target, "diamond", 8))
        named += range(len(points)) if len(points) <= _MOST_LABELS else (0, len(points) - 1)
    drawn.labels += [
        Label(f"  {text}", points[i], screen.palette.ink)
        for i, text in _numbers_with_room(points, list(dict.fromkeys(named)), setup.robot.size).items()
    ]


def _numbers_with_room(points: Floats, wanted: list[int], size: float) -> dict[int, str]:
    """The label of each wanted point that is clear of those before it. Points in one place share theirs."""
    numbers: dict[int, list[int]] = {}
    for index in wanted:
        gaps = {other: float(norm(points[index] - points[other])) / size for other in numbers}
        nearest = min(gaps, key=gaps.__getitem__, default=None)
        if nearest is None or gaps[nearest] > _LABEL_ROOM:
            numbers[index] = [index + 1]
        elif gaps[nearest] < _SAME_PLACE:
            numbers[nearest].append(index + 1)
    return {
        index: ", ".join([*map(str, own[:2]), "…"] if len(own) > 3 else map(str, own))
        for index, own in numbers.items()
    }


def _sheet(setup: ArmSetup) -> Floats:
    """A rectangle round a drawing, with a margin. Its lower left corner is first."""
    job = job_of(setup)
    xy = table_of(setup).numbers("x", "y") * job.unit * job.scale
    margin = 0.06 * np.ptp(xy, axis=0).max() + 0.01 * setup.robot.size
    (left, bottom), (right, top) = xy.min(axis=0) - margin, xy.max(axis=0) + margin
    corners = np.array([left, right, right, left, left]) + 1j * np.array([bottom, bottom, top, top, bottom])
    return apply(sheet_of(setup).matrix, in_space(corners))


def handle_of(setup: ArmSetup) -> Floats:
    """Where the whole job is taken hold of: at a corner of a drawing's sheet, or in the middle of a list."""
    if not len(table_of(setup)):
        return np.array(sheet_of(setup).xyz)
    return np.asarray(_sheet(setup)[0] if table_of(setup).is_drawing else positions_of(setup).mean(axis=0))


@lru_cache(maxsize=4)
def _as_asked(path: Path) -> tuple[Floats, Floats]:
    """Places that show the path's shape, and the tool's positions there. A plain line needs only its ends."""
    at = path.samples if path.is_bent.any() or path.points.blends.any() else np.arange(path.last + 1.0)
    return at, path.at(at).positions


def _ink(path: Path, draws: Bools, done: float) -> list[Floats]:
    at, positions = _as_asked(path)
    count = int(np.searchsorted(at, done))
    return _curves(np.vstack([positions[:count], path.at(np.array([done])).positions]), draws[:count])


@lru_cache(maxsize=4)
def _joint_moves(route: Route) -> list[Floats]:
    if not route.path.is_joint_move.any():
        return []
    steps = route.path.is_joint_move[np.minimum(route.places[:-1].astype(int), route.path.last - 1)]
    return _curves(tool_pose(route.path.chain, route.poses)[:, :3, 3], steps)


def _curves(points: Floats, steps: Bools) -> list[Floats]:
    """The curves that these steps between the points make."""
    return [points[first : last + 1] for first, last in runs(steps)]
