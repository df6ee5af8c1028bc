"""How an embedded robot looks, and the HTML that puts one in a page. `docs/embedding.md` has the recipes."""

import html
import re
from collections.abc import Mapping
from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import urlencode, urlsplit

from pykin import inputs
from pykin.inputs import InputError
from pykin.setups.links import write_fragment
from pykin.setups.mechanisms.urdf_arm import UrdfArm
from pykin.setups.setup import DrawnSetup, Setup
from pykin.setups.view import EMBED_TABS, TOPICS
from pykin.wording import quoted

PANELS = ("robot", "joints", "target", "branches", "tool", *EMBED_TABS, "python")
THEMES = ("auto", "light", "dark")
_USUAL = ("target", "branches")


@dataclass(frozen=True)
class Embed:
    """The scene is always there, and `panels` are beside it. An `editable` robot has its panel.

    With a `topic`, it has the Steps, which show that topic and no other.
    """

    panels: tuple[str, ...] = _USUAL
    theme: str = "auto"
    editable: bool = False
    topic: str = ""

    def shows(self, panel: str) -> bool:
        implied = {"robot": self.editable, "steps": bool(self.topic)}
        return panel in self.panels or implied.get(panel, False)

    @property
    def tabs(self) -> list[str]:
        return [tab for tab in EMBED_TABS if self.shows(tab)]

    @property
    def attributes(self) -> dict[str, str]:
        """The element's attributes that are not at their defaults."""
        given = {
            "panels": self.panels != _usual_panels(self.topic) and (" ".join(self.panels) or "scene"),
            "theme": self.theme != "auto" and self.theme,
            "editable": self.editable and "true",
            "topic": self.topic,
        }
        return {name: value for name, value in given.items() if value}


def _usual_panels(topic: str) -> tuple[str, ...]:
    """Others would push a topic's Steps out of sight."""
    return () if topic else _USUAL


def read_embed(attributes: Mapping[str, str | None]) -> Embed:
    """The embed that an element's attributes, or the parameters of an iframe's address, ask for."""
    panels, editable = attributes.get("panels"), attributes.get("editable")
    topic = (attributes.get("topic") or "").strip().lower()
    names = _usual_panels(topic) if panels is None else re.findall(r"[^\s,]+", panels.lower())
    chosen = {inputs.choice(name, "panels", ("scene", *PANELS)) for name in names}
    return Embed(
        tuple(name for name in PANELS if name in chosen),
        inputs.choice((attributes.get("theme") or "auto").lower(), "theme", THEMES),
        editable is not None and editable.lower() not in ("false", "no", "0"),
        topic and inputs.choice(topic, "topic", TOPICS),
    )


def site_address(typed: str, field: str) -> str:
    """The folder of a copy of the site, from the address of any of its pages."""
    address = typed.strip()
    try:
        parts = urlsplit(
            address if re.match(r"[a-z][a-z0-9+.-]*:(?!\d)", address, re.I) else f"https://{address}"
        )
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if (
        not usable
        or len(address.partition("#")[0]) > 500
        or re.search(r'[\s"<>\\]', parts.netloc + parts.path)
    ):
        raise InputError(
            field, f"{quoted(typed)} is not a web address. Give one like https://example.org/pykin/."
        )
    folder = re.sub(r"[^/]*\.html?$", "", parts.path).rstrip("/")
    return f"{parts.scheme}://{parts.netloc}{folder}/"


def is_local(site: str) -> bool:
    """Whether the address means another machine to anyone else."""
    host = urlsplit(site).hostname or ""
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return f".{host}".endswith(".localhost")


def iframe_code(setup: Setup, site: str, embed: Embed, height: int, on_a_phone: int) -> str:
    """A frame cannot size itself. Its style takes the greater height where the window is narrow."""
    query = f"?{urlencode(embed.attributes)}" if embed.attributes else ""
    attributes = {
        "src": f"{site}embed.html{query}#{write_fragment(setup)}",
        "title": (setup.lesson.problem_set and setup.lesson.problem_set.title)
        or setup.title
        or ("Linkage" if isinstance(setup, DrawnSetup) else "Robot arm"),
        "width": "100%",
        "height": str(height),
        "style": f"border: 0; height: clamp({height}px, (640px - 100vw) * 1000, {on_a_phone}px)",
        "loading": "lazy",
    }
    return _tag("iframe", attributes)


def element_code(setup: Setup, site: str, embed: Embed) -> str:
    script = _tag("script", {"src": f"{site}pykin.js"})
    # By pasting this, a page's author agrees that the meshes are fetched from there.
    address = setup.mechanism.package_url if isinstance(setup.mechanism, UrdfArm) else ""
    attributes = element_attributes(setup, embed) | ({"meshes": address} if address else {})
    return f"{script}\n{_tag('pykin-robot', attributes)}"


def element_attributes(setup: Setup, embed: Embed) -> dict[str, str]:
    kind, _, value = write_fragment(setup).partition("=")
    return {kind: value} | embed.attributes


def _tag(name: str, attributes: Mapping[str, str]) -> str:
    written = "".join(f' {key}="{html.escape(value)}"' for key, value in attributes.items())
    return f"<{name}{written}></{name}>"
