"""A zip as a folder. Only the files that are asked for are unpacked."""

import io
import re
import stat
import zipfile
from collections.abc import Iterable
from typing import BinaryIO

from pykin.formats.files import MAX_FILE_BYTES, check_size, text_of
from pykin.formats.packages.limits import MAX_ENTRIES, MAX_READ_BYTES, too_many_files, too_much_to_read
from pykin.inputs import InputError

_OTHER_ARCHIVES = {
    ".tar.gz or .gz": rb"\x1f\x8b\x08",
    ".tar.xz": rb"\xfd7zXZ\0",
    ".tar.bz2": rb"BZh[1-9]1AY&SY",
    ".tar": rb"(?s).{257}ustar[\0 ]",
    ".rar": rb"Rar!\x1a\x07",
    ".7z": rb"7z\xbc\xaf\x27\x1c",
}
_OTHER_METHODS = {9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "Zstandard", 95: "XZ", 98: "PPMd"}
_WORKBOOK_PARTS = ("[Content_Types].xml", "xl/workbook.xml", "mimetype")
# zipfile reads the whole list of entries before they can be counted.
_MAX_DIRECTORY_BYTES = 200 * MAX_ENTRIES
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800


def compression_of(entry: zipfile.ZipInfo) -> str:
    """The name of a method other than deflate."""
    return _OTHER_METHODS.get(entry.compress_type, f"method {entry.compress_type}")


def is_zip(head: bytes, name: str) -> bool:
    """Any other archive is refused."""
    for kind, mark in _OTHER_ARCHIVES.items():
        if re.match(mark, head):
            raise InputError(
                name, f"is a {kind} archive, and pykin unpacks only zips. Unpack it, and open the folder."
            )
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def zip_folder(file: BinaryIO, name: str) -> "ZipFolder | None":
    """A zip as a folder, or None for a workbook, which is a zip too. `file` has to stay open."""
    try:
        archive = zipfile.ZipFile(_ShortReads(file, name))
    except InputError:
        raise
    except Exception:  # zipfile lets through whatever its parsing raises.
        if name.lower().endswith((".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv")):
            return None
        raise _damaged(name) from None
    return None if set(archive.namelist()).intersection(_WORKBOOK_PARTS) else ZipFolder(archive, name)


class ZipFolder:
    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        if len(archive.infolist()) > MAX_ENTRIES:
            raise too_many_files(name)
        self._archive, self._name = archive, name
        self._unpacked = 0
        self._entries = {
            path: entry
            for entry in archive.infolist()
            if not (path := entry_path(entry)).endswith("/") and not stat.S_ISLNK(entry.external_attr >> 16)
        }
        self.sizes = {path: entry.file_size for path, entry in self._entries.items()}

    def read(self, paths: Iterable[str]) -> list[bytes]:
        return [self._unpack(path) for path in paths]

    def read_large(self, path: str) -> bytes:
        """A file of any size, such as a mesh. The caller has checked what `sizes` says of it."""
        return self._inflated(self._entries[path], self.sizes[path])

    def _unpack(self, path: str) -> bytes:
        entry = self._entries[path]
        # A stream may be long and yet unpack to nothing.
        self._count(entry.compress_size)
        data = self._inflated(entry, MAX_FILE_BYTES + 1)
        check_size(len(data), path)
        self._count(max(0, len(data) - entry.compress_size))
        return data

    def _inflated(self, entry: zipfile.ZipInfo, most: int) -> bytes:
        if entry.flag_bits & _ENCRYPTED:
            raise InputError(self._name, "is encrypted. Unpack it with its password, and open the folder.")
        # zipfile cannot stop the other methods short of their whole output.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            problem = f"is compressed with {compression_of(entry)}, and pykin unpacks only deflate."
            raise InputError(self._name, f"{problem} Unpack it, and open the folder.")
        try:
            with self._archive.open(entry) as file:
                return file.read(most)
        except Exception:
            raise _damaged(self._name) from None

    def _count(self, size: int) -> None:
        self._unpacked += size
        if self._unpacked > MAX_READ_BYTES:
            raise too_much_to_read(self._name)


class _ShortReads(io.RawIOBase):
    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file, self._name = file, name

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = 0) -> int:
        return self._file.seek(offset, whence)

    def read(self, size: int = -1) -> bytes:
        if size > _MAX_DIRECTORY_BYTES:
            raise too_many_files(self._name)
        return self._file.read(size)


def entry_path(entry: zipfile.ZipInfo) -> str:
    """Its name, as zip.js reads it in the page."""
    path = entry.filename
    if not entry.flag_bits & _UTF8_NAME and path == entry.orig_filename:
        # zipfile took its bytes for code page 437, as the format says. But macOS writes UTF-8 unannounced.
        path, _ = text_of(path.encode("cp437"), usual="cp437")
    return path.replace("\\", "/")


def _damaged(name: str) -> InputError:
    return InputError(name, "is a damaged zip, or one that is cut short. Download it again.")
