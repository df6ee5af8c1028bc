"""The dynamics of a setup's robot, with its payload, its gravity and what its tool exerts."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pykin.arrays import Floats
from pykin.dynamics.doubts import doubts
from pykin.dynamics.free_bodies import LinkageDynamics
from pykin.dynamics.newton_euler import ArmDynamics, Wrench
from pykin.dynamics.planar_bodies import planar_body
from pykin.loops.masses import PlanarMass
from pykin.serial.masses import Payload
from pykin.setups.mechanisms.link_bodies import bodies_of, link_inertias, link_names
from pykin.setups.metres import metres_per_unit, span, unit_question
from pykin.setups.robot import ClosedRobot, Robot, SerialRobot
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup
from pykin.setups.weight import gravity_of, load_in_plane


def metres_of(robot: Robot) -> float:
    """The size of the robot's unit of length. It raises `UnknownUnit` where that has to be asked for."""
    return metres_per_unit(robot.actuators, "torques are in N·m", robot.noun)


def arm_dynamics(setup: ArmSetup) -> ArmDynamics:
    """The same object for the same robot and loads, so that what is worked out about it is kept."""
    loads = setup.task.loads
    wrench = Wrench(loads.wrench, loads.in_tool_frame) if any(loads.wrench) else None
    return _arm_dynamics(setup.robot, setup.task.payload, gravity_of(setup), wrench)


@lru_cache(maxsize=8)
def _arm_dynamics(
    robot: SerialRobot, payload: Payload, gravity: tuple[float, ...], wrench: Wrench | None
) -> ArmDynamics:
    links = [body.inertia for body in bodies_of(robot.mechanism, robot.chain)[1:]]
    return ArmDynamics(robot.chain, links, payload, np.array(gravity), metres_of(robot), wrench)


def linkage_dynamics(setup: LinkageSetup) -> LinkageDynamics:
    loads, (x, y, _) = setup.task.loads, gravity_of(setup)
    load = load_in_plane(setup) if loads.wrench else (0j, 0.0)
    return _linkage_dynamics(setup.robot, setup.task.payload.mass, complex(x, y), load, loads.in_tool_frame)


@lru_cache(maxsize=8)
def _linkage_dynamics(
    robot: ClosedRobot, payload: float, gravity: complex, load: tuple[complex, float], in_tool_frame: bool
) -> LinkageDynamics:
    chain, metres, (force, moment) = robot.linkage, metres_of(robot), load
    given = {name: PlanarMass() for name, _ in chain.bodies} | dict(robot.mechanism.masses)
    links = [planar_body(given[link.name], link.shape or (0j,)) for link in chain.links]
    blocks = np.zeros(len(chain.names))
    for name, (point,) in chain.bodies[len(chain.links) :]:
        blocks[point] = given[name].mass
    return LinkageDynamics(
        chain, links, blocks, payload, gravity, metres, force, moment * metres, in_tool_frame
    )


class Gripping(NamedTuple):
    """A payload's `mass`. The tool holds it from arrival i to arrival i + 1 if `grips[i]`."""

    mass: float
    arrivals: tuple[float, ...] = ()
    grips: tuple[bool, ...] = (True,)

    def carried(self, times: Floats) -> Floats:
        """The mass at the tool at these times."""
        latest = np.searchsorted(self.arrivals[1:], times, side="right")
        return np.asarray(self.mass * np.array(self.grips)[latest])


def gripping(setup: Setup, arrivals: Floats, grips: tuple[bool, ...] | None = None) -> Gripping:
    """When the planned move carries the payload: by these `grips` or the waypoints'.

    Without any grips, it carries the payload throughout.
    """
    plan, mass = setup.task.plan, setup.task.payload.mass
    grips = grips or tuple(waypoint.grip for waypoint in plan.waypoints if plan.has_route)
    if not any(grips) or setup.robot.has_cycle:
        return Gripping(mass)
    return Gripping(mass, tuple(arrivals.tolist()), grips)


@lru_cache(maxsize=4)
def mass_doubts(robot: SerialRobot) -> list[str]:
    """Sentences on those of the arm's masses that no real link has. Without a unit, nothing can be said."""
    if unit_question(robot.chain):
        return []
    arm, chain = robot.mechanism, robot.chain
    links = zip(link_names(arm), link_inertias(arm, chain), strict=True)
    return doubts(links, span(chain) or chain.size, metres_of(robot))
