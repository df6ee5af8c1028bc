"""Packages on this machine's disk. No link is followed out of the folder that was opened."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from functools import cached_property
from itertools import islice
from pathlib import Path

from pykin.formats.files import open_file, read_bytes, read_start
from pykin.formats.packages.index import MANIFEST, USUAL_FOLDERS, Package, package_at, packages_in
from pykin.formats.packages.limits import MAX_ENTRIES, MAX_PATH_DEPTH, TOO_DEEP, too_many_files
from pykin.formats.packages.trees import FolderTree, Place, is_clutter
from pykin.formats.packages.zips import is_zip, zip_folder
from pykin.inputs import InputError

# How far above a file its package may start if it has no package.xml.
_MAX_LEVELS_BY_NAME = 3


class DiskTree:
    """A `Tree` that lists a folder only when it is looked into."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.left_out = ""
        self._entries: dict[str, dict[str, bool]] = {}

    def entries(self, folder: str) -> Mapping[str, bool]:
        if folder not in self._entries:
            self._entries[folder] = {}
            with suppress(OSError), os.scandir(self.root / folder) as listing:
                found = list(islice(listing, MAX_ENTRIES + 1))
                if len(found) > MAX_ENTRIES:
                    raise too_many_files(str(self.root / folder))
                self._entries[folder] = {each.name: each.is_dir() for each in found if self._is_usable(each)}
        return self._entries[folder]

    def _is_usable(self, entry: os.DirEntry[str]) -> bool:
        if entry.is_symlink() and not Path(os.path.realpath(entry)).is_relative_to(self.root):
            self.left_out = (
                f"{entry.name} is a link that leads out of {self.root.name}, and was not followed."
            )
            return False
        try:
            return not is_clutter(entry.name) and (entry.is_dir() or entry.is_file())
        except OSError:
            return False

    def read(self, path: str) -> bytes:
        return read_bytes(self.root / path)


class DiskFolder:
    """A `Folder` on disk, which is walked to its end."""

    def __init__(self, root: Path, name: str) -> None:
        self._tree = DiskTree(root)
        self.sizes: dict[str, int] = {}
        waiting, count = [""], 0
        while waiting:
            folder = waiting.pop()
            for entry, is_folder in self._tree.entries(folder).items():
                path, count = f"{folder}/{entry}".lstrip("/"), count + 1
                if count > MAX_ENTRIES:
                    raise too_many_files(name)
                on_disk = self._tree.root / path
                with suppress(OSError):
                    if not is_folder:
                        self.sizes[path] = on_disk.stat().st_size
                    elif path.count("/") >= MAX_PATH_DEPTH:
                        self._tree.left_out = TOO_DEEP
                    elif not self._leads_back(on_disk):
                        waiting.append(path)
        self.left_out = self._tree.left_out

    @staticmethod
    def _leads_back(folder: Path) -> bool:
        return folder.is_symlink() and any(folder.samefile(above) for above in folder.parents)

    def read(self, paths: Iterable[str]) -> list[bytes]:
        return [self._tree.read(path) for path in paths]


class Surroundings:
    """The packages that were given, and those round an opened file or folder, which are listed at need."""

    def __init__(self, given: Iterable[str | os.PathLike[str]], files: ExitStack) -> None:
        self.given: list[Package] = []
        self._roots: dict[Path, Place] = {}
        self._own: Path | None = None
        for path in given:
            self.given += packages_in(self._given_tree(Path(path), files))

    def _given_tree(self, path: Path, files: ExitStack) -> FolderTree:
        if os.path.isdir(path):  # noqa: PTH112
            return self._tree(path)
        file = files.enter_context(open_file(path))
        if is_zip(read_start(file, str(path)), str(path)) and (folder := zip_folder(file, str(path))):
            return FolderTree(folder, str(path))
        raise InputError(str(path), "is neither a folder nor a zip, so it holds no packages.")

    def _tree(self, folder: Path) -> FolderTree:
        root = folder.resolve()
        on_disk = DiskFolder(root, str(folder))
        tree = FolderTree(on_disk, str(root))
        tree.left_out = on_disk.left_out
        self._roots[root] = Place(tree)
        return tree

    def open_folder(self, folder: Path) -> FolderTree:
        self._own = _declared_package(folder.resolve()) or folder.resolve()
        return self._tree(folder)

    def open_file(self, file: Path, text: str) -> tuple[Place, Package]:
        """Where the file is, and its own package."""
        file = file.resolve()
        self._own = package_around(file, text)
        root = self._roots[self._own] = Place(DiskTree(self._own))
        return Place(root.tree, file.relative_to(self._own).as_posix()), package_at(root, self._own.name)

    @cached_property
    def beside(self) -> list[Package]:
        found = []
        for folder in self._neighbours():
            with suppress(InputError):
                found.append(package_at(Place(DiskTree(folder)), folder.name))
        return found

    def _neighbours(self) -> Iterator[Path]:
        if self._own is None:
            return
        # A loose file may stand beside the packages that it uses.
        parents = [self._own.parent] if _has_manifest(self._own) else [self._own.parent, self._own]
        for parent in parents:
            for name, is_folder in sorted(DiskTree(parent).entries("").items()):
                if is_folder and not _is_too_wide(parent / name):
                    yield parent / name

    def locate(self, path: str) -> tuple[Place, str] | None:
        """The opened folder that holds a path of this machine, and the rest of that path."""
        with suppress(ValueError):
            for root, place in self._roots.items():
                if Path(path).is_absolute() and (real := Path(os.path.realpath(path))).is_relative_to(root):
                    return place, real.relative_to(root).as_posix()
        return None


def package_around(file: Path, text: str) -> Path:
    """The folder of the package that a file with this text is in, or else the file's own folder."""
    return _declared_package(file.parent) or _likely_package(file.parent, text)


def _has_manifest(folder: Path) -> bool:
    return os.path.isfile(folder / MANIFEST)  # noqa: PTH113


def _is_too_wide(folder: Path) -> bool:
    """Whether a folder is a home folder or stands as high as those do, which no package does."""
    home = Path(os.path.realpath(os.path.expanduser("~")))  # noqa: PTH111
    return len(folder.parts) <= 2 or home.is_relative_to(folder) or folder.parent == home.parent


def _upwards(folder: Path, levels: int) -> list[Path]:
    return [folder, *folder.parents][: levels + 1]


def _declared_package(folder: Path) -> Path | None:
    return next(filter(_has_manifest, _upwards(folder, MAX_PATH_DEPTH)), None)


def _likely_package(folder: Path, text: str) -> Path:
    """The folder that the file's text names as a package, else the one with urdf/ in it, else its own."""
    above = [each for each in _upwards(folder, _MAX_LEVELS_BY_NAME) if not _is_too_wide(each)]
    names = set(re.findall(r"(?:\$\(find[\w-]*\s+|package://)([\w.-]+)", text))
    named = [each for each in above if any(map(package_at(Place(DiskTree(each)), each.name).match, names))]
    usual = [each.parent for each in above[:-1] if each.name.lower() in USUAL_FOLDERS]
    return [*named, *usual, folder][0]
