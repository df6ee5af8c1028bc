"""Velocity analysis: from a pose and the drivers' rates to the rates of the links, sliders and tool."""

from collections.abc import Iterator

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.linkages import poses, unknowns
from pykin.exercises.linkages.numbers import NOISE, magnitude, rounded, with_unit
from pykin.exercises.linkages.unknowns import Unknown
from pykin.exercises.questions.judging import judged_values, sign_slip
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.variants import draws
from pykin.explain.figures import Mark
from pykin.geometry.rotations import TURN
from pykin.loops.coordinates import of_drivers
from pykin.loops.model import GROUND
from pykin.loops.rates import Motion, Slopes
from pykin.scene.overlay import in_space
from pykin.setups.setup import DrawnSetup
from pykin.text.quantities import PLAIN, Quantity

_RADIANS = Quantity("rad", "rad")
# A small rate is a difference of large ones. It is held to the digits of this share of the largest.
_SMALLEST = 0.3
# The fastest point's arrow is this many sizes long.
_ARROW = 0.3


def _rates(setup: DrawnSetup, seed: int) -> Floats:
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


def _motion(pose: DrawnSetup, rates: Floats) -> Motion:
    return Slopes(of_drivers(pose.linkage), pose.state).motion(rates, 0 * rates)


def _per_second(kind: Quantity) -> str:
    return f"{kind.unit}/s" if kind.unit else "per s"


def _given(pose: DrawnSetup, rates: Floats) -> list[list[str]]:
    """The drivers, and what a position analysis would have found."""
    display, placed = pose.display, unknowns.unknowns_of(pose.linkage, tool=False)
    rows = [["", ""]]
    for symbol, kind, value, rate in zip(
        pose.robot.actuators.symbols, display.joints, pose.joints, rates, strict=True
    ):
        name, unit = (f"ω{symbol[1:]}", "rad/s") if kind.angles else (f"ṡ{symbol[1:]}", _per_second(kind))
        rows += [[symbol, with_unit(kind, value)], [name, f"{rate:.6g} {unit}"]]
    found = zip(placed, unknowns.kinds_of(pose, placed), unknowns.values_in(pose, placed), strict=True)
    return rows + [[each.name, kind.with_unit(x)] for each, kind, x in found]


def _arrows(motion: Motion, asked: list[Unknown], values: Floats) -> list[Mark]:
    """The points' velocities that these rates make, link by link from the ground."""
    chain, places = motion.chain, motion.points[0]
    typed = unknowns.by_kind(asked, values)
    spins = np.array([typed.get(("angle", leader), motion.links[1, leader]) for leader, _ in chain.leaders])
    links = unknowns.link_by_link(
        chain, dict.fromkeys(chain.links[GROUND].points, 0j), 1j * spins * chain.rotations(motion.state)
    )
    found = [pair for i, own in links.items() for pair in zip(chain.links[i].points, own, strict=True)]
    found += [
        (i, complex(typed["x", i], typed["y", i])) for i in chain.moving if {("x", i), ("y", i)} <= {*typed}
    ]
    # Their own scale, since that of the right answer would tell how fast it is.
    scale = _ARROW * chain.size / (max((abs(v) for _, v in found), default=0) or 1)
    return [Mark(in_space([places[i], places[i] + scale * v]), "", "arrow") for i, v in found if v]


def ask(setup: DrawnSetup, seed: int) -> Question:
    if not (found := next(poses.candidates(setup, seed), None)):
        raise poses.no_pose()
    pose, every, _ = found
    rates, asked = _rates(setup, seed), unknowns.unknowns_of(pose.linkage)
    motion, spins = _motion(pose, rates), unknowns.are_angles(asked)
    names = [each.rate_name for each in asked]
    kinds = [_RADIANS if spin else pose.display.length for spin in spins]
    fastest = float(np.abs(motion.points[1]).max())
    largest = np.where(spins, max(np.abs(motion.links[1]).max(), fastest / pose.robot.size), fastest)
    right = unknowns.values_and_rates(motion, asked)[1]
    right = np.where(np.abs(right) > NOISE * largest, right, 0)

    def mistaken() -> Iterator[tuple[str, Floats]]:
        """The answer that each slip leads to."""
        yield "Every sign is reversed. Anticlockwise is positive, for the driver too.", -right
        clockwise = np.where(spins, -right, right)
        yield "These angular velocities run clockwise. Anticlockwise is positive.", clockwise
        yield from (sign_slip(right, i, name) for i, name in enumerate(names))
        yield "These are speeds. Each needs its sign.", np.abs(right)
        for unit, factor in (("degrees per second", 360 / TURN), ("revolutions per minute", 60 / TURN)):
            converted = np.where(spins, right * factor, right)
            yield f"The angular velocities are in {unit}, where rad/s are asked for.", converted
            yield f"These are worked with {unit}. v = ω·r needs ω in rad/s.", right * factor
        if len(rates) == 1:
            yield "These are the velocity ratios. Multiply them by the driver's rate.", right / rates[0]
        for other in (each for each in every if each is not pose):
            text = "These are the rates in another assembly mode, and not in the pose that is given."
            yield text, unknowns.values_and_rates(_motion(other, rates), asked)[1]

    def judge(column: Floats) -> Verdict:
        theirs = column[:, 0]
        verdict = judged_values(theirs, right, _SMALLEST * largest, mistaken(), names)
        return verdict.drawing(_arrows(motion, asked, theirs))

    answer = unknowns.in_one_column(names, kinds, list(map(_per_second, kinds)), right)
    return Question(
        pose,
        "Find the velocities in this pose. Angles and angular velocities run anticlockwise, and angles from "
        f"the x axis.{unknowns.meanings(asked)}",
        facts=_given(pose, rates),
        columns=["Value"],
        kinds=[PLAIN],
        answer=answer,
        judge=judge,
        rows=[name for name, _ in answer],
        marks=_arrows(motion, asked, right),
        read=lambda row, _, text, field: kinds[row].read_rate(text, field),
        advice="Give each to three digits, with its sign.",
    )
