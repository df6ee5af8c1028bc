"""A solver's result in a sentence or two."""

import numpy as np

from pykin.ik.result import IKResult
from pykin.loops.four_bar import four_bar
from pykin.loops.model import ClosedChain
from pykin.loops.modes import FKResult, Mode
from pykin.wording import counted


def summary(result: IKResult, singular: str = "branch", plural: str = "branches") -> str:
    """A result in a sentence or two."""
    if result.reason:
        return result.reason
    count = len(result.branches)
    if result.complete:
        families = sum(bool(branch.free) for branch in result.branches)
        endless = f", {families} of them with free joints" if families and count > 1 else ""
        text = f"{counted(count, singular, plural)}{endless}."
    elif any(branch.singular for branch in result.branches) and not all(
        branch.free for branch in result.branches
    ):
        text = (
            f"{counted(count, singular, plural)} found. The target is at a singularity, so there may be more."
        )
    elif all(branch.free and not branch.label.startswith("member") for branch in result.branches):
        text = f"{counted(count, 'family', 'families')} of solutions."
    elif all(branch.free for branch in result.branches):
        text = (
            f"Endless solutions: the arm is redundant. Here {'is' if count == 1 else 'are'} {count} of them"
        )
        text += "." if count == 1 else ", nearest first."
    else:
        text = f"A search found {counted(count, singular, plural)}. There may be more."
    if not any(branch.within_limits for branch in result.branches):
        text += f" {'It breaks' if count == 1 else 'Each one breaks'} a joint limit."
    elif not any(branch.is_usable for branch in result.branches):
        limited = "" if all(branch.within_limits for branch in result.branches) else " within the limits"
        text += " It collides." if count == 1 else f" Each one{limited} collides."
    return text


def curves_summary(count: int, within_limits: int, complete: bool) -> str:
    text = f"The solutions form {counted(count, 'curve')}{'' if complete else ', and there may be more'}."
    if not within_limits:
        return f"{text} No arc is within the limits."
    return text if within_limits == count else f"{text} {within_limits} can be within the limits."


def mode_remark(mode: Mode) -> str:
    if mode.mobile:
        return "free to move"
    return "singular" if mode.singular else ""


def closure_of(chain: ClosedChain, mode: Mode) -> str:
    """Whether a four-bar's mode is "open" or "crossed". It is neither unless the input link is driven."""
    loop = four_bar(chain)
    if not loop or chain.cranks != [loop.links[1]] or mode.singular:
        return ""
    return loop.closure(np.array([complex(*mode.points[name]) for name in chain.names]))


def modes_summary(result: FKResult) -> str:
    if result.complete:
        return result.reason or f"{counted(len(result.modes), 'assembly mode')}."
    if any(mode.mobile for mode in result.modes):
        return f"{result.reason} One pose of that motion is listed."
    found = counted(len(result.modes), "assembly mode")
    return result.reason or f"{found} found. The linkage is so large that there may be more."
