"""Who made the report, for which project and site."""

from contextlib import suppress

from components.report.content import Entry
from components.tables.column import text_columns
from components.tables.table import Table
from engine.errors import InputError
from engine.records.basins import position_text
from engine.settings import settings_of
from services.analysis.analysis import Analysis
from services.store import disk
from services.study.parts import Project
from services.study.study import declaration

SUBJECT = "Metocean design conditions"


def report_title(analysis: Analysis, name: str) -> str:
    """Return the study's `name`, unless it is only the stand-in that an unsaved study gets."""
    site = analysis.study.project.site or fallbacks(analysis).get("site")
    own = name if name not in (analysis.source_label, "Study") else ""
    return own or (f"{SUBJECT}: {site}" if site else SUBJECT)


def fallbacks(analysis: Analysis) -> dict[str, str]:
    """Return what is printed for each entry that is left empty. A file's name is never the site."""
    found = {"date": disk.now()[:10]}
    with suppress(InputError):
        found["data_source"] = analysis.source_label
        if analysis.has_record and (position := analysis.tracks.position):
            found["position"] = position_text(position)
    if analysis.kind == "site":
        found |= {"site": analysis.source_label, "data_source": "A published joint model"}
    return found


def title_block(analysis: Analysis) -> dict[str, Entry]:
    """Return the entries by their settings' names. An unknown one stays empty, to be signed."""
    study, usual = analysis.study, fallbacks(analysis)
    entries = [
        (name, Entry(declared.label, getattr(study.project, name) or usual.get(name, "")))
        for name, declared in settings_of(Project).items()
    ]
    depth = f"{study.site.depth:g} m" if study.site.depth else declaration("site.depth").text(None)
    entries.insert(3, ("depth", Entry("Water depth", depth)))
    return dict(entries)


def title_table(block: dict[str, Entry]) -> Table:
    return Table("Title block", text_columns(item="Item", entry="Entry"), list(block.values()))
