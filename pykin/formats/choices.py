"""What a file may leave open, and what comes of opening it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from pykin.formats.folders import Origin
from pykin.formats.mesh_folders import MeshFolders
from pykin.formats.tables.reader import Table
from pykin.inputs import InputError
from pykin.setups.setup import Setup

FOR_TABLES = ("convention", "angles", "values", "table", "columns", "read_as", "transpose")


@dataclass(frozen=True)
class Choices:
    """The user's answers to what a file leaves open.

    Attributes:
        values: For a table's names. One that is text is read as if it stood in the table.
        table: Which of several, from 1.
        columns: What a table's columns mean, by their numbers from 1, in the words of a header: "a (mm)".
        robot: Which file of a folder, by its path there.
        arguments: Those of a xacro file.
        zero_limits: What a URDF's limits of 0 to 0 mean: that the joint is "free", or "locked".
        unit: Of lengths whose unit the file does not give, as a key of `METRES`.
        read_as: What a table's lines and cells mean, by the names that its questions give them.
        transpose: Whether each column of a table is a joint.
    """

    base_link: str | None = None
    tip_link: str | None = None
    convention: str | None = None
    angles: str | None = None
    values: Mapping[str, float | str] = field(default_factory=dict)
    table: int | None = None
    columns: Mapping[int, str] = field(default_factory=dict)
    robot: str | None = None
    arguments: Mapping[str, str] = field(default_factory=dict)
    unit: str | None = None
    zero_limits: str | None = None
    read_as: Mapping[str, str] = field(default_factory=dict)
    transpose: bool = False

    def refuse(self, kind: str, *options: str) -> None:
        """Refuses any of these options that was given, since the file is then not what the caller thinks."""
        for option in options:
            if getattr(self, option):
                raise InputError(option, f"does not apply, because this is {kind}.")


@dataclass(frozen=True)
class Opened:
    """A setup, with sentences on what had to be assumed, and the table or the folder that it came from.

    Attributes:
        doubts: Those of the notes, beyond the table's own, that may mean that this is another robot.
        file: The one on disk that it was read from. A setup has none, since saving it again loses nothing.
        is_setup: Whether it was read from a setup or a link.
        mesh_folders: Where on this machine its meshes may be.
    """

    setup: Setup
    notes: tuple[str, ...] = ()
    table: Table | None = None
    doubts: tuple[str, ...] = ()
    origin: Origin | None = None
    file: Path | None = None
    is_setup: bool = False
    mesh_folders: MeshFolders | None = None

    @property
    def assumptions(self) -> tuple[str, ...]:
        """The notes that a program is warned of. The others, such as a plain arm's ends, leave no doubt."""
        return self.notes if self.table else self.doubts
