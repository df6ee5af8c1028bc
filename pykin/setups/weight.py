"""Whether a setup has anything that weighs, and which way gravity pulls on it."""

from functools import lru_cache

from pykin.loops.masses import PlanarMass
from pykin.serial.masses import NO_MASS
from pykin.setups.mechanisms.link_bodies import link_masses
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.metres import unit_question
from pykin.setups.robot import Robot, SerialRobot
from pykin.setups.setup import Setup

# In m/s².
EARTH = 9.81
# In newtons.
_USUAL_FORCE = -10.0


@lru_cache(maxsize=8)
def has_masses(robot: Robot) -> bool:
    """Whether any of its links or motors has a mass."""
    if not isinstance(robot, SerialRobot):
        return any(given != PlanarMass() for _, given in robot.mechanism.masses)
    has_motor = any(joint.motor.mass for joint in robot.chain.joints)
    return has_motor or any(given != NO_MASS for given in link_masses(robot.mechanism))


def has_weight(setup: Setup) -> bool:
    """Whether the robot has masses or a payload."""
    return bool(setup.task.payload.mass) or has_masses(setup.robot)


def has_dynamics(setup: Setup) -> bool:
    """Whether there are torques to work out. That takes weight, a unit of length, and joints to drive."""
    can_move = bool(setup.joints) and not setup.robot.unfinished
    return can_move and has_weight(setup) and not unit_question(setup.robot.actuators)


def usual_gravity(robot: Robot) -> tuple[float, ...]:
    """Down the screen for planar links and for linkages, and otherwise along −z."""
    is_spatial = isinstance(robot, SerialRobot) and not isinstance(robot.mechanism, PlanarArm)
    return (0.0, 0.0, -EARTH) if is_spatial else (0.0, -EARTH, 0.0)


def gravity_of(setup: Setup) -> tuple[float, ...]:
    return setup.task.gravity or usual_gravity(setup.robot)


def usual_force(setup: Setup) -> float:
    """What the tool exerts along its last axis of motion until a wrench is given. Real weight replaces it."""
    return 0.0 if has_dynamics(setup) else _USUAL_FORCE


def load_in_plane(setup: Setup) -> tuple[complex, float]:
    """The force and the moment that a linkage's tool exerts."""
    wrench = setup.task.loads.wrench
    return (complex(*wrench[:2]), wrench[5]) if wrench else (1j * usual_force(setup), 0.0)
