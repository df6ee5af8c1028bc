"""The velocities, accelerations and forces that follow from what a setup gives, for any mechanism."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from pykin.app import widgets as w
from pykin.arrays import Floats
from pykin.geometry.vectors import norm, unit
from pykin.scene.overlay import Overlay, arrow
from pykin.setups.setup import Setup
from pykin.setups.task.loads import Given
from pykin.setups.weight import usual_force
from pykin.velocity.jacobians import Jacobian
from pykin.wording import fixed

# In sizes: an arrow's head, and the longest that anything is drawn.
_HEAD, LONGEST = 0.04, 4.0


@dataclass(frozen=True, eq=False)
class Pair:
    """Values of the joints, and of the tool on the task's rows. Unless `met`, they only come closest."""

    joints: Floats
    tool: Floats
    met: bool


class Words(NamedTuple):
    """What the tab calls the things that differ between an arm and a closed chain."""

    moving_point: str
    efforts: str
    efforts_table: str
    efforts_drawn: str
    # A sentence for when one side of ẋ = J·q̇ has no answer, with {} for "rate" or "acceleration".
    unmet: str


@dataclass(frozen=True, eq=False)
class Rates(ABC):
    """What the Velocity tab asks of a mechanism. Each kind answers in a subclass."""

    setup: Setup
    # A prismatic joint whose rate is not given takes about so many seconds to cover the robot's size.
    usual_seconds: ClassVar[float]
    words: ClassVar[Words]

    @property
    @abstractmethod
    def J(self) -> Jacobian: ...

    @property
    @abstractmethod
    def tip(self) -> Floats:
        """Where the tool is."""

    @property
    @abstractmethod
    def joint_axes(self) -> tuple[Floats, Floats]:
        """The direction of each joint's effort, and where it acts: two of (dof, 3)."""

    @property
    @abstractmethod
    def moving_points(self) -> tuple[Floats, Floats]:
        """Points of the links, and their velocities: two of (N, 3)."""

    @property
    def accelerating_points(self) -> tuple[Floats, Floats]:
        """Points of the links and their accelerations, where those are drawn."""
        return np.zeros((0, 3)), np.zeros((0, 3))

    @abstractmethod
    def nearness(self) -> tuple[str, bool]:
        """A sentence on the nearest singularity, and whether it is a warning."""

    @abstractmethod
    def draw_singularity(self, overlay: Overlay, colour: str) -> None:
        """Draws the motion that is lost or gained at a singularity, if one is near."""

    @abstractmethod
    def details(self) -> list[w.Widget]:
        """What only this kind of mechanism has to show."""

    @property
    def wrench_slots(self) -> Sequence[int]:
        """Which of a wrench's six numbers can be typed."""
        return list(map(int, self.J.slots))

    @property
    def tool_name(self) -> str:
        return "the tool"

    @property
    def jacobian_first(self) -> bool:
        """Whether the Jacobian is the tab's main subject. If not, it is folded away."""
        return True

    def _pair(self, given: Given, usual: Floats, bias: Floats | float) -> Pair:
        """The joints' and the tool's values, one given and the other worked out: tool = J·joints + bias."""
        if given.tool:
            wanted = np.array(given.values)[self.J.slots]
            joints, met = self.J.solve(wanted, bias)
            return Pair(joints, wanted, met)
        joints = np.array(given.values) if given.values else usual
        return Pair(joints, self.J.forward(joints, bias), self.J.exists)

    @property
    def usual(self) -> Floats:
        """The joints' rates while none are given."""
        sliding = float(f"{self.setup.robot.size / self.usual_seconds:.1g}")
        return np.where(self.J.joints.turns, math.radians(30), sliding)

    @cached_property
    def velocity(self) -> Pair:
        return self._pair(self.setup.task.loads.velocity, self.usual, 0)

    @cached_property
    def drift(self) -> Floats:
        """J̇·q̇, the part of the tool's acceleration that constant joint rates cause."""
        return self.J.drift(self.velocity.joints, self.velocity.tool)

    @cached_property
    def acceleration(self) -> Pair:
        bias = self.J.bias(self.velocity.joints, self.velocity.tool)
        return self._pair(self.setup.task.loads.acceleration, np.zeros(self.J.joints.dof), bias)

    @cached_property
    def wrench(self) -> Floats:
        """The force and moment that the tool exerts. The usual one pushes down its last axis of motion."""
        usual = np.zeros(6)
        usual[self.J.slots[~self.J.angular][-1:]] = usual_force(self.setup)
        return np.array(self.setup.task.loads.wrench) if self.setup.task.loads.wrench else usual

    @cached_property
    def efforts(self) -> Floats:
        """The joints' torques and forces, τ = Jᵀ·F."""
        world = np.concatenate([self.J.frame @ self.wrench[:3], self.J.frame @ self.wrench[3:]])
        return world @ self.J.whole

    def row_names(self, letters: Sequence[str]) -> list[str]:
        """The names of the Jacobian's rows, such as "vx" and "ω", from the letters for along and about."""
        along, about = letters
        turns_in_plane = self.J.angular.sum() == 1

        def name(axis: str, turns: bool) -> str:
            letter = about if turns else along
            if turns and turns_in_plane and axis == "z":
                return letter
            return f"{letter} {axis}" if len(axis) > 1 else letter + axis

        return list(map(name, self.J.axes, self.J.angular.tolist()))

    def bounded(self, vector: Floats) -> Floats:
        """The vector, cut to the longest that is drawn."""
        return unit(vector) * min(float(norm(vector)), LONGEST * self.setup.robot.size)

    def arrow(self, start: Floats, vector: Floats) -> list[Floats]:
        return arrow(start, self.bounded(vector), _HEAD * self.setup.robot.size)


def number_table(
    name: str, corner: str, rows: Sequence[str], columns: Sequence[str], values: Floats
) -> w.Widget:
    """A table of numbers with four decimals, or fewer for those that have five digits anyway."""

    def written(x: float) -> str:
        whole_digits = len(f"{abs(x):.0f}")
        return fixed(x, max(min(4, 5 - whole_digits), 0))

    cells = [[row, *map(written, each)] for row, each in zip(rows, values, strict=True)]
    return w.table(name, [corner, *columns], cells, "numbers")
