"""The `mechanism` part of a setup's JSON."""

import math
from dataclasses import replace
from typing import Any

from pykin import inputs
from pykin.formats.setup import PlanarArm
from pykin.serial.chain import NO_LIMITS, check_joint_count
from pykin.serial.links import Link, checked_link


def stored(value: float, angle: bool = False) -> float:
    """A number as it is written: angles in degrees, and 15 digits, so that 30° stays 30 through radians."""
    rounded = float(f"{math.degrees(value) if angle else value:.15g}")
    return int(rounded) if rounded.is_integer() else rounded


def read_mechanism(value: object) -> PlanarArm:
    given = inputs.mapping(value, "mechanism", ("kind", "links"))
    inputs.choice(given.get("kind"), "mechanism kind", ("planar",))
    items = inputs.sequence(given.get("links"), "mechanism links")
    check_joint_count(len(items), "mechanism links")
    return PlanarArm(tuple(_read_link(number, item) for number, item in enumerate(items, 1)))


def write_mechanism(mechanism: PlanarArm) -> dict[str, Any]:
    return {"kind": "planar", "links": [_write_link(link) for link in mechanism.links]}


def _read_link(number: int, item: object) -> Link:
    given = inputs.mapping(item, f"Link {number}", ("type", "length", "offset", "limits"))
    link = checked_link(
        number, given.get("type", "R"), given.get("length"), given.get("offset", 0), given.get("limits")
    )
    return replace(link, offset=math.radians(link.offset), limits=_in_radians(link.limits, link.type))


def _write_link(link: Link) -> dict[str, Any]:
    data: dict[str, Any] = {"type": link.type, "length": stored(link.length)}
    if link.offset:
        data["offset"] = stored(link.offset, angle=True)
    return data | _write_limits(link.limits, link.type)


def _in_radians(limits: tuple[float, float], kind: str) -> tuple[float, float]:
    return (math.radians(limits[0]), math.radians(limits[1])) if kind == "R" else limits


def _write_limits(limits: tuple[float, float], kind: str) -> dict[str, Any]:
    if limits == NO_LIMITS:
        return {}
    return {"limits": [stored(end, kind == "R") if math.isfinite(end) else None for end in limits]}
