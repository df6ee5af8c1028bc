"""The simple shapes that stand for a mesh, packed so that they can travel in a link."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated

import numpy as np

from pykin.arrays import Floats, Ints
from pykin.fields.codec import IN_JSON, Codec, Json, Scope
from pykin.fields.plain import Text
from pykin.fields.quantities import PLAIN, Direction, Number
from pykin.fields.records import Record
from pykin.geometry.vectors import norm
from pykin.inputs import SMALLEST, InputError
from pykin.serial.bodies import MAX_PATH

# A number is two digits of base64, and so is below this. A surface has at most so many corners.
STEPS = 4096
_DIGITS = np.frombuffer(b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_", np.uint8)
_MOST_DIGITS = 400_000


class _Packed(Codec[str]):
    """Rows of so many whole numbers, written column by column."""

    def __init__(self, columns: int) -> None:
        self.digits = 2 * columns

    def read(self, given: object, where: str, scope: Scope = IN_JSON) -> str:
        if not (isinstance(given, str) and _is_packed(given) and len(given) % self.digits == 0):
            raise InputError(where, "is damaged. Open the mesh again.")
        return given

    def schema(self, kind: str) -> Json:
        return {
            "type": "string",
            "pattern": f"^([A-Za-z0-9_-]{{{self.digits}}})+$",
            "maxLength": _MOST_DIGITS,
        }


@lru_cache(maxsize=64)
def _is_packed(text: str) -> bool:
    return len(text) <= _MOST_DIGITS and bool(re.fullmatch("[A-Za-z0-9_-]+", text))


def _packed(rows: Ints) -> str:
    return bytes(_DIGITS[np.stack(np.divmod(rows.T, 64), axis=1)].ravel()).decode()


def _unpacked(text: str, columns: int) -> Ints:
    values = np.zeros(128, int)
    values[_DIGITS] = np.arange(64)
    digits = values[np.frombuffer(text.encode(), np.uint8)].reshape(columns, 2, -1)
    return np.asarray(64 * digits[:, 0] + digits[:, 1]).T


@dataclass(frozen=True)
class Cover:
    """Spheres that hold a mesh, in the unit of its file. With `triangles`, they are the corners of those.

    Attributes:
        low, step: A sphere's centre is low + step·(x, y, z), and its radius step·r.
        tolerance: How far it may stick out of the mesh.
    """

    low: Direction
    step: Annotated[float, Number(PLAIN, least=SMALLEST)]
    tolerance: Annotated[float, Number(PLAIN, least=0)]
    spheres: Annotated[str, _Packed(4)]
    triangles: Annotated[str, _Packed(3)] = ""

    @staticmethod
    def of(spheres: Floats, tolerance: float, faces: Ints | None = None) -> "Cover":
        """The cover of rows of x, y, z and radius. Each sphere grows by as much as rounding moves it."""
        centres, radii = spheres[:, :3], spheres[:, 3]
        # Coarser steps make a shorter link.
        finest = 0 if faces is not None else tolerance / 32
        step = float(f"{max(np.ptp(centres, axis=0).max() / 4000, radii.max() / 4000, finest, SMALLEST):.3g}")
        low = centres.min(axis=0).round(2 - math.floor(math.log10(step)))
        places = ((centres - low) / step).round().clip(0)
        grown = np.ceil((radii + norm(low + step * places - centres)) / step)
        if faces is not None:
            tolerance = 2 * step * float(grown.max())
        packed = _packed(np.column_stack([places, grown]).astype(int))
        triangles = "" if faces is None else _packed(faces)
        return Cover(tuple(low.tolist()), step, float(f"{tolerance:.3g}"), packed, triangles)

    @property
    def rows(self) -> Floats:
        """The x, y, z and radius of each sphere."""
        return np.asarray(self.step * _unpacked(self.spheres, 4) + (*self.low, 0))

    @property
    def faces(self) -> Ints:
        """The three corners of each triangle, by their indices."""
        return _unpacked(self.triangles, 3)


@lru_cache(maxsize=64)
def _has_its_corners(cover: Cover) -> bool:
    return bool(8 * cover.faces.max(initial=-1) < len(cover.spheres))


def _check_corners(cover: Cover, where: str, scope: Scope) -> None:
    if not _has_its_corners(cover):
        raise InputError(f"{where} triangles", "is damaged. Open the mesh again.")


COVER = Record(Cover).checked(_check_corners)


@dataclass(frozen=True)
class LinkCover:
    """The cover of a link's mesh, which its robot stretches by `proportions` and then scales as a whole.

    It is fine enough for an arm of `arm_size`, in the unit of the mesh's file.
    """

    mesh: Annotated[str, Text(MAX_PATH)]
    arm_size: Annotated[float, Number(PLAIN, least=0)]
    cover: Annotated[Cover, COVER]
    proportions: Direction = (1.0, 1.0, 1.0)
