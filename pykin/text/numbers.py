"""Numbers as people type them: `0,35`, `−1.5`, `90°`, `3pi/4`, `sqrt(2)`. Parsed, never evaluated."""

import math
import re
import unicodedata
from typing import Literal

from pykin import inputs
from pykin.inputs import InputError
from pykin.wording import quoted

AngleUnit = Literal["deg", "rad"]
ANGLE_UNITS: tuple[AngleUnit, ...] = ("deg", "rad")
MAX_TYPED, _MAX_PASTED = 100, 2000
METRES = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254}

_SPELLINGS = str.maketrans(
    {
        "−": "-",
        "–": "-",
        "—": "-",
        "×": "*",
        "·": "*",
        "÷": "/",
        "⁄": "/",
        "π": "pi",
        "√": "sqrt",
        "º": "°",
        "˚": "°",
    }
    | {"²": "^2", "³": "^3", "\u200b": "", "\ufeff": ""}
)
_TOKEN = re.compile(r"(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[-+]?[0-9]+)?|pi|sqrt|\*\*|\S")
# A unit ends a term, as in `90°` or `90° + 15°`.
_UNIT = re.compile(r"\s*(?:(°|deg(?:rees?)?)|(rad(?:ians?)?))(?=\s*(?:[-+)]|$))")
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


def read_number(text: str, field: str) -> float:
    """A length or another plain number.

    >>> read_number("0,35", "length"), read_number("−sqrt(4)/8", "x")
    (0.35, -0.25)
    """
    plain = _normalised(text, field)
    if _UNIT.search(plain):
        raise InputError(field, f"is not an angle, so {quoted(text)} does not fit. Leave out the unit.")
    return _Arithmetic(plain, text, field).value()


def pasted(text: str, field: str) -> str:
    """The text of a vector or a matrix, unless it is too long for one."""
    if len(text) > _MAX_PASTED:
        raise InputError(field, f"is {len(text)} characters long. The limit is {_MAX_PASTED}.")
    return text


def read_numbers(text: str, field: str) -> list[float]:
    """A vector or a matrix, as typed or as pasted from a program. With spaces between, commas are decimal.

    >>> read_numbers("[0, 0,1; -2]", "axis"), read_numbers("0,5  1", "axis")
    ([0.0, 0.0, 1.0, -2.0], [0.5, 1.0])
    """
    plain = re.sub(r"^\s*\((.*)\)\s*$", r"\1", re.sub(r"[\[\];]", " ", pasted(text, field)), flags=re.DOTALL)
    decimal = not re.search(r",(?![0-9])|\.|,[0-9]+,", plain) and len(plain.split()) > 1
    return [read_number(word, field) for word in (plain if decimal else plain.replace(",", " ")).split()]


def read_angle(text: str, field: str, unit: AngleUnit) -> float:
    """An angle, in radians. It is read in `unit` unless it names its own or is a multiple of π.

    >>> read_angle("90", "θ", "deg") == read_angle("pi/2", "θ", "deg") == read_angle("90°", "θ", "rad")
    True
    """
    plain = _normalised(text, field)
    named = {"deg" if found[1] else "rad" for found in _UNIT.finditer(plain)}
    if len(named) > 1 or (
        named == {"deg"} and unit_of_angle(_UNIT.sub("", plain)) and re.search(".[-+]", plain)
    ):
        raise InputError(field, f"{quoted(text)} mixes degrees and radians. Use one of them.")
    value = _Arithmetic(_UNIT.sub("", plain), text, field).value()
    return math.radians(value) if (unit_of_angle(plain) or unit) == "deg" else value


def unit_of_angle(text: str) -> AngleUnit | None:
    """The unit that a typed angle names, or implies by being a multiple of π."""
    plain = text.translate(_SPELLINGS).lower()
    if named := _UNIT.search(plain):
        return "deg" if named[1] else "rad"
    return "rad" if re.search(r"(?<![/\sa-z])\s*pi|^pi", plain) else None


def _normalised(text: str, field: str) -> str:
    if len(text) > MAX_TYPED:
        raise InputError(field, f"is too long for a number. The limit is {MAX_TYPED} characters.")
    spelled = re.sub(r"(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text).translate(_SPELLINGS)
    return unicodedata.normalize("NFKC", spelled).translate(_SPELLINGS).strip().lower()


class _Arithmetic:
    """Recursive descent: a sum of products of signed powers of atoms."""

    def __init__(self, plain: str, typed: str, field: str) -> None:
        self.tokens = _TOKEN.findall(plain)
        self.typed, self.field = quoted(typed.strip()), field

    def value(self) -> float:
        if not self.tokens:
            raise InputError(self.field, "is empty. Type a number.")
        try:
            result = self._sum()
        except InputError:
            raise
        except (ArithmeticError, ValueError):
            raise InputError(self.field, f"{self.typed} has no finite, real value.") from None
        if self.tokens:
            raise self._not_a_number()
        return inputs.number(result, self.field)

    def _not_a_number(self) -> InputError:
        return InputError(self.field, f"{self.typed} is not a number. Type one such as 0.35, -1.5 or pi/2.")

    def _take(self, *wanted: str) -> str | None:
        return self.tokens.pop(0) if self.tokens and self.tokens[0] in wanted else None

    def _sum(self) -> float:
        result = self._product()
        while sign := self._take("+", "-"):
            result += self._product() * (1 if sign == "+" else -1)
        return result

    def _product(self) -> float:
        result = self._signed()
        while True:
            if self._take("/"):
                result /= self._signed()
            elif self._take("*") or self.tokens[:1] in (["pi"], ["sqrt"], ["("]):
                result *= self._signed()
            else:
                return result

    def _signed(self) -> float:
        if sign := self._take("+", "-"):
            return self._signed() * (1 if sign == "+" else -1)
        base = self._atom()
        return math.pow(base, self._signed()) if self._take("^", "**") else base

    def _atom(self) -> float:
        if self._take("pi"):
            return math.pi
        if self._take("sqrt"):
            return math.sqrt(self._atom())
        if self._take("("):
            result = self._sum()
            if not self._take(")"):
                raise self._not_a_number()
            return result
        if not self.tokens or not re.search("[0-9]", self.tokens[0]):
            raise self._not_a_number()
        digits = self.tokens.pop(0)
        if _THOUSANDS_OR_DECIMALS.fullmatch(digits):
            either = f"{digits.replace(',', '.')} or {digits.replace(',', '')}"
            raise InputError(self.field, f"{digits} could mean {either}. Type the one you mean.")
        return float(digits.replace(",", "."))
