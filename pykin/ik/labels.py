"""Names for branches. A name follows the sign that tells two branches apart, so it holds during a drag."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

import numpy as np

from pykin.arrays import Complexes, Floats
from pykin.geometry.components import Number
from pykin.ik.singular_values import SINGULAR
from pykin.ik.solvers.arithmetic import ARRAYS, Arithmetic

ELBOW = ("elbow up", "elbow down")
SLIDE = ("slide forward", "slide reversed")
SIDEWAYS_ELBOW = ("elbow left", "elbow right")
FACING, HAND = ("front", "back"), ("left", "right")
FLIPPED = "wrist flipped"
# For the curves of a redundant arm, whose elbow is neither up nor down.
SHOULDER_FLIPPED, BENT_ELBOW = "shoulder flipped", ("elbow forward", "elbow reversed")
PLANAR_WRIST = ("wrist up", "wrist down")
RAIL = ("reaching forward", "reaching back")
IN_LINE = ("elbow straight", "elbow folded")
# An elbow with a link of no length counts as folded. This is small, even in single precision.
_NO_LENGTH = 1e-36

# Branches are listed by shoulder, then elbow, then wrist, with the first of each pair before the second.
_SECOND_WORDS = (
    {FACING[1], HAND[1], SHOULDER_FLIPPED},
    {ELBOW[1], SLIDE[1], SIDEWAYS_ELBOW[1], RAIL[1], BENT_ELBOW[1]},
    {FLIPPED, PLANAR_WRIST[1]},
)


@cache
def listing_order(label: str) -> tuple[int, ...]:
    """A label's key for sorting: for shoulder, elbow and wrist, 1 if it has the second word, and else 0."""
    parts = label.split(", ")
    return tuple(int(not words.isdisjoint(parts)) for words in _SECOND_WORDS)


def colour_index(label: str) -> int:
    """A named branch has the same colour everywhere."""
    shoulder, elbow, wrist = listing_order(label)
    return elbow + 2 * shoulder + 4 * wrist


def is_numbered(label: str) -> bool:
    """Whether it lacks a name that would hold from one target to the next."""
    return label[-1:].isdigit()


def numbered(words: Sequence[str], noun: str) -> list[str]:
    """The words made distinct: repeated ones get a number, and missing ones a noun and a number.

    >>> numbered(["front", "back", "back", ""], "branch")
    ['front', 'back 1', 'back 2', 'branch 1']
    """
    if all(words) and len(set(words)) == len(words):
        return list(words)
    totals, counts = Counter(words), Counter[str]()
    labels = []
    for word in words:
        counts[word] += 1
        labels.append(word if word and totals[word] == 1 else f"{word or noun} {counts[word]}")
    return labels


def sign_choice(m: Arithmetic, value: Number) -> Number:
    """0 for a positive value, 1 for a negative one, and 2 for zero."""
    return m.where(value > SINGULAR, 0, m.where(value < -SINGULAR, 1, 2))


def bend_choice(m: Arithmetic, cosine: Number, sine: Number) -> Number:
    """0 for an elbow that bends clockwise, 1 anticlockwise, 2 if it is straight and 3 if it is folded.

    The `cosine` and the `sine` of its bend may have a common factor.
    """
    is_in_line = sine * sine < SINGULAR**2 * cosine * cosine + _NO_LENGTH
    return m.where(is_in_line, m.where(cosine > 0, 2, 3), m.where(sine > 0, 1, 0))


def chosen(words: Sequence[str], choices: Number, count: int) -> list[str]:
    """The word for each of so many poses."""
    return [words[i] for i in choices.tolist()] if np.ndim(choices) else [words[choices]] * count


def by_sign(values: Floats, words: tuple[str, str], neither: str) -> list[str]:
    """The first word for each positive value, the second for a negative one, and `neither` for zero."""
    return chosen((*words, neither), sign_choice(ARRAYS, values), len(values))


def elbow_words(upper: Complexes, fore: Complexes, words: tuple[str, str] = ELBOW) -> list[str]:
    """A word for each elbow: the first if the forearm turns clockwise from the upper arm, else the second."""
    # The angle of this product is the angle from the upper arm to the forearm.
    bend = fore * upper.conj()
    return chosen((*words, *IN_LINE), bend_choice(ARRAYS, bend.real, bend.imag), len(bend))


def phrases(*parts: Sequence[str]) -> list[str]:
    """One label for each pose, from a list of words for each part of the arm. Empty words are left out."""
    return [", ".join(filter(None, words)) for words in zip(*parts, strict=True)]
