"""Joint values and targets in a setup's JSON."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from pykin import inputs
from pykin.formats.mechanism_json import read_numbers, stored, without_defaults, write_numbers
from pykin.formats.target import IN_ANGLES, SIZES, Form, Target
from pykin.inputs import InputError
from pykin.serial.chain import Chain


def read_joints(chain: Chain, value: object, field: str) -> tuple[float, ...]:
    values = inputs.array(value, field, (chain.dof,)).tolist()
    return tuple(math.radians(x) if turns else x for x, turns in zip(values, chain.turns, strict=True))


def write_joints(chain: Chain, q: Sequence[float]) -> list[float]:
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
    return replace(target, follows=read_switch(given, "follows"))


def write_target(target: Target) -> dict[str, Any]:
    data: dict[str, Any] = {"position": write_numbers(target.position)}
    if numbers := write_numbers(target.values, target.form in IN_ANGLES):
        data[target.form] = numbers if len(numbers) > 1 else numbers[0]
    return data | without_defaults({"follows": target.follows})


def read_switch(given: Mapping[str, Any], key: str) -> bool:
    return inputs.flag(given.get(key, False), key)
