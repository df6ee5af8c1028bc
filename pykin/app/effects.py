"""What an edit gives back: the new setup, and what the page is to do about it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, NamedTuple, Self, TypeAlias

from pykin.app.widgets import Json, Widget
from pykin.generics import TypeVar
from pykin.setups.setup import Same, Setup

Kind = TypeVar("Kind", bound=Setup, default=Setup, covariant=True)


class Opening(NamedTuple):
    """How far the opening of files has got.

    Attributes:
        bar: What the import bar shows.
        mesh_paths: Where among the files each of the robot's meshes is.
        incomplete: Whether they lack a package, which the next files then join.
        unread: The files that the page must send first.
        hand_ins: Whether they are hand-ins, which the page is to mark instead.
        obstacles: The paths of mesh files, whose triangles the page is to send for obstacles.
    """

    bar: Sequence[Widget] = ()
    mesh_paths: Mapping[str, str] | None = None
    incomplete: bool | None = None
    unread: Sequence[str] | None = None
    hand_ins: bool | None = None
    obstacles: Sequence[str] | None = None


@dataclass(frozen=True)
class Edited(Generic[Kind]):
    """A setup after an edit, with the edit's effects. None of those is stored.

    Attributes:
        said: What it took away or did unasked, such as a change of branch. The page shows that beside Undo.
        moves: It is a move of the robot. The next to be played starts where this did, and the view widens.
        plays: The robot is seen to travel there at once.
        shows_plan: The planned move is played at once, though it would usually wait for Play.
        unasked: It only adds what was worked out, and is no step to undo.
        refits: The view is fitted afresh.
        replaces: Another robot takes this one's place.
        begins_work: It is kept as another piece of work, beside the one before.
        authored: The user would miss it, even in an example that they only look at otherwise.
        clears_answers: The browser is to forget every copy of a student's answers.
        file: A file to save, as `Saved` in `web/app/types.d.ts` has it.
        warning: A sentence for the banner.
        leads_to: The id of a field that is to be unfolded and given the focus.
    """

    setup: Kind
    said: str = ""
    moves: bool = False
    plays: bool = False
    shows_plan: bool = False
    unasked: bool = False
    refits: bool = False
    replaces: bool = False
    begins_work: bool = False
    authored: bool = False
    clears_answers: bool = False
    file: Json | None = None
    warning: str = ""
    leads_to: str = ""
    opening: Opening | None = None

    def saying(self, sentence: str) -> Self:
        """The same edit, with one more sentence."""
        return replace(self, said=f"{self.said} {sentence}".strip())

    def removing(self, sentence: str) -> Self:
        """The same edit, with a sentence on what it took away. That comes before those on what followed."""
        return replace(self, said=f"{sentence} {self.said}".strip())

    def played(self) -> Self:
        """The same edit, as a move that the robot is seen to make."""
        return replace(self, moves=True, plays=True)

    def but(self, setup: Same) -> "Edited[Same]":
        """The same effects, for a setup that has been changed further."""
        of_any_kind: Edited[Any] = self
        return replace(of_any_kind, setup=setup)


# An edit that has no effects may give the bare setup.
Outcome: TypeAlias = Setup | Edited


def as_edited(outcome: Outcome) -> Edited:
    return outcome if isinstance(outcome, Edited) else Edited(outcome)


def another_robot(setup: Setup) -> Edited:
    """The edit by which this setup's robot takes the stage."""
    return Edited(setup, refits=True, replaces=True, begins_work=True)
