"""The editor of a planar arm's links."""

from collections.abc import Sequence
from dataclasses import replace

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.robot.fields import edited_limits, limit_fields, unit_field
from pykin.app.robot.rebuilding import on_motor_cleared, rebuilt
from pykin.serial.chain import JOINT_TYPES, NO_LIMITS, check_joint_count
from pykin.serial.links import Link
from pykin.serial.motors import Motor
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.setup import ArmSetup
from pykin.text.quantities import Display
from pykin.wording import round_step

_TYPES = {"R": "Revolute", "P": "Prismatic"}


def view(setup: ArmSetup, arm: PlanarArm) -> list[w.Widget]:
    display = setup.display
    links = list(enumerate(arm.links, 1))
    return [
        w.group("link captions", "", "Joint", "Length"),
        *(_link_row(number, link, display, len(links) > 1) for number, link in links),
        w.group(
            "actions",
            w.button("link.add", "+ Add link", "Add link"),
            w.button("robot.table", "Edit as DH table"),
        ),
        w.fold(
            "limits",
            "Limits and offsets",
            w.group("limits captions", "", "Lower", "Upper", "Offset"),
            *(_limits_row(number, link, display) for number, link in links),
            w.note("Leave a limit empty for none. An offset turns a link from the one before."),
            unit_field(setup.robot.unit),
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


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    if not isinstance(setup.mechanism, PlanarArm):
        return setup
    links, joints, start = list(setup.mechanism.links), list(setup.joints), list(setup.task.start.joints)
    what = path[0]
    if what == "add":
        check_joint_count(len(links) + 1, "Add link")
        links.append(Link(length=links[-1].length or round_step(setup.chain.size / 3)))
        return rebuilt(setup, replace(setup.mechanism, links=tuple(links)), [*joints, 0.0], [*start, 0.0])
    index = int(path[1]) - 1
    if index >= len(links):
        return setup
    if what == "remove":
        check_joint_count(len(links) - 1, f"Remove link {index + 1}")
        del links[index], joints[index], start[index]
        return rebuilt(setup, replace(setup.mechanism, links=tuple(links)), joints, start).removing(
            f"Link {index + 1} removed."
        )
    links[index] = _edited_link(setup, links[index], index, what, text)
    if what == "type":
        joints[index] = start[index] = 0.0
    edited = rebuilt(setup, replace(setup.mechanism, links=tuple(links)), joints, start)
    return edited.saying(on_motor_cleared(setup.mechanism.links[index].motor, links[index].motor))


def _edited_link(setup: ArmSetup, link: Link, index: int, what: str, text: str) -> Link:
    where, display = f"Link {index + 1}", setup.display
    if what == "type":
        kind = inputs.choice(text, f"{where} joint type", JOINT_TYPES)
        stroke = link.length or round_step(setup.chain.size / 2)
        limits = (0, stroke) if kind == "P" else NO_LIMITS
        return replace(link, type=kind, limits=limits, motor=Motor(mass=link.motor.mass))
    if what == "length":
        return replace(
            link, length=inputs.length(display.length.read(text, f"{where} length"), f"{where} length")
        )
    if what == "offset":
        return replace(link, offset=display.angle.read(text, f"{where} offset"))
    return replace(link, limits=edited_limits(link.limits, what, text, where, display.joints[index]))


def description(setup: ArmSetup, arm: PlanarArm) -> list[w.Widget]:
    length, angle = setup.display.length, setup.display.angle
    rows = [
        [str(i), link.type, length.with_unit(link.length), angle.with_unit(link.offset)]
        for i, link in enumerate(arm.links, 1)
    ]
    return [w.table("Links", ["Link", "Joint", "Length", "Offset"], rows)]
