"""Code that reads a target's numbers, and measures how far the tool is from it.

In the code, a *goal* is the target's position, and then the direction of each of its task's vectors.
"""

import math
from typing import NamedTuple

import numpy as np

from pykin import inputs
from pykin.arrays import Floats
from pykin.geometry.components import ORIGIN, Frame, Number, Vector, along, constant, difference, dot, times
from pykin.geometry.transforms import frame_along
from pykin.ik.request import checked_positions, checked_target
from pykin.ik.solvers.axes import Axis
from pykin.ik.target import Kind, Targets, Task
from pykin.inputs import InputError
from pykin.programs.recorder import Constants, Recorder
from pykin.programs.terms import Term, code
from pykin.serial.chain import Chain
from pykin.serial.plane import ALIGNED, plane_of

KINDS: tuple[Kind, ...] = ("pose", "position", "angle", "pitch", "axis")
_POSE = ("r11", "r12", "r13", "x", "r21", "r22", "r23", "y", "r31", "r32", "r33", "z")


class Layout(NamedTuple):
    """A kind of target for one arm. If the arm `is_level`, it moves in a level plane, and z is not given."""

    chain: Chain
    task: Task
    is_level: bool

    @staticmethod
    def of(chain: Chain, kind: object) -> "Layout":
        kind = inputs.choice(kind, "target", KINDS)
        given = {
            name: value if name == kind else None
            for name, value in (("angle", 0), ("pitch", 0), ("axis", (0, 0, 1)))
        }
        try:
            place = (np.eye(4), None) if kind == "pose" else (None, (0, 0, 0))
            task = checked_target(chain, *place, **given).task  # type: ignore[arg-type]
        except InputError as error:
            raise InputError("target", f"{kind!r} {error.problem}") from None
        plane = plane_of(chain)
        return Layout(chain, task, bool(plane and abs(plane.normal[2]) > 1 - ALIGNED))

    @property
    def names(self) -> tuple[str, ...]:
        """What each of a target's numbers is."""
        kind, position = self.task.kind, ("x", "y") if self.is_level else ("x", "y", "z")
        if kind == "pose":
            return _POSE
        return position + {"position": (), "axis": ("axis_x", "axis_y", "axis_z")}.get(kind, (kind,))

    def numbers(self, target: Targets) -> list[float]:
        """One target, as the code takes it."""
        kind, (position,), (directions,) = self.task.kind, target.positions, target.directions
        if kind == "pose":
            return [*np.column_stack([directions.T, position]).ravel()]
        rest = [*directions.ravel()]
        if kind in ("angle", "pitch"):
            x, y = directions[0] @ self._angle_axes
            rest = [math.atan2(y, x)]
        return [*position[: 2 if self.is_level else 3], *rest]

    @property
    def _angle_axes(self) -> Floats:
        """As columns, the directions at an angle or a pitch of 0 and of 90°."""
        plane = plane_of(self.chain) if self.task.kind == "angle" else None
        return plane.T_world_plane[:3, :2] if plane else np.eye(3)[:, ::2]

    @property
    def sizes(self) -> list[str]:
        count = 3 + 3 * len(self.task.vectors)
        return [f"GOAL_SIZE = {count}", f"RESIDUALS = {5 if self.task.upright else count}"]

    def reader(self, constants: Constants) -> str:
        m, kind = Recorder(constants), self.task.kind
        given = {name: Term.named(f"target[{i}]") for i, name in enumerate(self.names)}
        if self.is_level and kind != "pose":
            at_origin, along_x, along_y = checked_positions(self.chain, [(0, 0), (1, 0), (0, 1)])[
                :, 2
            ].tolist()
            given["z"] = (along_x - at_origin) * given["x"] + (along_y - at_origin) * given["y"] + at_origin
        goal: list[Number] = [given[name] for name in "xyz"]
        if kind == "pose":
            goal += [given[f"r{row}{column}"] for column in "123" for row in "123"]
        elif kind == "axis":
            axis = given["axis_x"], given["axis_y"], given["axis_z"]
            m.write(f"length = sqrt({dot(axis, axis)})")
            goal += [Term.named(f"quotient({part}, length)") for part in axis]
        elif kind != "position":
            cos, sin = m.cos(given[kind]), m.sin(given[kind])
            goal += along(
                along(ORIGIN, constant(self._angle_axes[:, 0]), cos), constant(self._angle_axes[:, 1]), sin
            )
        for i, number in enumerate(goal):
            m.write(f"goal[{i}] = {code(number)}")
        if kind == "pose":
            m.write("square_up(goal)")
        m.write("return length > 0.0" if kind == "axis" else "return True")
        description = "Writes the goal: the target's position, and then each direction that it fixes."
        return m.function("read_target(target: Given, goal: Reals) -> bool", description)

    def goal(self, m: Recorder) -> tuple[Vector, list[Vector]]:
        """Variables for the goal's position and its directions."""
        kind = self.task.kind
        names = {
            "pose": [[f"r{row}{column}" for row in "123"] for column in "123"],
            "pitch": [["cos_pitch", "", "sin_pitch"]],
            "angle": [["cos_angle", "sin_angle", ""] if self.is_level else ["link_x", "link_y", "link_z"]],
            "axis": [["axis_x", "axis_y", "axis_z"]],
        }.get(kind, [])
        vectors: list[Vector] = []
        for i, own in enumerate([["x", "y", "z"], *names]):
            x, y, z = (m.item(name, "goal", 3 * i + k) if name else 0.0 for k, name in enumerate(own))
            vectors.append((x, y, z))
        return vectors[0], vectors[1:]

    def residual(self, constants: Constants, size: Number) -> str:
        m = Recorder(constants)
        m.write("pose = [0.0] * 12")
        m.write("tool_pose(q, pose)")
        tool = Frame(*(_column("pose", column, 4) for column in range(4)))
        position, per_size = _column("goal", 0, 1), m.let("per_size", 1 / size)
        gaps = [gap * per_size for gap in difference(position, tool.origin)]
        for i, vector in enumerate(self.task.vectors, 1):
            wanted, reached = _column("goal", 3 * i, 1), tool.direction(constant(vector))
            if upright := self.task.upright:
                yaw = Axis(True, Frame.of(frame_along(np.array(upright.axis), np.zeros(3)), 1), 0, size)
                angle = m.item("yaw", "q", 0)
                forward = yaw.turned(
                    m, "forward", constant(np.array(upright.forward)), (m.cos(angle), m.sin(angle))
                )
                ahead = m.let("ahead", dot(forward, difference(position, constant(np.array(upright.centre)))))
                outward = m.let("outward", m.where(m.is_behind(ahead, size), -1.0, 1.0))
                gaps += [
                    wanted[0] - times(outward, dot(forward, reached)),
                    wanted[2] - dot(constant(np.array(upright.up)), reached),
                ]
            else:
                gaps += difference(wanted, reached)
        named = [m.variable(f"e{i}", gap) for i, gap in enumerate(gaps)]
        for i, gap in enumerate(named):
            m.write(f"e[{i}] = {gap}")
        m.write(f"return {sum(gap * gap for gap in named)}")
        description = (
            "Writes how far the tool is from the goal, in arm sizes and radians, "
            "and gives the square of that."
        )
        return m.function("residual(goal: Given, q: Given, e: Reals) -> float", description)


def _column(array: str, start: int, stride: int) -> Vector:
    x, y, z = (Term.named(f"{array}[{start + stride * row}]") for row in range(3))
    return x, y, z
