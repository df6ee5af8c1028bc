"""The tables of efforts that arms and linkages share: at the present pose, and each motor's verdict."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from pykin.app import widgets as w
from pykin.app.equipment.folds import offer
from pykin.app.equipment.motors import is_rated
from pykin.app.screen import Screen
from pykin.arrays import Floats
from pykin.dynamics.strength import Demand
from pykin.setups.setup import Setup
from pykin.text.efforts import effort_kinds
from pykin.text.quantities import Quantity
from pykin.text.verdicts import Verdict, on_ratings

# An effort below this share of the largest in its table is 0. It comes from right angles such as 1.5708.
_NOISE = 2e-5


def short(kind: Quantity, value: float) -> str:
    """An effort with three digits, which is as many as masses are known to."""
    if not math.isfinite(value):
        return "∞"
    return kind.short(float(f"{kind.number(value):.3g}") / kind.number(1))


def _keys(setup: Setup, screen: Screen) -> list[w.Widget]:
    """Each joint's symbol in its colour. If turns and slides are mixed, each has its unit."""
    chain = setup.robot.actuators
    kinds = effort_kinds(chain, setup.view.torques)
    texts = chain.symbols if len(set(kinds)) == 1 else list(map(Quantity.heading, kinds, chain.symbols))
    return [w.swatch(text, screen.palette.joint(i)) for i, text in enumerate(texts)]


def _corner(setup: Setup) -> str:
    units = {kind.unit for kind in effort_kinds(setup.robot.actuators, setup.view.torques)}
    return units.pop() if len(units) == 1 else ""


def headline(setup: Setup, screen: Screen, sentence: str, judged: Sequence[Verdict]) -> list[w.Widget]:
    """The answer to whether the motors are strong enough, and what it rests on."""
    assumed = w.notes("" if setup.robot.unit else "The lengths have no unit, and are taken to be in metres.")
    if not is_rated(setup):
        return [offer(screen, sentence, "motors", "Rate the motors"), *assumed]
    caution = on_ratings(setup.robot.actuators)
    return [
        w.status(sentence, warning=any(each.fails for each in judged)),
        *([offer(screen, caution, "motors", "Type the motors")] if caution else []),
        *assumed,
    ]


def _without_noise(efforts: Floats) -> Floats:
    return np.where(
        np.abs(efforts) < _NOISE * np.abs(efforts[np.isfinite(efforts)]).max(initial=0), 0, efforts
    )


def sums_table(setup: Setup, screen: Screen, name: str, shares: Mapping[str, Floats]) -> w.Widget:
    """Each joint's `shares` of its effort at the present pose, and their sum."""
    kinds = effort_kinds(setup.robot.actuators, setup.view.torques)
    values = _without_noise(np.array([*shares.values(), sum(shares.values())])).T.tolist()
    rows = [
        [key, *(kind.short(value) for value in row)]
        for key, kind, row in zip(_keys(setup, screen), kinds, values, strict=True)
    ]
    return w.table(name, [_corner(setup), *shares, "Sum"], rows, "numbers spaced")


def motors_table(
    setup: Setup, screen: Screen, demand: Demand, judged: Sequence[Verdict], *, knows_worst: bool
) -> w.Widget:
    """Each joint's peak and RMS effort on the move, perhaps its worst pose, and its rating and verdict."""
    rows, worsts = [], [verdict.worst for verdict in judged]
    peak, rms, worst = _without_noise(np.array([demand.peak, demand.rms, worsts]))
    for i, (key, verdict) in enumerate(zip(_keys(setup, screen), judged, strict=True)):
        kind = verdict.kind
        cells: list[w.Widget] = [key, short(kind, peak[i]), short(kind, rms[i])]
        if knows_worst:
            cells.append(_worst_pose(i, verdict) if worst[i] else "0")
        rating = short(kind, verdict.rating) if verdict.is_rated else ""
        tone: w.Tone = "warning" if verdict.fails else "plain" if verdict.is_rated else "quiet"
        rows.append([*cells, rating, w.note(str(verdict), tone)])
    columns = [_corner(setup), "Peak", "RMS", *["Worst pose"] * knows_worst, "Rating", "Verdict"]
    return w.table("Motors", columns, rows, "numbers verdicts")


def _worst_pose(index: int, verdict: Verdict) -> w.Widget:
    """The effort, as a button that leads to the pose."""
    effort = short(verdict.kind, verdict.worst)
    button = w.button(
        f"velocity.worst.{index}", effort, f"{effort}: go to the worst pose for {verdict.joint}"
    )
    return w.group("worst warning" if verdict.fails_at_worst else "worst", button)
