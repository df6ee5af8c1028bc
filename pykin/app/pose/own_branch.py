"""Which branch of a new target is the one that the arm is in, and the words for leaving it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin.app.pose.curves import Curves
from pykin.arrays import Floats
from pykin.geometry.vectors import norm
from pykin.ik.labels import is_numbered
from pykin.ik.result import Branch
from pykin.ik.self_motion import ON_A_CURVE
from pykin.motion.following import follow, setting_out
from pykin.setups.setup import ArmSetup
from pykin.wording import listed

# In radians or arm sizes: a branch this close to a pose is that pose.
PRESENT = 1e-3
# And one this close is a step of a drag away, which needs no following.
_SMALL_STEP = 0.1
# The pose that stands for a family of solutions may be this far along it from where the arm arrives.
_ALONG_A_FAMILY = 1.0


def own_index(setup: ArmSetup, branches: Sequence[Branch], curves: Curves | None, label: str) -> int | None:
    """The branch that goes on from the setup's joint values, which are in the branch `label`.

    It is known by its name, or else by leading the tool straight to the target. None if it ends on the way.
    """
    poses = np.array([branch.q for branch in branches])
    distances = norm(setup.chain.difference(poses, np.array(setup.joints)))
    nearest = int(distances.argmin())
    namesake = next((i for i, branch in enumerate(branches) if branch.label == label), None)
    if is_numbered(label) and len(branches) > 1:
        namesake = None
    if distances[nearest] < PRESENT and not branches[nearest].singular:
        return nearest
    # Curves join and part as the target moves, and their names change with that.
    if namesake is not None and not curves:
        return namesake
    if distances[nearest] < _SMALL_STEP or (setup.problem.redundancy and not curves):
        return nearest
    followed = _followed(setup, poses[nearest], poses, curves)
    if followed is not None:
        return followed
    return namesake if namesake is not None else _singular_namesake(branches, label)


def _followed(setup: ArmSetup, towards: Floats, poses: Floats, curves: Curves | None) -> int | None:
    """Which of the poses, or of the curves, the arm arrives in if its tool goes straight to the target."""
    problem = setup.problem
    target = replace(setup.target.for_solver(setup.chain), task=problem.task)
    chain, line, start = setting_out(problem.chain, np.array(setup.joints)[problem.moving], target, None)
    track = follow(chain, line, start, start + chain.difference(towards[problem.moving], start) * chain.scale)
    if not track.arrives:
        return None
    if curves:
        gaps = np.array([row.spline.place_of(track.q[-1])[1] for row in curves.rows])
    else:
        gaps = norm(chain.difference(poses[:, problem.moving], track.q[-1]))
    allowed = _ALONG_A_FAMILY if track.redundant and not curves else ON_A_CURVE
    return int(gaps.argmin()) if gaps.min() < allowed else None


def _singular_namesake(branches: Sequence[Branch], label: str) -> int | None:
    """The index of the singular branch whose name is most like this label, if there is any.

    Where two branches meet, their name keeps the words that they share.
    """
    words = set(label.split(", "))
    differing = {
        index: len(words ^ set(branch.label.split(", ")))
        for index, branch in enumerate(branches)
        if branch.singular and not is_numbered(branch.label)
    }
    return min(differing, key=differing.__getitem__, default=None)


def why_it_left(setup: ArmSetup, label: str, own: Branch | None, taken: Branch) -> str:
    """The arm was in the branch `label`, which goes on as `own` or has ended, and has `taken` another."""
    to = "" if taken.label == label or taken.label.startswith("member") else f" to “{taken.label}”"
    if own is None:
        named = f"“{label}”" if label and to else "Its branch"
        return f"{named} does not lead there, so the arm changed branch{to}."
    if own.within_limits and own.hit:
        return f"As {own.hit.words} there, the arm changed branch{to}."
    past = [setup.chain.symbols[i] for i in np.flatnonzero(own.excess)]
    limits = f"{past[0]} within its limits" if len(past) == 1 else f"{listed(past)} within their limits"
    return f"To keep {limits if past else 'within its limits'}, the arm changed branch{to}."
