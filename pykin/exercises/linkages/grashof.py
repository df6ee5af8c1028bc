"""The Grashof class of a four-bar, from its four lengths."""

import math
from dataclasses import replace

import numpy as np

from pykin.arrays import Floats
from pykin.exercises.linkages.dimensions import side_name
from pykin.exercises.linkages.redrawing import posed
from pykin.exercises.questions.numbers import magnitude, with_unit, written
from pykin.exercises.questions.question import Question, Verdict
from pykin.exercises.questions.rounding import TOLERANCE
from pykin.exercises.questions.variants import draws
from pykin.geometry.circles import circle_intersections
from pykin.inputs import InputError
from pykin.loops.drawings.drawn import DrawnLinkage
from pykin.loops.four_bar import KINDS, FourBar, four_bar
from pykin.setups.configuration import LinkageConfiguration
from pykin.setups.setup import DrawnSetup
from pykin.text.quantities import PLAIN
from pykin.wording import listed, quoted

_ROLES = ("Ground", "Input", "Coupler", "Output")
_CLASS = 2
_ALSO_CALLED = {"drag-link": "double-crank", "non-grashof": "triple-rocker"}


def _lengths(seed: int, size: float) -> tuple[float, ...]:
    """Whole numbers of a round step. Each of the six classes is as likely as any other."""
    shares: list[float] = next(draws(seed, 9)).tolist()

    def between(low: int, high: int) -> int:
        return low + math.floor(shares.pop() * (high - low + 1))

    kind, s = KINDS[between(0, 5)], between(2, 6)
    p = s + between(3, 7)
    q = p + between(0, 5)
    # By how much s + l exceeds p + q. Within these bounds l is the longest, and the loop can close.
    excess = {"change-point": 0, "triple-rocker": between(1, s)}.get(kind, -between(1, p - s - 1))
    others = [p, q, p + q - s + excess]
    lengths = [others.pop(between(0, 2)), others.pop(between(0, 1)), others.pop()]
    place = between(0, 3)
    lengths.insert(KINDS.index(kind) if excess < 0 else place, s)
    step = 10.0 ** magnitude(size) / 2
    return tuple(float(f"{each * step:.6g}") for each in lengths)


def _drawing(setup: DrawnSetup, loop: FourBar) -> DrawnLinkage:
    """The four-bar with its own names, halfway between its most folded pose and its most stretched."""
    chain, (ground, crank, coupler, rocker) = setup.linkage, loop.lengths
    diagonal = (max(abs(ground - crank), abs(coupler - rocker)) + min(ground + crank, coupler + rocker)) / 2
    B = complex(circle_intersections(0, crank, ground, diagonal)[0])
    C = complex(circle_intersections(B, coupler, ground, rocker)[0])
    pins = [chain.names[pin] for pin in loop.pins]
    links = ((chain.links[link].name, (pins[i - 1], pins[i])) for i, link in enumerate(loop.links))
    return DrawnLinkage(tuple(zip(pins, (0j, B, C, complex(ground)), strict=True)), tuple(links))


def _read_class(text: str, field: str) -> float:
    word = "-".join(text.lower().replace("-", " ").split())
    if (word := _ALSO_CALLED.get(word, word)) not in KINDS:
        raise InputError(field, f"{quoted(text)} is no class. Choose {listed(KINDS, 'or')}.")
    return KINDS.index(word)


def _why_not(theirs: str, loop: FourBar) -> str:
    if {theirs, loop.kind} <= set(KINDS[:4]):
        if {theirs, loop.kind} == {"crank-rocker", "rocker-crank"}:
            return "Input and output are swapped. The first word of the class is for the input."
        return "Grashof's condition does hold. The class then depends on which link is the shortest."
    return "Compare the sums again: Grashof's condition is s + l ≤ p + q, and equal sums make a change point."


def ask(setup: DrawnSetup, seed: int) -> Question:
    chain, length, own = setup.linkage, setup.display.length, four_bar(setup.linkage)
    assert own
    stated = tuple(float(written(length, each)) for each in own.lengths)
    loop = replace(own, lengths=_lengths(seed, setup.robot.size) if seed else stated)
    figure = setup.with_robot(
        mechanism=_drawing(setup, loop) if seed else replace(setup.mechanism, drivers=())
    )
    unit, sums = f" ({setup.robot.unit})" if setup.robot.unit else "", np.array(loop.sums)
    rows = [f"s + l{unit}", f"p + q{unit}", "Class"]

    def judge(column: Floats) -> Verdict:
        theirs, kind = column[:_CLASS, 0], KINDS[int(column[_CLASS, 0])]
        fits = np.abs(theirs - sums) <= TOLERANCE * sums
        if fits.all() and kind == loop.kind:
            return Verdict(True, "Right.")
        note = _why_not(kind, loop)
        if not fits.all():
            note = "s and l are the shortest and the longest of all four links, the ground among them."
        count = sum([*fits.tolist(), kind == loop.kind])
        # Without either sum, the class is a guess.
        credit = count / len(rows) if fits.any() else 0.0
        return Verdict(False, f"{count} of 3 answers are right.", [note], credit=credit)

    sides = (side_name(chain, *sorted((loop.pins[i - 1], loop.pins[i]))) for i in range(4))
    lengths = zip(_ROLES, sides, loop.lengths, strict=True)
    return Question(
        posed(figure, LinkageConfiguration.as_drawn(figure.robot)),
        "Classify this four-bar. s and l are its shortest and longest lengths, and p and q the other two. "
        "A crank-rocker's input turns fully, and a rocker-crank's output. A triple-rocker is non-Grashof.",
        facts=[["", ""], *([f"{role} {side}", with_unit(length, x)] for role, side, x in lengths)],
        columns=["Value"],
        kinds=[PLAIN],
        answer=[(name, [x]) for name, x in zip(rows, [*loop.sums, KINDS.index(loop.kind)], strict=True)],
        judge=judge,
        rows=rows,
        read=lambda row, _, text, field: (_read_class if row == _CLASS else length.read)(text, field),
        choices={_CLASS: KINDS},
        advice="",
        describes=False,
        draws=False,
    )
