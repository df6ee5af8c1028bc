"""Chooses how to solve a chain for a task, from its geometry alone."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pykin.arrays import Floats
from pykin.geometry.transforms import axes_along
from pykin.ik.polish import polish
from pykin.ik.solvers import eigenvalue, planar
from pykin.ik.solvers.arithmetic import ARRAYS
from pykin.ik.solvers.axes import AtHome
from pykin.ik.solvers.closed_forms import PLANAR, Formula, closed_form
from pykin.ik.solvers.planar_family import near_preferred
from pykin.ik.solvers.screws import Screw, Screws, padded
from pykin.ik.solvers.search import generic_poses, starts
from pykin.ik.target import POSITION, Targets, Task, at_positions, error, task_jacobian
from pykin.serial.chain import Chain
from pykin.serial.parallelogram import Uncoupled, uncoupled
from pykin.serial.plane import ALIGNED, Plane, plane_of

# How many starts a search takes: for a redundant arm, whose solutions are easy to hit, and for any other.
_FAMILY_SAMPLES, _SEARCH_STARTS = 48, 400
# If the best of the few starts ends with an error between these, the many may still find a solution.
_HIT, _NEAR_MISS = 1e-9, 0.03
# An added joint belongs at zero. A root that has it farther off is no solution of the real arm.
_VIRTUAL_SLACK = 0.5
# An entry or a singular value of the Jacobian below this is only the arithmetic's rounding.
NO_EFFECT = 1e-11

_SEARCH = "search"

Candidates = Callable[[Targets, Floats], Floats]


@dataclass(frozen=True, eq=False)
class Method:
    """A way to make candidates (N, K, dof) from N targets and the present pose. A row of NaN is no candidate.

    Attributes:
        rank: The rank of the task's Jacobian away from singularities.
        complete: Whether every solution is among the candidates.
        iterative: Whether the candidates are only starts for Newton's method. They may then be far from a
            solution and still lead to one, as a closed form's cannot.
    """

    name: str
    candidates: Candidates
    rank: int
    complete: bool = True
    iterative: bool = False

    @property
    def searches(self) -> bool:
        return self.name == _SEARCH

    @property
    def is_planar(self) -> bool:
        return self.name == PLANAR


@lru_cache(maxsize=64)
def method_for(chain: Chain, task: Task, *, near_fits: bool = False) -> Method:
    """The best method that the chain's geometry allows for a task, or else a search.

    With `near_fits`, the eigenvalue method too offers its nearest approaches, as a formula always does.
    """
    rank = usual_rank(chain, task)
    if rank < chain.dof:
        plane = None if task.upright else plane_of(chain)
        method = _for_redundant_plane(chain, plane, task, rank) if plane else None
    elif chain.coupled:
        method = _for_parallelogram(chain, task, near_fits)
    elif formula := closed_form(ARRAYS, chain, AtHome.of(chain), task):
        method = Method(formula.name, lambda targets, _: _worked_out(formula, targets), rank)
    else:
        method = None if task.upright else _by_eigenvalues(chain, task, near_fits)
    return method or _search(chain, rank)


@lru_cache(maxsize=64)
def _usual_jacobians(chain: Chain, task: Task) -> Floats:
    """The task's Jacobian at a few arbitrary poses."""
    return task_jacobian(chain, task, generic_poses(chain, 5))


def usual_rank(chain: Chain, task: Task, least: float = ALIGNED) -> int:
    """How many independent things the chain controls of what the task fixes.

    That is the rank of the task's Jacobian at usual poses, where singular values up to `least` count as zero.
    """
    if not chain.dof:
        return 0
    singular_values = np.linalg.svd(_usual_jacobians(chain, task), compute_uv=False)
    return int((singular_values > least).sum(axis=1).max())


@lru_cache(maxsize=64)
def idle_joints(chain: Chain, task: Task) -> tuple[int, ...]:
    """The joints that make no difference to the task, such as a last roll when only position counts."""
    effects = np.abs(_usual_jacobians(chain, task)).max(axis=(0, 1))
    return tuple(np.flatnonzero(effects < NO_EFFECT).tolist())


def _search(chain: Chain, rank: int) -> Method:
    """The method of many starts. A redundant arm gets only a few, unless those come close and fail."""

    def candidates(targets: Targets, near: Floats) -> Floats:
        seeds = starts(chain, near, _SEARCH_STARTS)
        if rank < chain.dof and len(targets) == 1:
            few = starts(chain, near, _FAMILY_SAMPLES)
            few, e = polish(chain, targets.repeated(len(few)), few, roots_only=True)
            seeds = seeds if _HIT < error(e).min() < _NEAR_MISS else few
        return np.broadcast_to(seeds, (len(targets), *seeds.shape))

    return Method(_SEARCH, candidates, rank, complete=False, iterative=True)


def _worked_out(formula: Formula, targets: Targets) -> Floats:
    """A formula's candidates for N targets: (N, K, dof)."""
    (x, y, z), directions = targets.positions.T.copy(), targets.directions.transpose(1, 2, 0).copy()
    (values,) = formula.solve((x, y, z), [(a, b, c) for a, b, c in directions])
    shape = np.broadcast(x, *values).shape
    q = np.empty((len(values), *shape))
    for i, value in enumerate(values):
        q[i] = value
    return q.reshape(len(q), math.prod(shape[:-1]), len(x)).T


def _for_redundant_plane(chain: Chain, plane: Plane, task: Task, rank: int) -> Method | None:
    """A solution close to each of many preferred poses. Two joints on one axis have their formula."""
    has_formula = planar.placing_joints(plane, task.vectors) <= 2
    if not (has_formula or plane.senses.all()):
        return None
    formula = closed_form(ARRAYS, chain, AtHome.of(chain), task) if has_formula else None

    def candidates(targets: Targets, near: Floats) -> Floats:
        if formula:
            q = _worked_out(formula, targets)
        else:
            q = near_preferred(plane, targets, starts(chain, near, _FAMILY_SAMPLES))
        return np.concatenate([q, np.broadcast_to(near, (len(q), 1, chain.dof))], 1)

    return Method(PLANAR, candidates, rank, complete=False)


def stand_in(chain: Chain, task: Task) -> tuple[Uncoupled, Task] | None:
    """The arm that is solved in place of one with parallelograms, and the task that it is solved for."""
    independent = uncoupled(chain)
    if not independent:
        return None
    if usual_rank(independent.chain, task) < independent.chain.dof and (
        positioner := independent.positioner()
    ):
        # The target leaves the leveller free, and the position alone decides the other joints.
        return positioner, POSITION
    return independent, task


def _for_parallelogram(chain: Chain, task: Task, near_fits: bool) -> Method | None:
    """The method of the arm's `stand_in`, if that is complete, giving the real arm's joint values."""
    if not (found := stand_in(chain, task)):
        return None
    independent, its_task = found
    method = method_for(independent.chain, its_task, near_fits=near_fits)

    def candidates(targets: Targets, near: Floats) -> Floats:
        its_targets = targets if its_task is task else at_positions(targets.positions)
        return independent.real_values(method.candidates(its_targets, independent.values(near)))

    if not method.complete:
        return None
    return Method("parallelogram method", candidates, chain.dof, iterative=method.iterative)


def _by_eigenvalues(chain: Chain, task: Task, near_fits: bool) -> Method:
    """The method for a pose or an axis of any arm, which gets further joints until it has six.

    For a target that fixes only one direction, the first of those is about that direction.
    """
    screws = Screws.of(chain)
    joints = list(screws.joints)
    if task.kind != "pose":
        joints.append(Screw(True, screws.home[:3, :3] @ task.vectors[0], screws.tip))
    solver = eigenvalue.general(padded(joints, 6), near_fits=near_fits or len(joints) < 6)

    def candidates(targets: Targets, near: Floats) -> Floats:
        if task.kind == "pose":
            rotations = targets.directions.swapaxes(1, 2)
        else:
            # Any rotation that takes the tool's vector to its direction will do.
            in_world = np.array([axes_along(direction) for direction in targets.directions[:, 0]])
            rotations = in_world @ axes_along(task.vectors[0]).T
        q = solver(screws.motions(rotations, targets.positions))
        added_are_at_zero = (np.cos(q[..., len(joints) :]) > np.cos(_VIRTUAL_SLACK)).all(
            axis=-1, keepdims=True
        )
        return np.where(added_are_at_zero, q[..., : chain.dof] * chain.scale, np.nan)

    return Method("eigenvalue method", candidates, chain.dof, iterative=True)
