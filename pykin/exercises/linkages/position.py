"""Position analysis: from the drivers' values to the links' angles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.linkages import poses, unknowns
from pykin.exercises.linkages.unknowns import Unknown
from pykin.exercises.questions.judging import (
    angle_slips,
    judge_of_solutions,
    judged_column,
    sign_slip,
    why_wrong,
)
from pykin.exercises.questions.numbers import with_unit
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.rounding import TOLERANCE, gaps, told_apart
from pykin.explain.figures import Mark, Paper
from pykin.geometry.circles import turn
from pykin.loops.mobility import driven
from pykin.loops.model import GROUND, ClosedChain
from pykin.setups.setup import DrawnSetup
from pykin.text.quantities import PLAIN, Quantity
from pykin.wording import listed

_ANGLES = "Angles run anticlockwise from the x axis."
_OTHER_MODE = "This is another assembly mode: the loops close, but not the way that they do in the figure."
# A row of more than this many values does not fit a phone.
_MOST_COLUMNS = 4


@dataclass(frozen=True, eq=False)
class _Analysis:
    """The `pose` that is asked for, `every` mode at its drivers' values, and the pose in the `figure`."""

    pose: DrawnSetup
    every: list[DrawnSetup]
    figure: DrawnSetup
    asked: list[Unknown]

    @property
    def names(self) -> list[str]:
        return [each.name for each in self.asked]

    @property
    def kinds(self) -> list[Quantity]:
        return unknowns.kinds_of(self.pose, self.asked)

    def values(self, modes: Sequence[DrawnSetup]) -> Floats:
        return np.array([unknowns.values_in(each, self.asked) for each in modes]).reshape(-1, len(self.asked))

    def errors(self, theirs: Floats, right: Floats) -> Floats:
        """How far each value is off, in radians and sizes."""
        return gaps(theirs, right, self.kinds, self.pose.robot.size)

    def slips(self, theirs: Floats, right: Floats) -> Iterator[tuple[str, float]]:
        """Each slip, with the error that it leaves to the nearest of the `right` rows."""

        def left(meant: Floats, rows: Floats = right) -> float:
            return float(self.errors(meant, rows).max(axis=1).min(initial=np.inf))

        every, angles, setup = self.values(self.every), unknowns.are_angles(self.asked), self.pose
        yield _OTHER_MODE, left(theirs, every)
        in_figure = self.values([self.figure])
        yield (
            "These are the values in the figure, where the drivers have other values.",
            left(theirs, in_figure),
        )
        for text, meant in angle_slips(theirs, self.kinds, self.names):
            yield text, left(meant)
        yield f"These angles run clockwise. {_ANGLES}", left(np.where(angles, -theirs, theirs))
        for i, name in enumerate(self.names):
            text, meant = sign_slip(theirs, i, name)
            yield text, left(meant)
            if angles[i]:
                interior = np.where(np.arange(len(theirs)) == i, np.pi - theirs, theirs)
                yield f"{name} is the supplement of the angle that is asked for. {_ANGLES}", left(interior)
        each_to_its_nearest = self.errors(theirs, every).min(axis=0)
        yield "These values come from different assembly modes.", float(each_to_its_nearest.max())
        if setup.view.angles == "deg" and setup.linkage.turns.any():
            misread = poses.assembled(setup, np.array(setup.display.numbers(setup.joints)))
            yield "The driver's degrees went into sin and cos as radians.", left(theirs, self.values(misread))

    def drawn(self, theirs: Floats) -> list[Mark]:
        """The links at these angles, each hung on the one before it, and a dot for the tool."""
        chain, typed = self.pose.linkage, unknowns.by_kind(self.asked, theirs)
        rotations = chain.rotations(self.pose.state).copy()
        for index in range(len(rotations)):
            if ("angle", index) in typed:
                rotations[index] = turn(typed["angle", index])
        rotations = np.array([ratio * rotations[leader] for leader, ratio in chain.leaders])
        ground = chain.links[GROUND]
        links = unknowns.link_by_link(chain, dict(zip(ground.points, ground.shape, strict=True)), rotations)
        outlines = ([*corners, corners[0]] if len(corners) > 2 else corners for corners in links.values())
        marks = [Paper().line(*outline) for outline in outlines]
        points = (i for i in chain.moving if ("x", i) in typed and ("y", i) in typed)
        return marks + [Paper().line(complex(typed["x", i], typed["y", i])) for i in points]


def _asks_for_every_mode(chain: ClosedChain) -> bool:
    """Whether it is one dyad, with two modes. More links have more than anyone would work by hand."""
    groups = driven(chain).groups
    return len(groups) == 1 and groups[0].is_dyad and len(unknowns.unknowns_of(chain)) <= _MOST_COLUMNS


def ask(setup: DrawnSetup, seed: int) -> Question:
    asks_for_all = _asks_for_every_mode(setup.linkage)
    for pose, every, clearance in poses.candidates(setup, seed):
        answers = every if asks_for_all else [pose]
        is_clear = all(poses.is_clear(each, every, clearance) for each in answers)
        if is_clear and (figure := poses.figure_for(pose, answers)):
            analysis = _Analysis(pose, every, figure, unknowns.unknowns_of(pose.linkage))
            return _every_mode(analysis) if asks_for_all else _pictured_mode(analysis)
    raise poses.no_pose()


def _given(pose: DrawnSetup) -> list[list[str]]:
    return [["", *pose.robot.actuators.symbols], ["", *map(with_unit, pose.display.joints, pose.joints)]]


def _every_mode(analysis: _Analysis) -> Question:
    known = analysis.values(analysis.every)
    solutions = told_apart(known, analysis.kinds, analysis.pose.robot.size)

    def which(row: Floats) -> int | str:
        errors = analysis.errors(row, known)
        nearest = int(errors.max(axis=1).argmin())
        if errors[nearest].max() <= TOLERANCE:
            return solutions[nearest]
        fits = errors[(errors <= TOLERANCE).sum(axis=1).argmax()] <= TOLERANCE
        otherwise = "These values do not satisfy the loop-closure equations."
        if fits.any():
            otherwise = (
                f"Check {listed(name for name, ok in zip(analysis.names, fits, strict=True) if not ok)}."
            )
        return why_wrong(float(errors[nearest].max()), analysis.slips(row, known), otherwise)

    return Question(
        analysis.figure,
        "Find every way to assemble the linkage with the driver as given. The figure shows it in another "
        f"pose. {_ANGLES}{unknowns.meanings(analysis.asked)}",
        facts=_given(analysis.pose),
        columns=analysis.names,
        kinds=analysis.kinds,
        answer=[(f"mode {i}", row) for i, row in enumerate(known.tolist(), 1)],
        judge=judge_of_solutions(which, solutions, asks_for_all=True, marks=analysis.drawn),
        poses=analysis.every,
    )


def _pictured_mode(analysis: _Analysis) -> Question:
    right, kinds, figure = analysis.values([analysis.pose]), analysis.kinds, analysis.figure
    answer = unknowns.in_one_column(analysis.names, kinds, [kind.unit for kind in kinds], right[0])

    def judge(column: Floats) -> Verdict:
        theirs = column[:, 0] / np.array([kind.number(1) for kind in kinds])
        errors, of_zeros = (analysis.errors(each, right[0]) for each in (theirs, np.zeros_like(theirs)))
        verdict = judged_column(errors, of_zeros, analysis.slips(theirs, right), analysis.names)
        return verdict.drawing(analysis.drawn(theirs))

    pictured = listed(
        f"{symbol} = {with_unit(kind, x)}"
        for symbol, kind, x in zip(
            figure.robot.actuators.symbols, figure.display.joints, figure.joints, strict=True
        )
    )
    return Question(
        figure,
        f"The figure has {pictured}. Find the pose that the linkage moves to as its "
        f"{'driver goes' if len(figure.joints) == 1 else 'drivers go'} from there to what is given. "
        f"{_ANGLES}{unknowns.meanings(analysis.asked)}",
        facts=_given(analysis.pose),
        columns=["Value"],
        kinds=[PLAIN],
        answer=answer,
        judge=judge,
        rows=[name for name, _ in answer],
        poses=[analysis.pose],
        read=lambda row, _, text, field: kinds[row].number(kinds[row].read(text, field)),
    )
