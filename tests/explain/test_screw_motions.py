"""The Frames lab's exponential and logarithm, against the series of the matrix exponential."""

import numpy as np
import pytest

from pykin.explain import frames
from pykin.setups.documents import read_setup
from pykin.setups.lesson.frames_lab import Composition, Motion
from pykin.text.quantities import Quantity
from tests.app.page import Page, check_figures
from tests.explain.checks import assert_sound
from tests.explain.lines import text_of

AXIS = np.array([2, -3, 6]) / 7


def series(twist):
    """I + A + A²/2 + …, for the 4×4 matrix A of a twist (ω, v)."""
    x, y, z, *v = twist
    A = np.array([[0, -z, y, v[0]], [z, 0, -x, v[1]], [-y, x, 0, v[2]], [0, 0, 0, 0]])
    total, term = np.zeros((4, 4)), np.eye(4)
    for n in range(1, 60):
        total, term = total + term, term @ A / n
    return total


def worked(*motions):
    return frames.derivation(Composition(motions), Quantity("deg", "°"), 1.0)


def logarithm_in(derivation):
    """The values that the logarithm's steps work out, by their names."""
    first = next(i for i, step in enumerate(derivation.steps) if "logarithm" in step.title)
    return {
        line.left.name: np.squeeze(line.left.value)
        for step in derivation.steps[first:]
        for line in step.lines
    }


@pytest.mark.parametrize("angle", [0, 1e-6, 1e-3, 1, -2, np.pi - 1e-7, np.pi, -np.pi, 5])
def test_a_screw_and_its_twist_have_the_series_pose_and_its_logarithm_leads_back(angle):
    point, pitch = np.array([1, 0.5, -2]), 0.4
    twist = angle * np.array([*AXIS, *(np.cross(point, AXIS) + pitch * AXIS)])
    for motion in (Motion("screw", (*(3 * AXIS), *point, pitch, angle)), Motion("twist", tuple(twist))):
        derivation = worked(motion)
        assert derivation.results == pytest.approx(series(twist), abs=1e-9)
        assert motion.matrix == pytest.approx(series(twist), abs=1e-9)
        assert_sound(derivation)
        if not angle:
            assert "The logarithm is zero" in text_of(derivation)
            continue
        found = logarithm_in(derivation)
        assert series(found["S θ"]) == pytest.approx(series(twist), abs=1e-9)
        assert np.cross(found["q"] - point, AXIS) == pytest.approx(0, abs=1e-6)
        assert found["d"] * found["ω"] == pytest.approx(pitch * angle * AXIS, abs=1e-9)


def test_lynch_and_parks_planar_example():
    # Their example 3.26: from (1, 2) at 30° to (2, 1) at 60°, about the point (3.37, 3.37).
    start = Motion("shift x", (-1,)), Motion("shift y", (-2,)), Motion("turn z", (np.radians(-30),))
    end = Motion("turn z", (np.radians(60),)), Motion("shift x", (2,)), Motion("shift y", (1,))
    found = logarithm_in(worked(*start, *end))
    assert found["v"] == pytest.approx([3.37, -3.37, 0], abs=0.005)
    assert (found["θ"], found["h"]) == pytest.approx((np.pi / 6, 0))


def test_half_a_turn_and_a_pure_translation_have_their_own_working():
    half = worked(Motion("turn y", (np.pi,)), Motion("shift x", (2,)))
    assert "R + I = 2 ω ωᵀ, so ω is along its column 2" in text_of(half)
    assert logarithm_in(half)["q"] == pytest.approx([1, 0, 0])
    slide = worked(Motion("twist", (0, 0, 0, 3, 0, 4)))
    assert slide.results == pytest.approx(series([0, 0, 0, 3, 0, 4]))
    assert "the pitch is infinite" in text_of(slide)
    assert [logarithm_in(slide)["θ"], *logarithm_in(slide)["v"]] == pytest.approx([5, 0.6, 0, 0.8])
    assert_sound(half)
    assert_sound(slide)


@pytest.mark.parametrize("moving", [False, True])
def test_the_helix_takes_the_origin_to_its_place_at_one_distance_from_the_axis(moving):
    screw = Motion("screw", (*AXIS, 1, 0.5, -2, 0.4, 7), moving)
    lab = Composition((Motion("turn x", (0.6,)), Motion("shift y", (2,)), screw))
    axis, helix, *_ = (mark.points for mark in frames.screw_marks(lab, 2, 1.0))
    assert helix[[0, -1]] == pytest.approx(np.array(frames.frames_of(lab))[2:, :3, 3])
    assert np.ptp(np.linalg.norm(np.cross(helix - axis[0], axis[1] - axis[0]), axis=1)) < 1e-9


def test_a_screw_is_typed_in_parts_slid_refused_and_inverted():
    page = Page().edit("tab.steps").edit("steps.topic", "frames").edit("frames.add", "screw")
    page.type("Motion 4 direction", "0, 2, 0").type("Motion 4 pitch", "0.5").slide("frames.slider.4", -200)
    assert page.stored["frames_lab"]["motions"][3]["values"] == [0, 2, 0, 1, 0, 0, 0.5, -200]
    assert len(page.in_space("screw 4 bold")) > 30
    check_figures(page.figures)
    assert "direction is zero" in page.type("Motion 4 direction", "0, 0, 0").reply["error"]
    assert "takes 3 numbers" in page.type("Motion 4 point", "1, 2").reply["error"]
    page.refused = []
    page.edit("frames.add", "twist").type("Motion 5 ω θ", "0, pi/2, 1")

    def pose():
        return frames.frames_of(read_setup(page.setup).lesson.frames_lab)[-1]

    before = pose()
    page.edit("frames.invert")
    assert pose() @ before == pytest.approx(np.eye(4))
