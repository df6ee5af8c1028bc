"""Partial credit: the share of an answer that is right. Neither zeros nor rows of guesses earn any."""

import numpy as np
from numpy.typing import ArrayLike


def share_of_parts(are_right: ArrayLike, zero_is_right: ArrayLike = False) -> float:
    """The share of an answer's parts that are right.

    A part that is zero earns nothing if it is right, but counts against the answer if it is wrong.
    For the entries 0, 0, 2 and 5, the answer 0, 0, 2, 4 gets a half, and four zeros get nothing:

    >>> zeros = [True, True, False, False]
    >>> share_of_parts([True, True, True, False], zeros), share_of_parts(zeros, zeros)
    (0.5, 0.0)
    """
    right = np.asarray(are_right, bool)
    counted = right[~(right & np.asarray(zero_is_right, bool))]
    return float(counted.mean()) if counted.size else 0.0


def share_of_solutions(found: int, wrong: int, wanted: int) -> float:
    """The share of the `wanted` solutions that are `found`. Each wrong row beyond that many cancels one.

    >>> share_of_solutions(found=1, wrong=1, wanted=2), share_of_solutions(found=2, wrong=2, wanted=2)
    (0.5, 0.0)
    """
    surplus = max(found + wrong - wanted, 0)
    return max(found - surplus, 0) / wanted
