"""Inverse kinematics: the drivers' values that put the tool at a target."""

import math
from collections.abc import Iterator

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.linkages import poses
from pykin.exercises.linkages.dimensions import axis_name
from pykin.exercises.linkages.redrawing import posed, with_round_dimensions
from pykin.exercises.questions.judging import angle_slips, judge_of_solutions, why_wrong
from pykin.exercises.questions.numbers import rounded, with_unit
from pykin.exercises.questions.question import Question
from pykin.exercises.questions.rounding import TOLERANCE, gaps, told_apart
from pykin.exercises.questions.variants import tidy
from pykin.inputs import InputError
from pykin.setups import closed
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.setup import DrawnSetup
from pykin.setups.task.target import linkage_target

# Of a linkage with more working modes than this, one is asked for.
_MOST_ROWS = 4


def _targets(given: DrawnSetup, seed: int) -> Iterator[tuple[DrawnSetup, Floats, float]]:
    """The linkage with round dimensions, a target, and how far apart its working modes must be."""
    dof = given.linkage.dof
    for pose, _, clearance in poses.candidates(given, seed) if seed else ():
        target = tidy(np.array(pose.configuration.pose[:dof]), [False, False, True][:dof], pose.robot.size, 5)
        yield pose, target, clearance.apart
    is_assembled = closed.closes(given.robot, given.configuration)
    setup = with_round_dimensions(
        given if is_assembled else given.moved_to(LinkageConfiguration.as_drawn(given.robot))
    )
    own = zip(given.display.planar_pose, given.target.numbers.tolist(), strict=False)
    yield setup, np.array([rounded(kind, x, setup.robot.size) for kind, x in own]), 0.0


def ask(given: DrawnSetup, seed: int) -> Question:
    for setup, target, apart in _targets(given, seed):
        result = setup.robot.kinematics.working_modes(target)
        every = [posed(setup, LinkageConfiguration.in_branch(each)) for each in result.branches]
        states = np.array([each.state for each in every])
        is_clear = all(poses.separation(states, state) >= apart for state in states)
        if every and is_clear and not any(each.free for each in result.branches):
            figure = poses.figure_for(setup, every) or poses.figure_for(every[0], every)
            if figure:
                return _question(figure, target, every, result.complete)
    raise InputError(
        "Exercise", "needs a target that the linkage reaches in separate ways. Move the target first."
    )


def _question(setup: DrawnSetup, target: Floats, every: list[DrawnSetup], complete: bool) -> Question:
    chain, actuators, display = setup.linkage, setup.robot.actuators, setup.display

    known = np.array([each.joints for each in every])
    # Modes that differ only in links that no driver holds are one answer.
    solutions = told_apart(known, display.joints, chain.size)
    answers = [every[index] for index in dict.fromkeys(solutions)]
    asks_for_all = complete and len(answers) <= _MOST_ROWS

    def errors(q: Floats) -> Floats:
        return np.asarray(gaps(q, known, display.joints, chain.size).max(axis=1))

    def which(q: Floats) -> int | str:
        if (error := errors(q)).min() <= TOLERANCE:
            return solutions[int(error.argmin())]
        slips = angle_slips(q, display.joints, actuators.symbols)
        return why_wrong(
            float(error.min()),
            ((text, float(errors(meant).min())) for text, meant in slips),
            "These values do not put the tool at the target.",
        )

    def reached(q: Floats, found: int | str) -> list[DrawnSetup]:
        """The working mode that was found, or else the assembly mode that comes nearest to the target."""
        if isinstance(found, int):
            return [every[found]]
        modes = poses.assembled(setup, q)
        return sorted(modes, key=lambda each: math.dist(each.configuration.pose[:2], target[:2]))[:1]

    tool, link = chain.names[chain.output], chain.links[chain.output_link]
    names = [f"x {tool}", f"y {tool}", f"θ {axis_name(chain, link) if link.span else link.name}"][: chain.dof]
    return Question(
        setup.with_task(target=linkage_target(setup.robot, target.tolist())),
        f"Find {'every set' if asks_for_all else 'one set'} of the drivers' values that reaches this target, "
        "ignoring their limits. Angles run anticlockwise from the x axis.",
        facts=[["", *names], ["", *map(with_unit, display.planar_pose, target)]],
        columns=actuators.symbols,
        kinds=display.joints,
        answer=[(f"working mode {i}", each.joints) for i, each in enumerate(answers, 1)],
        judge=judge_of_solutions(which, solutions, asks_for_all=asks_for_all, poses=reached),
        poses=answers,
        shows_target=True,
    )
