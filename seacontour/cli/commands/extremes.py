"""`seacontour extremes`."""

import argparse

from components.tables.catalogue import EXTREMES_PARTS, TABLES
from engine.response.catalogue import JacketSpec
from engine.settings import settings_of
from seacontour.cli.extremes_json import extremes_json
from seacontour.cli.flags import add_flags
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.output import print_json, print_tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    add_flags(parser, "extremes", "return_periods", "site", "best_estimate")
    add_flags(
        parser, "the classical fit; --threshold, --tail or --estimator selects it", "extremes"
    )
    jacket = (f"response.{name}" for name in settings_of(JacketSpec))
    add_flags(parser, "failure by heading", "reliability.cov", *jacket)
    parser.add_argument(
        "--also", nargs="+", choices=EXTREMES_PARTS, default=[], help="further analyses"
    )


def run(options: argparse.Namespace) -> None:
    analysis = analysis_of(options)
    if options.json:
        print_json(extremes_json(analysis, options.also))
    else:
        cross_checks = ["classical-levels"] if analysis.extremes.has_cross_checks else []
        names = [
            "return-levels",
            *cross_checks,
            *(name for part in options.also for name in EXTREMES_PARTS[part]),
        ]
        notes = analysis.extremes.notes(options.also)
        print_tables([TABLES[name](analysis) for name in names], notes)
