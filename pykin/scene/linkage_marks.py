"""What a drawn linkage has besides its links: sliders, the points' names and curves, and instant centres."""

import numpy as np

from pykin.arrays import Complexes
from pykin.geometry.circles import turn
from pykin.loops import rates
from pykin.loops.coordinates import of_drivers
from pykin.loops.model import GROUND, ClosedChain
from pykin.scene.canvas import Palette
from pykin.scene.contents import Scene
from pykin.scene.shapes import Dots, Label, Names, Shape, Stroke
from pykin.scene.viewport import Viewport
from pykin.wording import subscript

# With more bodies than a four-bar has, only the centres with the ground are drawn.
_ALL_CENTRES = 4
_BEARINGS = turn(np.radians(np.arange(60, 420, 15)))


def guides(scene: Scene, state: Complexes, px: float, palette: Palette) -> list[Shape]:
    """Each is a slot as long as its slider's travel, and reaches the link that it is part of."""
    chain, rails, hatching = scene.setup.linkage, [], []
    if not chain.sliders:
        return []
    states = np.vstack([state, *([] if scene.travel is None else [scene.travel])])
    travels = rates.Motion(chain, states, 0 * states, 0 * states).sliders[0]
    for slider, travel in zip(chain.sliders, travels.T, strict=True):
        own = (
            np.array(chain.links[slider.link].shape if slider.link else []) - slider.through
        ) / slider.direction
        room = 22 * px if scene.travel is not None else 60 * px
        ends = np.array([travel.min() - room, travel.max() + room])
        lines = [ends + 10j * px, ends - 10j * px]
        if (len(own) and np.abs(own.imag).min() > 10 * px) or len(own) == 1:
            nearest = own[np.abs(own.imag).argmin()]
            lines.append(np.array([nearest, np.clip(nearest.real, *ends)]))
        if slider.link == GROUND:
            ticks = np.arange(ends[0] + 7 * px, ends[1], max(8 * px, (ends[1] - ends[0]) / 150))
            hatching += [
                slider.through + slider.direction * (x + np.array([-10j, -6 - 17j]) * px) for x in ticks
            ]
        rails += [
            chain.in_world(state, slider.link, slider.through + slider.direction * line) for line in lines
        ]
    return [Stroke("guides", rails, palette.faint, 2), Stroke("guide hatching", hatching, palette.faint, 1.2)]


def blocks(chain: ClosedChain, state: Complexes, px: float, palette: Palette) -> list[Shape]:
    box, points, rotations = (
        np.array([16 + 9j, -16 + 9j, -16 - 9j, 16 - 9j, 16 + 9j]) * px,
        chain.points(state),
        chain.rotations(state),
    )
    drawn = [points[each.point] + box * each.direction * rotations[each.link] for each in chain.sliders]
    return [Stroke("blocks", drawn, palette.ink, 1.6, fill=palette.metal)] if drawn else []


def point_names(chain: ClosedChain, points: Complexes, px: float, palette: Palette) -> Names:
    """Each stands on the side of its point that is freest of links, pedestals and guides."""
    joined = np.zeros((len(points), len(points)), bool)
    for members in [
        *(link.points for link in chain.links[1:]),
        *((d.first, d.second) for d in chain.drivers),
    ]:
        joined[np.ix_(members, members)] = True
    np.fill_diagonal(joined, False)
    taken = turn(np.angle(points - points[:, None]))
    crowding = np.where(joined[..., None], (taken[..., None] / _BEARINGS).real, -1).max(axis=1, initial=-1)
    below = list(chain.links[GROUND].points) + [each.point for each in chain.sliders if each.link == GROUND]
    crowding[below] = np.maximum(crowding[below], -1.5 * _BEARINGS.imag + 0.3)
    bearings = _BEARINGS[crowding.round(6).argmin(axis=1)]
    widths = 4 * np.array([len(name) - 1 for name in chain.names])
    places = points + px * (22 * bearings + widths * bearings.real)
    return Names("point names", places, chain.names, palette.ink)


def curves(scene: Scene, palette: Palette) -> list[Shape]:
    """Of the points that are traced."""
    setup = scene.setup
    if scene.travel is None:
        return []
    points, names = setup.linkage.points(scene.travel), setup.linkage.names
    traced = [points[:, names.index(name)] for name in setup.linkage_view.traces(setup.drawing)]
    return [Stroke("curves", traced, palette.highlight, 2)]


def instant_centres(scene: Scene, state: Complexes, view: Viewport, palette: Palette) -> list[Shape]:
    """The links are numbered from the ground, which is 1. Those at infinity or out of view are left out."""
    setup = scene.setup
    if not (setup.has_cycle and setup.linkage_view.centres):
        return []
    chain = setup.linkage
    centres = rates.instant_centres(rates.Slopes(of_drivers(chain), state).motion(np.ones(1), np.zeros(1)))
    few = len(chain.body_names) <= _ALL_CENTRES
    shown = {pair: z for pair, z in centres.items() if z is not None and (few or GROUND in pair)}
    # By Kennedy's theorem, the three centres of any three links lie on one line.
    lines = [
        [other, other + (z - other) * min(1, 3 * abs(view.half) / (abs(z - other) or 1))]
        for (i, j), z in shown.items()
        for pair, other in shown.items()
        if few and len({i, j} & set(pair)) == 1 and not _is_pin(chain, i, j) and _is_pin(chain, *pair)
    ]
    shown = {pair: z for pair, z in shown.items() if view.clamped(z) == z}
    labels = [
        Label(
            f"I_{i + 1}{j + 1}" if j < 9 else centre_name(i, j),
            z + (9 - 22j) * view.pixel,
            palette.target,
            True,
        )
        for (i, j), z in shown.items()
    ]
    return [
        Stroke("Kennedy's lines", lines, palette.target, 1, "dot"),
        Dots("instant centres", np.array(list(shown.values()), complex), palette.target, "diamond", 9),
        *([labels] if labels else []),
    ]


def centre_name(first: int, second: int) -> str:
    return f"I{subscript(first + 1)}{',' * (second > 8)}{subscript(second + 1)}"


def _is_pin(chain: ClosedChain, first: int, second: int) -> bool:
    members = [link.points for link in chain.links] + [(slider.point,) for slider in chain.sliders]
    return bool(set(members[first]) & set(members[second]))
