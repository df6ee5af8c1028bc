"""What there is to say of a drawn linkage: its mobility, a four-bar's class, and what the scene traces."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pykin.app import widgets as w
from pykin.app.pose.cycle import cycle_of
from pykin.app.screen import Screen
from pykin.geometry.rotations import wrap
from pykin.loops.coordinates import of_drivers
from pykin.loops.cycles import Cycle
from pykin.loops.four_bar import FourBar, four_bar
from pykin.loops.mobility import count, fault, mobility, why_the_count_fails
from pykin.loops.model import ClosedChain
from pykin.loops.rates import Slopes, instant_centres
from pykin.scene.linkage_marks import centre_name
from pykin.setups import closed
from pykin.setups.setup import Setup
from pykin.wording import counted, listed, significant

_CLASSES = {
    "crank-rocker": "Grashof crank-rocker",
    "double-crank": "Grashof double-crank, or drag link",
    "double-rocker": "Grashof double-rocker",
    "rocker-crank": "Grashof rocker-crank",
    "change-point": "Change-point linkage",
    "triple-rocker": "Non-Grashof triple-rocker",
}


def mobility_sentence(chain: ClosedChain) -> str:
    found = count(chain)
    joints = counted(found.pins + found.slides, "joint")
    formula = f"3({found.links} − 1) − 2·{found.pins + found.slides} = {found.mobility}"
    by_count = f"{counted(found.links, 'link')} and {joints}: mobility {formula}."
    return (
        f"{counted(found.links, 'link')} and {joints}. {why_the_count_fails(chain)}"
        if mobility(chain) != found.mobility
        else by_count
    )


def view(setup: Setup, screen: Screen) -> list[w.Widget]:
    if not setup.drawn:
        return []
    chain = setup.linkage
    if why := fault(chain):
        return [
            w.status(why.text, True),
            *([] if screen.embed else [w.button("draw.resume", "Go on drawing")]),
        ]
    panel: list[w.Widget] = [
        w.heading("Four-bar" if four_bar(chain) else "Linkage"),
        w.note(mobility_sentence(chain), "plain"),
    ]
    if setup.has_cycle:
        panel.append(w.table("Facts", ["", ""], _facts(setup, cycle_of(setup)), "facts"))
    elif not setup.has_target and chain.dof:
        panel.append(w.note(closed.why_no_target(setup)))
    traced = setup.linkage_view.traces(setup.drawing)
    boxes = (
        w.checkbox(f"show.trace.{i}", chain.names[i], chain.names[i] in traced, f"Trace {chain.names[i]}")
        for i in chain.moving
    )
    centres = (
        w.checkbox("show.centres", "Instant centres", setup.linkage_view.centres) if setup.has_cycle else None
    )
    panel += [w.group("line", "Trace", *boxes, centres)] * bool(chain.dof)
    if setup.has_cycle and setup.linkage_view.centres:
        panel += _centres(setup)
    return [*panel, w.fold("positions", "All points and link angles", *_positions(setup))]


def _facts(setup: Setup, cycle: Cycle) -> list[list[w.Widget]]:
    driver, symbol = setup.display.joints[0], setup.actuators.symbols[0]

    def at(values: Sequence[float]) -> str:
        return f"{symbol} = {listed(map(driver.with_unit, values))}"

    turns = round(cycle.high / (2 * np.pi))
    facts = {"Driver": "Turns fully" + f", and repeats after {turns} turns" * (turns > 1)}
    if not cycle.repeats:
        ends = {0: "", 1: ", where one end is a dead point", 2: ", its dead points"}[len(cycle.dead_points)]
        facts["Driver"] = f"Goes from {driver.with_unit(cycle.low)} to {driver.with_unit(cycle.high)}{ends}"
    if cycle.change_points:
        facts["Change points"] = at(cycle.change_points)
    if loop := four_bar(setup.linkage):
        facts = _of_four_bar(setup, loop) | facts
        if limits := loop.limit_positions(cycle):
            facts["Limit positions"] = at(limits)
        if len(limits) == 2 and cycle.repeats and turns == 1:
            rocker = setup.linkage.rotations(cycle.states(np.array(limits)))[:, loop.links[3]]
            strokes, swing = (
                sorted([limits[1] - limits[0], 2 * np.pi - limits[1] + limits[0]]),
                np.angle(rocker[0] / rocker[1]),
            )
            facts["Rocker"] = (
                f"Swings {setup.display.angle.with_unit(abs(swing))}, "
                f"with a time ratio of {significant(strokes[1] / strokes[0])}"
            )
    return [[name, text] for name, text in facts.items()]


def _of_four_bar(setup: Setup, loop: FourBar) -> dict[str, str]:
    angle, (extremes, others) = setup.display.angle.with_unit, map(setup.display.length.short, loop.sums)
    sign = {"change-point": "=", "triple-rocker": ">"}.get(loop.kind, "<")
    now, (least, most) = float(loop.transmission_angle(np.array(setup.points))), loop.transmission_range
    return {
        "Class": f"{_CLASSES[loop.kind]}: s + l = {extremes} {sign} p + q = {others}",
        "Transmission": f"μ = {angle(now)} now, and from {angle(least)} to {angle(most)}",
    }


def _centres(setup: Setup) -> list[w.Widget]:
    chain, length = setup.linkage, setup.display.length
    motion, names = Slopes(of_drivers(chain), setup.state).motion(np.ones(1), np.zeros(1)), chain.body_names
    rows = [
        [
            f"{centre_name(i, j)}: {names[i]}, {names[j]}",
            *(["∞"] * 2 if z is None else map(length.short, (z.real, z.imag))),
        ]
        for (i, j), z in instant_centres(motion).items()
    ]
    table = w.table("Instant centres", ["Centre", length.heading("x"), length.heading("y")], rows, "numbers")
    return [w.fold("centres", "Where the instant centres are", table)]


def _positions(setup: Setup) -> list[w.Widget]:
    chain, length, angle = setup.linkage, setup.display.length, setup.display.angle
    points = [
        [name, length.short(z.real), length.short(z.imag)]
        for name, z in zip(chain.names, setup.points, strict=True)
    ]
    angles = wrap(np.angle(chain.rotations(setup.state))).tolist()
    links = [[link_label(chain, i), angle.narrow(angles[i])] for i in range(1, len(chain.links))]
    return [
        w.group(
            "columns",
            w.table("Positions", ["Point", length.heading("x"), length.heading("y")], points, "numbers"),
            w.table("Link angles", ["Link", angle.heading("Angle")], links, "numbers"),
        )
    ]


def link_label(chain: ClosedChain, index: int) -> str:
    """With the direction that is its angle, unless its name tells that."""
    link = chain.links[index]
    ends = [chain.names[point] for point in link.points[:2]]
    return (
        link.name
        if link.name.startswith("".join(ends)) or len(ends) < 2
        else f"{link.name}, {'→'.join(ends)}"
    )


def edit(setup: Setup, path: Sequence[str], text: str) -> Setup:
    if not setup.drawn:
        return setup
    view, names = setup.linkage_view, setup.linkage.names
    if path[0] == "centres":
        return replace(setup, linkage_view=replace(view, centres=bool(text)))
    wanted = {name: bool(text) for name in names[int(path[1]) :][:1]}
    traced = tuple(name for name in names if wanted.get(name, name in view.traces(setup.drawing)))
    return replace(setup, linkage_view=replace(view, traced=traced))
