"""What the page asks of a file on its way in or out, and what it keeps meanwhile."""

from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.e2e.lab import link_to
from tests.formats.test_encodings import urdf_in

CASES = Path(__file__).parents[1] / "cases" / "arms"


def drop(lab, name, data):
    lab.press("Open")
    lab.page.get_by_label("Choose files or a zip").set_input_files(
        {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    )
    expect(lab.page.get_by_role("dialog")).to_be_hidden()
    lab.settle()


def exported_joints(lab):
    return ElementTree.parse(lab.export("Arm as URDF")).findall("joint")


def test_a_urdf_in_another_encoding_has_its_own_names_or_is_refused(lab):
    drop(lab, "arm.urdf", (CASES / "shift-jis.urdf").read_bytes())
    expect(lab.page.get_by_text("Opened arm.urdf")).to_be_visible()
    assert exported_joints(lab)[0].get("name") == "肩"
    drop(lab, "other.urdf", urdf_in("Shift_JIS", "cp932", "関節①"))
    expect(lab.page.get_by_text("save it as UTF-8")).to_be_visible()


def test_limits_of_0_to_0_are_asked_about_and_a_second_answer_keeps_the_waypoints(lab):
    drop(lab, "desk.urdf", (CASES / "zero-limits.urdf").read_bytes())
    expect(lab.page.get_by_text("has limits of 0 to 0")).to_be_visible()
    assert lab.address.endswith("preset=planar-3r")
    lab.check("Locked at 0")
    assert exported_joints(lab)[1].find("limit").get("upper") == "0"
    lab.press("Add the present pose as a waypoint")
    lab.check("Free, with no limits")
    assert exported_joints(lab)[1].get("type") == "continuous"
    expect(lab.find(lab.field("Waypoint 1 time"))).to_be_visible()


@pytest.mark.opens_a_link
def test_export_asks_for_a_unit_that_is_not_likely_to_be_metres(lab):
    lab.open(link_to({"mechanism": {"kind": "planar", "links": [{"length": 300}, {"length": 215}]}}))
    lab.press("Export")
    lab.press("Arm as URDF")
    expect(lab.page.get_by_role("alert").filter(has_text="choose the unit")).to_be_visible()
    assert lab.serious_axe_findings() == []
    with lab.page.expect_download() as download:
        lab.press("Millimetres: 0.515 m long")
    for joints in (ElementTree.parse(download.value.path()).findall("joint"), exported_joints(lab)):
        assert [float(each.find("origin").get("xyz").split()[0]) for each in joints] == pytest.approx(
            [0, 0.3, 0.215]
        )
