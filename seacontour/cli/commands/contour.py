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
        # These are imported only now, since JSON can spare the time.
        from components.results.contours.tables import along, bands, design_sea_states, overlays
        from components.results.model.tables import all_coefficients, whole_ranking
        from components.results.responses.structure_tables import all_responses

        shown = design_sea_states, all_responses, bands, overlays, along
        print_tables(
            [t(analysis) for t in (*shown, all_coefficients, whole_ranking)], analysis.notes
        )
