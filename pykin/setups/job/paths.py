"""The path that a job makes for an arm: in the world, with its approaches, and closed if it is to be."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.rotations import rotation_about
from pykin.geometry.transforms import Placement, apply
from pykin.geometry.vectors import X, Y, Z, norm
from pykin.ik.methods import usual_rank
from pykin.ik.request import checked_positions
from pykin.ik.solvers.pitch import pitch_task
from pykin.ik.target import AXIS, POSE, Targets, Task, at_poses, at_positions
from pykin.inputs import InputError
from pykin.routes.path import JOINT, LINE, MOVES, Path, Points
from pykin.serial.chain import Chain
from pykin.serial.forward import tool_pose
from pykin.serial.plane import plane_of
from pykin.setups.job.table import AXIS as AXIS_COLUMNS
from pykin.setups.job.table import POSITION, RPY, Table, table_in
from pykin.setups.robot import SerialRobot
from pykin.setups.setup import ArmSetup
from pykin.setups.task.job import Hold, Job
from pykin.wording import counted

# The tool's axes when it is square to the sheet: it points at it, with its x along the sheet's.
_SQUARE = np.diag([1.0, -1, -1])
_ANY_WAY = "any way round"


def job_of(setup: ArmSetup) -> Job:
    assert setup.task.plan.job
    return setup.task.plan.job


def table_of(setup: ArmSetup) -> Table:
    return table_in(job_of(setup).points)


def with_job(setup: ArmSetup, **changes: Any) -> ArmSetup:
    job = replace(job_of(setup), **changes)
    return setup.with_task(plan=replace(setup.task.plan, job=job))


def sheet_of(setup: ArmSetup) -> Placement:
    """Where the job's own origin is in the world."""
    return setup.cell.frame(job_of(setup).frame).then(job_of(setup).origin)


def path_of(setup: ArmSetup) -> Path:
    """It raises `InputError` if the job has no points, or does not suit the arm."""
    return _path(setup.robot, replace(job_of(setup), origin=sheet_of(setup), frame="", route="", text=""))


def positions_of(setup: ArmSetup) -> Floats:
    """Those of the job's own points in the world, without their approaches."""
    plain = with_job(setup, approach=0.0, closed=False)
    return path_of(plain).points.targets.positions


def holds_for(chain: Chain, table: Table) -> dict[Hold, str]:
    """The ways that this arm can hold its tool through these points, in words. The usual one is first."""
    if table.orientation == RPY and not plane_of(chain):
        return {"pose": "as listed", "axis": "as listed, but free to turn", "position": _ANY_WAY}
    if table.orientation:
        return {"pose": "as listed", "position": _ANY_WAY}
    if plane_of(chain):
        return {"position": _ANY_WAY, "pose": "at the sheet's angle"}
    if (rank := usual_rank(chain, POSE)) == 6:
        return {"pose": "square to the sheet", "axis": "square, but free to turn", "position": _ANY_WAY}
    return {"axis": "square to the sheet", "position": _ANY_WAY} if rank > 3 else {"position": _ANY_WAY}


@lru_cache(maxsize=8)
def _path(robot: SerialRobot, job: Job) -> Path:
    chain, table = robot.chain, table_in(job.points)
    if not len(table):
        raise InputError("The job", "has no points yet.")
    joints = _joint_values(chain, table, job) if table.joints else None
    targets, backwards = _at_joints(chain, joints) if joints is not None else _targets(robot, table, job)
    moves = np.array([MOVES.index(each or job.move) for each in table.words("move")]) * (joints is None)
    pens = table.numbers("pen")[:, 0] > 0
    is_travel = table.is_drawing & ~pens
    moves[is_travel] = LINE
    speeds, blends = table.numbers("speed", "blend", empty=np.nan).T * job.unit
    speeds = np.where(np.isnan(speeds), job.speed * ((moves != JOINT) & ~is_travel), speeds)
    waits, grips = table.numbers("wait", "grip").T
    points = Points(
        targets,
        moves,
        np.where(speeds > 0, speeds, np.inf),
        table.numbers("seconds")[:, 0],
        pens,
        np.where(np.isnan(blends), job.blend, blends),
        waits,
        grips > 0,
        np.arange(len(table)) + 1,
        np.ones(len(table), bool),
        joints,
    )
    begins = np.append(True, ((moves == JOINT) | is_travel)[1:])
    # One unbroken line closes on the sheet. Any other job goes back to its start as it goes between points.
    closes_first = job.closed and not begins[1:].any()
    if closes_first:
        points, begins, backwards = (
            _closed(points, max(MOVES.index(job.move), LINE), bool(pens[-1])),
            np.append(begins, False),
            backwards[[*range(len(table)), 0]],
        )
    if job.approach and backwards.any():
        points = _with_approaches(points, begins, job.approach * backwards, job.speed or np.inf)
    if job.closed and not closes_first:
        points = _closed(points, LINE if table.is_drawing else JOINT, False)
    return Path(chain, replace(points, closed=job.closed))


def _joint_values(chain: Chain, table: Table, job: Job) -> Floats:
    if len(table.joints) != chain.dof:
        raise InputError(
            "The job", f"lists {counted(len(table.joints), 'joint')}, and this arm has {chain.dof}."
        )
    return np.asarray(table.numbers(*table.joints) * np.where(chain.turns, np.pi / 180, job.unit))


def _at_joints(chain: Chain, joints: Floats) -> tuple[Targets, Floats]:
    return at_poses(tool_pose(chain, joints)), np.zeros((len(joints), 3))


def _targets(robot: SerialRobot, table: Table, job: Job) -> tuple[Targets, Floats]:
    """The points' targets in the world, and for each the direction in which the tool draws back."""
    chain, T, given = robot.chain, job.origin.matrix, table.orientation
    positions, R = apply(T, table.numbers(*POSITION) * job.unit * job.scale), T[:3, :3]
    if robot.flat:
        positions = checked_positions(chain, positions[:, :2])
    angles = np.radians(table.numbers(*RPY, "angle"))
    rotations = np.broadcast_to(R @ _SQUARE, (len(table), 3, 3))
    if given == RPY:
        rotations = (
            R
            @ rotation_about(Z, angles[:, 2])
            @ rotation_about(Y, angles[:, 1])
            @ rotation_about(X, angles[:, 0])
        )
    axes = rotations[..., 2]
    if given == AXIS_COLUMNS:
        axes = table.numbers(*given) @ R.T
        if not (lengths := norm(axes)).all():
            raise InputError(f"Point {lengths.argmin() + 1}", "has an axis of zero, which has no direction.")
        axes = axes / lengths[:, None]
    backwards = np.zeros_like(axes) if robot.flat else -axes
    plane, pitched = plane_of(chain), pitch_task(chain)
    if job.hold == "position":
        return at_positions(positions), backwards
    if given == ("angle",) or (plane and not given) or (robot.flat and given == RPY):
        if not plane:
            raise InputError("The job", "has angles in a plane, and this arm is not planar.")
        turned = angles[:, 2] + angles[:, 3]
        ahead = np.column_stack([np.cos(turned), np.sin(turned)]) @ (R @ plane.T_world_plane[:3, :2]).T
        task = Task("angle", (tuple(plane.heading),))
        return Targets(
            task, positions, ahead[:, None]
        ), -ahead if robot.flat and not table.is_drawing else backwards
    if given == ("pitch",) or (pitched and not given and usual_rank(chain, POSE) < 6):
        if not (pitched and pitched.upright):
            raise InputError(
                "The job", "has a pitch alone, which is for a yaw joint followed by pitch joints."
            )
        pitches = angles[:, 1] if given else np.arcsin(np.clip(axes @ pitched.upright.up, -1, 1))
        return Targets(
            pitched, positions, np.column_stack([np.cos(pitches), 0 * pitches, np.sin(pitches)])[:, None]
        ), backwards
    if job.hold == "axis" or given == AXIS_COLUMNS:
        return Targets(AXIS, positions, axes[:, None]), backwards
    return Targets(POSE, positions, rotations.swapaxes(1, 2)), backwards


def _rows_of(points: Points, rows: Ints) -> Points:
    own: dict[str, Any] = {
        name: each[rows] for name, each in vars(points).items() if isinstance(each, np.ndarray | Targets)
    }
    return replace(points, **own)


def _closed(points: Points, move: int, draws: bool) -> Points:
    """The points with the first once more at their end."""
    count = len(points.moves)
    longer = _rows_of(points, np.arange(count + 1) % count)
    longer.moves[-1], longer.pens[-1], longer.waits[-1], longer.seconds[-1] = move, draws, 0, 0
    longer.speeds[-1] = points.speeds[-1] if move != JOINT and (draws or not points.pens.any()) else np.inf
    return longer


def _with_approaches(points: Points, begins: Bools, offsets: Floats, speed: float) -> Points:
    """The points with one more before each that `begins` a visit, and one after the last of each visit."""
    ends = np.append(begins[1:], True)
    rows = np.repeat(np.arange(len(begins)), 1 + begins.astype(int) + ends)
    is_approach, is_retreat = (
        begins[rows] & (np.diff(rows, prepend=-1) > 0),
        ends[rows] & (np.diff(rows, append=-1) != 0),
    )
    is_own, more = ~(is_approach | is_retreat), _rows_of(points, rows)
    is_straight = is_retreat | (is_own & begins[rows])
    return replace(
        more,
        targets=replace(more.targets, positions=more.targets.positions + offsets[rows] * ~is_own[:, None]),
        moves=np.where(is_straight, LINE, more.moves),
        speeds=np.where(is_straight, speed, more.speeds),
        pens=more.pens & ~(is_straight | is_approach),
        blends=more.blends * ~(is_own & (begins | ends)[rows]),
        seconds=more.seconds * ~is_straight,
        waits=more.waits * is_own,
        is_own=is_own,
        grips=np.where(is_approach, np.append(False, points.grips)[rows], more.grips),
    )
