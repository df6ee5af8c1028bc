"""The tables of solutions: the branches of the target, and a closed chain's assembly modes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pykin.app import widgets as w
from pykin.app.effects import Edited, Outcome
from pykin.app.pose import linkage, redundancy
from pykin.app.pose.solvers import solver
from pykin.app.screen import Screen
from pykin.arrays import Floats
from pykin.geometry.circles import turn
from pykin.geometry.vectors import Z
from pykin.ik.result import Branch
from pykin.scene.canvas import Palette
from pykin.scene.contents import Solution
from pykin.scene.linkage import MOST_GHOSTS
from pykin.scene.views import artist
from pykin.serial.plane import plane_of
from pykin.setups.setup import ArmSetup, DrawnSetup, LinkageSetup, Setup
from pykin.text.branch_rules import rule_of
from pykin.text.quantities import Display, Quantity
from pykin.text.summaries import closure_of, mode_remark, summary

_MOST_MODES = 64
# How much of its square of 100 a sketch fills, and where a step away from the viewer goes in it.
_SKETCH_SPAN, _DEPTH = 86, 0.25 + 0.3j
_NO_ARC = w.note("outside limits", "warning")
_OPEN_AND_CROSSED = (
    "With the input link above the ground link, the open four-bar has its coupler and output beyond the "
    "diagonal, and the crossed one has them folded back over it. Each keeps its name as the input turns on."
)


@dataclass(frozen=True, eq=False)
class _Row:
    label: str
    values: Floats
    chosen: bool
    colour: str
    remark: w.Widget | None
    sketch: w.Widget
    rule: str = ""
    strip: w.Widget | None = None


def _table(
    id: str, name: str, columns: Sequence[str], kinds: Sequence[Quantity], rows: Sequence[_Row], what: str
) -> tuple[w.Widget, w.Widget | None]:
    """The table, and the button that copies `what` it lists."""
    headings = [columns[0], *map(Quantity.heading, kinds, columns[1:])]
    cells: list[list[w.Widget]] = [
        [
            w.group(
                "stack",
                w.radio(id, row.label, row.label, row.chosen, row.colour),
                *([row.remark, row.strip] if row.remark == _NO_ARC else [row.strip, row.remark]),
                row.sketch,
                w.tip(row.rule) if row.rule else None,
            ),
            *map(Quantity.narrow, kinds, row.values),
        ]
        for row in rows
    ]
    in_full = ([row.label, *map(Quantity.full, kinds, row.values)] for row in rows)
    copy = w.copy_button(f"Copy the {what} with all digits", [headings, *in_full]) if rows else None
    return w.table(name, headings, cells, "solutions stacked" if len(kinds) > 3 else "solutions"), copy


def _sketches(setup: Setup, solutions: Sequence[Solution], palette: Palette) -> list[w.Widget]:
    """A small picture of each solution, all to one scale. A spatial arm is seen from the side."""
    if not solutions:
        return []
    outlines = artist(setup.robot).outlines(setup, [each.at for each in solutions])
    points = np.concatenate([curve for curves in outlines for curve in curves])
    # Where a step along x, y and z goes in the picture.
    view = np.array([1, 1j, 0])
    if not setup.robot.flat and np.ptp(points[:, 2]) >= 1e-6 * setup.robot.size:
        towards_target = turn(np.angle(complex(*(setup.target.position[:2] - points[0, :2]))))
        level = towards_target.conj() * view
        view = level.real + _DEPTH * level.imag + 1j * Z
    # A picture's y runs downwards.
    flat = (points @ view).conj()
    low, high = (complex(end(flat.real), end(flat.imag)) for end in (np.min, np.max))
    span = max((high - low).real, (high - low).imag) or 1
    placed = iter(((flat - (low + high) / 2) * _SKETCH_SPAN / span + 50 + 50j).tolist())
    return [
        w.sketch(
            [islice(placed, len(curve)) for curve in curves],
            palette.branch(each.colour),
            not each.is_usable,
        )
        for each, curves in zip(solutions, outlines, strict=True)
    ]


def view(setup: Setup, screen: Screen) -> list[w.Widget]:
    """The table of the target's branches, which a closed chain calls its working modes."""
    if not setup.robot.has_target:
        return []
    listing, display = solver(setup.robot).listing(setup), setup.display
    one, many = setup.robot.branch_nouns
    sketches = _sketches(
        setup, list(map(Solution.of, listing.result.branches, listing.colours)), screen.palette
    )
    strips, curves = redundancy.strips(setup, screen), redundancy.curves_of(setup)
    rows = [
        _Row(
            branch.label,
            values=branch.q,
            chosen=index == listing.chosen,
            colour="" if setup.shows_assembly_modes else screen.palette.branch(listing.colours[index]),
            remark=_NO_ARC if curves and not curves[index].arcs else _remark(branch, display),
            sketch=sketches[index],
            rule=rule_of(branch.label, planar=isinstance(setup, ArmSetup) and bool(plane_of(setup.chain))),
            strip=strips[index] if strips else None,
        )
        for index, branch in enumerate(listing.result.branches)
    ]
    table, copy = _table(
        "branch",
        "Branches",
        [one.capitalize(), *display.chain.symbols],
        display.motors if setup.view.motor_values else display.joints,
        rows,
        many,
    )
    allowed = any(branch.is_usable for branch in listing.result.branches)
    status = (
        solver(setup.robot).status(setup) if strips else (summary(listing.result, one, many), not allowed)
    )
    title = f"{many}, for the target" if setup.robot.has_assembly_modes else many
    meaning = f"A {one} is one way to reach the target."
    if not setup.shows_assembly_modes:
        meaning += _on_ghosts(setup, len(rows))
    return [
        w.group("title", w.heading(title.capitalize()), copy),
        w.status(*status),
        table,
        *w.notes(meaning if rows else ""),
    ]


def _on_ghosts(setup: Setup, count: int) -> str:
    """A further sentence, if any of so many solutions is drawn as a ghost."""
    if count < 2 or not setup.view.ghosts:
        return ""
    if count == 2:
        return " The other is drawn faintly, as a ghost: click it to go there."
    return " The others are drawn faintly, as ghosts: click one to go there."


def _remark(branch: Branch, display: Display) -> w.Widget | None:
    remarks = "; ".join(display.remarks(branch))
    return w.note(remarks, "quiet" if branch.is_usable else "warning") if remarks else None


def choose(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    chosen = [branch for branch in solver(setup.robot).listing(setup).result.branches if branch.label == text]
    return Edited(solver(setup.robot).with_branch(setup, chosen[0])).played() if chosen else setup


def assembly_view(setup: Setup, screen: Screen) -> list[w.Widget] | None:
    if (
        isinstance(setup, ArmSetup)
        or setup.robot.unfinished
        or (isinstance(setup, DrawnSetup) and setup.view.tab == "robot" and not screen.embed)
    ):
        return []
    if isinstance(setup, DrawnSetup) and screen.is_dragged:
        return None
    found = linkage.assembled(setup)
    chosen = found.index_of(setup.state)
    sketches = _sketches(setup, found.solutions[:_MOST_MODES], screen.palette)
    modes = found.result.modes[:_MOST_MODES]
    closures = [closure_of(setup.linkage, mode) for mode in modes]
    rows = [
        _Row(
            mode.label,
            mode.pose,
            index == chosen,
            screen.palette.branch(found.numbers[index]) if setup.shows_assembly_modes else "",
            w.note(remark) if (remark := mode_remark(mode) or closures[index]) else None,
            sketches[index],
            _OPEN_AND_CROSSED if closures[index] else "",
        )
        for index, mode in enumerate(modes)
    ]
    table, copy = _table(
        "mode", "Assembly modes", ["Mode", *"xyφ"], setup.display.planar_pose, rows, "assembly modes"
    )
    title = "Assembly modes"
    if setup.robot.has_target:
        title += f", for the {setup.robot.actuator_noun.lower()}s"
    meaning = "An assembly mode is one way to put the same links together."
    if setup.shows_assembly_modes:
        meaning += _on_ghosts(setup, len(rows))
    if isinstance(setup, DrawnSetup):
        meaning += f" {_pose_note(setup, len(found.result.modes))}"
    return [
        w.group("title", w.heading(title), copy),
        w.status(*linkage.assembly_status(setup)),
        table,
        w.note(meaning),
    ]


def _pose_note(setup: LinkageSetup, count: int) -> str:
    chain = setup.linkage
    point, link = chain.names[chain.output], chain.links[chain.output_link].name
    said = f"x and y are those of {point}, and φ is the angle of the link “{link}”."
    if setup.view.ghosts and count > MOST_GHOSTS + 1:
        said += f" The first {MOST_GHOSTS} others are ghosts."
    if count > _MOST_MODES:
        said += f" The first {_MOST_MODES} are listed, and Export has them all."
    return said


def choose_assembly_mode(setup: Setup, path: Sequence[str], text: str) -> Outcome:
    if isinstance(setup, ArmSetup):
        return setup
    chosen = [mode for mode in linkage.assembled(setup).solutions if mode.label == text]
    return Edited(linkage.in_assembly_mode(setup, chosen[0].at)).played() if chosen else setup
