"""The check of a candidate, for a formula that is exact."""

from pykin.programs.portable.declared import RESIDUALS, Given, Reals, residual


def settle(goal: Given, q: Reals, tolerance: float) -> bool:
    """Whether these joint values put the tool at the goal."""
    e = [0.0] * RESIDUALS
    return residual(goal, q, e) < tolerance * tolerance
