"""Where a robot can come from: a file, a preset or a link."""

import os
import re

from pykin.arm import Arm
from pykin.formats import presets
from pykin.formats.files import decode, read_bytes
from pykin.formats.link import read_link
from pykin.formats.setup import Setup
from pykin.formats.setup_json import read_setup
from pykin.inputs import InputError
from pykin.wording import quoted


def load(path: str | os.PathLike[str]) -> Arm:
    """The arm in a setup file."""
    return Arm(read_file(path).chain)


def preset(name: str) -> Arm:
    """A ready-made arm.

    >>> preset("planar-3r")
    <Arm RRR>
    """
    return Arm(presets.preset_setup(name).chain)


def read_file(path: str | os.PathLike[str]) -> Setup:
    return read_setup(decode(read_bytes(path), str(path)))


def read_source(source: str) -> Setup:
    """The setup that a command's argument stands for. Nothing is fetched: a link holds its setup."""
    if os.path.isfile(source):  # noqa: PTH113  Unlike Path.is_file, it copes with a name as long as a link.
        return read_file(source)
    if re.search("#|^(setup|preset)=|^https?://", source):
        return read_link(source)
    if source in presets.NAMES:
        return presets.preset_setup(source)
    if os.path.exists(source):  # noqa: PTH110
        return read_file(source)
    problem = (
        f"{quoted(source)} is not a file, a link or a preset. The presets are {', '.join(presets.NAMES)}."
    )
    raise InputError("SOURCE", problem)
