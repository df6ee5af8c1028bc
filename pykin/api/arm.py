"""`Arm`, the public face of a chain: its kinematics, its solver and its dynamics."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.api import plans
from pykin.api.addresses import link_to
from pykin.api.animations import animation, frame_times
from pykin.api.batches import checked_targets
from pykin.api.cell.checking import MeshCovers, checker_with_doubts_told, with_exempt
from pykin.api.cell.obstacles import with_shapes
from pykin.api.cell.planning import contact_marks, planned
from pykin.api.figures import robot_figure
from pykin.api.maps import WorkspaceMap
from pykin.api.mechanism import AssumptionWarning, Mechanism, unit_advised
from pykin.api.moves import AnyMove, Move, QuickestMove, ToolMove, checked_move, quickest_move
from pykin.api.poses import checked_placement
from pykin.api.printouts import dh_lines
from pykin.api.results import Batch, Curves, Result
from pykin.api.routes import Routes, checked_job, checked_points, routes_of
from pykin.api.steps import Steps, in_unit
from pykin.api.weight.given import checked_link_masses, checked_vector
from pykin.api.weight.strength import Strength
from pykin.arrays import Bools, Floats
from pykin.collision.branches import with_collisions
from pykin.collision.checker import Checker
from pykin.dynamics.holding import capacity
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.explain.topics import dynamics, forward_kinematics, velocity_kinematics
from pykin.formats.rereading import with_arm
from pykin.geometry.transforms import transform
from pykin.ik.batch import solve_batch
from pykin.ik.methods import usual_rank
from pykin.ik.request import checked_locks, checked_positions, checked_target
from pykin.ik.self_motion import self_motions
from pykin.ik.solve import solve
from pykin.ik.target import POSE, POSITION, Targets, Task, met_by
from pykin.inputs import InputError
from pykin.motion import tool_moves
from pykin.motion.curves import circle_through, curve_between
from pykin.motion.joint_paths import checked_end_joints, leg_to
from pykin.motion.locks import held_from
from pykin.motion.marks import Mark, checking_times
from pykin.motion.trapezoids import checked_limit
from pykin.programs.of_setups import program_of, sketch_of, usual_kind
from pykin.programs.quick_ik import quick_answer
from pykin.programs.sketch import PlannedMove
from pykin.routes.path import Path as ToolPath
from pykin.scene.cell.model import model_of
from pykin.scene.job.demands import demands_of
from pykin.scene.maps.charts import maps_offered
from pykin.serial import forward
from pykin.serial.chain import Chain
from pykin.serial.masses import Payload
from pykin.serial.motors import NO_MOTOR
from pykin.serial.rates import jacobian_rate
from pykin.serial.screw_axes import FRAMES, screw_axes
from pykin.setups.cell.obstacles import TOOL, Obstacle
from pykin.setups.configuration import Configuration
from pykin.setups.dynamics import arm_dynamics, mass_doubts
from pykin.setups.job.paths import holds_for, path_of
from pykin.setups.job.table import table_in
from pykin.setups.mechanisms.dh_arm import DHArm, whole_table
from pykin.setups.mechanisms.equipping import with_link_mass
from pykin.setups.mechanisms.link_bodies import link_masses
from pykin.setups.mechanisms.link_frames import frame_velocities, link_frames
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.robot import SerialArm, SerialRobot, mechanism_of, table_of
from pykin.setups.setup import ArmSetup, at_rest, first_setup, is_checked
from pykin.setups.task.target import Form, Target
from pykin.setups.view import MAPS, CellView, JobView
from pykin.setups.weight import has_dynamics, has_masses, has_weight
from pykin.velocity.singularities import AT, Singularity, nearest_singularity
from pykin.velocity.task import TaskJacobian, manipulability
from pykin.wording import counted, quoted
from pykin.workspace.fields import reach_and_dexterity

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

    from pykin.explain.algebra import Symbolic


# Positions are tested so many at a time, which bounds the memory.
_CHUNK = 500
# In seconds: how long rows of joint values, which have no times, take to play.
_UNTIMED = 4.0


class Arm(Mechanism):
    """A serial arm, made by `planar`, `from_dh`, `from_screws`, `load` or `preset`. Angles are in radians."""

    # `load` sets this, for the meshes that the robot's file names.
    _mesh_covers: MeshCovers | None = None

    def __init__(self, chain: Chain, source: ArmSetup | SerialArm | None = None) -> None:
        self._chain, self._source = chain, source

    def __repr__(self) -> str:
        return f"<Arm {self._chain.types}>"

    def __str__(self) -> str:
        """Its DH table, with the base and the tool as fixed rows.

        >>> print(planar([2, 1], unit="cm"))
        Arm RR, in the standard convention, with lengths in cm:
        i  type  a  alpha  d  theta
        1     R  2     0°  0     0°
        2     R  1     0°  0     0°
        """
        table = table_of(self._setup.mechanism, self._chain)
        title = self._setup.title or f"Arm {self._chain.types}"
        return "\n".join(dh_lines(title, whole_table(table), table.convention, self.unit))

    @property
    def _actuators(self) -> Chain:
        return self._chain

    @cached_property
    def _setup(self) -> ArmSetup:
        if isinstance(self._source, ArmSetup):
            return self._source
        return first_setup(self._source or mechanism_of(self._chain), self._chain.unit, "")

    @property
    def velocity_limits(self) -> Floats:
        """Each joint's top speed, as its URDF or row gives it, or else infinite: (dof,)."""
        return self._chain.velocity_limits.copy()

    @property
    def effort_limits(self) -> Floats:
        """Each joint's largest torque or force, as its URDF or row gives it, or else infinite: (dof,)."""
        return self._chain.effort_limits.copy()

    @property
    def base(self) -> Floats:
        """The 4×4 pose at which the arm stands in the world. For a URDF or MJCF, that of its base link."""
        return self._setup.mechanism.base.matrix

    @property
    def tool(self) -> Floats:
        """The tool's 4×4 pose in the frame at the arm's end: the last row's, link's or tip link's, or M."""
        return self._setup.mechanism.tool.matrix

    def with_base(self, base: ArrayLike) -> "Arm":
        """The same arm standing at this 4×4 pose, in place of its present `base`.

        >>> planar([1, 1]).with_base(transform(position=(5, 0, 0))).fk([0, 0])[:3, 3]
        array([7., 0., 0.])
        """
        return self._described_by(replace(self._setup.mechanism, base=checked_placement(base, "base")))

    def with_tool(self, tool: ArrayLike) -> "Arm":
        """The same arm with its tool at this 4×4 pose, in place of its present `tool`.

        >>> planar([1, 1]).with_tool(transform(position=(0, 0.5, 0))).fk([0, 0])[:3, 3]
        array([2. , 0.5, 0. ])
        """
        return self._described_by(replace(self._setup.mechanism, tool=checked_placement(tool, "tool")))

    def _described_by(self, mechanism: SerialArm) -> "Arm":
        """An arm with another description, and all else of this one: its title, task, file and notes."""
        return self._changed_to(with_arm(self._setup, mechanism, self.unit))

    def _made_from(self, setup: ArmSetup) -> Self:
        made = type(self)(setup.chain, setup)
        made._mesh_covers = self._mesh_covers
        return made

    def with_masses(self, masses: Sequence[float | Mapping[str, Any] | None]) -> "Arm":
        """The same arm with a mass for each link, or for each row of its DH table. None leaves one as it is.

        A link is its mass in kg, and then a rod unless it was known better. Or it is a mapping with a `mass`,
        a `centre` in its frame and a 3×3 `inertia` about that. A planar link's centre is from its joint.

        >>> planar([1]).with_masses([3]).mass_matrix([0])
        array([[1.]])
        """
        mechanism = self._setup.mechanism
        present = link_masses(mechanism)
        for index, given in enumerate(checked_link_masses(masses, mechanism)):
            mechanism = mechanism if given == present[index] else with_link_mass(mechanism, index, given)
        return self._changed_to(self._setup.with_robot(mechanism=mechanism))._with_doubts_told(stacklevel=3)

    def with_payload(self, mass: float, centre: ArrayLike = (0, 0, 0)) -> "Arm":
        """The same arm carrying so many kg at a `centre` in the tool's frame, in place of any other payload.

        >>> planar([1, 1]).with_payload(2).inverse_dynamics([0, 0])
        array([39.24, 19.62])
        """
        place = checked_vector(centre, "centre")
        payload = Payload(inputs.length(mass, "mass"), tuple(place.tolist()))
        return self._changed_to(self._setup.with_task(payload=payload))

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences on how its file was read, and on any of its masses that no real link has."""
        return tuple(dict.fromkeys([*self._notes, *self._mass_doubts]))

    @property
    def _mass_doubts(self) -> list[str]:
        source = self._source
        robot = (
            source.robot
            if isinstance(source, ArmSetup)
            else SerialRobot(source, self.unit)
            if source
            else None
        )
        return mass_doubts(robot) if robot and has_masses(robot) else []

    def _with_doubts_told(self, stacklevel: int) -> "Arm":
        for doubt in self._mass_doubts:
            warnings.warn(doubt, AssumptionWarning, stacklevel=stacklevel)
        return self

    @cached_property
    def _dynamics(self) -> ArmDynamics:
        with unit_advised():
            return arm_dynamics(self._with_doubts_told(stacklevel=5)._setup)

    def inverse_dynamics(
        self,
        q: ArrayLike,
        rates: ArrayLike | None = None,
        accelerations: ArrayLike | None = None,
        gravity: ArrayLike | None = None,
    ) -> Floats:
        """τ = M(q)·q̈ + C(q, q̇)·q̇ + g(q), in N·m and N whatever the unit of length: (..., dof).

        Without rates and accelerations, it holds the arm still. `gravity` is in m/s², in place of the arm's.

        >>> planar([1]).with_masses([2]).inverse_dynamics([0])
        array([9.81])
        """
        values, given = self._joint_values(q), []
        for field, each in (("rates", rates), ("accelerations", accelerations)):
            values, checked = _together(
                values, np.zeros(self.dof) if each is None else self._joint_values(each, field), field
            )
            given.append(checked)
        arm = (
            self._dynamics
            if gravity is None
            else replace(self._dynamics, gravity=checked_vector(gravity, "gravity"))
        )
        return arm.inverse_dynamics(values, *given)

    def mass_matrix(self, q: ArrayLike) -> Floats:
        """M(q), in kilograms and metres whatever the unit of length: (..., dof) → (..., dof, dof)."""
        return self._dynamics.mass_matrix(self._joint_values(q))

    def max_payload(self, q: ArrayLike) -> Floats:
        """The most kg that the motors' ratings hold still at the payload's centre: (..., dof) → (...).

        It is infinite if no rating limits it, and NaN where the arm cannot even hold itself.

        >>> print(planar([0.5]).with_motors([9.81]).max_payload([0]))
        2.0
        """
        kilograms = capacity(self._dynamics, self._joint_values(q)).kilograms
        return np.where(kilograms < 0, np.nan, kilograms)[()]

    def strength(
        self,
        move: AnyMove | ArrayLike,
        rates: ArrayLike | None = None,
        accelerations: ArrayLike | None = None,
    ) -> Strength:
        """Whether the motors are strong enough for a move, or for a pose.

        That may have rates and accelerations.
        """
        if isinstance(move, AnyMove):
            if rates is not None or accelerations is not None:
                raise InputError("rates", "and accelerations cannot be given with a move, which has its own.")
            self._own(move)
            times = move.checking_times if isinstance(move, ToolMove) else checking_times(move.times)
            return Strength(self._dynamics, times, *np.reshape(move.sample(times), (3, len(times), self.dof)))
        state = (
            self._one_pose(move),
            self._for_each_joint(rates, "rates"),
            self._for_each_joint(accelerations, "accelerations"),
        )
        return Strength(self._dynamics, np.zeros(1), *(each[None] for each in state))

    def quickest(
        self,
        move: Move | ToolMove,
        max_velocity: ArrayLike | None = None,
        max_acceleration: ArrayLike | None = None,
    ) -> QuickestMove:
        """The same path as fast as possible, from rest to rest. It stops and waits wherever the move does.

        It keeps within the motors' speeds and ratings, and within the limits given here.
        Each of those is one number for all joints, or a number for each.

        >>> print(round(planar([1]).quickest(cubic([0, 9], [0, 1]), max_acceleration=4).duration, 2))
        1.0
        """
        path = self._own(move)
        if isinstance(path, QuickestMove):
            raise InputError("move", "is already as fast as possible. Give the move that it was made from.")
        arm = self._dynamics if has_weight(self._setup) else None
        return quickest_move(self._chain, arm, path, max_velocity, max_acceleration)

    @property
    def obstacles(self) -> tuple[Obstacle, ...]:
        """What stands around it, in the world's coordinates."""
        cell = self._setup.cell
        around = (each for each in cell.obstacles if each.frame != TOOL)
        return tuple(replace(each, origin=cell.placement_of(each), frame="") for each in around)

    def with_obstacles(self, obstacles: Iterable[Obstacle]) -> "Arm":
        """The same arm among these obstacles, in place of any others.

        >>> arm = planar([1, 1]).with_obstacles([sphere(0.2, (0, 1), name="post")])
        >>> [branch.collision for branch in arm.ik(position=(1, 1))]
        [('link 1', 'post'), None]
        """
        return self._changed_to(with_shapes(self._setup, obstacles, "obstacles", on_tool=False))

    def with_tool_shapes(self, shapes: Iterable[Obstacle]) -> "Arm":
        """The same arm with these boxes, cylinders and spheres fixed in its tool's frame."""
        return self._changed_to(with_shapes(self._setup, shapes, "shapes", on_tool=True))

    def with_margin(self, margin: float) -> "Arm":
        """The same arm, which collides once it is this near to an obstacle."""
        return self._changed_to(self._setup.with_cell(margin=inputs.length(margin, "margin")))

    @property
    def exempt(self) -> list[tuple[str, str]]:
        """The pairs that are not checked. At first those are links that are joined, or always touch."""
        return list(model_of(self._to_keep).exempt)

    def with_exempt(self, pairs: Iterable[tuple[str, str]]) -> "Arm":
        """The same arm with these pairs of names, of links or obstacles, in place of its `exempt` ones."""
        return self._changed_to(with_exempt(self._to_keep, pairs))

    @cached_property
    def _to_keep(self) -> ArmSetup:
        return self._mesh_covers.given_to(self._setup) if self._mesh_covers else self._setup

    @cached_property
    def _checker(self) -> Checker:
        return checker_with_doubts_told(self._to_keep, self._mesh_covers)

    def clearance(self, q: ArrayLike) -> Floats:
        """The distance from the moving links to the nearest obstacle: (..., dof) → (...).

        It is never above the truth, and is below it by at most 1% of the arm's size. It is zero or less on
        touching, and infinite with no obstacle. The margin is not taken off.

        >>> print(planar([1, 1]).with_obstacles([sphere(0.2, (3, 0))]).clearance([0, 0]).round(1))
        0.8
        """
        values = self._joint_values(q)
        return self._checker.clearance(values.reshape(-1, self.dof)).reshape(values.shape[:-1])[()]

    def collides(self, q: ArrayLike) -> Bools:
        """Whether the arm touches itself, or is within its margin of an obstacle: (..., dof) → (...)."""
        values = self._joint_values(q)
        return self._checker.collides(values.reshape(-1, self.dof)).reshape(values.shape[:-1])[()]

    def contacts(self, move: AnyMove) -> tuple[Mark, ...]:
        """Where a move first touches each thing. All of its length is checked, and not only samples of it.

        >>> arm = planar([1, 1]).with_obstacles([sphere(0.01, (0, 1.5), name="wire")])
        >>> [mark.text for mark in arm.contacts(cubic([0, 1], [(0, 0), (3, 0)]))]
        ['link 2 hits wire.']
        """
        return contact_marks(self._checker, self._own(move))

    def plan(
        self,
        start: ArrayLike,
        goal: ArrayLike | None = None,
        *,
        position: ArrayLike | None = None,
        angle: float | None = None,
        pitch: float | None = None,
        axis: ArrayLike | None = None,
    ) -> Move:
        """A smooth, short move from the joint values `start`, within the limits and touching nothing.

        The `goal` is joint values or a 4×4 pose, or else there is a `position` as for `ik`. All usable
        branches are tried. It raises `NoWay` if an end is itself blocked, or if it finds no way in time.

        >>> arm = planar([1, 1]).with_obstacles([sphere(0.3, (0, 1.7))])
        >>> arm.contacts(arm.plan([0, 0], [3, 0]))
        ()
        """
        q = inputs.array(self._joint_values(start, "start"), "start", (self.dof,))
        if (goal is None) == (position is None):
            raise InputError(
                "goal", "must be joint values or a 4×4 pose. Or else give a position, but not both."
            )
        if goal is None or inputs.array(goal, "goal").ndim == 2:
            pose = None if goal is None else inputs.array(goal, "goal", (4, 4))
            return planned(self._checker, q, checked_target(self._chain, pose, position, angle, pitch, axis))
        if any(each is not None for each in (angle, pitch, axis)):
            raise InputError("goal", "is joint values, which take no angle, pitch or axis.")
        return planned(self._checker, q, inputs.array(self._joint_values(goal, "goal"), "goal", (self.dof,)))

    def fk(self, q: ArrayLike) -> Floats:
        """The tool's pose: (..., dof) → (..., 4, 4).

        >>> planar([1, 1]).fk([0, 1.5707963])[:2, 3].round(3)
        array([1., 1.])
        """
        return forward.tool_pose(self._chain, self._joint_values(q)).copy()

    def link_frames(self, q: ArrayLike) -> Floats:
        """Frame 0, each link's frame, and the tool's if that is another: (..., dof) → (..., frames, 4, 4).

        Of a DH table, frame i is the base times rows 1 to i. A planar link's frame is at its far end, and a
        URDF's are those of its moving links.

        >>> planar([2, 1]).link_frames([0, np.pi / 2])[:, :2, 3].round()
        array([[0., 0.],
               [2., 0.],
               [2., 1.]])
        """
        return link_frames(self._setup.mechanism, self._chain, self._joint_values(q))

    def link_velocities(self, q: ArrayLike, rates: ArrayLike) -> Floats:
        """v and ω of each of the `link_frames`, in its own axes: (..., dof) → (..., frames, 6).

        >>> planar([2, 1]).link_velocities([0, np.pi / 2], [1, 0])[-1].round() + 0
        array([2., 1., 0., 0., 0., 1.])
        """
        values, speeds = _together(self._joint_values(q), self._joint_values(rates, "rates"), "rates")
        return frame_velocities(self._setup.mechanism, self._chain, values, speeds)

    def screws(self, frame: str = "space") -> tuple[Floats, Floats]:
        """The tool's pose with every joint at zero, and the screw axes there, each (ω, v): (dof, 6).

        They are in the "space" frame, which is the base's, or the "body" frame, which is the tool's.

        >>> planar([2, 1]).screws()[1][1]
        array([ 0.,  0.,  1.,  0., -2.,  0.])
        """
        return screw_axes(self._chain, inputs.choice(frame, "frame", FRAMES))

    def jacobian(self, q: ArrayLike, frame: str = "base") -> Floats:
        """J with (v, ω) = J·q̇, in the "base" or the "tool" frame: (..., dof) → (..., 6, dof)."""
        in_tool_frame = inputs.choice(frame, "frame", ("base", "tool")) == "tool"
        return forward.jacobian(self._chain, self._joint_values(q), in_tool_frame=in_tool_frame)

    def jacobian_rate(self, q: ArrayLike, rates: ArrayLike) -> Floats:
        """J̇ in the base frame at joint `rates`, so that (v̇, ω̇) = J·q̈ + J̇·q̇: (..., 6, dof)."""
        values, speeds = _together(self._joint_values(q), self._joint_values(rates, "rates"), "rates")
        return jacobian_rate(self._chain, values, speeds)

    def torques(self, q: ArrayLike, wrench: ArrayLike, frame: str = "base") -> Floats:
        """τ = Jᵀ·F, with which the tool exerts a `wrench`: a force and then a moment, (..., 6).

        >>> planar([1, 1]).torques([0, 0], [0, 10, 0, 0, 0, 0])
        array([20., 10.])
        """
        load = inputs.array(wrench, "wrench")
        if load.shape[-1:] != (6,):
            raise InputError("wrench", "must hold six numbers: a force, and then a moment.")
        values, load = _together(self._joint_values(q), load, "wrench")
        return (load[..., None, :] @ self.jacobian(values, frame))[..., 0, :]

    def manipulability(self, q: ArrayLike, *, orientation: bool | None = None) -> Floats:
        """√det(J·Jᵀ) on the rows of position, and of `orientation` too if the arm has joints for that."""
        return manipulability(self._chain, self._task(orientation), self._joint_values(q))

    def rank(self, q: ArrayLike, *, orientation: bool | None = None) -> int:
        """The Jacobian's rank at one pose, on the same rows as `manipulability` and the arm's own scale.

        >>> planar([1, 1]).rank([0, 1]), planar([1, 1]).rank([1, 0])
        (2, 1)
        """
        return TaskJacobian(self._chain, self._task(orientation), self._one_pose(q)).rank

    def singularity(
        self, q: ArrayLike, *, within: float = AT, orientation: bool | None = None
    ) -> Singularity | None:
        """The one that a pose is at, or that is `within` so many radians of joint motion; or else None.

        >>> planar([1, 1]).singularity([1, 0]).name
        'stretched elbow'
        """
        reach = max(inputs.length(within, "within"), AT)
        return nearest_singularity(self._chain, self._task(orientation), self._one_pose(q), reach)

    def workspace(
        self,
        shows: str = "reach",
        *,
        plane: str = "xy",
        offset: float | None = None,
        angle: float | None = None,
        pitch: float | None = None,
        axis: ArrayLike | None = None,
        rotation: ArrayLike | None = None,
        cells: int = 104,
        free_only: bool = False,
    ) -> WorkspaceMap:
        """A map of "reach", "branches", "manipulability" or "payload", with at least so many `cells`.

        A spatial arm is cut by the `plane` "xy" or "xz", at an `offset` on the third axis or else through
        the tool as `figure` draws it. All maps but the first can hold the tool at an `angle`, a `pitch` or an
        `axis`, as for `ik`, or at a 3×3 `rotation`. With `free_only`, poses that collide are left out.

        >>> planar([1, 0.5]).workspace("branches").legend
        {2: '2 branches'}
        """
        setup = self._usual().with_view(map=inputs.choice(shows, "shows", MAPS))
        if shows == "payload" and shows not in maps_offered(setup):
            raise InputError(
                "shows", 'is "payload", which needs masses or a payload, a unit, and motors with ratings.'
            )
        if inputs.flag(free_only, "free_only"):
            setup = setup.with_view(cell=CellView(free_only=True))
        position = [*setup.at_tool("position").position, 0.0][:3]
        if offset is not None:
            if setup.robot.flat:
                raise InputError("offset", "does not apply, because a planar arm stays in its plane.")
            position[2 if plane == "xy" else 1] = inputs.number(offset, "offset")
        pose = None if rotation is None else transform(inputs.array(rotation, "rotation", (3, 3)), position)
        wanted = checked_target(self._chain, pose, position if pose is None else None, angle, pitch, axis)
        if shows == "reach" and wanted.task.kind != "position":
            raise InputError("shows", 'is "reach", which is for any orientation. Choose "branches" for one.')
        return WorkspaceMap(setup.with_task(target=_as_typed(wanted, angle, pitch)), plane, cells)

    def reaches(self, positions: ArrayLike, *, dexterous: bool = False) -> Bools:
        """Whether the tool can be at each position within the limits; if `dexterous`, at every orientation.

        >>> planar([1, 0.4]).reaches([(1, 0), (0.2, 0)])
        array([ True, False])
        """
        points, dexterous = checked_positions(self._chain, positions), inputs.flag(dexterous, "dexterous")
        field, flat = reach_and_dexterity(self._chain, dexterity=dexterous), points.reshape(-1, 3)
        levels = [field.levels(some) for some in np.array_split(flat, len(flat) // _CHUNK + 1)]
        return np.concatenate(levels).reshape(points.shape[:-1]) > dexterous

    def line(
        self,
        start: ArrayLike,
        end: ArrayLike,
        duration: float,
        *,
        angle: float | None = None,
        pitch: float | None = None,
        axis: ArrayLike | None = None,
        via: ArrayLike | None = None,
        locked: Mapping[int, float] | None = None,
        end_joints: ArrayLike | None = None,
    ) -> ToolMove:
        """The tool's move from the joint values `start` to `end`, a position or a 4×4 pose, on one branch.

        A position may come with an `angle`, a `pitch` or an `axis`, as for `ik`. The path is straight, or the
        arc through the position `via`. `locked` holds joints, by index from 0, at the values that they have
        in `start`. A redundant arm uses its self-motion to keep within its limits. Given `end_joints`, one
        of the solutions at `end`, it also swings along its self-motion to arrive in those. The move's `marks`
        say what it meets on the way.
        """
        chain, q, goal = self._chain, inputs.array(start, "start", (self.dof,)), inputs.array(end, "end")
        pose, position = (goal, None) if goal.ndim == 2 else (None, goal)
        target = checked_target(chain, pose, position, angle, pitch, axis)
        here, middle, circle = met_by(chain, target.task, q), None, None
        if via is not None:
            middle = checked_positions(chain, inputs.array(via, "via", (2,), (3,)))
            if not (circle := circle_through(here.positions[0], middle, target.positions[0])):
                raise InputError(
                    "via", "is in line with the start and the end, so no circle goes through them."
                )
        if (seconds := inputs.number(duration, "duration")) < 1e-9:
            raise InputError("duration", f"must be above zero, not {seconds:g}.")
        locks = held_from(chain, q, {} if locked is None else checked_locks(chain, locked))
        chosen = None if end_joints is None else checked_end_joints(chain, target, end_joints)
        leg = leg_to(locks, q, target, circle, chosen)
        move = ToolMove.of_legs(np.array([0.0, seconds]), [leg], locks)
        move._curve, move._via = curve_between(chain, here, target, circle), middle
        move._dynamics = arm_dynamics(self._setup) if has_dynamics(self._setup) else None
        return move

    def ik(
        self,
        pose: ArrayLike | None = None,
        *,
        position: ArrayLike | None = None,
        angle: float | None = None,
        pitch: float | None = None,
        axis: ArrayLike | None = None,
        near: ArrayLike | None = None,
        locked: Mapping[int, float] | None = None,
    ) -> Result:
        """Every way to put the tool at a 4×4 `pose`, or at a `position`.

        A position may come with the `angle` of a planar arm's last link, the `pitch` of a yaw and pitch
        arm's last link, or the direction of the tool's z `axis`. Given the present pose as `near`, the
        nearest branch comes first. `locked` holds joints, by index from 0, at given values.

        >>> for branch in planar([1, 1]).ik(position=(1, 1)).branches:
        ...     print(branch.label, branch.q.round(3) + 0)
        elbow up [ 1.571 -1.571]
        elbow down [0.    1.571]
        """
        target = checked_target(self._chain, pose, position, angle, pitch, axis)
        present = None if near is None else inputs.array(near, "near", (self.dof,))
        locks = None if locked is None else checked_locks(self._chain, locked)
        quick = pose is not None and not locks and quick_answer(self._chain, target, present)
        result = quick or solve(self._chain, target, present, locks)
        if self._setup.cell.obstacles or isinstance(self._setup.mechanism, UrdfArm):
            result = with_collisions(result, lambda: self._checker)
        question = partial(self._asking, target, angle, pitch, locks or {})
        return Result.of(result, self, self._setup.robot, question)

    def self_motions(
        self,
        pose: ArrayLike | None = None,
        *,
        position: ArrayLike | None = None,
        angle: float | None = None,
        pitch: float | None = None,
        axis: ArrayLike | None = None,
        locked: Mapping[int, float] | None = None,
    ) -> Curves:
        """Every solution for a target that leaves one joint redundant, as curves. The target is as for `ik`.

        >>> [curve.label for curve in planar([1, 1, 0.3]).self_motions(position=(1, 0)).curves]
        ['elbow up', 'elbow down']
        """
        target = checked_target(self._chain, pose, position, angle, pitch, axis)
        locks = {} if locked is None else checked_locks(self._chain, locked)
        return Curves(**vars(self_motions(self._chain, target, locks)))

    def ik_batch(
        self,
        poses: ArrayLike | None = None,
        *,
        position: ArrayLike | None = None,
        angle: ArrayLike | None = None,
        pitch: ArrayLike | None = None,
        axis: ArrayLike | None = None,
    ) -> Batch:
        """The branches of many targets at once: 4×4 `poses`, or positions in their place or as `position`.

        Positions may come with an `angle`, a `pitch` or an `axis`, as for `ik`: one for all, or one for each.

        >>> arm = planar([1, 1, 1])
        >>> arm.ik_batch(arm.fk([[0, 1, 2], [0, 0, 0]])).count
        array([2, 1])
        >>> arm.ik_batch([(2, 1), (4, 0)], angle=0).within_limits
        array([[ True,  True],
               [False, False]])
        """
        targets = checked_targets(self._chain, poses, position, angle, pitch, axis)
        return Batch(**vars(solve_batch(self._chain, targets)))

    def with_job(self, points: Sequence[str], origin: ArrayLike | None = None, **settings: Any) -> "Arm":
        """The same arm with a job, which `routes()` follows and `link` carries. It replaces any waypoints.

        The `points` are lines of CSV, with angles in degrees, on a sheet at the 4×4 `origin`. They and the
        `settings` are as a saved setup has them. Without a `hold`, the tool is held as on the page.

        >>> arm = planar([1, 1]).with_job(["x,y,wait", "1,1,0", "1.5,0,2"], move="line")
        >>> [route.feasible for route in arm.routes()]
        [True, True]
        """
        job = checked_job(points, origin, settings)
        if "hold" not in settings:
            job = replace(job, hold=next(iter(holds_for(self._chain, table_in(job.points)))))
        if job.frame and job.frame not in dict(self._setup.cell.frames):
            raise InputError("frame", f"is {quoted(job.frame)}, and the arm has no such work frame.")
        plan = replace(self._setup.task.plan, job=job, waypoints=(), alone=None)
        setup = self._setup.with_task(plan=plan).with_view(editing=None, adding=False, job=JobView())
        # This refuses points that do not suit the arm.
        path_of(setup)
        return self._changed_to(setup)

    def routes(
        self,
        targets: ArrayLike | None = None,
        between: str | Sequence[str] = "line",
        *,
        position: ArrayLike | None = None,
        angle: ArrayLike | None = None,
        pitch: ArrayLike | None = None,
        axis: ArrayLike | None = None,
        speed: ArrayLike | None = None,
        blend: ArrayLike = 0,
        closed: bool = False,
        max_velocity: ArrayLike | None = None,
        max_acceleration: ArrayLike | None = None,
    ) -> Routes:
        """Every way through the targets, which are as for `ik_batch`: one for each branch of the first.

        The move `between` two is a "line", an "arc" or a "joint" move. The feasible routes come first, and
        the quickest of those. `speed` is the tool's top speed, and `blend` rounds the corners. Without
        targets, they are the routes of the arm's own job.

        >>> arm = planar([1, 1], limits=[(-1, 3), None])
        >>> [route.reason for route in arm.routes([(1, 1), (1.5, 0), (1, -1)])]
        [None, 'Between points 2 and 3, θ₁ goes past its lower limit.']
        """
        if targets is None and position is None and self._setup.task.plan.job:
            has_options = any(each is not None for each in (angle, pitch, axis, speed))
            if has_options or between != "line" or np.any(blend) or closed:
                raise InputError("targets", "are needed with those options. A job has its own settings.")
            path = path_of(self._setup)
        else:
            wanted = checked_targets(self._chain, targets, position, angle, pitch, axis, "targets")
            path = ToolPath(self._chain, checked_points(wanted, between, speed, blend, closed))
        demands, limits = demands_of(self._checked_setup, path), (self.dof,)
        if max_velocity is not None:
            speeds = checked_limit(max_velocity, "max_velocity", limits)
            demands = replace(demands, speeds=np.minimum(speeds, self._chain.velocity_limits))
        if max_acceleration is not None:
            demands = replace(
                demands, accelerations=checked_limit(max_acceleration, "max_acceleration", limits)
            )
        return routes_of(path, demands)

    @property
    def _checked_setup(self) -> ArmSetup:
        """The setup with its meshes' covers, once any doubts about its shapes have been told."""
        if is_checked(self._to_keep):
            _ = self._checker
        return self._to_keep

    def sketch(
        self, target: str | None = None, *, move: AnyMove | None = None, q: ArrayLike | None = None
    ) -> str:
        """An Arduino sketch that goes to typed targets and plays a `move`. Each motor needs its `unit`.

        It starts where the move does, or else at `q`. What a typed target leaves out is as it is there.
        """
        setup, to_play = self._setup, None
        if q is not None:
            setup = setup.moved_to(Configuration.of(self._one_pose(q)))
        if move is not None:
            own = self._own(move)
            if marks := self.contacts(own):
                raise InputError("move", f"cannot be played: at t = {marks[0].time:.3g}, {marks[0].text}")
            to_play = PlannedMove(
                own.times[0], own.duration, lambda t: own.sample(t)[0], lambda t: np.zeros(len(t), bool)
            )
        kind = target or usual_kind(setup)
        return sketch_of(setup, program_of(setup, kind), kind, to_play)

    def figure(self, q: ArrayLike | None = None) -> "Figure":
        """A Plotly figure of the arm, at these joint values or its usual ones. It needs the `plot` extra."""
        return robot_figure(self._usual(q))

    def animation(self, move: AnyMove | ArrayLike) -> "Figure":
        """A Plotly figure that plays a move, or rows of joint values. It needs the `plot` extra."""
        if isinstance(move, AnyMove):
            times = frame_times(self._own(move).times)
            rows = move.sample(times)[0].reshape(len(times), self.dof)
        else:
            given = self._joint_values(move, "move")
            if given.ndim != 2 or len(given) < 2:
                raise InputError("move", "must be a move, or at least two rows of joint values.")
            times = frame_times(np.array([0, _UNTIMED]), most=len(given))
            rows = given[np.linspace(0, len(given) - 1, len(times)).round().astype(int)]
        return animation(self._usual(), times, list(map(Configuration.of, rows)))

    def link(
        self, site: str | None = None, *, q: ArrayLike | None = None, move: AnyMove | None = None
    ) -> str:
        """A URL that opens the arm in the page hosted at `site`, or else where `pykin serve` has it.

        It may carry the joint values `q`, or a `move`, which opens as waypoints on the Motion tab.
        """
        setup = self._to_keep
        if q is not None:
            if move is not None:
                raise InputError("q", "cannot be given with a move, which has its own start.")
            setup = plans.standing(setup, Configuration.of(self._one_pose(q)))
        elif isinstance(move, QuickestMove):
            raise InputError(
                "move", "is timed by `quickest`. Link its `path`, and tick “As fast as possible” in the page."
            )
        elif isinstance(move, ToolMove):
            self._own(move)
            setup = plans.along_curve(setup, move)
        elif move is not None:
            times = plans.waypoint_times(checked_move(move, self._chain, "line"), self._chain)
            stops = map(Configuration.of, move.sample(times)[0].reshape(len(times), self.dof))
            setup = plans.through_points(replace(setup, locked=()), move, times, list(stops))
        return link_to(setup, site)

    def _own(self, move: AnyMove) -> AnyMove:
        """The move, if it is one of this arm's joints. Other masses and motors make no other arm."""
        path = move.path if isinstance(move, QuickestMove) else move
        if not isinstance(path, tool_moves.ToolMove):
            checked_move(path, self._chain, "line")
        elif not path.locks.arm.has_shape_of(self._chain):
            raise InputError("move", "was planned for another arm. Plan it with this one's `line`.")
        return move

    def steps(
        self,
        topic: str,
        q: ArrayLike,
        route: str | None = None,
        *,
        rates: ArrayLike | None = None,
        accelerations: ArrayLike | None = None,
        angles: str = "deg",
    ) -> Steps:
        """The working for "forward" kinematics, the "jacobian" or "dynamics", at these joint values.

        The routes are "matrices", "projections" and "screws" for the first, and "derivatives",
        "propagation" and "screws" for the second. The third has "newton-euler", and for up to three joints
        "lagrange". Its `rates` and `accelerations` are zero unless given. `angles` is "deg" or "rad".
        """
        setup = in_unit(self._setup.moved_to(Configuration.of(self._one_pose(q))), angles)
        if inputs.choice(topic, "topic", ("forward", "jacobian", "dynamics")) == "dynamics":
            with unit_advised():
                given = (
                    self._for_each_joint(rates, "rates"),
                    self._for_each_joint(accelerations, "accelerations"),
                )
                return Steps(dynamics(setup, *given), route, setup.view.angles)
        if rates is not None or accelerations is not None:
            raise InputError("rates", f'and accelerations do not apply to "{topic}". Leave them out.')
        is_forward = topic == "forward"
        return Steps(
            forward_kinematics(setup) if is_forward else velocity_kinematics(setup), route, setup.view.angles
        )

    def _usual(self, q: ArrayLike | None = None) -> ArmSetup:
        """The arm with its loads and its cell, at these joint values or its own, with no locks or views."""
        setup, task = self._to_keep, self._to_keep.task
        at = setup.configuration if q is None else Configuration.of(self._one_pose(q))
        return at_rest(_flat_if_lossless(setup), at).with_task(
            payload=task.payload, gravity=task.gravity, cell=task.cell
        )

    def _asking(
        self, target: Targets, angle: float | None, pitch: float | None, locks: dict[int, float]
    ) -> ArmSetup:
        setup = self._usual()
        joints = tuple(locks.get(i, value) for i, value in enumerate(setup.joints))
        return (
            replace(setup, locked=tuple(sorted(locks)))
            .with_task(target=_as_typed(target, angle, pitch))
            .with_configuration(joints=joints)
        )

    def _one_pose(self, q: ArrayLike) -> Floats:
        return inputs.array(self._joint_values(q), "q", (self.dof,))

    def _for_each_joint(self, values: ArrayLike | None, field: str) -> Floats:
        """A caller's number for each joint, or zeros."""
        return np.zeros(self.dof) if values is None else inputs.array(values, field, (self.dof,))

    def _task(self, orientation: bool | None) -> Task:
        if orientation is None:
            orientation = usual_rank(self._chain, POSE) > usual_rank(self._chain, POSITION)
        return POSE if inputs.flag(orientation, "orientation") else POSITION

    def _joint_values(self, q: ArrayLike, field: str = "q") -> Floats:
        values = inputs.array(q, field)
        if values.shape[-1:] != (self.dof,):
            given = values.shape[-1] if values.ndim else "a bare number"
            raise InputError(field, f"must hold {counted(self.dof, 'joint value')}, not {given}.")
        return values


def _as_typed(target: Targets, angle: float | None, pitch: float | None) -> Target:
    position, directions = tuple(target.positions[0].tolist()), target.directions[0]
    if angle is not None:
        return Target(position, "angle", (float(angle),))
    if pitch is not None:
        return Target(position, "pitch", (float(pitch),))
    forms: dict[int, Form] = {0: "position", 1: "axis", 3: "matrix"}
    return Target(position, forms[len(directions)], tuple(directions.T.ravel().tolist()))


def _flat_if_lossless(setup: ArmSetup) -> SerialRobot:
    """An arm in the xy plane as planar links, which are clearer, if it has nothing that those would lose."""
    arm = setup.mechanism
    has_symbols = isinstance(arm, DHArm) and arm.has_symbols
    is_equipped = has_weight(setup) or any(motor != NO_MOTOR for motor in setup.chain.motors)
    if setup.robot.flat or has_symbols or is_equipped or is_checked(setup):
        return setup.robot
    links = mechanism_of(setup.chain)
    return SerialRobot(links, setup.robot.unit) if isinstance(links, PlanarArm) else setup.robot


def _together(q: Floats, other: Floats, field: str) -> tuple[Floats, Floats]:
    """The two arrays, broadcast to the same leading axes."""
    try:
        batch = np.broadcast_shapes(q.shape[:-1], other.shape[:-1])
    except ValueError:
        raise InputError(
            field, f"has the shape {other.shape}, which does not go with q's {q.shape}."
        ) from None
    return np.broadcast_to(q, (*batch, q.shape[-1])), np.broadcast_to(other, (*batch, other.shape[-1]))


def symbolic(arm: Arm, names: str = "standard") -> "Symbolic":
    """The arm's pose, Jacobian and determinant in SymPy, with its lengths as symbols.

    Those have the "standard" `names` of a DH table, or with "given", the ones that its own table has.

    >>> symbolic(planar([1, 0.5])).determinant
    L1*L2*sin(theta2)
    """
    from pykin.explain.algebra import Symbolic  # door

    if not isinstance(arm, Arm):
        raise InputError("arm", f"must be a serial arm, not {quoted(arm)}.")
    if inputs.choice(names, "names", ("standard", "given")) == "given":
        return Symbolic(arm._setup.mechanism, arm._chain)
    unnamed = replace(arm._chain, joints=tuple(replace(joint, variable="") for joint in arm._chain.joints))
    return Symbolic(mechanism_of(unnamed), unnamed)
