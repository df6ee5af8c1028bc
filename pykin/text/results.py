"""A solver's result as JSON, with all digits. The keys are the result's fields."""

import dataclasses
from typing import Any

from pykin.ik.result import Branch, IKResult
from pykin.loops.modes import FKResult
from pykin.text.quantities import Display


def branches_json(result: IKResult, display: Display) -> dict[str, Any]:
    data = _fields_of(result) | {"branches": [_branch_json(branch, display) for branch in result.branches]}
    if result.closest is not None:
        data["closest"] = display.numbers(result.closest)
    return data


def _branch_json(branch: Branch, display: Display) -> dict[str, Any]:
    data = _fields_of(branch) | {"q": display.numbers(branch.q), "excess": display.numbers(branch.excess)}
    if "pose" in data:
        data["pose"] = display.pose_numbers(data["pose"])
    return data | {"collision": branch.collision}


def _fields_of(record: Branch | IKResult) -> dict[str, Any]:
    names = (field.name for field in dataclasses.fields(record))
    return {name: getattr(record, name) for name in names if not name.startswith("_")}


def modes_json(result: FKResult, display: Display) -> dict[str, Any]:
    data = dataclasses.asdict(result)
    for mode in data["modes"]:
        mode["pose"] = display.pose_numbers(mode["pose"])
    return data
