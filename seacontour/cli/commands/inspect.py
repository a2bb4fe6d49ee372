"""`seacontour inspect`."""

import argparse

from components.tables.catalogue import TABLES
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.json_output import record_json
from seacontour.cli.output import print_json, print_tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser, correctable=False)


def run(options: argparse.Namespace) -> None:
    analysis = analysis_of(options)
    if options.json:
        print_json(record_json(analysis))
    else:
        names = ("record", "variables", "columns", "dropped")
        print_tables([TABLES[name](analysis) for name in names], analysis.record.notes)
