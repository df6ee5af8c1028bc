"""The `mechanism` part of a setup's JSON."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from pykin import inputs
from pykin.formats.mechanisms import DHArm, Mechanism, PlanarArm, UrdfArm
from pykin.geometry.transforms import Placement
from pykin.serial import tree
from pykin.serial.chain import NO_LIMITS, check_joint_count
from pykin.serial.dh import CONVENTIONS, MAX_NAME, Row, checked_rows
from pykin.serial.links import Link, checked_link

Json = dict[str, Any]

_KEYS = {
    "planar": ("links",),
    "dh": ("convention", "rows", "base", "tool"),
    "urdf": ("base_link", "tip_link", "joints"),
}
_JOINT_NAMES = ("name", "parent", "child")
_JOINT_KEYS = (*_JOINT_NAMES, "type", "origin", "axis", "limits", "mimic", "multiplier", "offset")


def stored(value: float, angle: bool = False) -> float:
    """A number as it is written: angles in degrees, and 15 digits, so that 30° stays 30 through radians."""
    rounded = float(f"{math.degrees(value) if angle else value:.15g}")
    return int(rounded) if rounded.is_integer() else rounded


def read_numbers(value: object, field: str, count: int, angles: bool = False) -> tuple[float, ...]:
    return tuple(math.radians(x) if angles else x for x in inputs.array(value, field, (count,)).tolist())


def write_numbers(values: Iterable[float], angles: bool = False) -> list[float]:
    return [stored(x, angles) for x in values]


def without_defaults(data: Json) -> Json:
    return {key: value for key, value in data.items() if value}


def read_mechanism(value: object) -> Mechanism:
    kind = inputs.choice(
        value.get("kind") if isinstance(value, Mapping) else None, "mechanism kind", (*_KEYS, "legs")
    )
    given = inputs.mapping(value, "mechanism", ("kind", *_KEYS[kind]))
    if kind == "dh":
        return DHArm(
            tuple(map(_row_in_radians, checked_rows(given.get("rows")))),
            inputs.choice(given.get("convention", "standard"), "convention", CONVENTIONS),
            _read_placement(given.get("base", {}), "base"),
            _read_placement(given.get("tool", {}), "tool"),
        )
    if kind == "urdf":
        items = inputs.sequence(given.get("joints"), "mechanism joints")
        joints = tuple(_read_joint(item, f"Joint {number}") for number, item in enumerate(items, 1))
        tree.check_tree(joints)
        return UrdfArm(joints, *tree.likely_ends(joints, given.get("base_link"), given.get("tip_link")))
    items = inputs.sequence(given.get("links"), "mechanism links")
    check_joint_count(len(items), "mechanism links")
    return PlanarArm(tuple(_read_link(item, number) for number, item in enumerate(items, 1)))


def write_mechanism(mechanism: Mechanism) -> Json:
    match mechanism:
        case PlanarArm(links):
            return {"kind": "planar", "links": list(map(_write_link, links))}
        case DHArm(rows, convention, base, tool):
            frames = without_defaults({"base": _write_placement(base), "tool": _write_placement(tool)})
            return {"kind": "dh", "convention": convention, "rows": list(map(_write_row, rows))} | frames
        case UrdfArm(joints, base_link, tip_link):
            ends = {"base_link": base_link, "tip_link": tip_link}
            return {"kind": "urdf"} | ends | {"joints": list(map(_write_joint, joints))}


def _read_link(item: object, number: int) -> Link:
    given = inputs.mapping(item, f"Link {number}", ("type", "length", "offset", "limits"))
    link = checked_link(
        number, given.get("type", "R"), given.get("length"), given.get("offset", 0), given.get("limits")
    )
    return replace(link, offset=math.radians(link.offset), limits=read_limits(link.limits, link.type == "R"))


def _write_link(link: Link) -> Json:
    more = {"offset": stored(link.offset, angle=True), "limits": write_limits(link.limits, link.type == "R")}
    return {"type": link.type, "length": stored(link.length)} | without_defaults(more)


def _row_in_radians(row: Row) -> Row:
    limits = read_limits(row.limits, row.type == "R")
    return replace(row, alpha=math.radians(row.alpha), theta=math.radians(row.theta), limits=limits)


def _write_row(row: Row) -> Json:
    data = {
        "type": row.type,
        "a": stored(row.a),
        "alpha": stored(row.alpha, angle=True),
        "d": stored(row.d),
        "theta": stored(row.theta, angle=True),
        "limits": write_limits(row.limits, row.type == "R"),
        "name": row.name,
        "follows": row.follows,
    }
    return without_defaults(data) | _write_multiplier(row.multiplier)


def _read_joint(item: object, where: str) -> tree.TreeJoint:
    given = inputs.mapping(item, where, _JOINT_KEYS)
    name, parent, child = (inputs.text(given.get(key), f"{where} {key}", MAX_NAME) for key in _JOINT_NAMES)
    kind = inputs.choice(given.get("type"), f"{where} type", tree.TYPES)
    offset = inputs.number(given.get("offset", 0), f"{where} offset")
    return tree.TreeJoint(
        name,
        kind,
        parent,
        child,
        origin=_read_placement(given.get("origin", {}), f"{where} origin"),
        axis=read_numbers(given.get("axis", (1, 0, 0)), f"{where} axis", 3),
        limits=read_limits(inputs.limits(given.get("limits"), f"{where} limits"), kind == "revolute"),
        mimic=inputs.text(given.get("mimic", ""), f"{where} mimic", MAX_NAME),
        multiplier=inputs.number(given.get("multiplier", 1), f"{where} multiplier"),
        offset=math.radians(offset) if kind == "revolute" else offset,
    )


def _write_joint(joint: tree.TreeJoint) -> Json:
    turns = joint.type == "revolute"
    data = {
        "origin": _write_placement(joint.origin),
        "axis": joint.axis != (1, 0, 0) and write_numbers(joint.axis),
        "limits": write_limits(joint.limits, turns),
        "mimic": joint.mimic,
        "offset": stored(joint.offset, turns),
    }
    names = {"name": joint.name, "type": joint.type, "parent": joint.parent, "child": joint.child}
    return names | without_defaults(data) | _write_multiplier(joint.multiplier)


def _write_multiplier(multiplier: float) -> Json:
    return {} if multiplier == 1 else {"multiplier": stored(multiplier)}


def _read_placement(value: object, field: str) -> Placement:
    given = inputs.mapping(value, field, ("xyz", "rpy"))
    return Placement(
        *(
            read_numbers(given.get(key, (0, 0, 0)), f"{field} {key}", 3, key == "rpy")
            for key in ("xyz", "rpy")
        )
    )


def _write_placement(placement: Placement) -> Json:
    data = {"xyz": write_numbers(placement.xyz), "rpy": write_numbers(placement.rpy, angles=True)}
    return {key: values for key, values in data.items() if any(values)}


def read_limits(limits: tuple[float, float], angles: bool) -> tuple[float, float]:
    return (math.radians(limits[0]), math.radians(limits[1])) if angles else limits


def write_limits(limits: tuple[float, float], angles: bool) -> list[float | None]:
    return (
        [] if limits == NO_LIMITS else [stored(end, angles) if math.isfinite(end) else None for end in limits]
    )
