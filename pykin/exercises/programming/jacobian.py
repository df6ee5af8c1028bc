"""Write `jacobian`: the tool's velocity for a unit rate of each joint."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.arms.posing import at
from pykin.exercises.arms.slips import misreadings
from pykin.exercises.programming import templates
from pykin.exercises.programming.judging import (
    DEGREES_IN,
    FAR,
    TOLERANCE,
    WrongShape,
    first_slip,
    shown,
    wrong_shape,
)
from pykin.exercises.programming.poses import joint_poses
from pykin.exercises.questions.question import Case, Program, Verdict, arrows
from pykin.explain.figures import Mark
from pykin.geometry.vectors import cross
from pykin.serial.forward import jacobian, joint_axes, joint_frames, tool_pose
from pykin.setups.setup import ArmSetup
from pykin.wording import listed

_ROWS = ("vx", "vy", "vz", "ωx", "ωy", "ωz")
_SWAPPED = "Rows and columns are swapped. Each joint has a column."


def program(setup: ArmSetup, seed: int) -> Program:
    rows, dof = _rows(setup), setup.chain.dof
    task = (
        f"The Jacobian at the joint values q, in the world's axes. Return a {len(rows)}×{dof} array, with a "
        f"column for each joint, and the rows {listed(_ROWS[i] for i in rows)}. v is the velocity of the "
        "tool's origin. Angles are in radians."
    )
    code = templates.template(
        "jacobian(q)", task, f"return np.zeros(({len(rows)}, {dof}))", templates.dimensions(setup)
    )
    return Program(
        "jacobian", task, code, [_case(at(setup, q), name) for name, q in joint_poses(setup, seed)]
    )


def _rows(setup: ArmSetup) -> list[int]:
    """Which of the six rows are asked for. The angular ones are, if the target has any orientation."""
    linear, angular = ([0, 1], [5]) if setup.robot.flat else ([0, 1, 2], [3, 4, 5])
    return linear if setup.target.form == "position" else linear + angular


def _case(setup: ArmSetup, name: str) -> Case:
    rows = _rows(setup)
    J = jacobian(setup.chain, np.array(setup.joints))[rows]
    return Case(
        name,
        [list(setup.joints)],
        setup,
        partial(_judge, setup, J),
        answer=[(_ROWS[i], shown(row)) for i, row in zip(rows, J, strict=True)],
        marks=_drawn(setup, J, "J"),
    )


def _errors(setup: ArmSetup, theirs: Floats, right: Floats) -> Floats:
    """Each entry's error, with lengths in sizes."""
    row_scales = np.where(np.array(_rows(setup)) < 3, setup.chain.size, 1)
    return np.asarray(np.abs(theirs - right) * setup.chain.scale / row_scales[:, None])


def _judge(setup: ArmSetup, right: Floats, values: Floats | None) -> Verdict:
    if values is not None and values.shape == right.T.shape != right.shape:
        return WrongShape(False, _SWAPPED)
    if values is None or values.shape != right.shape:
        return wrong_shape(values, f"a {len(right)}×{setup.chain.dof} array, with a column for each joint")
    errors = _errors(setup, values, right)
    are_right = (errors.max(axis=0) <= TOLERANCE).tolist()
    marks = list(zip(_drawn(setup, values, ""), are_right, strict=True)) if errors.max() < FAR else []
    if all(are_right):
        return Verdict(True, "Right.", marks=marks)
    slips = ((text, float(_errors(setup, values, matrix).max())) for text, matrix in _slips(setup, right))
    column = setup.chain.symbols[are_right.index(False)]
    row = _ROWS[_rows(setup)[int((errors[:, are_right.index(False)] > TOLERANCE).argmax())]]
    slip = first_slip(slips, f"The column of {column} is wrong.")
    notes = [f"The first wrong entry is in row {row}, column {column}."]
    return Verdict(False, slip, notes, marks=marks, credit=float(np.mean(are_right & values.any(axis=0))))


def _slips(setup: ArmSetup, right: Floats) -> Iterator[tuple[str, Floats]]:
    """Each slip, with the matrix that it leads to."""
    chain, q, rows = setup.chain, np.array(setup.joints), _rows(setup)
    J, T = jacobian(chain, q), tool_pose(chain, q)
    linear, angular, is_linear = J[:3], J[3:], np.array(rows) < 3
    if len(right) == chain.dof:
        yield _SWAPPED, right.T
    yield (
        "The angular rows come first. Put the rows of v first.",
        np.vstack([right[~is_linear], right[is_linear]]),
    )
    text = "The cross product is the wrong way round. It is z × (p − o)."
    yield text, np.vstack([np.where(chain.turns, -linear, linear), angular])[rows]
    text = "Each column has the next joint's axis. In a standard DH table, joint i has the z of frame i − 1."
    yield text, _from_the_next_axes(setup)[rows]
    yield "These entries are per degree. A Jacobian's are per radian.", np.radians(right)
    text = "This is the Jacobian in the tool's axes. It is asked for in the world's."
    yield text, np.vstack([T[:3, :3].T @ linear, T[:3, :3].T @ angular])[rows]
    text = (
        "This is the space Jacobian, whose v is that of the point at the world's origin, and not the tool's."
    )
    yield text, np.vstack([linear - cross(angular.T, T[:3, 3]).T, angular])[rows]
    for text, arm, meant in [
        (DEGREES_IN, chain, np.where(chain.turns, np.radians(q), q)),
        *misreadings(setup, q),
    ]:
        yield text, jacobian(arm, meant)[rows]


def _from_the_next_axes(setup: ArmSetup) -> Floats:
    """The Jacobian if each joint is given the axis of the next one, and the last joint the tool's."""
    chain = setup.chain
    frames = joint_frames(chain, np.array(setup.joints))
    axes, origins = joint_axes(chain, frames)
    tool_axis, tool = frames[-1, :3, 2], frames[-1, :3, 3]
    axes, origins = np.vstack([axes[1:], tool_axis]), np.vstack([origins[1:], tool])
    return np.vstack([np.where(chain.turns, cross(axes, tool - origins).T, axes.T), axes.T * chain.turns])


def _drawn(setup: ArmSetup, J: Floats, letter: str) -> list[Mark]:
    chain = setup.chain
    velocities = J.T @ np.eye(6)[_rows(setup), :3]
    tool = tool_pose(chain, np.array(setup.joints))[:3, 3]
    return arrows(tool, velocities, 0.4 * np.where(chain.turns, 1, chain.size / 2), letter)
