"""Users' words inside LaTeX, where they must stay words, and must compile with pdflatex and no package."""

import re
import unicodedata
from itertools import groupby

_SPECIALS = (
    {c: f"\\{c}" for c in "#$%&_{}"}
    | {c: f"{{{c}}}" for c in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)
_PUNCTUATION = {"“": "``", "”": "''", "‘": "`", "’": "'", "„": ",,", "–": "--", "—": "---", "…": r"\dots{}"}
_PUNCTUATION |= {"‐": "-", "‑": "-", "«": "``", "»": "''", "‹": "`", "›": "'", "‚": ",", "\u00a0": "~"}
# Letters and signs that pdflatex reads as they are, though they are not a plain letter with an accent.
_BUILT_IN = "ßæÆœŒøØłŁı¡¿§¶©®™£€¥¢†‡•‰¼¾ºª"
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
# LaTeX knows these, but its usual font encoding lacks them. So it does the ogonek, as in ą.
_IN_T1 = dict(zip("ðÐþÞđĐŋŊ˛", ("dh", "DH", "th", "TH", "dj", "DJ", "ng", "NG", "k{}"), strict=True))
_OGONEK = "\u0328"
MATH_ACCENTS = {"\u0307": "dot", "\u0308": "ddot", "\u0302": "hat"}

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma sigma tau "
    "upsilon varphi chi psi omega epsilon vartheta phi varpi varrho "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SIGNS = (
    "pm mp times div cdot cdot le ge ne approx equiv sim propto infty partial nabla surd sum prod int in "
    "to leftarrow leftrightarrow uparrow downarrow Rightarrow perp parallel angle triangle circ ell ast mu"
)
# What is set as mathematics.
_MATHS = (
    {
        c: f"\\{name}"
        for c, name in zip("αβγδεζηθικλμνξπρςστυφχψωϵϑϕϖϱΓΔΘΛΞΠΣΥΦΨΩ", _GREEK.split(), strict=True)
    }
    | {c: rf"\mathrm{{{latin}}}" for c, latin in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)}
    | {c: f"\\{name}" for c, name in zip("±∓×÷·⋅≤≥≠≈≡∼∝∞∂∇√∑∏∫∈→←↔↑↓⇒⊥∥∠△∘ℓ∗µ", _SIGNS.split(), strict=True)}
    | {"−": "-", "°": r"^\circ", "′": "'", "″": "''", "‖": r"\|", "∆": r"\Delta", "ᵀ": r"^\mathsf{T}"}
    | {"½": r"\frac{1}{2}"}
)
# A character with the accents on it.
_LETTER = re.compile(r".[\u0300-\u036f]*", re.DOTALL)


def latex_text(text: str) -> str:
    r"""The words as LaTeX.

    >>> print(latex_text("Arm with θ₂ at 90°, 100% of it"))
    Arm with $\theta{}_{2}$ at 90$^\circ$, 100\% of it
    """
    letters = _LETTER.findall(unicodedata.normalize("NFC", text))
    pieces = [_written("".join(run), kind) for kind, run in groupby(letters, _kind)]
    # Two formulas that touch would open a display.
    return re.sub(r"(?<!\\)\$\$", "{}", "".join(pieces))


def _kind(letter: str) -> str:
    """How it is written: as "text" or "maths", lowered ("_") or raised ("^"), or else in its own script."""
    if _as_text(letter) is not None:
        return "text"
    if _as_maths(letter):
        return "maths"
    place = {"<sub>": "_", "<super>": "^"}.get(unicodedata.decomposition(letter[0]).partition(" ")[0])
    if place and re.fullmatch(r"[A-Za-z0-9+−=()]", unicodedata.normalize("NFKC", letter)):
        return place
    return unicodedata.name(letter[0], "").partition(" ")[0]


def _written(run: str, kind: str) -> str:
    letters = _LETTER.findall(run)
    if kind == "text":
        return "".join(_as_text(letter) or "" for letter in letters)
    if kind == "maths":
        return "".join(f"${_as_maths(letter)}$" for letter in letters)
    if kind in ("_", "^"):
        return f"${kind}{{{unicodedata.normalize('NFKC', run).replace('−', '-')}}}$"
    return _if_the_document_can(run)


def _as_text(letter: str) -> str | None:
    if letter.isascii():
        return _SPECIALS.get(letter, letter)
    if letter in _PUNCTUATION or letter in _BUILT_IN:
        return _PUNCTUATION.get(letter, letter)
    if letter.isspace():
        return " "
    # These have no shape: joiners, marks of direction, and codes that stand for nothing.
    if unicodedata.category(letter[0]) in ("Cf", "Cn"):
        return ""
    if letter in _IN_T1:
        return _in_t1(f"\\{_IN_T1[letter]}")
    base, *marks = list(unicodedata.normalize("NFD", letter))
    accents = _ACCENTS | {_OGONEK: "k"}
    if not (base.isascii() and base.isalpha() and all(mark in accents for mark in marks)):
        return None
    for mark in marks:
        base = f"\\{accents[mark]}{{{base}}}"
    return _in_t1(base) if _OGONEK in marks else base


def _in_t1(code: str) -> str:
    return rf"{{\fontencoding{{T1}}\selectfont{code}}}"


def _as_maths(letter: str) -> str | None:
    """An accent that mathematics lacks, as on a Greek word, is left off."""
    base, *marks = list(letter if letter[0] in _MATHS else unicodedata.normalize("NFD", letter))
    if (code := _MATHS.get(base)) is None:
        return None
    for mark in marks:
        code = rf"\{MATH_ACCENTS[mark]}{{{code}}}" if mark in MATH_ACCENTS else code
    return code


def _if_the_document_can(run: str) -> str:
    """Letters of another script stand as they are under XeLaTeX or LuaLaTeX, or with a package for them.

    Plain pdflatex has no font for them, and prints their numbers.
    """
    test = rf"\ifdefined\Umathchar1\fi\ifcsname u8:\detokenize{{{run[-1]}}}\endcsname1\fi"
    words = "".join(_SPECIALS.get(c, c) for c in run)
    numbers = " ".join(f"U+{ord(c):04X}" for c in run)
    return rf"{{\ifnum0{test}>0 {words}\else({numbers})\fi}}"
