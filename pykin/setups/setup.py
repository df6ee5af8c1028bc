"""The setup: all that a page shows, as one immutable value. Angles are in radians."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Annotated, Any, Self, TypeGuard, TypeVar, overload

import numpy as np

from pykin.arrays import Complexes
from pykin.fields.lists import ListOf
from pykin.fields.records import Key
from pykin.ik import target as ik
from pykin.ik.methods import usual_rank
from pykin.ik.problem import Problem, problem_of
from pykin.ik.solvers.search import spread
from pykin.ik.target import POSE, POSITION
from pykin.loops.drawings.drawn import DrawnLinkage
from pykin.loops.legs.home import home
from pykin.loops.legs.platform import Platform
from pykin.loops.model import ClosedChain
from pykin.motion.first_move import first_move
from pykin.serial.chain import MAX_JOINTS, Chain
from pykin.serial.forward import jacobian
from pykin.serial.plane import NEARLY_ALIGNED
from pykin.setups.cell.cell import Cell
from pykin.setups.configuration import Configuration, LinkageConfiguration
from pykin.setups.left_mode import LEFT_MODE, MODE_NUMBERS, LeftMode
from pykin.setups.lesson.lesson import Lesson
from pykin.setups.mechanisms.legs import OnLegs
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.robot import (
    ClosedRobot,
    DrawnRobot,
    PlatformRobot,
    Robot,
    SerialArm,
    SerialRobot,
)
from pykin.setups.task.target import Form, Target, at_tool, forms_for
from pykin.setups.task.task import Task
from pykin.setups.values import BRANCH, CAPTION, TITLE, index_among
from pykin.setups.view import View
from pykin.text.quantities import Display


@dataclass(frozen=True)
class _Setup:
    """A robot in a configuration, its task, how it is looked at, and what it teaches.

    Attributes:
        description: The caption.
        branch: The label of the chosen branch, where the configuration alone does not tell it: an arm keeps
            to it through a target that has no such branch.
    """

    robot: Robot
    configuration: Configuration
    task: Task
    view: Annotated[View, Key(or_empty=True)] = View()  # noqa: RUF009
    lesson: Annotated[Lesson, Key(inline=True)] = Lesson()  # noqa: RUF009
    title: Annotated[str, TITLE] = ""
    description: Annotated[str, CAPTION] = ""
    branch: Annotated[str, BRANCH] = ""

    def with_robot(self, **changes: Any) -> Self:
        return replace(self, robot=replace(self.robot, **changes))

    def with_configuration(self, **changes: Any) -> Self:
        return replace(self, configuration=replace(self.configuration, **changes))

    def with_task(self, **changes: Any) -> Self:
        return replace(self, task=replace(self.task, **changes))

    def with_view(self, **changes: Any) -> Self:
        return replace(self, view=replace(self.view, **changes))

    def with_lesson(self, **changes: Any) -> Self:
        return replace(self, lesson=replace(self.lesson, **changes))

    def moved_to(self, at: Configuration) -> Self:
        return replace(self, configuration=at)

    @property
    def joints(self) -> tuple[float, ...]:
        return self.configuration.joints

    @property
    def target(self) -> Target:
        return self.task.target

    @property
    def display(self) -> Display:
        """How its numbers are shown and read."""
        return Display(self.robot.actuators, self.view.angles)

    @property
    def shows_assembly_modes(self) -> bool:
        """Whether the ghosts are a closed chain's other assembly modes, rather than the other branches."""
        return False

    def at_tool(self, form: Form) -> Target:
        """The target of this form that the present configuration meets."""
        return at_tool(self.robot, self.configuration, form)


_LOCKED = ListOf(index_among(lambda robot: robot.actuators), most=MAX_JOINTS).tidied(
    lambda indices: tuple(sorted(set(indices)))
)


@dataclass(frozen=True)
class ArmSetup(_Setup):
    """The setup of a serial arm.

    Attributes:
        locked: The joints, by index, that are held at their present values.
    """

    robot: SerialRobot
    locked: Annotated[tuple[int, ...], _LOCKED] = ()

    @property
    def mechanism(self) -> SerialArm:
        return self.robot.mechanism

    @property
    def chain(self) -> Chain:
        return self.robot.chain

    @property
    def cell(self) -> Cell:
        return self.task.cell

    def with_cell(self, **changes: Any) -> Self:
        return self.with_task(cell=replace(self.cell, **changes))

    @property
    def locks(self) -> dict[int, float]:
        """The value of each locked joint, by its index."""
        return {index: self.joints[index] for index in self.locked}

    @property
    def target_task(self) -> ik.Task:
        """Which of the tool's coordinates the target fixes."""
        return self.target.for_solver(self.chain).task

    @property
    def problem(self) -> Problem:
        """What the solver is asked, whatever the target's numbers."""
        return problem_of(self.chain, self.target_task, tuple(self.locks.items()))


@dataclass(frozen=True)
class _LinkageSetup(_Setup):
    """The setup of a closed chain. Its configuration need not close, if the links cannot be assembled.

    Attributes:
        left_mode: The mode that it had to leave, and goes back to when it can.
        mode_numbers: Each assembly mode's number, from 0, in the solver's order. Empty means 0, 1, 2, ….
    """

    robot: ClosedRobot
    configuration: LinkageConfiguration
    task: Task[LinkageConfiguration]
    left_mode: Annotated[LeftMode | None, LEFT_MODE] = None
    mode_numbers: Annotated[tuple[int, ...], MODE_NUMBERS] = ()

    @property
    def linkage(self) -> ClosedChain:
        return self.robot.linkage

    @cached_property
    def state(self) -> Complexes:
        """The configuration as the closed chain's solver takes it."""
        return self.configuration.state_of(self.robot)

    @property
    def shows_assembly_modes(self) -> bool:
        return self.target.follows


@dataclass(frozen=True)
class PlatformSetup(_LinkageSetup):
    """The setup of a platform on legs."""

    robot: PlatformRobot

    @property
    def mechanism(self) -> OnLegs:
        return self.robot.mechanism

    @property
    def platform(self) -> Platform:
        return self.robot.platform

    @property
    def shows_assembly_modes(self) -> bool:
        has_one_working_mode = not self.platform.turns.any()
        return self.target.follows or has_one_working_mode

    def moved_to(self, at: Configuration) -> Self:
        """The setup in that configuration, of which a platform keeps no points."""
        return super().moved_to(at).with_configuration(points=())


@dataclass(frozen=True)
class DrawnSetup(_LinkageSetup):
    """The setup of a drawn linkage."""

    robot: DrawnRobot

    @property
    def mechanism(self) -> DrawnLinkage:
        return self.robot.mechanism


LinkageSetup = PlatformSetup | DrawnSetup
Setup = ArmSetup | LinkageSetup
# A function of this type gives back a setup of the kind that it was given.
Same = TypeVar("Same", bound=Setup)
SameLinkage = TypeVar("SameLinkage", bound=LinkageSetup)

_SETUPS: dict[type[Robot], Callable[..., Setup]] = {
    SerialRobot: ArmSetup,
    PlatformRobot: PlatformSetup,
    DrawnRobot: DrawnSetup,
}


# What a robot can do. Asked this way, the type checker also knows which kind of setup can do it.


def has_cycle(setup: Setup) -> TypeGuard[DrawnSetup]:
    return setup.robot.has_cycle


def lacks_target(setup: Setup) -> TypeGuard[DrawnSetup]:
    return not setup.robot.has_target


def is_spatial(setup: Setup) -> TypeGuard[ArmSetup]:
    return not setup.robot.flat


def has_cell(setup: Setup) -> TypeGuard[ArmSetup]:
    """Whether there are obstacles or work frames to show. An exercise is about the arm alone."""
    return bool(setup.task.cell.obstacles or setup.task.cell.frames) and not setup.lesson.exercise


def has_job(setup: Setup) -> TypeGuard[ArmSetup]:
    return setup.task.plan.job is not None and not setup.lesson.exercise


def is_checked(setup: Setup) -> TypeGuard[ArmSetup]:
    """Whether collisions are looked for, which takes obstacles, or links with shapes of their own."""
    arm, cell = setup.mechanism, setup.task.cell
    shapes = (*arm.collisions, *arm.visuals) if isinstance(arm, UrdfArm) else ()
    has_shapes = bool(shapes and cell.covers) or any(shape.shape != "mesh" for shape in shapes)
    return bool(cell.obstacles or has_shapes) and not setup.lesson.exercise


def avoids_collisions(setup: Setup) -> TypeGuard[ArmSetup]:
    """Whether the arm prefers a free branch. Without obstacles, its limits alone decide."""
    return bool(setup.task.cell.obstacles) and not setup.lesson.exercise


def carries_block(setup: Setup) -> TypeGuard[ArmSetup]:
    """Whether the move grips a block that has a size, and so can hit things."""
    plan = setup.task.plan
    has_grip = plan.has_route and any(each.grip for each in plan.waypoints)
    return bool(setup.task.cell.block) and has_grip and is_checked(setup)


def setup_from(robot: Robot, *parts: object, **more: object) -> Setup:
    """The setup of the kind that this robot needs."""
    return _SETUPS[type(robot)](robot, *parts, **more)


@overload
def at_rest(robot: SerialRobot, at: Configuration) -> ArmSetup: ...
@overload
def at_rest(robot: ClosedRobot, at: LinkageConfiguration) -> LinkageSetup: ...
def at_rest(robot: Robot, at: Configuration) -> Setup:
    """A setup of the robot standing in this configuration, with the target at its tool."""
    return setup_from(robot, at, Task(at_tool(robot, at, "position"), start=at))


def first_setup(mechanism: SerialArm, unit: str, title: str) -> ArmSetup:
    """A new arm in a bent pose within its limits, with the target at its tool and a short move to there."""
    robot = SerialRobot(mechanism, unit)
    start, present = map(Configuration.of, first_move(robot.chain))
    target = at_tool(robot, present, natural_form(robot.chain))
    return ArmSetup(robot, present, Task(target, start), title=title)


def natural_form(chain: Chain) -> Form:
    """The fullest kind of target that the arm can still follow when only its position is moved."""
    controlled, forms = usual_rank(chain, POSE), forms_for(chain)
    if controlled == usual_rank(chain, POSITION):
        return "position"
    if "angle" in forms:
        return "angle"
    turns_about_one_axis = (
        np.linalg.matrix_rank(jacobian(chain, spread(1, chain.dof)[0])[3:], NEARLY_ALIGNED) == 1
    )
    if controlled == 6 or turns_about_one_axis:
        return "rpy"
    if "pitch" in forms:
        return "pitch"
    return "axis" if controlled == 5 else "position"


def first_linkage_setup(mechanism: OnLegs | DrawnLinkage, unit: str) -> LinkageSetup:
    """A new closed chain, as drawn or in a pose that is far from singular, with the target at its tool."""
    if isinstance(mechanism, DrawnLinkage):
        drawn = DrawnRobot(mechanism, unit)
        return at_rest(drawn, LinkageConfiguration.as_drawn(drawn))
    on_legs = PlatformRobot(mechanism, unit)
    return at_rest(on_legs, LinkageConfiguration.at_pose(*home(on_legs.platform)))
