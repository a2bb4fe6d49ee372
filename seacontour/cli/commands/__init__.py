"""The `seacontour` command. Each of its commands is a module here, with `add_arguments` and `run`.

Only the one that is asked for is imported, since importing takes longer than most of them do.
"""

import argparse
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module

from engine.errors import InputError
from seacontour import __version__

COMMANDS = {
    "serve": "serve the dashboard",
    "worker": "run background jobs for servers that share Redis",
    "check": "verify the data folder, and that it is writable",
    "run": "compute every result of a study or a bundle",
    "inspect": "show what is read from files",
    "fetch": "download a station's yearly files",
    "calibrate": "set a hindcast against a buoy, and fit a correction",
    "contour": "compute contours and design sea states",
    "response": "compare contour levels with the long-term response",
    "extremes": "compute return levels of one variable",
    "criteria": "compute the tables of a design basis",
    "load-cases": "list load cases, and write them for OrcaFlex and OpenFAST",
}


def chosen(argv: Sequence[str], load_app: Callable[[], object]) -> Callable[[], int]:
    """Import the command of these arguments, and return a function that gives its exit status.

    `serve` and `worker` get the dashboard from `load_app`, since it lies above this layer.
    """
    arguments = list(argv) or ["serve"]
    given = argparse.Namespace(load_app=load_app)
    return partial(_run, _parser(arguments[0]).parse_args(arguments, given))


def _run(options: argparse.Namespace) -> int:
    try:
        return options.run(options) or 0
    except InputError as error:
        print(f"seacontour: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader has all it wants; keep Python from complaining as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser(wanted: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="seacontour",
        description="Environmental contours and design sea states. Alone, it serves the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"seacontour {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        # Abbreviations would stop working whenever an option is added.
        own = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if name == wanted:
            command = import_module(f"{__name__}.{name.replace('-', '_')}")
            command.add_arguments(own)
            own.set_defaults(run=command.run)
    return parser
