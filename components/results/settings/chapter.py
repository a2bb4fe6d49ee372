"""The last section: the settings that were used, and what it takes to repeat the analysis."""

import json
from collections.abc import Collection
from importlib.metadata import version

from components.report.content import Section
from components.results.settings.tables import settings_table, used_settings
from components.tables.column import text_columns
from components.tables.table import Table
from engine.errors import InputError
from services.analysis.analysis import Analysis
from services.compute.cache import code_version
from services.store import datasets


def repeat(a: Analysis, names: Collection[str]) -> Section:
    """Return the section. `names` are the settings, or groups of them, that the report rests on."""
    rows = [["Seacontour", f"{version('seacontour')}, code {code_version()}"]]
    rows += [[name, version(name)] for name in ("numpy", "scipy")]
    rows += [["Source", a.source_label]]
    if a.kind in ("dataset", "files"):
        rows.append(["Data checksum (SHA-256)", a.checksum])
    used = used_settings(a, names)
    for identifier in () if a.local else used.dataset_ids:
        if identifier != a.study.dataset_id:
            rows.append(_checksum(identifier))
    # An id gives access to the data on the server, and a report may travel further than that.
    without_ids = used.with_ids(dict.fromkeys(used.dataset_ids, "withheld"))
    settings = json.dumps(without_ids.changes() | {"seed": used.seed}, ensure_ascii=False)
    rows.append(["Settings that differ from the defaults", settings])
    text = (
        "To repeat the analysis, save the settings that differ from the defaults as study.json, "
        "and run “seacontour run study.json” followed by the data files. If the study uses other "
        "files, such as an RAO, run its bundle instead. The checksum is computed from the SHA-256 "
        "of each file, in order."
    )
    inputs = Table("Version and inputs", text_columns(item="Item", value="Value"), rows, text)
    return Section(tables={"settings": settings_table(a, names), "repeat": inputs})


def _checksum(identifier: str) -> list[str]:
    try:
        attached = datasets.load(identifier)
    except InputError:
        return ["A further file", "It is no longer on this server."]
    return [f"Checksum of {attached.label}", attached.checksum]
