"""The setup's versioned JSON form, in which angles are degrees. `docs/formats.md` specifies it."""

import json
import math
from collections.abc import Sequence
from typing import Any

from pykin import inputs
from pykin.formats.mechanism_json import read_mechanism, stored, write_mechanism
from pykin.formats.numbers import ANGLE_UNITS
from pykin.formats.setup import DURATION, Setup, Target, chain_of, checked_duration
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.wording import quoted

VERSION = 1
MAX_BYTES = 1_000_000
MAX_UNIT = 12

_KEYS = ("pykin", "title", "description", "unit", "mechanism", "target", "joints", "branch", "motion", "view")


def read_setup(text: str) -> Setup:
    given = inputs.mapping(_versioned(text), "Setup", _KEYS)
    if "mechanism" not in given:
        raise InputError("Setup", "has no mechanism.")
    mechanism = read_mechanism(given["mechanism"])
    chain = chain_of(mechanism)
    motion = inputs.mapping(given.get("motion", {}), "motion", ("from", "duration"))
    view = inputs.mapping(given.get("view", {}), "view", ("angles",))
    joints = _read_joints(chain, given.get("joints", [0] * chain.dof), "joints")
    seconds = inputs.number(motion.get("duration", DURATION), "motion duration")
    return Setup(
        mechanism,
        _read_target(given["target"]) if "target" in given else Target.reached(chain, joints),
        joints,
        start=_read_joints(chain, motion["from"], "motion from") if "from" in motion else joints,
        branch=inputs.text(given.get("branch", ""), "branch", 100),
        duration=checked_duration(seconds, "motion duration"),
        unit=inputs.text(given.get("unit", ""), "unit", MAX_UNIT),
        angles=inputs.choice(view.get("angles", "deg"), "view angles", ANGLE_UNITS),
        title=inputs.text(given.get("title", ""), "title", 100),
        description=inputs.text(given.get("description", ""), "description", 500),
    )


def write_setup(setup: Setup) -> str:
    """Compact JSON, without what is at its default."""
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
        "motion": motion,
        "view": {} if setup.angles == "deg" else {"angles": setup.angles},
    }
    return json.dumps({k: v for k, v in data.items() if v}, separators=(",", ":"), ensure_ascii=False)


def _versioned(text: str) -> object:
    """The parsed JSON, once it is known to be a setup that this release can read."""
    if len(text) > MAX_BYTES:
        raise InputError("Setup", "is over 1 MB, far more than any arm needs.")
    try:
        data = json.loads(text, parse_int=float, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        where = f"Setup, line {error.lineno}, column {error.colno}"
        raise InputError(where, f"is not valid JSON ({error.msg.lower()}).") from None
    except RecursionError:
        raise InputError("Setup", "is nested too deeply to be a setup.") from None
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


def _read_target(value: object) -> Target:
    given = inputs.mapping(value, "target", ("position", "angle"))
    position = tuple(inputs.array(given.get("position"), "target position", (2,)).tolist())
    angle = given.get("angle")
    return Target(position, None if angle is None else math.radians(inputs.number(angle, "target angle")))


def write_target(target: Target) -> dict[str, Any]:
    data: dict[str, Any] = {"position": [stored(x) for x in target.position]}
    if target.angle is not None:
        data["angle"] = stored(target.angle, angle=True)
    return data
