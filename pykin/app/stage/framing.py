"""What the view fits while the user has not moved it: the robot and its ghosts."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pykin.app.actions import Action, Nudge, Orbit, Press, Zoom
from pykin.app.effects import Edited
from pykin.app.memory import lab_memory
from pykin.app.motion.planning import planned
from pykin.app.open_tab import open_tab
from pykin.app.pose.cycle import cycle_of
from pykin.app.robot.new import blank_sheet
from pykin.app.screen import Screen
from pykin.app.stage.staging import solutions
from pykin.arrays import Floats
from pykin.geometry.vectors import X, Y, Z, norm
from pykin.scene.arms import spatial_arm
from pykin.scene.canvas import USUAL_EYE, Direction
from pykin.scene.linkage import MOST_GHOSTS
from pykin.scene.overlay import AXES, in_space, projected
from pykin.scene.views import artist, points_of, view_of
from pykin.setups.robot import Mechanism
from pykin.setups.setup import ArmSetup, DrawnSetup, Setup, has_cell, has_cycle, is_spatial
from pykin.setups.view import Viewpoint

# A view has at least this share of the robot's size around its base, for the target to be taken there.
_AROUND_BASE = 0.25
# A spatial arm's has less, since the floor in front of it takes much of a 3D view.
_AROUND_PEDESTAL = 0.2
# The Velocity tab leaves this share of it all round, for its arrows.
_FOR_ARROWS = 0.2
# A spatial arm would be small beside all of its move. But for the Motion tab, a view takes in only as much
# of the move as stays within this share of the arm's extent.
_NEAR_THE_ARM = 0.1
# A linkage's cycle is kept in view, but for a slider that runs off farther than this many sizes.
_SWEPT = 4


@dataclass(frozen=True, eq=False)
class _Framing:
    """What the view was fitted to.

    Attributes:
        first: How many of the `points` it was first fitted to. The rest have widened it.
        path: The tool's path then, all of which the Motion tab shows.
        handles_at: Where the target then was, if its handles need room.
    """

    mechanism: Mechanism
    points: Floats
    first: int
    path: Floats
    handles_at: Floats | None
    to_eye: Direction

    def on(self, screen: Screen) -> Screen:
        return replace(screen, fit=self.points, handles_at=self.handles_at, to_eye=self.to_eye)


def as_drawn(setup: Setup, screen: Screen) -> Screen:
    """The screen, framed as the scene on it is."""
    known = lab_memory().last(_Framing)
    return _framed(
        setup, screen, known if known and known.mechanism == setup.mechanism else _fitted(setup, screen)
    )


def after(edited: Edited, action: Action, screen: Screen) -> Screen:
    """The screen after an edit: fitted afresh to a new robot, widened for a move, still under a pointer."""
    setup, known = edited.setup, lab_memory().last(_Framing)
    if not known or edited.refits:
        return _framed(setup, screen, _fitted(setup, screen))
    if screen.pressed or isinstance(action, Press | Orbit | Zoom):
        return _framed(setup, screen, replace(known, mechanism=setup.mechanism))
    if (
        known.mechanism != setup.mechanism
        and isinstance(setup, DrawnSetup)
        and _still_suits(setup, screen, known)
    ):
        return _framed(setup, screen, replace(known, mechanism=setup.mechanism))
    if known.mechanism != setup.mechanism:
        return _framed(setup, screen, replace(_fitted(setup, screen), to_eye=known.to_eye))
    if travels := action in ("undo", "redo"):
        known = replace(known, points=known.points[: known.first])
    if isinstance(action, Nudge) and setup.robot.has_target:
        needed = np.array([(*setup.target.position, 0.0)[:3]])
    elif travels or edited.moves:
        needed = _robot_and_ghosts(setup)
    else:
        return _framed(setup, screen, known)
    if not _shows(setup, known.on(screen), needed):
        known = replace(known, points=np.vstack([known.points, needed]))
    return _framed(setup, screen, known)


def _robot_and_ghosts(setup: Setup) -> Floats:
    """The points of the robot and its other solutions. A drawing may have many, so only those drawn count."""
    if isinstance(setup, DrawnSetup):
        ghosts = solutions(setup)[0][: MOST_GHOSTS + 1] if setup.view.ghosts else []
    else:
        ghosts = solutions(setup)[0]
    return points_of(setup, [setup.configuration, *(each.at for each in ghosts)])


def _still_suits(setup: Setup, screen: Screen, known: _Framing) -> bool:
    """Whether a drawing's view can hold still: the linkage has not left it, nor become small in it."""
    points = points_of(setup, [setup.configuration])
    is_small = (
        not setup.robot.unfinished and 4 * np.ptp(points, axis=0).max() < np.ptp(known.points, axis=0).max()
    )
    return not is_small and _shows(setup, known.on(screen), points)


def _fitted(setup: Setup, screen: Screen) -> _Framing:
    """A framing in which a spatial arm lies across the view, and a drawing has room to grow."""
    points, to_eye = _robot_and_ghosts(setup), USUAL_EYE
    if is_spatial(setup):
        to_eye = spatial_arm.to_eye(setup, points)
        points = np.vstack([points, spatial_arm.solid_ends(setup)])
    elif isinstance(setup, DrawnSetup) and len(setup.configuration.points) < 3:
        points = np.vstack([points, blank_sheet(setup.robot.unit)])
    elif setup.robot.unfinished:
        points = np.vstack([points, points.mean(axis=0) + 1.3 * (points - points.mean(axis=0))])
    elif has_cycle(setup):
        swept = setup.linkage.points(cycle_of(setup).outline[::3])
        points = np.vstack(
            [points, in_space(swept[np.abs(swept - setup.configuration.points) < _SWEPT * setup.robot.size])]
        )
    trace = planned(setup).trace
    room = _AROUND_BASE if setup.robot.flat else _AROUND_PEDESTAL
    around = np.array([X, -X, Y, -Y]) * (room * setup.robot.size if isinstance(setup, ArmSetup) else 0)
    path = trace[::4] if screen.shows("motion") else trace[:0]
    is_whole = setup.robot.flat or setup.task.plan.is_users_own
    every = np.vstack(
        [
            points,
            points[0] + around,
            *_obstacles_near(setup, points[0]),
            path if is_whole else _near(path, points),
            trace[-1],
        ]
    )
    has_handles = not setup.robot.flat or setup.target.angle is not None
    return _Framing(setup.mechanism, every, len(every), path, trace[-1] if has_handles else None, to_eye)


def _obstacles_near(setup: Setup, base: Floats) -> Iterator[Floats]:
    """Two corners of about where each obstacle is, if it is within reach and smaller than the arm."""
    for each in setup.task.cell.obstacles if has_cell(setup) else ():
        middle, half = np.array(setup.task.cell.placement_of(each).xyz), np.array(each.size or (0, 0, 0)) / 2
        if (
            each.shape not in ("floor", "mesh")
            and max(norm(middle - base), 2 * half.max()) < setup.robot.size
        ):
            yield np.array([middle - half, middle + half])


def _near(path: Floats, points: Floats) -> Floats:
    """Those points of a path that are in the box around the other points, or not far outside it."""
    slack = _NEAR_THE_ARM * np.ptp(points, axis=0).max()
    inside = (path >= points.min(axis=0) - slack) & (path <= points.max(axis=0) + slack)
    return np.asarray(path[inside.all(axis=1)])


def _shows(setup: Setup, screen: Screen, points: Floats) -> bool:
    """Whether the fitted view has all these points in it."""
    unmoved, name = setup.with_view(viewpoint=Viewpoint()), view_of(setup, screen)
    if name == "solid" and is_spatial(unmoved):
        pixels, (width, height) = spatial_arm.lens(unmoved, screen).pixels(points), screen.size(name)
        return bool(
            (np.abs(pixels.real / width - 0.5) < 0.5).all()
            and (np.abs(pixels.imag / height - 0.5) < 0.5).all()
        )
    view = artist(setup.robot).viewport(unmoved, screen, name)
    return all(view.clamped(point) == point for point in projected(points, AXES[name]).tolist())


def _framed(setup: Setup, screen: Screen, framing: _Framing) -> Screen:
    lab_memory().keep(framing)
    tab, points = open_tab(setup, screen), framing.points
    in_embed = bool(screen.embed) and (setup.robot.unfinished or setup.view.linkage.pen != "move")
    if tab == "motion":
        points = np.vstack([points, framing.path])
    if tab == "velocity":
        steps = np.array([X, -X, Y, -Y] if setup.robot.flat else [X, -X, Z]) * _FOR_ARROWS * setup.robot.size
        points = (points[:, None] + steps).reshape(-1, 3)
    # A map needs all of the reach in view. The 3D view of a cell has none, and stays close for editing it.
    shows_all = (
        tab == "workspace"
        and setup.robot.has_target
        and not (has_cell(setup) and view_of(setup, screen) == "solid")
    )
    return replace(
        framing.on(screen),
        fit=None if shows_all else points,
        drawing=isinstance(setup, DrawnSetup)
        and screen.editable
        and not setup.lesson.exercise
        and (tab == "robot" or in_embed),
        editing=screen.editable and tab in ("solve", "robot", ""),
        obstacles="edited" if tab == "workspace" else "movable" if screen.editable else "fixed",
        # These tabs draw at the tool themselves.
        handles=tab not in ("velocity", "steps"),
    )
