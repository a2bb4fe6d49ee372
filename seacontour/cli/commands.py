"""The `seacontour` command."""

import argparse
import json
import os
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from components.tables.catalogue import EXTREMES_PARTS, TABLES
from components.tables.table import Table
from engine.assessment.review import gravest_first
from engine.design.associated_spec import AssociatedSpec
from engine.errors import InputError, Note
from engine.joint.sites import SITES
from engine.records.formats.unpack import File
from engine.response.specs import JacketSpec
from engine.settings import settings_of
from seacontour import __version__
from seacontour.cli import check_command, criteria_json, json_output, load_cases, record_commands
from seacontour.cli.associated_json import associated_json
from seacontour.cli.flags import add_buoy_flags, add_flags, add_model_flags, study_of
from services.analysis.analysis import Analysis
from services.analysis.associated import AssociatedStages, TurbineStages
from services.analysis.calibration import CalibrationStages
from services.analysis.criteria import CriteriaStages
from services.store.configuration import overridden


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    options = _parser().parse_args(arguments or ["serve"])
    try:
        return options.run(options) or 0
    except InputError as error:
        print(f"seacontour: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader has all it wants; keep Python from complaining as it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="seacontour",
        description="Environmental contours and design sea states. Alone, it serves the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"seacontour {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Any, purpose: str) -> argparse.ArgumentParser:
        # Abbreviations would stop working whenever an option is added.
        sub = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        sub.set_defaults(run=run)
        if name in ("serve", "worker", "check", "run"):
            sub.add_argument("--data-dir", help="folder of uploads, studies and the cache")
        else:
            sub.add_argument("files", nargs="*", type=Path, metavar="FILE", help="one record")
            sub.add_argument("--json", action="store_true", help="print JSON, not tables")
            add_flags(sub, "reading files", "reading", "hours", "seed")
            add_flags(sub, "filters", "filters")
        if name in ("contour", "response", "extremes", "criteria"):
            add_flags(sub, "correction of the record", "correction")
        return sub

    serve = command("serve", _serve, "serve the dashboard")
    serve.add_argument("--host", help="default: 127.0.0.1")
    serve.add_argument("--port", type=int, help="default: 8050")
    serve.add_argument("--workers", type=int, help="default: 2")

    command("worker", _worker, "run background jobs for servers that share Redis")

    check = command("check", check_command.run, "verify the data folder, and that it is writable")
    check.add_argument("--json", action="store_true", help="print JSON, not text")

    run = command("run", _run, "compute every result of a study or a bundle")
    run.add_argument("study", type=Path, metavar="STUDY", help="JSON, or a zip bundle")
    run.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="its record, if not stored"
    )
    run.add_argument("--json", action="store_true", help="print JSON, not tables")
    run.add_argument("--report", type=Path, metavar="OUT.html", help="write the report")
    run.add_argument("--tables", type=Path, metavar="OUT.xlsx", help="write the workbook")

    command("inspect", _inspect, "show what is read from files")

    purpose = "download a station's yearly files"
    record_commands.add_fetch(
        commands.add_parser("fetch", help=purpose, description=purpose, allow_abbrev=False)
    )

    calibrate = command(
        "calibrate", _calibrate, "set a hindcast against a buoy, and fit a correction"
    )
    add_buoy_flags(calibrate)
    add_flags(calibrate, "pairing and fit", "calibration.lag", "calibration.form")

    contour = command("contour", _contour, "compute contours and design sea states")
    add_model_flags(contour)
    add_flags(contour, "contours", "method", "omission", "cut", "compare", "sea_states")
    add_flags(contour, "how far to trust them", "band", "resamples", "rank")

    response = command("response", _response, "compare contour levels with the long-term response")
    add_model_flags(response)
    add_flags(response, "long term", "omission", "reliability", "campaign", "campaign_hours")
    response.add_argument("--next", action="store_true", help="print the campaign's next CSV file")

    extremes = command("extremes", _extremes, "compute return levels of one variable")
    add_flags(extremes, "extremes", "return_periods", "site", "best_estimate")
    add_flags(
        extremes, "the classical fit; --threshold, --tail or --estimator selects it", "extremes"
    )
    jacket = (f"response.{name}" for name in settings_of(JacketSpec))
    add_flags(extremes, "failure by heading", "reliability.cov", *jacket)
    extremes.add_argument(
        "--also", nargs="+", choices=EXTREMES_PARTS, default=[], help="further analyses"
    )

    criteria = command("criteria", _criteria, "compute the tables of a design basis")
    criteria.add_argument("--site", choices=SITES, help="a published model, in place of files")
    add_flags(criteria, "model", "model", "model_spec", "population", "tp_from", "return_periods")
    add_flags(criteria, "the model of storms", "site", "best_estimate", "storm_confidence")
    add_flags(criteria, "tables", "criteria", "extremes.table_sectors")
    criteria.add_argument(
        "--also", nargs="+", choices=criteria_json.FURTHER, default=[], help="further tables"
    )
    add_flags(criteria, "associated values, and sea states for wind turbines", "associated")
    criteria.add_argument(
        "--weis", type=Path, metavar="OUT.yaml", help="write the metocean conditions for WEIS"
    )
    load_cases.add_command(commands, _analysis, _print_tables)
    return parser


def _analysis(options: argparse.Namespace) -> Analysis:
    analysis = Analysis(study_of(options), options.files, local=True)
    _require_wave_data(analysis)
    for name, one in analysis.by_response.items() if analysis.has_several_responses else ():
        if isinstance(one, InputError):
            raise InputError(f"{name}: {one}")
    return analysis


def _require_wave_data(analysis: Analysis) -> None:
    files = [File(path, path.name) for path in analysis.files]
    if not files or ((record := analysis.reading.found) and record.time is not None):
        return
    from engine.hydro.recognition import diffraction_among  # with every reader, so only now

    if (found := diffraction_among(files, analysis.reading)) and found.certain:
        flags = {"rao": "--response rao --rao FILE", "drift": "--response slow-drift --drift FILE"}
        advice = " or ".join(flags[use] for use in found.uses)
        raise InputError(found.statement + (f" Give it with {advice}." if advice else ""))


def _print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, allow_nan=False))


def _print_tables(tables: Iterable[Table], notes: Iterable[Note]) -> None:
    text = "\n\n".join(
        [*(table.text() for table in tables if table.rows), "\n".join(map(str, notes))]
    ).rstrip()
    # A Windows console may lack the Greek letters.
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def _serve(options: argparse.Namespace) -> None:
    from seacontour.web.server import serve

    with overridden(**{k: getattr(options, k) for k in ("data_dir", "host", "port", "workers")}):
        serve()


def _worker(options: argparse.Namespace) -> None:
    from seacontour.web.server import work

    with overridden(data_dir=options.data_dir):
        work()


def _run(options: argparse.Namespace) -> None:
    from components.report.html import to_html
    from components.report.sections import build_report
    from components.report.workbook import to_workbook
    from services.store import study_files

    with overridden(data_dir=options.data_dir):
        file, unpacked = study_files.open_local(options.study, options.files)
    with overridden(data_dir=unpacked.name if unpacked else options.data_dir):
        analysis = Analysis(file.study, options.files)
        _require_wave_data(analysis)
        report = cache(lambda: build_report(analysis, file.name))
        if options.report:
            _write(options.report, to_html(report()).encode())
        if options.tables:
            _write(options.tables, to_workbook(report()))
        if options.json:
            _print_json(json_output.study_json(analysis))
        else:
            _print_tables(report().tables(), report().warnings)


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _inspect(options: argparse.Namespace) -> None:
    analysis = _analysis(options)
    if options.json:
        _print_json(json_output.record_json(analysis))
    else:
        names = ("record", "variables", "columns", "dropped")
        _print_tables([TABLES[name](analysis) for name in names], analysis.record.notes)


def _calibrate(options: argparse.Namespace) -> None:
    analysis = _analysis(options)
    stages = analysis.calibration = CalibrationStages(analysis, options.buoy)
    if options.json:
        _print_json(record_commands.calibration_json(stages))
    else:
        advice = Note(record_commands.how_to_apply(stages.result.fit))
        _print_tables([TABLES["calibration"](analysis)], [*stages.notes, advice])


def _contour(options: argparse.Namespace) -> None:
    analysis = _analysis(options)
    if options.json:
        _print_json(json_output.contours_json(analysis))
    else:
        names = (
            "design-sea-states",
            "responses",
            "bands",
            "overlays",
            "along-contours",
            "model",
            "ranking",
        )
        _print_tables([TABLES[name](analysis) for name in names], analysis.notes)


def _response(options: argparse.Namespace) -> None:
    analysis = _analysis(options)
    if options.next:
        print(TABLES["next-sea-states"](analysis).csv(), end="")
    elif options.json:
        _print_json(json_output.response_json(analysis))
    else:
        names = ["responses", "levels", "by-heading", "importance", "reliability", "files-read"]
        names += ["campaign"] if analysis.study.campaign else []
        notes = [*map(Note, analysis.verdicts), *analysis.long_term_notes]
        _print_tables([TABLES[name](analysis) for name in names], notes)


def _extremes(options: argparse.Namespace) -> None:
    analysis = _analysis(options)
    if options.json:
        _print_json(json_output.extremes_json(analysis, options.also))
    else:
        cross_checks = ["classical-levels"] if analysis.extremes.has_cross_checks else []
        names = [
            "return-levels",
            *cross_checks,
            *(name for part in options.also for name in EXTREMES_PARTS[part]),
        ]
        notes = analysis.extremes.notes(options.also)
        _print_tables([TABLES[name](analysis) for name in names], notes)


def _criteria(options: argparse.Namespace) -> None:
    analysis = _analysis(options)
    if options.weis:
        from components.exports.weis import metocean_conditions

        _write(options.weis, metocean_conditions(analysis))
    if options.json:
        _print_json(criteria_json.criteria_json(analysis, options.also) | associated_json(analysis))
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
        _print_tables([TABLES[name](analysis) for name in names], notes)
