"""`seacontour load-cases`."""

import argparse
from pathlib import Path
from typing import Any

from components.results.load_cases.tables import by_case, list_table
from engine.design.load_cases.cases import HEADINGS
from engine.errors import InputError, Note
from seacontour.cli.flags import add_flags, add_model_flags
from seacontour.cli.inputs import add_record, analysis_of
from seacontour.cli.output import print_json, print_tables
from services.analysis.analysis import Analysis
from services.analysis.load_cases import LoadCaseStages


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_record(parser)
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="write the files there")
    add_model_flags(parser)
    add_flags(parser, "contours", "method", "omission", "cut", "sea_states")
    add_flags(parser, "load cases", "load_cases")


def run(options: argparse.Namespace) -> None:
    analysis = analysis_of(options)
    stages = analysis.load_cases
    stages.require_cases()
    notes = [*stages.notes, *by_case(stages.cases)]
    if stages.spec.openfast:
        found = stages.openfast
        notes += [*found.notes, *by_case(found.effects)]
    written = _write(analysis, options.out) if options.out else []
    if options.json:
        print_json(_json(stages, notes, written))
    else:
        print_tables([list_table(analysis)], [*notes, *(Note(f"Wrote {p}.") for p in written)])


def _write(analysis: Analysis, folder: Path) -> list[Path]:
    """Make all the files before writing any, so that a refusal leaves the folder as it was."""
    from components.results.load_cases.exports import EXPORTS, OPENFAST

    has_openfast = bool(analysis.study.load_cases.openfast and analysis.load_cases.openfast.cases)
    names = [name for name in EXPORTS if name != OPENFAST or has_openfast]
    files = {folder / name: EXPORTS[name].make(analysis) for name in names}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write to {folder}: {error.strerror}.") from None
    return list(files)


def _json(stages: LoadCaseStages, notes: list[Note], written: list[Path]) -> dict[str, Any]:
    cases = [
        {
            "name": case.name,
            "origins": case.origins,
            "return_period": case.return_period,
            **{k: getattr(case.waves, k) for k in ("hs", "tp", "spectrum", "gamma", "heading")},
            "hours": case.hours,
            "seeds": case.seeds,
        }
        for case in stages.cases
    ]
    return {
        "cases": cases,
        "convention": HEADINGS,
        "checks": [{"severity": n.severity, "level": n.level, "text": n.text} for n in notes],
        "files": list(map(str, written)),
    }
