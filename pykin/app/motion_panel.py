"""The move from the previous pose to the present one, and its plots."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from pykin.app import figures
from pykin.app import widgets as w
from pykin.app.screen import Screen
from pykin.arrays import Floats
from pykin.formats.display import Display, Quantity
from pykin.formats.exports.script import joint_values
from pykin.formats.numbers import read_number
from pykin.formats.setup import Setup, checked_duration
from pykin.motion.polynomials import Move, cubic
from pykin.serial.limits import fit_to_limits
from pykin.wording import fixed

SAMPLES = 61
_PLOTS = {"position": "", "velocity": "/s", "acceleration": "/s²"}
_MARGIN = 46


@lru_cache(maxsize=2)
def move_of(setup: Setup) -> Move:
    """A cubic from rest to rest. A joint that can turn for ever goes the short way round."""
    chain, start, end = setup.chain, np.array(setup.start), np.array(setup.joints)
    limited = np.isfinite(chain.limits).all(axis=0)
    return cubic([0, setup.duration], [start, np.where(limited, end, fit_to_limits(chain, end, start))])


def move_code(setup: Setup) -> str:
    """Python that makes the same move."""
    start, end = (joint_values(setup, q) for q in move_of(setup).sample([0, setup.duration])[0])
    return f"start = {start}\nend = {end}\nmove = pykin.cubic([0, {setup.duration:.15g}], [start, end])"


def pose_at(setup: Setup, time: float | None) -> Floats:
    """The pose during the move, or for None the present one."""
    return np.array(setup.joints) if time is None else move_of(setup).sample(time)[0]


def path_of(setup: Setup) -> Floats:
    return move_of(setup).sample(np.linspace(0, setup.duration, SAMPLES))[0]


def view(setup: Setup) -> list[w.Widget]:
    return [
        w.group(
            "line", w.field("motion.duration", "Duration", f"{setup.duration:.9g}", "s", label="Duration")
        )
    ]


def readout(setup: Setup, screen: Screen, time: float | None) -> list[w.Widget]:
    """The plots' numbers at the cursor. It is their legend too."""
    now = setup.duration if time is None else time
    values = np.transpose(move_of(setup).sample(now))
    rows: list[list[w.Widget]] = [
        [
            w.swatch(symbol, screen.palette.joint(i)),
            *(joint.with_unit(x) + per for x, per in zip(row, _PLOTS.values(), strict=True)),
        ]
        for i, (symbol, joint, row) in enumerate(
            zip(setup.chain.symbols, Display(setup.chain, setup.angles).joints, values, strict=True)
        )
    ]
    return [w.table("Motion at the cursor", [f"{fixed(now, 2)} s", "Position", "Velocity", "Accel."], rows)]


def plots(setup: Setup, screen: Screen) -> dict[str, w.Json]:
    times = np.linspace(0, setup.duration, SAMPLES)
    curves = zip(_PLOTS, move_of(setup).sample(times), strict=True)
    return {name: _plot(setup, screen, name, times, values) for name, values in curves}


def _plot(setup: Setup, screen: Screen, name: str, times: Floats, values: Floats) -> w.Json:
    """Angles on the left axis and slides on the right, or on the left if there are only slides."""
    palette, joints = screen.palette, Display(setup.chain, setup.angles).joints
    kinds = sorted(set(joints), key=lambda joint: not joint.angles)
    data = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": setup.chain.symbols[i],
            "x": figures.numbers(times),
            "y": figures.numbers(values[:, i] * joint.number(1)),
            "yaxis": "y" if joint == kinds[0] else "y2",
            "line": {
                "color": palette.joint(i),
                "width": 2,
                "simplify": False,
                "dash": "solid" if joint == kinds[0] else "dash",
            },
        }
        for i, joint in enumerate(joints)
    ]
    title = name.capitalize() + _in_unit(kinds[0], name)
    if len(kinds) > 1:
        title += f"; dashed, right{_in_unit(kinds[1], name)}"
    return figures.figure(
        data,
        palette,
        screen.size(name),
        margin={"l": _MARGIN, "r": _MARGIN if len(kinds) > 1 else 14, "t": 24, "b": 22},
        xaxis=figures.axis(palette, range=[0, setup.duration], ticksuffix=" s", nticks=5),
        yaxis=figures.axis(palette, nticks=6),
        yaxis2=figures.axis(
            palette, nticks=6, tickmode="auto", overlaying="y", side="right", showgrid=False, zeroline=False
        ),
        annotations=[
            figures.caption(title, 0, 1, yanchor="bottom", xanchor="left", font={"color": palette.ink})
        ],
    )


def _in_unit(joint: Quantity, name: str) -> str:
    return f" ({joint.unit}{_PLOTS[name]})" if joint.unit else ""


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    seconds = read_number(text.strip().removesuffix("s"), "Duration")
    return replace(setup, duration=checked_duration(seconds, "Duration"))
