"""Force on the Velocity tab, for an arm that has weight."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.equipment import arm_masses
from pykin.app.equipment.motors import is_rated
from pykin.app.motion.planned import Planned
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.app.weight import verdicts as tables
from pykin.app.weight.moves import demand_of
from pykin.arrays import Floats
from pykin.dynamics.holding import capacity, worst_pose_near, worst_poses
from pykin.setups.dynamics import arm_dynamics
from pykin.setups.setup import ArmSetup
from pykin.text.verdicts import Verdict, as_payload, in_short, verdicts

_MEANING = (
    "Peak and RMS are those of the move that Play shows, and the verdict is on that peak. "
    "A worst pose is the hardest to hold within the limits: click it to go there."
)


@lru_cache(maxsize=1)
def shares(setup: ArmSetup) -> dict[str, Floats]:
    """The efforts in the present pose, for the payload and the tool's force, and for the arm's weight."""
    arm, q = arm_dynamics(setup), np.array(setup.joints)
    empty, loaded = arm.inverse_dynamics(q, carried=np.array([0, arm.payload.mass]))
    return {"Load": loaded - empty + arm.wrench_efforts(q), "Weight": empty}


def view(setup: ArmSetup, screen: Screen, plan: Planned) -> list[w.Widget]:
    here, demand = shares(setup), demand_of(setup, plan)
    holding, worst = np.abs(here["Load"] + here["Weight"]), worst_poses(arm_dynamics(setup)).efforts
    in_pose, judged = (
        verdicts(setup.chain, setup.view.torques, needed, worst)
        for needed in (holding, np.maximum(demand.peak, holding))
    )
    return [
        *tables.headline(setup, screen, _answer(setup, in_pose, judged), judged),
        *arm_masses.doubts(setup),
        tables.motors_table(setup, screen, demand, judged, knows_worst=True),
        w.note(_MEANING),
        w.note("What each joint must apply to hold this pose", "plain"),
        tables.sums_table(setup, screen, "Joint torques", here),
        w.note("The load is the payload, and any force of the tool's: JᵀF. The weight is the arm's own."),
        *_capacities(setup, screen),
    ]


def _answer(setup: ArmSetup, in_pose: list[Verdict], on_move: list[Verdict]) -> str:
    """The joints that fail in the present pose, and then those that fail only on the move."""
    if not any(each.fails for each in on_move):
        moves = setup.task.plan.is_users_own or setup.task.start != setup.configuration
        return in_short(on_move, "this pose and its move" if moves else "this pose", knows_worst=True)
    failing = {
        "this pose": [each for each in in_pose if each.fails],
        "the move": [
            each for each, still in zip(on_move, in_pose, strict=True) if each.fails and not still.fails
        ],
    }
    return " ".join(in_short(joints, task, knows_worst=True) for task, joints in failing.items() if joints)


def _capacities(setup: ArmSetup, screen: Screen) -> list[w.Widget]:
    """How much each branch can hold. If the present pose is none of them, it has the first row."""
    if not is_rated(setup):
        return []
    listing = solver(setup.robot).listing(setup)
    names: list[w.Widget] = [
        w.radio(
            "branch",
            branch.label,
            branch.label,
            i == listing.chosen,
            screen.palette.branch(listing.colours[i]),
        )
        for i, branch in enumerate(listing.result.branches)
    ]
    poses = [
        np.array(setup.joints) if i == listing.chosen else branch.q
        for i, branch in enumerate(listing.result.branches)
    ]
    remarks = [
        ("collides" if branch.hit else "") if branch.within_limits else "past a limit"
        for branch in listing.result.branches
    ]
    if listing.chosen is None:
        names, poses, remarks = ["This pose", *names], [np.array(setup.joints), *poses], ["", *remarks]
    kilograms, joints = capacity(arm_dynamics(setup), np.array(poses))
    rows: list[list[w.Widget]] = [
        [
            w.group("stack", name, *w.notes(remark, "warning")),
            w.note(as_payload(most), "warning" if most < setup.task.payload.mass else "plain"),
            setup.chain.symbols[joint] if np.isfinite(most) else "",
        ]
        for name, remark, most, joint in zip(names, remarks, kilograms.tolist(), joints.tolist(), strict=True)
    ]
    return [
        w.table("Payload in each branch", ["Branch", "Can hold here", "Limited by"], rows, "numbers spaced")
    ]


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    """Moves the arm to a joint's worst pose."""
    if (joint := int(path[1])) >= setup.chain.dof:
        return setup
    q = worst_pose_near(arm_dynamics(setup), joint, np.array(setup.joints))
    return replace(solver(setup.robot).with_joints(setup, tuple(q.tolist())), moves=True)
