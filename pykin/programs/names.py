"""Names and words that are safe in code, whatever a user typed."""

import ast
import keyword
import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

from pykin.programs.translation import MATHS, names_in

_KEYWORDS_OF_C = (
    "alignas alignof asm auto bitand bitor bool case catch char compl concept const constexpr decltype "
    "default delete do double enum explicit export extern false float friend goto inline int long mutable "
    "namespace new noexcept nullptr operator private protected public register requires restrict short "
    "signed sizeof static struct switch template this throw true typedef typeid typename union unsigned "
    "using virtual void volatile xor"
)
_KEYWORDS_OF_JAVASCRIPT = (
    "arguments debugger eval extends function implements instanceof interface let null package super typeof "
    "undefined var Array Error Infinity Math NaN Number RangeError"
)
# Macros of compilers and of the Arduino's headers, and functions that the code calls.
_IN_USE = (
    "abs bit degrees errno fabs i386 len linux list max min print radians range round sq str unix word zip "
    "ValueError ik fk nearest branch_names within_limits motor_values joint_values self_test checked "
    "tool_pose real row matrix_row branch_name H JOINTS NAMES REST SLACK LOOSE NEGLIGIBLE HELD_NUDGE "
    "NO_LIMIT MAX_MODES assemble OVERHEAD length"
)
# What the recorded functions are given, and their own lists.
_ARGUMENTS = (
    "attempt is_checked blurred count e free goal joints motion pose q quartic root_count rows slack "
    "tangents target values"
)
PORTABLE = ("basics", "reading", "joints", "exact", "polish", "matrices", "general", "solving")


@cache
def portable(module: str) -> str:
    """The text of one of the shared parts, after its imports."""
    text = files("pykin.programs.portable").joinpath(f"{module}.py").read_text("utf-8")
    last_import = [each for each in ast.parse(text).body if isinstance(each, ast.ImportFrom)][-1]
    return "\n".join(text.split("\n")[last_import.end_lineno :])


@cache
def reserved() -> tuple[frozenset[str], frozenset[str]]:
    """The names that nothing may have, and those of the shared parts' variables."""
    modules = [ast.parse(portable(module)) for module in (*PORTABLE, "declared")]
    everything = set[str]().union(*map(names_in, modules))
    functions = {each.name for module in modules for each in module.body if isinstance(each, ast.FunctionDef)}
    declared = names_in(modules[-1]) | {name for name in everything if name.isupper()}
    words = " ".join([_KEYWORDS_OF_C, _KEYWORDS_OF_JAVASCRIPT, _IN_USE, _ARGUMENTS]).split()
    return frozenset([*words, *keyword.kwlist, *MATHS, *functions, *declared]), frozenset(everything)


def identifier(symbol: str) -> str:
    """A name in plain letters and digits.

    >>> identifier("θ_2"), identifier("L′_1"), identifier("2 */ x"), identifier("长")
    ('theta2', 'L_prime1', 'n2_x', 'n')
    """

    def spelled(letter: str) -> str:
        name = unicodedata.name(letter, "")
        return (
            name.split()[-1].lower() if name.startswith("GREEK") else "_prime" if letter in "′'" else letter
        )

    letters = "".join(map(spelled, unicodedata.normalize("NFKD", symbol.replace("′", "'"))))
    name = re.sub(r"_(?=\d+$)", "", "_".join(re.findall(r"[A-Za-z0-9]+", letters)))[:24]
    return name if name[:1].isalpha() else f"n{name}"


def variable_names(symbols: Sequence[str], taken: set[str]) -> list[str]:
    """A distinct name for each symbol. All are in small letters, since macros are not."""
    names: list[str] = []
    for symbol in symbols:
        name = identifier(symbol).lower()
        while name in taken or name in names:
            name += "_"
        names.append(name)
    return names


def comment_words(text: str) -> str:
    r"""A user's words, with nothing that could end a comment or carry it on to the next line.

    >>> comment_words("My arm */ \\\n#define ??/ 2")
    'My arm / define / 2'
    """
    return " ".join("".join(c if c.isalnum() or c in ".,;:()+-'_°/%&!" else " " for c in text).split())
