"""Results that know their question, and so can be printed, drawn and explained."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.api.addresses import link_to
from pykin.api.drawn import Drawn
from pykin.api.figures import solutions_figure
from pykin.api.mechanism import Mechanism
from pykin.api.plans import as_on_page, standing
from pykin.api.printouts import aligned, branch_lines, mode_lines, point_lines
from pykin.api.steps import Steps, in_unit
from pykin.explain.topics import inverse_kinematics, newton
from pykin.ik.labels import colour_index, is_numbered
from pykin.ik.result import BatchResult, Branch, IKResult, SelfMotions
from pykin.inputs import InputError
from pykin.loops.modes import FKResult, Mode
from pykin.scene.contents import Solution
from pykin.setups.configuration import Configuration, LinkageConfiguration, in_branch
from pykin.setups.robot import ClosedRobot, DrawnRobot, Robot, SerialRobot
from pykin.setups.setup import ArmSetup, Setup, avoids_collisions
from pykin.text.numbers import ANGLE_UNITS
from pykin.text.quantities import Display
from pykin.text.summaries import modes_summary, summary
from pykin.wording import counted

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


class Result(IKResult, Drawn):
    """Every branch of an arm, or working mode of a linkage. It is a sequence of them, and prints as a table.

    >>> from pykin import planar
    >>> result = planar([1, 1]).ik(position=(1, 1))
    >>> len(result), result[0].label, bool(planar([1, 1]).ik(position=(3, 0)))
    (2, 'elbow up', False)
    """

    _asked: Mechanism
    _robot: Robot
    # Makes the setup with the target. It waits until it is needed, since it takes longer than solving.
    _question: Callable[[], Setup]

    @staticmethod
    def of(result: IKResult, asked: Mechanism, robot: Robot, question: Callable[[], Setup]) -> "Result":
        answered = Result(**vars(result))
        answered._asked, answered._robot, answered._question = asked, robot, question
        return answered

    def __len__(self) -> int:
        return len(self.branches)

    def __iter__(self) -> Iterator[Branch]:
        return iter(self.branches)

    def __getitem__(self, index: int) -> Branch:
        return self.branches[index]

    def __repr__(self) -> str:
        return self.table()

    def table(self, angles: str = "deg") -> str:
        """A summary, and a row of joint values for each branch. `angles` is "deg" or "rad"."""
        is_drawn = isinstance(self._robot, DrawnRobot)
        said = summary(self, "working mode", "working modes") if is_drawn else summary(self)
        return "\n".join([said, *branch_lines(self.branches, _display(self._robot, angles))])

    def figure(self) -> "Figure":
        """The first branch solid and the others as ghosts, as a Plotly figure. It needs the `plot` extra."""
        setup = self._in_branch(next(iter(self), None))
        target = replace(setup.target, position=setup.target.position[: 2 if setup.robot.flat else 3])
        is_arm = isinstance(self._robot, SerialRobot)
        heading = summary(self) if is_arm else summary(self, "working mode", "working modes")
        is_named = is_arm and not any(is_numbered(branch.label) for branch in self)
        solutions = [
            Solution.of(branch, colour_index(branch.label) if is_named else index)
            for index, branch in enumerate(self)
        ]
        return solutions_figure(setup.with_task(target=target), solutions, heading)

    def steps(
        self, route: str | None = None, *, start: ArrayLike | None = None, angles: str = "deg"
    ) -> Steps:
        """The working, which follows the first branch within the limits and ends with them all.

        An elbow has the routes "geometric", "algebraic" and "circles". Every arm can also be solved by
        "newton", from the joint values `start`, or else from near that branch. `angles` is "deg" or "rad".
        """
        setup = in_unit(self._in_branch(self._followed), angles)
        if route == "newton" or start is not None:
            if not isinstance(setup, ArmSetup):
                raise InputError("route", "cannot be 'newton', which is for serial arms.")
            if start is not None:
                start = inputs.array(start, "start", (setup.chain.dof,))
                setup = setup.with_lesson(newton_start=tuple(start.tolist()))
            return Steps(newton(setup, self), route, setup.view.angles)
        return Steps(inverse_kinematics(setup, self), route, setup.view.angles)

    def link(self, site: str | None = None) -> str:
        """A URL that opens the robot at this target, in the first branch within the limits.

        It is for the page hosted at `site`, or else where `pykin serve` has it.
        """
        asked = self._in_branch(self._followed)
        setup, target = standing(self._asked._to_keep, asked.configuration), asked.target
        if isinstance(setup, ArmSetup) and isinstance(asked, ArmSetup):
            setup = replace(setup, locked=asked.locked)
            target = as_on_page(setup.robot, target.for_solver(setup.chain))
        return link_to(setup.with_task(target=target), site)

    @property
    def _followed(self) -> Branch | None:
        """The first branch within the limits, or else the first. Among obstacles, a free one comes before."""
        avoids = avoids_collisions(self._asked._setup)
        return max(self, key=lambda each: (each.within_limits, not (avoids and each.collision)), default=None)

    def _in_branch(self, branch: Branch | None) -> Setup:
        """The question's setup in this branch. Without one, an arm comes as close as it can."""
        setup = self._question()
        if branch:
            return setup.moved_to(in_branch(branch))
        if isinstance(self._robot, SerialRobot) and self.closest is not None:
            return setup.moved_to(Configuration.of(self.closest))
        return setup


class Assembly(FKResult, Drawn):
    """Every assembly mode of a linkage. It is a sequence of them, and prints as a table."""

    _robot: ClosedRobot
    # Makes the setup with the actuators' values.
    _question: Callable[[], Setup]

    @staticmethod
    def of(result: FKResult, robot: ClosedRobot, question: Callable[[], Setup]) -> "Assembly":
        answered = Assembly(**vars(result))
        answered._robot, answered._question = robot, question
        return answered

    def __len__(self) -> int:
        return len(self.modes)

    def __iter__(self) -> Iterator[Mode]:
        return iter(self.modes)

    def __getitem__(self, index: int) -> Mode:
        return self.modes[index]

    def __repr__(self) -> str:
        return self.table()

    def table(self, angles: str = "deg") -> str:
        """A summary, and a platform's pose or a drawn linkage's points in each mode."""
        display = _display(self._robot, angles)
        if isinstance(self._robot, DrawnRobot):
            lines = point_lines(self.modes, self._robot.linkage, display)
        else:
            lines = mode_lines(self.modes, display)
        return "\n".join([modes_summary(self), *lines])

    def figure(self) -> "Figure":
        """The first mode solid and the others as ghosts, as a Plotly figure. It needs the `plot` extra."""
        setup = self._question()
        q = np.array(setup.joints)
        modes = [
            Solution(mode.label, LinkageConfiguration.in_mode(q, mode), i) for i, mode in enumerate(self)
        ]
        at_tool = setup.with_task(target=setup.at_tool("position"))
        return solutions_figure(at_tool, modes, modes_summary(self), target=False)


class Curves(SelfMotions):
    """Every self-motion for a target. It prints as a line for each."""

    def __repr__(self) -> str:
        rows = [
            [curve.label, counted(len(curve.q), "pose"), f"{curve.within_limits.sum()} within the limits"]
            for curve in self.curves
        ]
        said = f"{counted(len(rows), 'self-motion')}." if rows else ""
        return "\n".join([" ".join(filter(None, [said, self.reason])), *(aligned(rows) if rows else [])])


class Batch(BatchResult):
    """The branches of many targets."""

    def __repr__(self) -> str:
        reached, usable = np.count_nonzero(self.count), self.within_limits.any(axis=1).sum()
        return (
            f"<Batch of {counted(len(self.count), 'target')}: {reached} reached, {usable} within the limits>"
        )


def _display(robot: Robot, angles: str) -> Display:
    return Display(robot.actuators, inputs.choice(angles, "angles", ANGLE_UNITS))
