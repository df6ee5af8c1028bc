"""A robot described as a tree of links, as in URDF, and the chain between two of them."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from typing import Annotated, NamedTuple

import numpy as np

from pykin.fields.lists import ListOf
from pykin.fields.plain import Choice, Name, Text
from pykin.fields.quantities import Direction, Limits, Number, Rating, value_unit
from pykin.fields.records import Record
from pykin.geometry.transforms import Placement, inverse
from pykin.geometry.vectors import unit
from pykin.inputs import InputError
from pykin.serial.bodies import GEOMETRY, Body, Geometry, Inertia, total_inertia
from pykin.serial.chain import NO_LIMITS, Chain, Follows, Joint, JointType, check_joint_count, narrowed
from pykin.serial.motors import MOTOR, NO_MOTOR, Motor
from pykin.wording import listed, quoted

TYPES = ("revolute", "prismatic", "fixed", "floating", "planar")
MAX_TREE_JOINTS, MAX_SHAPES, MAX_FAULT = 500, 1000, 300
NO_MOTION = "has no joint that moves."


@dataclass(frozen=True)
class TreeJoint:
    """A joint between two links. With a `mimic`, its value is multiplier·(that joint's) + offset.

    A `fault` says why its description could not be read. Such a joint may be in a tree, but not on a chain.
    """

    name: Name
    type: Annotated[str, Choice(TYPES)]
    parent: Name
    child: Name
    origin: Placement = Placement()  # noqa: RUF009
    axis: Direction = (1.0, 0.0, 0.0)
    limits: Annotated[tuple[float, float], Limits(value_unit)] = NO_LIMITS
    mimic: Name = ""
    multiplier: Annotated[float, Number()] = 1.0
    offset: Annotated[float, Number(value_unit)] = 0.0
    max_velocity: Annotated[float, Rating(value_unit)] = math.inf
    max_effort: Annotated[float, Rating()] = math.inf
    fault: Annotated[str, Text(MAX_FAULT)] = ""
    motor: Annotated[Motor, MOTOR] = NO_MOTOR

    @property
    def moves(self) -> bool:
        return self.type != "fixed"

    @property
    def is_usable(self) -> bool:
        """Whether it turns about an axis or slides along one, as a joint of an arm must."""
        return not self.fault and self.type in ("revolute", "prismatic") and any(self.axis)


_JOINTS = ListOf(Record(TreeJoint, last=("multiplier",)), "Joint", most=MAX_TREE_JOINTS).checked(
    lambda joints, *_: check_tree(joints), minItems=1
)
_INERTIAS = ListOf(Record(Inertia), "Inertia", most=MAX_SHAPES)
_VISUALS = ListOf(GEOMETRY, "Visual", most=MAX_SHAPES)
_COLLISIONS = ListOf(GEOMETRY, "Collision", most=MAX_SHAPES)


@dataclass(frozen=True)
class Tree:
    """A robot as URDF and MJCF describe it. Each inertia and shape names the link that it is part of."""

    joints: Annotated[tuple[TreeJoint, ...], _JOINTS]
    # There may be a thousand of each, and the joints alone tell nearly all trees apart.
    inertias: Annotated[tuple[Inertia, ...], _INERTIAS] = field(default=(), kw_only=True, hash=False)
    visuals: Annotated[tuple[Geometry, ...], _VISUALS] = field(default=(), kw_only=True, hash=False)
    collisions: Annotated[tuple[Geometry, ...], _COLLISIONS] = field(default=(), kw_only=True, hash=False)

    def body(self, link: str) -> Body:
        """All that belongs to one link, in its own frame."""
        return Body(
            (link,),
            total_inertia([inertia for inertia in self.inertias if inertia.link == link]),
            tuple(shape for shape in self.visuals if shape.link == link),
            tuple(shape for shape in self.collisions if shape.link == link),
        )


def link_names(joints: Sequence[TreeJoint]) -> list[str]:
    return list(dict.fromkeys(link for joint in joints for link in (joint.parent, joint.child)))


def as_tree(joints: Sequence[TreeJoint]) -> tuple[TreeJoint, ...]:
    """The joints as a tree. Those that share a name get a fault, and a loop loses its closing joint."""
    distinct = list(dict.fromkeys(joints))
    above: dict[str, TreeJoint] = {}
    closing = [joint for joint in distinct if above.setdefault(joint.child, joint) is not joint]
    uses = Counter(joint.name for joint in distinct)
    faults = {joint: str(_repeated(joint.name)) for joint in distinct if uses[joint.name] > 1}
    for joint in closing:
        loop = set(from_root(above, joint.parent)) ^ set(from_root(above, joint.child))
        faults |= dict.fromkeys([*loop, above[joint.child]], str(_cycle(joint.child)))
    named: dict[str, TreeJoint] = {}
    for joint in above.values():
        name, number = joint.name, 1
        while name in named or (number > 1 and name in uses):
            number += 1
            name = f"{joint.name[:40]} ({number})"
        named[name] = replace(joint, name=name, fault=joint.fault or faults.get(joint, ""))
    return tuple(named.values())


def check_tree(joints: Sequence[TreeJoint]) -> None:
    if len(joints) > MAX_TREE_JOINTS:
        raise InputError(
            "Robot", f"{len(joints)} joints are too many. The limit for a whole file is {MAX_TREE_JOINTS}."
        )
    if not any(joint.moves for joint in joints):
        raise InputError("Robot", NO_MOTION)
    for name, count in Counter(joint.name for joint in joints).items():
        if count > 1:
            raise _repeated(name)
    above = {joint.child: joint for joint in joints}
    for joint in joints:
        if above[joint.child] is not joint:
            raise _cycle(joint.child)
        from_root(above, joint.child)


def _repeated(name: str) -> InputError:
    return InputError(f"Joint {quoted(name)}", "is defined more than once. Give each joint its own name.")


def _check_usable(joint: TreeJoint) -> None:
    if joint.fault:
        where, _, problem = joint.fault.partition(": ")
        raise InputError(where, problem) if problem else InputError(f"Joint {quoted(joint.name)}", where)


def _cycle(link: str) -> InputError:
    return InputError(
        f"Link {quoted(link)}", "is part of a cycle, but a URDF must be a tree. Remove one joint of the loop."
    )


def from_root(above: Mapping[str, TreeJoint], link: str) -> list[TreeJoint]:
    """The joints from the root down to a link. `above` has each link's joint."""
    path: list[TreeJoint] = []
    while link in above:
        if len(path) > len(above):
            raise _cycle(link)
        path.append(above[link])
        link = path[-1].parent
    return path[::-1]


def check_link(joints: Sequence[TreeJoint], link: object, field: str) -> None:
    """Refuses a name that no link has, and suggests close ones. None passes."""
    names = link_names(joints)
    if link is not None and link not in names:
        close = get_close_matches(str(link)[:100], names, 5, 0.5) or names[:5]
        raise InputError(
            field, f"there is none called {quoted(link)}. Did you mean {listed(map(quoted, close), 'or')}?"
        )


def steps_between(joints: Sequence[TreeJoint], base: str, tip: str) -> list[tuple[TreeJoint, int]]:
    """The joints from one link to another, with −1 while they climb towards the root and then with 1."""
    above = {joint.child: joint for joint in joints}
    check_link(joints, base, "Base link")
    check_link(joints, tip, "Tip link")
    up, down = from_root(above, base), from_root(above, tip)
    if (up[0].parent if up else base) != (down[0].parent if down else tip):
        raise InputError("Tip link", f"{quoted(tip)} is not connected to {quoted(base)}.")
    shared = sum(a is b for a, b in zip(up, down, strict=False))
    return [(joint, -1) for joint in up[shared:][::-1]] + [(joint, 1) for joint in down[shared:]]


def chain_from_tree(joints: Sequence[TreeJoint], base: str, tip: str) -> Chain:
    """The chain from one link to another. It may climb towards the root before it descends."""
    steps = steps_between(joints, base, tip)
    for joint, _ in steps:
        _check_usable(joint)
    moving = [joint for joint, _ in steps if joint.moves]
    check_joint_count(len(moving), f"From {quoted(base)} to {quoted(tip)}")
    built, carried = [], np.eye(4)
    for joint, sense in steps:
        if sense > 0:
            carried = carried @ joint.origin.matrix
        if joint.moves:
            built.append(replace(_moving_joint(joint, sense), origin=carried))
            carried = np.eye(4)
        if sense < 0:
            carried = carried @ inverse(joint.origin.matrix)
    rules = _followers(moving, {joint.name: joint for joint in joints})
    coupled = [
        replace(joint, follows=rule) if rule else _narrowed_by_side_joints(joint, described, joints, moving)
        for joint, described, rule in zip(built, moving, rules, strict=True)
    ]
    return Chain(tuple(coupled), carried)


def _narrowed_by_side_joints(
    joint: Joint, described: TreeJoint, joints: Sequence[TreeJoint], on_chain: Sequence[TreeJoint]
) -> Joint:
    """The joint, kept to the limits of those off the chain that move with it, like a parallelogram's rod."""
    for other, multiplier, offset in moving_with(described, joints):
        if other not in on_chain:
            limits = narrowed(joint.limits, other.limits, multiplier, offset)
            speed = min(joint.max_velocity, other.max_velocity / abs(multiplier))
            joint = replace(joint, limits=limits, max_velocity=speed)
    return joint


def moving_with(joint: TreeJoint, joints: Sequence[TreeJoint]) -> list[tuple[TreeJoint, float, float]]:
    """The other joints that mimic tags tie to this one, each at multiplier·v + offset when this is at v."""
    by_name, found = {each.name: each for each in joints}, []
    source, own_multiplier, own_offset = source_of(joint, by_name)
    for other in joints:
        if other is joint or other.fault or not other.moves or not (other.mimic or other.name == source):
            continue
        # A faulty mimic tag off the chain ties nothing.
        with suppress(InputError):
            name, multiplier, offset = source_of(other, by_name)
            if name == source and multiplier and own_multiplier:
                ratio = multiplier / own_multiplier
                found.append((other, ratio, offset - ratio * own_offset))
    return found


def _moving_joint(joint: TreeJoint, sense: int) -> Joint:
    where = f"Joint {quoted(joint.name)}"
    if joint.type in ("floating", "planar"):
        problem = f"is {joint.type}, which no joint of an arm can be. Choose a base link after it."
        raise InputError(where, problem)
    if not np.linalg.norm(joint.axis):
        raise InputError(where, "has an axis of zero length. Give it a direction, such as 0 0 1.")
    kind: JointType = "R" if joint.type == "revolute" else "P"
    axis = sense * unit(np.array(joint.axis))
    return Joint(
        type=kind,
        origin=np.eye(4),
        axis=axis,
        limits=joint.limits,
        name=joint.name,
        follows=None,
        max_velocity=joint.max_velocity,
        max_effort=joint.max_effort,
        motor=joint.motor,
    )


def _followers(moving: Sequence[TreeJoint], by_name: Mapping[str, TreeJoint]) -> list[Follows | None]:
    """Who follows whom on the chain. If a leader is off it, its first follower takes its place.

    Two joints that mimic one source s are at m·s + c and m′·s + c′. So the first follows the second with the
    ratio m/m′ and the offset c − (m/m′)·c′.
    """
    sources = [source_of(joint, by_name) for joint in moving]
    rules: list[Follows | None] = []
    for index, own in enumerate(sources):
        family = [i for i, other in enumerate(sources) if other.name == own.name and other.multiplier]
        leader = next((i for i in family if moving[i].name == own.name), family[0] if family else index)
        ratio = own.multiplier / (sources[leader].multiplier or 1)
        offset = own.offset - ratio * sources[leader].offset
        rules.append(None if leader == index else Follows(leader, ratio, offset))
    return rules


class Source(NamedTuple):
    """A joint stands at `multiplier` times the value of the joint with this `name`, plus `offset`."""

    name: str
    multiplier: float
    offset: float


def source_of(joint: TreeJoint, by_name: Mapping[str, TreeJoint]) -> Source:
    """The joint that this one mimics in the end, with the multiplier and offset all the way there."""
    multiplier, offset, where = 1.0, 0.0, f"Joint {quoted(joint.name)}"
    for _ in by_name:
        if not joint.mimic:
            return Source(joint.name, multiplier, offset)
        if joint.mimic not in by_name:
            raise InputError(where, f"mimics {quoted(joint.mimic)}, but there is no such joint.")
        multiplier, offset = multiplier * joint.multiplier, offset + multiplier * joint.offset
        joint = by_name[joint.mimic]
        _check_usable(joint)
    raise InputError(where, "mimics itself, through a cycle of mimic tags. Remove one of them.")
