"""The one call that the page makes. All state comes with the request, so one worker can serve many pages."""

import json
from functools import lru_cache

from pykin.app.present import present, present_moment
from pykin.app.screen import Screen
from pykin.app.update import is_continuous, plays, update
from pykin.app.widgets import Json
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
    try:
        before = _parsed(request.get("before") or request["setup"])
        # Reading back what will be stored makes sure that the page never holds a setup it cannot reopen.
        text = write_setup(update(setup, action, screen, before))
        updated = _parsed(text)
    except InputError as error:
        text, updated, reply["error"] = write_setup(setup), setup, str(error)
    if updated != setup:
        reply["play"] = plays(action) and updated.joints != setup.joints and not screen.calm
        time = 0 if reply["play"] else None
    view = present(updated, screen, time, hurried=is_continuous(action))
    return reply | {
        "setup": text,
        "fragment": write_fragment(updated),
        "partial": is_continuous(action),
        "view": view,
    }


@lru_cache(maxsize=8)
def _parsed(text: str | None) -> Setup:
    return preset_setup(DEFAULT) if text is None else read_setup(text)
