"""Plots of position, velocity and acceleration over a move."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pykin.arrays import Floats
from pykin.motion.marks import Mark
from pykin.scene.canvas import Canvas
from pykin.serial.chain import Chain
from pykin.text.quantities import PLAIN, Quantity

# Near a singularity a rate has a spike. An axis reaches at most this many times the usual large value.
_SPIKE = 6
# What each plot adds to a unit.
PER = {"position": "", "velocity": "/s", "acceleration": "/s²"}
_MOST_RULES = 30
# A rating is drawn unless it is over so many times the largest effort, whose curve it would flatten.
_FAR_ABOVE = 4


@dataclass(frozen=True, eq=False)
class Signal:
    """A quantity over time. `values` has a row each for position, velocity and acceleration."""

    name: str
    kind: Quantity
    colour: str
    values: Floats


@dataclass(frozen=True, eq=False)
class Series:
    """Values in the unit on show. Those `on_right` go by a second axis, and are dashed."""

    name: str
    colour: str
    values: Floats
    on_right: bool
    unit: str


@dataclass(frozen=True, eq=False)
class TimePlot:
    """A plot against time, with `rules` at some times. Without `ranges`, left and right, all values fit.

    With another `suffix` than seconds, the `times` are the values of a driver. Values beyond the `ceiling`
    are cut off there. Each of the `levels` is a dotted line right across, of one value.
    """

    size: tuple[float, float]
    title: str
    times: Floats
    series: Sequence[Series]
    rules: Sequence[tuple[float, str]]
    ranges: Sequence[list[float] | None]
    suffix: str = " s"
    ceiling: float = math.inf
    levels: Sequence[Series] = ()


def time_plots(
    canvas: Canvas, times: Floats, signals: Sequence[Signal], arrivals: Floats, marks: Sequence[Mark]
) -> dict[str, TimePlot]:
    """The first signal's kind of number is on the left axis, and the other kind on the right."""
    rules = [(time, canvas.palette.outline) for time in arrivals[1:-1][:_MOST_RULES].tolist()]
    rules += [(mark.time, canvas.palette.warning) for mark in marks[:_MOST_RULES] if mark.kind != "hint"]
    spiky = any(mark.kind in ("workspace", "singularity") for mark in marks)
    left, *right = dict.fromkeys(signal.kind for signal in signals) or [PLAIN]
    plots = {}
    for row, (name, per) in enumerate(PER.items()):
        series = [
            Series(
                s.name,
                s.colour,
                s.values[row].round(12) * s.kind.number(1),
                s.kind != left,
                s.kind.unit + per,
            )
            for s in signals
        ]
        titles = zip((name.capitalize(), "dashed"), (left, *right), strict=False)
        title = "; ".join(f"{words} ({kind.unit}{per})" if kind.unit else words for words, kind in titles)
        ranges = [
            without_spikes([each.values for each in series if each.on_right == side])
            if spiky and row
            else None
            for side in (False, True)
        ]
        plots[name] = TimePlot(canvas.size(name), title, times, series, rules, ranges)
    return plots


def effort_plot(
    canvas: Canvas,
    chain: Chain,
    kinds: Sequence[Quantity],
    times: Floats,
    efforts: Floats,
    is_bounded: bool = True,
) -> TimePlot:
    """The joints' torques and forces (N, dof). Each rating is drawn on the side that comes nearest to it."""
    series = [
        Series(
            symbol,
            canvas.palette.joint(i),
            efforts[:, i].round(12) * kind.number(1),
            kind != kinds[0],
            kind.unit,
        )
        for i, (symbol, kind) in enumerate(zip(chain.symbols, kinds, strict=True))
    ]
    sides = [[each.values for each in series if each.on_right == side] for side in (False, True)]
    levels = []
    for curve, rating in zip(series, chain.effort_limits * [kind.number(1) for kind in kinds], strict=True):
        values, largest = np.nan_to_num(curve.values), np.abs(np.nan_to_num(sides[curve.on_right])).max()
        signs = {np.sign(values[np.abs(values).argmax()]) or 1, *np.sign(values[np.abs(values) > rating])}
        if rating < _FAR_ABOVE * largest:
            levels += [replace(curve, values=np.array([sign * rating])) for sign in signs]
    first, *other = dict.fromkeys(kinds)
    title = f"{'Torque' if chain.turns[0] else 'Force'}{', rating' if levels else ''} ({first.unit})"
    title += "".join(f"; dashed ({kind.unit})" for kind in other)
    ranges = [None if is_bounded else without_spikes(values) for values in sides]
    return TimePlot(canvas.size("torque"), title, times, series, (), ranges, levels=levels)


def without_spikes(values: list[Floats]) -> list[float] | None:
    """The range of an axis, or None if all values fit."""
    if not values:
        return None
    values = [np.nan_to_num(each) for each in values]
    sizes = np.abs(values).max(axis=0)
    moving = np.sort(sizes[sizes > 5e-7 * sizes.max()])
    most = _SPIKE * moving[int(0.7 * len(moving))] if len(moving) else 0
    return np.clip([np.min(values), np.max(values)], -most, most).tolist() if sizes.max() > most else None
