"""A small arm's equations of motion by Lagrange's method: M, C and g in symbols, and then in numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement, product

import numpy as np

from pykin.explain.dynamics.weighed_arm import Part, WeighedArm
from pykin.explain.jacobians.simplifying import simplified
from pykin.explain.links import Link, Move, all_moves, variables
from pykin.explain.products import Product, on_shorthands, shorthand_for
from pykin.explain.sheet import Derivation
from pykin.explain.terms import (
    ZERO,
    Rows,
    Term,
    column,
    derivative,
    matrix,
    named_parts,
    number,
    symbol,
    times,
    total,
    transposed,
)
from pykin.geometry.transforms import apply, inverse
from pykin.setups.weight import gravity_of

MOST_JOINTS = 3
# With more named rotations than this, as a URDF's slanted frames give, nobody could read the formulas.
_MOST_TURNS = 6
# A length below this many sizes, or a moment below this share of the largest, is only rounding error.
_NOISE = 1e-9


def applies(arm: WeighedArm) -> bool:
    turns = [move for move in all_moves(arm.links) if move.turns and move.name]
    return arm.chain.dof <= MOST_JOINTS and len(turns) <= _MOST_TURNS


@dataclass(frozen=True)
class _Body:
    """A part in symbols: its mass, the `position` of its centre, and its `inertia` tensor in its link's axes.

    Its centre's velocity is `linear`·q̇, and its angular velocity in those axes is `angular`·q̇.
    """

    part: Part
    mass: Term
    position: list[Term]
    inertia: Rows
    linear: Rows
    angular: Rows


class _Working:
    """The sheet, with the symbols that its formulas are in."""

    def __init__(self, arm: WeighedArm) -> None:
        self.arm, self.sheet, self.names = arm, arm.first_step(), variables(arm.chain)
        self.shorthand = shorthand_for(arm.links)
        self.joints = range(arm.chain.dof)

    def short(self, term: Term) -> Term:
        """The term at its shortest. Masses and lengths come first in a product, then rates, then sines."""
        symbols = [each for each in named_parts([term]) if not each.parts]
        rates = [rate.name for rate in self.arm.rates]

        def place(each: Term) -> tuple[int, str]:
            order = [*self.names, *rates]
            return (order.index(each.name) + 1, "") if each.name in order else (0, each.name)

        return simplified(term, sorted(symbols, key=place), self.shorthand)

    def slope(self, term: Term, joint: int) -> Term:
        return derivative(term, self.names[joint])

    def in_rates(self, rows: Rows) -> Term:
        """The column that is these rows times q̇."""
        return column(total(map(times, row, self.arm.rates)) for row in rows)


def derivation(arm: WeighedArm) -> Derivation:
    work = _Working(arm)
    sheet = work.sheet
    sheet.say(
        "With the kinetic energy K and the potential energy V, each effort is d/dt(∂K/∂q̇) − ∂K/∂q + ∂V/∂q."
    )
    bodies = [_body(work, part) for part in arm.parts]
    bodies = _with_plain_inertias(work, bodies)
    sheet.say(on_shorthands(x for body in bodies for x in body.position))
    for body in bodies:
        _write_velocities(work, body)
    M = _mass_matrix(work, bodies)
    C = _coriolis_matrix(work, M)
    g = _gravity_terms(work, bodies)

    sheet.step("The equations of motion", "Together they give τ = M q̈ + C q̇ + g.")
    matrices = [
        sheet.show(name, matrix(rows).value)
        for name, rows in (("M", M), ("C", C), ("g(q)", [[x] for x in g]))
    ]
    accelerations, rates = (
        symbol(f"q{dots}", column(each).value)
        for dots, each in (("\u0308", arm.accelerations), ("\u0307", arm.rates))
    )
    efforts = sheet.let("τ", matrices[0] @ accelerations + matrices[1] @ rates + matrices[2])
    return arm.finished(sheet, "The equations of motion, by Lagrange", efforts.value.ravel())


def _body(work: _Working, part: Part) -> _Body:
    """Lists the part's mass, centre and inertia among the givens, and finds its velocities in symbols."""
    sheet, index = work.sheet, part.subscript
    mass = sheet.given(f"m_{index}", part.inertia.mass) if part.inertia.mass else ZERO
    to_centre = Product(_moves_to_centre(work, part), work.arm.q, work.shorthand)
    J = to_centre.jacobian(work.names)
    in_own_axes = transposed(
        [work.short(x) for x in to_centre.in_last_frame(axis)] for axis in transposed(J[3:])
    )
    tensor = part.inertia.tensor
    inertia = [[ZERO] * 3 for _ in range(3)]
    for i, j in combinations_with_replacement(range(3), 2):
        turns_about_both = all(any(x is not ZERO for x in in_own_axes[axis]) for axis in (i, j))
        if turns_about_both and abs(tensor[i, j]) > _NOISE * np.abs(tensor).max():
            inertia[i][j] = inertia[j][i] = symbol(
                sheet.unused(f"I_{'xyz'[i]}{'xyz'[j]}{index}"), tensor[i, j]
            )
    return _Body(part, mass, to_centre.position, inertia, J[:3], in_own_axes)


def _with_plain_inertias(work: _Working, bodies: list[_Body]) -> list[_Body]:
    """Lists the moments that matter.

    If each body has just one, as in the plane, it is called I₁, I₂ and so on.
    """
    moments = [named_parts(x for row in body.inertia for x in row) for body in bodies]
    if all(len(each) < 2 for each in moments):

        def renamed(body: _Body) -> _Body:
            name = work.sheet.unused(f"I_{body.part.subscript}")
            return replace(
                body,
                inertia=[[x if x is ZERO else symbol(name, x.value) for x in row] for row in body.inertia],
            )

        bodies = list(map(renamed, bodies))
    work.sheet.steps[0].givens += named_parts(x for body in bodies for row in body.inertia for x in row)
    return bodies


def _moves_to_centre(work: _Working, part: Part) -> list[Move]:
    """The moves from the world to the part's centre of mass, which end in its link's axes.

    As in the textbooks, a link's centre is measured from its joint, even if its frame is at its far end.
    """
    arm = work.arm
    *before, link = [*(link for link in arm.links if link.is_base), *arm.numbered_links[: part.number]]
    centre, moves = np.array(part.inertia.centre), list(link.moves)
    is_away = np.abs(centre).max() > _NOISE * arm.chain.size
    if is_away and _frame_is_at_far_end(link):
        centre -= apply(inverse(arm.frames[part.number]), arm.frames[part.number - 1, :3, 3])
        moves = [move for move in moves if move.turns]
    axes = np.flatnonzero(np.abs(centre) > _NOISE * arm.chain.size).tolist()
    suffix = f"c{part.subscript}" if part.subscript.isdigit() else part.subscript
    for axis in axes:
        given = work.sheet.given(f"{'l' if len(axes) == 1 else 'xyz'[axis]}_{suffix}", float(centre[axis]))
        moves.append(Move(False, axis, given.value, given.name))
    return [*all_moves(before), *moves]


def _frame_is_at_far_end(link: Link) -> bool:
    """Whether the link turns about the origin of the frame before its own."""
    return link.joint is not None and link.joint.turns and not link.at_joint


def _write_velocities(work: _Working, body: _Body) -> None:
    sheet, index = work.sheet, body.part.subscript
    sheet.step(
        f"The motion of {body.part.title}", "p is its centre of mass, and v is the derivative of that."
    )
    # A row that is zero in every pose, such as z for an arm in the plane, says nothing.
    shown = [i for i in range(3) if body.position[i] is not ZERO]
    shown = [0, 1, 2] if 2 in shown else [0, 1]
    sheet.let(f"p_{index}", column(body.position[i] for i in shown))
    sheet.state(symbol(sheet.unused(f"v_{index}")), work.in_rates([body.linear[i] for i in shown]))
    if any(x is not ZERO for row in body.inertia for x in row):
        sheet.say("ω is its angular velocity, in the axes of its link's frame.")
        sheet.state(symbol(sheet.unused(f"ω_{index}")), work.in_rates(body.angular))
    sheet.draw(work.arm.centre_mark(body.part))


def _mass_matrix(work: _Working, bodies: Sequence[_Body]) -> Rows:
    """M = Σ (m·Jᵥᵀ·Jᵥ + Jωᵀ·I·Jω)."""
    work.sheet.step(
        "Kinetic energy and the mass matrix",
        "Each body has the energy ½ m v·v + ½ ω·I ω. Their sum is K = ½ q̇ᵀ M q̇, in which M is symmetric.",
    )
    M = [[ZERO for _ in work.joints] for _ in work.joints]
    for i, j in combinations_with_replacement(work.joints, 2):
        shares = []
        for body in bodies:
            shares.append(_times(body.mass, work.short(total(row[i] * row[j] for row in body.linear))))
            for a, b in combinations_with_replacement(range(3), 2):
                pairs = {(a, b), (b, a)}
                turning = total(body.angular[x][i] * body.angular[y][j] for x, y in sorted(pairs))
                shares.append(_times(body.inertia[a][b], work.short(turning)))
        M[i][j] = M[j][i] = total(shares)
        work.sheet.let(f"M_{i + 1}{j + 1}", M[i][j])
    work.sheet.draw(*(work.arm.centre_mark(body.part) for body in bodies))
    return M


def _times(factor: Term, term: Term) -> Term:
    return ZERO if factor is ZERO else factor * term


def _coriolis_matrix(work: _Working, M: Rows) -> Rows:
    work.sheet.step(
        "Coriolis and centrifugal terms",
        "They arise because M changes with the pose. Entry (k, j) of C is the sum over i of "
        "½ (∂Mₖⱼ/∂qᵢ + ∂Mₖᵢ/∂qⱼ − ∂Mᵢⱼ/∂qₖ)·q̇ᵢ, whose factors are the Christoffel symbols.",
    )
    C = [[ZERO for _ in work.joints] for _ in work.joints]
    for k, j in product(work.joints, repeat=2):
        terms = []
        for i in work.joints:
            slopes = work.slope(M[k][j], i) + work.slope(M[k][i], j) - work.slope(M[i][j], k)
            terms.append(0.5 * slopes * work.arm.rates[i])
        C[k][j] = work.short(total(terms))
        work.sheet.let(f"C_{k + 1}{j + 1}", C[k][j])
    return C


def _gravity_terms(work: _Working, bodies: Sequence[_Body]) -> list[Term]:
    """gₖ = ∂V/∂qₖ."""
    sheet, gravity = work.sheet, np.array(gravity_of(work.arm.setup))
    sheet.step(
        "Potential energy and gravity",
        "V adds up each body's weight times its height. Its slopes are the efforts that hold the arm still.",
    )
    axes = np.flatnonzero(gravity).tolist()
    if len(axes) == 1:
        upwards = {
            axes[0]: number(-float(np.sign(gravity[axes[0]])))
            * sheet.given("g", float(abs(gravity[axes[0]])))
        }
    else:
        upwards = {axis: -sheet.given(f"g_{'xyz'[axis]}", float(gravity[axis])) for axis in axes}
    V = total(body.mass * g * body.position[axis] for body in bodies for axis, g in upwards.items())
    sheet.let("V", V)
    sheet.draw(*(work.arm.centre_mark(body.part) for body in bodies))
    slopes = [work.slope(V, k) for k in work.joints]
    return [sheet.let(f"g_{k}", slope) for k, slope in enumerate(slopes, 1)]
