"""The `Solver` of a serial arm: the branches of its target, and which of them is the present pose."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from pykin.app.effects import Edited
from pykin.app.memory import Memory, lab_memory
from pykin.app.pose import trail
from pykin.app.pose.collisions import with_hits
from pykin.app.pose.curves import Curves, listed_curves, with_branches
from pykin.app.pose.listing import Listing, as_shown, kept_numbers, listing_of
from pykin.app.pose.own_branch import PRESENT, own_index, why_it_left
from pykin.app.pose.trail import Trail, Visit
from pykin.arrays import Floats
from pykin.geometry.vectors import norm
from pykin.ik.labels import colour_index, is_numbered, listing_order
from pykin.ik.polish import polish
from pykin.ik.result import Branch, IKResult
from pykin.ik.solve import solve
from pykin.serial.chain import Chain
from pykin.serial.limits import fit_to_limits
from pykin.setups.setup import ArmSetup, avoids_collisions
from pykin.setups.task.target import Target, write_target
from pykin.text.summaries import curves_summary, summary
from pykin.wording import listed

# No arm has more, so a higher number in a setup that was written by hand names no branch.
_MOST_BRANCHES = 64


@dataclass(frozen=True)
class Solved:
    """A result with its branches in the order of the table, and each branch's colour by number.

    It is `provisional` if, to keep up with a drag, it only followed the branches or curves that it had. With
    one redundant joint, each branch stands for one of the `curves`.
    """

    setup: ArmSetup
    result: IKResult
    colours: tuple[int, ...]
    provisional: bool
    curves: Curves | None = None

    @cached_property
    def poses(self) -> Floats:
        return np.reshape([branch.q for branch in self.result.branches], (-1, self.setup.chain.dof))

    def distances(self, q: tuple[float, ...]) -> Floats:
        return norm(self.setup.chain.difference(self.poses, np.array(q)))

    def index_of(self, q: tuple[float, ...]) -> int | None:
        """The branch that these joint values are, if any."""
        distances = self.distances(q)
        return int(distances.argmin()) if distances.min(initial=np.inf) < PRESENT else None

    def has_target_of(self, setup: ArmSetup) -> bool:
        def question(setup: ArmSetup) -> object:
            locks = {i: round(value, 9) for i, value in setup.locks.items()}
            return setup.chain, _as_stored(setup.target), locks

        return setup is self.setup or question(self.setup) == question(setup)

    def still_holds(self, setup: ArmSetup) -> bool:
        return self.has_target_of(setup) and (
            not self.result.branches or setup is self.setup or self.index_of(setup.joints) is not None
        )


@lru_cache(maxsize=8)
def _as_stored(target: Target) -> object:
    """The target's numbers as JSON rounds them, which are the same after a trip through the page."""
    return write_target(replace(target, follows=False))


def solved(setup: ArmSetup, *, dragging: bool = False) -> Solved:
    """Solves once for a target, so that choosing one solution of a family does not reshuffle the others."""
    known = lab_memory().last(Solved)
    if known and known.still_holds(setup):
        return known
    found = _solve(setup, known if known and known.setup.chain is setup.chain else None, dragging)
    index = found.index_of(setup.joints)
    # After a reload or Undo, the present branch has the number that it had.
    return lab_memory().keep(found if index is None else _renumbered(found, index, setup.branch))


def search_afresh(setup: ArmSetup) -> None:
    """Searches for all branches again once a drag is over, in which they were only followed."""
    if (known := lab_memory().last(Solved)) and known.provisional and known.still_holds(setup):
        lab_memory().keep(_solve(setup, known, dragging=False))


def _solve(setup: ArmSetup, previous: Solved | None, dragging: bool) -> Solved:
    chain, present = setup.chain, np.array(setup.joints)
    same_target = following = None
    if previous and previous.has_target_of(setup) and not previous.provisional:
        same_target = previous.curves
    elif previous and dragging and previous.setup.problem is setup.problem:
        following = previous.curves
    curves = listed_curves(setup, same_target, following, dragging) if setup.problem.redundancy == 1 else None
    follows = dragging and setup.problem.method.searches and setup.problem.redundancy != 1
    seeds = previous.poses if previous and follows else None
    if curves:
        result = IKResult(tuple(row.branch for row in curves.rows), None, complete=False)
    else:
        result = solve(chain, setup.target.for_solver(chain), present, setup.locks, seeds)
    branches = [replace(branch, q=fit_to_limits(chain, branch.q, 0 * present)) for branch in result.branches]
    order = list(range(len(branches)))
    if setup.problem.redundancy and not curves:
        colours = [0] * len(branches)
    elif not any(is_numbered(branch.label) for branch in branches):
        ranks = [listing_order(branch.label) for branch in branches]
        order.sort(key=lambda i: (ranks[i], branches[i].label))
        colours = [colour_index(branch.label) for branch in branches]
    else:
        colours = _tracked_numbers(chain, branches, previous)
        order.sort(key=colours.__getitem__)
        branches = [
            replace(b, label=f"{noun} {n + 1}") if (noun := b.label.split()[0]) in ("branch", "curve") else b
            for n, b in zip(colours, branches, strict=True)
        ]
    if curves:
        order.sort(key=lambda i: not curves.rows[i].arcs)
    branches = [branches[i] for i in order]
    return Solved(
        setup,
        replace(result, branches=tuple(branches)),
        tuple(colours[i] for i in order),
        provisional=seeds is not None or following is not None,
        curves=curves and with_branches(curves, order, branches),
    )


def _tracked_numbers(chain: Chain, branches: list[Branch], previous: Solved | None) -> list[int]:
    before, numbers = (previous.poses, previous.colours) if previous else (np.empty((0, chain.dof)), ())
    gaps = norm(chain.difference(np.array([branch.q for branch in branches])[:, None], before))
    by_label = sorted(range(len(branches)), key=lambda i: (len(branches[i].label), branches[i].label))
    return kept_numbers(gaps, numbers, by_label)


def with_branch(setup: ArmSetup, branch: Branch) -> ArmSetup:
    """The setup in this branch. Where two branches meet, the choice between them is kept for later."""
    q = as_shown(setup.chain, branch.q, np.array(setup.joints))
    return replace(setup, branch=setup.branch if branch.singular else branch.label).with_configuration(
        joints=tuple(q.tolist())
    )


def with_target(setup: ArmSetup, target: Target, *, dragging: bool = False) -> Edited[ArmSetup]:
    return posed_again(setup, setup.with_task(target=target), dragging=dragging)


def posed_again(before: ArmSetup, edited: ArmSetup, *, dragging: bool = False) -> Edited[ArmSetup]:
    """The `edited` setup, whose target, robot or locks are new, with the arm at its target again.

    An edit that brings back old values brings back the old pose. After any other, the arm keeps to its
    branch, and a sentence says so if it cannot. Out of reach, it comes as close as it can.
    """
    edited = edited.with_task(target=replace(edited.target, follows=False))
    earlier, present = trail.leading_to(before), _visit(before)
    index = trail.returned_to(earlier, present, edited, dragging=dragging)
    if index is None:
        posed, jump = _carried_on(edited, _last_in_a_branch((*earlier, present)), dragging)
        trail.keep(posed, (*earlier, replace(present, jumped=bool(jump))))
    else:
        posed = _back_at(edited, earlier[index], dragging)
        renamed = posed.branch != present.label and not (dragging and solved(posed).curves)
        jumped = renamed or any(visit.jumped for visit in earlier[index:])
        jump = f"The arm changed branch back to “{posed.branch}”." if jumped and posed.branch else ""
        trail.keep(posed, earlier[:index])
    # An arm with other joints has other branches, so there is none that it could have kept to.
    comparable = before.chain.types == edited.chain.types
    moved = posed.configuration.differs_from(before.configuration)
    return Edited(posed, jump if comparable and moved else "")


def _visit(setup: ArmSetup) -> Visit:
    """The present pose as a stop on the trail.

    Its branch has the name in the table. Only a setup that was not on screen must do without.
    """
    known = lab_memory().last(Solved)
    label, reached = setup.branch, True
    if known and known.still_holds(setup):
        index = known.index_of(setup.joints)
        reached = index is not None
        if index is not None and not known.result.branches[index].singular:
            label = known.result.branches[index].label
    return Visit(setup.chain, setup.target, setup.locks, setup.joints, label, reached)


def _last_in_a_branch(visits: Trail) -> Visit:
    """The last visit that was in a branch. Out of reach an arm is between branches, and must recall it."""
    present = visits[-1]
    if present.reached or not present.label.startswith("branch "):
        return present
    reached = (each for each in visits[::-1] if each.reached and each.chain.types == present.chain.types)
    return next(reached, present)


def _carried_on(setup: ArmSetup, last: Visit, dragging: bool) -> tuple[ArmSetup, str]:
    """The setup in the branch that it was `last` in, or else in another, with a sentence that says why."""
    found = solved(setup, dragging=dragging)
    branches = (with_hits(setup, found.result) if avoids_collisions(setup) else found.result).branches
    if not branches:
        return _as_close_as_it_gets(replace(setup, branch=last.label), found), ""
    origin = setup if last.chain.types != setup.chain.types else _in_pose_of(setup, last)
    own = own_index(origin, branches, found.curves, last.label)
    distances = found.distances(setup.joints)

    def preference(index: int) -> tuple[bool, bool, bool, float]:
        branch = branches[index]
        faults = (False, False) if dragging else (not branch.within_limits, not branch.is_usable)
        return *faults, index != own, float(distances[index])

    chosen = min(range(len(branches)), key=preference)
    if chosen != own:
        left = None if own is None else branches[own]
        return with_branch(setup, branches[chosen]), why_it_left(setup, last.label, left, branches[chosen])
    posed = with_branch(setup, _numbered_as(found, chosen, last.label))
    if found.curves and not dragging and last.label not in ("", posed.branch):
        return posed, f"The arm's branch is called “{posed.branch}” here, where its curves join otherwise."
    return posed, ""


def _back_at(setup: ArmSetup, visit: Visit, dragging: bool) -> ArmSetup:
    """The setup back in the visit's pose, whatever the limits.

    Its values may have been typed back with fewer digits.
    """
    there = replace(_in_pose_of(setup, visit), branch=visit.label)
    if visit.reached and setup.problem.redundancy:
        there = _settled(there)
    found = solved(there, dragging=dragging)
    if not found.result.branches:
        return _as_close_as_it_gets(there, found)
    own = own_index(there, found.result.branches, found.curves, visit.label)
    index = int(found.distances(there.joints).argmin()) if own is None else own
    return with_branch(there, _numbered_as(found, index, visit.label))


def _in_pose_of(setup: ArmSetup, visit: Visit) -> ArmSetup:
    """The setup with the visit's joint values, but for those that are locked."""
    return setup.with_configuration(joints=tuple(setup.locks.get(i, x) for i, x in enumerate(visit.joints)))


def _settled(setup: ArmSetup) -> ArmSetup:
    """The setup with its joints moved as little as puts the tool on a target that it is already beside."""
    problem, q = setup.problem, np.array(setup.joints)
    target = replace(setup.target.for_solver(setup.chain), task=problem.task)
    q[problem.moving] = polish(problem.chain, target, q[None, problem.moving])[0][0]
    return setup.with_configuration(joints=tuple(q.tolist()))


def _as_close_as_it_gets(setup: ArmSetup, found: Solved) -> ArmSetup:
    assert found.result.closest is not None
    q = as_shown(setup.chain, found.result.closest, np.array(setup.joints))
    return setup.with_configuration(joints=tuple(q.tolist()))


def _numbered_as(found: Solved, index: int, label: str) -> Branch:
    """A branch under the number that it had before, if a number is all the name that it has."""
    renumbered = lab_memory().keep(_renumbered(found, index, label))
    return next(each for each in renumbered.result.branches if each.q is found.result.branches[index].q)


def _renumbered(found: Solved, index: int, label: str) -> Solved:
    """The branches, with the number of one traded for that in a `label` such as "branch 3"."""
    branches, (noun, _, number) = found.result.branches, label.partition(" ")
    nameless = all(branch.label.startswith("branch ") for branch in branches)
    if not (nameless and noun == "branch" and number.isdecimal() and 0 < int(number) <= _MOST_BRANCHES):
        return found
    had, has = int(number) - 1, found.colours[index]
    colours = [{had: has, has: had}.get(colour, colour) for colour in found.colours]
    renamed = [replace(b, label=f"branch {colour + 1}") for b, colour in zip(branches, colours, strict=True)]
    in_order = tuple(renamed[i] for i in np.argsort(colours))
    return replace(found, result=replace(found.result, branches=in_order), colours=tuple(sorted(colours)))


def with_joints(setup: ArmSetup, q: tuple[float, ...], *, dragging: bool = False) -> Edited[ArmSetup]:
    moved = setup.with_configuration(joints=q)
    moved = moved.with_task(target=moved.at_tool(setup.target.form))
    found = solved(moved, dragging=dragging)
    index = found.index_of(q)
    if index is not None:
        moved = with_branch(moved, found.result.branches[index]).with_configuration(joints=q)
    return Edited(moved)


def listing(setup: ArmSetup) -> Listing:
    found = solved(setup)
    return listing_of(setup, with_hits(setup, found.result), found.colours, found.index_of(setup.joints))


def as_ik_lists_it(setup: ArmSetup) -> Listing:
    """The branches as `ik` lists them, with a few solutions in place of the curves."""
    if not solved(setup).curves:
        return listing(setup)
    chain, present = setup.chain, np.array(setup.joints)
    result = solve(chain, setup.target.for_solver(chain), present, setup.locks)
    return listing_of(
        setup,
        with_hits(setup, result),
        [0] * len(result.branches),
        Solved(setup, result, (), False).index_of(setup.joints),
    )


def of_waypoint(setup: ArmSetup) -> Listing:
    with _memory_for(setup.chain, setup.target).in_use():
        found = solved(replace(setup, locked=()))
    own = np.array(setup.joints)
    nearby = (
        replace(each, q=fit_to_limits(setup.chain, each.q, own))
        for each in with_hits(setup, found.result).branches
    )
    return Listing(replace(found.result, branches=tuple(nearby)), found.colours, found.index_of(setup.joints))


@lru_cache(maxsize=64)
def _memory_for(chain: Chain, target: Target) -> Memory:
    """Each waypoint's target is solved once, in a memory of its own, so its branches keep their numbers."""
    return Memory()


def is_assembled(setup: ArmSetup) -> bool:
    return True


def status(setup: ArmSetup) -> tuple[str, bool]:
    found = solved(setup)
    if curves := found.curves:
        within = sum(bool(row.arcs) for row in curves.rows)
        return curves_summary(len(curves.rows), within, curves.traced.complete), not within
    if found.result.branches or not setup.locked:
        return summary(with_hits(setup, found.result)), not found.result.branches
    locked = listed(setup.chain.symbols[i] for i in setup.locked)
    return f"{summary(found.result)} That is with {locked} locked.", True


def as_opened(setup: ArmSetup) -> ArmSetup:
    """The setup posed at its target, if it was written by hand and left the pose to be found."""
    trail.forget()
    found = solved(setup)
    if (
        found.result.branches
        and found.index_of(setup.joints) is None
        and not (setup.branch or setup.target.follows)
    ):
        return with_target(setup, setup.target).setup
    return setup
