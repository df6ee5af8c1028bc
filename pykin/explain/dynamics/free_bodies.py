"""The forces in a linkage in one pose, from the free body of each link."""

from collections.abc import Iterable

import numpy as np

from pykin.dynamics.free_bodies import Action, Forces, Unknown
from pykin.explain.figures import Mark
from pykin.explain.loops.linkage.writing import PAPER, arrow
from pykin.explain.notation import printed
from pykin.explain.sheet import Derivation, Sheet
from pykin.explain.terms import ZERO, Term, number, symbol, times, total
from pykin.loops.model import GROUND
from pykin.text.quantities import NOISE, Quantity

# In sizes: the arrow of the largest force on a link.
_ARROW = 0.3
_SINGULAR = (
    "The linkage is at a singularity, where these equations have no solution: the forces have no bound."
)
_INDETERMINATE = (
    "There are more unknowns than equations, because some constraints repeat others. How the links share "
    "the load then depends on their stiffness. These are the least forces that hold."
)


def _rounded(value: float) -> Term:
    """A number in an equation, with the four digits that it is written with."""
    return number(float(f"{value:.4g}") if abs(value) > 1e-12 else 0)


class _Working:
    """The sheet, and a term for each of the unknowns of the one state in `forces`.

    A pin that joins just two links, and carries nothing itself, pushes them equally and oppositely. So one
    unknown serves for both, as in the textbooks, and the pin needs no equations of its own.
    """

    def __init__(self, forces: Forces) -> None:
        self.forces, self.chain, self.sheet = forces, forces.chain, Sheet(forces.chain.size)
        self.plain_pins = [point for point in self.chain.moving if self._is_plain(point)]
        self.terms: list[Term] = []
        # The meaning of each unknown that is solved for.
        self.meanings: dict[Term, str] = {}
        for unknown, value in zip(forces.unknowns, forces.values[0].tolist(), strict=True):
            self.terms.append(self._term(unknown, value))

    def _is_plain(self, point: int) -> bool:
        forces = self.forces
        kinds = {unknown.kind for unknown, _ in self._acting_on("pin", point)}
        is_loaded = forces.point_masses[0, point] or (point == self.chain.output and forces.tool_force[0])
        return not is_loaded and kinds <= {"pin x", "pin y"} and len(self.chain.links_at(point)) <= 2

    def _acting_on(self, on: str, part: int) -> list[tuple[Unknown, Action]]:
        pairs = ((unknown, action) for unknown in self.forces.unknowns for action in unknown.actions)
        return [(unknown, action) for unknown, action in pairs if (action.on, action.part) == (on, part)]

    def _term(self, unknown: Unknown, value: float) -> Term:
        chain, index = self.chain, unknown.number
        if unknown.kind == "driver":
            name, meaning = ("τ", "torque of driver") if chain.turns[index] else ("P", "push of cylinder")
            return self._named(f"{name}_{index + 1}", value, f"{meaning} {index + 1}")
        if unknown.kind in ("slider force", "slider moment"):
            slider, (name, what) = (
                chain.sliders[index],
                ("S", "force") if unknown.kind == "slider force" else ("M", "moment"),
            )
            return self._named(
                f"{name}_{index + 1}",
                value,
                f"{what} of {chain.links[slider.link].name} on {chain.slider_name(slider)}",
            )
        if index in self.plain_pins:
            earlier = zip(self.forces.unknowns, self.terms, strict=False)
            if len(chain.links_at(index)) == 1:
                return ZERO
            if twins := [
                term for other, term in earlier if (other.kind, other.number) == (unknown.kind, index)
            ]:
                return -twins[0]
        axis, count = unknown.kind[-1], sum(term.name.startswith("F") for term in self.meanings) // 2 + 1
        return self._named(
            f"F_{axis}{count}",
            value,
            f"{axis} of pin {chain.names[index]} on {chain.links[unknown.link].name}",
        )

    def _named(self, name: str, value: float, meaning: str) -> Term:
        term = symbol(name, value)
        self.meanings[term] = meaning
        return term

    def on(self, on: str, part: int) -> list[tuple[Term, int, complex, float]]:
        """Each unknown that acts on a link or a pin, with the point, force and moment of one unit of it."""
        terms = {id(unknown): term for unknown, term in zip(self.forces.unknowns, self.terms, strict=True)}
        return [
            (terms[id(unknown)], action.point, complex(np.ravel(action.force)[0]), action.moment)
            for unknown, action in self._acting_on(on, part)
        ]

    def state(self, shares: Iterable[tuple[float, Term]], known: float, needed: float) -> None:
        """Writes that the unknowns' shares and a `known` load add up to what is `needed`."""
        terms = (_with_coefficient(coefficient, term) for coefficient, term in shares)
        self.sheet.state(total([*terms, _rounded(known)]), _rounded(needed))


def _with_coefficient(coefficient: float, term: Term) -> Term:
    if term.op == "negative":
        return -_with_coefficient(coefficient, -term)
    return ZERO if term is ZERO else times(_rounded(coefficient), term)


def derivation(forces: Forces) -> Derivation:
    """The working for the one state in `forces`."""
    work = _Working(forces)
    _write_givens(work)
    _write_inertia(work)
    _write_unknowns(work)
    for link in range(1, len(work.chain.links)):
        _write_link(work, link)
    for point in (point for point in work.chain.moving if point not in work.plain_pins):
        _write_pin(work, point)
    _write_solution(work)
    return Derivation("Forces, by free bodies", work.sheet.steps, forces.efforts[0])


def _short(values: Iterable[float], largest: float) -> list[str]:
    return [Quantity(None, "", NOISE * largest).short(value) for value in values]


def _centre_marks(work: _Working, links: Iterable[int]) -> list[Mark]:
    metres, bodies = work.forces.dynamics.metres, work.forces.dynamics.links
    return [
        PAPER.line(complex(work.forces.centres[0, 0, i]) / metres, label="G") for i in links if bodies[i].mass
    ]


def _point_masses(work: _Working) -> dict[int, str]:
    """What the tables call the block or the payload at each point that has one."""
    return {i: f"mass at {name}" for i, name in enumerate(work.chain.names) if work.forces.point_masses[0, i]}


def _write_givens(work: _Working) -> None:
    forces, step = work.forces, work.sheet.steps[0]
    dynamics, size = forces.dynamics, work.chain.size * forces.dynamics.metres
    step.text = (
        "Each link's mass, its centre of mass G in this pose, and its moment of inertia about G. "
        "All is in kilograms, metres and seconds."
    )
    step.givens += [symbol("g_x", dynamics.gravity.real), symbol("g_y", dynamics.gravity.imag)]
    step.table = [["Link", "m", "G x", "G y", "I"]]
    for link, body, centre in list(
        zip(work.chain.links, dynamics.links, forces.centres[0, 0].tolist(), strict=True)
    )[1:]:
        place = _short((centre.real, centre.imag), size)
        step.table.append(
            [link.name, *_short([body.mass], 0), *place, *_short([body.inertia * dynamics.metres**2], 0)]
        )
    for point, name in _point_masses(work).items():
        place = _short((forces.points[0][0, point].real, forces.points[0][0, point].imag), size)
        step.table.append([name, *_short([forces.point_masses[0, point]], 0), *place, "0"])
    step.marks += _centre_marks(work, range(1, len(work.chain.links)))


def _write_inertia(work: _Working) -> None:
    forces, sheet = work.forces, work.sheet
    sheet.step(
        "What the motion needs",
        "The acceleration analysis gives each link's α, and the acceleration a of its centre. It needs the "
        "force m·a and the moment I·α. Their opposites are its inertia force and its inertia moment.",
    )
    points = _point_masses(work)
    at, no_turning = list(points), np.zeros(len(points))
    a, alpha = (
        np.append(forces.centres[2, 0], forces.points[2][0, at]),
        np.append(forces.motion.links[2, 0], no_turning),
    )
    ma = -np.append(forces.inertia_forces[0], forces.point_inertia_forces[0, at])
    I_alpha = -np.append(forces.inertia_moments[0], no_turning)
    # Each column's noise goes by the largest of its kind.
    columns = [
        (a.real, a),
        (a.imag, a),
        (alpha, a / (work.chain.size * forces.dynamics.metres)),
        (ma.real, ma),
        (ma.imag, ma),
        (I_alpha, I_alpha),
    ]
    cells = [_short(values[1:], float(np.abs(alike).max())) for values, alike in columns]
    names = [*(link.name for link in work.chain.links[1:]), *points.values()]
    sheet.steps[-1].table = [
        ["Link", "a x", "a y", "α", "m·a x", "m·a y", "I·α"],
        *map(list, zip(names, *cells, strict=True)),
    ]
    x, y = _short((forces.shaking_force[0].real, forces.shaking_force[0].imag), float(np.abs(ma).max()))
    sheet.remark(f"All inertia forces together shake the frame with ({x}, {y}) N.")
    sheet.draw(*_centre_marks(work, range(1, len(work.chain.links))))


def _write_unknowns(work: _Working) -> None:
    work.sheet.step(
        "The unknowns",
        "A pin has two, its force along x and along y. It pushes the second of its links the opposite way. "
        + "A slider's force is across its guide, to the left. " * bool(work.chain.sliders)
        + "Anticlockwise is positive.",
    )
    work.sheet.steps[-1].table = [
        ["Unknown", "Meaning"],
        *([printed(term.name), meaning] for term, meaning in work.meanings.items()),
    ]


def _write_link(work: _Working, link: int) -> None:
    """ΣF = m·a along x and along y, and ΣM = I·α about the centre of mass."""
    forces, dynamics, acting = work.forces, work.forces.dynamics, work.on("link", link)
    work.sheet.step(
        f"The free body of {work.chain.links[link].name}",
        "The forces along x and along y, with its weight, add up to m·a. "
        "Their moments about G add up to I·α.",
    )
    weight, needed = dynamics.links[link].mass * dynamics.gravity, -complex(forces.inertia_forces[0, link])
    work.state(((force.real, term) for term, _, force, _ in acting), weight.real, needed.real)
    work.state(((force.imag, term) for term, _, force, _ in acting), weight.imag, needed.imag)
    arms = (forces.points[0, 0] - forces.centres[0, 0, link]).tolist()
    moments = (
        ((arms[point].conjugate() * force).imag + moment, term) for term, point, force, moment in acting
    )
    load = -dynamics.moment if link == work.chain.output_link != GROUND else 0.0
    work.state(moments, load, -float(forces.inertia_moments[0, link]))
    work.sheet.draw(*_centre_marks(work, [link]), *_force_arrows(work, acting))


def _write_pin(work: _Working, point: int) -> None:
    forces, acting = work.forces, work.on("pin", point)
    mass, is_output = float(forces.point_masses[0, point]), point == work.chain.output
    work.sheet.step(
        f"The free body of the pin {work.chain.names[point]}", "Each link pushes back on the pin."
    )
    if mass:
        work.sheet.say(f"It carries {mass:.4g} kg, whose weight and inertia count here.")
    if is_output and forces.tool_force[0]:
        work.sheet.say("So does the reaction to the force that it exerts.")
    known = mass * forces.dynamics.gravity - (complex(forces.tool_force[0]) if is_output else 0)
    needed = -complex(forces.point_inertia_forces[0, point])
    work.state(((force.real, term) for term, _, force, _ in acting), known.real, needed.real)
    work.state(((force.imag, term) for term, _, force, _ in acting), known.imag, needed.imag)
    work.sheet.draw(PAPER.line(complex(forces.motion.points[0, 0, point])))


def _force_arrows(work: _Working, acting: list[tuple[Term, int, complex, float]]) -> list[Mark]:
    """The forces on a link as they were solved, all to one scale."""
    at_points: dict[int, complex] = {}
    for term, point, force, _ in acting:
        at_points[point] = at_points.get(point, 0) + term.value * force
    largest, places = max(map(abs, at_points.values())), work.forces.motion.points[0, 0].tolist()
    if not largest > 0:
        return []
    scale = _ARROW * work.chain.size / largest
    return [arrow(places[point], places[point] + scale * force) for point, force in at_points.items()]


def _write_solution(work: _Working) -> None:
    sheet, chain = work.sheet, work.chain
    count = 3 * (len(chain.links) - 1) + 2 * (len(chain.moving) - len(work.plain_pins))
    sheet.step(
        "Solve",
        f"These are {count} linear equations in {len(work.meanings)} unknowns. "
        "Forces are in N, and moments in N·m.",
    )
    if not np.isfinite(work.forces.values).all():
        sheet.steps[-1].failure = _SINGULAR
        return
    largest = max(abs(term.value) for term in work.meanings)
    sheet.steps[-1].givens += [
        term if abs(term.value) > NOISE**2 * largest else symbol(term.name, 0.0) for term in work.meanings
    ]
    if len(work.meanings) > count:
        sheet.remark(_INDETERMINATE)
