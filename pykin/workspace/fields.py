"""What a map shows: for many points, a small whole number each, which is 0 out of reach."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from pykin.arrays import Bools, Floats, Ints
from pykin.geometry.rotations import TURN, from_quaternion, rotation_about
from pykin.geometry.transforms import inverse
from pykin.geometry.vectors import across, angle_about, norm, perpendicular, unit
from pykin.ik.methods import usual_rank
from pykin.ik.problem import Problem, problem_of
from pykin.ik.solvers.pitch import pitch_task
from pykin.ik.solvers.search import scattered, spread
from pykin.ik.target import AXIS, POSE, POSITION, Targets, Task, at_positions
from pykin.serial.chain import Chain
from pykin.serial.forward import jacobian, tool_pose
from pykin.serial.limits import stops
from pykin.serial.plane import NEARLY_ALIGNED, plane_of
from pykin.velocity.task import manipulability
from pykin.workspace import reach
from pykin.workspace.climbing import highest
from pykin.workspace.planar import reachable, wrist_region
from pykin.workspace.planar_search import planar_search

BANDS = 6
# How many orientations stand for all: about one axis, and in space.
_ANGLES, _ORIENTATIONS = 72, 60
# The eigenvalue method is degenerate, and ten times slower, where the last axis is in one plane with the
# first, as at every point when the tool points down. A draft tilts the tool out of that, about a skew axis.
DRAFT_TILT = np.radians(1)
_SKEW = np.array([0.6, 0.64, 0.48])
# Most points fail at one of the first few orientations, so those are tried in batches that end at these.
_BATCH_ENDS = [1, 2, 4, 8, 24]


@dataclass(frozen=True, eq=False)
class Field:
    """A whole number at each point of space.

    Attributes:
        levels: The function from points (N, 3) to their numbers.
        quick: Whether it can afford every point of a finer grid.
        draft: Nearly the same field, which may be much faster.
        graded: Whether the levels are bands of a number that varies smoothly.
    """

    levels: Callable[[Floats], Ints]
    quick: bool
    draft: "Field | None" = None
    graded: bool = False


def _at_orientation(
    target: Targets, problem: Problem, levels: Callable[[Targets], Ints], *, quick: bool, graded: bool
) -> Field:
    """The field of the `levels` of targets that all have the orientation of one."""

    def turned_as(directions: Floats) -> Field:
        def at(points: Floats) -> Ints:
            return levels(Targets(problem.task, points, directions.repeat(len(points), axis=0)))

        return Field(at, quick, graded=graded)

    exact, method = turned_as(target.directions), problem.method
    if reach.enumerates(problem) and method.iterative and method.rank == 6:
        return replace(exact, draft=turned_as(target.directions @ rotation_about(_SKEW, DRAFT_TILT).T))
    return exact


def reached_on_a_family(chain: Chain, problem: Problem, target: Targets) -> Field:
    """The field that is 1 where an `aligned_arm` can be, within its limits, at the target's orientation."""

    def levels(targets: Targets) -> Ints:
        return reach.is_found(chain, targets).astype(int)

    return _at_orientation(target, problem, levels, quick=False, graded=False)


def branch_counts(problem: Problem, target: Targets) -> Field:
    """The field of how many branches are within the limits, at the target's orientation. A family is 1."""

    def levels(targets: Targets) -> Ints:
        return reach.branch_count(problem, targets)

    return _at_orientation(target, problem, levels, quick=reach.is_quick(problem), graded=False)


@lru_cache(maxsize=8)
def most_manipulable(chain: Chain, task: Task) -> float:
    """The greatest manipulability among many poses, which is the top of a map's scale."""
    return float(manipulability(chain, task, scattered(chain, 1000)).max()) or 1.0


def manipulability_bands(chain: Chain, problem: Problem, target: Targets, held: Floats) -> Field:
    """The field of the best branch's manipulability, in `BANDS` equal steps.

    The joints that are not solved for have their values from `held`.
    """
    step = most_manipulable(chain, target.task) / BANDS

    def measure(q: Floats) -> Floats:
        whole = np.tile(held, (len(q), 1))
        whole[:, problem.moving] = q
        return manipulability(chain, target.task, whole)

    def levels(targets: Targets) -> Ints:
        q, good = reach.branches(problem, targets)
        if problem.redundancy:
            q, good = reach.with_others(problem.chain, targets, q, good)
            values = highest(problem.chain, targets[np.nonzero(good)[0]], q[good], measure)
        else:
            values = measure(q[good])
        bands = np.zeros(good.shape, int)
        bands[good] = np.clip(np.ceil(values / step), 1, BANDS)
        return np.asarray(bands.max(axis=1))

    return _at_orientation(target, problem, levels, quick=False, graded=True)


def best_branch(
    problem: Problem,
    target: Targets,
    held: Floats,
    level: Callable[[Floats], Ints],
    *,
    summed: bool = False,
    graded: bool = True,
) -> Field:
    """The field of the highest `level` that the joint values of any branch within the limits have.

    If it is `summed`, the branches' levels are added instead.

    The joints that are not solved for have their values from `held`. A redundant arm has a few poses tried.
    """

    def levels(targets: Targets) -> Ints:
        q, good = reach.branches(problem, targets)
        if problem.redundancy:
            q, good = reach.with_others(problem.chain, targets, q, good)
        whole, of_branches = np.tile(held, (int(good.sum()), 1)), np.zeros(good.shape, int)
        whole[:, problem.moving] = q[good]
        of_branches[good] = level(whole)
        return np.asarray(of_branches.sum(axis=1) if summed else of_branches.max(axis=1))

    return _at_orientation(target, problem, levels, quick=False, graded=graded)


def reach_and_dexterity(chain: Chain, *, dexterity: bool = True) -> Field:
    """The field that is 1 in the reachable workspace, and 2 in the dexterous one.

    There the tool can have every orientation that the arm sets.
    """
    plane, problem = plane_of(chain), problem_of(chain, POSITION)
    # A redundant planar arm's region is known exactly, which is better than a search.
    region = reachable(chain, plane) if plane and problem.redundancy and chain.revolute.all() else None
    orientations = turning_of(chain) if dexterity else None

    def reached(points: Floats) -> Bools:
        if plane and region and region.bands:
            in_plane = np.abs(plane.height(points)) < NEARLY_ALIGNED * chain.size
            return np.asarray(region.covers(plane.point(points)) & in_plane)
        return reach.branch_count(problem, at_positions(points)) > 0

    def levels(points: Floats) -> Ints:
        result = reached(points).astype(int)
        if orientations:
            within = np.flatnonzero(result)
            result[within[_are_dexterous(chain, orientations, points[within])]] = 2
        return result

    return Field(levels, quick=not orientations and reach.is_quick(problem))


def _are_dexterous(chain: Chain, orientations: "Turning", points: Floats) -> Bools:
    """Which points the tool reaches at every one of the orientations."""
    problem = problem_of(chain, orientations.task)
    search = planar_search(chain) if problem.redundancy else None
    # A planar arm whose last joint turns freely needs only its wrist to be within reach.
    turns_freely = np.isinf(stops(chain)[:, -1]).all()
    wrist = wrist_region(chain, search.plane) if search and turns_freely else None
    if search and not wrist:
        return search.are_dexterous(search.plane.point(points), orientations.count)

    def takes(targets: Targets) -> Bools:
        if search and wrist:
            wrists = targets.positions + inverse(chain.tool)[:3, 3] @ targets.directions
            return wrist.covers(search.plane.point(wrists))
        return reach.branch_count(problem, targets.for_task(problem.task)) > 0

    left = np.arange(len(points))
    for some in np.split(np.arange(orientations.count), _BATCH_ENDS):
        if len(left):
            good = takes(orientations.at(points[left].repeat(len(some), 0), np.tile(some, len(left))))
            left = left[good.reshape(-1, len(some)).all(axis=1)]
    dexterous = np.zeros(len(points), bool)
    dexterous[left] = True
    return dexterous


@dataclass(frozen=True, eq=False)
class Turning:
    """The orientations that an arm sets, as `count` samples.

    `words` say that it has them all. `at` makes targets of points, each with the number of an orientation.
    """

    task: Task
    count: int
    words: str
    at: Callable[[Floats, Ints], Targets]


@lru_cache(maxsize=8)
def turning_of(chain: Chain) -> Turning | None:
    """The orientations that an arm can give its tool; None if it only positions it."""
    rank = usual_rank(chain, POSE)
    if rank == usual_rank(chain, POSITION):
        return None
    q = scattered(chain, 1)[0]
    spins, spans, _ = np.linalg.svd(jacobian(chain, q)[3:])
    # Straight outwards and straight inwards come first: they are the hardest, and set the edges.
    # The others follow from coarse to fine.
    order = sorted(range(_ANGLES), key=lambda i: -math.gcd(i, _ANGLES))
    steps = np.array(order) * TURN / _ANGLES
    if rank < 6 and (spans > NEARLY_ALIGNED).sum() == 1:
        return Turning(POSE, _ANGLES, "at every angle", _about_one_axis(chain, spins[:, 0], q, steps))
    if rank < 6 and (pitch := pitch_task(chain)):
        pitches = np.stack([np.cos(steps), 0 * steps, np.sin(steps)], -1)[:, None]
        return Turning(pitch, _ANGLES, "at every pitch", lambda points, i: Targets(pitch, points, pitches[i]))
    rotations = np.array([from_quaternion(*each) for each in _even_quaternions(_ORIENTATIONS)])
    task, words = (POSE, "in every orientation") if rank == 6 else (AXIS, "pointing every way")
    directions = task.vectors @ rotations.swapaxes(1, 2)
    return Turning(task, _ORIENTATIONS, words, lambda points, i: Targets(task, points, directions[i]))


def _about_one_axis(
    chain: Chain, axis: Floats, q: Floats, steps: Floats
) -> Callable[[Floats, Ints], Targets]:
    """The `Turning.at` of a tool that turns about one axis, by `steps` from pointing straight outwards."""
    T = tool_pose(chain, q)
    link = across(T[:3, :3] @ chain.tool[:3, :3].T @ chain.tool[:3, 3], axis)
    link = unit(link) if norm(link) > NEARLY_ALIGNED * chain.size else perpendicular(axis)

    def at(points: Floats, index: Ints) -> Targets:
        outwards = angle_about(axis, link, points - chain.joints[0].origin[:3, 3])
        rotations = rotation_about(axis, outwards + steps[index]) @ T[:3, :3]
        return Targets(POSE, points, rotations.swapaxes(1, 2))

    return at


def _even_quaternions(count: int) -> Floats:
    """Unit quaternions spread evenly over all rotations, from even points of a cube by Shoemake's map."""
    u, first, second = (spread(count, 3) * [1, TURN, TURN]).T
    a, b = np.sqrt(1 - u), np.sqrt(u)
    return np.stack([a * np.sin(first), a * np.cos(first), b * np.sin(second), b * np.cos(second)], -1)
