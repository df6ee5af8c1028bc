"""What each action does to a setup."""

from dataclasses import replace

from pykin.app import (
    branches_panel,
    joints_panel,
    links_panel,
    motion_panel,
    planar_scene,
    target_panel,
    toolbar,
)
from pykin.app.screen import Screen
from pykin.app.solving import settled, solved
from pykin.app.widgets import Json
from pykin.formats.link import read_link
from pykin.formats.presets import DEFAULT, preset_setup
from pykin.formats.setup import Setup

# A widget's id starts with the name of its panel.
_EDITORS = {
    "branch": branches_panel.edit,
    "joint": joints_panel.edit,
    "link": links_panel.edit,
    "motion": motion_panel.edit,
    "target": target_panel.edit,
    "toolbar": toolbar.edit,
}


def update(setup: Setup, action: Json, screen: Screen, before: Setup) -> Setup:
    """The setup after an action. `before` is the setup when the gesture, such as a drag, began."""
    updated = _apply(setup, action, screen, before)
    if _is_a_move(action) and updated.joints != setup.joints:
        return replace(updated, start=before.joints)
    return updated


def plays(action: Json) -> bool:
    """Whether the arm should be seen to travel. In a drag it is already with the pointer."""
    return action["type"] == "click" or _panel(action) in ("target", "branch")


def is_continuous(action: Json) -> bool:
    """Whether more of the same is likely to follow at once."""
    return action["type"] in ("drag", "nudge") or ".slider." in action.get("id", "")


def _is_a_move(action: Json) -> bool:
    return plays(action) or is_continuous(action) or _panel(action) == "joint"


def _panel(action: Json) -> str:
    return str(action.get("id", "")).partition(".")[0]


def _apply(setup: Setup, action: Json, screen: Screen, before: Setup) -> Setup:
    view = planar_scene.viewport(setup, screen)
    match action:
        case {"type": "open", "link": link}:
            return _opened(read_link(link) if link.strip("#") else preset_setup(DEFAULT))
        case {"type": "edit", "id": id, "text": text}:
            return _EDITORS[_panel(action)](setup, id.split(".")[1:], text)
        case {"type": "click", "at": at, "touch": touch}:
            return planar_scene.click(setup, view, view.point(*at), touch)
        case {"type": "drag", "from": grabbed, "at": at, "touch": touch}:
            return planar_scene.drag(setup, before, view, view.point(*grabbed), view.point(*at), touch)
        case {"type": "nudge", "by": by}:
            return planar_scene.nudge(setup, *by)
    return setup


def _opened(setup: Setup) -> Setup:
    """A setup written by hand may give a target and leave the pose to be found."""
    found = solved(setup)
    if found.result.branches and found.index_of(setup.joints) is None and not setup.branch:
        return settled(setup)
    return setup
