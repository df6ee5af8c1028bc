"""An embed's `topic`, and the `joints` that a page's script sets."""

import math
from urllib.parse import parse_qsl, urlsplit

import pytest

from pykin.setups.embeds import Embed, read_embed
from tests.app.page import Page


def embedded(link, **attributes):
    return Page().send({"type": "open", "link": link}, embed=attributes)


def with_joints(preset, joints):
    return Page(f"#preset={preset}").send({"type": "joints", "joints": joints}, embed={})


def test_a_topic_brings_the_steps_and_holds_them_whatever_the_link_says():
    author = Page("#preset=planar-2r").edit("tab.steps").edit("steps.topic", "frames").edit("tab.solve")
    attributes = {"panels": "motion", "topic": "Jacobian"}
    page = embedded(f"#{author.reply['fragment']}", **attributes)
    own = Page("#preset=planar-2r").edit("tab.steps").edit("steps.topic", "jacobian")
    assert page.reply["view"]["tab"] == "steps"
    assert page.widgets("step") == own.widgets("step")
    assert {radio["id"] for radio in page.widgets("radio")} & {"steps.topic", "steps.route"} == {
        "steps.route"
    }
    page.send({"type": "edit", "id": "steps.topic", "text": "inverse"}, embed=attributes)
    assert page.widgets("step") == own.widgets("step")
    assert (
        page.send({"type": "edit", "id": "tab.motion", "text": ""}, embed=attributes).reply["view"]["tab"]
        == "motion"
    )


@pytest.mark.parametrize(
    ("preset", "topic", "words"),
    [
        ("planar-2r", "jacobain", "not 'jacobain'"),
        ("planar-2r", "mobility", "no steps for 'mobility'. Give 'inverse', "),
        ("crank-rocker", "symbolic", "no steps for 'symbolic'. Give 'mobility', "),
    ],
)
def test_a_topic_that_cannot_be_had_is_named_and_no_other_is_shown(preset, topic, words):
    page = embedded(f"#preset={preset}", topic=topic)
    assert words in page.reply["warning"]
    assert page.widgets("step") == []


def test_a_topic_stands_alone_unless_panels_are_named():
    assert read_embed({"topic": "newton"}).panels == ()
    for embed in (Embed(topic="newton"), Embed((), topic="newton")):
        assert read_embed(embed.attributes) == embed


def test_the_share_dialog_offers_the_robots_topics_once_it_has_the_steps():
    def shared(preset, **choices):
        options = {"here": "https://example.org/"} | {f"share.{key}": text for key, text in choices.items()}
        return Page(f"#preset={preset}").send({"type": "redraw"}, sharing=options)

    page = shared("crank-rocker", steps="on", topic="velocity")
    (menu,) = (each for each in page.widgets("select") if each["name"] == "Topic of Steps")
    assert menu["options"][:3] == [
        ["", "All topics"],
        ["mobility", "Mobility only"],
        ["forward", "Position only"],
    ]
    (code,) = (each["text"] for each in page.widgets("code") if each["name"] == "Embed code")
    assert dict(parse_qsl(urlsplit(code.split('"')[1].replace("&amp;", "&")).query))["topic"] == "velocity"
    assert page.reply["share"]["preview"]["topic"] == "velocity"
    assert "topic" not in shared("crank-rocker", topic="velocity").reply["share"]["preview"]
    assert "topic" not in shared("planar-2r", steps="on", topic="velocity").reply["share"]["preview"]


def test_joints_are_in_degrees_and_the_target_follows_the_tool():
    result = with_joints("planar-2r", [90, -90]).reply["result"]
    assert result["joints"] == pytest.approx([90, -90])
    assert result["target"]["position"] == pytest.approx([1, 1])
    result = with_joints("planar-rp", [30, 1.5]).reply["result"]
    assert result["joints"] == pytest.approx([30, 1.5])
    x, y = result["target"]["position"]
    assert math.degrees(math.atan2(y, x)) == pytest.approx(30)


@pytest.mark.parametrize("preset", ["crank-rocker", "3-rpr", "3-rrr", "puma560"])
def test_every_kind_of_robot_takes_the_joints_of_its_own_result(preset):
    joints = [1.02 * value for value in embedded(f"#preset={preset}").reply["result"]["joints"]]
    reply = with_joints(preset, joints).reply
    assert reply["result"]["joints"] == pytest.approx(joints)
    assert not {"error", "warning"} & set(reply)


@pytest.mark.parametrize(
    ("joints", "error"),
    [
        ([1, 2, 3], "joints: must be 2 numbers, not 3 numbers."),
        ([1, "2"], "joints[1]: must be a number, not '2'."),
        ("12", "joints: must be a list, not '12'."),
    ],
)
def test_malformed_joints_are_refused_and_nothing_moves(joints, error):
    page = with_joints("planar-2r", joints)
    assert (page.reply["error"], page.setup) == (error, Page("#preset=planar-2r").setup)


def test_a_joint_past_its_limit_is_taken_with_a_warning_as_in_its_field():
    reply = with_joints("puma560", [175, 0, 0, 0, 30, 0]).reply
    assert (reply["result"]["joints"][0], reply["warning"]) == (pytest.approx(175), "Outside the limits: θ₁.")


def test_an_exercise_ignores_joints_and_a_topic():
    page = Page("#preset=planar-2r").edit("tab.practice")
    page.edit(next(each["id"] for each in page.widgets("button") if each["id"].startswith("practice.")))
    before = page.setup
    assert page.reply["view"]["exercise"]
    page.send({"type": "joints", "joints": [10, 20]}, embed={"topic": "inverse"})
    assert (page.setup, page.reply["view"]["tab"]) == (before, "practice")
