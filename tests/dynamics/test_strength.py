"""Worst poses, payloads, verdicts and the quickest timing, against brute force and closed forms."""

import numpy as np
import pytest

import pykin

pytestmark = pytest.mark.filterwarnings("ignore:.*triangle inequality")
RATED = [
    "two-link-masses",
    "servo-arm",
    "parallelogram-arm",
    "five-dof-masses",
    "puma560-masses",
    "ur5-masses",
]


def within_limits(arm, count, seed=0):
    low, high = np.clip(arm.limits.T, -np.pi, np.pi)
    return np.random.default_rng(seed).uniform(low, high, (count, arm.dof))


@pytest.mark.parametrize("name", RATED)
def test_no_pose_within_the_limits_is_worse_than_the_worst(name):
    arm = pykin.preset(name).with_payload(0.2, (0.01, 0, 0))
    verdict = arm.strength(within_limits(arm, 1)[0])
    found = np.abs(arm.inverse_dynamics(within_limits(arm, 20_000))).max(axis=0)
    assert (verdict.worst >= found * (1 - 1e-3) - 1e-9).all()
    assert np.abs(arm.inverse_dynamics(verdict.worst_poses).diagonal()) == pytest.approx(
        verdict.worst, abs=1e-9
    )
    assert (np.clip(verdict.worst_poses, *arm.limits.T) == verdict.worst_poses).all()


@pytest.mark.parametrize("name", RATED)
def test_the_most_payload_uses_up_one_rating_exactly(name):
    arm = pykin.preset(name)
    poses = within_limits(arm, 5)
    for q, most in zip(poses, arm.max_payload(poses), strict=True):
        used = np.abs(arm.with_payload(most).inverse_dynamics(q)) / arm.effort_limits
        assert used.max() == pytest.approx(1)


def test_an_arm_that_cannot_hold_itself_has_no_payload_and_one_without_ratings_has_any():
    arm = pykin.planar([1]).with_masses([2])
    assert np.isnan(arm.with_motors([5]).max_payload([0]))
    assert arm.max_payload([0]) == np.inf


def test_a_verdict_has_the_peak_the_rms_and_the_margin_of_a_cubic():
    # With J = 1 and no gravity, the torque falls evenly from 6 to −6.
    arm = pykin.planar([1]).with_masses([3]).with_gravity([0, 0]).with_motors([{"torque": 0.5, "ratio": 10}])
    verdict = arm.strength(pykin.cubic([0, 1], [[0], [1]]))
    assert (*verdict.peak, *verdict.rms, *verdict.margins) == pytest.approx((6, 6 / 3**0.5, -0.2), rel=1e-3)
    assert not verdict.enough
    assert {mark.kind for mark in verdict.marks} == {"torque"}
    assert "θ₁" in str(verdict).splitlines()[-1]


def test_a_line_is_marked_where_a_joint_passes_its_top_speed():
    arm = pykin.planar([1, 1]).with_motors([{"speed": np.pi}] * 2)
    assert not arm.line([0, 1], (0.2, 1.2), 3).marks
    move = arm.line([0, 1], (0.2, 1.2), 0.3)
    first = min(move.marks, key=lambda mark: mark.time)
    assert first.kind == "speed"
    assert np.abs(move.sample(first.time)[1]).max() == pytest.approx(np.pi, rel=0.05)


@pytest.mark.parametrize(("speed", "seconds"), [(10, 2.0), (0.5, 2.5)])
def test_one_joint_goes_bang_bang_or_as_a_trapezoid(speed, seconds):
    arm = pykin.planar([1]).with_masses([3]).with_gravity([0, 0]).with_motors([1])
    assert seconds < arm.quickest(pykin.quintic([0, 7], [[0], [1]]), speed).duration < 1.01 * seconds


MOVES = {
    "cubic": lambda arm, q: pykin.cubic([0, 1, 2, 4], q),
    "smooth": lambda arm, q: pykin.cubic([0, 1, 2, 4], q, "smooth"),
    "quintic": lambda arm, q: pykin.quintic([0, 1, 2, 4], q),
    "trapezoid": lambda arm, q: pykin.trapezoid(q[0], q[1], 1, 2),
    "line": lambda arm, q: arm.line([0, -1, 1.5, -1, 1, 0], arm.fk([0.6, -1.3, 1.2, -1, 1.3, 0.5]), 2),
}


@pytest.mark.parametrize("acceleration", [5, 1000])
@pytest.mark.parametrize("kind", MOVES)
def test_the_quickest_move_keeps_its_path_and_is_always_at_a_limit_and_never_past_one(kind, acceleration):
    arm = pykin.preset("ur5-masses")
    path = MOVES[kind](arm, within_limits(arm, 4, seed=3) / 2)
    move = arm.quickest(path, max_acceleration=acceleration)
    times = np.linspace(0, move.duration, 20_001)
    q, rates, accelerations = move.sample(times)
    used = np.hstack(
        [
            rates / arm.velocity_limits,
            accelerations / acceleration,
            arm.inverse_dynamics(q, rates, accelerations) / arm.effort_limits,
        ]
    )
    nearest = np.abs(used).max(axis=1)
    assert nearest.max() <= 1
    assert (nearest > 0.95).mean() > 0.93
    assert np.abs(rates[[0, -1]]).max() < 1e-6
    assert np.abs(np.gradient(q, times, axis=0) - rates).max() <= 0.03
    along = path.sample(np.linspace(path.times[0], path.times[-1], 20_001))[0]
    assert max(np.abs(along - each).max(axis=1).min() for each in q[::400]) < 1e-3


def test_a_wait_keeps_its_length():
    move = pykin.planar([1]).quickest(pykin.cubic([0, 9, 10.5, 20], [0, 1, 1, 0]), max_acceleration=4)
    assert move.duration == pytest.approx(1 + 1.5 + 1, rel=5e-3)


@pytest.mark.parametrize(
    ("arm", "message"),
    [
        (pykin.planar([1]).with_masses([2]).with_motors([5]), "θ₁ has no strength left"),
        (pykin.planar([1]).with_motors([{"torque": 5, "mass": 1}]), "max_acceleration: is needed"),
        (pykin.planar([1]), "max_acceleration: is needed"),
    ],
)
def test_a_move_that_cannot_be_timed_says_why(arm, message):
    with pytest.raises(pykin.InputError, match=message):
        arm.quickest(pykin.cubic([0, 1], [[-1], [1]]))


def test_the_climb_to_a_worst_pose_follows_a_narrow_ridge_to_its_top():
    rows = [
        {"a": 0.3, "alpha": -np.pi / 2, "theta": np.pi / 6, "mass": 2, "centre": [-0.2, 0.1, -0.2]},
        {"a": 0.3, "mass": 2, "centre": [0, -0.2, -0.2]},
        {"mass": 1},
        {"a": 0.5, "theta": np.pi / 6, "mass": 3, "centre": [-0.2, 0.1, 0.1]},
    ]
    arm = pykin.from_dh(rows, "modified").with_payload(0.5, (0.1, 0, 0.05))
    verdict = arm.strength([-1.622, -0.474, -1.586, 3.133])
    assert verdict.worst[1] >= verdict.peak[1]


def test_a_verdict_says_so_if_a_motor_is_strong_enough_but_too_slow():
    arm = pykin.planar([1]).with_masses([1]).with_motors([{"torque": 100, "speed": 0.1}])
    assert "°/s" in str(arm.strength(pykin.cubic([0, 1], [[0], [1]]))).splitlines()[-1]
