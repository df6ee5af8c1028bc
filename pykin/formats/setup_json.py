"""The setup's versioned JSON form, in which angles are degrees. `docs/formats.md` specifies it."""

import json
from typing import Any

import numpy as np

from pykin import inputs
from pykin.formats.mechanism_json import (
    read_mechanism,
    read_numbers,
    stored,
    without_defaults,
    write_mechanism,
    write_numbers,
)
from pykin.formats.mechanisms import PlanarArm, chain_of
from pykin.formats.numbers import ANGLE_UNITS
from pykin.formats.plan import Plan
from pykin.formats.plan_json import PLAN_KEYS, read_loads, read_plan, write_loads, write_plan
from pykin.formats.pose_json import read_joints, read_switch, read_target, write_joints, write_target
from pykin.formats.setup import DURATION, MAPS, PICTURES, PLOTS, TABS, Camera, Setup, checked_duration
from pykin.formats.target import reached
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.wording import quoted

VERSION = 1
MAX_BYTES = 1_000_000
MAX_UNIT, MAX_TITLE, MAX_CAPTION = 12, 100, 500
# No setup nests half as deep. A parser that recurses much further can end a browser's Python.
MAX_DEPTH = 16

_CHOICES: dict[str, tuple[str, ...]] = {
    "angles": ANGLE_UNITS,
    "tab": TABS,
    "plots": PLOTS,
    "picture": PICTURES,
    "map": MAPS,
}
_KEYS = (
    "$schema",
    "pykin",
    "title",
    "description",
    "unit",
    "mechanism",
    "target",
    "joints",
    "branch",
    "locked",
    "motion",
    "velocity",
    "view",
)


def read_setup(text: str) -> Setup:
    given = inputs.mapping(_versioned(text), "Setup", _KEYS)
    if "mechanism" not in given:
        raise InputError("Setup", "has no mechanism.")
    mechanism = read_mechanism(given["mechanism"])
    unit = inputs.text(given.get("unit", ""), "unit", MAX_UNIT)
    chain, flat = chain_of(mechanism, unit), isinstance(mechanism, PlanarArm)
    motion = inputs.mapping(given.get("motion", {}), "motion", ("from", "duration", *PLAN_KEYS))
    view = inputs.mapping(
        given.get("view", {}), "view", (*_CHOICES, "frames", "camera", "waypoint", "adding")
    )
    plan, shown = (
        read_plan(motion, chain, flat),
        {key: inputs.choice(view.get(key, each[0]), f"view {key}", each) for key, each in _CHOICES.items()},
    )
    joints = read_joints(chain, given.get("joints", [0] * chain.dof), "joints")
    seconds = inputs.number(motion.get("duration", DURATION), "motion duration")
    return Setup(
        mechanism,
        read_target(given["target"], chain, flat)
        if "target" in given
        else reached(chain, joints, "position", 2 if flat else 3),
        joints,
        start=read_joints(chain, motion["from"], "motion from") if "from" in motion else joints,
        branch=inputs.text(given.get("branch", ""), "branch", 100),
        duration=checked_duration(seconds, "motion duration"),
        unit=unit,
        locked=_read_locked(given.get("locked", []), chain),
        frames=read_switch(view, "frames"),
        angles="rad" if shown["angles"] == "rad" else "deg",
        plan=plan,
        loads=read_loads(given.get("velocity", {}), chain),
        tab=shown["tab"],
        plots=shown["plots"],
        picture=shown["picture"],
        map=shown["map"],
        editing=_read_editing(view["waypoint"], plan) if "waypoint" in view else None,
        adding=read_switch(view, "adding"),
        camera=_read_camera(view["camera"]) if "camera" in view else None,
        title=inputs.text(given.get("title", ""), "title", MAX_TITLE),
        description=inputs.text(given.get("description", ""), "description", MAX_CAPTION),
    )


def write_setup(setup: Setup) -> str:
    """Compact JSON, without what is at its default."""
    return json.dumps(_as_json(setup), separators=(",", ":"), ensure_ascii=False)


def setup_file(setup: Setup) -> str:
    """The same JSON for people to read, with a line for each row of a table."""

    def written(value: object, indent: str) -> str:
        text, inner = json.dumps(value, ensure_ascii=False), indent + "  "
        if isinstance(value, dict) and (not indent or "[{" in text) and len(indent) < 4:
            items = (f'{inner}"{key}": {written(each, inner)}' for key, each in value.items())
            return "{\n" + ",\n".join(items) + f"\n{indent}}}"
        if isinstance(value, list) and text.startswith("[{"):
            return "[\n" + ",\n".join(inner + written(each, inner) for each in value) + f"\n{indent}]"
        return text

    return written(_as_json(setup), "") + "\n"


def _as_json(setup: Setup) -> dict[str, Any]:
    camera = setup.camera and {
        "eye": write_numbers(setup.camera.eye),
        "centre": write_numbers(setup.camera.centre),
    }
    view = {
        **{key: getattr(setup, key) != each[0] and getattr(setup, key) for key, each in _CHOICES.items()},
        "frames": setup.frames,
        "waypoint": setup.editing is not None and setup.editing + 1,
        "adding": setup.adding,
        "camera": camera,
    }
    motion: dict[str, Any] = {}
    if setup.start != setup.joints:
        motion["from"] = write_joints(setup.chain, setup.start)
    if setup.duration != DURATION:
        motion["duration"] = stored(setup.duration)
    data = {
        "pykin": VERSION,
        "title": setup.title,
        "description": setup.description,
        "unit": setup.unit,
        "mechanism": write_mechanism(setup.mechanism),
        "target": write_target(setup.target),
        "joints": write_joints(setup.chain, setup.joints),
        "branch": setup.branch,
        "locked": setup.locked,
        "motion": motion | write_plan(setup.plan, setup.chain),
        "velocity": write_loads(setup.loads, setup.chain),
        "view": without_defaults(view),
    }
    return without_defaults(data)


def _versioned(text: str) -> object:
    """The parsed JSON, once it is known to be a setup that this release can read."""
    if len(text) > MAX_BYTES:
        raise InputError("Setup", "is over 1 MB, far more than any arm needs.")
    if _depth(text) > MAX_DEPTH:
        raise InputError("Setup", "is nested too deeply to be a setup.")
    try:
        data = json.loads(text, parse_int=float, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"Setup, line {error.lineno}, column {error.colno}"
        raise InputError(where, f"is not valid JSON ({error.msg.lower()}).") from None
    if not isinstance(data, dict) or "pykin" not in data:
        raise InputError("Setup", f'is not a pykin setup: it lacks the format version, "pykin": {VERSION}.')
    version = data["pykin"]
    if not isinstance(version, float) or not version.is_integer() or version < 1:
        raise InputError("Setup", f"has the format version {quoted(version)}, which is not a version number.")
    if version > VERSION:
        problem = (
            f"was made by a newer pykin (format {version:g}; this one reads up to {VERSION}). Update pykin."
        )
        raise InputError("Setup", problem)
    return data


def _depth(text: str) -> int:
    """How deep the brackets outside strings go."""
    outside = "".join(text.replace("\\\\", "").replace('\\"', "").split('"')[::2])
    characters = np.frombuffer(outside.encode(errors="replace"), np.uint8)
    steps = np.isin(characters, list(b"[{")).astype(int) - np.isin(characters, list(b"]}"))
    return int(steps.cumsum().max(initial=0))


def _read_editing(value: object, plan: Plan) -> int:
    if (number := inputs.number(value, "view waypoint")) not in range(1, len(plan.waypoints) + 1):
        raise InputError("view waypoint", "must be the number of one of the waypoints, from 1.")
    return int(number) - 1


def _read_camera(value: object) -> Camera:
    given = inputs.mapping(value, "view camera", ("eye", "centre"))
    camera = Camera(
        read_numbers(given.get("eye"), "camera eye", 3),
        read_numbers(given.get("centre", (0, 0, 0)), "camera centre", 3),
    )
    if camera.eye == camera.centre:
        raise InputError("view camera", "has its eye at its centre, so it looks nowhere.")
    return camera


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result: dict[str, Any] = {}
    for key, value in pairs:
        if key in result:
            raise InputError("Setup", f"gives {quoted(key)} twice in one place. Keep one.")
        result[key] = value
    return result


def _read_locked(value: object, chain: Chain) -> tuple[int, ...]:
    indices = [inputs.number(item, "locked") for item in inputs.sequence(value, "locked")]
    if not set(indices) <= set(range(chain.dof)):
        raise InputError("locked", f"must list joints by their index, from 0 to {chain.dof - 1}.")
    return tuple(sorted(set(map(int, indices))))
