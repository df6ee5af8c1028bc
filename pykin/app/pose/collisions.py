"""What collides, for the parts of the page that are always there.

The checker is fetched when it is needed.
"""

from pykin.ik.result import IKResult
from pykin.setups.setup import Setup, is_checked


def with_hits(setup: Setup, result: IKResult) -> IKResult:
    """The result, whose branches say what they hit if the arm is checked."""
    if not is_checked(setup):
        return result
    from pykin.app.cell.branches import checked  # door

    return checked(setup, result)


def hit_in_pose(setup: Setup) -> str:
    """What the present pose hits, in words, or nothing."""
    if not is_checked(setup):
        return ""
    from pykin.app.cell.branches import of_the_pose  # door

    return of_the_pose(setup)
