"""`seacontour check`, which verifies the data folder."""

import argparse
import json
import sys
from dataclasses import asdict

from engine.errors import counted
from services.store.check import check
from services.store.configuration import overridden


def run(options: argparse.Namespace) -> int:
    """The exit status is 1 if there is any fault."""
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
    # A stray file may have a name that the console cannot show.
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))
    return 1 if found.faults else 0
