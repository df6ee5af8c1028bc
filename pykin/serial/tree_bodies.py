"""The links of a tree, gathered into one rigid body for the base and one for each joint of an arm in it."""

from collections.abc import Iterator, Sequence

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import inverse, screw
from pykin.geometry.vectors import unit
from pykin.serial.bodies import Body, merged
from pykin.serial.tree import Tree, TreeJoint, steps_between


def outwards(joints: Sequence[TreeJoint], base: str) -> Iterator[tuple[TreeJoint, str, str]]:
    """Each joint that is connected to the base link, the nearest first, with its near and its far link."""
    reached = [base]
    for near in reached:
        for joint in joints:
            if near in (joint.parent, joint.child):
                far = joint.child if near == joint.parent else joint.parent
                if far not in reached:
                    reached.append(far)
                    yield joint, near, far


def displacement(joint: TreeJoint, value: float) -> Floats:
    """The joint's moved frame, in its frame at zero. A joint that no arm could have stays at zero."""
    if not joint.is_usable:
        return np.eye(4)
    axis = unit(np.array(joint.axis))
    return screw(axis, value, 0) if joint.type == "revolute" else screw(axis, 0, value)


def link_places(tree: Tree, base: str, tip: str) -> dict[str, tuple[int, Floats]]:
    """For each link, the number of its body and its pose in that body's frame. The base's body is 0.

    A link belongs to the last joint of the arm that moves it. Joints off the arm, such as a gripper's, are
    held at zero or at the limit nearest to it.
    """
    moving = [joint for joint, _ in steps_between(tree.joints, base, tip) if joint.moves]
    places: dict[str, tuple[int, Floats]] = {base: (0, np.eye(4))}
    for joint, near, far in outwards(tree.joints, base):
        number, T_body_near = places[near]
        descends = near == joint.parent
        if joint in moving:
            # The joint's frame is its child's. A chain that climbs carries the parent in it instead.
            places[far] = moving.index(joint) + 1, np.eye(4) if descends else inverse(joint.origin.matrix)
        else:
            T_parent_child = joint.origin.matrix @ displacement(joint, float(np.clip(0, *joint.limits)))
            places[far] = number, T_body_near @ (T_parent_child if descends else inverse(T_parent_child))
    return places


def bodies_from_tree(tree: Tree, base: str, tip: str) -> tuple[Body, ...]:
    """The base link's body in its frame, and then each joint's body in that joint's moved frame."""
    places = link_places(tree, base, tip)
    return tuple(
        merged(tree.body(link).placed(T) for link, (owner, T) in places.items() if owner == number)
        for number in range(max(owner for owner, _ in places.values()) + 1)
    )
