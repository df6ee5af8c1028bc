"""What inverse kinematics returns."""

from dataclasses import dataclass
from typing import NamedTuple

from pykin.arrays import Bools, Floats, Ints


class Hit(NamedTuple):
    """The `names` of two things that touch, and the `words` that say so."""

    names: tuple[str, str]
    words: str


@dataclass(frozen=True, eq=False)
class Branch:
    """One way to reach a target.

    Attributes:
        q: Joint values. Of those whole turns apart: inside the limits if any is, then closest to `near`.
        label: Distinct within its result, such as "elbow up".
        within_limits: Whether every joint is within its limits.
        excess: How far each joint is past its limits.
        singular: Whether the Jacobian loses rank here.
        free: Indices of the joints that move in this branch's self-motion; empty for an isolated branch.
        error: The residual by forward kinematics: the larger of distance over the arm's size and angle.
    """

    q: Floats
    label: str
    within_limits: bool
    excess: Floats
    singular: bool
    free: tuple[int, ...]
    error: float

    @property
    def hit(self) -> Hit | None:
        """What it touches. The solver knows of no shapes, so its own branches touch nothing."""
        return None

    @property
    def collision(self) -> tuple[str, str] | None:
        """None, or the names of a link and of the obstacle or other link that it touches."""
        return self.hit.names if self.hit else None

    @property
    def is_usable(self) -> bool:
        return self.within_limits and not self.hit


@dataclass(frozen=True, eq=False)
class IKResult:
    """Every way to reach a target, or why there is none.

    Attributes:
        branches: Each distinct solution, those outside the limits too.
        reason: None, or a sentence that says why there is no branch.
        complete: True if the method finds all solutions; false for a search or a sampled self-motion, and
            where a singularity may hide one.
        distance: How far the tool stays from the target; zero when there is a branch.
        closest: When there is no branch, the joint values that come that close.
    """

    branches: tuple[Branch, ...]
    reason: str | None
    complete: bool
    distance: float = 0.0
    closest: Floats | None = None


@dataclass(frozen=True, eq=False)
class Curve:
    """One self-motion: joint values along which the tool stands still.

    Attributes:
        q: Exact solutions in order, (N, dof). Whole turns aside, no joint changes by over 0.1 in a step.
        closed: Whether the last leads on to the first.
        label: Distinct within its result: the words for shoulder, elbow and wrist that hold all along it.
        within_limits: Whether each solution is within the joint limits, (N,).
    """

    q: Floats
    closed: bool
    label: str
    within_limits: Bools


@dataclass(frozen=True, eq=False)
class SelfMotions:
    """Every solution of an arm with one redundant joint.

    Attributes:
        reason: None, or a sentence that says why there is no curve, or what the curves leave out.
        complete: True if every curve has been found, and each is closed and free of singularities.
    """

    curves: tuple[Curve, ...]
    reason: str | None
    complete: bool


@dataclass(frozen=True, eq=False)
class BatchResult:
    """The branches of N targets.

    Attributes:
        count: How many branches each target has: (N,).
        q: (N, count.max(), dof), with each target's branches first and NaN after them.
        within_limits: Which rows of q are branches within the joint limits: (N, count.max()).
    """

    count: Ints
    q: Floats
    within_limits: Bools
