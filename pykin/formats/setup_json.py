"""The setup's versioned JSON form, in which angles are degrees. `docs/formats.md` specifies it."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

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
from pykin.formats.setup import DURATION, Setup, checked_duration
from pykin.formats.target import IN_ANGLES, SIZES, Form, Target, reached
from pykin.inputs import InputError
from pykin.serial.chain import Chain
from pykin.wording import quoted

VERSION = 1
MAX_BYTES = 1_000_000
MAX_UNIT = 12

_KEYS = (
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
    view = inputs.mapping(given.get("view", {}), "view", ("angles", "frames"))
    joints = _read_joints(chain, given.get("joints", [0] * chain.dof), "joints")
    seconds = inputs.number(motion.get("duration", DURATION), "motion duration")
    return Setup(
        mechanism,
        _read_target(given["target"], chain, flat)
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
        "locked": setup.locked,
        "motion": motion,
        "view": without_defaults({"angles": setup.angles != "deg" and setup.angles, "frames": setup.frames}),
    }
    return json.dumps(without_defaults(data), separators=(",", ":"), ensure_ascii=False)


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


def _read_target(value: object, chain: Chain, flat: bool) -> Target:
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
