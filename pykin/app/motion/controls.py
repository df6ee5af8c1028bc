"""The Motion tab's controls: the kind of move, its limits, and its export."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.motion import alone, polynomials, waypoints
from pykin.app.motion.planning import in_own_time, planned
from pykin.motion.first_move import start_before
from pykin.setups.configuration import Configuration
from pykin.setups.presets import NAMES, preset_setup
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup
from pykin.setups.task.plan import DURATION, KINDS, RULES, Plan, above_zero
from pykin.setups.view import PLOTS
from pykin.text.numbers import read_in
from pykin.text.quantities import Display
from pykin.velocity.singularities import nearest_singularity
from pykin.wording import significant

_KINDS = dict(zip(KINDS, ("Cubic", "Quintic", "Trapezoid", "Straight line", "Circle"), strict=True))
_RULES = dict(zip(RULES, ("Automatic", "Continuous acceleration", "As I type them"), strict=True))


def transport_view(setup: Setup) -> list[w.Widget]:
    """The line of controls that says what kind of move it is."""
    plan = setup.task.plan
    kinds: dict[str, str] = {
        kind: title
        for kind, title in _KINDS.items()
        if kind not in ("line", "circle") or (setup.robot.has_target and not plan.alone)
    }
    duration: w.Widget = w.field("motion.duration", "Duration", f"{plan.duration:.9g}", "s", label="Duration")
    if plan.has_route or plan.alone or plan.is_timed_by_limits:
        duration = f"{significant(planned(setup).move.duration)} s"
    plots = {"joints": f"{setup.robot.actuator_noun} plots", "tool": "Tool plots"}
    return [
        w.group(
            "line",
            duration,
            w.select("motion.kind", "Kind of move", plan.kind, kinds),
            w.checkbox("motion.quickest", "As fast as possible", plan.quickest)
            if isinstance(setup, ArmSetup)
            else None,
            w.select("motion.plots", "Plots of", setup.view.plots, plots),
            None
            if plan.alone
            else w.button("waypoint.add", "+ Waypoint", "Add the present pose as a waypoint"),
        )
    ]


def planner_view(setup: Setup) -> list[w.Widget]:
    """The points, velocities and limits that the move is planned from."""
    plan, rule = setup.task.plan, "Velocities at the points"
    panel = [alone.view(setup, plan.alone)] if plan.alone else waypoints.view(setup)
    if plan.kind in ("cubic", "quintic") and (plan.alone or plan.has_route):
        panel.append(w.group("line", rule, w.select("motion.rule", rule, plan.rule, _RULES)))
    if plan.is_timed_by_limits:
        panel += limits_view(setup)
    if plan.alone:
        panel += polynomials.view(setup)
    if plan.alone or plan.has_route:
        panel.append(w.note("The scene shows the present pose until you play or scrub."))
    return panel


def details_view(setup: Setup) -> list[w.Widget]:
    """The polynomials and the export, which few will need."""
    export = [
        w.field("motion.rate", "Sample rate", f"{setup.task.plan.rate:.9g}", "Hz", label="Sample at"),
        w.button("export.samples.here", "Save as CSV"),
    ]
    if setup.task.plan.alone:
        return [w.group("line", *export)]
    title = f"Polynomials, one {setup.robot.coordinate_noun} alone, and export"
    return [
        w.fold("motion-more", title, w.group("line", *alone.choice(setup), *export), *polynomials.view(setup))
    ]


def _limit_name(setup: Setup, index: int, what: str) -> str:
    return f"{setup.robot.coordinate_name(index, 'Joint')} {what} limit"


def limits_view(setup: Setup) -> list[w.Widget]:
    coordinates, plan = setup.robot.coordinates, setup.task.plan
    kinds = Display(coordinates, setup.view.angles).joints

    def box(what: str, per: str, i: int, limit: float) -> w.Widget:
        name, text = _limit_name(setup, i, what), kinds[i].editable(limit)
        return w.field(f"motion.{what}.{i}", name, text, kinds[i].unit + per, label=coordinates.symbols[i])

    shown = [plan.alone.joint] if plan.alone else range(coordinates.dof)
    return [
        w.group("line rates", f"{what.capitalize()} limits", *(box(what, per, i, limits[i]) for i in shown))
        for what, per, limits in zip(
            ("speed", "acceleration"), ("/s", "/s²"), plan.limits(coordinates), strict=True
        )
    ]


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    if path[0] == "plots":
        return setup.with_view(plots=inputs.choice(text, "Plots of", PLOTS))
    edited = setup.with_task(plan=_edited(setup, path, text))
    return _with_a_clear_start(edited) if path[0] == "kind" else edited


def _with_a_clear_start(setup: Setup) -> Setup:
    """The setup with another start, if an example's suits its cubic but no straight line leads from it."""
    if isinstance(setup, LinkageSetup) or not setup.task.plan.moves_tool or setup.task.plan.has_route:
        return setup
    examples = (each for each in map(preset_setup, NAMES) if each.mechanism == setup.mechanism)
    untouched = any((each.task.start, each.joints) == (setup.task.start, setup.joints) for each in examples)
    singular = nearest_singularity(setup.chain, setup.target_task, np.array(setup.task.start.joints), 1e-3)
    if (untouched or singular) and in_own_time(setup).faults:
        return setup.with_task(start=Configuration.of(start_before(setup.chain, np.array(setup.joints))))
    return setup


def _edited(setup: Setup, path: Sequence[str], text: str) -> Plan:
    plan, kinds = setup.task.plan, Display(setup.robot.coordinates, setup.view.angles).joints
    match path:
        case ["duration"]:
            seconds = read_in(text, "Duration", "s")
            return replace(plan, duration=DURATION.read(seconds, "Duration"))
        case ["kind"]:
            return replace(plan, kind=inputs.choice(text, "Kind of move", KINDS))
        case ["quickest"] if isinstance(setup, ArmSetup):
            return replace(plan, quickest=bool(text))
        case ["rule"]:
            return replace(plan, rule=inputs.choice(text, "Velocities at the points", RULES))
        case ["rate"]:
            hertz = read_in(text, "Sample rate", "Hz")
            return replace(plan, rate=above_zero(hertz, "Sample rate"))
        case ["alone"]:
            return alone.chosen(setup, text)
        case ["list", key] if plan.alone:
            return replace(plan, alone=alone.edited_list(plan.alone, key, text, kinds[plan.alone.joint]))
        case ["speed" | "acceleration" as what, index] if (i := int(index)) < len(kinds):
            name, limits = _limit_name(setup, i, what), list(map(list, plan.limits(setup.robot.coordinates)))
            row, per = (0, "/s") if what == "speed" else (1, "/s²")
            limits[row][i] = above_zero(kinds[i].read(text, name, per), name)
            return replace(plan, speeds=tuple(limits[0]), accelerations=tuple(limits[1]))
    return plan
