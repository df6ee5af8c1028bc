import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pykin


def test_a_quintic_from_rest_to_rest_is_the_textbooks():
    move = pykin.quintic([0, 2], [10, 26])
    assert move.coefficients[0] == pytest.approx([10, 0, 0, 10 * 16 / 8, -15 * 16 / 16, 6 * 16 / 32])


def test_quintics_pass_their_points_with_no_jump_in_velocity_or_acceleration():
    times, points = np.array([1, 2, 4, 4.5]), np.random.default_rng(0).normal(size=(4, 3)).cumsum(0)
    move = pykin.quintic(times, points, "smooth")
    position, velocity, acceleration = move.sample(times)
    assert position == pytest.approx(points)
    assert velocity == pytest.approx(pykin.cubic(times, points, "smooth").sample(times)[1])
    assert acceleration == pytest.approx(0 * points, abs=1e-9)
    assert np.array(move.sample(times[1:] - 1e-9)) == pytest.approx(
        np.array(move.sample(times[1:])), abs=1e-5
    )


@pytest.mark.parametrize(
    ("start", "end", "duration", "peak"),
    [(0, 10, 7, 2), (10, 0, 7, -2), (0, 1, 2, 1), (0, 4, 4, 2), (3, 3, 0, 0)],
    ids=["cruising", "backwards", "a triangle", "just reaching its speed", "of no length"],
)
def test_a_trapezoid_takes_the_least_time(start, end, duration, peak):
    move = pykin.trapezoid(start, end, 2, 1)
    assert move.duration == pytest.approx(duration)
    assert move.sample(duration / 2)[:2] == pytest.approx(((start + end) / 2, peak))
    assert np.array(move.sample([-1, duration + 1])).tolist() == [[start, end], [0, 0], [0, 0]]
    assert move.sample(move.duration)[:2] == pytest.approx((end, 0))


def test_joints_with_equal_limits_keep_in_step_and_a_still_one_stays():
    position = pykin.trapezoid([0, 1, 5], [10, -1, 5], 2, 1).sample(np.linspace(0, 7, 30))[0]
    assert position[:, 1] == pytest.approx(1 - position[:, 0] / 5)
    assert (position[:, 2] == 5).all()


def test_a_ramp_that_is_a_sliver_of_the_move_is_still_there():
    assert pykin.trapezoid(0, 1000, 0.001, 1000).sample(0)[:2] == (0, 0)
    move = pykin.trapezoid([0, 0], [0.1, 1e-4], [1e-5, 0.1], [1000, 100])
    assert (move.sample(move.times)[1] <= np.multiply([1e-5, 0.1], 1 + 1e-9)).all()


amounts = st.floats(0.01, 100)


@given(
    st.lists(st.tuples(st.one_of(st.just(0), st.floats(-50, 50)), amounts, amounts), min_size=1, max_size=6)
)
def test_joints_finish_together_within_their_limits_as_soon_as_the_slowest_can(joints):
    end, speed, push = np.array(joints, float).T
    move = pykin.trapezoid(0 * end, end, speed, push)
    alone = np.where(
        np.abs(end) * push > speed**2, np.abs(end) / speed + speed / push, 2 * np.sqrt(np.abs(end) / push)
    )
    assert move.duration == pytest.approx(alone.max())
    t = np.sort(np.concatenate([np.linspace(0, move.duration, 50), move.times]))
    position, velocity, acceleration = move.sample(t)
    assert (np.abs(velocity) <= speed * (1 + 1e-9)).all()
    assert (np.abs(acceleration) <= push * (1 + 1e-6)).all()
    assert np.diff(position, axis=0) == pytest.approx(
        np.diff(t)[:, None] * (velocity[1:] + velocity[:-1]) / 2, abs=1e-6
    )
    assert position[-1] == pytest.approx(end, abs=1e-9)
    assert (np.abs(move.sample(0.99 * move.duration)[1]) > 0)[np.abs(end) > 1e-9].all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pykin.trapezoid(0, 1, 0, 1), "max_velocity: must be above zero"),
        (lambda: pykin.trapezoid([0, 0], [1, 1], 1, [1, -1]), "max_acceleration: must be above zero"),
        (lambda: pykin.trapezoid([0, 0], [1, 1], [1, 1, 1], 1), "max_velocity: must be 1 number or 2"),
        (lambda: pykin.trapezoid([0, 0], [1], 1, 1), "end: must be 2 numbers"),
        (lambda: pykin.quintic([0, 1, 1], [0, 1, 2]), r"times\[2\]: must be later"),
        (lambda: pykin.quintic(range(201), range(201)), "limit is 200"),
    ],
)
def test_a_bad_profile_names_its_fault(call, message):
    with pytest.raises(pykin.InputError, match=message):
        call()
