"""The files that a job's route is saved as."""

from pykin.app.job.search import chosen_route, finished
from pykin.formats.exports.job_report import FROM_ABOVE, FROM_THE_FRONT, Outline, job_report
from pykin.formats.exports.urscript import urscript
from pykin.inputs import InputError
from pykin.routes.route import Route
from pykin.scene.cell.handles import things_of
from pykin.scene.cell.outlines import outline_of
from pykin.setups.setup import ArmSetup


def route_to_save(setup: ArmSetup, *, to_run: bool) -> Route:
    """The chosen route. One that a real robot is `to_run` must be feasible."""
    search, route = finished(setup), chosen_route(setup)
    if not route:
        raise InputError("The job", f"has no route. {search.reason}")
    if to_run and not route.feasible:
        raise InputError("The route", f"cannot be run. {route.reason}")
    return route


def urscript_text(setup: ArmSetup) -> str:
    return urscript(setup, route_to_save(setup, to_run=True))


def report_text(setup: ArmSetup) -> str:
    route = route_to_save(setup, to_run=False)
    return job_report(setup, finished(setup).routes, route, _outlines(setup, route))


def _outlines(setup: ArmSetup, route: Route) -> list[Outline]:
    """Those of the obstacles and the tool's shapes, as the route sets out. A floor has none."""
    return [
        Outline(
            thing.name,
            outline_of(shape, thing.pose, FROM_ABOVE),
            outline_of(shape, thing.pose, FROM_THE_FRONT),
        )
        for thing in things_of(setup, tuple(route.poses[0].tolist()))
        if (shape := thing.obstacle) and shape.shape != "floor" and (shape.shape != "mesh" or shape.cover)
    ]
