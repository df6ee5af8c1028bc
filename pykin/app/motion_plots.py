"""The plots of a move, and their numbers at the cursor."""

from dataclasses import dataclass

import numpy as np

from pykin.app import figures
from pykin.app import widgets as w
from pykin.app.planning import planned
from pykin.app.screen import Screen
from pykin.arrays import Floats
from pykin.formats.display import Display, Quantity
from pykin.formats.setup import Setup
from pykin.motion.tool_state import tool_state
from pykin.wording import fixed

_PLOTS = {"position": "", "velocity": "/s", "acceleration": "/s²"}
_MARGIN = 46


@dataclass(frozen=True, eq=False)
class _Curve:
    """`values` has a row each for position, velocity and acceleration."""

    name: str
    kind: Quantity
    colour: str
    values: Floats


def _curves(setup: Setup, screen: Screen, joints: tuple[Floats, Floats, Floats]) -> list[_Curve]:
    chain, palette, display = setup.chain, screen.palette, Display(setup.chain, setup.angles)
    if setup.plots == "joints":
        shown = [setup.plan.alone.joint] if setup.plan.alone else range(chain.dof)
        values = np.array(joints)
        return [_Curve(chain.symbols[i], display.joints[i], palette.joint(i), values[..., i]) for i in shown]
    state = tool_state(chain, *joints)
    values = np.array([state.pose[:, :3, 3], state.velocity[:, :3], state.acceleration[:, :3]])
    curves = [
        _Curve("xyz"[i], display.length, palette.axes[i], values[..., i])
        for i in range(2 if setup.flat else 3)
    ]
    if setup.flat:
        angle = np.unwrap(np.arctan2(state.pose[:, 1, 0], state.pose[:, 0, 0]))
        curves.append(
            _Curve(
                "φ",
                display.angle,
                palette.axes[2],
                np.array([angle, state.velocity[:, 5], state.acceleration[:, 5]]),
            )
        )
    return curves


def readout(setup: Setup, screen: Screen, time: float | None) -> list[w.Widget]:
    """It is the plots' legend too."""
    now = planned(setup).clock(time)
    rows: list[list[w.Widget]] = [
        [
            w.swatch(curve.name, curve.colour),
            *(
                curve.kind.with_unit(x) + per
                for x, per in zip(curve.values[:, 0], _PLOTS.values(), strict=True)
            ),
        ]
        for curve in _curves(setup, screen, planned(setup).move.sample([now]))
    ]
    return [w.table("Motion at the cursor", [f"{fixed(now, 2)} s", "Position", "Velocity", "Accel."], rows)]


def plots(setup: Setup, screen: Screen) -> dict[str, w.Json]:
    curves = _curves(setup, screen, planned(setup).samples)
    return {name: _plot(setup, screen, name, curves) for name in _PLOTS}


def _plot(setup: Setup, screen: Screen, name: str, curves: list[_Curve]) -> w.Json:
    """The first curve's kind of number is on the left axis, and the other kind, dashed, on the right."""
    palette, plan, kinds = screen.palette, planned(setup), list(dict.fromkeys(curve.kind for curve in curves))
    data = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": curve.name,
            "x": figures.numbers(plan.times),
            "y": figures.numbers(curve.values[list(_PLOTS).index(name)].round(12) * curve.kind.number(1)),
            "yaxis": "y" if curve.kind == kinds[0] else "y2",
            "line": {
                "color": curve.colour,
                "width": 2,
                "simplify": False,
                "dash": "solid" if curve.kind == kinds[0] else "dash",
            },
        }
        for curve in curves
    ]
    title = name.capitalize() + _in_unit(kinds[0], name)
    if len(kinds) > 1:
        title += f"; dashed, right{_in_unit(kinds[1], name)}"
    rules = [(time, palette.outline) for time in plan.arrivals[1:-1][:30].tolist()]
    rules += [(mark.time, palette.warning) for mark in plan.marks[:30]]
    upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below"}
    return figures.figure(
        data,
        palette,
        screen.size(name),
        margin={"l": _MARGIN, "r": _MARGIN if len(kinds) > 1 else 14, "t": 24, "b": 22},
        xaxis=figures.axis(
            palette,
            range=[plan.clock(0), plan.clock(0) + (plan.move.duration or 1)],
            ticksuffix=" s",
            nticks=5,
        ),
        yaxis=figures.axis(palette, nticks=6),
        yaxis2=figures.axis(
            palette, nticks=6, tickmode="auto", overlaying="y", side="right", showgrid=False, zeroline=False
        ),
        shapes=[
            upright | {"x0": x, "x1": x, "line": {"color": colour, "width": 1, "dash": "dot"}}
            for x, colour in rules
        ],
        annotations=[
            figures.caption(title, 0, 1, yanchor="bottom", xanchor="left", font={"color": palette.ink})
        ],
    )


def _in_unit(kind: Quantity, name: str) -> str:
    return f" ({kind.unit}{_PLOTS[name]})" if kind.unit else ""
