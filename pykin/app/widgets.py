"""The vocabulary of a panel, which `web/app/widgets/` draws.

A control's `id` is only the address of the edit that answers it. How the control behaves follows from its
kind, and from the `Behaviour` that it declares.

Each kind is a class that reads as a call, such as `w.note("Hello")`, under the name that the page knows it
by. As dataclasses, they would add tens of milliseconds to the start of the page.
"""

from collections.abc import Iterable, Mapping
from types import SimpleNamespace
from typing import Any, Literal, NoReturn, TypeAlias, TypedDict, Unpack

from pykin.text.spreadsheet_cells import guarded

Json: TypeAlias = dict[str, Any]
Arcs: TypeAlias = Iterable[tuple[float, float]]
Tone: TypeAlias = Literal["quiet", "plain", "warning"]


class Behaviour(TypedDict, total=False):
    """What the page must know of a control before Python answers. What comes after is an effect of the edit.

    Attributes:
        turns_to: It brings something else to read. A move then stops, and the panels scroll to their top.
        taken_by: The part of the page that answers it, in place of an edit.
        as_typed: A number is sent whenever the typing pauses, so that a reload does not lose it.
    """

    turns_to: Literal["robot", "tab", "topic", "problem"]
    taken_by: Literal["share", "sharing", "code", "coding", "marking", "files", "folder", "drawer"]
    as_typed: bool


class Element(SimpleNamespace):
    """Any kind of widget but plain text. Its attributes are its JSON, as `web/app/types.d.ts` lists them."""

    def __init__(self, **attributes: object) -> None:
        super().__init__(**attributes | {"kind": type(self).__name__})

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A widget's {name} cannot be changed.")


Widget: TypeAlias = Element | str

# Words and pictures


class heading(Element):
    def __init__(self, text: str) -> None:
        super().__init__(text=text)


class note(Element):
    def __init__(self, text: str, tone: Tone = "quiet") -> None:
        super().__init__(text=text, tone=tone)


def notes(text: str, tone: Tone = "quiet") -> list[note]:
    """A note with this text, or none if there is no text."""
    return [note(text, tone)] if text else []


class status(Element):
    """A note that screen readers announce when it changes."""

    def __init__(self, text: str, warning: bool) -> None:
        super().__init__(text=text, tone="warning" if warning else "plain")


class tip(Element):
    """Words that show while the row that they are in is pointed at."""

    def __init__(self, text: str) -> None:
        super().__init__(text=text)


class formula(Element):
    def __init__(self, latex: str) -> None:
        super().__init__(text=latex)


class listing(Element):
    """Source code to read, line for line."""

    def __init__(self, text: str) -> None:
        super().__init__(text=text)


class swatch(Element):
    def __init__(self, text: str, colour: str) -> None:
        super().__init__(text=text, colour=colour)


class sketch(Element):
    """A small picture of lines, in a square from (0, 0) at upper left to (100, 100)."""

    def __init__(self, curves: Iterable[Iterable[complex]], colour: str, dashed: bool) -> None:
        path = "".join("M" + "L".join(f"{z.real:.0f},{z.imag:.0f}" for z in curve) for curve in curves)
        super().__init__(path=path, colour=colour, dashed=dashed)


class graph(Element):
    """SVG paths with their colours, for x from 0 to 1000, over a band from y = −100 to 100 with named `ends`.

    A rule stands `at` a share of its width.
    """

    def __init__(self, name: str, lines: Iterable[tuple[str, str]], at: float, ends: tuple[str, str]) -> None:
        super().__init__(name=name, lines=tuple(lines), at=round(at, 3), ends=ends)


# Widgets that hold others


class group(Element):
    """Widgets laid out by a CSS class. A message about one of them appears at the group's end."""

    def __init__(self, layout: str, *children: Widget | None) -> None:
        super().__init__(layout=layout, children=tuple(child for child in children if child is not None))


class fold(Element):
    def __init__(self, id: str, title: str, *children: Widget) -> None:
        super().__init__(id=id, text=title, children=children)


class step(Element):
    """One step of a derivation. If it has an `id`, the page reports when it is pointed at."""

    def __init__(self, id: str, title: str, current: bool, *children: Widget) -> None:
        super().__init__(id=id, text=title, current=current, children=children)


class table(Element):
    """A table, in which the first cell of each row is its header."""

    def __init__(
        self, name: str, columns: Iterable[str], rows: Iterable[Iterable[Widget]], layout: str = ""
    ) -> None:
        super().__init__(name=name, columns=tuple(columns), rows=tuple(map(tuple, rows)), layout=layout)


# Controls. A screen reader calls each by its `name`.


class field(Element):
    """A box for one number, or for `words`. The `label` stands before it.

    Some fields may have no valid way from their old values to their new ones, a field at a time. They name
    the edit that they are `among`, whose text is a JSON object of theirs, by their ids.
    """

    def __init__(
        self,
        id: str,
        name: str,
        text: str,
        unit: str = "",
        *,
        label: str = "",
        placeholder: str = "",
        words: bool = False,
        among: str = "",
        **behaviour: Unpack[Behaviour],
    ) -> None:
        super().__init__(
            id=id,
            name=name,
            text=text,
            unit=unit,
            label=label,
            hint=placeholder,
            words=words,
            among=among,
            **behaviour,
        )


class lines(Element):
    """A field of several lines."""

    def __init__(self, id: str, name: str, text: str) -> None:
        super().__init__(id=id, name=name, text=text)


class slider(Element):
    """The one control that is continuous: all that it sends while it is held is one step to undo."""

    def __init__(
        self, id: str, name: str, value: float, ends: tuple[float, float], step: float, text: str
    ) -> None:
        super().__init__(id=id, name=name, value=value, ends=ends, step=step, text=text)


class strip(Element):
    """A slider whose track has these stretches in colour, and some struck through as `blocked`.

    Each is from one share of its length to another.
    """

    def __init__(self, plain: slider, arcs: Arcs, colour: str, blocked: Arcs) -> None:
        arcs, blocked = (tuple((round(a, 3), round(b, 3)) for a, b in some) for some in (arcs, blocked))
        super().__init__(**vars(plain), arcs=arcs, colour=colour, blocked=blocked)


class band(Element):
    """A slider whose track has stretches in colours, each from one share of it to another.

    The first is on top.
    """

    def __init__(self, plain: slider, stretches: Iterable[tuple[float, float, str]]) -> None:
        super().__init__(
            **vars(plain), stretches=tuple((round(a, 3), round(b, 3), colour) for a, b, colour in stretches)
        )


class select(Element):
    """A menu. `options` gives each value's text, and `groups` more of them under headings."""

    def __init__(
        self,
        id: str,
        name: str,
        chosen: str,
        options: Mapping[str, str],
        groups: Mapping[str, Mapping[str, str]] | None = None,
        **behaviour: Unpack[Behaviour],
    ) -> None:
        sections = tuple((title, tuple(some.items())) for title, some in (groups or {}).items())
        super().__init__(
            id=id, name=name, text=chosen, options=tuple(options.items()), groups=sections, **behaviour
        )


class checkbox(Element):
    def __init__(
        self, id: str, text: str, checked: bool, name: str = "", **behaviour: Unpack[Behaviour]
    ) -> None:
        super().__init__(id=id, text=text, checked=checked, name=name or text, **behaviour)


class radio(Element):
    """One of the options that share an `id`."""

    def __init__(
        self, id: str, value: str, text: str, checked: bool, colour: str = "", **behaviour: Unpack[Behaviour]
    ) -> None:
        super().__init__(id=id, value=value, text=text, checked=checked, colour=colour, **behaviour)


class button(Element):
    def __init__(
        self, id: str, text: str, name: str = "", *, primary: bool = False, **behaviour: Unpack[Behaviour]
    ) -> None:
        super().__init__(id=id, text=text, name=name or text, primary=primary, **behaviour)


class tabs(Element):
    """A row of tabs. Each one's id is `id`, a dot, and its key in `titles`."""

    def __init__(
        self, id: str, name: str, chosen: str, titles: Mapping[str, str], **behaviour: Unpack[Behaviour]
    ) -> None:
        super().__init__(id=id, name=name, text=chosen, options=tuple(titles.items()), **behaviour)


# Text to take away


class code(Element):
    """Text in a box, with the button that copies it."""

    def __init__(self, id: str, name: str, text: str, button: str) -> None:
        super().__init__(id=id, name=name, text=text, button=button)


class copy(Element):
    """A button that copies a text."""

    def __init__(self, name: str, text: str, label: str = "Copy") -> None:
        super().__init__(name=name, text=text, label=label)


def copy_button(name: str, rows: Iterable[Iterable[str]]) -> copy:
    """A button that copies cells, which paste into a spreadsheet."""
    return copy(name, "\n".join("\t".join(map(guarded, row)) for row in rows))
