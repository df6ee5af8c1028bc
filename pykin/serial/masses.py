"""The masses of links and of a payload, as people give them. They are in kilograms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from pykin.arrays import Floats
from pykin.fields.codec import Scope
from pykin.fields.lists import ListOf
from pykin.fields.quantities import KILOGRAMS, LENGTH, Number, Numbers, Position
from pykin.fields.records import Key, Record
from pykin.inputs import InputError
from pykin.serial.bodies import MOMENT_OF_INERTIA, Inertia

Tensor = tuple[tuple[float, ...], ...]
MASS = Number(KILOGRAMS, least=0)
# The row and the column of each entry of a tensor, in the order that they are listed in.
TENSOR_ENTRIES = {"xx": (0, 0), "yy": (1, 1), "zz": (2, 2), "xy": (0, 1), "xz": (0, 2), "yz": (1, 2)}
# Two entries that should be equal may differ by this share of the largest, from rounding.
_ASYMMETRY = 1e-6


def _check_tensor(rows: Tensor, where: str, scope: Scope) -> None:
    tensor = np.array(rows)
    if np.abs(tensor - tensor.T).max() > _ASYMMETRY * np.abs(tensor).max():
        raise InputError(where, "must be symmetric: Ixy equals Iyx, and so on.")
    if (least := tensor.diagonal().min()) < 0:
        raise InputError(where, f"has {least:g} on its diagonal, but no moment of inertia is negative.")


TENSOR = ListOf(Numbers([MOMENT_OF_INERTIA] * 3), least=3, most=3).checked(_check_tensor)


def tensor_of(entries: Sequence[float]) -> Tensor:
    """The tensor with the entries xx, yy and zz, and perhaps xy, xz and yz."""
    xx, yy, zz, xy, xz, yz = [*entries, 0.0, 0.0, 0.0][:6]
    return (xx, xy, xz), (xy, yy, yz), (xz, yz, zz)


@dataclass(frozen=True)
class LinkMass:
    """A link's mass. Given nothing else, the link is a thin rod. With a centre alone, it is a point mass.

    Attributes:
        centre: The centre of mass, in the link's frame.
        inertia: The 3×3 tensor about the centre of mass, along that frame's axes.
    """

    mass: Annotated[float, MASS] = 0.0
    centre: Annotated[tuple[float, ...] | None, Key(Numbers([LENGTH] * 3), nullable=True)] = None
    inertia: Annotated[Tensor | None, Key(TENSOR, nullable=True)] = None

    @staticmethod
    def of(inertia: Inertia) -> "LinkMass":
        """The one that states all of this inertia."""
        if not (inertia.mass or any(inertia.moments)):
            return NO_MASS
        rows = tuple(map(tuple, inertia.tensor.tolist()))
        return LinkMass(inertia.mass, inertia.centre, rows if any(inertia.moments) else None)

    def spread(self, start: Floats, end: Floats) -> Inertia:
        """The inertia of the link that runs between two points of its frame.

        About its middle, a rod along the vector L has the tensor m/12·(|L|²·1 − L·Lᵀ).

        >>> LinkMass(3.0).spread(np.zeros(3), np.array([2.0, 0, 0])).moments[:3]
        (0.0, 1.0, 1.0)
        """
        if self.inertia is not None:
            tensor = np.array(self.inertia)
        elif self.centre is not None:
            tensor = np.zeros((3, 3))
        else:
            L = end - start
            tensor = self.mass / 12 * ((L @ L) * np.eye(3) - np.outer(L, L))
        return Inertia.of("", self.mass, (start + end) / 2 if self.centre is None else self.centre, tensor)


NO_MASS, LINK_MASS = LinkMass(), Record(LinkMass)


@dataclass(frozen=True)
class Payload:
    """What the tool carries: a point mass, at a `centre` in the tool's frame."""

    mass: Annotated[float, MASS] = 0.0
    centre: Position = (0.0, 0.0, 0.0)
