"""The Motion tab of an arm that has a job: the verdict, and the settings that hold for all its points."""

from collections.abc import Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.job import chart, places, points, starting
from pykin.app.job.search import DIPS, chosen_route, dips_unchecked, is_under_way, search_of
from pykin.app.motion.controls import limits_view
from pykin.app.screen import Screen
from pykin.geometry.transforms import Placement, inverse
from pykin.routes.route import Route, Trouble
from pykin.setups.job.paths import holds_for, job_of, sheet_of, table_of, with_job
from pykin.setups.setup import ArmSetup
from pykin.setups.task.job import Hold, Move
from pykin.setups.task.plan import above_zero
from pykin.setups.view import JobView
from pykin.text.quantities import PLAIN
from pykin.wording import counted, significant

_COORDINATES = ("x", "y", "z", "roll", "pitch", "yaw")


def regions(setup: ArmSetup, screen: Screen) -> dict[str, list[w.Widget]]:
    job, table = job_of(setup), table_of(setup)
    kind = "Drawing" if table.is_drawing else "Job"
    heading = w.group(
        "line",
        w.heading(f"{kind} of {counted(len(table), 'point')}"),
        w.button("job.remove", "Remove", "Remove the job"),
    )
    text = (
        [
            w.field(
                "job.text", "Text to write", job.text, label="Text", words=True, placeholder="to replace it"
            )
        ]
        if table.is_drawing
        else []
    )
    pen = [w.checkbox("job.pen", "Draw freehand", setup.view.adding)] if table.is_drawing else []
    export = [
        w.field("motion.rate", "Sample rate", f"{setup.task.plan.rate:.9g}", "Hz", label="Sample at"),
        w.button("export.samples.here", "Save as CSV"),
        w.select(
            "motion.plots", "Plots of", setup.view.plots, {"joints": "Joint plots", "tool": "Tool plots"}
        ),
    ]
    return {
        "transport": [heading],
        "marks": _verdict(setup),
        "planner": [
            *([w.group("line", *text, *pen)] if table.is_drawing else []),
            *_settings(setup),
            *([] if table.joints else [_placing(setup)]),
            w.fold("job-points", "Points", *points.view(setup)),
            *places.view(setup, screen),
        ],
        "details": [
            w.fold(
                "job-more",
                "The joints' limits, plots and export",
                *limits_view(setup),
                w.group("line", *export),
            )
        ],
    }


def _verdict(setup: ArmSetup) -> list[w.Widget]:
    search, route = search_of(setup), chosen_route(setup)
    if not len(table_of(setup)):
        return [
            w.status(
                "Drag in the scene to draw." if setup.view.adding else "The job has no points.", warning=False
            )
        ]
    if not (search.is_over or is_under_way(setup)):
        return [
            w.group(
                "line", w.status("The search was stopped.", warning=True), w.button("job.search", "Go on")
            )
        ]
    if not route:
        return [
            w.status(
                f"{search.reason} {search.hopeless}".strip() or "Following every branch…",
                warning=bool(search.reason),
            )
        ]
    count = sum(each.feasible for each in search.routes)
    among = f"{count} of {counted(len(search.routes), 'route')} can do the job." if search.routes[1:] else ""
    if route.feasible:
        said = [
            w.status(
                f"Cycle time {significant(route.duration, 's')}. {among} {route.remark}".strip(),
                warning=False,
            )
        ]
    else:
        said = [
            w.status(f"{among} {search.hopeless or _some_of(route, route.faults, 2)}".strip(), warning=True)
        ]
    return [
        *said,
        *w.notes(DIPS * dips_unchecked(setup, route), "warning"),
        *w.notes(_some_of(route, route.passes, 1)),
    ]


def _some_of(route: Route, troubles: Sequence[Trouble], most: int) -> str:
    more = [f"And {len(troubles) - most} more."] if troubles[most:] else []
    return " ".join([*map(route.said, troubles[:most]), *more])


def _settings(setup: ArmSetup) -> list[w.Widget]:
    job, table, length = job_of(setup), table_of(setup), setup.display.length

    def field(name: str, title: str, per: str, empty: str) -> w.Widget:
        text = length.editable(getattr(job, name) or np.inf)
        return w.field(f"job.{name}", title, text, length.unit + per, label=title, placeholder=empty)

    closed = w.checkbox("job.closed", "Closed", job.closed, "Close the path")
    if table.joints:
        return [w.group("line", field("blend", "Blend", "", "0"), closed)]
    lifts = not setup.robot.flat or (table.orientation and not table.is_drawing)
    holds = {str(hold): f"Tool {words}" for hold, words in holds_for(setup.chain, table).items()}
    return [
        w.group(
            "line settings",
            field("speed", "Speed", "/s", "∞"),
            field("blend", "Blend", "", "0"),
            field("approach", "Pen lift" if table.is_drawing else "Approach", "", "0") if lifts else None,
        ),
        w.group(
            "line",
            None
            if table.is_drawing
            else w.select("job.move", "Move between the points", job.move, points.MOVE_TITLES),
            w.select(
                "job.hold",
                "How the tool is held",
                job.hold,
                holds if job.hold in holds else {job.hold: "Tool as it was", **holds},
            )
            if {*holds, job.hold} != {job.hold}
            else None,
            closed,
        ),
    ]


def _placing(setup: ArmSetup) -> w.Widget:
    job, values = job_of(setup), (*job_of(setup).origin.xyz, *job_of(setup).origin.rpy)
    fields = [
        w.field(
            f"job.origin.{name}",
            f"Job {name}",
            kind.editable(value),
            kind.unit,
            label="φ" if setup.robot.flat and name == "yaw" else name,
        )
        for name, value in zip(_COORDINATES, values, strict=True)
        if (kind := setup.display.parameter(name)) and (name in ("x", "y", "yaw") or not setup.robot.flat)
    ]
    frames = {"": "In the world"} | {name: f"In {name}" for name, _ in setup.cell.frames}
    return w.fold(
        "job-place",
        "Place and size",
        w.group("coordinates", *fields),
        w.group(
            "line",
            w.field("job.scale", "Job scale", PLAIN.editable(job.scale), label="Scale"),
            w.select("job.frame", "Job frame", job.frame, frames) if setup.cell.frames else None,
        ),
    )


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    match path:
        case ["text"]:
            return starting.with_text(setup, text)
        case ["pen", *start]:
            return starting.with_pen(setup, bool(text or start))
        case ["waypoints"] if setup.task.plan.waypoints:
            return starting.from_waypoints(setup)
        case _ if not setup.task.plan.job:
            return setup
        case ["remove"]:
            without = setup.with_task(plan=replace(setup.task.plan, job=None)).with_view(
                job=JobView(), adding=False
            )
            return Edited(without, "The job was removed.")
        case ["search"]:
            search_of(setup).has_begun = False
        case ["route"]:
            return chart.taken(setup, text)
        case ["place", index]:
            return chart.gone_to(setup, int(index), float(text))
        case ["map", *choice]:
            return places.edit(setup, choice[0] if choice else text)
        case ["shading"]:
            return setup.with_view(
                job=replace(setup.view.job, shading="time" if text == "time" else "margin")
            )
        case ["point" | "number" | "cell" | "copy" | "drop", *_]:
            return points.edit(setup, path, text)
        case _:
            return _with_setting(setup, path, text)
    return setup


def _with_setting(setup: ArmSetup, path: Sequence[str], text: str) -> ArmSetup:
    job = job_of(setup)
    match path:
        case ["speed" | "blend" | "approach" as name]:
            where = "Pen lift" if name == "approach" and table_of(setup).is_drawing else name.capitalize()
            value = setup.display.length.read(text.strip() or "0", where, "/s" * (name == "speed"))
            return with_job(setup, **{name: inputs.length(value, where)})
        case ["move"]:
            return with_job(setup, move=inputs.choice(text, "Move between the points", get_args(Move)))
        case ["hold"]:
            return with_job(setup, hold=inputs.choice(text, "How the tool is held", get_args(Hold)))
        case ["closed"]:
            return with_job(setup, closed=bool(text))
        case ["scale"]:
            return with_job(setup, scale=above_zero(PLAIN.read(text, "Job scale"), "Job scale"))
        case ["origin", name]:
            values = [*job.origin.xyz, *job.origin.rpy]
            values[_COORDINATES.index(name)] = setup.display.parameter(name).read(text, f"Job {name}")
            return with_job(setup, origin=Placement(tuple(values[:3]), tuple(values[3:])))
        case ["frame"]:
            # It stays where it is.
            origin = inverse(setup.cell.frame(text).matrix) @ sheet_of(setup).matrix
            return with_job(setup, frame=text, origin=Placement.of(origin.round(12) + 0.0))
    return setup
