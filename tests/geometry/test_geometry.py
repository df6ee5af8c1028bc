import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pykin import InputError
from pykin.geometry.circles import circle_intersections
from pykin.geometry.equations import solve_sin_cos
from pykin.geometry.rotations import (
    from_quaternion,
    from_rpy,
    from_zyz,
    nearest_rotation,
    to_quaternion,
    to_rpy,
    to_zyz,
    wrap,
)
from pykin.geometry.transforms import inverse, transform
from tests.reference import rot

angles = st.floats(-np.pi, np.pi) | st.sampled_from([0, np.pi / 2, -np.pi / 2, np.pi])
numbers = st.floats(-5, 5)


@given(angles, angles, angles)
def test_fixed_angles_turn_about_x_then_y_then_z(roll, pitch, yaw):
    expected = rot("z", yaw) @ rot("y", pitch) @ rot("x", roll)
    assert from_rpy(roll, pitch, yaw) == pytest.approx(expected[:3, :3], abs=1e-14)


@given(angles, angles, angles)
def test_fixed_angles_rebuild_their_rotation_even_in_gimbal_lock(roll, pitch, yaw):
    R = from_rpy(roll, pitch, yaw)
    assert from_rpy(*to_rpy(R)) == pytest.approx(R, abs=1e-11)


@given(angles, angles, angles, numbers, numbers, numbers)
def test_a_transform_times_its_inverse_is_the_identity(roll, pitch, yaw, x, y, z):
    T = transform(from_rpy(roll, pitch, yaw), [x, y, z])
    assert T @ inverse(T) == pytest.approx(np.eye(4), abs=1e-13)


@given(st.floats(-100, 100))
def test_wrapping_keeps_the_direction(angle):
    assert abs(wrap(angle)) <= np.pi + 1e-8
    assert np.exp(1j * wrap(angle)) == pytest.approx(np.exp(1j * angle))


@given(numbers, numbers, angles)
def test_the_sine_and_cosine_equation_holds_for_both_roots(a, b, theta):
    c = a * np.sin(theta) + b * np.cos(theta)
    roots = solve_sin_cos(a, b, c)
    assert a * np.sin(roots) + b * np.cos(roots) == pytest.approx([c, c], abs=1e-12)
    if np.hypot(a, b) > 0.1:
        assert np.abs(wrap(roots - theta)).min() < 1e-6


def test_the_sine_and_cosine_equation_has_no_root_beyond_its_amplitude():
    assert np.isnan(solve_sin_cos(3, 4, 5.001)).all()
    assert solve_sin_cos(3, 4, 6, nearest=True) == pytest.approx([np.arctan2(3, 4)] * 2)


@given(numbers, numbers, numbers, numbers)
def test_circles_through_a_point_meet_on_both_circles(x, y, px, py):
    centre, point = complex(x, y), complex(px, py)
    found = circle_intersections(1j, abs(point - 1j), centre, abs(point - centre))
    assert np.abs(found - 1j) == pytest.approx([abs(point - 1j)] * 2, abs=1e-9)
    assert np.abs(found - centre) == pytest.approx([abs(point - centre)] * 2, abs=1e-9)


@pytest.mark.parametrize(("centre", "radius"), [(3, 1), (0.2, 0.4), (0.5, 3)])
def test_circles_apart_or_nested_do_not_meet(centre, radius):
    assert np.isnan(circle_intersections(0, 1, centre, radius)).all()


@given(angles, angles, angles)
def test_a_rotation_typed_to_three_decimals_is_taken_as_the_nearest_one(roll, pitch, yaw):
    R = from_rpy(roll, pitch, yaw)
    fixed = nearest_rotation(R.round(3), "pose")
    assert fixed @ fixed.T == pytest.approx(np.eye(3), abs=1e-13)
    assert fixed == pytest.approx(R, abs=1e-3)


@pytest.mark.parametrize(("diagonal", "cause"), [([1, 1, -1], "mirror"), ([1.01, 1.01, 1.01], "scales")])
def test_a_mirror_or_a_scaling_is_refused(diagonal, cause):
    with pytest.raises(InputError, match=f"pose: .*{cause}"):
        nearest_rotation(np.diag(diagonal).astype(float), "pose")


@given(angles, angles, angles)
def test_euler_angles_turn_about_the_moving_axes_and_come_back(first, second, third):
    R = from_zyz(first, second, third)
    assert pytest.approx((rot("z", first) @ rot("y", second) @ rot("z", third))[:3, :3], abs=1e-14) == R
    assert from_zyz(*to_zyz(R)) == pytest.approx(R, abs=1e-11)


@given(angles, angles, angles)
def test_a_quaternion_holds_half_the_angle_about_its_axis_and_comes_back(roll, pitch, yaw):
    assert from_quaternion(2 * np.cos(roll / 2), 0, 2 * np.sin(roll / 2), 0) == pytest.approx(
        rot("y", roll)[:3, :3]
    )
    R = from_rpy(roll, pitch, yaw)
    assert from_quaternion(*to_quaternion(R)) == pytest.approx(R, abs=1e-13)
