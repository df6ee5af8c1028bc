"""The Jacobian, by partial derivatives."""

from functools import reduce
from operator import matmul

import numpy as np

from pykin.arrays import Floats
from pykin.explain.figures import arrow_to
from pykin.explain.forward.matrices import list_givens
from pykin.explain.jacobians.ending import InSymbols, collect, column_arrow, invert
from pykin.explain.links import Link, all_moves, symbols_of, variables
from pykin.explain.notation import printed
from pykin.explain.products import Product, on_shorthands, shorthand_for, written_out
from pykin.explain.sheet import Derivation, Sheet
from pykin.explain.symbols import with_prime
from pykin.explain.terms import (
    ZERO,
    Rows,
    Term,
    column,
    derivative,
    matrix,
    shorthands_in,
    symbol,
    total,
)
from pykin.setups.robot import SerialArm
from pykin.text.quantities import Display

# A position with more symbols than this is differentiated matrix by matrix.
_READABLE = 70
_COLUMNS = (
    "Each joint gives a column: the position's derivatives, "
    "and under them the joint's axis if it is revolute. "
    "Angles are differentiated in radians, so a revolute joint's column is the velocity for 1 rad/s."
)


def derivation(mechanism: SerialArm, links: list[Link], display: Display, q: Floats) -> Derivation:
    chain, names = display.chain, variables(display.chain)
    sheet = Sheet(chain.size, symbols=symbols_of(chain, links))
    list_givens(sheet, mechanism, links, display, q)
    product = Product(all_moves(links), q, shorthand_for(links) if chain.dof > 3 else written_out)
    position, rows = product.position, product.jacobian(names)
    tip, readable = np.array([x.value for x in position]), sum(x.size for x in position) <= _READABLE
    sheet.step("Write the tool's position", "It is the last column of the product of the link matrices.")
    if readable:
        _write_position(sheet, position, rows)
    else:
        factors = _write_factors(sheet, links, q)
    sheet.draw(arrow_to(tip))

    J = np.zeros((6, chain.dof))
    for index, name in enumerate(names):
        sheet.step(
            f"Differentiate with respect to {printed(name)}",
            "This is how the tool moves when only this joint does.",
        )
        if chain.turns[index]:
            sheet.say("The tool also rotates about this joint's axis k.")
        else:
            sheet.say("A prismatic joint does not rotate the tool.")
        if readable:
            for row, letter in enumerate("xyz"):
                if position[row] is not ZERO:
                    J[row, index] = sheet.let(f"∂{sheet.unused(letter)}/∂{name}", rows[row][index]).value
        else:
            J[:3, index] = _by_product_rule(sheet, links, factors, name)
        axis, k = column(row[index] for row in rows[3:]), f"k_{index + 1}"
        if axis.value.any():
            J[3:, index] = (sheet.let(k, axis) if readable else sheet.show(k, axis.value)).value[:, 0]
        sheet.draw(column_arrow(tip, J[:3, index], chain, index))
    collect(sheet, chain, q, J, _COLUMNS)
    invert(sheet, chain, q, J, InSymbols(rows, product) if readable else None)
    return Derivation("The Jacobian, by partial derivatives", sheet.steps, J)


def _write_position(sheet: Sheet, position: list[Term], jacobian: Rows) -> None:
    """Lists the shorthands that the position and its derivatives have, and works the position out."""
    sheet.steps[-1].givens = shorthands_in([*position, *(x for row in jacobian for x in row)])
    sheet.say(on_shorthands(position))
    for name, x in zip("xyz", position, strict=True):
        if x is not ZERO:
            sheet.let(name, x)


def _write_factors(sheet: Sheet, links: list[Link], q: Floats) -> list[Rows]:
    """Works out each link's matrix."""
    sheet.say(
        "Each joint appears in its own matrix, so only that matrix needs differentiating. T₂, say, is the "
        "pose of frame 2, and p₂ is the tool's position in that frame."
    )
    factors = [Product(link.moves, q).pose for link in links]
    for link, rows in zip(links, factors, strict=True):
        sheet.let(link.name, matrix(rows))
    return factors


def _by_product_rule(sheet: Sheet, links: list[Link], factors: list[Rows], variable: str) -> Floats:
    """∂p/∂q = Σ Tᵢ₋₁·A′ᵢ·pᵢ, over the links that the variable moves."""
    values, terms = [matrix(rows).value for rows in factors], []
    for at, (link, rows) in enumerate(zip(links, factors, strict=True)):
        if any(move.name == variable for move in link.moves):
            own = sheet.let(
                with_prime(sheet.unused(link.name)),
                matrix([[derivative(x, variable) for x in row] for row in rows]),
            )
            before = symbol(
                sheet.unused(f"T_{at - 1 if links[0].is_base else at}"),
                reduce(matmul, values[:at], np.eye(4)),
            )
            after = symbol(
                sheet.unused(f"p_{link.index}"), reduce(matmul, values[at + 1 :], np.eye(4))[:, 3:]
            )
            terms.append(before @ own @ after if at else own @ after)
    return np.asarray(sheet.let(f"∂p/∂{variable}", total(terms)).value[:3, 0])
