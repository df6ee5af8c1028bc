"""Newton's method against a textbook, finite differences, closed forms and its rate of convergence."""

import numpy as np
import pytest

import pykin
from pykin.cli import main
from pykin.explain.newton.basins import NO_SOLUTION, basins, destinations, grid_of_starts
from pykin.explain.newton.equations import logarithms
from pykin.explain.newton.iteration import Ending, least_squares
from pykin.explain.newton.working import Attempt, derivation
from pykin.stepwise import at_once
from tests.explain.checks import assert_sound
from tests.explain.test_screw_motions import series

TWO_LINKS = pykin.planar([1, 1])
PUMA, PUMA_AT = pykin.preset("puma560"), np.radians([20, -40, 30, 25, 50, -70])


def attempt(result, start):
    setup = result._question().with_lesson(newton_start=tuple(start))
    return Attempt(setup, result, destinations(setup, result))


def to_pose_of(name, q, kind, **more):
    arm = pykin.preset(name)
    T = arm.fk(q)
    if kind == "pose":
        return arm.ik(T, **more)
    extra = {"position": {}, "axis": {"axis": T[:3, 2]}, "angle": {"angle": sum(q)}}[kind]
    return arm.ik(position=T[:3, 3], **extra, **more)


def test_lynch_and_parks_example_6_1():
    run = attempt(TWO_LINKS.ik(TWO_LINKS.fk(np.radians([30, 90]))), np.radians([0, 30])).run
    assert run.e[0] == pytest.approx([0, 0, 1.571, 0.498, 1.858, 0], abs=1e-3)
    iterates = np.array([[34.23, 79.18], [29.98, 90.22], [30, 90]])
    assert np.degrees(run.q[1:4]) == pytest.approx(iterates, abs=0.01)


def test_two_links_take_the_step_that_is_worked_by_hand():
    # At (0°, 90°) the tool is at (1, 1), and J = [[−1, −1], [1, 0]].
    text = " ".join(str(TWO_LINKS.ik(position=(0.8, 1.1)).steps("newton", start=[0, np.pi / 2])).split())
    assert "e = x_d − x(θ⁰) = [−0.2; 0.1]" in text
    assert "Δθ = J⁻¹ e = [0, 1; −1, −1] [−0.2; 0.1] = [0.1; 0.1]" in text
    assert "θ¹ = θ⁰ + Δθ = [5.73°; 95.73°]" in text
    assert "It converges to “elbow down” in 3 iterations." in text


CASES = {
    "position": lambda: to_pose_of("articulated", [0.3, 0.6, -1], "position"),
    "angle": lambda: to_pose_of("planar-3r", [0.3, 1.2, -0.7], "angle"),
    "prismatic": lambda: to_pose_of("planar-rp", [0.3, 0.8], "position"),
    "pitch": lambda: pykin.preset("four-dof").ik(position=(20, 25, 30), pitch=-0.3),
    "axis": lambda: to_pose_of("puma560", PUMA_AT, "axis"),
    "pose": lambda: to_pose_of("puma560", PUMA_AT, "pose"),
    "more equations": lambda: to_pose_of("scara", [0.3, 1.2, 0.1, 0.5], "pose"),
    "redundant": lambda: to_pose_of("iiwa", [0.3, 0.6, 0.2, -1.2, 0.4, 0.9, 0], "pose"),
    "locked": lambda: to_pose_of("iiwa", [0.3, 0.6, 0.2, -1.2, 0.4, 0.9, 0], "pose", locked={2: 0.2}),
}


@pytest.mark.parametrize("case", CASES)
def test_every_kind_of_target_has_the_errors_slope_and_converges_quadratically(case):
    result = CASES[case]()
    branch = next(each for each in result if not each.singular)
    tried = attempt(result, branch.q + 0.06 * result._question().chain.scale)
    newton, run, chain = tried.newton, tried.run, tried.setup.chain
    nudges = 1e-6 * np.eye(chain.dof)
    ahead, behind = (newton.equations.linearised(branch.q + sign * nudges)[0] for sign in (1, -1))
    J = newton.equations.linearised(branch.q[None])[1][0]
    assert pytest.approx(J, abs=1e-6 * chain.size) == (behind - ahead).T / 2e-6

    assert run.ending == Ending.CONVERGED
    distances, angles = newton.misses(run.e)
    errors = np.maximum(distances / chain.size, angles)
    assert 2 <= run.count <= 5
    assert (errors[1:] < 30 * errors[:-1] ** 2 + 1e-14).all()
    assert run.steps[0] == pytest.approx(np.linalg.pinv(run.J[0], 1e-9) @ run.e[0])
    assert result._asked.fk(run.q[-1])[:3, 3] == pytest.approx(
        tried.setup.target.position, abs=1e-6 * chain.size
    )
    if case == "locked":
        assert (run.q[:, 2] == 0.2).all()
    assert (
        "endless" if case in ("redundant", "axis") and tried.setup.problem.redundancy else f"“{branch.label}”"
    ) in tried.verdict
    assert_sound(derivation(tried))


def test_each_closed_form_branch_draws_the_starts_around_it():
    result = PUMA.ik(PUMA.fk(PUMA_AT))
    assert [attempt(result, branch.q + 0.05 + 2 * np.pi).landing for branch in result] == list(range(8))


def test_the_basins_are_those_of_a_plain_loop():
    result = TWO_LINKS.ik(position=(1, 0.7))
    tried, window = attempt(result, [0, 0]), np.array([[-np.pi] * 2, [np.pi] * 2])
    grid = grid_of_starts(np.zeros(2), [0, 1], window, 12)
    found = at_once(basins(tried.newton, grid, tried.destinations))
    assert np.degrees(grid[0, 1]) == pytest.approx([-135, -165])

    def by_hand(a, b):
        for count in range(21):
            upper, fore = np.exp(1j * a), np.exp(1j * (a + b))
            miss = 1 + 0.7j - upper - fore
            if abs(miss) < 2e-6:
                return ("elbow down" if np.sin(b) > 0 else "elbow up"), count
            columns = 1j * np.array([upper + fore, fore])
            a, b = np.add((a, b), np.linalg.solve([columns.real, columns.imag], [miss.real, miss.imag]))
        return None

    landed = zip(found.landings.ravel(), found.counts.ravel(), strict=True)
    named = [None if index == NO_SOLUTION else (result[index].label, count) for index, count in landed]
    assert named == [by_hand(*start) for start in grid.reshape(-1, 2)]
    assert set(found.landings.ravel()) >= {0, 1}


@pytest.mark.parametrize(
    ("question", "start", "words"),
    [
        ({"position": (1, 1)}, [0.3, 0], "The Jacobian is singular at the start"),
        (
            {"position": (3, 0)},
            [0.3, 1],
            "not converged after 20 iterations. No start can succeed. Out of reach",
        ),
        ({"position": (1, 1), "locked": {1: 0.5}}, [0.3, 0], "It stalls after"),
        ({"position": (1, 1), "locked": {0: 0.2, 1: 0.5}}, [0, 0], "No joint that is free to move"),
        ({"position": (1, 1)}, [0, np.pi / 2], "The start already meets the target, in “elbow down”."),
    ],
)
def test_it_says_how_it_ends(question, start, words):
    tried = attempt(TWO_LINKS.ik(**question), start)
    assert words in tried.verdict
    assert_sound(derivation(tried))


def test_a_slide_that_runs_away_diverges():
    arm = pykin.preset("planar-prr")
    result = arm.ik(position=(0.3, 0.2), locked={2: 0.0})
    assert "It diverges" in attempt(result, [0, np.pi / 2 + 1e-6, 0]).verdict


def test_a_jacobian_short_of_rank_both_ways_takes_the_pseudoinverse():
    rng = np.random.default_rng(1)
    J, e = rng.normal(size=(4, 5, 2)) @ rng.normal(size=(4, 2, 3)), rng.normal(size=(4, 5))
    assert least_squares(J, e, rank=2) == pytest.approx((np.linalg.pinv(J, 1e-9) @ e[..., None])[..., 0])


@pytest.mark.parametrize("angle", [0, 1e-9, 0.7, np.pi - 1e-9, np.pi])
def test_the_body_twist_has_the_pose_as_its_exponential(angle):
    T = series([*(angle * np.array([2, -3, 6]) / 7), 1, 2, -0.5])
    assert series(logarithms(T[None])[0]) == pytest.approx(T, abs=1e-8)


def test_python_and_the_command_refuse_a_start_that_does_not_fit(capsys):
    result = TWO_LINKS.ik(position=(1, 1))
    with pytest.raises(pykin.InputError, match="start: must be 2 numbers"):
        result.steps("newton", start=[1])
    with pytest.raises(pykin.InputError, match="must be 'newton', not 'circles'"):
        result.steps("circles", start=[1, 1])
    assert main(["ik", "planar-2r", "--position", "1", "1", "--newton", "80", "-70"]) == 0
    assert "It converges to “elbow up”" in capsys.readouterr().out
    assert main(["ik", "planar-2r", "--position", "1", "1", "--newton", "80"]) != 0
    assert "--newton: this robot needs 2 joint values" in capsys.readouterr().err
