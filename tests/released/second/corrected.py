"""The results of the second release that have since been corrected, as they should now be.

The model of storms has been corrected in its periods, its sectors, its long-term level, its waves
in shallow water and its wind in cyclones. `results.json` stays as the release wrote it, and
`008de22-corrected.json` takes its place for just the parts that differ. After a further
correction, run `python -m tests.released.second.corrected`, and read the diff.
"""

import json
import tempfile
from pathlib import Path

from tests.released.freeze import write
from tests.released.results import differences, numbers_of_run
from tests.released.second.studies import CASES, FROZEN, opened, released_store
from tests.released.second.tables import changes, snapshot

RELEASED = json.loads((FROZEN / "results.json").read_text())
CORRECTED = FROZEN.with_name("008de22-corrected.json")


def run_of(results):
    return numbers_of_run(json.loads(json.dumps(results.to_dict())))  # so that all keys are text


def _differing(store):
    runs, tables = {}, {}
    for name, case in CASES.items():
        results = opened(RELEASED["where"][name], store)
        for key in case.tables.split():
            table = results.table(key)
            if changes(table.csv(), table.unsound, RELEASED["tables"][f"{name}/{key}"]):
                tables[f"{name}/{key}"] = snapshot(table)
        if then := RELEASED["runs"].get(name):
            now = run_of(results)
            now.get("extremes", {}).pop("tables", None)  # those are kept as tables
            if parts := [part for part in then if differences(now[part], then[part])]:
                runs[name] = {part: now[part] for part in parts}
    return {"runs": runs, "tables": tables}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write(CORRECTED, _differing(released_store(Path(folder) / "copy")))
