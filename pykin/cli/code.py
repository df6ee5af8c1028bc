"""Write code that solves a robot: C, Python, JavaScript or an Arduino sketch."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from pykin import inputs
from pykin.app.files.code_files import Wanted, code_text
from pykin.cli.output import DONE, add_force, save_text
from pykin.cli.source import add_source, read_source
from pykin.inputs import InputError
from pykin.programs.of_setups import usual_kind
from pykin.programs.targets import KINDS
from pykin.wording import listed

_LANGUAGES = {".h": "c", ".py": "python", ".mjs": "javascript", ".js": "javascript", ".ino": "arduino"}


def add_arguments(parser: ArgumentParser) -> None:
    add_source(parser)
    add = parser.add_argument
    add("out", type=Path, metavar="OUT", help=f"its ending chooses the language: {listed(_LANGUAGES, 'or')}")
    add("--target", choices=KINDS, help="what the code is given (default: the kind that the setup has)")
    add("--float", action="store_true", help="single precision, for C")
    add(
        "--hold", nargs="+", type=int, default=[], metavar="N", help="joints whose values it is given, from 1"
    )
    add_force(parser)


def run(args: Namespace) -> int:
    if not (language := _LANGUAGES.get(args.out.suffix.lower())):
        raise InputError(
            str(args.out), f"must end in {listed(_LANGUAGES, 'or')}, which chooses the language."
        )
    if args.float and language not in ("c", "arduino"):
        raise InputError("--float", "is for C. Python and JavaScript have numbers of one precision.")
    opened = read_source(args)
    setup = opened.setup
    held = {inputs.whole_number(number, "--hold", 1, len(setup.joints)) - 1 for number in args.hold}
    wanted = Wanted(language, args.target or usual_kind(setup), "float" if args.float else "double")
    text = code_text(setup, wanted, tuple(sorted(held)))
    save_text(args.out, text, [opened.file] if opened.file else [], force=args.force)
    print(f"Saved {args.out}.")
    return DONE
