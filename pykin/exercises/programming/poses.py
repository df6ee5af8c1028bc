"""The poses that a student's function is tried on: seeded ones, and those that break a careless function.

A hand-in has only the outputs, so a variant must have the same poses in every release.
"""

import math
from collections.abc import Iterator

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.questions.variants import draws, tidy
from pykin.geometry.vectors import across, norm, unit
from pykin.ik.methods import usual_rank
from pykin.ik.target import task_jacobian
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames, tool_pose
from pykin.serial.limits import travel
from pykin.serial.plane import ALIGNED
from pykin.setups.setup import ArmSetup

_SEEDED = 4
_QUADRANTS = {
    "x > 0, y > 0": (1, 1),
    "x < 0, y > 0": (-1, 1),
    "x < 0, y < 0": (-1, -1),
    "x > 0, y < 0": (1, -1),
}
# The least singular value, in sizes, of an ordinary pose and of a singular one.
_REGULAR, _SINGULAR = 0.03, 1e-9
# The search for a singular angle tries so many in a round. The next round is between the best's neighbours.
_ANGLES, _ROUNDS = 33, 12


def ordinary_poses(setup: ArmSetup, seed: int) -> list[tuple[str, Floats]]:
    """Some at random, and then one with the tool in each quadrant that it reaches.

    Revolute joints turn fully.
    """
    chain, (low, high) = setup.chain, travel(setup.chain)
    low, high = np.where(chain.turns, [[-math.pi], [math.pi]], [low + 0.1 * (high - low), high])
    drawn = np.array(
        [
            tidy(low + shares * (high - low), chain.turns.tolist(), chain.size)
            for shares in draws(seed, chain.dof)
        ]
    )
    is_regular = _least_singular_value(setup, drawn) > _REGULAR
    candidates = drawn[is_regular] if is_regular.sum() >= 4 * _SEEDED else drawn
    found = [("at random", q) for q in candidates[:_SEEDED]]
    rest = candidates[_SEEDED:]
    places = tool_pose(chain, rest)[:, :2, 3] / chain.size
    for name, signs in _QUADRANTS.items():
        found += [(name, q) for q in rest[(places * signs > 0.01).all(axis=1)][:1]]
    return found


def stretched_pose(setup: ArmSetup, seed: int) -> tuple[Floats, Floats] | None:
    """A pose with the elbow stretched, and the direction in which the arm then reaches no farther."""
    chain = setup.chain
    _, start = ordinary_poses(setup, seed)[1]
    if not (elbow := _elbow(chain, start)):
        return None

    def reach(q: Floats) -> Floats:
        """From the shoulder's axis to the wrist, or to the tool if no joint follows the elbow."""
        frames = joint_frames(chain, q)
        axes, origins = joint_axes(chain, frames)
        end = frames[-1, :3, 3] if elbow == chain.dof - 1 else origins[min(elbow + 2, chain.dof - 1)]
        return across(end - origins[elbow - 1], axes[elbow])

    singular = list(_singular_poses(setup, start, elbow))
    if not singular:
        return None
    q = max(singular, key=lambda q: float(norm(reach(q))))
    return (q, unit(reach(q))) if norm(reach(q)) > _SINGULAR * chain.size else None


def _elbow(chain: Chain, q: Floats) -> int | None:
    """The first revolute joint that is parallel to a revolute one before it."""
    axes = joint_axes(chain, joint_frames(chain, q))[0]
    pairs = (i for i in range(1, chain.dof) if chain.turns[i - 1] and chain.turns[i])
    return next((i for i in pairs if abs(axes[i] @ axes[i - 1]) > 1 - ALIGNED), None)


def _singular_poses(setup: ArmSetup, start: Floats, joint: int) -> Iterator[Floats]:
    """Those that differ from a pose only in one joint's angle."""

    def with_angles(angles: Floats) -> Floats:
        return np.where(np.arange(len(start)) == joint, angles[:, None], start)

    angles = np.linspace(-math.pi, math.pi, 72, endpoint=False)
    values = _least_singular_value(setup, with_angles(angles))
    for angle in angles[(values < np.roll(values, 1)) & (values <= np.roll(values, -1))]:
        width = angles[1] - angles[0]
        for _ in range(_ROUNDS):
            tried = angle + np.linspace(-width, width, _ANGLES)
            least = _least_singular_value(setup, with_angles(tried))
            angle, width = tried[least.argmin()], tried[1] - tried[0]
        if least.min() < _SINGULAR:
            yield with_angles(np.array([round(angle, 12)]))[0]


def _least_singular_value(setup: ArmSetup, q: Floats) -> Floats:
    task = setup.target_task
    values = np.linalg.svd(task_jacobian(setup.chain, task, q), compute_uv=False)
    return np.asarray(values[:, max(usual_rank(setup.chain, task), 1) - 1])


def joint_poses(setup: ArmSetup, seed: int) -> list[tuple[str, Floats]]:
    """The poses for a function of the joint values."""
    stretched = stretched_pose(setup, seed)
    return [
        *ordinary_poses(setup, seed),
        ("all joints at zero", np.zeros(setup.chain.dof)),
        *([("elbow stretched", stretched[0])] if stretched else []),
    ]
