"""How the examples are framed, and how their ghosts are drawn."""

import numpy as np
import pytest

from pykin.setups.presets import NAMES, preset_setup
from tests.app.page import Page

LAPTOP, PHONE = (867, 534), (390, 343)
# The pick-and-place examples have a camera of their own, or a job in place of a target.
FITTED = [
    name
    for name in NAMES
    if not preset_setup(name).robot.flat
    and "pick-and-place" not in name
    and name not in ("over-the-wall", "tray-of-parts")
]


def figures(name, size, tab="solve"):
    screen = {"sizes": {"scene": size, "solid": size}}
    page = Page(f"#preset={name}")
    return page.send({"type": "edit", "id": f"tab.{tab}", "text": ""}, screen=screen).figures


def pixels(figure, size, points):
    """A pinhole camera with z up, from the upper left corner."""
    eye, centre = (np.array(figure["camera"][key]) for key in ("eye", "centre"))
    ahead = (centre - eye) / np.linalg.norm(centre - eye)
    right = np.cross(ahead, [0, 0, 1]) / np.hypot(*ahead[:2])
    seen = (np.reshape(points, (-1, 3)) - eye) @ np.array([right, np.cross(ahead, right), ahead]).T
    focal_length = size[1] / 2 / np.tan(np.radians(figure["camera"]["fov"]) / 2)
    return np.divide(size, 2) + focal_length * seen[:, :2] / seen[:, 2:]


def ends(figure, part):
    poses = np.reshape(figure["frames"], (-1, 3, 4))[part["carriers"]]
    return np.array([T @ [*p, 1] for T, p in zip(poses, np.reshape(part["points"], (2, 3)), strict=True)])


@pytest.mark.parametrize("name", FITTED)
def test_an_arm_is_large_and_whole_in_its_view_with_room_for_the_targets_arrows(name):
    for size, arrow, buttons in ((LAPTOP, 84, 40), (PHONE, 70, 0)):
        figure = figures(name, size)["solid"]
        solids = [ends(figure, part).ravel() for part in figure["parts"]]
        ghosts = [ghost["curves"][0] for ghost in figure["ghosts"]]
        drawn = pixels(figure, size, np.concatenate(solids + ghosts))
        assert (drawn > [0, buttons]).all()
        assert (drawn < size).all()
        assert (np.ptp(drawn, axis=0) / size).max() > 0.55
        ((x, y),) = pixels(figure, size, figure["handles"]["position"])
        assert x + arrow < size[0]
        assert y - arrow > buttons


def test_the_motion_tab_shows_all_of_a_move_that_leads_far_from_the_arm():
    def start(tab):
        """The UR5 sets out standing straight up."""
        setup = preset_setup("ur5")
        tool = setup.moved_to(setup.task.start).at_tool("position").position
        return pixels(figures("ur5", LAPTOP, tab)["solid"], LAPTOP, tool)[0]

    assert start("solve")[1] < 0 < start("motion")[1]


@pytest.mark.parametrize("name", ["articulated", "scara"])
def test_the_workspace_tab_shows_the_whole_envelope(name):
    page, screen = Page(f"#preset={name}").edit("tab.workspace"), {"sizes": {"solid": LAPTOP}}
    while "surface" not in page.send({"type": "redraw"}, screen=screen).figures["solid"]:
        assert page.reply["working"]
        page.send({"type": "work"}, screen=screen)
    figure = page.figures["solid"]
    drawn = pixels(figure, LAPTOP, figure["surface"]["points"])
    assert (drawn > 0).all()
    assert (drawn < LAPTOP).all()


@pytest.mark.parametrize("name", ["planar-3r", "planar-4r", "planar-rpr", "3-rpr"])
def test_the_handle_of_a_targets_angle_is_in_view_on_a_phone(name):
    layout = figures(name, PHONE)["scene"]["layout"]
    (x, y), margin = layout["meta"]["target"], layout["margin"]
    assert min(x - margin["l"], PHONE[0] - margin["r"] - x, y - margin["t"]) > 48


def test_ghosts_that_break_a_limit_are_dashed_hairlines_and_many_ghosts_are_thinner_than_few():
    panda, ur5 = (figures(name, LAPTOP)["solid"]["ghosts"] for name in ("panda", "ur5"))
    (usable,) = (ghost["width"] for ghost in panda if not ghost["dash"])
    unusable = [ghost["width"] for ghost in panda if ghost["dash"]]
    assert len(unusable) == 6
    assert 3 * max(unusable) < usable
    assert all(max(unusable) < ghost["width"] < usable for ghost in ur5)


def test_a_parallelograms_rods_stay_parallel_to_their_links_and_as_long():
    page = Page("#preset=parallelogram-arm")
    for upper, fore in ((40, -50), (120, 10)):
        figure = (
            page.edit("joint.value.1", 0)
            .edit("joint.value.2", upper)
            .edit("joint.value.3", fore)
            .figures["solid"]
        )
        rods = [
            np.diff(ends(figure, part), axis=0)[0]
            for part in figure["parts"]
            if np.ptp(part["carriers"]) == 2
        ]
        links = np.array([135, 147]) * np.exp(1j * np.radians([upper, fore]))
        assert [complex(x, z) for x, _, z in rods] == pytest.approx(links, abs=1e-3)


@pytest.mark.parametrize(("name", "shape"), [("leg", "ball"), ("articulated", "bar")])
def test_a_leg_ends_in_a_foot_and_an_arm_in_fingers(name, shape):
    assert figures(name, LAPTOP)["solid"]["parts"][-1]["shape"] == shape


@pytest.mark.parametrize("size", [LAPTOP, PHONE])
def test_the_frames_lab_opens_with_both_frames_in_view(size):
    page = Page().edit("tab.steps").edit("steps.topic", "frames")
    figure = page.send({"type": "redraw"}, screen={"sizes": {"solid": size}}).figures["solid"]
    drawn = pixels(
        figure, size, np.concatenate([c for stroke in figure["strokes"] for c in stroke["curves"]])
    )
    assert (drawn > 0).all()
    assert (drawn < size).all()
