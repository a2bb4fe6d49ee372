"""`seacontour extremes`."""

import argparse

from components.results.extremes.classical_tables import cross_checks
from components.results.extremes.tables import FURTHER, return_values
from engine.response.catalogue import JacketSpec
from engine.settings import settings_of
from seacontour.cli.extremes_json import extremes_json
from seacontour.cli.flags import add_flags
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.output import print_json, print_tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    add_flags(parser, "extremes", "return_periods", "site", "tracks", "best_estimate")
    add_flags(
        parser, "the classical fit; --threshold, --tail or --estimator selects it", "extremes"
    )
    jacket = (f"response.{name}" for name in settings_of(JacketSpec))
    add_flags(parser, "failure by heading", "reliability.cov", *jacket)
    parser.add_argument("--also", nargs="+", choices=FURTHER, default=[], help="further analyses")


def run(options: argparse.Namespace) -> None:
    analysis = analysis_of(options)
    if options.json:
        print_json(extremes_json(analysis, options.also))
    else:
        shown = [return_values, *([cross_checks] if analysis.extremes.has_cross_checks else [])]
        shown += [table for part in options.also for table in FURTHER[part]]
        notes = analysis.extremes.notes(options.also)
        print_tables([table(analysis) for table in shown], notes)
