"""The text of each file in the Export menu. The page fetches this, with the writers, on first use."""

from collections.abc import Callable
from typing import Any

from pykin.app.files.move_code import move_code
from pykin.app.job.files import report_text, route_to_save, urscript_text
from pykin.app.motion.planning import planned
from pykin.app.pose import linkage
from pykin.app.pose.solvers import solver
from pykin.arrays import Floats
from pykin.dynamics.free_bodies import Forces
from pykin.formats.exports import linkage_tables, platforms
from pykin.formats.exports.branches import branches_csv
from pykin.formats.exports.cell_script import cell_code, whole_arm_code
from pykin.formats.exports.dh_tables import dh_csv, dh_latex
from pykin.formats.exports.linkage_script import linkage_script
from pykin.formats.exports.samples import samples_csv
from pykin.formats.exports.script import arm_code, python_script
from pykin.formats.exports.urdf import arm_urdf
from pykin.loops.moves import CycleMove, LinkageMove, PathMove
from pykin.loops.rates import Motion
from pykin.setups.cycles import speed_of
from pykin.setups.dynamics import arm_dynamics, gripping, linkage_dynamics
from pykin.setups.job.paths import table_of
from pykin.setups.setup import (
    ArmSetup,
    DrawnSetup,
    LinkageSetup,
    PlatformSetup,
    Setup,
    has_cycle,
    has_job,
    is_checked,
)
from pykin.setups.weight import has_dynamics


def _branches(setup: Setup) -> str:
    result = solver(setup.robot).listing(setup).result
    return (
        linkage_tables.working_modes_csv(setup, result)
        if isinstance(setup, DrawnSetup)
        else branches_csv(result, setup.display, with_collisions=is_checked(setup))
    )


def _modes(setup: LinkageSetup) -> str:
    result = linkage.assembled(setup).result
    return (
        linkage_tables.modes_csv(setup, result)
        if isinstance(setup, DrawnSetup)
        else platforms.modes_csv(result, setup.display)
    )


def _samples(setup: Setup) -> str:
    switches = {}
    if has_job(setup):
        route = route_to_save(setup, to_run=False)
        switches = {"pen": route.draws} if table_of(setup).is_drawing else {}
        switches |= {"grip": route.grips} if route.path.points.grips.any() or not switches else {}
    plan, rate = planned(setup), setup.task.plan.rate
    move, carried, weighs = plan.move, gripping(setup, plan.arrivals, plan.grips).carried, has_dynamics(setup)
    if isinstance(setup, ArmSetup):
        assert not isinstance(move, LinkageMove)

        def efforts(times: Floats, q: Floats, rates: Floats, accelerations: Floats) -> Floats:
            return arm_dynamics(setup).efforts(q, rates, accelerations, carried(times))

        has_pitch = setup.target.form == "pitch"
        return samples_csv(
            move, rate, setup.display, setup.robot.flat, has_pitch, efforts if weighs else None, switches
        )

    def forces(times: Floats, motion: Motion) -> Forces:
        return linkage_dynamics(setup).forces(motion, carried(times))

    if has_cycle(setup) and isinstance(move, CycleMove):
        return linkage_tables.cycle_csv(setup, move)
    if isinstance(setup, DrawnSetup) and isinstance(move, PathMove):
        return linkage_tables.move_csv(setup, move, forces if weighs else None)
    assert isinstance(move, LinkageMove)
    return platforms.platform_samples_csv(move, rate, setup.display, forces if weighs else None)


def _script(setup: Setup) -> str:
    if isinstance(setup, DrawnSetup):
        return linkage_script(setup, speed_of(setup) if setup.robot.has_cycle else None)
    if isinstance(setup, PlatformSetup):
        return platforms.platform_script(setup)
    arm = whole_arm_code(setup) or arm_code(setup) + cell_code(setup)
    return python_script(setup, arm, move_code(setup))


# The menu offers each only for the kinds of setup that it takes.
WRITERS: dict[str, Callable[[Any], str]] = {
    "branches": _branches,
    "modes": _modes,
    "samples": _samples,
    "table": dh_csv,
    "latex": dh_latex,
    "urdf": arm_urdf,
    "script": _script,
    "urscript": urscript_text,
    "report": report_text,
}
