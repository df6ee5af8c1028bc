import re
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import pykin
from tests.programs.running import Imported


@pytest.mark.opens_a_link
def test_a_servo_is_calibrated_and_its_code_is_saved(lab):
    lab.open("#preset=servo-arm")
    lab.tab("Robot").unfold("Motor values")
    lab.type("Motor 2 in pose 1", "95")
    lab.type("Motor 2 in pose 2", "95")
    expect(lab.field("Motor 2 in pose 2")).to_have_attribute("aria-invalid", "true")
    lab.type("Motor 2 in pose 2", "50")
    expect(lab.page.get_by_role("checkbox", name="θ₂ reversed")).to_be_checked()
    lab.press("Export")
    lab.press("Code for the robot…")
    lab.choose("Language", "Python or MicroPython")
    assert lab.serious_axe_findings() == []
    with lab.page.expect_download() as download:
        lab.page.get_by_role("dialog").get_by_role("button", name="Save").click()
    text = Path(download.value.path()).read_text("utf-8")
    robot = Imported(text)
    assert robot.self_test()
    assert robot.motor_values(np.radians([90, 100, 90, 90])) == pytest.approx([90, 85, 90, 90])
    assert robot.fk([1, 1, 1, 1]) == pytest.approx(pykin.preset("servo-arm").fk([1, 1, 1, 1])[:3].ravel())
    # The page's Python drops docstrings, but not those of the code that it writes.
    assert "Forward kinematics." in text
    lab.choose("Language", "Arduino sketch")
    expect(lab.page.get_by_role("textbox", name="Code")).to_have_value(re.compile("void setup"))
