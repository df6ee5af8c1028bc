"""For a redundant arm: a strip for each self-motion, a plot of the present one, and a lock for each joint."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from pykin.app import widgets as w
from pykin.app.effects import Outcome
from pykin.app.pose import manifold
from pykin.app.pose.arm import posed_again, solved, with_branch
from pykin.app.pose.curves import ListedCurve, whole_arm
from pykin.app.pose.listing import as_shown
from pykin.app.screen import Screen
from pykin.ik.redundancy.best import best_place, clearance, within_range
from pykin.ik.redundancy.curves import Spline
from pykin.setups.setup import ArmSetup, LinkageSetup, Setup, avoids_collisions, is_checked
from pykin.text.numbers import read_number
from pykin.velocity.task import manipulability

_STEPS, _PLOTTED = 200, 121


def curves_of(setup: Setup) -> tuple[ListedCurve, ...]:
    curves = isinstance(setup, ArmSetup) and solved(setup).curves
    return curves.rows if curves else ()


def present_curve(setup: ArmSetup) -> ListedCurve | None:
    index = solved(setup).index_of(setup.joints) if (curves := curves_of(setup)) else None
    return None if index is None else curves[index]


def strips(setup: Setup, screen: Screen) -> list[w.Widget]:
    """A strip along its self-motion for each row of the branches."""
    if isinstance(setup, LinkageSetup):
        return []
    return [
        _strip(setup, screen, str(i), f"Along {curve.branch.label}", curve)
        for i, curve in enumerate(curves_of(setup))
    ]


def _strip(setup: ArmSetup, screen: Screen, id: str, name: str, curve: ListedCurve) -> w.Widget:
    colour, blocked = screen.palette.branch(solved(setup).colours[curves_of(setup).index(curve)]), []
    if is_checked(setup):
        from pykin.app.cell.branches import blocked_arcs  # door

        blocked = blocked_arcs(setup, curve.spline, curve.start, screen.is_dragged)
    share = float(curve.share(curve.place))
    text = f"{share:.0%} along, {'within' if curve.branch.within_limits else 'outside'} the limits"
    slider = w.slider(f"spare.slider.{id}", name, round(share * _STEPS, 1), (0, _STEPS), 1, text)
    return w.strip(slider, curve.arcs, colour, blocked)


def view(setup: ArmSetup, screen: Screen) -> list[w.Widget]:
    if not ((asked := setup.problem).redundancy or asked.idle or setup.locked):
        return []
    boxes = [
        w.checkbox(f"spare.lock.{i}", symbol, i in setup.locked, f"Lock joint {i + 1}, {symbol}")
        for i, symbol in enumerate(setup.chain.symbols)
    ]
    curve = present_curve(setup)
    along = (
        _along(setup, screen, curve) if curve else manifold.view(setup, screen) if asked.redundancy else []
    )
    # A lock changes all that follows it, so its row comes first and stays under the pointer.
    return [w.group("line", "Lock", *boxes), *along]


def _along(setup: ArmSetup, screen: Screen, curve: ListedCurve) -> list[w.Widget]:
    chain, palette, moving = curve.spline.chain, screen.palette, setup.problem.moving
    colours = [palette.joint(i) for i in moving]
    ends = (
        ("upper limits", "lower limits")
        if chain.limited
        else ("180°", "−180°")
        if chain.turns.all()
        else ("", "")
    )
    lines = zip(_plotted(curve.spline, curve.start), colours, strict=True)
    return [
        w.group(
            "self-motion",
            w.heading("Self-motion"),
            w.button("spare.best.limits", "Clear of limits") if chain.limited else None,
            w.button("spare.best.manipulability", "Best manipulability"),
            w.button("spare.best.clearance", "Clear of obstacles") if avoids_collisions(setup) else None,
        ),
        w.group(
            "along",
            w.graph(
                "The joints along the curve, each within its own range",
                lines,
                float(curve.share(curve.place)),
                ends,
            ),
            _strip(setup, screen, "path", "Self-motion", curve),
            w.group(
                "key",
                *(w.swatch(setup.chain.symbols[i], each) for i, each in zip(moving, colours, strict=True)),
            ),
        ),
    ]


@lru_cache(maxsize=4)
def _plotted(spline: Spline, start: float) -> list[str]:
    """A path for each joint, which breaks where an angle goes round."""
    shares = np.linspace(0, 1, _PLOTTED)
    heights = np.rint(
        -100 * within_range(spline.chain, spline.near((shares + start) % 1 if spline.closed else shares))
    )
    xs = np.rint(1000 * shares).astype(int).tolist()
    jumps = np.abs(np.diff(heights, axis=0, prepend=np.inf)) > 120
    return [
        "".join(f"{'M' if jump else 'L'}{x},{y}" for x, y, jump in zip(xs, ys, breaks, strict=True))
        for ys, breaks in zip(heights.T.astype(int).tolist(), jumps.T.tolist(), strict=True)
    ]


def at_place(setup: ArmSetup, curve: ListedCurve, place: float) -> ArmSetup:
    q = whole_arm(setup, curve.spline.at(np.array([place])))[0]
    moved = with_branch(setup, replace(curve.branch, q=q))
    solved(moved, dragging=True)
    return moved.with_configuration(joints=tuple(as_shown(setup.chain, q, np.array(setup.joints)).tolist()))


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> Outcome:
    if path[0] == "lock":
        others = set(setup.locked) - {int(path[1])}
        locked = tuple(sorted(others | {int(path[1])} if text else others))
        return posed_again(setup, replace(setup, locked=locked), dragging=True)
    curves = curves_of(setup)
    curve = curves[int(path[1])] if path[1].isdigit() and int(path[1]) < len(curves) else present_curve(setup)
    if path[0] == "best":
        return _at_best(setup, curve, path[1]) if curve else setup
    share = min(max(read_number(text, "Self-motion") / _STEPS, 0), 1)
    if not curve:
        return manifold.moved(setup, share) if setup.problem.redundancy else setup
    # Its two ends are one pose, but must stay two ends under the pointer.
    return at_place(setup, curve, float(curve.places(np.clip(share, 1e-3, 1 - 1e-3))))


def _at_best(setup: ArmSetup, curve: ListedCurve, merit: str) -> ArmSetup:
    """The setup at the best pose of its curve, or of another if only that has an arc within the limits."""
    if merit == "clearance":
        from pykin.app.cell.branches import clearest  # door

        curves = list(dict.fromkeys([curve, *curves_of(setup)]))
        index, place = clearest(setup, [each.spline for each in curves])
        return at_place(setup, curves[index], place)
    curve = next((each for each in (curve, *curves_of(setup)) if each.arcs), curve)
    chain = curve.spline.chain
    measure = (
        partial(clearance, chain) if merit == "limits" else partial(manipulability, chain, setup.problem.task)
    )
    return at_place(setup, curve, best_place(curve.spline, measure))
