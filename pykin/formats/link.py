"""A setup in the part of an address after `#`, which a browser never sends to a server."""

import base64
import re
import zlib
from urllib.parse import unquote

from pykin.formats.presets import preset_name, preset_setup
from pykin.formats.setup import Setup
from pykin.formats.setup_json import MAX_BYTES, read_setup, write_setup
from pykin.inputs import InputError

_DAMAGED = "is damaged. Copy the whole link again, or ask for a new one."
_CUT_SHORT = "is cut short, as mail programs sometimes do. Copy the whole link again."


def write_fragment(setup: Setup) -> str:
    """`preset=NAME` for an untouched preset, or else `setup=` and the JSON, in zlib and base64url."""
    if name := preset_name(setup):
        return f"preset={name}"
    packed = zlib.compress(write_setup(setup).encode(), 9)
    return "setup=" + base64.urlsafe_b64encode(packed).decode().rstrip("=")


def read_link(link: str) -> Setup:
    """The setup in a whole link, or in just its part after `#`."""
    if len(link) > 2 * MAX_BYTES:
        raise InputError("Link", "is far too long to be a pykin link.")
    # Mail programs wrap long lines, and prose puts a bracket or a full stop after a link.
    fragment = re.sub(r"\s", "", unquote(link.rpartition("#")[2])).rstrip(".,;)>\"'")
    key, _, value = fragment.partition("=")
    if key == "preset":
        return preset_setup(value)
    if key != "setup":
        raise InputError("Link", "holds no robot: it should go on with #setup= or #preset=.")
    return read_setup(_unpacked(value.rstrip("=")))


def _unpacked(digits: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]*", digits):
        raise InputError("Link", _DAMAGED)
    whole = digits[:-1] if len(digits) % 4 == 1 else digits
    inflater = zlib.decompressobj()
    try:
        data = inflater.decompress(base64.urlsafe_b64decode(whole + "=="), MAX_BYTES + 1)
        if len(data) > MAX_BYTES:
            raise InputError("Link", "unpacks to over 1 MB, far more than any arm needs.")
        if not inflater.eof:
            raise InputError("Link", _CUT_SHORT)
        return data.decode()
    except (zlib.error, UnicodeDecodeError):
        raise InputError("Link", _DAMAGED) from None
