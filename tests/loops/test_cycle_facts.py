"""What is reported of a whole cycle: its ends, its extremes, and all the branches that there are."""

from pathlib import Path

import numpy as np
import pytest

import pykin
from pykin.loops.circuits import MOST_CYCLES, Circuits
from pykin.loops.cycles import cycle_through
from pykin.loops.four_bar import four_bar
from pykin.stepwise import at_once
from pykin.text.summaries import modes_summary
from tests.loops.drawings import drawing, linkage

CASES = Path(__file__).parents[1] / "cases/linkages"


def built(points, driver="turn:AB", limits=None):
    spec = drawing("AD AB BC DC", points, driver)
    spec["drivers"][0] |= {"limits": limits} if limits else {}
    return pykin.planar_linkage(**spec)


def transmission_range(m):
    chain = m._chain
    return four_bar(chain).transmission_range(cycle_through(chain, m._setup.joints[0], chain.as_drawn))


def test_a_coupler_that_turns_fully_takes_the_transmission_angle_from_0_to_180():
    m = built({"A": 0, "B": 1.5 + 3j, "C": 2.5 + 3.2j, "D": 4}, "turn:BC")
    assert m.grashof == "double-rocker"
    assert transmission_range(m) == (0, np.pi)
    assert len(m.cycle().limit_positions) == 2


def test_a_kite_and_a_parallelogram_have_their_exact_extremes():
    assert transmission_range(built({"A": 0, "B": 1j, "C": 3 + 1j, "D": 3})) == (0, np.pi)
    kite = built({"A": 0, "B": 1j, "C": 3 + 3j, "D": 1})
    assert transmission_range(kite) == pytest.approx((0, 2 * np.arcsin(1 / 13**0.5)), abs=1e-9)


def test_a_dead_point_of_the_coupler_has_its_exact_angle():
    """There the input is parallel to the output, so the ground, the coupler and their sum make a triangle."""
    points = {"A": 0, "B": 2j, "C": 3 + 2.5j, "D": 4}
    m, (b, c) = built(points, "turn:BC"), (abs(3 + 0.5j), abs(1 - 2.5j))
    cycle = cycle_through(m._chain, m._setup.joints[0], m._chain.as_drawn)
    angles = four_bar(m._chain).transmission_angle(m._chain.points(cycle.end_states))
    across = 2 + c
    assert angles == pytest.approx([np.arccos((b**2 + across**2 - 16) / (2 * b * across))] * 2, abs=1e-7)


@pytest.mark.parametrize("driver", ["turn:AB", "turn:BC", "turn:DC"])
@pytest.mark.parametrize("is_limited", [False, True])
def test_extremes_and_limit_positions_are_those_of_a_dense_sweep(driver, is_limited):
    random, reversals = np.random.default_rng(3), 0
    for _ in range(12):
        points = {name: complex(*random.uniform(-1, 1, 2)) for name in "ABCD"}
        q = np.angle(points[driver[-1]] - points[driver[-2]])
        m = built(points, driver, (q - 0.7, q + 1.9) if is_limited else None)
        chain = m._chain
        cycle, loop = cycle_through(chain, q, chain.as_drawn), four_bar(chain)
        states = cycle.states(values := cycle.spread(6001))
        swept = loop.transmission_angle(chain.points(states))
        assert transmission_range(m) == pytest.approx((swept.min(), swept.max()), abs=2e-3)
        steps = np.diff(np.unwrap(np.angle(chain.rotations(states)[:, loop.links[3]])))
        turning = values[1:-1][steps[1:] * steps[:-1] < 0]
        assert loop.limit_positions(cycle) == pytest.approx(turning.tolist(), abs=3e-3)
        reversals += len(turning)
    assert reversals >= 4


@pytest.mark.parametrize("degrees", [(120, 200), (-60, 30), (400, 500)])
def test_a_cycle_keeps_to_the_limits_wherever_the_linkage_is_drawn(degrees):
    cycle = built({"A": 0, "B": 1j, "C": 4 + 4j, "D": 4}, limits=tuple(np.radians(degrees))).cycle()
    assert np.degrees(cycle.q[[0, -1]]) == pytest.approx(degrees)
    assert (cycle.points["C"][:, 1] > 0).all()


def test_only_the_collapsed_assembly_of_peaucelliers_cell_is_said_to_move():
    result = pykin.load(CASES / "peaucellier.json").fk([np.radians(20)])
    first = result.modes[0]
    assert first.points["E"] == pytest.approx((7, 1.23429), abs=1e-5)
    assert (first.mobile, first.singular) == (False, False)
    expected = "4 assembly modes are rigid. Only a collapsed assembly, with C on D, is free to move."
    assert result.reason == expected
    assert modes_summary(result).startswith(expected)


@pytest.mark.parametrize(
    ("points", "count"),
    [
        ({"A": 0, "B": 1j, "C": 4 + 4j, "D": 4}, 2),
        # A double-rocker, and one whose input rocks through only three degrees.
        ({"A": 0, "B": 1.5 + 3j, "C": 2.5 + 3.2j, "D": 4}, 4),
        ({"A": 0, "B": 1.5 + 3j, "C": 1.57 + 3j, "D": 4}, 4),
    ],
)
def test_all_branches_of_a_four_bar_are_found(points, count):
    at_once((circuits := Circuits(linkage("AD AB BC DC", points)._chain)).search())
    assert (len(circuits.cycles), circuits.complete, circuits.has_more) == (count, True, False)


def test_every_mode_of_a_larger_group_lies_on_one_branch():
    m = pykin.preset("stephenson-six-bar")
    at_once((circuits := Circuits(m._chain)).search())
    checked = 0
    for q in (0.5, 2, 4):
        for mode in m.fk([q]).modes:
            state = m._chain.state(np.array([complex(*xy) for xy in mode.points.values()]))
            laps = q + 2 * np.pi * np.arange(-2, 3)
            assert sum(any(each.passes(lap, state) for lap in laps) for each in circuits.cycles) == 1
            checked += 1
    assert checked >= 10
    assert len(circuits.cycles) < MOST_CYCLES
