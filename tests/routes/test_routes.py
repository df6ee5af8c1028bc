"""Routes against what they must do: keep to the path and the limits, and agree with brute force."""

from itertools import pairwise, product

import numpy as np
import pytest

import pykin
from tests.reference import random_rows

UR = pykin.preset("ur5")
BENT = np.array([0.3, -1.4, 1.9, -1.6, -1.3, 0.4])


def sampled(route, count=3000):
    times = np.linspace(0, route.duration, count)
    return times, *route.sample(times)


def off_lines(points, corners):
    """How far each point is from the lines between the corners."""
    starts, chords = corners[:-1], np.diff(corners, axis=0)
    shares = np.clip(
        np.einsum("nsi,si->ns", points[:, None] - starts, chords) / (chords**2).sum(axis=1), 0, 1
    )
    return np.linalg.norm(points[:, None] - starts - shares[..., None] * chords, axis=2).min(axis=1)


def poses(arm, seed, count, spread=0.4, around=BENT):
    return arm.fk(around + np.random.default_rng(seed).uniform(-spread, spread, (count, arm.dof)))


@pytest.mark.parametrize("seed", range(3))
def test_each_branch_has_a_route_that_keeps_to_the_lines_and_within_the_limits(seed):
    targets = poses(UR, seed, 5)
    routes = UR.routes(targets, max_velocity=1.5, max_acceleration=4)
    assert {each.label for each in routes} == {each.label for each in UR.ik(targets[0])}
    feasible = [each for each in routes if each.feasible]
    assert feasible == sorted(routes[: len(feasible)], key=lambda each: each.duration)
    assert feasible
    for route in feasible:
        assert UR.fk(route.q) == pytest.approx(targets, abs=1e-9)
        assert route.sample(route.times)[0] == pytest.approx(route.q, abs=1e-9)
        times, q, rates, accelerations = sampled(route)
        assert off_lines(UR.fk(q)[:, :3, 3], targets[:, :3, 3]).max() < 1e-4
        assert 1 < abs(rates).max() <= 1.5 + 1e-9
        assert 3.5 < abs(accelerations).max() <= 4 + 1e-6
        assert np.gradient(q, times, axis=0) == pytest.approx(rates, abs=0.02)
        assert abs(np.diff(rates, axis=0)).max() <= 4 * times[1] + 1e-6


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_general_arm_is_followed_in_the_branch_that_made_the_path(seed):
    arm, rng = pykin.from_dh(random_rows(seed, "RRRRRR")), np.random.default_rng(seed)
    q = rng.uniform(-3, 3, 6) + np.linspace(0, 0.5, 40)[:, None] * rng.uniform(-1, 1, 6)
    (own,) = (each for each in arm.routes(arm.fk(q)) if np.allclose(np.cos(each.q[0] - q[0]), 1))
    assert own.q - own.q[0] == pytest.approx(q - q[0], abs=1e-6)


def test_a_curve_of_many_points_is_taken_without_a_stop():
    q = BENT + np.linspace(0, 1, 400)[:, None] * [1, 0.1, -0.2, 0.3, 0.2, 1]
    speeds = np.linalg.norm(sampled(UR.routes(UR.fk(q))[0])[2], axis=1)
    assert speeds[600:-600].min() > 0.5 * speeds.max()


def test_a_line_that_leaves_the_workspace_between_its_points_stops_there():
    routes = pykin.planar([1, 0.5]).routes([(1, 0.3), (-1, 0.3), (-1, 0.5)])
    assert [(each.feasible, len(each.q)) for each in routes] == [(False, 1)] * 2
    assert routes[0].reason == "Between points 1 and 2, the path leaves the workspace."
    end = pykin.planar([1, 0.5]).fk(routes[0].sample(routes[0].duration)[0])[:2, 3]
    assert end == pytest.approx([0.4, 0.3], abs=1e-4)


def test_with_the_first_point_out_of_reach_there_is_no_route():
    routes = pykin.planar([1, 1]).routes([(3, 0), (1, 1)])
    assert not routes
    assert routes.reason.startswith("Point 1 cannot be reached. Out of reach")
    later = pykin.planar([1, 1]).routes([(1, 1), (3, 0), (1, 0)], "joint")[0]
    assert (later.reason, len(later.q)) == ("At point 2, the target is out of reach.", 1)


def test_of_routes_that_all_fail_the_one_that_gets_farthest_without_a_fault_is_first():
    routes = pykin.planar([1, 1], limits=[None, (-3, 0)]).routes([(1, 1), (1.5, 0), (3, 0)])
    assert [each.reason.split(",")[0] for each in routes] == ["Between points 2 and 3", "At point 1"]


def test_whole_turns_are_chosen_to_keep_within_the_limits():
    arm = pykin.planar([1, 1], limits=[(-2 * np.pi, 2 * np.pi), None])
    circle = 1.5 * np.exp(1j * np.linspace(1, 1 + 3 * np.pi, 200))
    for route in arm.routes(np.column_stack([circle.real, circle.imag])):
        assert route.feasible
        assert route.q[0, 0] < -np.pi
        assert route.q[-1, 0] - route.q[0, 0] == pytest.approx(3 * np.pi)


def seconds_of(starts, ends, speed, acceleration):
    return max(pykin.trapezoid(starts, ends, speed, acceleration).duration, 0)


@pytest.mark.parametrize("seed", range(8))
def test_the_sequence_of_branches_is_the_best_of_all_sequences(seed):
    rng, turn = np.random.default_rng(seed), 2 * np.pi
    arm = pykin.planar([1, 0.8, 0.4], limits=[(-4, 4), (-2.8, 2.8), (-5, 2.5)])
    arm = arm.with_obstacles([pykin.sphere(0.15, (1.3, 1.3))] * (seed % 2))
    q = rng.uniform(-2.5, 2.5, (30, 3))
    targets = arm.fk(q[~arm.collides(q)][:4])

    def every_pose(target):
        every = np.array(
            [b.q + turn * np.array(k) for b in arm.ik(target) for k in product((-1, 0, 1), repeat=3)]
        )
        return every[((every >= arm.limits[:, 0]) & (every <= arm.limits[:, 1])).all(axis=1)]

    nodes = list(map(every_pose, targets))
    edges = [
        [
            [np.inf if arm.contacts(pykin.cubic([0, 1], [a, b])) else seconds_of(a, b, 1, 2) for b in after]
            for a in before
        ]
        for before, after in pairwise(nodes)
    ]
    for route in arm.routes(targets, "joint", max_velocity=1, max_acceleration=2):
        totals = [
            sum(edge[a][b] for edge, (a, b) in zip(edges, pairwise(picks), strict=True))
            for picks in product(*(range(len(each)) for each in nodes))
            if np.allclose(np.cos(nodes[0][picks[0]] - route.q[0]), 1)
        ]
        best = min(totals, default=np.inf)
        assert (route.duration if route.feasible else np.inf) == pytest.approx(best, rel=2e-3)


def test_a_cuspidal_arm_ends_a_closed_path_in_another_branch():
    arm = pykin.preset("cuspidal-3r")
    for start in np.random.default_rng(0).uniform(-3, 3, (200, 3)):
        for other in arm.ik(position=arm.fk(start)[:3, 3], near=start).branches[1:]:
            q = np.linspace(start, other.q, 300)
            determinants = np.linalg.det(arm.jacobian(q)[:, :3])
            if (
                determinants.min() * determinants.max() > 0
                and abs(determinants).min() > 0.2 * abs(determinants).max()
            ):
                (own,) = (
                    each
                    for each in arm.routes(arm.fk(q)[:, :3, 3])
                    if np.allclose(np.cos(each.q[0] - start), 1)
                )
                assert own.feasible
                assert own.remark.startswith("It ends in another branch")
                assert own.remark.endswith("without passing a singularity.")
                return
    pytest.fail("No change of branch was found.")


def test_a_closed_job_of_joint_moves_ends_in_the_pose_that_it_began_in():
    for route in UR.routes(poses(UR, 3, 5, 2), "joint", closed=True):
        assert np.cos(route.q[-1] - route.q[0]) == pytest.approx(1)


def test_a_line_through_the_wrists_singularity_goes_on_and_is_marked():
    q = np.zeros((3, 6)) + np.outer([-1, 0, 1], [0, 0.1, 0, 0, 0.5, 0]) + [0, 0.3, -0.3, 0, 0, 0]
    puma = pykin.preset("puma560")
    (route,) = (each for each in puma.routes(puma.fk(q)) if np.allclose(each.q[0], q[0]))
    assert route.q[-1] == pytest.approx(q[-1], abs=1e-6)
    assert puma.fk(route.q) == pytest.approx(puma.fk(q), abs=1e-9)
    assert [(mark.kind, "wrist" in mark.text) for mark in route.marks] == [("singularity", True)]


def test_both_elbows_set_out_from_a_stretched_arm():
    routes = pykin.planar([1, 1]).routes([(2, 0), (1, 1)])
    assert {(each.label, each.feasible) for each in routes} == {("elbow up", True), ("elbow down", True)}


def test_a_joint_that_would_whip_round_between_two_close_points_jumps():
    line = np.column_stack([np.linspace(-1, 1, 40), np.full(40, 0.005)])
    assert "would have to jump" in pykin.planar([1, 1]).routes(line)[0].reason
    assert pykin.planar([1, 1]).routes(line[[0, -1]])[0].feasible


def test_a_spare_joint_is_used_to_get_past_an_obstacle():
    bare = pykin.planar([1, 1, 1])
    line = [(2.7, 0), (1.2, 0)]
    plain = bare.routes(line)[0]
    arm = bare.with_obstacles([pykin.sphere(0.1, bare.link_frames(plain.q[-1])[1, :2, 3])])
    (route,) = (each for each in arm.routes(line) if each.label == plain.label)
    q = sampled(route)[1]
    assert route.feasible
    assert arm.clearance(q).min() > 0
    assert arm.fk(q)[:, 1, 3] == pytest.approx(0, abs=3e-4)


def test_a_free_turn_of_the_tool_keeps_a_joint_within_its_limits():
    arc = 0.5 * np.exp(1j * np.linspace(-1.4, 1.4, 30))
    positions = np.column_stack([arc.real, arc.imag, np.full(30, 0.2)])
    rows = [{"alpha": np.pi / 2, "d": 0.3}, {"a": 0.4}, {"alpha": np.pi / 2}, {"alpha": -np.pi / 2, "d": 0.4}]
    arm = pykin.from_dh(
        [*rows, {"alpha": np.pi / 2}, {"d": 0.1, "limits": (-1, 1)}],
        "standard",
        tool=pykin.pose((0.05, 0, 0)),
    )
    assert not any(
        each.feasible for each in arm.routes([pykin.pose(at, rpy=(np.pi, 0, 0)) for at in positions])
    )
    route = arm.routes(positions, axis=(0, 0, -1))[0]
    assert route.feasible
    assert arm.fk(sampled(route)[1])[:, 2, 2] == pytest.approx(-1)


def test_a_thin_wall_between_two_samples_is_found():
    arm = pykin.planar([1, 1]).with_obstacles([pykin.box((0.1, 1e-6, 1), (1.52, 0.0123, 0), name="foil")])
    assert {each.reason for each in arm.routes([(1.5, -0.7), (1.5, 0.7)])} == {
        "Between points 1 and 2, link 2 hits foil."
    }


def test_the_torques_stay_within_the_ratings_and_a_load_that_is_too_heavy_is_named():
    arm = pykin.preset("ur5-masses")
    targets = poses(arm, 1, 4, 0.8)
    route = arm.routes(targets, "joint", max_velocity=3, max_acceleration=1000)[0]
    used = abs(arm.inverse_dynamics(*sampled(route)[1:])) / arm.strength(route.q[0]).ratings
    assert 0.7 < used.max() <= 1
    assert "too weak" in arm.with_payload(100).routes(targets)[0].reason


def test_the_speed_limits_the_tool_and_a_blend_rounds_a_corner_without_a_stop():
    arm, corners = pykin.planar([1, 1]), np.array([(1.5, -0.5, 0), (1.5, 0.5, 0), (0.8, 0.5, 0)])
    sharp, blended = (arm.routes(corners, speed=0.2, blend=blend)[0] for blend in (0, 0.1))
    times, q, _, _ = sampled(blended)
    points = arm.fk(q)[:, :3, 3]
    speeds = np.linalg.norm(np.gradient(points, times, axis=0), axis=1)
    assert 0.15 < speeds[200:-200].min() < speeds.max() < 0.203
    assert off_lines(points, corners)[np.linalg.norm(points - corners[1], axis=1) > 0.1].max() < 1e-4
    # The middle of a parabola is halfway from its chord to the corner.
    assert np.linalg.norm(points - corners[1], axis=1).min() == pytest.approx(0.1 * np.sqrt(2) / 4, rel=0.01)
    assert 1.7 / 0.2 < sharp.duration < 1.7 / 0.2 + 0.4
    assert blended.duration < sharp.duration


def test_a_blend_lets_joint_moves_flow_into_each_other():
    targets = UR.fk(
        BENT + np.outer([0, 1, 2, 3], [0.4, 0, 0, 0, 0, 0]) + np.outer([0, 1, 0, 1], [0, 0.2, -0.2, 0, 0, 0])
    )
    sharp, blended = (UR.routes(targets, "joint", blend=blend)[0] for blend in (0, 0.1))
    assert blended.duration < sharp.duration
    assert np.linalg.norm(sampled(blended)[2][100:-100], axis=1).min() > 0.01


def test_arcs_lie_on_the_circle_through_their_points():
    arm = pykin.planar([1, 1])
    route = arm.routes([(1.5, 0), (1.2, 0.3), (0.9, 0), (1.2, -0.3), (1.5, 0)], "arc")[0]
    q, rates = sampled(route)[1:3]
    assert np.linalg.norm(arm.fk(q)[:, :2, 3] - (1.2, 0), axis=1) == pytest.approx(0.3, abs=1e-4)
    assert np.linalg.norm(rates[200:-200], axis=1).min() > 0.1


@pytest.mark.parametrize("targets", [[(1, 1)], [(1, 1), (1, 1)], [(1, 1), (1, 1), (1, 0.5), (1, 0.5)]])
@pytest.mark.parametrize("between", ["line", "joint", "arc"])
def test_a_lone_or_a_repeated_point_is_no_trouble(targets, between):
    route = pykin.planar([1, 1]).routes(targets, between)[0]
    assert route.feasible
    assert np.isfinite(sampled(route)[1:]).all()
    assert route.sample(route.duration)[0] == pytest.approx(route.q[-1])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"targets": []}, "empty"),
        ({"targets": np.ones((10_001, 2))}, "limit is 10,000"),
        ({"targets": [(1, 1), (1, 0)], "between": "spline"}, "between"),
        ({"targets": [(1, 1), (1, 0)], "between": ["line", "line"]}, "each of the 1 segments"),
        ({"targets": [(1, 1), (1, 0)], "speed": 0}, "speed: must be above zero"),
        ({"targets": [(1, 1), (1, np.nan)]}, "targets"),
        ({"targets": [(1, 1), (-1, 1)] * 2000}, "too long"),
    ],
)
def test_bad_input_is_refused_with_its_cause(arguments, cause):
    with pytest.raises(pykin.InputError, match=cause):
        pykin.planar([1, 1]).routes(**arguments)
