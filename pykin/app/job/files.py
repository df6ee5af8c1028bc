"""The files that a job's route is saved as."""

from pykin.app.job.search import chosen_route, finished
from pykin.formats.exports.job_report import job_report
from pykin.formats.exports.urscript import urscript
from pykin.inputs import InputError
from pykin.routes.route import Route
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
    return job_report(setup, finished(setup).routes, route_to_save(setup, to_run=False))
