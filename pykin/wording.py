"""How numbers and lists read in a message or a table."""

import math
import re
from collections.abc import Iterable

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def fixed(value: float, decimals: int) -> str:
    """A number with so many decimals, and no sign on a zero.

    >>> fixed(-1e-9, 2)
    '0.00'
    """
    return f"{round(float(value), decimals) + 0.0:.{decimals}f}"


def significant(value: float, unit: str = "") -> str:
    """Four significant digits, which is enough to check homework, but never fewer than the whole part.

    >>> significant(0.123456, "m"), significant(12345.6), significant(2.0)
    ('0.1235 m', '12346', '2')
    """
    digits = fixed(value, 0) if 1e3 <= abs(value) < 1e12 else f"{value + 0.0:.4g}"
    return f"{digits} {unit}".rstrip()


def degrees(angle: float) -> str:
    """An angle in radians, written in degrees."""
    return f"{fixed(math.degrees(angle), 2)}°"


def subscript(number: int | str) -> str:
    """A number in lowered digits, such as ₁₂."""
    return str(number).translate(_SUBSCRIPTS)


def listed(words: Iterable[str], last: str = "and") -> str:
    """Words joined as in a sentence.

    >>> listed("abc", "or")
    'a, b or c'
    """
    *rest, final = words
    return f"{', '.join(rest)} {last} {final}" if rest else final


def counted(number: int, singular: str, plural: str = "") -> str:
    return f"{number} {singular if number == 1 else plural or singular + 's'}"


def quoted(value: object) -> str:
    """A user's value, short enough to repeat in a message and free of control characters."""
    text = repr(value)
    return text if len(text) <= 42 else f"{text[:40]}…"


def file_stem(title: str) -> str:
    """A title as the start of a file's name, such as "my-arm"."""
    return "-".join(re.findall(r"[^\W_]+", title.lower()))[:60]


def round_step(about: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that does not exceed `about`."""
    power = 10.0 ** math.floor(math.log10(about))
    return float(f"{max(n for n in (1, 2, 5) if n == 1 or n * power <= about) * power:.1e}")
