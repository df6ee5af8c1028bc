"""Installs what builds and runs generated code for the tests."""

import shutil

from build_scripts.system import apt


def ensure_compilers() -> None:
    """C and C++ for this machine, Arduino's builder and core, and the simulator of its processor."""
    if not all(map(shutil.which, ("gcc", "g++", "avr-gcc", "arduino-builder", "simavr"))):
        apt.install(
            "g++", "gcc-avr", "avr-libc", "arduino-core-avr", "arduino-builder", "simavr", "libsimavr-dev"
        )
