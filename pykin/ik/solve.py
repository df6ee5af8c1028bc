"""From a chain and a target to labelled branches."""

import numpy as np

from pykin.arrays import Bools, Floats
from pykin.geometry.vectors import norm
from pykin.ik import families, labels
from pykin.ik.failure import failure
from pykin.ik.methods import Method, method_for
from pykin.ik.result import Branch, IKResult
from pykin.ik.solutions import merged, verified
from pykin.ik.target import Targets, error, residual
from pykin.serial.chain import Chain
from pykin.serial.limits import fit_to_limits, overshoot


def solve(chain: Chain, target: Targets, near: Floats | None = None) -> IKResult:
    """Every branch for one target: nearest to `near` first, or without it in a stable order."""
    method = method_for(chain, target.task)
    redundant = method.rank < chain.dof
    present = np.zeros(chain.dof) if near is None else near
    q, errors = verified(chain, method, target, present)
    if not np.isfinite(errors).any():
        return failure(chain, method, target, present)
    if redundant:
        q = families.sample_members(chain, target, q[np.isfinite(errors)], present)
    else:
        q = merged(chain, target, q, errors)[0][0]
    q, singular, free = _classified(chain, method, target, q, present)
    q = fit_to_limits(chain, q, present)
    distances = norm((q - present) / chain.scale)

    words = [""] * len(q) if redundant else labels.describe(chain, target.task, q)
    if redundant:
        order = list(np.argsort(distances, kind="stable"))
    else:
        angles = chain.difference(q, 0 * present).round(6).tolist()
        order = sorted(range(len(q)), key=lambda i: (labels.listing_order(words[i]), angles[i]))
    names = labels.numbered([words[i] for i in order], "member" if redundant else "branch")
    named = list(zip(order, names, strict=True))
    if near is not None:
        named.sort(key=lambda pair: distances[pair[0]])

    excess = np.abs(overshoot(chain, q))
    errors = error(residual(chain, target.repeated(len(q)), q))
    branches = tuple(
        Branch(
            q=q[i],
            label=label,
            within_limits=not excess[i].any(),
            excess=excess[i],
            singular=bool(singular[i]),
            free=tuple(np.flatnonzero(free[i]).tolist()),
            error=float(errors[i]),
        )
        for i, label in named
    )
    return IKResult(branches, None, method.complete)


def _classified(
    chain: Chain, method: Method, target: Targets, q: Floats, near: Floats
) -> tuple[Floats, Bools, Bools]:
    """The solutions with each chance family cut to one member; which are singular; their free joints."""
    spare = chain.dof - method.rank

    def examine(q: Floats) -> tuple[Bools, Bools]:
        null = families.null_spaces(chain, target, q)
        singular = null.any(axis=2).sum(axis=1) > spare
        if not null.any():
            return singular, np.zeros(q.shape, bool)
        # A regular solution's whole null space runs along its family, however small that is.
        regular = families.free_joints(null) & ~singular[:, None]
        return singular, regular | families.free_joints(families.tangents(chain, target, q, null))

    singular, free = examine(q)
    on_family = free.any(axis=1)
    if not spare and on_family.any():
        q = np.concatenate([q[~on_family], families.one_per_family(chain, target, q[on_family], near)])
        singular, free = examine(q)
    return q, singular, free
