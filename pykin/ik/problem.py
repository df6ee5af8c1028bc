"""An arm and a task, with the method that solves them."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from pykin.ik.methods import NO_EFFECT, Method, idle_joints, method_for, usual_rank
from pykin.ik.solutions import is_exact
from pykin.ik.target import Task
from pykin.serial.chain import Chain
from pykin.serial.rounding import COARSE, FINE, Nominal, nominal


@dataclass(frozen=True, eq=False)
class Problem:
    """What is left to solve for once the locked joints are held, and the `idle` ones set aside.

    `moving` and `idle` are indices into the whole arm's joint values. If only rounded angles keep the arm
    from being redundant, `chain` is its nominal arm, and `slack` says how far their tools can be apart.
    """

    chain: Chain
    task: Task
    moving: list[int]
    idle: list[int]
    slack: float = 0.0

    @cached_property
    def method(self) -> Method:
        return method_for(self.chain, self.task)

    @cached_property
    def redundancy(self) -> int:
        """The degree of redundancy: how many joints there are beyond what the task needs."""
        return self.chain.dof - self.method.rank

    @property
    def lists_all(self) -> bool:
        """Whether a regular target has a few isolated solutions, all of which the method finds."""
        return self.method.complete and not (self.redundancy or self.idle or self.slack)

    @cached_property
    def has_exact_formula(self) -> bool:
        """Whether the method is a formula that gives every root to the last digits."""
        if self.method.iterative:
            return False
        return self.method.rank < 6 or is_exact(self.chain, self.method, self.task)

    @cached_property
    def nominal_arms(self) -> tuple[Nominal | None, Nominal | None]:
        """The arm with its finely rounded right angles made exact, and with its coarsely rounded ones too.

        Either is None if the arm has no such angles.
        """
        if not self.chain.dof or not self.method.complete:
            return None, None
        fine, coarse = nominal(self.chain, FINE), nominal(self.chain, COARSE)
        fine_slack = fine.slack if fine else 0.0
        if coarse and coarse.slack > fine_slack + FINE:
            return fine, coarse
        return fine, None


@lru_cache(maxsize=64)
def problem_of(chain: Chain, task: Task, locked: tuple[tuple[int, float], ...] = ()) -> Problem:
    """The problem of solving a chain for a task, with some joints `locked`, as pairs of index and value."""
    held = dict(locked)
    if task.upright and 0 in held:
        task = replace(task, upright=task.upright.held_at(held[0]))
    moving = [i for i in range(chain.dof) if i not in held]
    rest = chain.holding(held) if held else chain
    # Rounding can tilt a planar arm's axes just enough to give it a third dimension, which is of no use.
    exact = nominal(rest, FINE)
    if exact and usual_rank(exact.chain, task) < usual_rank(rest, task, NO_EFFECT):
        rest, slack = exact.chain, exact.slack
    else:
        slack = 0.0
    # A yaw that makes no difference still carries the plane in which pitch is measured.
    idle = [i for i in idle_joints(rest, task) if not (task.upright and moving[i] == 0)]
    if idle:
        rest = rest.holding(dict.fromkeys(idle, 0.0))
    set_aside = [moving[i] for i in idle]
    return Problem(rest, task, [i for i in moving if i not in set_aside], set_aside, slack)
