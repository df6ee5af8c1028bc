"""The usual ways to misread an arm or its joint values. Each explains an answer that it would lead to."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.questions.judging import sign_slip
from pykin.geometry.transforms import transform
from pykin.serial.chain import Chain
from pykin.serial.forward import joint_axes, joint_frames
from pykin.serial.plane import ALIGNED
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.robot import chain_of
from pykin.setups.setup import ArmSetup

LAST_LINK = "The last link is forgotten: this answer is right for the last joint, but not for the tool."
MIXED = "Standard and modified DH are mixed up."


def _elbows(chain: Chain) -> list[int]:
    """The revolute joints whose axis is parallel to the previous one."""
    if chain.coupled:
        return []
    axes = joint_axes(chain, joint_frames(chain, np.zeros(chain.dof)))[0]
    return [
        i
        for i in range(1, chain.dof)
        if chain.turns[i - 1 : i + 1].all() and axes[i] @ axes[i - 1] > 1 - ALIGNED
    ]


def absolute_angle(chain: Chain, q: Floats, joint: int) -> float:
    """The sum of a joint's angle and those of the parallel joints just before it."""
    return float(q[joint]) + (absolute_angle(chain, q, joint - 1) if joint in _elbows(chain) else 0)


def misreadings(setup: ArmSetup, q: Floats) -> Iterator[tuple[str, Chain, Floats]]:
    """Each mistake, with the arm and the joint values that someone who made it had in mind."""
    chain, elbows = setup.chain, _elbows(setup.chain)
    relative = "Here each angle is relative: it is measured from the extension of the previous link."
    if elbows:
        differences = q.copy()
        differences[elbows] -= q[np.array(elbows) - 1]
        yield f"These are worked as absolute angles, from a fixed direction. {relative}", chain, differences
    # Any of the bends may be an interior angle, and that does not say which way it bends.
    for signs in list(product((0, 1, -1), repeat=len(elbows[:3])))[1:]:
        bent = q.copy()
        for i, sign in zip(elbows, signs, strict=False):
            bent[i] = sign * (math.pi - q[i]) if sign and q[i] > 0 else q[i]
        if (bent != q).any():
            yield f"The interior angle between two links is used as the joint angle. {relative}", chain, bent
    if chain.tool[:3, 3].any():
        yield LAST_LINK, replace(chain, tool=transform(chain.tool[:3, :3]), given_size=chain.size), q
    if isinstance(arm := setup.mechanism, DHArm):
        other = replace(arm, convention="modified" if arm.convention == "standard" else "standard")
        mixed = replace(chain_of(other, setup.robot.unit), given_size=chain.size)
        text = f"This table is {arm.convention}, but the answer uses the {other.convention} link matrix."
        yield f"{MIXED} {text}", mixed, q
    for i, symbol in enumerate(chain.symbols):
        text, meant = sign_slip(q, i, symbol)
        yield text, chain, meant
