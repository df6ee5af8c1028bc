"""Where a move of the joints passes a singularity, or comes close to one."""

import numpy as np

from pykin.arrays import Floats
from pykin.ik.methods import usual_rank
from pykin.ik.target import Task, task_jacobian
from pykin.serial.chain import Chain
from pykin.velocity.singularities import AT, Singularity, nearest_singularity
from pykin.wording import degrees, listed

# A pass within this much of joint motion, in radians or arm sizes, is marked.
_CLOSE = np.radians(5)
# Where the arm passes through a singularity, that is within a step of one of the poses: this much.
_ONE_STEP = 0.2
# A singular value below this leaves the determinant no sign.
_NO_SIGN = 1e-9
# A singular value below this is zero, but for the error of a solution.
LOST = 1e-7
# A pass that comes this close, about 0.1°, is said to be at the singularity.
_TOUCHES = 20 * AT
# Only so many of the deepest dips are looked into.
_MOST_DIPS = 30


def with_its_kinds(singularity: Singularity | None) -> str:
    return (
        f"a singularity ({listed(singularity.kinds)})"
        if singularity and singularity.kinds
        else "a singularity"
    )


def singular_passes(
    chain: Chain, task: Task, q: Floats, *, at_start: bool = True, at_end: bool = True
) -> list[tuple[int, str]]:
    """The index of each dip of the least singular value that is near a singularity, with a sentence.

    The poses q follow each other closely. The first and the last count only if they are asked for.
    """
    if not (rank := usual_rank(chain, task)):
        return []
    J = task_jacobian(chain, task, q)
    least = np.linalg.svd(J, compute_uv=False)[:, rank - 1]
    if least.max() <= LOST and at_start and at_end:
        return [(0, "The arm is at a singularity all the way, and has a self-motion there.")]
    before = np.append(np.inf if at_start else 0, least[:-1])
    after = np.append(least[1:], np.inf if at_end else 0)
    # Where the value holds level, only rounding would make dips.
    dips = np.flatnonzero((least < before - _NO_SIGN) & (least <= after + _NO_SIGN))
    if not at_end:
        # A dip that lasts to the end is the end's.
        dips = dips[np.maximum.accumulate(least[::-1])[::-1][dips] > least[dips] + LOST]
    passes = []
    for i in np.sort(dips[np.argsort(least[dips])[:_MOST_DIPS]]).tolist():
        crosses = 0 < i < len(q) - 1 and _crosses(J[i - 1 : i + 2], rank)
        if near := nearest_singularity(chain, task, q[i], _ONE_STEP if crosses else _CLOSE):
            where = with_its_kinds(near)
            text = f"The arm comes within {degrees(near.distance)} of {where}."
            if crosses:
                text = f"The arm passes through {where}, and continues on another branch."
            elif near.distance < _TOUCHES:
                text = f"The arm is at {where}."
            passes.append((i, text))
    return passes


def _crosses(J: Floats, rank: int) -> bool:
    """Whether a step between these Jacobians passes through a singularity.

    In one pose's singular vectors, a later pose's Jacobian then has a negative determinant.
    """
    U, values, Vt = np.linalg.svd(J, full_matrices=False)
    signed = np.flatnonzero(values[:, rank - 1] > _NO_SIGN)
    before, after = signed[:-1], signed[1:]
    Ut, V = U[before, :, :rank].swapaxes(1, 2), Vt[before, :rank].swapaxes(1, 2)
    return bool((np.linalg.det(Ut @ J[after] @ V) < 0).any())
