"""The one call that the page makes. All state comes with the request, so one worker can serve many robots."""

import json
from functools import lru_cache

from pykin.app import mapping, share_panel
from pykin.app.exporting import exported
from pykin.app.importing import imported
from pykin.app.memory import asker
from pykin.app.planning import planned
from pykin.app.present import present, present_moment, present_progress
from pykin.app.screen import Screen
from pykin.app.solving import as_listed, solved
from pykin.app.tabs import open_tab
from pykin.app.update import as_opened, is_continuous, moved, plays, replaces, seen_as, update
from pykin.app.widgets import Json, Widget
from pykin.formats.display import Display
from pykin.formats.embeds import Embed, read_embed
from pykin.formats.exports.branches import branches_json
from pykin.formats.link import write_fragment
from pykin.formats.pose_json import write_target
from pykin.formats.presets import DEFAULT, preset_setup
from pykin.formats.setup import Setup
from pykin.formats.setup_json import read_setup, write_setup
from pykin.inputs import InputError


def respond(request: str) -> str:
    """JSON in, JSON out. `web/app/types.d.ts` gives the form of both."""
    return json.dumps(_reply(json.loads(request)), allow_nan=False, separators=(",", ":"))


def _reply(request: Json) -> Json:
    asker.set(request.get("asker", ""))
    setup, action, time = _parsed(request["setup"]), request["action"], request.get("time")
    screen, reply = _screen(request)
    if action["type"] == "moment":
        return {"view": present_moment(setup, screen, time), "working": _is_working(setup, screen)}
    if action["type"] == "work":
        view = present_progress(setup, screen, mapping.work(setup))
        return {"view": view, "working": _is_working(setup, screen)}
    before = _parsed(request.get("before") or request["setup"])
    bar: list[Widget] | None = None
    try:
        if action["type"] == "import":
            updated, bar = imported(setup, action)
            updated = as_opened(updated)
        elif action.get("id", "").startswith("export."):
            updated, reply["file"] = setup, exported(setup, action["id"].split(".")[1])
        else:
            updated = update(setup, action, screen, before)
        # Reading back what will be stored makes sure that the page never holds a setup it cannot reopen.
        text = write_setup(updated)
        updated = _parsed(text)
        # Nor one whose move cannot be planned.
        planned(updated)
    except InputError as error:
        text, updated, reply["error"] = write_setup(setup), setup, str(error)
    if seen_as(updated, setup) != setup:
        reply["play"] = plays(action) and moved(setup, updated) and _shows_travel(updated, screen)
        reply["replaced"] = replaces(action)
        time = 0 if reply["play"] else None
    view = present(updated, screen, time, hurried=is_continuous(action))
    # Once the robot is another, the bar's choices would overwrite it.
    if bar is not None or updated.mechanism != setup.mechanism or action["type"] in ("undo", "redo"):
        view["regions"]["import"] = bar or []
    if request.get("sharing"):
        reply["share"] = share_panel.view(updated, share_panel.Sharing.of(request["sharing"]))
        view["regions"] |= reply["share"].pop("regions")
    reply["working"] = not is_continuous(action) and _is_working(updated, screen)
    if screen.embed:
        reply["result"] = _for_scripts(updated)
    return reply | {
        "setup": text,
        "fragment": write_fragment(updated),
        "partial": is_continuous(action),
        "view": view,
    }


def _is_working(setup: Setup, screen: Screen) -> bool:
    return open_tab(setup, screen) == "workspace" and mapping.is_working(setup)


def _shows_travel(setup: Setup, screen: Screen) -> bool:
    """A move that the user has planned plays only when asked."""
    own = setup.plan.waypoints or setup.plan.alone
    return open_tab(setup, screen) in ("motion", "") and not (own or screen.calm)


def _screen(request: Json) -> tuple[Screen, Json]:
    """And the start of the reply: an embed with a faulty attribute says so, and looks as usual."""
    try:
        embed = None if request.get("embed") is None else read_embed(request["embed"])
    except InputError as error:
        return Screen(**request["screen"], embed=Embed()), {"warning": str(error)}
    return Screen(**request["screen"], embed=embed), {}


def _for_scripts(setup: Setup) -> Json:
    """What an author's script hears, in degrees."""
    display, target = Display(setup.chain, "deg"), write_target(setup.target)
    target.pop("follows", None)
    pose = {
        "target": target,
        "joints": display.numbers(setup.joints),
        "chosen": solved(setup).index_of(setup.joints),
    }
    return branches_json(as_listed(setup), display) | pose


@lru_cache(maxsize=64)
def _parsed(text: str | None) -> Setup:
    return preset_setup(DEFAULT) if text is None else read_setup(text)
