"""Print a link that opens a robot in the page."""

from argparse import ArgumentParser, Namespace

from pykin.api.addresses import LOCAL_SITE
from pykin.api.opening import robot_opened
from pykin.cli.output import DONE
from pykin.cli.source import add_source, read_source


def add_arguments(parser: ArgumentParser) -> None:
    add_source(parser)
    parser.add_argument("--site", metavar="URL", help=f"where the page is hosted (default: {LOCAL_SITE})")


def run(args: Namespace) -> int:
    print(robot_opened(read_source(args)).link(args.site))
    return DONE
