"""The editor of a planar arm's links."""

import math
from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.solving import settled
from pykin.app.viewport import round_step
from pykin.formats.display import Display, Quantity
from pykin.formats.setup import PlanarArm, Setup, Target
from pykin.formats.setup_json import MAX_UNIT
from pykin.serial.chain import JOINT_TYPES, NO_LIMITS, check_joint_count
from pykin.serial.links import Link

_TYPES = {"R": "Revolute", "P": "Prismatic"}
_ENDS = {"low": "lower", "high": "upper"}


def view(setup: Setup) -> list[w.Widget]:
    display = Display(setup.chain, setup.angles)
    links = list(enumerate(setup.mechanism.links, 1))
    return [
        w.group("link captions", "", "Joint", "Length"),
        *(_link_row(number, link, display, len(links) > 1) for number, link in links),
        w.group("actions", w.button("link.add", "+ Add link", "Add link")),
        w.fold(
            "limits",
            "Limits and offsets",
            w.group("limits captions", "", "Lower", "Upper", "Offset"),
            *(_limits_row(number, link, display) for number, link in links),
            w.note("Leave a limit empty for none. An offset turns a link from the one before."),
            w.group("line", w.field("link.unit", "Length unit", setup.unit, label="Length unit")),
        ),
    ]


def _link_row(number: int, link: Link, display: Display, removable: bool) -> w.Widget:
    length = display.length
    return w.group(
        "link",
        str(number),
        w.select(f"link.type.{number}", f"Link {number} joint type", link.type, _TYPES),
        w.field(f"link.length.{number}", f"Link {number} length", length.editable(link.length), length.unit),
        w.button(f"link.remove.{number}", "×", f"Remove link {number}") if removable else None,
    )


def _limits_row(number: int, link: Link, display: Display) -> w.Widget:
    joint, angle = display.joints[number - 1], display.angle
    return w.group(
        "limits",
        display.chain.symbols[number - 1],
        *limit_fields(f"link.{{}}.{number}", f"Link {number}", link.limits, joint),
        w.field(f"link.offset.{number}", f"Link {number} offset", angle.editable(link.offset), angle.unit),
    )


def limit_fields(id: str, where: str, limits: tuple[float, float], joint: Quantity) -> list[w.Widget]:
    return [
        w.field(
            id.format(end), f"{where} {word} limit", joint.editable(value), joint.unit, placeholder="none"
        )
        for (end, word), value in zip(_ENDS.items(), limits, strict=True)
    ]


def edited_limits(
    limits: tuple[float, float], end: str, text: str, where: str, joint: Quantity
) -> tuple[float, float]:
    index = list(_ENDS).index(end)
    ends = list(limits)
    ends[index] = joint.read(text, f"{where} {_ENDS[end]} limit") if text.strip() else NO_LIMITS[index]
    return inputs.limits(ends, f"{where} limits")


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    links, joints, start = list(setup.mechanism.links), list(setup.joints), list(setup.start)
    what = path[0]
    if what == "unit":
        return replace(setup, unit=inputs.text(text.strip(), "Length unit", MAX_UNIT))
    if what == "add":
        check_joint_count(len(links) + 1, "Add link")
        links.append(Link(length=links[-1].length or round_step(setup.chain.size / 3)))
        joints, start = [*joints, 0.0], [*start, 0.0]
    else:
        index = int(path[1]) - 1
        if index >= len(links):
            return setup
        if what == "remove":
            check_joint_count(len(links) - 1, f"Remove link {index + 1}")
            del links[index], joints[index], start[index]
        else:
            links[index] = _edited_link(setup, index, what, text)
            if what == "type":
                joints[index] = start[index] = 0.0
    arm = PlanarArm(tuple(links))
    edited = replace(setup, mechanism=arm, joints=tuple(joints), start=tuple(start))
    if edited.chain.types != setup.chain.types:
        # The title and description were about another kind of arm.
        edited = replace(edited, target=_suitable_target(setup, edited), title="", description="")
    return settled(edited)


def _edited_link(setup: Setup, index: int, what: str, text: str) -> Link:
    link, where, display = (
        setup.mechanism.links[index],
        f"Link {index + 1}",
        Display(setup.chain, setup.angles),
    )
    if what == "type":
        kind = inputs.choice(text, f"{where} joint type", JOINT_TYPES)
        stroke = link.length or round_step(setup.chain.size / 2)
        return replace(link, type=kind, limits=(0, stroke) if kind == "P" else NO_LIMITS)
    if what == "length":
        return replace(
            link, length=inputs.length(display.length.read(text, f"{where} length"), f"{where} length")
        )
    if what == "offset":
        return replace(link, offset=display.angle.read(text, f"{where} offset"))
    return replace(link, limits=edited_limits(link.limits, what, text, where, display.joints[index]))


def sets_angle(setup: Setup) -> bool:
    """Whether the arm has the joints to choose the tool's angle as well as its position."""
    return setup.chain.dof >= 3 and "R" in setup.chain.types


def _suitable_target(before: Setup, after: Setup) -> Target:
    """The target gains its angle when the arm can set one, and loses it when the arm no longer can."""
    if not sets_angle(after):
        return replace(after.target, angle=None)
    if not sets_angle(before):
        angle = Target.reached(after.chain, after.joints, with_angle=True).angle or 0
        return replace(after.target, angle=math.radians(round(math.degrees(angle))))
    return after.target
