"""`seacontour inspect`."""

import argparse

from components.results.record import tables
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
        shown = tables.summary, tables.variables, tables.mapping, tables.dropped
        print_tables([table(analysis) for table in shown], analysis.record.notes)
