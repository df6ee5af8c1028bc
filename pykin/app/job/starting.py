"""The ways to begin a job in the page: typed text, freehand strokes, or the waypoints that there are."""

import math
from dataclasses import replace

import numpy as np

from pykin import inputs
from pykin.app.effects import Edited
from pykin.formats.jobs.lettering import lettered
from pykin.formats.jobs.strokes import simplified, table_of_strokes
from pykin.geometry.rotations import to_rpy
from pykin.geometry.transforms import apply, inverse
from pykin.inputs import InputError
from pykin.routes.path import check_count
from pykin.scene.job.demands import checker_for
from pykin.scene.overlay import in_space
from pykin.setups.job.laying import laid_out, round_length
from pykin.setups.job.paths import job_of, sheet_of, table_of, with_job
from pykin.setups.job.table import AXIS, POSITION, RPY, Table, table_in
from pykin.setups.setup import ArmSetup
from pykin.setups.task.job import MAX_TEXT, Job, Move
from pykin.setups.task.target import POSES, Target
from pykin.setups.view import JobView
from pykin.wording import counted

# In arm sizes: the height of a capital at first, and how far a freehand line may be from the pointer's way.
_CAPITAL, _STEADY = 0.12, 0.0015
# As a share of a capital: the blend of typed text.
_ROUNDING = 0.06


def taking(setup: ArmSetup, job: Job, said: str = "") -> Edited[ArmSetup]:
    """The setup with this job in place of its job or its waypoints."""
    plan = setup.task.plan
    if plan.job and table_of(setup).is_drawing == table_in(job.points).is_drawing:
        # A revised list or drawing is done as the last one was.
        kept = {name: getattr(plan.job, name) for name in ("move", "speed", "approach", "closed")}
        job = replace(job, blend=job.blend or plan.job.blend, **kept)
    old = (
        "the job there was"
        if plan.job
        else counted(len(plan.waypoints), "waypoint")
        if plan.waypoints
        else ""
    )
    taken = setup.with_task(plan=replace(plan, job=job, waypoints=(), alone=None, quickest=False))
    viewpoint = replace(setup.view.viewpoint, window=(), camera=None)
    taken = taken.with_view(tab="motion", editing=None, adding=False, job=JobView(), viewpoint=viewpoint)
    return Edited(taken, said, authored=True, refits=True).saying(old and f"It takes the place of {old}.")


def with_text(setup: ArmSetup, typed: str) -> Edited[ArmSetup]:
    """Words on a new sheet, or in place of those that are on it."""
    text, job = inputs.text(typed.strip(), "Text to write", MAX_TEXT), setup.task.plan.job
    if not (text or (job and job.text)):
        return Edited(setup)
    if not (strokes := lettered(text, "Text to write")):
        raise InputError("Text to write", "is empty. Type a word, or remove the job.")
    check_count(len(table := table_of_strokes(strokes, 4)), "Text to write")
    if job and job.text:
        return Edited(with_job(setup, points=table.text, text=text), shows_plan=True, refits=True)
    new = Job(table.text, round_length(_CAPITAL * setup.robot.size), text=text)
    new = laid_out(setup, new, checker_for(setup), may_shrink=True)[0]
    # The font's round letters are polygons.
    new = replace(new, blend=round_length(_ROUNDING * new.unit * new.scale))
    return replace(taking(setup, new), shows_plan=True)


def with_pen(setup: ArmSetup, is_taken: bool) -> Edited[ArmSetup]:
    """Takes up the pen, over an empty sheet if there is no drawing yet; or puts it down."""
    edited = Edited(setup)
    if is_taken and not (setup.task.plan.job and table_of(setup).is_drawing):
        square = 0.2 * setup.robot.size * np.array([0, 1, 1 + 1j, 1j])
        sheet = laid_out(setup, Job(table_of_strokes([square]).text), None, may_shrink=False)[0]
        at_height = replace(sheet.origin, xyz=(0.0, 0.0, sheet.origin.xyz[2]))
        edited = taking(setup, replace(sheet, points=table_of_strokes([]).text, origin=at_height))
    viewpoint, reach, (x, y, _) = setup.view.viewpoint, setup.robot.size, setup.mechanism.base.xyz
    window = (x - reach, y - reach, x + reach, y + reach) if is_taken else ()
    return edited.but(
        edited.setup.with_view(
            adding=is_taken,
            projection="top" if is_taken and not setup.robot.flat else "3d",
            viewpoint=replace(viewpoint, window=window),
            job=JobView(),
        )
    )


def drawn_on(setup: ArmSetup, before: ArmSetup, start: complex, end: complex) -> ArmSetup:
    """The setup with the stroke that began at `start` led on to `end`. Both are seen from above."""
    job, table, count = job_of(setup), table_of(setup), len(table_of(before))
    T_world_sheet, scale = sheet_of(setup).matrix, job.unit * job.scale
    normal, seen = T_world_sheet[:3, 2], in_space([start, end])
    if abs(normal[2]) < 0.1:
        raise InputError("The sheet", "stands on its edge in this view. Lay it level to draw on it.")
    seen[:, 2] = (T_world_sheet[:3, 3] - seen) @ normal / normal[2]
    first, last = apply(inverse(T_world_sheet), seen)[:, :2] @ [1, 1j] / scale
    so_far = table.numbers("x", "y")[count:] @ [1, 1j] if len(table) > count else np.array([first])
    # Only the last few points may still give way, so that what is drawn stays as it is.
    tail = simplified(np.append(so_far[-2:], last), _STEADY * setup.robot.size / scale / 4)
    decimals = 4 - math.floor(math.log10(setup.robot.size / scale))
    longer = table_of(before).followed_by(table_of_strokes([np.append(so_far[:-2], tail)], decimals))
    blend = job.blend if count or job.blend else round_length(10 * _STEADY * setup.robot.size)
    return with_job(setup, points=longer.text, text="", blend=blend)


def from_waypoints(setup: ArmSetup) -> Edited[ArmSetup]:
    """The waypoints' targets as a job. Each takes the form of orientation that the first has."""
    plan = setup.task.plan
    form = plan.waypoints[0].target.form
    targets = [
        each.target if each.target.form == form else setup.moved_to(each.at).at_tool(form)
        for each in plan.waypoints
    ]
    rows = [dict(zip(POSITION, each.position, strict=False)) | _orientation(each) for each in targets]
    table = Table.of(
        **{name: [row[name] for row in rows] for name in rows[0]},
        grip=[1.0 if each.grip else math.nan for each in plan.waypoints],
        name=[each.name for each in plan.waypoints],
    )
    move: Move = "line" if plan.kind == "line" else "arc" if plan.kind == "circle" else "joint"
    edited = taking(setup, Job(table.text, hold="position" if form == "position" else "pose", move=move))
    return replace(
        edited, said="The waypoints are now a job. It is timed by the limits, and not by their times."
    )


def _orientation(target: Target) -> dict[str, float]:
    if target.form in POSES:
        return dict(zip(RPY, np.degrees(to_rpy(target.rotation)).tolist(), strict=True))
    if target.form == "axis":
        return dict(zip(AXIS, target.values, strict=True))
    return {target.form: math.degrees(target.values[0])} if target.values else {}
