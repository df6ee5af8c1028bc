"""The Motion tab, as it is for a job."""

from pykin.app.actions import Pointing
from pykin.app.effects import Outcome
from pykin.app.job import chart, panel, places, pointer
from pykin.app.job.overlay import overlay
from pykin.app.motion import controls
from pykin.app.parts import Tab, View, Work, only_for
from pykin.app.screen import Screen
from pykin.app.stage.staging import staged
from pykin.setups.job.paths import table_of
from pykin.setups.setup import ArmSetup, has_job


def tab() -> Tab[ArmSetup]:
    edits = {"motion": controls.edit, "job": only_for(ArmSetup, panel.edit)}
    return Tab(_view, _stage, _legend, _pointed, edits, work=Work(places.is_working, _worked_on))


def _view(setup: ArmSetup, screen: Screen) -> View:
    return View() if screen.dragging else View(panel.regions(setup, screen))


def _stage(setup: ArmSetup, screen: Screen) -> View:
    return staged(chart.on_its_route(setup), screen, overlay(setup, screen, None))


def _legend(setup: ArmSetup) -> str:
    if setup.view.adding:
        return "Drag to draw. Untick Draw freehand when you are done."
    if places.is_shown(setup):
        return "Each square is a place from which the job can be done. Click one."
    return "Click a point to edit it." + " Drag the square to move the job." * (not table_of(setup).joints)


def _pointed(setup: ArmSetup, action: Pointing, screen: Screen, before: ArmSetup) -> Outcome:
    return pointer.pointed(setup, action, screen, before) if has_job(before) else setup


def _worked_on(setup: ArmSetup, screen: Screen) -> View:
    if not (places.is_working(setup) and places.work(setup)):
        return View()
    return View({"planner": panel.regions(setup, screen)["planner"]}, _stage(setup, screen).pictures)
