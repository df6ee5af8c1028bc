"""Text in a single-stroke font, Hershey's Simplex Roman."""

import unicodedata
from functools import cache
from importlib.resources import files

import numpy as np

from pykin.arrays import Complexes
from pykin.inputs import InputError
from pykin.wording import quoted

# In the font's own steps: a capital's height, and how far its base line is under the origin of a glyph.
_CAPITAL, _BASE_LINE = 21, 9
# Strokes from a little over the middle of a letter's top.
_ACCENTS = {
    "\u0300": [[-2 + 4j, 2]],
    "\u0301": [[-2, 2 + 4j]],
    "\u0302": [[-4, 4j, 4]],
    "\u0303": [[-4, -2 + 2j, 2, 4 + 2j]],
    "\u0308": [[-3, -3 + 2j], [3, 3 + 2j]],
    "\u030a": [[0, 2 + 2j, 4j, -2 + 2j, 0]],
    "\u030c": [[-4 + 4j, 0, 4 + 4j]],
}
_CEDILLA = "\u0327"
_PLAINER = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"', "–": "-", "—": "-", "−": "-", "ß": "ss"})


@cache
def _glyphs() -> dict[str, tuple[int, list[Complexes]]]:
    """Each letter's width and strokes.

    In the file, a line has its left and right edge and then its points. Each number is a letter, counted from
    R, with y going down. " R" lifts the pen.
    """
    _, *lines = (files(__package__) / "hershey.txt").read_text("ascii").splitlines()
    glyphs = {}
    for code, line in enumerate(lines, ord(" ")):
        left, right = (ord(letter) - ord("R") for letter in line[:2])
        parts = (np.frombuffer(part.encode(), np.int8) - ord("R") for part in line[2:].split(" R") if part)
        glyphs[chr(code)] = right - left, [xy[::2] - left + 1j * (_BASE_LINE - xy[1::2]) for xy in parts]
    return glyphs


def lettered(text: str, field: str) -> list[Complexes]:
    """The strokes of one line of text. It starts at the origin, and its capitals are 1 high."""
    strokes, at = list[Complexes](), 0
    for letter in unicodedata.normalize("NFC", text).translate(_PLAINER):
        plain, *accents = list(unicodedata.normalize("NFKD", letter))
        if plain not in _glyphs() or not set(accents) <= {*_ACCENTS, _CEDILLA}:
            raise InputError(
                field, f"has {quoted(letter)}, which the font lacks. It has Latin letters, digits and signs."
            )
        width, own = _glyphs()[plain]
        # An accent takes the place of the dot.
        own = own[1:] if accents and plain in "ij" else own
        top = width / 2 + 1j * (max((each.imag.max() for each in own), default=0) + 3)
        for accent in accents:
            marks = [top + np.array(each) for each in _ACCENTS.get(accent, ())]
            own = [*own, *(marks or [width / 2 + np.array([0, 2 - 3j, -2 - 5j])])]
        strokes += [(at + each) / _CAPITAL for each in own]
        at += width
    return strokes
