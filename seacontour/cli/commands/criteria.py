"""`seacontour criteria`."""

import argparse
from pathlib import Path

from components.results.associated import tables as associated
from components.results.criteria import tables
from engine.assessment.review import gravest_first
from engine.design.associated.spec import AssociatedSpec
from engine.errors import Note
from engine.joint.sites import SITES
from seacontour.cli import criteria_json
from seacontour.cli.associated_json import associated_json
from seacontour.cli.flags import add_flags
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.output import print_json, print_tables, write


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    parser.add_argument("--site", choices=SITES, help="a published model, in place of files")
    add_flags(parser, "model", "model", "model_spec", "population", "tp_from", "return_periods")
    add_flags(parser, "the model of storms", "site", "tracks", "best_estimate", "storm_confidence")
    add_flags(parser, "tables", "criteria", "extremes.table_sectors")
    parser.add_argument(
        "--also", nargs="+", choices=criteria_json.FURTHER, default=[], help="further tables"
    )
    add_flags(parser, "associated values, and sea states for wind turbines", "associated")
    parser.add_argument(
        "--weis", type=Path, metavar="OUT.yaml", help="write the metocean conditions for WEIS"
    )


def run(options: argparse.Namespace) -> None:
    analysis = analysis_of(options)
    if options.weis:
        from components.results.associated.weis import metocean_conditions

        write(options.weis, metocean_conditions(analysis), options.files)
    if options.json:
        print_json(criteria_json.criteria_json(analysis, options.also) | associated_json(analysis))
    else:
        shown = [tables.design_values, tables.by_month, tables.by_sector]
        shown += [table for part in options.also for table in criteria_json.FURTHER[part]]
        notes = analysis.criteria.part_notes
        for stages, own in (
            (analysis.associated, [associated.associated_values]),
            (analysis.turbines, [associated.turbine_sea_states, associated.turbine_extremes]),
        ):
            if not stages.unavailable_reason:
                shown, notes = shown + own, gravest_first([*notes, *stages.notes])
            elif analysis.study.associated != AssociatedSpec():  # it was asked for
                notes = [*notes, Note(str(stages.unavailable_reason))]
        print_tables([table(analysis) for table in shown], notes)
