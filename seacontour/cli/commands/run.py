"""`seacontour run`."""

import argparse
from functools import cache
from pathlib import Path

from seacontour.cli.inputs import add_data_dir, require_wave_data
from seacontour.cli.output import print_json, print_tables, write
from seacontour.cli.study_json import study_json
from services.analysis.analysis import Analysis
from services.store.configuration import overridden


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_dir(parser)
    parser.add_argument("study", type=Path, metavar="STUDY", help="JSON, or a zip bundle")
    parser.add_argument(
        "files", nargs="*", default=[], type=Path, metavar="FILE", help="its record, if not stored"
    )
    parser.add_argument("--json", action="store_true", help="print JSON, not tables")
    parser.add_argument("--report", type=Path, metavar="OUT.html", help="write the report")
    parser.add_argument("--tables", type=Path, metavar="OUT.xlsx", help="write the workbook")


def run(options: argparse.Namespace) -> None:
    from components.report.html import to_html
    from components.report.workbook import to_workbook
    from components.results.report import build_report
    from services.store import study_files

    with overridden(data_dir=options.data_dir):
        file, unpacked = study_files.open_local(options.study, options.files)
    with overridden(data_dir=unpacked.name if unpacked else options.data_dir):
        analysis = Analysis(file.study, options.files)
        require_wave_data(analysis)
        report = cache(lambda: build_report(analysis, file.name))
        inputs = [options.study, *options.files]
        if options.report:
            write(options.report, to_html(report()).encode(), inputs)
        if options.tables:
            write(options.tables, to_workbook(report()), inputs)
        if options.json:
            print_json(study_json(analysis))
        else:
            print_tables(report().tables(), report().warnings)
