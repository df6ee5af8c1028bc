"""The question of an arm's screw axes in the space frame."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.home import at_home, axis_facts, dimension_lines, home_lines, varied_lengths
from pykin.exercises.questions.judging import why_wrong
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.rounding import TOLERANCE, gaps
from pykin.explain.figures import Mark, triad
from pykin.geometry.vectors import cross, norm, unit
from pykin.inputs import InputError
from pykin.scene.arms.skeleton import outline
from pykin.serial.screw_axes import screw_axes
from pykin.setups.robot import table_of
from pykin.setups.setup import ArmSetup
from pykin.text.quantities import PLAIN
from pykin.wording import subscript

# A vector shorter than this has no direction to be drawn in.
_NO_AXIS = 1e-9


def ask(given: ArmSetup, seed: int) -> Question:
    if given.chain.coupled:
        raise InputError("Exercise", "needs an arm with no joint coupled to another.")
    table = table_of(given.mechanism, given.chain)
    setup = at_home(given, replace(table, rows=varied_lengths(table.rows, seed)))
    chain, length = setup.chain, setup.display.length
    right, points = screw_axes(chain)[1], home_lines(chain)[1]
    # The v of a revolute joint is a length. All else is part of a unit vector.
    are_lengths = chain.turns[:, None] & (np.arange(6) > 2)
    scales = np.where(are_lengths, chain.size, 1)
    names = [f"S{subscript(i)}" for i in range(1, chain.dof + 1)]

    def slips(i: int) -> Iterator[tuple[str, Floats]]:
        spin, velocity = right[i, :3], right[i, 3:]
        if not chain.turns[i]:
            yield "A prismatic joint has ω = 0, and its direction goes in v.", np.roll(right[i], 3)
        yield "ω comes first, and then v.", np.roll(right[i], 3)
        yield "The axis points the other way.", -right[i]
        yield "v has the wrong sign. It is −ω × p, or p × ω.", np.append(spin, -velocity)
        yield "That is the point p. It gives v = −ω × p.", np.append(spin, points[i])
        yield "This is the axis in the body frame, not the space frame.", screw_axes(chain, "body")[1][i]

    def line(axis: Floats, i: int, label: str) -> Mark:
        """An arrow along a screw axis, from its point nearest to joint i."""
        spin, velocity = axis[:3], axis[3:]
        spins = norm(spin) > _NO_AXIS / 2
        along = unit(spin if spins else velocity)
        nearest = cross(spin, velocity) / (spin @ spin) + along * (along @ points[i]) if spins else points[i]
        return Mark(np.array([nearest, nearest + 0.24 * chain.size * along]), label, "arrow")

    def read(row: int, column: int, text: str, field: str) -> float:
        return (length if are_lengths[row, column] else PLAIN).read(text, field)

    def judge(values: Floats) -> Verdict:
        def error(i: int, other: Floats) -> float:
            return float((gaps(values[i], other, [PLAIN] * 6, 1) / scales[i]).max())

        wrong = [i for i in range(chain.dof) if error(i, right[i]) > TOLERANCE]
        notes = []
        for i in wrong:
            is_aimed = np.abs(values[i, :3] - right[i, :3]).max() <= TOLERANCE
            left = ((text, error(i, other)) for text, other in slips(i))
            why = why_wrong(error(i, right[i]), left, "ω is right, so check v." if is_aimed else "Check ω.")
            notes.append(f"{names[i]} is wrong. {why}")
        drawable = np.flatnonzero(norm(values) > _NO_AXIS).tolist()
        marks = [(line(values[i], i, ""), i not in wrong) for i in drawable]
        # A line that is far off would shrink the robot to a dot.
        marks = [(mark, good) for mark, good in marks if norm(mark.points[0] - points[0]) < 1.5 * chain.size]
        summary = f"{chain.dof - len(wrong)} of {chain.dof} axes are right." if wrong else "Right."
        return Verdict(not wrong, summary, notes, marks=marks, credit=1 - len(wrong) / chain.dof)

    figure = [
        *triad(np.eye(4), 0.22 * chain.size, "s"),
        *(line(axis, i, f"axis {i + 1}") for i, axis in enumerate(right)),
        *dimension_lines(setup, outline(setup.mechanism, chain, np.zeros(chain.dof))),
    ]
    return Question(
        setup,
        "The robot is shown with all its joints at zero. Give each joint's screw axis (ω, v) in the space "
        "frame. An empty cell counts as zero.",
        facts=axis_facts(setup),
        columns=[f"{part}{axis}" for part in "ωv" for axis in "xyz"],
        kinds=[PLAIN] * 6,
        answer=list(zip(names, right.tolist(), strict=True)),
        judge=judge,
        rows=names,
        figure=figure,
        blank=0.0,
        read=read,
    )
