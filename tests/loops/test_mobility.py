import numpy as np
import pytest

import pykin
from pykin.loops.mobility import count, why_the_count_fails
from tests.loops.drawings import KINDS, linkage, random_drawing

CRANKS = {"A": 0, "B": 2, "C": 5, "D": 1 + 1j, "E": 3 + 1j, "F": 6 + 1j}
FIVE_BAR = {"A": 0, "B": 1j, "C": 1 + 2j, "D": 2 + 1j, "E": 2}


@pytest.mark.parametrize("kind", KINDS)
def test_in_general_the_rank_agrees_with_the_count(kind):
    m = pykin.planar_linkage(**random_drawing(kind, np.random.default_rng(0)))
    assert m.mobility == count(m._chain).mobility == m.dof
    assert not why_the_count_fails(m._chain)


@pytest.mark.parametrize(
    ("name", "links", "joints"), [("slider-crank", 4, 4), ("jansen", 8, 10), ("excavator", 12, 15)]
)
def test_blocks_cylinders_and_compound_pins_are_counted_as_in_a_textbook(name, links, joints):
    found = count(pykin.preset(name)._chain)
    assert (found.links, found.pins + found.slides) == (links, joints)


@pytest.mark.parametrize("raised", [0, 0.7j])
def test_a_double_parallelogram_moves_though_the_count_is_zero(raised):
    m = linkage("ABC AD BE CF DEF", CRANKS | {"B": 2 + raised, "E": 3 + 1j + raised}, "turn:AD")
    assert (count(m._chain).mobility, m.mobility) == (0, 1)
    assert "1 constraint is redundant" in why_the_count_fails(m._chain)
    assert [mode.points["F"] for mode in m.fk([np.pi / 2]).modes] == [pytest.approx((5, 2**0.5))]
    cycle = m.cycle()
    assert cycle.repeats
    assert cycle.angles["DEF"] == pytest.approx(np.angle(2 + raised), abs=1e-7)
    assert cycle.angular_velocities["CF"] == pytest.approx(1, abs=1e-5)
    assert len(cycle.change_points) == (0 if raised else 2)


def test_a_double_parallelogram_can_be_driven_from_elsewhere():
    m = linkage("ABCH AD BE CF DEF FG HG", CRANKS | {"G": 8 + 2j, "H": 8}, "turn:HG")
    assert all(mode.points["D"][1] == pytest.approx(mode.points["F"][1]) for mode in m.fk([1.65]).modes)
    assert len(m.fk([1.65]).modes) == 2


def test_with_one_crank_a_little_off_it_is_a_structure():
    m = linkage("ABC AD BE CF DEF", CRANKS | {"E": 3.1 + 1j}, "")
    assert m.mobility == 0
    assert m.fk([]).modes[0].points["E"] == pytest.approx((3.1, 1))


def test_a_singular_drawing_has_the_mobility_of_its_neighbours():
    assert linkage("AD AB BC DC", {"A": 0, "B": 1, "C": 4, "D": 3}).mobility == 1
    assert linkage("AC AB BC", {"A": 0, "B": 1, "C": 3}, "").mobility == 0
    at_a_dead_point = linkage("AD AB BC DC", {"A": 0, "B": 3j, "C": 1.6 + 1.8j, "D": 4})
    assert len(at_a_dead_point.fk([1]).modes) == 2


@pytest.mark.parametrize(
    ("links", "drivers", "message"),
    [
        (
            "AE AB BC CD ED",
            "turn:AB",
            "2 degrees of freedom and 1 driver. With it held, C and D can still move",
        ),
        ("AE AB BC CD ED", "", "no driver. B, C and D can move. Add 2 drivers"),
        ("AE AB BCD ED", "turn:AB turn:ED", r"θ₂ \(E to D\) is already set by θ₁ \(A to B\)"),
        ("AE AB BE BC CD ED", "turn:AB", r"θ₁ \(A to B\) cannot move"),
        ("AE AB BC EC", "turn:AB", "No link has D"),
        ("AE AB CD", "turn:AB", "Nothing ties C and D to the ground"),
    ],
)
def test_drivers_that_do_not_suit_it_are_pointed_at(links, drivers, message):
    m = linkage(links, FIVE_BAR, drivers)
    with pytest.raises(pykin.InputError, match=message):
        m.fk(np.zeros(m.dof))
