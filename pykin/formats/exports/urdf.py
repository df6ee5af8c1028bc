"""An arm as URDF: one link for each of its bodies, and one for the tool."""

import math
import re
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from xml.etree import ElementTree as xml

import numpy as np

from pykin.arrays import Floats
from pykin.formats.exports.urdf_links import has_negative_moment, link_tag, numbers, origin_tag
from pykin.geometry.transforms import Placement, frame_along
from pykin.geometry.vectors import norm, unit
from pykin.serial.bodies import Body, Geometry
from pykin.serial.chain import NO_LIMITS, Chain, Joint
from pykin.serial.limits import travel
from pykin.setups.mechanisms.link_bodies import bodies_of
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.metres import metres_per_unit
from pykin.setups.robot import SerialArm
from pykin.setups.setup import ArmSetup
from pykin.setups.weight import EARTH, gravity_of, has_masses
from pykin.wording import listed, quoted

# MuJoCo refuses a moving link with no mass, and moments that break the triangle inequality. These options
# have it mend both itself, so that the file holds no mass but the user's. The last keeps the tool's link.
_MUJOCO_OPTIONS = {
    "boundmass": "1e-6",
    "boundinertia": "1e-12",
    "balanceinertia": "true",
    "fusestatic": "false",
}
_ON_STAND_INS = (
    " MuJoCo takes the speck of a capsule after each collision mesh in its place, so it needs no mesh files."
    " To have it use the meshes, as STL or OBJ, delete those capsules. "
)
# The radius of the rod that stands for a link with no visuals, in sizes of the arm.
_ROD_RADIUS = 0.02


def arm_urdf(setup: ArmSetup) -> str:
    """The arm in metres. It raises `UnknownUnit` for an arm whose unit has to be asked for."""
    robot = robot_element(setup)
    robot.insert(1, _mujoco_tag(bodies_of(setup.mechanism, setup.chain)))
    xml.indent(robot)
    text = f'<?xml version="1.0" encoding="utf-8"?>\n{xml.tostring(robot, "unicode")}\n'
    return text + _seal(text)


def robot_element(setup: ArmSetup) -> xml.Element:
    """The <robot> with its links and joints."""
    chain, arm, metres = setup.chain, setup.mechanism, metres_per_unit(setup.chain)
    origins = [*(joint.origin for joint in chain.joints), chain.tool]
    bodies = bodies_of(arm, chain)
    links = _link_names(arm, bodies)
    names = _distinct([*(joint.name for joint in chain.joints), "tool_joint"], "joint_", first=1)
    if not any(body.visuals for body in bodies):
        bodies = tuple(
            replace(body, visuals=_rod_to(origin[:3, 3], _ROD_RADIUS * chain.size))
            for body, origin in zip(bodies, origins, strict=True)
        )
    robot = xml.Element("robot", name=_legal(setup.title) or "arm")
    robot.append(xml.Comment(_remark(bodies, chain.unit)))
    for i, (body, origin) in enumerate(zip(bodies, origins, strict=True)):
        robot.append(link_tag(links[i], body, metres))
        tag = xml.SubElement(robot, "joint", name=names[i], type="fixed")
        xml.SubElement(tag, "parent", link=links[i])
        xml.SubElement(tag, "child", link=links[i + 1])
        tag.append(origin_tag(origin, metres))
        if i < len(chain.joints):
            _add_motion(tag, chain, i, names, metres)
    xml.SubElement(robot, "link", name=links[-1])
    return robot


def _link_names(arm: SerialArm, bodies: Sequence[Body]) -> list[str]:
    """A name for each body, and last the tool's. A tree's links keep theirs."""
    if not isinstance(arm, UrdfArm):
        return _distinct(["base_link", *[""] * (len(bodies) - 1), "tool0"], "link_", first=0)
    # With a tool, the last frame is no longer the one that the maker's name stands for.
    tool = arm.tip_link if arm.tool == Placement() else f"{arm.tip_link}_tool"
    base, *others = (*("" if body.links[0] == tool else body.links[0] for body in bodies), tool)
    # To a simulator, a link called "world" is the ground.
    return _distinct([base, *("" if name == "world" else name for name in others)], "link_", first=0)


def _rod_to(end: Floats, radius: float) -> tuple[Geometry, ...]:
    """A cylinder from a link's origin to the next one, so that a viewer has something to show."""
    length = float(norm(end))
    if length <= radius / 100:
        return ()
    width, middle = 2 * float(f"{radius:.3g}"), Placement.of(frame_along(unit(end), end / 2))
    return (Geometry("", "cylinder", (width, width, float(f"{length:.6g}")), middle),)


def _remark(bodies: Sequence[Body], unit: str) -> str:
    if any(body.inertia.mass for body in bodies):
        text = " An effort or velocity of 0 is not known. "
    else:
        text = " Only kinematics: there are no masses, and an effort or velocity of 0 is not known. "
    return text if unit else f"{text}Lengths are taken to be in metres. "


def _mujoco_tag(bodies: Sequence[Body]) -> xml.Element:
    """The <mujoco> tag, which other programs pass over."""
    tag = xml.Element("mujoco")
    xml.SubElement(tag, "compiler", _MUJOCO_OPTIONS)
    if any(shape.mesh for body in bodies for shape in body.collisions):
        tag.append(xml.Comment(_ON_STAND_INS))
    return tag


def is_sealed(text: str) -> bool:
    """Whether this is the text of `arm_urdf`, with nothing changed since."""
    body = text.rpartition("<!--")[0]
    return text == body + _seal(body)


def _seal(text: str) -> str:
    checksum = f"{zlib.crc32(text.encode()):08x}"
    return f"<!-- Written by pykin, which may replace this file until it is edited. CRC {checksum} -->\n"


def urdf_assumptions(setup: ArmSetup) -> list[str]:
    """Sentences on what the URDF says that the arm does not."""
    chain, notes = setup.chain, []
    if not setup.robot.unit:
        notes.append("URDF is in metres, and the arm's lengths were taken to be in metres too.")
    symbols = dict(zip(chain.driven, chain.symbols, strict=True))
    if filled := [symbols.get(i, joint.name) for i, joint in enumerate(chain.joints) if _lacks_limit(joint)]:
        notes.append(f"URDF needs both limits, so the missing ones of {listed(filled)} were filled in.")
    if setup.task.payload.mass:
        notes.append("The payload is no part of the arm, and is left out.")
    if setup.cell.obstacles:
        notes.append("The obstacles and any shapes on the tool are left out. A .json file keeps them.")
    if any(joint.motor.unit for joint in chain.joints):
        notes.append("The motors' units, zeros and directions are left out. A .json file keeps them.")
    if has_masses(setup.robot) and gravity_of(setup) != (0, 0, -EARTH):
        notes.append("URDF does not say which way gravity pulls, and most programs take it to be along −z.")
    return notes + _on_bodies(bodies_of(setup.mechanism, chain))


def _on_bodies(bodies: Sequence[Body]) -> list[str]:
    notes = []
    if impossible := [quoted(body.links[0]) for body in bodies if has_negative_moment(body.inertia)]:
        notes.append(f"No body has a negative moment of inertia, so {listed(impossible)} got zero instead.")
    shapes = [shape for body in bodies for shape in (*body.visuals, *body.collisions)]
    if any(shape.shape == "sphere" and len(set(shape.size)) > 1 for shape in shapes):
        notes.append("URDF has no ellipsoids, so each became the sphere around it.")
    return notes


def _is_continuous(joint: Joint) -> bool:
    return joint.type == "R" and joint.limits == NO_LIMITS


def _lacks_limit(joint: Joint) -> bool:
    return not _is_continuous(joint) and not all(map(math.isfinite, joint.limits))


def _legal(name: str) -> str:
    """The name without the two characters that XML lacks, and with nothing that xacro would expand."""
    return re.sub(r"\$(?=[{(])", "_", re.sub("[\ufffe\uffff]", "", name)).strip()


def _distinct(wanted: Iterable[str], stem: str, first: int) -> list[str]:
    names = list(map(_legal, wanted))
    for i, name in enumerate(names):
        if not name or name in names[:i]:
            name = f"{stem}{first + i}"
            while name in names:
                name += "_"
            names[i] = name
    return names


def _both_limits(chain: Chain, index: int) -> Floats:
    """The joint's own. Where it lacks one, the end of its travel stands in."""
    own = np.array(chain.joints[index].limits)
    C, c = chain.coupling
    ends = np.sort((travel(chain) @ C + c)[:, index])
    return np.sort(np.where(np.isfinite(own), own, ends))


def _add_motion(tag: xml.Element, chain: Chain, index: int, names: list[str], metres: float) -> None:
    joint, rule = chain.joints[index], chain.joints[index].follows
    scale = 1.0 if joint.type == "R" else metres
    endless = _is_continuous(joint)
    tag.set("type", "continuous" if endless else "revolute" if joint.type == "R" else "prismatic")
    xml.SubElement(tag, "axis", xyz=numbers(joint.axis))
    ratings = {"effort": joint.rating, "velocity": joint.top_speed * scale}
    # URDF needs both wherever there is a <limit>.
    rated = {key: numbers([value if math.isfinite(value) else 0]) for key, value in ratings.items()}
    if not endless:
        ends = _both_limits(chain, index) * scale
        if _lacks_limit(joint):
            tag.append(xml.Comment(" URDF needs both limits, so a missing one was filled in. "))
        xml.SubElement(tag, "limit", {"lower": numbers(ends[:1]), "upper": numbers(ends[1:])} | rated)
    elif any(map(math.isfinite, ratings.values())):
        xml.SubElement(tag, "limit", rated)
    if rule:
        gearing = rule.multiplier * scale / (1.0 if chain.revolute[rule.leader] else metres)
        xml.SubElement(
            tag,
            "mimic",
            joint=names[rule.leader],
            multiplier=numbers([gearing]),
            offset=numbers([rule.offset * scale]),
        )
