"""The setup's versioned JSON form, in which angles are degrees. `docs/formats.md` specifies it."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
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
from pykin.formats.setup import DURATION, TABS, Camera, Setup, checked_duration
from pykin.formats.target import IN_ANGLES, SIZES, Form, Target, reached
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.wording import quoted

VERSION = 1
MAX_BYTES = 1_000_000
MAX_UNIT, MAX_TITLE, MAX_CAPTION = 12, 100, 500
# No setup nests half as deep. A parser that recurses much further can end a browser's Python.
MAX_DEPTH = 16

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
    "view",
)


def read_setup(text: str) -> Setup:
    given = inputs.mapping(_versioned(text), "Setup", _KEYS)
    if "mechanism" not in given:
        raise InputError("Setup", "has no mechanism.")
    mechanism = read_mechanism(given["mechanism"])
    unit = inputs.text(given.get("unit", ""), "unit", MAX_UNIT)
    chain, flat = chain_of(mechanism, unit), isinstance(mechanism, PlanarArm)
    motion = inputs.mapping(given.get("motion", {}), "motion", ("from", "duration"))
    view = inputs.mapping(given.get("view", {}), "view", ("angles", "frames", "tab", "camera"))
    joints = _read_joints(chain, given.get("joints", [0] * chain.dof), "joints")
    seconds = inputs.number(motion.get("duration", DURATION), "motion duration")
    return Setup(
        mechanism,
        read_target(given["target"], chain, flat)
        if "target" in given
        else reached(chain, joints, "position", 2 if flat else 3),
        joints,
        start=_read_joints(chain, motion["from"], "motion from") if "from" in motion else joints,
        branch=inputs.text(given.get("branch", ""), "branch", 100),
        duration=checked_duration(seconds, "motion duration"),
        unit=unit,
        locked=_read_locked(given.get("locked", []), chain),
        frames=_read_switch(view, "frames"),
        angles=inputs.choice(view.get("angles", "deg"), "view angles", ANGLE_UNITS),
        tab=inputs.choice(view.get("tab", TABS[0]), "view tab", TABS),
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
        "angles": setup.angles != "deg" and setup.angles,
        "frames": setup.frames,
        "tab": setup.tab != TABS[0] and setup.tab,
        "camera": camera,
    }
    motion: dict[str, Any] = {}
    if setup.start != setup.joints:
        motion["from"] = _write_joints(setup.chain, setup.start)
    if setup.duration != DURATION:
        motion["duration"] = stored(setup.duration)
    data = {
        "pykin": VERSION,
        "title": setup.title,
        "description": setup.description,
        "unit": setup.unit,
        "mechanism": write_mechanism(setup.mechanism),
        "target": write_target(setup.target),
        "joints": _write_joints(setup.chain, setup.joints),
        "branch": setup.branch,
        "locked": setup.locked,
        "motion": motion,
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


def _read_joints(chain: Chain, value: object, field: str) -> tuple[float, ...]:
    values = inputs.array(value, field, (chain.dof,)).tolist()
    return tuple(math.radians(x) if turns else x for x, turns in zip(values, chain.turns, strict=True))


def _write_joints(chain: Chain, q: Sequence[float]) -> list[float]:
    # Noise around zero would cost a link twenty characters a joint.
    values = [0.0 if abs(x) < 1e-14 * scale else x for x, scale in zip(q, chain.scale, strict=True)]
    return [stored(x, turns) for x, turns in zip(values, chain.turns, strict=True)]


def read_target(value: object, chain: Chain, flat: bool) -> Target:
    forms: list[Form] = ["angle"] if flat else list(SIZES)
    given = inputs.mapping(value, "target", ("position", *forms, "follows"))
    target = Target(read_numbers(given.get("position"), "target position", 2 if flat else 3))
    for form in (form for form in forms if given.get(form) is not None):
        if target.values:
            raise InputError("target", f"has both {target.form} and {form}. Keep one.")
        numbers = [given[form]] if SIZES[form] == 1 else given[form]
        target = Target(
            target.position, form, read_numbers(numbers, f"target {form}", SIZES[form], form in IN_ANGLES)
        )
    # This raises if the target makes no sense for the arm.
    target.for_solver(chain)
    return replace(target, follows=_read_switch(given, "follows"))


def write_target(target: Target) -> dict[str, Any]:
    data: dict[str, Any] = {"position": write_numbers(target.position)}
    if numbers := write_numbers(target.values, target.form in IN_ANGLES):
        data[target.form] = numbers if len(numbers) > 1 else numbers[0]
    return data | without_defaults({"follows": target.follows})


def _read_switch(given: Mapping[str, Any], key: str) -> bool:
    if not isinstance(given.get(key, False), bool):
        raise InputError(key, f"must be true or false, not {quoted(given[key])}.")
    return bool(given.get(key))


def _read_locked(value: object, chain: Chain) -> tuple[int, ...]:
    indices = [inputs.number(item, "locked") for item in inputs.sequence(value, "locked")]
    if not set(indices) <= set(range(chain.dof)):
        raise InputError("locked", f"must list joints by their index, from 0 to {chain.dof - 1}.")
    return tuple(sorted(set(map(int, indices))))
