"""The inputs of commands: a record's files with their flags, or a data folder."""

import argparse
from pathlib import Path

from engine.errors import InputError
from engine.records.reading.formats.unpack import File
from seacontour.cli.flags import add_flags, study_of
from services.analysis.analysis import Analysis


def add_data_dir(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--data-dir", help="folder of uploads, studies and the cache")


def add_record(parser: argparse.ArgumentParser, *, correctable: bool = True) -> None:
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="one record")
    parser.add_argument("--json", action="store_true", help="print JSON, not tables")
    add_flags(parser, "reading files", "reading", "hours", "seed")
    add_flags(parser, "filters", "filters")
    if correctable:
        add_flags(parser, "correction of the record", "correction")


def analysis_of(options: argparse.Namespace) -> Analysis:
    analysis = Analysis(study_of(options), options.files, local=True)
    require_wave_data(analysis)
    for name, one in analysis.by_response.items() if analysis.has_several_responses else ():
        if isinstance(one, InputError):
            raise InputError(f"{name}: {one}")
    return analysis


def require_wave_data(analysis: Analysis) -> None:
    files = [File(path, path.name) for path in analysis.files]
    if not files or ((record := analysis.reading.found) and record.time is not None):
        return
    from engine.hydro.recognition import diffraction_among  # with every reader, so only now

    if (found := diffraction_among(files, analysis.reading)) and found.certain:
        flags = {"rao": "--response rao --rao FILE", "drift": "--response slow-drift --drift FILE"}
        advice = " or ".join(flags[use] for use in found.uses)
        raise InputError(found.statement + (f" Give it with {advice}." if advice else ""))
