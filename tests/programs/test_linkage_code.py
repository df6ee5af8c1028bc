"""Generated code for linkages that are made of dyads."""

import numpy as np
import pytest

import pykin
from pykin.programs.linkages import tool_numbers
from tests.programs.running import Compiled, Imported, in_node


@pytest.mark.parametrize("name", ["five-bar", "rr-rpr", "3-rpr", "3-rrr"])
def test_each_language_has_every_working_mode(name):
    linkage = pykin.preset(name)
    target = (np.array(tool_numbers(linkage._setup)) * 1.02).tolist()
    angle = {"angle": target[2]} if len(target) == 3 else {}
    expected = np.array([branch.q for branch in linkage.ik(position=target[:2], **angle)])
    single = Compiled(linkage.code("c", real="float"))
    answers = [
        (Compiled(linkage.code("c")).ik(target), 1e-9),
        (single.ik(target), 1e-4),
        (Imported(linkage.code("python")).ik(target), 1e-9),
        (in_node(linkage.code("javascript"), "robot.ik(given)", target), 1e-9),
    ]
    assert single.self_test()
    for rows, tolerance in answers:
        assert len(rows) == len(expected) > 0
        gaps = np.abs(linkage._setup.robot.actuators.difference(np.array(rows)[:, None], expected))
        assert gaps.max(axis=2).min(axis=0).max() < tolerance


def test_a_five_bar_comes_back_to_its_target_and_refuses_a_far_one():
    linkage = pykin.preset("five-bar")
    module, target = Imported(linkage.code("python")), tool_numbers(linkage._setup)
    for q in module.ik(target):
        assert min(np.hypot(*np.subtract(tool, target)) for tool in module.fk(q)) < 1e-9
    assert module.ik([1e3, 0]) == []
