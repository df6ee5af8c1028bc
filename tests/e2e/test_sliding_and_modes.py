"""A prismatic joint, a change of mode and a long search, as a user meets them."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.e2e.lab import link_to

CASES = Path(__file__).parents[1] / "cases/linkages"


def test_a_link_is_made_to_slide_and_the_yoke_has_one_mode(lab):
    stored = json.loads((CASES / "scotch-yoke.json").read_bytes())
    del stored["mechanism"]["sliders"][1:]
    lab.open(link_to(stored))
    lab.tab("Robot").click(5, 0)
    lab.choose("Slides on", "ground")
    lab.type("Driver 1 value", 50)
    assert lab.values("Y x", "Y y") == pytest.approx([1.928, 0], abs=1e-3)
    assert lab.serious_axe_findings() == []
    assert len(lab.table("Assembly modes")) == 1


@pytest.mark.opens_a_link
def test_a_length_that_moves_the_crank_is_said_and_the_old_one_takes_it_back(lab):
    lab.open("preset=jansen")
    foot = lab.tab("Robot").values("G x", "G y")
    lab.type("Length EF", 30)
    expect(lab.page.get_by_text("the linkage has to move").first).to_be_visible()
    lab.type("Length EF", 39.4)
    assert lab.values("G x", "G y") == foot


@pytest.mark.opens_a_link
def test_the_search_for_a_large_linkages_branches_can_be_stopped(lab):
    lab.open(link_to(json.loads((CASES / "big19.json").read_bytes())))
    lab.page.get_by_role("tab", name="Workspace").click()
    expect(lab.page.get_by_text("Branch 1, this one")).to_be_visible()
    lab.page.get_by_role("button", name="Stop").click()
    expect(lab.page.get_by_text("Stopped at")).to_be_visible()
