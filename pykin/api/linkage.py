"""`Linkage`, the public face of a planar closed chain, and the functions that build one."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from pykin import inputs
from pykin.api import plans
from pykin.api.addresses import link_to
from pykin.api.animations import animation, frame_times
from pykin.api.cycles import Cycle, Rates
from pykin.api.figures import robot_figure
from pykin.api.maps import WorkspaceMap
from pykin.api.mechanism import Mechanism, unit_advised
from pykin.api.moves import Move, checked_move
from pykin.api.printouts import joint_lines
from pykin.api.results import Assembly, Result
from pykin.api.steps import Steps, in_unit
from pykin.api.weight.given import checked_planar_masses
from pykin.arrays import Floats
from pykin.explain import topics
from pykin.geometry.rotations import wrap
from pykin.ik.result import Branch
from pykin.inputs import InputError, whole_number
from pykin.loops.coordinates import of_drivers
from pykin.loops.cycles import cycle_through
from pykin.loops.drawings.drawn import checked_drawing
from pykin.loops.faults import fault
from pykin.loops.four_bar import four_bar
from pykin.loops.jacobians import task_size
from pykin.loops.legs.platform import Leg, check_legs, checked_legs, checked_point
from pykin.loops.mobility import driven, led, mobility
from pykin.loops.model import checked_values
from pykin.loops.modes import Mode, WorkingMode
from pykin.loops.moves import CycleMove, LinkageMove, PathMove
from pykin.loops.rates import Slopes
from pykin.motion import polynomials
from pykin.scene.maps.charts import maps_offered
from pykin.serial.chain import Chain
from pykin.serial.masses import Payload
from pykin.setups import closed
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.mechanisms.legs import OnLegs
from pykin.setups.robot import ClosedRobot, DrawnRobot, PlatformRobot
from pykin.setups.setup import LinkageSetup, first_linkage_setup
from pykin.setups.task.target import linkage_target
from pykin.setups.view import Viewpoint
from pykin.text.lengths import checked_unit

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

# What picks an assembly mode: a mode from `fk` or `ik`, or the pose of its tool.
Picked = ArrayLike | Mode | Branch
# A pose this close to an assembly mode, in sizes and radians, is that mode with digits left out.
_ROUNDED = 0.02
_MOST_STEPS = 100_000


class Linkage(Mechanism):
    """A planar closed chain, from `planar_linkage`, `on_legs`, `load` or the like. Angles are in radians.

    Where a method takes a `pose`, that picks the assembly mode: a mode from `fk` or `ik`, or its `pose`.
    """

    def __init__(self, robot: ClosedRobot, source: LinkageSetup | None = None) -> None:
        self._robot, self._source = robot, source
        self._chain, self._kinematics = robot.linkage, robot.kinematics

    def __repr__(self) -> str:
        return f"<Linkage {self._kinematics.summary}>"

    def __str__(self) -> str:
        """Where each of its points is in its usual pose, and the links that it joins."""
        setup = self._setup
        title = setup.title or f"Linkage {self._kinematics.summary}"
        return "\n".join([f"{title}:", *joint_lines(self._chain, setup.state, setup.display)])

    @property
    def _actuators(self) -> Chain:
        return self._chain.actuators

    @cached_property
    def _setup(self) -> LinkageSetup:
        return self._source or first_linkage_setup(self._robot.mechanism, self._robot.unit)

    @property
    def mobility(self) -> int:
        """The number of degrees of freedom, by the rank of the closure equations.

        Grübler's count can differ.
        """
        return mobility(self._chain)

    @property
    def grashof(self) -> str | None:
        """A four-bar's class, such as "crank-rocker". Any other linkage has None."""
        loop = four_bar(self._chain)
        return loop.kind if loop else None

    def _made_from(self, setup: LinkageSetup) -> Self:
        return type(self)(setup.robot, setup)

    def with_masses(self, masses: Mapping[str, float | Mapping[str, Any]]) -> "Linkage":
        """The same linkage with these masses, by the names of its links. A slider's is such as "block at C".

        A link is its mass in kg, and then a rod or a plate between its points. Or it is a mapping with a
        `mass`, a `centre` from its first point with x towards its second, and the `inertia` about that.
        """
        given = checked_planar_masses(masses, self._chain, self._robot.mechanism.masses)
        mechanism = replace(self._robot.mechanism, masses=given)
        return self._changed_to(self._setup.with_robot(mechanism=mechanism))

    def with_payload(self, mass: float) -> "Linkage":
        """The same linkage carrying this many kg at its tool, in place of any other payload."""
        return self._changed_to(self._setup.with_task(payload=Payload(inputs.length(mass, "mass"))))

    def fk(self, q: ArrayLike) -> Assembly:
        """Every assembly mode for these values of the drivers.

        >>> for mode in rr_rpr(3, 1.5, 2, 1).fk([1.0471976, 2.5]).modes:
        ...     print(mode.pose.round(3))
        [ 0.523 -1.692 -1.647]
        [3.227 2.991 0.599]
        """
        values = self._values(q)
        return Assembly.of(
            self._kinematics.assembly_modes(values), self._robot, partial(self._placed, values)
        )

    def ik(
        self,
        target: ArrayLike | None = None,
        *,
        position: ArrayLike | None = None,
        angle: float | None = None,
        near: ArrayLike | None = None,
    ) -> Result:
        """Every working mode for a target: (x, y) with two drivers, and (x, y, φ) with three.

        As for an arm, it may be given as a `position`, with an `angle` for three drivers. Two also take a
        whole pose from `fk`. They cannot set φ, so every mode at (x, y) is listed, those nearest to φ first.
        Given the drivers' present values as `near`, the mode nearest to those comes first instead.
        """
        self._need_target("target")
        present = None if near is None else inputs.array(near, "near", (self.dof,))
        given = self._checked_target(target, position, angle)
        wanted = given[: self.dof]
        result = self._kinematics.working_modes(wanted, present)
        if len(given) > self.dof and near is None:

            def angle_off(mode: Branch) -> float:
                # Rounded, so that modes with the same pose keep their usual order.
                return round(abs(float(wrap(LinkageConfiguration.in_branch(mode).pose[2] - given[2]))), 9)

            result = replace(result, branches=tuple(sorted(result.branches, key=angle_off)))
        return Result.of(result, self, self._robot, partial(self._asking, wanted))

    def rates(
        self,
        q: ArrayLike,
        velocities: ArrayLike,
        accelerations: ArrayLike | None = None,
        pose: Picked | None = None,
    ) -> Rates:
        """The rates of every point and link, from those of the drivers. At a singularity, all are NaN."""
        state = self._assembled(q, pose).state_of(self._robot)
        first = self._per_driver(velocities, "velocities", usual=0)
        second = self._per_driver(accelerations, "accelerations", usual=0)
        slopes = Slopes(of_drivers(self._chain), state)
        if not slopes.is_regular:
            first = np.full(self.dof, np.nan)
        return Rates(self._chain, state, partial(slopes.motion, first, second), lambda: self._setup)

    def cycle(
        self, q: ArrayLike | None = None, pose: Picked | None = None, *, steps: int = 360, speed: float = 1.0
    ) -> Cycle:
        """The poses and rates of one assembly mode as its only driver runs at a steady `speed`.

        It is the drawn mode, or the one at `q` and `pose`.
        """
        self._need_drivers()
        if self.dof != 1:
            raise InputError("drivers", f"a cycle needs one, and the linkage has {self.dof}.")
        samples, rate = whole_number(steps, "steps", 2, _MOST_STEPS), inputs.number(speed, "speed")
        at = (
            self._closed_setup.configuration
            if q is None and pose is None
            else self._assembled(self._given(q), pose)
        )
        through = cycle_through(self._chain, at.joints[0], at.state_of(self._robot))
        return Cycle(through, samples, rate, lambda: self._usual().moved_to(at))

    def jacobians(self, q: ArrayLike, pose: Picked) -> tuple[Floats, Floats]:
        """A and B with A·ẋ = B·q̇, where ẋ has the target's components, or without a target x, y and φ."""
        return closed.jacobian(self._robot, self._assembled(q, pose)).in_world()

    def torques(self, q: ArrayLike, pose: Picked | None, wrench: ArrayLike) -> Floats:
        """τ = Jᵀ·F, the drivers' torques and forces with which the tool exerts a `wrench`.

        That is (Fx, Fy) for a target of two coordinates, and otherwise (Fx, Fy, M), where a drawn linkage may
        leave out M. Where A is singular, no efforts hold a general load, and all are NaN.
        """
        J, size = closed.jacobian(self._robot, self._assembled(q, pose)), task_size(self._chain)
        load = _of_either_length(wrench, "wrench", size, self._kinematics.fewest_coordinates)
        return load @ J.matrix[: len(load)] if J.exists else np.full(self.dof, np.nan)

    def workspace(
        self, shows: str = "reach", *, angle: float | None = None, cells: int = 104
    ) -> WorkspaceMap:
        """A map of "reach", "branches" or "manipulability" within the limits, with at least so many `cells`.

        It is for the working mode that `figure` draws. Three drivers hold the tool at an `angle`, or else at
        the one that is drawn.
        """
        self._need_target("workspace")
        setup = self._usual().with_view(map=inputs.choice(shows, "shows", maps_offered(self._setup)))
        if angle is not None:
            if self.dof == 2:
                raise InputError("angle", self._position_only)
            setup = setup.with_task(target=replace(setup.target, values=(inputs.number(angle, "angle"),)))
        return WorkspaceMap(setup, "xy", cells)

    def figure(self, q: ArrayLike | None = None, pose: Picked | None = None) -> "Figure":
        """A Plotly figure of the usual pose, or of these values of the drivers. It needs the `plot` extra.

        Without a `pose`, the first assembly mode is drawn.
        """
        return robot_figure(
            self._usual() if q is None and pose is None else self._placed(self._given(q), pose)
        )

    def animation(
        self, move: Move | Cycle | None = None, q: ArrayLike | None = None, pose: Picked | None = None
    ) -> "Figure":
        """A Plotly figure that plays a `move`, as `link` takes it. It needs the `plot` extra.

        With one driver, it plays the cycle unless it is given another move.
        """
        if move is None and self.dof != 1:
            self._need_drivers()
            raise InputError("move", "is needed, because only a linkage with one driver has a cycle to play.")
        played: LinkageMove
        if move is None or isinstance(move, Cycle):
            cycle = self.cycle(q, pose) if move is None else self._own(move, q, pose)
            played = CycleMove(cycle._cycle, cycle._speed or 1.0)
        else:
            played = self._following(move, q, pose)
        times = frame_times(played.times)
        return animation(self._usual(), times, self._passed(played, times), played.poses(times)[1])

    def link(
        self,
        site: str | None = None,
        *,
        q: ArrayLike | None = None,
        pose: Picked | None = None,
        move: Move | Cycle | None = None,
    ) -> str:
        """A URL that opens the linkage in the page hosted at `site`, or else where `pykin serve` has it.

        It may carry the drivers' values `q` and a `pose`, or a `move`. That is one driver's cycle; or
        polynomials in the target's x, y and φ, or without a target in the drivers' values. These set out in
        the mode that is nearest to `q` and `pose`, or else to the usual pose.
        """
        setup = self._setup
        if isinstance(move, Cycle):
            setup = self._running(self._own(move, q, pose))
        elif move is not None:
            if self._robot.has_cycle:
                raise InputError("move", "must be a cycle, which is all that the page plays for one driver.")
            path = self._following(move, q, pose)
            if path.end < move.times[-1]:
                raise InputError("move", f"ends at t = {path.end:.3g}. {path.marks[-1].text}")
            times = plans.waypoint_times(move, self._robot.coordinates)
            setup = plans.through_points(setup, move, times, self._passed(path, times))
        elif q is not None or pose is not None:
            setup = plans.standing(setup, self._assembled(self._given(q), pose))
        return link_to(setup, site)

    def steps(
        self,
        topic: str,
        q: ArrayLike | None = None,
        pose: Picked | None = None,
        *,
        velocities: ArrayLike | None = None,
        accelerations: ArrayLike | None = None,
        route: str | None = None,
        angles: str = "deg",
    ) -> Steps:
        """The working for "mobility", "forward", "velocity", "acceleration", "forces" or the "jacobian".

        All but the first need the drivers' values `q`. Without a `pose`, the first assembly mode is taken.
        The drivers' `velocities` are 1 and their `accelerations` 0, unless given. `angles` is "deg" or "rad".
        """
        inputs.choice(
            topic, "topic", ("forward", "jacobian", "mobility", "velocity", "acceleration", "forces")
        )
        if q is None and topic != "mobility":
            raise InputError("q", f'is needed for "{topic}".')
        if velocities is not None and topic not in ("velocity", "acceleration", "forces"):
            raise InputError("velocities", f'do not apply to "{topic}". Leave them out.')
        if accelerations is not None and topic not in ("acceleration", "forces"):
            raise InputError("accelerations", f'do not apply to "{topic}". Leave them out.')
        setup = in_unit(self._setup if q is None else self._placed(q, pose), angles)
        if q is None or topic == "mobility":
            return Steps(topics.mobility(setup), route, setup.view.angles)
        if topic == "forward":
            return Steps(topics.forward_kinematics(setup), route, setup.view.angles)
        if not closed.closes(setup.robot, setup.configuration):
            raise InputError("q", f"gives no {topic.replace('jacobian', 'Jacobian')}. {self.fk(q).reason}")
        if topic == "jacobian":
            return Steps(topics.velocity_kinematics(setup), route, setup.view.angles)
        first = self._per_driver(velocities, "velocities", usual=1)
        second = self._per_driver(accelerations, "accelerations", usual=0)
        if topic == "forces":
            with unit_advised():
                return Steps(topics.dynamics(setup, first, second), route, setup.view.angles)
        routes = topics.loop_rates(setup, first, second if topic == "acceleration" else None)
        return Steps(routes, route, setup.view.angles)

    def _own(self, cycle: Cycle, q: ArrayLike | None, pose: Picked | None) -> Cycle:
        """The cycle, if it is this linkage's and comes alone."""
        if q is not None or pose is not None:
            raise InputError("q", "and pose cannot be given with a cycle. Give them to `cycle`.")
        if cycle._setup().robot != self._robot:
            raise InputError("move", "is the cycle of another linkage.")
        return cycle

    def _running(self, cycle: Cycle) -> LinkageSetup:
        """The setup that plays this cycle, at its speed."""
        setup = plans.standing(self._setup, cycle._setup().configuration)
        loads = setup.task.loads
        rate = replace(loads.velocity, values=(cycle._speed,), tool=False)
        return setup.with_task(loads=replace(loads, velocity=rate)).with_view(tab="motion")

    def _following(self, move: Move, q: ArrayLike | None, pose: Picked | None) -> PathMove:
        """The linkage's move along these polynomials, in the mode that is nearest to `q` and `pose`."""
        self._need_drivers()
        robot = self._robot
        path = checked_move(move, robot.coordinates, "cycle")
        rows = polynomials.Move(path.times, path.coefficients.reshape(*path.coefficients.shape[:2], -1))
        first = rows.sample(rows.times[0])[0]
        is_usual = q is None and pose is None
        near = self._closed_setup.configuration if is_usual else self._assembled(self._given(q), pose)
        found: Result | Assembly
        if robot.has_target:
            found = self.ik(first, near=near.joints)
            starts = [LinkageConfiguration.in_branch(mode) for mode in found]
        else:
            found = self.fk(first)
            starts = [LinkageConfiguration.in_mode(first, mode) for mode in found]
            starts.sort(key=lambda at: float(np.abs(at.state_of(robot) - near.state_of(robot)).sum()))
        if not starts:
            raise InputError("move", f"starts where the {robot.noun} cannot be. {found.reason}")
        system = led(self._chain) if robot.has_target else driven(self._chain)
        return PathMove(system, rows, np.array(starts[0].joints), starts[0].state_of(robot))

    def _passed(self, move: LinkageMove, times: Floats) -> list[LinkageConfiguration]:
        """The configurations that a move goes through at these times."""
        q, states = move.poses(times)
        return [LinkageConfiguration.in_state(self._robot, *each) for each in zip(q, states, strict=True)]

    @property
    def _position_only(self) -> str:
        return f"does not apply, because two {self._chain.driver_noun}s set only the tool's position."

    def _need_drivers(self) -> None:
        if why := fault(self._chain):
            raise InputError("drivers" if why.about_drivers else "links", why.text)

    def _need_target(self, field: str) -> None:
        if not self._robot.has_target:
            raise InputError(field, self._kinematics.why_no_target)

    def _listed(self, value: ArrayLike) -> ArrayLike:
        """The value as a list. That of a single driver may be a bare number."""
        return np.atleast_1d(value) if self.dof == 1 and np.isscalar(value) else value

    def _values(self, q: ArrayLike) -> Floats:
        self._need_drivers()
        return checked_values(self._chain, self._listed(q), "q")

    def _given(self, q: ArrayLike | None) -> ArrayLike:
        if q is None:
            hint = ", to tell the working mode. `ik(pose)` finds it." if self._robot.has_target else "."
            raise InputError("q", f"is needed with a pose{hint}")
        return q

    def _checked_target(
        self, target: ArrayLike | None, position: ArrayLike | None, angle: float | None
    ) -> Floats:
        if target is not None:
            if position is not None or angle is not None:
                raise InputError("target", "is already the whole target. Leave out position and angle.")
            return _of_either_length(target, "target", self.dof, 3)
        if position is None:
            raise InputError("target", "is missing. Give a target or a position.")
        place = inputs.array(position, "position", (2,))
        if self.dof == 2:
            if angle is not None:
                raise InputError("angle", self._position_only)
            return place
        if angle is None:
            problem = (
                f"is needed with a position, because three {self._chain.driver_noun}s also set the angle."
            )
            raise InputError("angle", problem)
        return np.append(place, inputs.number(angle, "angle"))

    def _per_driver(self, given: ArrayLike | None, field: str, usual: float) -> Floats:
        """A caller's number for each driver, or the `usual` one for all if none is given."""
        numbers = np.full(self.dof, usual) if given is None else self._listed(given)
        return inputs.array(numbers, field, (self.dof,))

    def _assembled(self, q: ArrayLike, pose: Picked | None) -> LinkageConfiguration:
        """The configuration in the assembly mode that a pose picks, or without a pose in the first mode."""
        values = self._values(q)
        if pose is not None:
            return LinkageConfiguration.in_mode(values, self._picked(values, pose))
        result = self._kinematics.assembly_modes(values)
        if not result.modes:
            raise InputError("q", f"gives no pose. {result.reason}")
        return LinkageConfiguration.in_mode(values, result.modes[0])

    def _picked(self, q: Floats, picked: Picked) -> Mode:
        """The assembly mode that a caller means, who may have rounded its pose."""
        chain, kinematics = self._chain, self._kinematics
        pose = _of_either_length(getattr(picked, "pose", picked), "pose", 3, kinematics.fewest_coordinates)
        state = kinematics.state_at(q, pose)
        # Modes of a drawing can share their tool's pose. Then only their points tell them apart.
        points = picked.points if state is None and isinstance(picked, Mode | WorkingMode) else {}

        def gap(mode: Mode) -> float:
            if set(points) == set(mode.points):
                return max(math.dist(xy, points[name]) for name, xy in mode.points.items()) / chain.size
            turned = abs(wrap(mode.pose[2] - pose[2])) if len(pose) == 3 else 0
            return math.hypot(math.dist(mode.pose[:2], pose[:2]) / chain.size, turned)

        nearest = min(kinematics.assembly_modes(q, state).modes, key=gap, default=None)
        if nearest is None or gap(nearest) > _ROUNDED:
            raise InputError("pose", "is no assembly mode of these actuator values. `fk(q)` lists those.")
        return nearest

    def _placed(self, q: ArrayLike, pose: Picked | None = None) -> LinkageSetup:
        """The setup in the picked assembly mode, or else the first. With none, its links do not meet."""
        if pose is None and not self.fk(q).modes:
            return self._setup.with_configuration(joints=tuple(self._values(q).tolist()))
        return self._setup.moved_to(self._assembled(q, pose))

    @cached_property
    def _closed_setup(self) -> LinkageSetup:
        """A setup in which the links meet. One that was written by hand may leave them open."""
        if closed.closes(self._robot, self._setup.configuration):
            return self._setup
        return first_linkage_setup(self._robot.mechanism, self._robot.unit)

    def _usual(self) -> LinkageSetup:
        """The setup in its usual pose, with the target on the tool."""
        setup = self._closed_setup
        return setup.with_task(target=setup.at_tool("position")).with_view(viewpoint=Viewpoint())

    def _asking(self, target: Floats) -> LinkageSetup:
        """The setup in its usual pose, with this target."""
        return self._usual().with_task(target=linkage_target(self._robot, target.tolist()))


def _of_either_length(value: object, field: str, one: int, other: int) -> Floats:
    """A caller's list of numbers, which may have either length."""
    return inputs.array(value, field, *([(one,)] if one == other else [(one,), (other,)]))


def planar_linkage(
    points: Mapping[str, ArrayLike],
    links: Mapping[str, Sequence[str]],
    sliders: Sequence[Mapping[str, Any]] = (),
    drivers: Sequence[Mapping[str, Any]] = (),
    tool: str | None = None,
    *,
    unit: str | None = None,
) -> Linkage:
    """Any planar linkage, from its `points` as drawn, which fix the shape of each of its `links`.

    A point that several links list is a pin between them, and the link named "ground" stands still. A slider
    keeps its `point` on a line that is fixed in a `link`, and is drawn through that point at an `angle`. If
    it names a link with that point as its `block`, that link slides without turning: a prismatic joint. A
    driver is a `turn`, the direction from one point of a link to another, or a `length`, the distance between
    two points. It may have `limits`. The `tool` is the point that takes a target. `unit` names
    the unit of the lengths, such as "mm", and changes no number.

    >>> points = {"A": (0, 0), "B": (0, 1), "C": (4, 4), "D": (4, 0)}
    >>> links = {"ground": ["A", "D"], "crank": ["A", "B"], "coupler": ["B", "C"], "rocker": ["D", "C"]}
    >>> four_bar = planar_linkage(points, links, drivers=[{"turn": ["A", "B"]}])
    >>> [np.round(mode.points["C"], 3).tolist() for mode in four_bar.fk([0]).modes]
    [[4.0, 4.0], [4.0, -4.0]]
    """
    return Linkage(DrawnRobot(checked_drawing(points, links, sliders, drivers, tool), checked_unit(unit)))


def rr_rpr(l1: float, l2: float, l3: float, d: float) -> Linkage:
    """The RR-RPR: a crank `l2` at the origin, and a coupler that an actuator from (`l1`, 0) pushes at `l3`.

    The tool is `d` farther along the coupler. The actuator values are the crank's angle and that length.
    """
    base, crank, pin, beyond = (
        inputs.length(x, name) for x, name in zip((l1, l2, l3, d), ("l1", "l2", "l3", "d"), strict=True)
    )
    for name, value in (("l2", crank), ("l3", pin)):
        if not value:
            raise InputError(name, "must be longer than zero.")
    legs = Leg("RR", 0j, complex(-pin - beyond), crank), Leg("RPR", complex(base), complex(-beyond))
    check_legs(legs)
    return Linkage(PlatformRobot(OnLegs(legs)))


def three_rpr(base: ArrayLike, platform: ArrayLike) -> Linkage:
    """The 3-RPR: three sliding legs, from the `base` to points of the `platform` in its own frame."""

    def points(value: object, field: str) -> list[complex]:
        items = inputs.sequence(value, field)
        if len(items) != 3:
            raise InputError(field, f"must have three points, not {len(items)}.")
        return [checked_point(item, f"{field}[{i}]") for i, item in enumerate(items)]

    ends = zip(points(base, "base"), points(platform, "platform"), strict=True)
    return Linkage(PlatformRobot(OnLegs(tuple(Leg("RPR", ground, point) for ground, point in ends))))


def on_legs(legs: Sequence[Mapping[str, Any]], *, unit: str | None = None) -> Linkage:
    """Any platform on legs, such as a five-bar or a 3-RRR.

    A leg has a `type`, a `ground` pivot, a `platform` point in the tool's frame, and perhaps `limits`.
    Type "RPR" needs no more, "RRR" has a `crank` and a `coupler`, and "RR" a `crank` pinned to the platform.

    >>> left = {"type": "RR", "ground": (-1, 0), "crank": 1, "platform": (-2, 0)}
    >>> right = {"type": "RRR", "ground": (1, 0), "crank": 1, "coupler": 2, "platform": (0, 0)}
    >>> len(on_legs([left, right]).ik((0, 2)).branches)
    4
    """
    return Linkage(PlatformRobot(OnLegs(checked_legs(legs)), checked_unit(unit)))
