"""What a panel and a tab consist of."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple

from pykin.app import widgets as w
from pykin.app.actions import Pointing
from pykin.app.effects import Outcome
from pykin.app.screen import Screen
from pykin.generics import TypeVar
from pykin.scene.overlay import Overlay
from pykin.scene.views import Picture
from pykin.setups.setup import Same, Setup

# The kind of setup that a tab is made for.
Shown = TypeVar("Shown", bound=Setup, default=Setup)
# What the use of a control does. It gets the control's id, split at its dots and without the first part.
Edit = Callable[[Setup, Sequence[str], str], Outcome]


def only_for(kind: type[Same], edit: Callable[[Same, Sequence[str], str], Outcome]) -> Edit:
    """An edit of one kind of setup. A field may report its text just after another robot was opened."""
    return lambda setup, path, text: edit(setup, path, text) if isinstance(setup, kind) else setup


@dataclass(frozen=True)
class View:
    """Widgets and pictures, by the name of their place on the page."""

    regions: Mapping[str, list[w.Widget]] = field(default_factory=dict)
    pictures: Mapping[str, Picture] = field(default_factory=dict)


class Panel(NamedTuple):
    """A panel beside the scene, which several tabs may show.

    Attributes:
        name: That of its region of the page.
        tabs: Those of the full page that show it.
        embed: The word of an embed's `panels` that shows it.
        view: Gives its widgets, or None to leave those on screen until a drag rests.
        edits: What its controls do, by the first part of their ids.
    """

    name: str
    tabs: Collection[str]
    embed: str
    view: Callable[[Setup, Screen], list[w.Widget] | None]
    edits: Mapping[str, Edit] = {}


def panel_for(
    kind: type[Same],
    name: str,
    tabs: Collection[str],
    embed: str,
    view: Callable[[Same, Screen], list[w.Widget] | None],
    edits: Mapping[str, Callable[[Same, Sequence[str], str], Outcome]] | None = None,
) -> Panel:
    """A `Panel` for one kind of setup, which is empty for any other."""

    def own_view(setup: Setup, screen: Screen) -> list[w.Widget] | None:
        return view(setup, screen) if isinstance(setup, kind) else []

    return Panel(
        name, tabs, embed, own_view, {id: only_for(kind, edit) for id, edit in (edits or {}).items()}
    )


class Work(NamedTuple, Generic[Shown]):
    """Long work, which goes on in turns while the user asks for nothing else.

    Attributes:
        is_left: Tells whether there is more to do.
        go_on: Works for a moment, and gives only what that has changed.
    """

    is_left: Callable[[Shown], bool]
    go_on: Callable[[Shown, Screen], View]


class Tab(NamedTuple, Generic[Shown]):
    """A tab, as it is for one kind of setup.

    Attributes:
        view: Gives its own widgets and pictures.
        stage: Gives the scene in the present pose, and what goes with it.
        legend: Says what is drawn in the scene.
        pointed: What a pointer or a key does in a picture. It also gets the setup when the gesture began.
        edits: What its controls do, by the first part of their ids.
        stands_alone: Whether it takes the place of the panels.
        in_cycle: Gives what it draws on a linkage in each pose of its cycle, if not the move.
        drawer: Gives the Python drawer of one that stands alone, if that has one.
    """

    view: Callable[[Shown, Screen], View]
    stage: Callable[[Shown, Screen], View]
    legend: Callable[[Shown], str]
    pointed: Callable[[Shown, Pointing, Screen, Shown], Outcome]
    edits: Mapping[str, Edit]
    stands_alone: bool = False
    in_cycle: Callable[[Shown, Screen], Overlay] | None = None
    work: Work[Shown] | None = None
    drawer: Callable[[Shown, Screen], w.Json | None] = lambda *_: None
