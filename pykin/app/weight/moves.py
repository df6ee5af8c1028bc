"""The efforts along a planned move: their plot, their marks, and the quickest timing that they allow."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.app.motion.arm import PlannedArm
from pykin.app.motion.linkage import PlannedLinkage
from pykin.app.motion.planned import Planned
from pykin.app.screen import Screen
from pykin.dynamics.free_bodies import Forces, LinkageDynamics
from pykin.dynamics.newton_euler import ArmDynamics
from pykin.dynamics.quickest import Bounds, TooWeak, quickest
from pykin.dynamics.strength import Demand
from pykin.loops.moves import CycleMove
from pykin.motion.marks import Mark
from pykin.motion.retimed import Retimed
from pykin.scene.time_plots import TimePlot, effort_plot
from pykin.setups.dynamics import Gripping, arm_dynamics, gripping, linkage_dynamics
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup
from pykin.setups.weight import has_dynamics
from pykin.text.efforts import effort_kinds
from pykin.text.verdicts import overload

_CANNOT = "It cannot go as fast as possible, because {}. It keeps its usual timing."


def demand_of(setup: Setup, plan: Planned) -> Demand:
    """The joints' efforts all along the move."""
    grips = gripping(setup, plan.arrivals, plan.grips)
    if isinstance(setup, ArmSetup):
        return _of_arm(plan, arm_dynamics(setup), grips)
    assert isinstance(plan, PlannedLinkage)
    return _of_linkage(plan, linkage_dynamics(setup), grips)


@lru_cache(maxsize=4)
def _of_arm(plan: PlannedArm, arm: ArmDynamics, grips: Gripping) -> Demand:
    times = plan.checking_times
    return Demand(arm.chain, times, arm.efforts(*plan.move.sample(times), grips.carried(times)))


@lru_cache(maxsize=4)
def _forces(plan: PlannedLinkage, linkage: LinkageDynamics, grips: Gripping) -> Forces:
    return linkage.forces(plan.move.motion(plan.checking_times), grips.carried(plan.checking_times))


def forces_of(setup: LinkageSetup, plan: Planned) -> Forces:
    """The forces in a linkage at the move's `checking_times`."""
    return _forces(plan, linkage_dynamics(setup), gripping(setup, plan.arrivals))


@lru_cache(maxsize=4)
def _of_linkage(plan: PlannedLinkage, linkage: LinkageDynamics, grips: Gripping) -> Demand:
    if isinstance(plan.move, CycleMove):
        is_singular = bool(plan.move.cycle.dead_points)
    else:
        is_singular = any(mark.kind in ("singularity", "workspace") for mark in plan.marks)
    efforts = _forces(plan, linkage, grips).efforts
    return Demand(linkage.chain.actuators, plan.checking_times, efforts, is_bounded=not is_singular)


def torque_marks(setup: Setup, plan: Planned) -> list[Mark]:
    """A mark wherever a joint comes to need more than its rating."""
    demand = demand_of(setup, plan)
    return [
        plan.mark("torque", time, overload(demand.chain, setup.view.torques, joint, peak))
        for time, joint, peak in demand.overloads
    ]


def plot(setup: Setup, screen: Screen, plan: Planned, like: TimePlot) -> TimePlot:
    """The efforts against their ratings, over the same times as the plot that it is `like`."""
    demand = demand_of(setup, plan)
    shown = demand.times <= like.times[-1]
    kinds = effort_kinds(demand.chain, setup.view.torques)
    drawn = effort_plot(
        screen, demand.chain, kinds, demand.times[shown], demand.efforts[shown], demand.is_bounded
    )
    return replace(drawn, rules=like.rules)


def as_fast_as_possible(setup: ArmSetup, plan: Planned) -> Planned:
    """The same path, timed within the plan's limits and the motors'."""
    speeds, accelerations = setup.task.plan.limits(setup.chain)
    arm = arm_dynamics(setup) if has_dynamics(setup) else None
    return _quickest(plan, speeds, accelerations, arm, gripping(setup, plan.arrivals))


@lru_cache(maxsize=4)
def _quickest(
    plan: PlannedArm,
    speeds: tuple[float, ...],
    accelerations: tuple[float, ...],
    arm: ArmDynamics | None,
    grips: Gripping,
) -> PlannedArm:
    path, chain = plan.move, plan.chain
    if isinstance(path, Retimed) or not path.duration:
        return plan
    if not all(leg.arrives for leg in plan.legs):
        return _with_hint(plan, "it stops short")
    bounds = Bounds(np.minimum(speeds, chain.velocity_limits), np.array(accelerations), arm, grips.carried)
    try:
        return plan.retimed(quickest(path, bounds))
    except TooWeak as weak:
        return _with_hint(
            plan, f"{chain.symbols[weak.joint]} has no strength left after holding the arm still"
        )


def _with_hint(plan: PlannedArm, cause: str) -> PlannedArm:
    return replace(plan, remarks=(*plan.remarks, plan.mark("hint", plan.arrivals[0], _CANNOT.format(cause))))
