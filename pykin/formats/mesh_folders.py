"""The places on this machine where a robot's meshes may be, which are looked into when they are needed."""

import posixpath
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import unquote

from pykin.arrays import Floats
from pykin.formats.files import open_file
from pykin.formats.folders import Origin
from pykin.formats.mesh_files import located
from pykin.formats.mesh_reading import MAX_MESH_BYTES, check_mesh_size, triangles_in
from pykin.formats.packages.disk import DiskFolder, package_around
from pykin.formats.packages.zips import ZipFolder, zip_folder
from pykin.inputs import InputError


@dataclass(frozen=True)
class MeshFolders:
    """The file, folder or zip that a robot was opened from, and the `packages` that were given with it."""

    source: Path
    packages: Sequence[Path]
    origin: Origin

    def read(self, meshes: Mapping[str, str]) -> dict[str, Floats | InputError]:
        """The triangles of each mesh that is found, or why it has none.

        Each name comes with its `mesh_root`.
        """
        found: dict[str, Floats | InputError] = {}
        with ExitStack() as files:
            for name, root in meshes.items():
                if path := self._where_it_says(name, root):
                    found[name] = _attempted(path.parent, path.name)
            folders = self._folders(files, list(meshes))
            while (wanted := [name for name in meshes if name not in found]) and (
                place := next(folders, None)
            ):
                folder, sizes, origin = place
                found |= {
                    name: _attempted(folder, path) for name, path in located(wanted, sizes, origin).items()
                }
        return found

    def _where_it_says(self, name: str, root: str) -> Path | None:
        """The file of a mesh whose path leads to it from the robot's own file."""
        path = self.source.parent / root / name
        with suppress(OSError):
            if root != "package://" and self.source.suffix.lower() != ".zip" and self.source.is_file():
                return path if path.is_file() else None
        return None

    def _folders(
        self, files: ExitStack, names: Sequence[str]
    ) -> Iterator[tuple[Path | ZipFolder, Mapping[str, int], Origin]]:
        """The robot's own folder or zip, the packages that were given, and then those beside its own."""
        is_one_file = self.source.is_file() and self.source.suffix.lower() != ".zip"
        own = (
            package_around(self.source, " ".join(f"package://{name}" for name in names))
            if is_one_file
            else self.source
        )
        origin = (
            replace(self.origin, file=self.source.relative_to(own).as_posix()) if is_one_file else self.origin
        )
        beside = sorted({own.parent / name.partition("/")[0] for name in names if "/" in name} - {own})
        for path in (own, *self.packages, *beside):
            with suppress(InputError, OSError):
                if path.is_dir():
                    # A package's own name starts the paths of its meshes.
                    usual = origin if path == own else Origin(packages={path.name: ""})
                    yield path, DiskFolder(path, str(path)).sizes, usual
                elif zipped := zip_folder(files.enter_context(open_file(path)), str(path)):
                    yield zipped, zipped.sizes, origin if path == own else Origin()


def read_mesh(folder: Path | ZipFolder, path: str) -> Floats:
    """The triangles of the file at this path in a folder."""

    def read(file: str) -> bytes:
        if isinstance(folder, ZipFolder):
            check_mesh_size(folder.sizes[file], file)
            return folder.read_large(file)
        with open_file(folder / file) as stream:
            check_mesh_size((folder / file).stat().st_size, file)
            return stream.read(MAX_MESH_BYTES)

    def beside(name: str) -> bytes:
        file = posixpath.normpath(posixpath.join(posixpath.dirname(path), unquote(name)))
        if file.startswith(("/", "../")):
            raise InputError(path, "names a file outside its folder.")
        return read(file)

    return triangles_in(read(path), path, beside)


def _attempted(folder: Path | ZipFolder, path: str) -> Floats | InputError:
    try:
        return read_mesh(folder, path)
    except InputError as error:
        return error
