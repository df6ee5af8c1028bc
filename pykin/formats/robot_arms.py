"""The arm in a robot's tree, with a question or a sentence on each thing that the file leaves open."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from pykin import inputs
from pykin.formats.choices import FOR_TABLES, Choices, Opened
from pykin.formats.folders import Question
from pykin.formats.rereading import link_in_base
from pykin.formats.robot_model import RobotModel
from pykin.inputs import InputError
from pykin.serial.chain import NO_LIMITS, Chain, narrowed
from pykin.serial.tree import TreeJoint, link_names, moving_with, steps_between
from pykin.serial.tree_ends import likely_ends, rival_tip
from pykin.setups.cell.cell import Cell
from pykin.setups.dynamics import mass_doubts
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.metres import LIKELY_SPANS
from pykin.setups.robot import chain_of
from pykin.setups.setup import first_setup
from pykin.wording import counted, listed, quoted, significant

ZERO_LIMITS = ("free", "locked")
_NO_ROOM = (0.0, 0.0)
# More than these would bury the other notes.
_MAX_DOUBTS = 5


def open_arm(robot: RobotModel, title: str, choices: Choices) -> Opened:
    """The setup of the arm that was chosen in the robot, or else of the likeliest one."""
    choices.refuse(_a(robot.format), *FOR_TABLES)
    tree = robot.tree
    base, tip = likely_ends(tree.joints, choices.base_link, choices.tip_link)
    if not choices.base_link:
        carriers = (joint.child for joint, _ in reversed(steps_between(tree.joints, base, tip)))
        base = next((link for link in carriers if link in robot.free_links), base)
    if not choices.tip_link:
        _check_connected(tree.joints)
    on_chain = [joint for joint, _ in steps_between(tree.joints, base, tip)]
    # A fault in a URDF is a slip to be mended. In MJCF it is a sound joint, such as a ball, that no arm has.
    if robot.format == "MJCF" and not choices.tip_link and any(joint.fault for joint in on_chain):
        _ask_for_another_tip(tree.joints, base, on_chain)
    joints, doubts = _with_zero_limits_settled(tree.joints, on_chain, choices.zero_limits)
    arm = UrdfArm.of(replace(tree, joints=joints), base, tip)
    unit, on_size = _unit(chain_of(arm, "m"), choices.unit, robot.format)
    names = {joint.name for joint in on_chain}
    passed_over = [
        *_on_clashing_limits(joints, names),
        *(doubt for name, doubt in robot.doubts if name in names),
    ]
    doubts += [*on_size, *passed_over[:_MAX_DOUBTS]]

    notes = []
    if not choices.tip_link:
        ends = f"The arm is taken to run from {quoted(base)} to {quoted(tip)}"
        if rival := rival_tip(joints, base, tip):
            doubts.insert(0, f"{ends}, and not to {quoted(rival)}.")
        else:
            notes.append(f"{ends}.")
    notes += [*doubts, *_on_faults(joints), *robot.notes]
    setup = first_setup(arm, unit, title)
    if robot.obstacles:
        root = next(link for link in link_names(joints) if link not in {joint.child for joint in joints})
        setup = setup.with_task(cell=Cell(robot.obstacles).moved(link_in_base(arm, root)))
        notes.append(f"The world has {counted(len(robot.obstacles), 'obstacle')}, on the Workspace tab.")
    notes += mass_doubts(setup.robot)
    return Opened(setup, tuple(notes), doubts=tuple(doubts))


def _a(format: str) -> str:
    return "a URDF" if format == "URDF" else f"an {format} model"


def _check_connected(joints: Sequence[TreeJoint]) -> None:
    """Asks for the tip if a misspelt link has broken the tree in two, as either part may be the arm."""
    roots = sorted({joint.parent for joint in joints} - {joint.child for joint in joints})
    if len(roots) > 1:
        problem = (
            f"is in pieces: no joints connect {quoted(roots[0])} and {quoted(roots[1])}. "
            "Mend the link's name if it is misspelt, or else choose the arm's tip."
        )
        raise Question.of_option("Robot", problem, "tip_link", sorted(set(link_names(joints)) - set(roots)))


def _ask_for_another_tip(joints: Sequence[TreeJoint], base: str, on_chain: Sequence[TreeJoint]) -> None:
    """Offers the links that move and that no faulty joint leads to, if there are any."""
    reached, moved = {base}, []
    for joint in joints:
        if joint.parent in reached and not joint.fault:
            reached.add(joint.child)
            if joint.moves or joint.parent in moved:
                moved.append(joint.child)
    if moved:
        where, _, problem = next(joint.fault for joint in on_chain if joint.fault).partition(": ")
        raise Question.of_option(where, problem, "tip_link", moved)


def _with_zero_limits_settled(
    joints: Sequence[TreeJoint], on_chain: Sequence[TreeJoint], meaning: str | None
) -> tuple[tuple[TreeJoint, ...], list[str]]:
    """The joints, and a sentence if any were freed unasked.

    To ROS, limits of 0 to 0 lock a joint. But CAD exporters write them where nobody filled any in. That is
    the only sense they can make on a follower, or on an arm that has no other limits.
    """
    driven = [joint for joint in on_chain if joint.moves and not joint.mimic]
    blank = [quoted(joint.name) for joint in driven if joint.limits == _NO_ROOM]
    notes = []
    if meaning is not None:
        meaning = inputs.choice(meaning, "zero_limits", ZERO_LIMITS)
    elif blank:
        has = f"The joint {blank[0]} has" if len(blank) == 1 else f"The joints {listed(blank)} have"
        if any(joint.limits != _NO_ROOM and any(map(math.isfinite, joint.limits)) for joint in driven):
            problem = (
                f"{has} limits of 0 to 0, while others have a range. Is that locked, or left blank and free?"
            )
            raise Question.of_option("Limits", problem, "zero_limits", ZERO_LIMITS)
        meaning = "free"
        notes.append(f"{has} limits of 0 to 0, which are taken to be left blank, and so to be none.")
    settled = [
        replace(joint, limits=NO_LIMITS)
        if joint.limits == _NO_ROOM and (meaning == "free" or joint.mimic)
        else joint
        for joint in joints
    ]
    return tuple(settled), notes


def _on_clashing_limits(joints: Sequence[TreeJoint], on_chain: Collection[str]) -> Iterator[str]:
    for joint in joints:
        if joint.name in on_chain and joint.moves and not joint.mimic and joint.limits != _NO_ROOM:
            for other, multiplier, offset in moving_with(joint, joints):
                low, high = narrowed(NO_LIMITS, other.limits, multiplier, offset)
                if max(low, joint.limits[0]) >= min(high, joint.limits[1]):
                    name, leader = quoted(other.name), quoted(joint.name)
                    yield f"The limits of {name} would leave {leader} no room to move, and were passed over."


def _unit(chain: Chain, given: str | None, format: str) -> tuple[str, list[str]]:
    """The unit, and a doubt. It is the metre, and only for an arm too long for that can another be given."""
    if chain.extent <= LIKELY_SPANS[1]:
        if given not in (None, "m"):
            raise InputError("unit", f"does not apply, because this is {_a(format)}, which is in metres.")
        return "m", []
    if given:
        return given, []
    return "m", [f"In metres, as {format} has it, this arm is {significant(chain.extent, 'm')} long."]


def _on_faults(joints: Sequence[TreeJoint]) -> list[str]:
    faulty = [joint for joint in joints if joint.fault]
    if not faulty:
        return []
    more = f", and {len(faulty) - 1} more," if faulty[1:] else ""
    return [f"Off the arm, the joint {quoted(faulty[0].name)}{more} cannot be used. {faulty[0].fault}"]
