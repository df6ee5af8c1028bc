"""The one call that the page makes. All state comes with the request, so one worker can serve many pages."""

import json
from functools import lru_cache

from pykin.app.importing import imported
from pykin.app.present import present, present_moment
from pykin.app.screen import Screen
from pykin.app.update import as_opened, is_continuous, moved, plays, update
from pykin.app.widgets import Json, Widget
from pykin.formats.link import write_fragment
from pykin.formats.presets import DEFAULT, preset_setup
from pykin.formats.setup import Setup
from pykin.formats.setup_json import read_setup, write_setup
from pykin.inputs import InputError


def respond(request: str) -> str:
    """JSON in, JSON out. `web/types.d.ts` gives the form of both."""
    return json.dumps(_reply(json.loads(request)), allow_nan=False, separators=(",", ":"))


def _reply(request: Json) -> Json:
    setup, screen, action = _parsed(request["setup"]), Screen(**request["screen"]), request["action"]
    time = request.get("time")
    if action["type"] == "moment":
        return {"view": present_moment(setup, screen, time)}
    reply: Json = {}
    bar: list[Widget] | None = None
    try:
        if action["type"] == "import":
            updated, bar = imported(setup, action)
            updated = as_opened(updated)
        else:
            updated = update(setup, action, screen, _parsed(request.get("before") or request["setup"]))
        # Reading back what will be stored makes sure that the page never holds a setup it cannot reopen.
        text = write_setup(updated)
        updated = _parsed(text)
    except InputError as error:
        text, updated, reply["error"] = write_setup(setup), setup, str(error)
    if updated != setup:
        reply["play"] = plays(action) and moved(setup, updated) and not screen.calm
        time = 0 if reply["play"] else None
    view = present(updated, screen, time, hurried=is_continuous(action))
    # Once the robot is another, the bar's choices would overwrite it.
    if bar is not None or updated.mechanism != setup.mechanism or action["type"] in ("undo", "redo"):
        view["regions"]["import"] = bar or []
    return reply | {
        "setup": text,
        "fragment": write_fragment(updated),
        "partial": is_continuous(action),
        "view": view,
    }


@lru_cache(maxsize=8)
def _parsed(text: str | None) -> Setup:
    return preset_setup(DEFAULT) if text is None else read_setup(text)
