"""A platform's Velocity tab: A·ẋ = B·q̇ both ways, the actuators' forces, and the two kinds of singularity."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pykin import inputs
from pykin.app import widgets as w
from pykin.app.linkages.modes_panel import pose_kinds
from pykin.app.linkages.standing import arrays, closes
from pykin.app.overlay import Dots, Label, Overlay, Stroke, arrow, turning_arrow
from pykin.app.screen import Screen
from pykin.app.viewport import round_step
from pykin.arrays import Floats
from pykin.formats.display import PLAIN, Display
from pykin.formats.linkage_setup import PICTURES, LinkageSetup
from pykin.formats.loads import Given
from pykin.geometry.circles import as_complex, turn
from pykin.geometry.vectors import Z, norm
from pykin.ik.clearance import SINGULAR
from pykin.parallel.jacobians import Closeness, closeness, matrices
from pykin.wording import fixed, significant

# A singularity counts as near below this, which is about 5° from lining up.
_NEAR = 0.08
_TOOL, _WRENCH = ("vx", "vy", "ω"), ("Fx", "Fy", "M")


@dataclass(frozen=True, eq=False)
class _State:
    setup: LinkageSetup

    @cached_property
    def AB(self) -> tuple[Floats, Floats]:
        return matrices(self.setup.platform, *arrays(self.setup.now))

    @cached_property
    def near(self) -> Closeness:
        return closeness(self.setup.platform, *arrays(self.setup.now))

    @property
    def forwards(self) -> Floats | None:
        """J = A⁻¹·B, if it exists."""
        return np.linalg.solve(*self.AB) if self.near.loose > SINGULAR else None

    @property
    def backwards(self) -> Floats | None:
        """J⁻¹ = B⁻¹·A, if it exists."""
        return np.linalg.solve(*self.AB[::-1]) if self.near.losing > SINGULAR else None

    @cached_property
    def velocity(self) -> tuple[Floats, Floats]:
        """Of the actuators and of the tool. At a singularity, the least that come closest."""
        (A, B), given, platform = self.AB, self.setup.velocity, self.setup.platform
        if given.tool:
            J = self.backwards
            return (np.linalg.pinv(B, SINGULAR) @ A if J is None else J) @ given.values, np.array(
                given.values
            )
        usual = np.where(platform.turns, math.radians(30), float(f"{platform.size / 10:.1g}"))
        rates, J = np.array(given.values or usual), self.forwards
        return rates, (np.linalg.pinv(A, SINGULAR) @ B if J is None else J) @ rates

    @property
    def wrench(self) -> Floats:
        return np.array(self.setup.wrench or (0, -10, 0)[: self.setup.platform.dof], float)

    @property
    def efforts(self) -> Floats | None:
        """τ = Jᵀ·F."""
        return None if self.forwards is None else self.wrench @ self.forwards


def view(setup: LinkageSetup) -> list[w.Widget]:
    platform, state = setup.platform, _State(setup)
    if not closes(platform, setup.now):
        return [w.note("The links are not assembled, so they have no velocities.", "warning")]
    symbols, tool, (A, B) = platform.actuators.symbols, _TOOL[: platform.dof], state.AB
    legs = [f"Leg {number}" for number in range(1, platform.dof + 1)]

    def matrix(
        name: str, corner: str, rows: Sequence[str], columns: Sequence[str], values: Floats | None
    ) -> w.Widget:
        if values is None:
            return w.note(f"{corner} does not exist here.", "warning")
        return w.table(
            name,
            [corner, *columns],
            [[row, *(fixed(x, 4) for x in each)] for row, each in zip(rows, values, strict=True)],
            "numbers",
        )

    pictures = (
        w.radio("velocity.picture", each, each.capitalize(), each == setup.picture) for each in PICTURES
    )
    det_a, det_b = (PLAIN.short(np.linalg.det(each)) for each in (A, B))
    determinants = f"A ẋ = B q̇, per radian. det A = {det_a} and det B = {det_b}."
    return [
        w.group("line", w.group("segments", *pictures), w.status(*_nearness(setup, state.near))),
        w.group(
            "columns",
            w.group(
                "column",
                matrix("Matrix A", "A", legs, tool, A),
                matrix("Matrix B", "B", legs, symbols, B),
                w.note(determinants),
            ),
            w.group(
                "column",
                matrix("Jacobian", "J = A⁻¹B", tool, symbols, state.forwards),
                matrix("Inverse Jacobian", "J⁻¹ = B⁻¹A", symbols, tool, state.backwards),
            ),
            w.group(
                "column", *(_rates(setup, state) if setup.picture == "velocity" else _forces(setup, state))
            ),
        ),
    ]


def _nearness(setup: LinkageSetup, near: Closeness) -> tuple[str, bool]:
    parts = []
    if near.losing < _NEAR:
        at, nearly, lost = ("At", "", "lost") if near.losing < SINGULAR else ("Near", "almost ", "slow")
        parts.append(f"{at} a singularity of B: leg {near.leg + 1} is {nearly}in line with itself,")
        parts.append(f"so motion along the dashed line is {lost}.")
    if near.loose < _NEAR:
        at, nearly, can = ("At", "", "cannot") if near.loose < SINGULAR else ("Near", "almost ", "can hardly")
        parts.append(f"{at} a singularity of A: the legs' lines {nearly}meet in a point or are parallel,")
        parts.append(f"so the actuators {can} hold the motion that is drawn in red.")
    return " ".join(parts) or "No singularity is near.", bool(parts)


def _rates(setup: LinkageSetup, state: _State) -> list[w.Widget]:
    display, (rates, tool), given = (
        Display(setup.platform.actuators, setup.angles),
        state.velocity,
        setup.velocity,
    )
    joints = (
        w.field(
            f"velocity.joint.{i}", f"Actuator {i + 1} rate", kind.editable(x), f"{kind.unit}/s", label=symbol
        )
        for i, (symbol, kind, x) in enumerate(zip(display.chain.symbols, display.joints, rates, strict=True))
    )
    tools = (
        w.field(f"velocity.tool.{i}", f"Tool {name}", kind.editable(x), f"{kind.unit}/s", label=name)
        for i, (name, kind, x) in enumerate(zip(_TOOL, pose_kinds(setup), tool, strict=False))
    )
    sure = (state.backwards if given.tool else state.forwards) is not None
    return [
        w.note(f"Actuator rates: {'worked out' if given.tool else 'given'}", "plain"),
        w.group("rates", *joints),
        w.note(f"Tool velocity: {'given' if given.tool else 'worked out'}", "plain"),
        w.group("rates", *tools),
        w.note("Type in either, and the other follows.")
        if sure
        else w.note("Here the one does not settle the other. These come closest.", "warning"),
    ]


def _forces(setup: LinkageSetup, state: _State) -> list[w.Widget]:
    moment, actuators = f"N·{setup.unit or 'length'}", setup.platform.actuators
    fields = (
        w.field(
            f"velocity.wrench.{i}", f"Tool {name}", PLAIN.editable(x), moment if i == 2 else "N", label=name
        )
        for i, (name, x) in enumerate(zip(_WRENCH, state.wrench, strict=False))
    )
    columns = [
        f"{symbol} ({moment if turns else 'N'})"
        for symbol, turns in zip(actuators.symbols, actuators.turns, strict=True)
    ]
    return [
        w.note("What the tool exerts", "plain"),
        w.group("rates", *fields),
        w.note("What each actuator must give, τ = JᵀF", "plain"),
        w.note("No forces of the actuators hold a general load here.", "warning")
        if state.efforts is None
        else w.table("Actuator forces", ["", *columns], [["τ", *map(PLAIN.short, state.efforts)]], "numbers"),
    ]


def _scale(setup: LinkageSetup, state: _State) -> float:
    """The length that stands for one unit. It depends only on what is given."""
    platform, (rates, tool) = setup.platform, state.velocity
    speed = (
        norm(tool * platform.size / platform.scale[: platform.dof])
        if setup.velocity.tool
        else norm(rates * np.where(platform.turns, platform.cranks, 1))
    )
    usual = float(norm(state.wrench[:2]) or 10) if setup.picture == "force" else float(speed) or platform.size
    return round_step(0.5 * platform.size / max(usual, 1e-9))


def legend(setup: LinkageSetup) -> str:
    scale = significant(_scale(setup, _State(setup)), setup.unit)
    if setup.picture == "force":
        return f"The force that the tool exerts, and each actuator's. An arrow of {scale} is 1 N."
    return f"The velocities of the tool and of the pins. An arrow of {scale} is 1 {setup.unit}/s."


def _xyz(z: complex) -> Floats:
    return np.array([z.real, z.imag, 0])


def overlay(setup: LinkageSetup, screen: Screen) -> Overlay:
    platform, state, palette, drawn = setup.platform, _State(setup), screen.palette, Overlay()
    if not closes(platform, setup.now):
        return drawn
    (q, pose), size, scale = arrays(setup.now), platform.size, _scale(setup, state)
    tool, pins, centres = (
        complex(as_complex(pose)),
        platform.pins(pose).tolist(),
        platform.circles(q)[0].tolist(),
    )

    def add(name: str, at: complex, vector: complex, colour: str, width: float = 2.5) -> complex:
        bounded = vector * min(1, 4 * size / (abs(vector) or 1))
        drawn.strokes.append(Stroke(name, arrow(_xyz(at), _xyz(bounded), 0.06 * size), colour, width))
        return at + bounded

    if setup.picture == "velocity":
        rates, twist = state.velocity
        velocity = complex(*twist[:2])
        # Under a pinned platform, the turning is what the crank's end leaves of the tool's velocity.
        crank = 1j * (centres[0] - platform.grounds[0]) * rates[0]
        spin = ((velocity - crank) / (tool - pins[0])).imag if platform.pinned else twist[2]
        for i, pin in enumerate(pins):
            add(f"pin velocity {i + 1}", pin, scale * (velocity + 1j * spin * (pin - tool)), palette.joint(i))
        main, name, letter = scale * velocity, "velocity", " v"
    else:
        for i, effort in enumerate([] if state.efforts is None else state.efforts.tolist()):
            if not platform.turns[i]:
                add(
                    f"effort {i + 1}",
                    pins[i],
                    scale * effort * complex(turn(np.angle(pins[i] - centres[i]))),
                    palette.joint(i),
                )
            elif abs(effort) * scale > 1e-4 * size**2:
                radius = size * (0.05 + 0.2 * min(abs(effort) * scale / size**2, 1))
                drawn.strokes.append(
                    Stroke(
                        f"effort {i + 1}",
                        turning_arrow(_xyz(platform.grounds[i]), np.sign(effort) * Z, radius),
                        palette.joint(i),
                        2.5,
                    )
                )
        main, name, letter = scale * complex(*state.wrench[:2]), "force", " F"
    drawn.labels.append(Label(letter, _xyz(add(name, tool, main, palette.highlight, 3.5)), palette.highlight))

    def line(through: complex, other: complex, length: float) -> Floats:
        return _xyz(through) + np.outer([-length, length], _xyz(complex(turn(np.angle(through - other)))))

    near = state.near
    if near.losing < _NEAR:
        end = tool if platform.pinned and near.leg == 0 else pins[near.leg]
        drawn.strokes.append(
            Stroke("lost direction", [line(end, centres[near.leg], 0.5 * size)], palette.warning, 2.5, "dash")
        )
    if near.loose < _NEAR:
        others = [platform.grounds[0] if platform.pinned else centres[0], *centres[1:]]
        drawn.strokes.append(
            Stroke(
                "leg lines",
                [line(a, b, 20 * size) for a, b in zip(pins, others, strict=True)],
                palette.warning,
                1,
                "dot",
            )
        )
        velocity, spin = near.motion
        free = [velocity + 1j * spin * (at - tool) for at in (tool, *pins)]
        for i, (at, vector) in enumerate(zip((tool, *pins), free, strict=True)):
            for sense in (1, -1):
                add(
                    f"free motion {i}",
                    at,
                    sense * 0.22 * size * vector / max(map(abs, free)),
                    palette.warning,
                    2,
                )
        if abs(velocity) < 20 * size * abs(spin):
            drawn.dots.append(
                Dots("meeting point", _xyz(tool + 1j * velocity / spin)[None], palette.warning, "circle", 11)
            )
    return drawn


def edit(setup: LinkageSetup, path: Sequence[str], text: str) -> LinkageSetup:
    if path[0] == "picture":
        return replace(setup, picture=inputs.choice(text, "Picture", PICTURES))
    state = _State(setup)
    if (index := int(path[1])) >= setup.platform.dof:
        return setup
    rates, tool, wrench = (each.tolist() for each in (*state.velocity, state.wrench))
    if path[0] == "wrench":
        wrench[index] = PLAIN.read(text.partition("N")[0], f"Tool {_WRENCH[index]}")
        return replace(setup, wrench=tuple(wrench))
    if path[0] == "tool":
        tool[index] = pose_kinds(setup)[index].read_rate(text, f"Tool {_TOOL[index]}")
        return replace(setup, velocity=Given(tuple(tool), tool=True))
    rates[index] = (
        Display(setup.platform.actuators, setup.angles)
        .joints[index]
        .read_rate(text, f"Actuator {index + 1} rate")
    )
    return replace(setup, velocity=Given(tuple(rates)))
