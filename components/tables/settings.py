"""The settings that a study's results rest on, as a table."""

from components.tables.table import Table
from services.analysis.analysis import Analysis
from services.store import datasets
from services.study.study import declaration, paths


def settings_table(analysis: Analysis) -> Table:
    """Files are named, and their ids left out: an id gives access to the data on the server."""
    rows = []
    for path in filter(analysis.study.applies, paths()):
        setting, value, section = (
            declaration(path),
            analysis.study.get(path),
            path.rpartition(".")[0],
        )
        text = analysis.source_label if path == "source" else setting.text(value)
        if setting.file and value:
            text = value if analysis.local else datasets.load(value).label
        if text and path != "section" and not setting.is_automatic(value):
            rows.append([declaration(section).label if section else "General", setting.title, text])
    parts = list(dict.fromkeys(row[0] for row in rows))
    rows.sort(key=lambda row: parts.index(row[0]))
    return Table(
        "Settings", [("Part", ""), ("Setting", ""), ("Value", "")], rows, "Any other is automatic."
    )
