"""The map of Newton's basins over two joints: its picture, its key, and a pointer in it."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from time import perf_counter

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.actions import Nudge, Pointing
from pykin.app.chores import TURN
from pykin.app.parts import View
from pykin.app.screen import Screen
from pykin.app.steps.basins_work import MapInProgress, has_map, is_left, mapped_joints, mapping_of, window_of
from pykin.app.steps.newton import attempt_of, colour_of, verdict, with_start
from pykin.arrays import Complexes, Floats
from pykin.explain.newton.basins import NO_SOLUTION, UNLISTED, Basins
from pykin.explain.newton.iteration import MOST_ITERATIONS
from pykin.formats.exports.png import png_file
from pykin.geometry.circles import as_complex
from pykin.geometry.rotations import wrap
from pykin.scene.canvas import Palette
from pykin.scene.joint_plane import MARGINS
from pykin.scene.shapes import CLEAR, Axis, Drawing, Shape, Stroke, discs
from pykin.setups.setup import ArmSetup

# How opaque a start's colour is if it needs no iteration, and if it needs them all.
_QUICKEST, _SLOWEST = 0.95, 0.2
# Until there is a map for the present question, the last one is shown at this opacity.
_OUTDATED = 0.25


def go_on(setup: ArmSetup, screen: Screen) -> View:
    """Works on the map for a moment, and gives it if it has got finer."""
    if not is_left(setup):
        return View()
    mapping, began = mapping_of(setup), perf_counter()
    for found in mapping.steps:
        mapping.found = found or mapping.found
        if found:
            return view(setup, screen)
        if perf_counter() - began > TURN:
            return View()
    mapping.finished = True
    return view(setup, screen)


def view(setup: ArmSetup, screen: Screen) -> View:
    """The map, with the verdict under it, where a longer one does not move the map under the pointer."""
    if not has_map(setup):
        return View({"basins": [], "basins-key": [verdict(setup)]})
    mapping, joints, symbols = mapping_of(setup), mapped_joints(setup), setup.chain.symbols
    title: list[w.Widget] = [w.heading("Where each start ends")]
    if len(setup.problem.moving) > 2:
        options = {str(joint): symbols[joint] for joint in setup.problem.moving}
        title += [
            w.select(f"basins.{way}", f"Joint {way}", str(joint), options)
            for way, joint in zip(("across", "up"), joints, strict=True)
        ]
    if mapping.found:
        mapping.image = _image(mapping.found, setup, screen.palette)
    return View(
        {
            "basins": [w.group("line", *title)],
            "basins-key": [verdict(setup), *_key(setup, mapping, screen.palette)],
        },
        {"basins": _drawing(setup, mapping, screen)},
    )


def _key(setup: ArmSetup, mapping: MapInProgress, palette: Palette) -> list[w.Widget]:
    """Each colour's branch with its share of the starts, and how far the work has got."""
    attempt, swatches, grid = attempt_of(setup), list[w.Widget](), ""
    if found := mapping.found:
        names = dict(enumerate(each.label for each in attempt.destinations))
        names |= {
            UNLISTED: "another solution" if attempt.destinations else "a solution",
            NO_SOLUTION: "blank, not solved",
        }
        shares = {landing: float((found.landings == landing).mean()) for landing in names}
        swatches = [
            w.swatch(f"{names[landing]}: {_percent(share)}", colour_of(landing, setup, palette))
            for landing, share in shares.items()
            if share
        ]
        grid = "{} × {} starts".format(*found.landings.shape)
    held = " The other joints start as typed." if len(attempt.newton.unlocked) > 2 else ""
    progress: list[w.Widget] = [w.note(f"{grid}.")]
    if mapping.stopped:
        progress = [w.note(f"Stopped at {grid}." if grid else "Stopped."), w.button("basins.go", "Resume")]
    elif not mapping.finished:
        progress = [w.note(f"{grid} so far." if grid else "Working…"), w.button("basins.stop", "Stop")]
    return [
        w.group("line", *swatches, *progress),
        w.note(f"Click to start there. Fainter starts take more iterations.{held}"),
    ]


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def _drawing(setup: ArmSetup, mapping: MapInProgress, screen: Screen) -> Drawing:
    attempt, palette = attempt_of(setup), screen.palette
    joints, window = mapped_joints(setup), window_of(setup)
    kinds, middle = [setup.display.joints[joint] for joint in joints], window.mean(axis=0)

    def plotted(q: Floats) -> Complexes:
        """Joint values as points of the map, with whole turns taken off."""
        values = np.where(setup.chain.wraps[joints], middle + wrap(q[..., joints] - middle), q[..., joints])
        return as_complex(values * [kind.number(1) for kind in kinds])

    path = plotted(attempt.run.q)
    # Branches that differ only in the other joints cover each other, so the nearest is drawn last.
    branches = sorted(
        enumerate(() if setup.problem.redundancy else attempt.result.branches),
        key=lambda each: -np.linalg.norm(setup.chain.difference(each[1].q, attempt.start)),
    )
    shapes: list[Shape] = [
        Stroke("iterates path", [path], palette.ink, 1.2, "dash"),
        discs("iterates", path[1:], 5, palette.ink, palette.ink, 0),
        *(
            discs(branch.label, plotted(branch.q), 12, colour_of(index, setup, palette), palette.ink, 1.5)
            for index, branch in branches
        ),
        discs("start", path[0], 17, CLEAR, palette.ink, 2.5),
    ]
    across, up = (
        Axis(
            setup.chain.symbols[joint],
            kind.unit,
            kind.number(low),
            kind.number(high),
            90 if kind.angles == "deg" else None,
        )
        for joint, kind, (low, high) in zip(joints, kinds, window.T.tolist(), strict=True)
    )
    image = (mapping.image, 1.0 if mapping.found else _OUTDATED) if mapping.image else None
    return Drawing(screen.size("basins"), MARGINS, across, up, shapes, image=image)


def _image(found: Basins, setup: ArmSetup, palette: Palette) -> str:
    """The basins as the address of a picture, with a pixel for each start."""
    landings = tuple(np.unique(found.landings).tolist())
    return _painted(found, tuple((landing, colour_of(landing, setup, palette)) for landing in landings))


@lru_cache(maxsize=2)
def _painted(found: Basins, colours: tuple[tuple[int, str], ...]) -> str:
    pixels = np.zeros((*found.landings.shape, 4), int)
    # Most starts take few iterations, so those get most of the range.
    slowness = np.sqrt(found.counts / MOST_ITERATIONS)
    pixels[..., 3] = 255 * (_QUICKEST + slowness * (_SLOWEST - _QUICKEST))
    for landing, colour in colours:
        pixels[found.landings == landing, :3] = list(bytes.fromhex(colour[1:]))
    return f"data:image/png;base64,{base64.b64encode(png_file(pixels[::-1])).decode()}"


def edit(setup: ArmSetup, path: Sequence[str], text: str) -> ArmSetup:
    """Stops or resumes the work, or draws another joint. If that is drawn already, the two change places."""
    if not has_map(setup):
        return setup
    if path[0] in ("stop", "go"):
        mapping_of(setup).stopped = path[0] == "stop"
        return setup
    across, up = mapped_joints(setup)
    chosen = int(inputs.choice(text, f"Joint {path[0]}", [str(joint) for joint in setup.problem.moving]))
    if path[0] == "across":
        across, up = chosen, across if chosen == up else up
    else:
        across, up = up if chosen == across else across, chosen
    return setup.with_view(steps=replace(setup.view.steps, across=across, up=up))


def pointed(setup: ArmSetup, action: Pointing, screen: Screen) -> ArmSetup:
    """A click or a drag sets the start, to whole degrees, and the arrow keys step it."""
    if not has_map(setup):
        return setup
    joints, start, (low, high) = mapped_joints(setup), attempt_of(setup).start.copy(), window_of(setup)
    steps = np.where(setup.chain.turns[joints], np.radians(1), 10 ** np.floor(np.log10((high - low) / 100)))
    if isinstance(action, Nudge):
        start[joints] += steps * (action.right, action.up)
    else:
        (x, y), (width, height), (left, right, top, bottom) = action.end, screen.size("basins"), MARGINS
        shares = np.array([x - left, height - bottom - y]) / (width - left - right, height - top - bottom)
        start[joints] = ((low + np.clip(shares, 0, 1) * (high - low)) / steps).round() * steps
    return with_start(setup, start)
