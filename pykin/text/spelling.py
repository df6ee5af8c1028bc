"""One plain spelling for what people type, or typeset in LaTeX, HTML or Markdown."""

import html
import re
import unicodedata
from functools import lru_cache

_LOOKALIKES = str.maketrans(
    dict.fromkeys("αɑ⍺∝", "alpha")
    | dict.fromkeys("θɵѳө", "theta")
    | dict.fromkeys("φϕ", "phi")
    | dict.fromkeys("º˚◦∘", "°")
    | {"ψ": "psi", "σ": "sigma", "−": "-", "–": "-", "∗": "*", "⋆": "*"}
)
_RAISED = re.compile(r"(?<=[0-9)])[⁺⁻]?[⁰¹²³⁴-⁹ᵒ]+")
_OPERAND = r"\s*(\{(?:[^{}]|\{[^{}]*\})*\}|\\[a-z]+|\w)"
# A raised 0 or o stands in for the degree sign, unless it is the power in 2.5×10⁰.
_FAKE_DEGREE = re.compile(r"(?<=[0-9])(?<![×·*x]10)(?<![×·*x] 10) ?\^ ?[0o](?![\w.])|\^circ|(?<=[0-9]0)o$")


@lru_cache(maxsize=1024)
def spelled_out(text: str) -> str:
    r"""The text in lower case, with Greek letters by name, subscripts on the line, and no markup.

    >>> [spelled_out(text) for text in ("θ₂ − 90<sup>0</sup>", r"$\frac{\pi}{2}$", "2×10⁻³", "1½")]
    ['theta2 - 90°', '((pi)/(2))', '2×10^-3', '(1+1⁄2)']
    """
    text = re.sub(r"<sup>[o°]</sup>|\\(text)?degree", "°", html.unescape(text)).replace("<sup>", "^")
    text = re.sub(r"</?(su[bp]|[bi]|em|strong|br ?/?)>|:math:|`", "", text).strip()
    text = re.sub(r"^(\*\*?)([^*].*?)\1(?=$| ?[(\[])", r"\2", text)
    text = re.sub(r"\\(text(bf|it|rm)?|math(rm|bf|it)|boldsymbol|bm|left|right)(?![a-z])|\\[,;!]", "", text)
    text = re.sub(rf"\\[dt]?frac{_OPERAND}{_OPERAND}", r"((\1)/(\2))", text)
    # Normalising would run these into the digits before them: 90⁰ would be 900, and 1½ would be 11/2.
    text = _RAISED.sub(r"^\g<0>", text)
    text = re.sub(r"([0-9]+) ?([¼-¾⅐-⅞])", r"(\1+\2)", text)
    plain = unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).lower().translate(_LOOKALIKES)
    plain = re.sub(r"\\(text)?mu(?![a-z]) ?", "μ", re.sub(r"var(?=theta|phi)", "", plain))
    plain = re.sub(r"\\(times|cdot|star|ast)(?![a-z])", "*", plain).replace(r"\pm", "±")
    plain = re.sub(r"[$\\{}\u200b\ufeff]", "", plain)
    return _FAKE_DEGREE.sub("°", plain).replace("^°", "°").strip()
