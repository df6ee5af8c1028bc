"""Tables that are converted or derived describe the same arm."""

from dataclasses import asdict

import numpy as np
import pytest

from pykin.geometry.transforms import Placement
from pykin.serial.chain import Chain, Follows, Joint
from pykin.serial.dh import Row, chain_from_dh, in_other_convention
from pykin.serial.forward import jacobian, tool_pose
from pykin.serial.to_dh import dh_table
from tests.reference import dh_fk, rot, shift


@pytest.mark.parametrize(("convention", "other"), [("standard", "modified"), ("modified", "standard")])
@pytest.mark.parametrize("seed", range(4))
def test_switching_convention_keeps_the_arm_and_switching_back_restores_the_table(convention, other, seed):
    rng = np.random.default_rng(seed)
    rows = tuple(Row(kind, *rng.uniform(-1, 1, 4) * rng.integers(0, 2, 4)) for kind in "RPRR")
    converted, q = in_other_convention(rows, convention), rng.uniform(-3, 3, 4)
    assert dh_fk(map(asdict, converted), q, other) == pytest.approx(dh_fk(map(asdict, rows), q, convention))
    assert in_other_convention(converted, other) == rows


def assert_same_fk(chain):
    rows, base, tool = dh_table(chain)
    q = np.random.default_rng(0).uniform(-3, 3, (5, chain.dof))
    assert tool_pose(chain_from_dh(rows, "standard", base, tool), q) == pytest.approx(
        tool_pose(chain, q), abs=1e-10
    )
    return rows


def random_frame(rng):
    return Placement(rng.uniform(-1, 1, 3), rng.uniform(-3, 3, 3)).matrix


@pytest.mark.parametrize("seed", range(6))
def test_any_chain_has_a_dh_table(seed):
    rng = np.random.default_rng(seed)
    joints = [Joint(kind, random_frame(rng), random_frame(rng)[:3, 0]) for kind in "RRPRPR"]
    assert_same_fk(Chain(tuple(joints), random_frame(rng)))


@pytest.mark.parametrize("offset", [(0.4, 0.1, 0.2), (0, 0, 0.3)])
@pytest.mark.parametrize("tilt", [0, 1e-12, 1e-9, 1e-6, 1e-3, 0.019, 0.021, np.pi, np.pi - 1e-5])
def test_parallel_and_nearly_parallel_axes_give_lengths_of_the_arms_own_size(tilt, offset):
    step = shift(*offset) @ rot("z", 0.7) @ rot("x", tilt)
    rows = assert_same_fk(Chain((Joint("R", np.eye(4)), Joint("R", step), Joint("R", step)), step))
    assert max(abs(row.d) for row in rows) < (25 if tilt == 0.021 else 1)


def test_a_followers_row_names_its_leader_and_its_jacobian_adds_both():
    step = shift(0.3, 0, 0.1) @ rot("x", 0.8)
    joints = Joint("R", step, name="wrist"), Joint("R", step, follows=Follows(0, -2, 0.3)), Joint("P", step)
    chain = Chain(joints, step)
    assert [(row.follows, row.multiplier) for row in assert_same_fk(chain)] == [
        ("", 1),
        ("wrist", -2),
        ("", 1),
    ]
    q, h = np.array([0.4, 0.2]), 1e-6 * np.eye(2)
    rates = (tool_pose(chain, q + h) - tool_pose(chain, q - h))[:, :3, 3].T / 2e-6
    assert jacobian(chain, q)[:3] == pytest.approx(rates, abs=1e-8)
