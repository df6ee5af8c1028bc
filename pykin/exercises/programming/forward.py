"""Write `fk`: the tool's pose for any joint values."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.posing import at
from pykin.exercises.arms.slips import misreadings
from pykin.exercises.programming import templates
from pykin.exercises.programming.judging import DEGREES_IN, FAR, TOLERANCE, first_slip, shown, wrong_shape
from pykin.exercises.programming.poses import joint_poses
from pykin.exercises.questions.question import Case, Program, Verdict
from pykin.explain.figures import Mark, triad
from pykin.geometry.rotations import rotation_about
from pykin.geometry.transforms import inverse, transform
from pykin.geometry.vectors import Z, norm
from pykin.serial.dh import row_halves
from pykin.serial.forward import tool_pose
from pykin.setups.mechanisms.dh_arm import whole_table
from pykin.setups.robot import table_of
from pykin.setups.setup import ArmSetup

_ATAN = "phi is half a turn out. atan(y/x) loses the signs of x and y. Use atan2(y, x), or add the angles."
_ENTRYWISE = "The matrices are multiplied entry by entry. In NumPy, their product is A @ B, and not A * B."


def program(setup: ArmSetup, seed: int) -> Program:
    returns, blank = "the 4×4 transform from the tool's frame to the world's", "return np.eye(4)"
    if setup.robot.flat:
        returns, blank = "(x, y, phi), where phi is the tool's angle from the x axis", "return 0, 0, 0"
    task = f"The tool's pose for the joint values q. Return {returns}. Angles are in radians."
    cases = [_case(at(setup, q), name) for name, q in joint_poses(setup, seed)]
    return Program("fk", task, templates.template("fk(q)", task, blank, templates.dimensions(setup)), cases)


def _case(setup: ArmSetup, name: str) -> Case:
    T = tool_pose(setup.chain, np.array(setup.joints))
    answer = np.array([*T[:2, 3], np.arctan2(T[1, 0], T[0, 0])]) if setup.robot.flat else T
    return Case(
        name,
        [list(setup.joints)],
        setup,
        partial(_judge, setup, T),
        answer=[("", shown(row)) for row in np.atleast_2d(answer)],
        marks=_drawn(setup, T, ""),
    )


def _judge(setup: ArmSetup, right: Floats, values: Floats | None) -> Verdict:
    size, flat = setup.chain.size, setup.robot.flat
    if values is None or values.shape != ((3,) if flat else (4, 4)):
        return wrong_shape(values, "(x, y, phi)" if flat else "a 4×4 array")
    theirs = _in_plane(*values) if flat else values
    marks = _drawn(setup, theirs, "yours") if np.abs(theirs).max() < FAR * max(size, 1) else []
    if _apart(theirs, right, size) <= TOLERANCE:
        return Verdict(True, "Right.").drawing(marks)
    distance = float(norm(theirs[:3, 3] - right[:3, 3]))
    if distance <= TOLERANCE * size:
        otherwise, notes, credit = "The position is right, but not the orientation.", [], 0.5
    else:
        otherwise, credit = "The position is wrong.", 0.0
        notes = [f"It is {setup.display.length.with_unit(distance)} from the tool."] if marks else []
    slip = first_slip(_slips(setup, values, theirs, right), otherwise)
    return Verdict(False, slip, notes, credit=credit).drawing(marks)


def _in_plane(x: float, y: float, angle: float) -> Floats:
    return transform(rotation_about(Z, angle), (x, y, 0))


def _apart(one: Floats, other: Floats, size: float) -> float:
    """The largest difference of two transforms' entries, with their positions in sizes."""
    difference = np.abs(one - other)
    return float(max(difference[:, :3].max(), difference[:3, 3].max() / size, difference[3, 3]))


def _slips(setup: ArmSetup, values: Floats, theirs: Floats, right: Floats) -> Iterator[tuple[str, float]]:
    chain, q = setup.chain, np.array(setup.joints)
    apart = partial(_apart, size=chain.size)
    if setup.robot.flat:
        x, y, angle = values
        yield (
            "phi is in degrees, where radians are asked for.",
            apart(_in_plane(x, y, np.radians(angle)), right),
        )
        yield _ATAN, apart(_in_plane(x, y, angle + np.pi), right)
    else:
        yield "The transform is transposed. The position goes in its last column.", apart(theirs.T, right)
        yield "This is the inverse: the world as the tool sees it.", apart(theirs, inverse(right))
        links = list(_link_matrices(setup))
        backwards = reduce(np.matmul, reversed(links))
        yield "The product is in reverse order. It is A₁·A₂···Aₙ.", apart(theirs, backwards)
        for first in (1, np.eye(4)):
            yield _ENTRYWISE, apart(theirs, first * np.prod(links, axis=0))
    for text, arm, meant in [
        (DEGREES_IN, chain, np.where(chain.turns, np.radians(q), q)),
        *misreadings(setup, q),
    ]:
        misread = tool_pose(arm, meant)
        yield text, apart(theirs, misread)
        if setup.robot.flat:
            # The angle is often worked out apart from the position, and rightly.
            yield text, apart(theirs, transform(right[:3, :3], misread[:3, 3]))


def _link_matrices(setup: ArmSetup) -> Iterator[Floats]:
    """That of each row of the template's table, at the setup's joint values."""
    table, values = table_of(setup.mechanism, setup.chain), iter(setup.joints)
    for row in whole_table(table):
        q = 0.0 if row.type == "F" else next(values)
        moved = replace(row, d=row.d + q) if row.type == "P" else replace(row, theta=row.theta + q)
        yield np.matmul(*row_halves(moved, table.convention))


def _drawn(setup: ArmSetup, T: Floats, label: str) -> list[Mark]:
    """The tool's origin with its axes. In the plane, the x axis says it all."""
    axes = triad(T, 0.15 * setup.chain.size)
    return [Mark(T[None, :3, 3], label), *(axes[:1] if setup.robot.flat else axes)]
