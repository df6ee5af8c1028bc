"""Code that names a branch as pykin does."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from pykin.geometry.components import Number, Vector, constant
from pykin.ik.anatomy import Part
from pykin.programs.recorder import Recorder
from pykin.programs.skeleton import Skeleton, matrix_of


def all_names(parts: Sequence[Part]) -> list[str]:
    """The name for each number that `kind_of_branch` can give."""
    return [", ".join(filter(None, words)) for words in product(*(part.words for part in parts))]


def kind_of_branch(
    m: Recorder,
    parts: Sequence[Part],
    skeleton: Skeleton,
    values: Mapping[int, Number],
    carriers: Sequence[int],
    held: Mapping[int, float],
) -> str:
    """Records each part's choice of a word, and gives the code for the index among `all_names`.

    The parts belong to an arm whose frames are the `carriers` among the skeleton's. Its other joints are
    `held` at these values.
    """
    numbers = Recorder(m.constants)
    at_home = list(map(matrix_of, skeleton.frames(numbers, held)))
    index = "0"
    for part in parts:
        # A part's word does not change as the joints before it move the whole of it.
        frames = skeleton.frames(m, values, first=min(carriers[each.frame] for each in part.carried) + 1)
        vectors: list[Vector] = []
        for each in part.carried:
            at = carriers[each.frame]
            local = constant(np.linalg.solve(at_home[at], [*each.at_home, each.is_point])[:3].round(12))
            vectors.append(frames[at].point(local) if each.is_point else frames[at].direction(local))
        m.step(f"The {part.name}")
        choice = m.variable(m.unused(part.name), part.choose(m, vectors))
        index = str(choice) if index == "0" else f"({index}) * {len(part.words)} + {choice}"
    return index
