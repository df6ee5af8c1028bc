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
from pykin.text.verdicts import Verdict, in_short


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


def headline(
    setup: Setup, screen: Screen, judged: Sequence[Verdict], task: str, *, knows_worst: bool
) -> w.Widget:
    """The answer to whether the motors are strong enough."""
    sentence = in_short(judged, task, knows_worst=knows_worst)
    if not is_rated(setup):
        return offer(screen, sentence, "motors", "Rate the motors")
    return w.status(sentence, warning=any(each.fails for each in judged))


def sums_table(setup: Setup, screen: Screen, name: str, shares: Mapping[str, Floats]) -> w.Widget:
    """Each joint's `shares` of its effort at the present pose, and their sum."""
    kinds = effort_kinds(setup.robot.actuators, setup.view.torques)
    values = np.array([*shares.values(), sum(shares.values())]).T.tolist()
    rows = [
        [key, *(kind.short(value) for value in row)]
        for key, kind, row in zip(_keys(setup, screen), kinds, values, strict=True)
    ]
    return w.table(name, [_corner(setup), *shares, "Sum"], rows, "numbers spaced")


def motors_table(
    setup: Setup, screen: Screen, demand: Demand, judged: Sequence[Verdict], *, knows_worst: bool
) -> w.Widget:
    """Each joint's peak and RMS effort on the move, perhaps its worst pose, and its rating and verdict."""
    rows = []
    for i, (key, verdict) in enumerate(zip(_keys(setup, screen), judged, strict=True)):
        kind = verdict.kind
        cells: list[w.Widget] = [key, short(kind, demand.peak[i]), short(kind, demand.rms[i])]
        if knows_worst:
            cells.append(_worst_pose(i, verdict))
        rating = short(kind, verdict.rating) if verdict.is_rated else ""
        tone: w.Tone = "warning" if verdict.fails else "plain" if verdict.is_rated else "quiet"
        rows.append([*cells, rating, w.note(str(verdict), tone)])
    columns = [_corner(setup), "Peak", "RMS", *["Worst pose"] * knows_worst, "Rating", "Verdict"]
    return w.table("Motors", columns, rows, "numbers verdicts")


def _worst_pose(index: int, verdict: Verdict) -> w.Widget:
    """The effort, as a button that leads to the pose."""
    if not verdict.worst:
        return "0"
    effort = short(verdict.kind, verdict.worst)
    button = w.button(
        f"velocity.worst.{index}", effort, f"{effort}: go to the worst pose for {verdict.joint}"
    )
    return w.group("worst warning" if verdict.fails_at_worst else "worst", button)
