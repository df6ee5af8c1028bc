"""The `pykin` command, with a module for each verb.

A verb's docstring is its help. It has `add_arguments(parser)`, and `run(args)`, which gives the exit status.
"""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from pykin.cli import build, code, convert, cycle, fk, ik, link, mark, route, serve, torques
from pykin.cli.output import BAD_INPUT, DONE
from pykin.formats.overwriting import WouldBeLost
from pykin.inputs import InputError

_VERBS = (serve, build, mark, fk, ik, route, torques, cycle, link, convert, code)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would redirect in a code page that has no θ₁. A terminal knows best what it can show.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    args = _parser().parse_args(_with_minus_signs(sys.argv[1:] if argv is None else argv))
    try:
        return int(args.run(args))
    except WouldBeLost as error:
        print(f"pykin: {error.advising('--force')}", file=sys.stderr)
        return BAD_INPUT
    except InputError as error:
        print(f"pykin: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        # Its reader, such as `head`, has had enough. Python must not try the rest again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return DONE


def _with_minus_signs(argv: Sequence[str]) -> list[str]:
    """The words with real minus signs, or argparse would take `-pi/2` for an option. Only -h is one."""
    return [f"−{arg[1:]}" if arg[:1] == "-" and arg[1:2] not in ("", "-", "h") else arg for arg in argv]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pykin",
        description="Every inverse-kinematics branch of a robot arm, and every mode of a linkage.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for verb in _VERBS:
        name = verb.__name__.rpartition(".")[2]
        command = commands.add_parser(name, help=verb.__doc__, description=verb.__doc__, allow_abbrev=False)
        command.set_defaults(run=verb.run)
        verb.add_arguments(command)
    return parser
