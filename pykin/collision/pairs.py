"""Which pairs of shapes are checked, and which are exempt."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np

from pykin.collision.carriers import Carriers
from pykin.collision.checker import Checker, Shape
from pykin.ik.solvers.search import scattered

# Two names, the one that is farther out on the arm first.
Pair = tuple[str, str]

# In arm sizes. The shapes stick out of the links, and cannot tell a gap as small as this from touching.
_TOUCHING = 0.01
# A pair always touches if it does in this share of so many poses. A few poses sort out most pairs first.
_ALWAYS, _POSES, _FIRST_POSES = 0.95, 200, 20


def pairs_of(shapes: Sequence[Shape]) -> Iterator[tuple[int, int]]:
    """The indices of each two shapes that can move against each other. Obstacles come first."""
    for second, first in product(
        sorted(range(len(shapes)), key=lambda i: not shapes[i].is_obstacle), range(len(shapes))
    ):
        if shapes[first].carrier > shapes[second].carrier:
            yield first, second


def checker_of(carriers: Carriers, shapes: Sequence[Shape], margins: Mapping[Pair, float]) -> Checker:
    """The checker of those pairs that have a margin."""
    named = ((pair, (shapes[pair[0]].name, shapes[pair[1]].name)) for pair in pairs_of(shapes))
    checked = {pair: margins[names] for pair, names in named if names in margins}
    return Checker(
        carriers, shapes, np.array(list(checked), int).reshape(-1, 2), np.array([*checked.values()])
    )


def named_pairs(shapes: Sequence[Shape]) -> list[Pair]:
    """The `pairs_of` by name. Several shapes may make up one link."""
    return list(
        dict.fromkeys((shapes[first].name, shapes[second].name) for first, second in pairs_of(shapes))
    )


def joined(carriers: Carriers, shapes: Sequence[Shape]) -> list[Pair]:
    """The pairs of links that one joint connects."""
    found = (
        (shapes[first].name, shapes[second].name)
        for first, second in pairs_of(shapes)
        if carriers.parents[shapes[first].carrier - 1] == shapes[second].carrier
        and not shapes[second].is_obstacle
    )
    return list(dict.fromkeys(found))


def always_touching(carriers: Carriers, shapes: Sequence[Shape], among: Sequence[Pair]) -> list[Pair]:
    """Those of the pairs that touch in nearly all poses, as the links of a wrist may."""
    chain = carriers.chain
    for count, least in ((_FIRST_POSES, 0.5), (_POSES, _ALWAYS)):
        checker = checker_of(carriers, shapes, dict.fromkeys(among, _TOUCHING * chain.size))
        touching = checker.near(scattered(chain, count))
        by_name = {pair: np.zeros(count, bool) for pair in among}
        for index in range(len(checker.pairs)):
            by_name[checker.names(index)] |= touching[:, index]
        among = [pair for pair in among if by_name[pair].mean() >= least]
    return list(among)
