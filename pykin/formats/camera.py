"""The camera of a 3D view, and its JSON."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pykin import inputs
from pykin.formats.mechanism_json import Json, read_numbers, write_numbers
from pykin.inputs import InputError


@dataclass(frozen=True)
class Camera:
    """Where the 3D view looks from and at, counted in reaches from the middle of what the arm can sweep."""

    eye: tuple[float, ...]
    centre: tuple[float, ...]


def read_camera(view: Mapping[str, Any]) -> Camera | None:
    if "camera" not in view:
        return None
    given = inputs.mapping(view["camera"], "view camera", ("eye", "centre"))
    camera = Camera(
        read_numbers(given.get("eye"), "camera eye", 3),
        read_numbers(given.get("centre", (0, 0, 0)), "camera centre", 3),
    )
    if camera.eye == camera.centre:
        raise InputError("view camera", "has its eye at its centre, so it looks nowhere.")
    return camera


def write_camera(camera: Camera | None) -> Json | None:
    return {"eye": write_numbers(camera.eye), "centre": write_numbers(camera.centre)} if camera else None
