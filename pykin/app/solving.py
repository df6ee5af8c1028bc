"""The branches of a setup's target, and which of them is the present pose."""

from dataclasses import dataclass, replace

import numpy as np

from pykin.arm import Arm
from pykin.arrays import Floats
from pykin.formats.setup import Setup, Target
from pykin.formats.setup_json import write_target
from pykin.geometry.vectors import norm
from pykin.ik.labels import listing_order
from pykin.ik.result import Branch, IKResult
from pykin.serial.chain import Chain
from pykin.serial.limits import fit_to_limits

# A branch this close to the present pose is that pose.
_PRESENT = 1e-3


@dataclass(frozen=True)
class Solved:
    """A result with its branches in the order of the table, and each branch's colour by number."""

    chain: Chain
    target: Target
    result: IKResult
    colours: tuple[int, ...]

    def distances(self, q: tuple[float, ...]) -> Floats:
        poses = np.reshape([branch.q for branch in self.result.branches], (-1, self.chain.dof))
        return norm(self.chain.difference(poses, np.array(q)))

    def index_of(self, q: tuple[float, ...]) -> int | None:
        """The branch that these joint values are, if any."""
        distances = self.distances(q)
        return int(distances.argmin()) if distances.min(initial=np.inf) < _PRESENT else None

    def still_holds(self, setup: Setup) -> bool:
        same_problem = self.chain is setup.chain and write_target(self.target) == write_target(setup.target)
        return same_problem and (not self.result.branches or self.index_of(setup.joints) is not None)


_latest: list[Solved] = []


def solved(setup: Setup) -> Solved:
    """Solves once for a target, so that choosing a member of a family does not reshuffle the others."""
    if not _latest or not _latest[0].still_holds(setup):
        _latest[:] = [_solve(setup)]
    return _latest[0]


def _solve(setup: Setup) -> Solved:
    chain, present = setup.chain, np.array(setup.joints)
    result = Arm(chain).ik(position=setup.target.position, angle=setup.target.angle, near=present)
    branches = [replace(branch, q=as_shown(chain, branch.q, present)) for branch in result.branches]
    if result.complete:
        branches.sort(key=lambda branch: (listing_order(branch.label), branch.label))
    colours = tuple(_colour(branch, index) for index, branch in enumerate(branches))
    return Solved(chain, setup.target, replace(result, branches=tuple(branches)), colours)


def _colour(branch: Branch, index: int) -> int:
    """Members of one family share a colour."""
    return 0 if branch.free else index


def as_shown(chain: Chain, q: Floats, present: Floats) -> Floats:
    """A joint that can turn for ever reads within ±180°, as in homework. One with limits counts its turns."""
    return fit_to_limits(chain, q, np.where(np.isfinite(chain.limits).all(axis=0), present, 0))


def with_branch(setup: Setup, branch: Branch) -> Setup:
    """The setup in this branch. Where two branches meet, the choice between them is kept for later."""
    return replace(
        setup, joints=tuple(branch.q.tolist()), branch=setup.branch if branch.singular else branch.label
    )


def settled(setup: Setup, *, dragging: bool = False) -> Setup:
    """The setup with its pose at the target, or as close as it gets.

    It stays in the chosen branch. It leaves that for one within the limits, but never during a drag.
    """
    found = solved(setup)
    branches = found.result.branches
    if found.result.closest is not None:
        return replace(
            setup, joints=tuple(as_shown(setup.chain, found.result.closest, np.array(setup.joints)).tolist())
        )
    distances = found.distances(setup.joints)

    def preference(index: int) -> tuple[bool, bool, float]:
        branch = branches[index]
        named = branch.label == setup.branch and not branch.label[-1].isdigit()
        return not (dragging or branch.within_limits), not named, float(distances[index])

    return with_branch(setup, branches[min(range(len(branches)), key=preference)])


def posed(setup: Setup, q: tuple[float, ...]) -> Setup:
    """The setup in this pose, with the target following the tool."""
    target = Target.reached(setup.chain, q, with_angle=setup.target.angle is not None)
    moved = replace(setup, joints=q, target=target)
    found = solved(moved)
    index = found.index_of(q)
    return moved if index is None else replace(with_branch(moved, found.result.branches[index]), joints=q)
