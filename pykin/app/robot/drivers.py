"""What a drawing's drivers keep while others come and go, and get back if they are ticked again."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pykin.app.memory import lab_memory
from pykin.loops.drawings.drawn import DrawnDriver, DrawnLinkage
from pykin.serial.chain import NO_LIMITS
from pykin.serial.motors import NO_MOTOR, Motor
from pykin.setups.setup import DrawnSetup
from pykin.setups.task.loads import Given, Loads


class _Settings(NamedTuple):
    """A rate of zero is one that was not given."""

    limits: tuple[float, float] = NO_LIMITS
    motor: Motor = NO_MOTOR
    speed: float = 0.0
    acceleration: float = 0.0


@dataclass
class KnownDrivers:
    """The settings of each driver that the present robot has had."""

    settings: dict[object, _Settings] = field(default_factory=dict)


def _key(drawing: DrawnLinkage, driver: DrawnDriver) -> object:
    """A crank is known by its ends. A cylinder's settings are lengths, which suit only one of its size."""
    if driver.kind == "turn":
        return driver.ends
    at, (first, second) = dict(drawing.points), driver.ends
    return frozenset(driver.ends), f"{abs(at[second] - at[first]):.6g}"


def with_their_settings(
    setup: DrawnSetup, old: DrawnLinkage, new: DrawnLinkage
) -> tuple[DrawnLinkage, Loads]:
    """The `new` drawing and its loads, in which each driver has the limits, motor and rates that it last had.

    `old` is the setup's own drawing, in the same pose.
    """
    memory, loads = lab_memory(), setup.task.loads
    known = (memory.last(KnownDrivers) or memory.keep(KnownDrivers())).settings
    speeds, accelerations = (
        given.values if given.values and not given.tool else [0.0] * len(old.drivers)
        for given in (loads.velocity, loads.acceleration)
    )
    for driver, speed, acceleration in zip(old.drivers, speeds, accelerations, strict=True):
        known[_key(old, driver)] = _Settings(driver.limits, driver.motor, speed, acceleration)

    settings = [
        known.get(_key(new, driver), _Settings(driver.limits, driver.motor)) for driver in new.drivers
    ]
    drivers = (
        replace(driver, limits=own.limits, motor=own.motor)
        for driver, own in zip(new.drivers, settings, strict=True)
    )
    return replace(new, drivers=tuple(drivers)), replace(
        loads,
        velocity=_given([own.speed for own in settings]),
        acceleration=_given([own.acceleration for own in settings]),
    )


def _given(rates: list[float]) -> Given:
    return Given(tuple(rates)) if any(rates) else Given()
