"""`seacontour response`."""

import argparse

from components.results.responses import tables
from components.results.responses.structure_tables import all_responses, by_heading, files_read
from engine.errors import Note
from seacontour.cli.flags import add_flags, add_model_flags
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.json_output import response_json
from seacontour.cli.output import print_json, print_tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    add_model_flags(parser)
    add_flags(parser, "long term", "omission", "reliability", "campaign", "campaign_hours")
    parser.add_argument("--next", action="store_true", help="print the campaign's next CSV file")


def run(options: argparse.Namespace) -> None:
    analysis = analysis_of(options)
    if options.next:
        print(tables.next_sea_states(analysis).csv(), end="")
    elif options.json:
        print_json(response_json(analysis))
    else:
        shown = [all_responses, tables.all_methods, by_heading, tables.importance]
        shown += [
            tables.reliability,
            files_read,
            *([tables.campaign] if analysis.study.campaign else []),
        ]
        notes = [*map(Note, analysis.verdicts), *analysis.long_term_notes]
        print_tables([table(analysis) for table in shown], notes)
