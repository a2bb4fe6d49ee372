"""`seacontour worker`."""

import argparse

from seacontour.cli.inputs import add_data_dir
from services.store.configuration import overridden


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_dir(parser)


def run(options: argparse.Namespace) -> None:
    from seacontour.web.server import work

    with overridden(data_dir=options.data_dir):
        work(options.load_app)
