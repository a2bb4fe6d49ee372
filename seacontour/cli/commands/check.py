"""`seacontour check`, which verifies the data folder."""

import argparse
import json
from dataclasses import asdict

from engine.errors import counted
from seacontour.cli.inputs import add_data_dir
from seacontour.cli.output import print_text
from services.store.check import check
from services.store.configuration import overridden


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_dir(parser)
    parser.add_argument("--json", action="store_true", help="print JSON, not text")


def run(options: argparse.Namespace) -> int:
    """Check the folder, and return an exit status of 1 if there is any fault."""
    with overridden(data_dir=options.data_dir):
        found = check()
    if options.json:
        text = json.dumps({"ok": not found.faults, **asdict(found)}, default=str)
    else:
        lines = [f"{found.data_dir / fault.path}: {fault.problem}" for fault in found.faults]
        saved = "saved study or link" if found.studies == 1 else "saved studies and links"
        verdict = counted(len(found.faults), "fault") if found.faults else "all is well"
        seen = f"{counted(found.datasets, 'dataset')} and {found.studies:,} {saved}"
        text = "\n".join([*lines, f"Checked {seen} in {found.data_dir}: {verdict}."])
    print_text(text)
    return 1 if found.faults else 0
