"""How far solutions are from a singularity: the least singular value of the task's Jacobian.

A decomposition costs more than a whole closed form, so determinants clear most solutions first. The product
of the n singular values is √det JᵀJ, and that of all but the least is bounded by their mean square. So

    least² ≥ det JᵀJ / (|J|²/(n − 1))ⁿ⁻¹,  where |J|² is the sum of J's squared entries.
"""

from functools import lru_cache

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.ik.target import POSE, Targets, linearise
from pykin.serial.chain import Chain
from pykin.serial.forward import jacobian

# A singular value below this, on the scale of the arm, is a lost direction.
SINGULAR = 1e-5
# Seen from the third link, q₂ and q₅ each move one joint's axis, and q₃ and q₄ two. So det J depends on those
# four alone, and is of degree one or two in them. These samples fix it.
_THREE, _FIVE = (np.arange(-half, half + 1) * 2 * np.pi / (2 * half + 1) for half in (1, 2))


def comes_within(least: float, chain: Chain, targets: Targets, q: Floats, solves: Bools) -> Bools:
    """Which targets have a solution with a singular value below `least`.

    q holds candidates (N, K, dof), and `solves` says which of them are solutions.
    """
    if targets.task is POSE and len(chain.joints) == chain.dof == 6:
        solves = solves & (np.abs(determinant(chain, q)) <= least * determinant_bound(chain, q))
    close = np.zeros(len(q), bool)
    if chain.dof and np.count_nonzero(solves):
        row, column = np.nonzero(solves)
        _, J = linearise(chain, targets[row], q[row, column])
        others = chain.dof - 1
        bound = ((J * J).sum(axis=(1, 2)) / max(others, 1)) ** others
        unsure = np.linalg.det(J.swapaxes(1, 2) @ J) <= least**2 * bound
        if unsure.any():
            least_values = np.linalg.svd(J[unsure], compute_uv=False)[:, -1]
            close[row[unsure][least_values < least]] = True
    return close


def determinant_bound(chain: Chain, q: Floats) -> Floats:
    """A bound on the product of the five largest singular values of six joints, found without a Jacobian.

    No joint has a longer lever than the arm at full stretch, so a column's square is at most 1 + lever².
    """
    lever = chain.extent + (np.abs(q[..., ~chain.turns]).sum(axis=-1) if "P" in chain.types else 0)
    sum_of_squares = 6 * (1 + (lever / chain.size) ** 2)
    return np.asarray((sum_of_squares / 5) ** 2.5)


def determinant(chain: Chain, q: Floats) -> Floats:
    """The determinant of six joints' Jacobian, in units of the arm's size: (N, K, 6) → (N, K).

    It is the polynomial aᵀ·C·b. The vector a has 15 products, of three terms of q₂ and five of q₃, and b has
    those of q₅ and q₄.
    """
    terms = _terms(chain, q.T[1:5].reshape(4, -1))
    of_q2_and_q5, of_q3_and_q4 = terms[::3, :3, None], terms[1:3, None]
    a, b = (of_q2_and_q5 * of_q3_and_q4).reshape(2, 15, q.shape[1], len(q)).swapaxes(1, 2)
    return np.asarray(np.einsum("kin,kin->nk", a, _coefficients(chain) @ b))


def _terms(chain: Chain, q: Floats) -> Floats:
    """Five functions of each of q₂ to q₅: (4, M) → (4, 5, M).

    They are 1, cos, sin, cos² and cos·sin for a revolute joint, and 1, q, 0, q² and 0 for a prismatic one.
    """
    terms = np.empty((4, 5, q.shape[1]))
    terms[:, 0], terms[:, 1], terms[:, 2] = 1, np.cos(q), np.sin(q)
    if "P" in chain.types:
        prismatic = ~chain.turns[1:5]
        terms[prismatic, 1], terms[prismatic, 2] = q[prismatic] / chain.size, 0
    np.multiply(terms[:, 1:3], terms[:, 1:2], out=terms[:, 3:])
    return terms


@lru_cache(maxsize=64)
def _coefficients(chain: Chain) -> Floats:
    """The matrix C of `determinant`, fitted to det J on a grid that has as many poses as C has entries."""
    grid = np.stack(np.meshgrid([0], _THREE, _FIVE, _FIVE, _THREE, [0], indexing="ij"), -1) * chain.scale
    dets = np.linalg.det(jacobian(chain, grid) * chain.scale).reshape(3, 5, 5, 3) / chain.size**3
    few, many = (_terms(chain, np.outer(chain.scale[1:5], samples)) for samples in (_THREE, _FIVE))
    (second, fifth), (third, fourth) = np.linalg.pinv(few[::3, :3]), np.linalg.pinv(many[1:3])
    return np.asarray(np.kron(second, third).T @ dets.swapaxes(2, 3).reshape(15, 15) @ np.kron(fifth, fourth))
