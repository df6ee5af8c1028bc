"""Moves are checked all along, and planned ones touch nothing."""

import numpy as np
import pytest

import pykin
from tests.collision.shapes import scattered_obstacles, true_clearance


def along(move, count):
    times = np.linspace(0, move.duration, count)
    return times, move.sample(times)[0]


@pytest.mark.parametrize("seed", range(6))
def test_a_move_is_marked_when_dense_samples_find_it_touching(robot, seed):
    rng = np.random.default_rng(seed)
    arm, marked = robot.with_obstacles(scattered_obstacles(rng)), 0
    for _ in range(6):
        move = pykin.cubic([0, 1, 2], rng.uniform(*arm.limits.T, (3, arm.dof)) * (1, 0.6, 1, 0.6))
        (times, q), marks = along(move, 3000), arm.contacts(move)
        if (touching := arm.collides(q)).any():
            marked += 1
            assert marks[0].time == pytest.approx(times[touching.argmax()], abs=0.01)
        for mark in marks:
            if not mark.text.endswith(("l1.", "l2.")):
                assert true_clearance(arm, move.sample(mark.time)[0]) < 0.02 * arm._chain.size
    assert marked


@pytest.mark.parametrize("bearing", np.linspace(0.3, 2.7, 7))
def test_a_thin_wall_is_not_jumped(bearing):
    foil = pykin.box(
        (0.2, 1e-6, 1), pykin.pose(2 * np.array([np.cos(bearing), np.sin(bearing), 0]), rpy=(0, 0, bearing))
    )
    arm = pykin.planar([1, 1]).with_obstacles([foil])
    # It goes round a hundred times as fast as between any two of the page's samples.
    (mark,) = arm.contacts(
        move := pykin.cubic([0, 5, 5.001, 10], [(0, 0), (0, 0), (3, 0), (3, 0)], np.zeros((4, 2)))
    )
    assert move.sample(mark.time)[0][0] == pytest.approx(bearing - 0.02, abs=0.02)


def test_a_straight_line_of_the_tool_is_checked_too():
    arm = pykin.planar([1, 1]).with_obstacles([pykin.sphere(0.001, (1.5, 0.1), name="pin")])
    start = arm.ik(position=(1.5, -0.8))[0].q
    assert [mark.text for mark in arm.contacts(arm.line(start, (1.5, 0.8), 1))] == ["link 2 hits pin."]


@pytest.mark.parametrize("seed", range(4))
def test_a_planned_move_is_free_smooth_within_the_limits_and_always_the_same(robot, seed):
    rng = np.random.default_rng(seed)
    arm = robot.with_obstacles(scattered_obstacles(rng, 12))
    q = rng.uniform(*arm.limits.T, (200, arm.dof))
    ends = q[(arm.clearance(q) > 0.02) & ~arm.collides(q)][:40].reshape(-1, 2, arm.dof)
    start, goal = next(pair for pair in ends if arm.contacts(pykin.cubic([0, 1], pair)))
    times, path = along(move := arm.plan(start, goal), 2000)
    assert path[[0, -1]] == pytest.approx(np.array([start, goal]))
    assert ((path >= arm.limits[:, 0]) & (path <= arm.limits[:, 1])).all()
    assert not arm.collides(path).any()
    assert min(true_clearance(arm, each) for each in path[::20]) > 0
    rates = move.sample(times)[1]
    assert abs(np.diff(rates, axis=0)).max() < 0.05 * abs(rates).max()
    assert (along(arm.plan(start, goal), 2000)[1] == path).all()


def test_a_plan_ends_in_the_branch_that_is_free():
    arm = pykin.planar([1, 1]).with_obstacles([pykin.sphere(0.2, (0, 1))])
    move = arm.plan([-1, 0], position=(1, 1))
    assert move.sample(move.duration)[0] == pytest.approx([0, np.pi / 2])


def test_a_free_move_is_left_straight():
    arm = pykin.planar([1, 1]).with_obstacles([pykin.sphere(0.2, (0, -1))])
    _, path = along(arm.plan([0, 0], [1, 2]), 20)
    assert path[:, 1] == pytest.approx(2 * path[:, 0])


@pytest.mark.parametrize(
    ("start", "goal", "said"),
    [
        ((np.pi / 2, 0), (0, 0), "start: is itself blocked: link 1 hits post"),
        ((0, 0), (np.pi / 2, 0), "goal: is itself blocked: link 1 hits post"),
        ((0, 0), (3.1, 0), "goal: is past the limits"),
        ((0, 0), (2.9, 0), "no way round was found in the time allowed"),
    ],
)
def test_no_way_names_its_cause(start, goal, said):
    arm = pykin.planar([1, 1], limits=[(-3, 3)] * 2).with_obstacles(
        [pykin.sphere(0.1, (0, 0.5), name="post")]
    )
    with pytest.raises(pykin.NoWay, match=said):
        arm.plan(start, goal)


def test_a_move_that_collides_is_not_written_into_a_sketch():
    arm = pykin.preset("servo-arm")
    move = pykin.cubic([0, 2], np.radians([(20, 90, 90, 90), (160, 90, 90, 90)]))
    post = pykin.sphere(20, arm.fk(move.sample(1)[0])[:3, 3], name="post")
    with pytest.raises(pykin.InputError, match=r"cannot be played.*hits post"):
        arm.with_obstacles([post]).sketch(move=move)


def test_an_arm_with_no_shapes_goes_straight():
    arm = pykin.planar([1, 1])
    assert len((move := arm.plan([-1, 0], [1, 0])).times) == 2
    assert arm.contacts(move) == ()
