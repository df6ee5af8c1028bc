"""A user's work, carried over to their robot as it is read with another tip, say, or convention."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pykin.geometry.transforms import Placement, inverse
from pykin.ik.solve import solve
from pykin.serial.chain import Chain
from pykin.serial.tree_bodies import link_places
from pykin.setups.cell.cell import Cell
from pykin.setups.configuration import Configuration
from pykin.setups.mechanisms.link_frames import carriers
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.robot import SerialArm, bare_chain
from pykin.setups.setup import ArmSetup, first_setup, natural_form
from pykin.setups.task.loads import Given
from pykin.setups.task.plan import Plan
from pykin.setups.task.target import Target, at_tool, forms_for
from pykin.setups.task.waypoints import Waypoint


def with_arm(setup: ArmSetup, arm: SerialArm, unit: str) -> ArmSetup:
    """The setup with another reading of its arm, and with everything else that the user gave it.

    A target that was set stays where it is. A pose that came from the joints keeps the values of those that
    the two arms share, as does every pose if the base is another, since the coordinates then are too.
    """
    if (arm, unit) == (setup.mechanism, setup.robot.unit):
        return setup
    fresh = first_setup(arm, unit, setup.title)
    change = _Change(setup, fresh, _counterparts(setup.chain, fresh.chain))
    if setup.target.follows and not setup.configuration.differs_from(_as_opened(setup)):
        target, at, branch, start = fresh.target, fresh.configuration, "", fresh.task.start
    else:
        target, at, branch = change.pose(setup.target, setup.configuration)
        start = Configuration(change.values(setup.task.start.joints, fresh.task.start.joints))
    loads = setup.task.loads
    return (
        replace(
            setup,
            branch=branch,
            locked=tuple(new for new, old in enumerate(change.counterparts) if old in setup.locked),
        )
        .with_robot(mechanism=arm, unit=unit)
        .with_task(
            target=target,
            start=start,
            plan=change.plan(),
            cell=change.cell(),
            loads=replace(
                loads, velocity=change.load(loads.velocity), acceleration=change.load(loads.acceleration)
            ),
        )
        .with_configuration(joints=at.joints)
    )


def link_in_base(arm: UrdfArm, link: str) -> Placement:
    """Where a link is in the frame of the arm's base link, with the arm's joints at zero."""
    body, T_body_link = link_places(arm, arm.base_link, arm.tip_link).get(link, (0, np.eye(4)))
    chain = bare_chain(arm, "")
    return Placement.of(carriers(chain, np.zeros(chain.dof))[body] @ T_body_link)


def _as_opened(setup: ArmSetup) -> Configuration:
    return first_setup(setup.mechanism, setup.robot.unit, "").configuration


def _counterparts(old: Chain, new: Chain) -> list[int | None]:
    """For each of the new joint values, the index of the old one: by its name, or else by its place."""

    def keys(chain: Chain, by_name: bool) -> list[tuple[str | int, str]]:
        joints = [chain.joints[index] for index in chain.driven]
        return [(joint.name if by_name and joint.name else i, joint.type) for i, joint in enumerate(joints)]

    by_name = not {joint.name for joint in old.joints if joint.name}.isdisjoint(j.name for j in new.joints)
    indices = {key: index for index, key in enumerate(keys(old, by_name))}
    return [indices.get(key) for key in keys(new, by_name)]


@dataclass(frozen=True)
class _Change:
    old: ArmSetup
    new: ArmSetup
    counterparts: list[int | None]

    @property
    def has_other_base(self) -> bool:
        old, new = self.old.mechanism, self.new.mechanism
        return isinstance(old, UrdfArm) and isinstance(new, UrdfArm) and old.base_link != new.base_link

    def values(self, given: Sequence[float], usual: Sequence[float] = ()) -> tuple[float, ...]:
        """One for each new joint, where one without a counterpart gets its `usual` value, or zero."""
        if not given:
            return ()
        usual = usual or [0.0] * len(self.counterparts)
        return tuple(usual[new] if old is None else given[old] for new, old in enumerate(self.counterparts))

    def pose(self, target: Target, at: Configuration) -> tuple[Target, Configuration, str]:
        """The target, the configuration and its branch."""
        chain, q = self.new.chain, self.values(at.joints, self.new.joints)
        form = target.form if target.form in forms_for(chain) else "position"
        if self.old.robot.flat != self.new.robot.flat:
            # In another plane, a planar arm could reach none of its targets.
            target = at_tool(self.new.robot, Configuration(q), natural_form(chain))
        elif target.follows or self.has_other_base:
            form = natural_form(chain) if target.form == natural_form(self.old.chain) else form
            target = at_tool(self.new.robot, Configuration(q), form)
        elif form != target.form:
            target = Target(target.position)
        result = solve(chain, target.for_solver(chain), np.array(q), None)
        nearest = result.branches[0].q if result.branches else result.closest
        if not target.follows and nearest is not None:
            q = tuple(nearest.tolist())
        return target, Configuration(q), result.branches[0].label if result.branches else ""

    def waypoint(self, waypoint: Waypoint) -> Waypoint:
        target, at, branch = self.pose(waypoint.target, waypoint.at)
        return replace(
            waypoint, target=target, at=at, branch=branch, velocities=self.values(waypoint.velocities)
        )

    def plan(self) -> Plan:
        """A move of one joint alone goes with that joint."""
        plan, alone = self.old.task.plan, None
        if plan.alone and plan.alone.joint in self.counterparts:
            alone = replace(plan.alone, joint=self.counterparts.index(plan.alone.joint))
        speeds, accelerations = Plan().limits(self.new.chain)
        return replace(
            plan,
            waypoints=tuple(map(self.waypoint, plan.waypoints)),
            alone=alone,
            speeds=self.values(plan.speeds, speeds),
            accelerations=self.values(plan.accelerations, accelerations),
        )

    def cell(self) -> Cell:
        """With another base link, the surroundings stay where they were against the robot."""
        old, new = self.old.mechanism, self.new.mechanism
        if not (self.has_other_base and isinstance(old, UrdfArm) and isinstance(new, UrdfArm)):
            return self.old.cell
        by = new.base.then(link_in_base(new, old.base_link)).then(Placement.of(inverse(old.base.matrix)))
        return self.old.cell.moved(by)

    def load(self, given: Given) -> Given:
        return given if given.tool else Given(self.values(given.values))
