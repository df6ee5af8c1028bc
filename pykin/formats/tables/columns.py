"""What the header of a DH table says about each column."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from pykin.serial.dh import RowType
from pykin.serial.masses import TENSOR_ENTRIES
from pykin.text.lengths import length_unit
from pykin.text.spelling import spelled_out

PARAMETERS = ("a", "alpha", "d", "theta")

_LONGEST_HEADING = 60
_ANGLE_UNITS = {
    "deg": r"°|degs?|degre?es?|degres?|grad|grados?|graus?|gradi|град\w*|度",
    "rad": r"rads?|radians?|radianes|radianos?|radianti?|рад\w*|弧度",
}
# In English, German, French, Spanish, Portuguese, Italian, Polish, Russian, Chinese and Japanese,
# once their accents are taken off. A word that is not here is asked about.
SLIDING = r"pr[iy][sz]mat\w*|schub\w*|glissiere|deslizante|поступательн\w*|移动(?:副|关节)?|平移|直動"
_TYPES: dict[RowType, str] = {
    "R": r"r|rev|revolut[eao]|revolucion|rot|rotary|rotating|rota[czt]ion(?:al|ale|nel|nelle)?|rotoidale?"
    r"|rotoide|rotati(?:f|v[aeo])|rotatorisch|giratori[ao]|continuous|hinge|dreh\w*|obrotow[aey]"
    r"|вращательн\w*|(?:旋转|转动)(?:副|关节)?|回転",
    "P": rf"p|pris|{SLIDING}|slide|slider|sliding|line(?:ar|are|al|aire)|tran?sla[czt]\w*|przesuwn[aey]",
    "F": r"f|fix(?:ed|[aeo])?|fij[ao]|fiss[ao]|fest|starr|rigid|none|固定|-|—",
}
_JOINT = r"^(?:joint|junta|articula[ct]ion|liaison|giunto) (?:de )?| joint$|(?<=\w)s?gelenk$"
_LIMIT = "(?:joint|q|theta)?(?:lim|limit)?(?:{})(?:lim|limit|bound)?(?:q|theta|angle)?"
_ROLES = {
    "alpha": "(?:link)?twist(?:angle)?(?:alpha)?|(?:alpha|alfa)(?:(?:link)?twist)?",
    "a": "(?:(?:link)?length)?[ar]?(?:(?:link)?length)?|aorr|rora|ar",
    "d": "(?:link)?(?:offset)?d(?:link)?(?:offset)?|linkoffset|(?:joint)?distance",
    "theta": "(?:(?:joint)?angle)?(?:th?eth?a|th|q)0?(?:(?:joint)?angle|off|offset)?|(?:joint)?angle"
    "|teta1|(?:joint|angle|angular)offset|offset(?:theta|angle)",
    "offset": "(?:joint)?(?:zero|home)(?:position|point)?offset|offset|off|offs|ofs",
    "direction": "(?:joint|axis|rot|rotation)?(?:dir|direction|sign|sense)|rotation",
    "flip": "(?:is)?(?:flip|flipped|reversed?|invert(?:ed)?)(?:rotation)?(?:direction|axis)?",
    "variable": "(?:joint)?var(?:iable)?",
    "type": "(?:joint|gelenk)?(?:type?|kind)|tipo(?:de\\w+)?|gelenkart|sigma|rp",
    "name": "(?:joint|link)?name",
    "follows": "follows|mimics?",
    "multiplier": "multiplier",
    "convention": "convention",
    "index": "[ijnk]|no|nr|num|number|idx|id|index|row|(?:joint|link|axis|frame)(?:no|number|index)?",
    "low": _LIMIT.format("min|minimum|minimo|low|lower|lo"),
    "high": _LIMIT.format("max|maximum|maximo|high|upper|hi"),
    "limits": "(?:joint|motion|working|theta|q)?(?:limits?|range)|rangeofmotion|qlim"
    "|rango|limit(?:es|i)|interval[ol]o?|faixa|plage|butees|(?:winkel|bewegungs)?bereich|grenzen",
}
# A rating's heading ends in a unit of its own kind, such as °/s or N·m.
_RATING = re.compile(
    r"(?:max(?:imum)?[ _.]*)?(?:joint[ _])?(?:(?P<speed>velocity|speed)|effort|torque)(?:[ _]limit)?"
    r" ?(?:[(\[](?P<unit>[^()\[\]]+)[)\]])?"
)
# So may the heading of a link's mass, of its centre or of its inertia. These are without spaces and accents.
_CENTRE = "(?:r|p?c|co[mg]|cg|cm|cent(?:re|er)(?:of(?:mass|gravity))?|masscent(?:re|er))"
MASS_ROLES = {
    "mass": "(?:link)?(?:m|mass|weight)|masse|mass?a|gewicht|peso|poids",
    "motor mass": "(?:motor|servo)(?:mass|weight)",
    "centre": "co[mg]|cg|cent(?:re|er)(?:of(?:mass|gravity))?|masscent(?:re|er)",
    **{f"centre {axis}": f"{_CENTRE}{axis}|{axis}(?:c|co[mg]|g)" for axis in "xyz"},
    "inertia": "inertia(?:matrix|tensor)?|momentsofinertia",
    **{f"I{entry}": f"(?:i|j|inertia)(?:{entry}|{entry[::-1]})" for entry in TENSOR_ENTRIES},
}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]+)[)\]]$")


@dataclass(frozen=True)
class Column:
    """What a heading means.

    `role` is empty for a column that is not understood. `previous` marks a header such as a(i−1).
    """

    role: str
    unit: str = ""
    previous: bool = False


def unaccented(text: str) -> str:
    """The text spelled out, with the accents taken off its letters."""
    letters = unicodedata.normalize("NFD", spelled_out(text))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str:
    """The symbol of the unit of angle or of length that the text spells, or nothing."""
    word = unaccented(text).strip("()[] .")
    angle = (unit for unit, pattern in _ANGLE_UNITS.items() if re.fullmatch(pattern, word))
    return next(angle, "") or length_unit(word)


@lru_cache(maxsize=256)
def type_named(text: str) -> RowType | None:
    """The type of joint that a word names.

    >>> [type_named(word) for word in ("Revolute", "prismática", "Schubgelenk", "rigid joint", "screw")]
    ['R', 'P', 'P', 'F', None]
    """
    word = re.sub(_JOINT, "", unaccented(text))
    return next((kind for kind, words in _TYPES.items() if re.fullmatch(words, word)), None)


@lru_cache(maxsize=1024)
def column(header: str) -> Column:
    """What a heading says of its column.

    >>> column("α(i-1) [deg]"), column("zero offset (deg)").role
    (Column(role='alpha', unit='deg', previous=True), 'offset')
    """
    if len(header) > _LONGEST_HEADING:
        return Column("")
    if header.strip() == "#":
        return Column("index")
    if rating := _RATING.fullmatch(spelled_out(header)):
        return Column("max_velocity" if rating["speed"] else "max_effort", rating["unit"] or "")
    if of_mass := _mass_column(unaccented(header)):
        return of_mass
    text, previous = re.subn(r"[ijnk]\s*-\s*1", " ", unaccented(header))
    text = re.sub(r"^q\^?([-+])(?=$| ?[(\[])", lambda end: "min" if end[1] == "-" else "max", text)
    words, unit = _words_and_unit(text.strip())
    name = "".join(word for word in words if word not in ("i", "j", "n") or len(words) == 1)
    for spelling in filter(None, (name, name[:-1] if name[-1:] in "ijn" else "")):
        for role, pattern in _ROLES.items():
            if re.fullmatch(pattern, spelling):
                return Column(role, unit, bool(previous))
    return Column("", unit, bool(previous))


def _mass_column(heading: str) -> Column | None:
    """The column, if it has one of the `MASS_ROLES`.

    Its unit is as it was typed, in brackets or after "_".
    """
    found = _BRACKETED.search(heading) or re.search(r"(?:[ _,/]| in )(kg|g|grams|lbs?|[mc]?m)$", heading)
    name, unit = (heading[: found.start()], found[1]) if found and found.start() else (heading, "")
    # The heading's ² has become a plain 2.
    unit = re.sub(r"^(k?g|lb)\W?([a-z]+)\W*2$", r"\1·\2^2", unit)
    letters = "".join(word for word in re.findall("[a-z0-9]+", name) if word != "i" or name[0] == "i")
    return next(
        (Column(role, unit) for role, words in MASS_ROLES.items() if re.fullmatch(words, letters)), None
    )


def _words_and_unit(heading: str) -> tuple[list[str], str]:
    def words_in(text: str) -> list[str]:
        return [word for word in re.findall(r"μm|[a-z0-9]+|°", text) if word != "dh"]

    bracketed = _BRACKETED.search(heading)
    if bracketed and bracketed.start() and (unit := unit_named(bracketed[1])):
        return words_in(heading[: bracketed.start()]), unit
    words = words_in(heading)
    if len(words) > 1 and (unit := unit_named(words[-1])):
        return words[:-2] if words[-2] == "in" else words[:-1], unit
    return words, ""


def parameters_named(cells: Sequence[str]) -> int:
    """How many of the four DH parameters a row names, if it is taken as the header."""
    return min(len({column(cell).role for cell in cells} & {*PARAMETERS, "offset"}), len(PARAMETERS))
