"""`seacontour contour`."""

import argparse

from seacontour.cli.flags import add_flags, add_model_flags
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.json_output import contours_json
from seacontour.cli.output import print_json, print_tables


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    add_model_flags(parser)
    add_flags(parser, "contours", "method", "omission", "cut", "compare", "sea_states")
    add_flags(parser, "how far to trust them", "band", "resamples", "rank")


def run(options: argparse.Namespace) -> None:
    analysis = analysis_of(options)
    if options.json:
        print_json(contours_json(analysis))
    else:
        from components.tables.catalogue import TABLES  # with every stage, which JSON can spare

        names = (
            "design-sea-states",
            "responses",
            "bands",
            "overlays",
            "along-contours",
            "model",
            "ranking",
        )
        print_tables([TABLES[name](analysis) for name in names], analysis.notes)
