"""The derivations of a setup's present configuration. The page, the command and the package all ask here."""

from collections.abc import Callable
from functools import partial

import numpy as np

from pykin.arrays import Floats
from pykin.explain import loops
from pykin.explain.dynamics import free_bodies, lagrange, newton_euler
from pykin.explain.dynamics.weighed_arm import WeighedArm
from pykin.explain.forward import exponentials, matrices, projections
from pykin.explain.inverse import routes
from pykin.explain.jacobians import derivatives, propagation, screws
from pykin.explain.links import Link, own_links
from pykin.explain.loops import linkage
from pykin.explain.newton import working
from pykin.explain.newton.basins import destinations
from pykin.explain.sheet import Derivation
from pykin.ik.result import IKResult
from pykin.loops.coordinates import of_drivers
from pykin.loops.modes import FKResult
from pykin.loops.rates import Slopes
from pykin.serial.chain import Chain
from pykin.setups.closed import assembly_modes
from pykin.setups.dynamics import linkage_dynamics
from pykin.setups.mechanisms.dh_arm import DHArm
from pykin.setups.mechanisms.planar_arm import PlanarArm
from pykin.setups.mechanisms.screw_arm import ScrewArm
from pykin.setups.setup import ArmSetup, DrawnSetup, LinkageSetup, Setup

# Each way to work a topic, by the name of its route. The first is the usual one. An only one has none.
Routes = dict[str, Callable[[], Derivation]]
_ByScrews = Callable[[Chain, list[Link], Floats], Derivation]
ROUTE_TITLES = routes.ROUTE_TITLES | {
    "matrices": "Link matrices",
    "projections": "Projections",
    "derivatives": "Derivatives",
    "propagation": "Propagation",
    "screws": "Screw axes",
    "newton-euler": "Newton–Euler",
    "lagrange": "Lagrange",
}


def inverse_kinematics(setup: Setup, result: IKResult) -> Routes:
    """The working follows the branch that the setup is in."""
    q = np.array(setup.joints)
    if isinstance(setup, DrawnSetup):
        given = setup.linkage, setup.display, setup.target.numbers, result, setup.state
        return {"": partial(linkage.inverse_position, *given)}
    if isinstance(setup, LinkageSetup):
        return {
            "": partial(
                loops.inverse_kinematics, setup.platform, setup.display, setup.target.numbers, result, q
            )
        }
    target = setup.target.for_solver(setup.chain)
    asked = routes.Asked(setup.display, target, result, q, setup.locks, setup.mechanism)
    return {route: partial(routes.derivation, asked, route) for route in asked.routes}


def newton(setup: ArmSetup, result: IKResult) -> Routes:
    """Newton's method from the setup's start, which may land in one of the result's branches."""
    return {
        "newton": partial(working.derivation, working.Attempt(setup, result, destinations(setup, result)))
    }


def forward_kinematics(setup: Setup, modes: FKResult | None = None) -> Routes:
    """The routes to the tool's pose. `modes` are a closed chain's, if they are known already."""
    q = np.array(setup.joints)
    if isinstance(setup, LinkageSetup):
        modes = modes or assembly_modes(setup.robot, q, setup.configuration)
        if isinstance(setup, DrawnSetup):
            return {"": partial(linkage.position, setup.linkage, setup.display, q, modes, setup.state)}
        return {
            "": partial(
                loops.forward_kinematics,
                setup.platform,
                setup.display,
                q,
                modes,
                setup.configuration.arrays[1],
            )
        }
    given = setup.mechanism, (links := own_links(setup.mechanism, setup.chain)), setup.display, q
    found: Routes = {"matrices": partial(matrices.derivation, *given)}
    if projections.applies(links, q):
        found["projections"] = partial(projections.derivation, *given)
    return _with_screws(setup, found, exponentials.derivation)


def velocity_kinematics(setup: Setup) -> Routes:
    q = np.array(setup.joints)
    if isinstance(setup, DrawnSetup):
        return loop_rates(setup, np.ones(len(q)), jacobian=True)
    if isinstance(setup, LinkageSetup):
        return {
            "": partial(
                loops.velocities,
                setup.platform,
                *setup.configuration.arrays,
                in_tool_frame=setup.task.loads.in_tool_frame,
            )
        }
    given = setup.mechanism, own_links(setup.mechanism, setup.chain), setup.display, q
    found: Routes = {
        "derivatives": partial(derivatives.derivation, *given),
        "propagation": partial(propagation.derivation, *given),
    }
    return _with_screws(setup, found, screws.derivation)


def dynamics(setup: Setup, rates: Floats, accelerations: Floats) -> Routes:
    """The routes to the efforts with which the joints or the drivers have these rates."""
    if isinstance(setup, LinkageSetup):
        motion = Slopes(of_drivers(setup.linkage), setup.state).motion(rates, accelerations)
        return {"": partial(free_bodies.derivation, linkage_dynamics(setup).forces(motion.as_batch()))}
    arm = WeighedArm(setup, rates, accelerations)
    found: Routes = {"newton-euler": partial(newton_euler.derivation, arm)}
    if lagrange.applies(arm):
        found["lagrange"] = partial(lagrange.derivation, arm)
    return found


def mobility(setup: LinkageSetup) -> Routes:
    """The routes to a closed chain's mobility."""
    return {"": partial(linkage.mobility_count, setup.linkage, setup.state)}


def loop_rates(
    setup: LinkageSetup, velocities: Floats, accelerations: Floats | None = None, *, jacobian: bool = False
) -> Routes:
    """A closed chain's velocities, perhaps with its `jacobian`; or given the drivers', its accelerations."""
    given = setup.linkage, setup.display, np.array(setup.joints), setup.state, velocities
    if accelerations is None:
        return {"": partial(linkage.velocity, *given, jacobian=jacobian)}
    return {"": partial(linkage.acceleration, *given, accelerations)}


def _with_screws(setup: ArmSetup, others: Routes, by_screws: _ByScrews) -> Routes:
    """The routes, with the one by screw axes: first for an arm that was given so, and none if coupled."""
    if setup.chain.coupled:
        return others
    # Only a table and planar links have dimensions with names that their user knows.
    is_named = isinstance(setup.mechanism, PlanarArm | DHArm)
    links = own_links(setup.mechanism, setup.chain) if is_named else []
    derive = partial(by_screws, setup.chain, links, np.array(setup.joints))
    return (
        {"screws": derive} | others if isinstance(setup.mechanism, ScrewArm) else others | {"screws": derive}
    )
