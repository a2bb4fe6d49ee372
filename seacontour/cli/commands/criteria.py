"""`seacontour criteria`."""

import argparse
from pathlib import Path

from components.tables.catalogue import TABLES
from engine.assessment.review import gravest_first
from engine.design.associated.spec import AssociatedSpec
from engine.errors import Note
from engine.joint.sites import SITES
from seacontour.cli import criteria_json
from seacontour.cli.associated_json import associated_json
from seacontour.cli.flags import add_flags
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.output import print_json, print_tables, write
from services.analysis.associated import AssociatedStages, TurbineStages
from services.analysis.criteria import CriteriaStages


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    parser.add_argument("--site", choices=SITES, help="a published model, in place of files")
    add_flags(parser, "model", "model", "model_spec", "population", "tp_from", "return_periods")
    add_flags(parser, "the model of storms", "site", "best_estimate", "storm_confidence")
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
        from components.exports.weis import metocean_conditions

        write(options.weis, metocean_conditions(analysis), options.files)
    if options.json:
        print_json(criteria_json.criteria_json(analysis, options.also) | associated_json(analysis))
    else:
        names = ["criteria", "criteria-by-month", "criteria-by-sector"]
        names += [name for part in options.also for name in criteria_json.FURTHER[part]]
        notes = CriteriaStages(analysis).part_notes
        for stages, own in (
            (AssociatedStages(analysis), ["associated-values"]),
            (TurbineStages(analysis), ["turbine-sea-states", "turbine-extremes"]),
        ):
            if not stages.lack:
                names, notes = names + own, gravest_first([*notes, *stages.notes])
            elif analysis.study.associated != AssociatedSpec():  # it was asked for
                notes = [*notes, Note(str(stages.lack))]
        print_tables([TABLES[name](analysis) for name in names], notes)
