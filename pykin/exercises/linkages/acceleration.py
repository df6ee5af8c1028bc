"""Acceleration analysis: from a pose and its velocities to the accelerations of links, sliders and tool."""

from collections.abc import Iterator

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.linkages import driving, poses, unknowns
from pykin.exercises.linkages.acceleration_terms import Terms, terms_of
from pykin.exercises.questions.judging import judged_values, sign_slip
from pykin.exercises.questions.numbers import NOISE, rounded, with_unit
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.variants import draws
from pykin.loops.rates import Motion
from pykin.setups.setup import DrawnSetup
from pykin.text.quantities import PLAIN, RADIANS
from pykin.wording import significant

_CENTRIPETAL = "A point at r from a link's pivot has ω²·r towards it, besides α·r across the link."
_CORIOLIS = "A slider on a turning guide has 2·ω × v, where v is its velocity along the guide."


def _drivers_accelerations(setup: DrawnSetup, rates: Floats, seed: int) -> Floats:
    """The accelerations that the drivers are given. Variant 0 has the Velocity tab's.

    Any other has one digit, and 0.3 to 0.8 times the rate's square, so that neither term hides the other.
    """
    chain, own = setup.linkage, setup.task.loads.acceleration
    if seed:
        # The pose and the rates are drawn from the first two thirds.
        shares = next(draws(seed, 3 * chain.dof))[2 * chain.dof :]
        squares = rates**2 / np.where(chain.turns, 1, chain.size / 4)
        wanted = np.where(shares < 0.5, shares - 0.8, shares - 0.2) * squares
        return np.array([float(f"{x:.1g}") for x in wanted.tolist()])
    if own.tool or not any(own.values):
        return np.zeros(chain.dof)
    return np.array([x and rounded(PLAIN, x, abs(x)) for x in own.values])


def _givens(pose: DrawnSetup, motion: Motion, rates: Floats, accelerations: Floats) -> list[list[str]]:
    """The drivers, and what a position and a velocity analysis would have found."""
    rows = [["", "Value", "Rate", "Acceleration"]]
    for i, (symbol, kind) in enumerate(zip(pose.robot.actuators.symbols, pose.display.joints, strict=True)):
        of_rates = RADIANS if kind.angles else kind
        rate = f"{rates[i]:.6g} {driving.rate_unit(of_rates)}"
        acceleration = f"{accelerations[i]:.6g} {driving.rate_unit(of_rates, '/s²')}"
        rows.append([symbol, with_unit(kind, pose.joints[i]), rate, acceleration])
    found = unknowns.unknowns_of(pose.linkage, tool=False)
    values, found_rates, _ = unknowns.values_and_derivatives(motion, found)
    found_rates = np.where(np.abs(found_rates) > NOISE * driving.largest(motion, found, 1), found_rates, 0)
    kinds = zip(unknowns.kinds_of(pose, found), driving.rate_kinds(pose, found), strict=True)
    for i, (kind, of_rates) in enumerate(kinds):
        rate = significant(found_rates[i], driving.rate_unit(of_rates))
        rows.append([found[i].name, kind.with_unit(values[i]), rate, ""])
    return rows


def _with_wrong_terms(terms: Terms) -> Iterator[tuple[str, Floats]]:
    """Each slip in the terms of the equations, with the answer that it leads to."""
    right, centripetal = np.sum(terms, axis=0), terms.of_cranks + terms.of_others
    yield "The driver's own acceleration is left out, as if it ran steadily.", right - terms.driven
    yield f"The Coriolis term is left out. {_CORIOLIS}", right - terms.coriolis
    yield f"The Coriolis term lacks its factor of 2. {_CORIOLIS}", right - terms.coriolis / 2
    yield f"The Coriolis term points the wrong way. {_CORIOLIS}", right - 2 * terms.coriolis
    yield f"The centripetal terms are left out. {_CENTRIPETAL}", right - centripetal
    yield "The centripetal and the Coriolis terms are left out. They remain at a steady speed.", terms.driven
    yield f"The crank's centripetal term is left out. {_CENTRIPETAL}", right - terms.of_cranks
    yield f"Only the crank has its centripetal term. {_CENTRIPETAL}", right - terms.of_others
    yield f"The centripetal terms point outwards. {_CENTRIPETAL}", right - 2 * centripetal


def ask(setup: DrawnSetup, seed: int) -> Question:
    if not (found := next(poses.candidates(setup, seed), None)):
        raise poses.no_pose()
    pose, modes, _ = found
    rates, asked = driving.drivers_rates(setup, seed), unknowns.unknowns_of(pose.linkage)
    accelerations = _drivers_accelerations(setup, rates, seed)
    motion, are_angles = driving.motion_of(pose, rates, accelerations), unknowns.are_angles(asked)
    names, kinds = [each.acceleration_name for each in asked], driving.rate_kinds(pose, asked)
    # Where the terms cancel, as in a parallelogram, their own size still sets the digits that can be had.
    term_sizes = driving.largest(motion, asked, 1) ** 2 / np.where(are_angles, 1, pose.robot.size)
    largest = np.maximum(driving.largest(motion, asked, 2), term_sizes * driving.SMALLEST)
    right = unknowns.values_and_derivatives(motion, asked)[2]
    right = np.where(np.abs(right) > NOISE * largest, right, 0)

    def mistaken() -> Iterator[tuple[str, Floats]]:
        """The answer that each slip leads to."""
        yield from _with_wrong_terms(terms_of(motion, accelerations, asked))
        yield "Every sign is reversed. Anticlockwise is positive, for the driver too.", -right
        clockwise = np.where(are_angles, -right, right)
        yield "These angular accelerations run clockwise. Anticlockwise is positive.", clockwise
        yield from (sign_slip(right, i, name) for i, name in enumerate(names))
        yield "These are magnitudes. Each needs its sign.", np.abs(right)
        text = "The angular accelerations are in degrees, where rad/s² are asked for."
        yield text, np.where(are_angles, np.degrees(right), right)
        for other in (each for each in modes if each is not pose):
            text = "These are the accelerations in another assembly mode, and not in the pose that is given."
            in_other_mode = driving.motion_of(other, rates, accelerations)
            yield text, unknowns.values_and_derivatives(in_other_mode, asked)[2]

    def judge(column: Floats) -> Verdict:
        theirs = column[:, 0]
        verdict = judged_values(theirs, right, driving.SMALLEST * largest, mistaken(), names)
        return verdict.drawing(driving.arrows(motion, asked, theirs, 2))

    answer = unknowns.in_one_column(names, kinds, [driving.rate_unit(kind, "/s²") for kind in kinds], right)
    return Question(
        pose,
        "Find the accelerations in this pose. Angles and their rates run anticlockwise, and angles from the "
        f"x axis.{unknowns.meanings(asked)}",
        facts=_givens(pose, motion, rates, accelerations),
        columns=["Value"],
        kinds=[PLAIN],
        answer=answer,
        judge=judge,
        rows=[name for name, _ in answer],
        marks=driving.arrows(motion, asked, right, 2),
        read=lambda row, _, text, field: kinds[row].read(text, field, "/s²"),
        advice=driving.SIGNED_DIGITS,
    )
