"""The derivation that the Steps tab shows for a setup, and the choices that go with it."""

from dataclasses import dataclass
from functools import lru_cache

from pykin.app import widgets as w
from pykin.app.pose import linkage
from pykin.app.pose.solvers import solver
from pykin.app.steps import trajectory
from pykin.app.steps.offered import chosen
from pykin.app.velocity.tab import rates_of
from pykin.explain import topics
from pykin.explain.sheet import Derivation
from pykin.setups.setup import DrawnSetup, LinkageSetup, Setup


@dataclass(frozen=True)
class Shown:
    derivation: Derivation
    choices: tuple[w.Widget, ...] = ()


@lru_cache(maxsize=1)
def shown(setup: Setup) -> Shown:
    return Shown(*trajectory.worked(setup)) if chosen(setup) == "cubic" else _by_route(setup)


def _routes(setup: Setup) -> topics.Routes:
    """Links that do not meet have no rates, and their position's working shows why."""
    topic = chosen(setup)
    if topic == "mobility" and isinstance(setup, DrawnSetup):
        return topics.mobility(setup)
    if topic == "inverse":
        return topics.inverse_kinematics(setup, solver(setup.robot).as_ik_lists_it(setup).result)
    if topic == "forward" or not solver(setup.robot).is_assembled(setup):
        return topics.forward_kinematics(
            setup, linkage.assembled(setup).result if isinstance(setup, LinkageSetup) else None
        )
    if topic == "dynamics":
        rates = rates_of(setup)
        return topics.dynamics(setup, rates.velocity.joints, rates.acceleration.joints)
    if topic == "jacobian" or not isinstance(setup, DrawnSetup):
        return topics.velocity_kinematics(setup)
    rates = rates_of(setup)
    accelerations = rates.acceleration.joints if topic == "acceleration" else None
    return topics.loop_rates(setup, rates.velocity.joints, accelerations, jacobian=setup.robot.has_target)


def _by_route(setup: Setup) -> Shown:
    """The chosen one, or the first if that is another topic's."""
    routes = _routes(setup)
    route = setup.view.steps.route if setup.view.steps.route in routes else next(iter(routes))
    choices = (
        w.radio("steps.route", key, topics.ROUTE_TITLES[key], key == route, turns_to="topic")
        for key in routes
    )
    return Shown(routes[route](), (w.group("segments", *choices),) if len(routes) > 1 else ())
