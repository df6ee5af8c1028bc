"""The pose that a question is about, and another one for its figure.

Whether a pose will do is decided by its geometry, and not by a solver's own measures, so that a
seed gives the same pose in every release.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.exercises.linkages.redrawing import posed, with_round_dimensions
from pykin.exercises.questions.numbers import NOISE, magnitude, rounded
from pykin.exercises.questions.variants import draws
from pykin.geometry.rotations import TURN
from pykin.inputs import InputError
from pykin.loops.coordinates import of_drivers
from pykin.loops.following import straight
from pykin.loops.mobility import driven
from pykin.loops.model import ClosedChain
from pykin.loops.rates import Slopes
from pykin.setups import closed
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.setup import DrawnSetup

# The figure's drivers are this far from the question's, in strides. The first that will do is taken.
_ASIDE = np.radians(np.outer([40, 60, 25, 15, 5, 2], [1, -1]).ravel())
# A point that is this many sizes from its answer cannot be read off the figure.
_HIDDEN = 0.04


@dataclass(frozen=True)
class Clearance:
    """How far a pose is from singularities, in sizes for a point and radians for a link.

    Other modes are at least so far `apart`, and nothing goes `faster` than this in one stride.
    """

    apart: float
    faster: float


# A variant is well clear where it can be. A teacher's own numbers need only be fit to work with four digits.
WELL_CLEAR, JUST_CLEAR = Clearance(0.5, 4), Clearance(0.08, 25)
# What each draw of a variant must have. More draws would keep the page waiting where none can succeed.
_TRIES = (WELL_CLEAR,) * 40 + (JUST_CLEAR,) * 40


def strides(chain: ClosedChain, q: Floats) -> Floats:
    """A fair move of each driver: a radian, or a fifth of a cylinder's length."""
    return np.where(chain.turns, 1, q / 5)


def assembled(setup: DrawnSetup, q: Floats) -> list[DrawnSetup]:
    """The linkage in each of its modes, or in none if it can move with its drivers held."""
    if not (setup.linkage.turns | (q > 0)).all():
        return []
    found = setup.robot.kinematics.assembly_modes(q, setup.state).modes
    if any(mode.mobile for mode in found):
        return []
    return [posed(setup, LinkageConfiguration.in_mode(q, mode)) for mode in found]


def separation(states: Complexes, state: Complexes) -> float:
    """The distance from one of the states to the nearest other."""
    return float(np.sort(np.append(np.abs(states - state).max(axis=1), np.inf))[1])


def is_clear(pose: DrawnSetup, every: list[DrawnSetup], clearance: Clearance) -> bool:
    chain = pose.linkage
    if separation(np.array([each.state for each in every]), pose.state) < clearance.apart:
        return False
    slopes = Slopes(of_drivers(chain), pose.state)
    speeds = np.abs(slopes.velocities()) * strides(chain, np.array(pose.joints))[:, None]
    return bool(slopes.is_regular and speeds.max() < clearance.faster)


def _most_like(setup: DrawnSetup, every: list[DrawnSetup]) -> DrawnSetup:
    """The mode with each group of links bent as in the setup, and of those the nearest.

    Mirror images tie, and y decides.
    """
    system = driven(setup.linkage)

    def bends(pose: DrawnSetup) -> Floats:
        return np.sign(system.determinants(pose.state, np.array(pose.joints)).round(7))

    own = bends(setup)
    return min(
        every,
        key=lambda each: (
            int((bends(each) * own < 0).sum()),
            round(float(np.abs(each.state - setup.state).sum()), 6),
            (-each.state.imag).round(6).tolist(),
        ),
    )


def _drawn_values(setup: DrawnSetup, shares: Floats) -> Floats:
    """Whole degrees, or lengths of three digits, within the limits. A cylinder without any stays near."""
    values = []
    for driver, now, share in zip(setup.linkage.drivers, setup.joints, shares.tolist(), strict=True):
        is_crank = driver.kind == "turn"
        low, high = driver.limits
        span = TURN if is_crank else 0.8 * now
        if math.isinf(low) and math.isinf(high):
            low = 0 if is_crank else now - span / 2
        low = low if math.isfinite(low) else high - span
        high = high if math.isfinite(high) else low + span
        value = low + share * (high - low)
        values.append(
            math.radians(round(math.degrees(value)))
            if is_crank
            else round(value, 2 - magnitude(setup.robot.size))
        )
    return np.array(values)


def candidates(given: DrawnSetup, seed: int) -> Iterator[tuple[DrawnSetup, list[DrawnSetup], Clearance]]:
    """Poses with round dimensions, each with all modes at its drivers' values and the clearance that it has.

    The last, and for seed 0 the only one, is the setup's own.
    """
    if not closed.closes(given.robot, given.configuration):
        if not seed:
            return
        given = given.moved_to(LinkageConfiguration.as_drawn(given.robot))
    setup = with_round_dimensions(given)
    drawn = zip(draws(seed, len(setup.joints)), _TRIES if seed else (), strict=False)
    tries = ((_drawn_values(setup, shares), clearance) for shares, clearance in drawn)
    own = [
        rounded(kind, x, setup.robot.size) for kind, x in zip(setup.display.joints, setup.joints, strict=True)
    ]
    for q, clearance in itertools.chain(tries, [(np.array(own), JUST_CLEAR)]):
        if (every := assembled(setup, q)) and is_clear(pose := _most_like(setup, every), every, clearance):
            yield pose, every, clearance


def no_pose() -> InputError:
    return InputError(
        "Exercise", "needs a pose that is assembled, and clear of dead points. Move the driver first."
    )


def figure_for(pose: DrawnSetup, answers: list[DrawnSetup]) -> DrawnSetup | None:
    """A pose from which the drivers lead straight to this one, and where no point is at an answer."""
    chain, q = pose.linkage, np.array(pose.joints)
    system, points = driven(chain), np.array([each.configuration.points for each in answers])[:, chain.moving]
    low, high = chain.actuators.limits
    is_within = (low <= q) & (q <= high)
    best, most = None, 0.0
    for aside in _ASIDE:
        there = q + aside * strides(chain, q)
        there = np.where(chain.turns, there, there.round(2 - magnitude(chain.size)))
        there = np.where(is_within, np.clip(there, low, high), there)
        track = straight(system, pose.state, q, there)
        if track.end < 1 or len(track.crossings):
            continue
        figure = posed(pose, LinkageConfiguration.in_state(pose.robot, there, track.states(np.ones(1))[0]))
        gaps = np.abs(points - np.array(figure.configuration.points)[chain.moving]) / chain.size
        if gaps.min() > _HIDDEN:
            return figure
        if gaps.mean() > most + NOISE:
            best, most = figure, float(gaps.mean())
    return best
