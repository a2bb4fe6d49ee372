"""`seacontour serve`."""

import argparse

from seacontour.cli.inputs import add_data_dir
from services.store.configuration import overridden


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_dir(parser)
    parser.add_argument("--host", help="default: 127.0.0.1")
    parser.add_argument("--port", type=int, help="default: 8050")
    parser.add_argument("--workers", type=int, help="default: 2")


def run(options: argparse.Namespace) -> None:
    from seacontour.web.server import serve

    with overridden(**{k: getattr(options, k) for k in ("data_dir", "host", "port", "workers")}):
        serve(options.load_app)
