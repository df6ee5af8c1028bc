"""The `stage` of a script in the drawer, which poses the robot in the page."""

import time
from typing import Any

import numpy as np

from pykin import inputs
from pykin.api.arm import Arm
from pykin.api.cycles import Cycle
from pykin.api.linkage import Linkage
from pykin.app.pose import linkage
from pykin.arrays import Floats
from pykin.drawer.console import Console
from pykin.ik.result import Branch
from pykin.inputs import InputError
from pykin.loops.modes import Mode, WorkingMode
from pykin.setups.configuration import CONFIGURATION, Configuration, LinkageConfiguration, in_branch
from pykin.setups.setup import ArmSetup, Setup
from pykin.setups.values import scope_of
from pykin.wording import counted

_FRAMES_A_SECOND = 30
# A longer move gets fewer frames to the second. A linkage has to be assembled for each of its own.
_MOST_FRAMES, _MOST_OF_A_LINKAGE = 900, 120
# A list of poses takes a second from each pose to the next, within these bounds on the whole.
_SHORTEST, _LONGEST = 2, 5
_MOST_SECONDS, _MOST_PLAYS = 600, 50
# The tool's path is drawn through at most so many points.
_PATH_POINTS = 200


class Stage:
    """The stage in the page. `pose` puts its robot somewhere, and `play` takes it through many poses."""

    def __init__(self, setup: Setup, robot: Arm | Linkage, console: Console) -> None:
        self._setup, self._robot, self._console = setup, robot, console
        self._sent_at, self._is_behind, self._plays = -np.inf, False, 0

    def __repr__(self) -> str:
        return "<Stage, with pose(q) and play(poses)>"

    def pose(self, q: object) -> None:
        """Puts the robot at these joint values, in a branch, or with its tool at a 4×4 pose."""
        self._setup = self._setup.moved_to(self._configuration(q, "stage.pose"))
        self._is_behind = True
        # A loop may pose it far more often than the page can draw.
        if time.monotonic() - self._sent_at > 1 / _FRAMES_A_SECOND:
            self.catch_up()

    def catch_up(self) -> None:
        """Sends the last pose, if that was held back."""
        if self._is_behind:
            self._console.say(pose=self._written(self._setup.configuration))
            self._sent_at, self._is_behind = time.monotonic(), False

    def play(self, poses: Any, seconds: float | None = None) -> None:
        """Plays a move, a linkage's cycle, or a list of whatever `pose` takes, at even steps of time.

        Between two of a list's poses, each joint goes straight from one value to the next.
        """
        self._plays += 1
        if self._plays > _MOST_PLAYS:
            raise InputError(
                "stage.play", f"takes {_MOST_PLAYS} moves in one run. Join their poses in one list."
            )
        self.catch_up()
        is_move = hasattr(poses, "sample") and hasattr(poses, "duration")
        rows = np.empty(0) if is_move else self._rows(poses.q if isinstance(poses, Cycle) else poses)
        usual = poses.duration if is_move else float(np.clip(len(rows) - 1, _SHORTEST, _LONGEST))
        seconds = min(usual, _MOST_SECONDS) if seconds is None else inputs.number(seconds, "seconds")
        if not 0 <= seconds <= _MOST_SECONDS:
            raise InputError("seconds", f"must be from 0 to {_MOST_SECONDS}, not {seconds:g}.")
        most = _MOST_FRAMES if isinstance(self._setup, ArmSetup) else _MOST_OF_A_LINKAGE
        shares = np.linspace(0, 1, min(round(_FRAMES_A_SECOND * seconds) + 2, most))
        if is_move:
            start = poses.times[0] if hasattr(poses, "times") else 0
            frames = np.reshape(poses.sample(start + shares * poses.duration)[0], (len(shares), -1))
        else:
            frames = np.transpose([np.interp(shares, np.linspace(0, 1, len(rows)), each) for each in rows.T])
        self._send_frames(frames, seconds)

    def _send_frames(self, frames: Floats, seconds: float) -> None:
        written, path = [], []
        for q in frames:
            self._setup = self._setup.moved_to(self._configuration(q, "stage.play"))
            written.append(self._written(self._setup.configuration))
            path.append((*self._setup.at_tool("position").position, 0.0)[:3])
        drawn = np.linspace(0, len(path) - 1, min(len(path), _PATH_POINTS)).round().astype(int)
        self._console.say(play={"poses": written, "path": [path[i] for i in drawn], "seconds": seconds})

    def _rows(self, poses: Any) -> Floats:
        """The joint values of each pose. Those that pykin has solved for turn the short way from the last."""
        if isinstance(poses, str) or not hasattr(poses, "__iter__") or not (given := list(poses)):
            raise InputError("stage.play", "takes a move, or a list with at least one pose in it.")
        rows: list[Floats] = []
        for number, each in enumerate(given, 1):
            last = rows[-1] if rows else np.array(self._setup.joints)
            q = self._joint_values(each, f"stage.play, pose {number}", last)
            if rows and (isinstance(each, Branch) or np.ndim(each) == 2):
                turns = np.round((last - q) / (2 * np.pi))
                q = np.where(self._setup.robot.actuators.turns, q + 2 * np.pi * turns, q)
            rows.append(q)
        if isinstance(given[0], WorkingMode):
            self._setup = self._setup.moved_to(in_branch(given[0]))
        return np.array(rows)

    def _configuration(self, given: object, field: str) -> Configuration:
        """A linkage stays in its assembly mode, unless it is given another."""
        setup = self._setup
        if isinstance(given, Mode) and not isinstance(setup, ArmSetup):
            return LinkageConfiguration.in_mode(np.array(setup.joints), given)
        q = self._joint_values(given, field, np.array(setup.joints))
        if isinstance(setup, ArmSetup):
            return Configuration.of(q)
        if isinstance(given, WorkingMode):
            return in_branch(given)
        moved = linkage.with_joints(setup, tuple(q.tolist())).setup
        if not linkage.is_assembled(moved) or moved.configuration.differs_from(Configuration.of(q)):
            raise InputError(field, f"the links cannot be assembled at {q.round(4).tolist()}.")
        return moved.configuration

    def _joint_values(self, given: object, field: str, near: Floats) -> Floats:
        values, dof = inputs.array(given.q if isinstance(given, Branch) else given, field), self._robot.dof
        if values.shape == (4, 4) and isinstance(self._robot, Arm):
            result = self._robot.ik(values, near=near)
            if not result:
                raise InputError(field, f"cannot be reached. {result.reason}")
            return result[0].q
        if values.ndim > 1 or values.size != dof:
            raise InputError(
                field, f"must be {counted(dof, 'joint value')}, but has the shape {values.shape}."
            )
        return values.reshape(dof)

    def _written(self, at: Configuration) -> object:
        return CONFIGURATION.write(at, scope_of(self._setup.robot))
