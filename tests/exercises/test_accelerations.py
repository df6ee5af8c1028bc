"""A linkage's accelerations, against loop equations worked from the givens, and finite differences."""

import numpy as np
import pytest

from pykin.exercises.linkages import driving, poses, unknowns
from pykin.exercises.linkages.acceleration_terms import terms_of
from pykin.setups.links import read_link
from pykin.setups.task.loads import Given, Loads
from tests.app.test_linkage_exercises import OWN
from tests.exercises.sheets import Sheet, numbers_in
from tests.explain.test_exercise_laws import robot


def givens(sheet):
    """Each row's value, with an angle in radians, its rate and a driver's acceleration."""
    rows = {row[0]: numbers_in(" ".join(row[1:])) for row in sheet.facts[1:]}
    return {name: [np.radians(x) if name[0] == "θ" else x, *rates] for name, (x, *rates) in rows.items()}


def solved(first, second, known):
    """The real x and y with x·first + y·second = known."""
    return np.linalg.solve([[first.real, second.real], [first.imag, second.imag]], [known.real, known.imag])


def test_a_piston_at_a_right_angle_has_the_textbooks_acceleration():
    # With the crank r upright and steady, ẍ = r²ω²/√(l² − r²), and the rod has α = rω²/√(l² − r²).
    setup = robot("slider-crank")
    (upright,) = (each for each in poses.assembled(setup, np.radians([90.0])) if each.state[2].real > 0)
    sheet = Sheet(upright.with_task(loads=Loads(velocity=Given((20.0,)))), "acceleration")
    assert sheet.says([400 / 8**0.5, 400 / 8**0.5]) == "Right."
    assert sheet.says(["8103 deg/s²", "1.414 m/s^2"]) == "Right."


def quick_return(sheet, coriolis=2, of_crank=1, of_others=1, driven=1):
    """The lever's and the rod's α, and the two sliders' accelerations, with factors on the terms."""
    given = givens(sheet)
    (crank, w1, a1), (lever, w2), (rod, w3), (s, ds) = (given[k] for k in ("θ₁", "θ D→E", "θ E→F", "s B"))
    u1, u2, u3 = np.exp(1j * np.array([crank, lever, rod]))
    pin = (1j * a1 * driven - of_crank * w1**2) * u1
    a2, dds = solved(1j * s * u2, u2, pin + (of_others * w2**2 * s - coriolis * 1j * w2 * ds) * u2)
    a3, ddx = solved(-2j * u3, 1 + 0j, (1j * a2 - of_others * w2**2) * 4.2 * u2 - of_others * w3**2 * 2 * u3)
    return np.array([a2, a3, dds, ddx])


def test_every_variant_of_a_shaper_is_right_when_worked_from_its_givens():
    sheets = [Sheet("quick-return", "acceleration", seed) for seed in range(25)]
    assert {sheet.says(quick_return(sheet)) for sheet in sheets} == {"Right."}
    assert all(givens(sheet)["θ₁"][2] for sheet in sheets[1:])


@pytest.mark.parametrize(
    ("factors", "words"),
    [
        ({"driven": 0}, "driver's own acceleration is left out"),
        ({"coriolis": 0}, "The Coriolis term is left out"),
        ({"coriolis": 1}, "factor of 2"),
        ({"coriolis": -2}, "points the wrong way"),
        ({"of_crank": 0, "of_others": 0}, "The centripetal terms are left out"),
        ({"of_crank": 0, "of_others": 0, "coriolis": 0}, "centripetal and the Coriolis"),
        ({"of_crank": 0}, "crank's centripetal term is left out"),
        ({"of_others": 0}, "Only the crank"),
        ({"of_crank": -1, "of_others": -1}, "point outwards"),
        ({"coriolis": 5}, "The first wrong value"),
    ],
)
def test_a_term_that_is_left_out_is_named(factors, words):
    sheet = Sheet("quick-return", "acceleration", 1)
    assert words in sheet.says(quick_return(sheet, **factors))


def by_differences(pose, rates, accelerations):
    asked, h = unknowns.unknowns_of(pose.linkage), 1e-4

    def values(t):
        every = poses.assembled(pose, pose.joints + rates * t + accelerations * t * t / 2)
        return unknowns.values_in(min(every, key=lambda each: np.abs(each.state - pose.state).max()), asked)

    steps = np.array([values(-h), values(h)]) - unknowns.values_in(pose, asked)
    return np.where(unknowns.are_angles(asked), np.angle(np.exp(1j * steps)), steps).sum(axis=0) / h**2


@pytest.mark.parametrize(
    "name",
    ["crank-rocker", "watt-six-bar", "excavator", "prismatic joint", "offset slot", "swivel", "scotch yoke"],
)
def test_the_answer_and_the_sum_of_its_terms_are_the_positions_second_differences(name):
    sheet = Sheet(read_link(f"#{OWN[name]}") if name in OWN else name, "acceleration", 2)
    pose = sheet.question.setup
    _, rates, accelerations = np.transpose([row for row in givens(sheet).values() if len(row) == 3])
    expected = by_differences(pose, rates, accelerations)
    assert sheet.says(expected) == "Right."
    motion = driving.motion_of(pose, rates, accelerations)
    terms = terms_of(motion, accelerations, unknowns.unknowns_of(pose.linkage))
    assert np.sum(terms, axis=0) == pytest.approx(expected, abs=1e-3 * np.abs(expected).max())


def test_the_other_assembly_mode_is_named():
    sheet = Sheet("crank-rocker", "acceleration", 2)
    pose, (_, rate, acceleration) = sheet.question.setup, givens(sheet)["θ₁"]
    other = max(
        poses.assembled(pose, np.array(pose.joints)), key=lambda x: np.abs(x.state - pose.state).max()
    )
    assert "another assembly mode" in sheet.says(
        by_differences(other, np.array([rate]), np.array([acceleration]))
    )
