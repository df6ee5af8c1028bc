"""What a velocity and an acceleration analysis share: the drivers' rates, units, and arrows."""

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.linkages import unknowns
from pykin.exercises.linkages.unknowns import Unknown
from pykin.exercises.questions.numbers import magnitude, rounded
from pykin.exercises.questions.variants import draws
from pykin.explain.figures import Mark
from pykin.loops.coordinates import of_drivers
from pykin.loops.model import GROUND
from pykin.loops.rates import Motion, Slopes
from pykin.scene.overlay import in_space
from pykin.setups.setup import DrawnSetup
from pykin.text.quantities import PLAIN, RADIANS, Quantity

# A small rate is a difference of large ones. It is held to the digits of this share of the largest.
SMALLEST = 0.3
SIGNED_DIGITS = "Give each to three digits, with its sign."
# The longest arrow is this many sizes long.
_ARROW = 0.3


def drivers_rates(setup: DrawnSetup, seed: int) -> Floats:
    """A whole number of rad/s for a crank, and one digit for a cylinder. Seed 0 has the Velocity tab's."""
    chain, own = setup.linkage, setup.task.loads.velocity
    steps = np.where(chain.turns, 1, 10.0 ** (magnitude(setup.robot.size) - 2))
    if seed:
        # The pose is drawn from the first half.
        shares = next(draws(seed, 2 * chain.dof))[chain.dof :]
        counts = np.floor(np.abs(2 * shares - 1) * np.where(chain.turns, 19, 8)) + 2
        return np.asarray(np.where(shares < 0.5, -1, 1) * counts * steps)
    if own.tool or not any(own.values):
        return 10 * steps
    return np.array([x and rounded(PLAIN, x, abs(x)) for x in own.values])


def motion_of(pose: DrawnSetup, rates: Floats, accelerations: Floats) -> Motion:
    return Slopes(of_drivers(pose.linkage), pose.state).motion(rates, accelerations)


def rate_kinds(pose: DrawnSetup, asked: list[Unknown]) -> list[Quantity]:
    """The quantity that each unknown's rates are measured in: radians for an angle, whatever is on show."""
    return [RADIANS if each.kind == "angle" else pose.display.length for each in asked]


def rate_unit(kind: Quantity, per: str = "/s") -> str:
    return f"{kind.unit}{per}" if kind.unit else per.replace("/", "per ")


def largest(motion: Motion, asked: list[Unknown], derivative: int) -> Floats:
    """For each unknown, the largest first or second derivative of its kind in the linkage."""
    of_points = float(np.abs(motion.points[derivative]).max())
    of_links = max(np.abs(motion.links[derivative]).max(), of_points / motion.chain.size)
    return np.where(unknowns.are_angles(asked), of_links, of_points)


def arrows(motion: Motion, asked: list[Unknown], values: Floats, derivative: int) -> list[Mark]:
    """The points' velocities or accelerations that these values make, link by link from the ground.

    Across a vector r of a link, the velocity changes by iω·r, and the acceleration by (iα − ω²)·r.
    """
    chain, places = motion.chain, motion.points[0]
    typed = unknowns.by_kind(asked, values)
    of_links = [typed.get(("angle", leader), motion.links[derivative, leader]) for leader, _ in chain.leaders]
    factors = 1j * np.array(of_links) - (motion.links[1] ** 2 if derivative == 2 else 0)
    links = unknowns.link_by_link(
        chain, dict.fromkeys(chain.links[GROUND].points, 0j), factors * chain.rotations(motion.state)
    )
    found = [pair for i, own in links.items() for pair in zip(chain.links[i].points, own, strict=True)]
    found += [
        (i, complex(typed["x", i], typed["y", i])) for i in chain.moving if {("x", i), ("y", i)} <= {*typed}
    ]
    for slider in (each for each in chain.sliders if each.link == GROUND):
        # A slider on the ground is asked for one coordinate, and moves along its guide.
        for axis, share in (("x", slider.direction.real), ("y", slider.direction.imag)):
            if (axis, slider.point) in typed and slider.point != chain.tool:
                found.append((slider.point, typed[axis, slider.point] / share * slider.direction))
    # Their own scale, since that of the right answer would tell how fast it is.
    scale = _ARROW * chain.size / (max((abs(v) for _, v in found), default=0) or 1)
    return [Mark(in_space([places[i], places[i] + scale * v]), "", "arrow") for i, v in found if v]
