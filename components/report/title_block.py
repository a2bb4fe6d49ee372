"""Who made the report, for which project and site."""

from contextlib import suppress

from components.tables.table import Table
from engine.errors import InputError
from engine.settings import settings_of
from services.analysis.analysis import Analysis
from services.store import disk
from services.study.parts import Project
from services.study.study import declaration

SUBJECT = "Metocean design conditions"


def report_title(analysis: Analysis, name: str) -> str:
    """`name` is the study's. An unsaved one is called after its files or just “Study”, which
    is no title."""
    site = analysis.study.project.site or fallbacks(analysis).get("site")
    own = name if name not in (analysis.source_label, "Study") else ""
    return own or (f"{SUBJECT}: {site}" if site else SUBJECT)


def fallbacks(analysis: Analysis) -> dict[str, str]:
    """What stands for an empty entry. The names of files never stand for the site."""
    found = {"date": disk.now()[:10]}
    with suppress(InputError):
        found["data_source"] = analysis.source_label
    if analysis.kind == "site":
        found |= {"site": analysis.source_label, "data_source": "A published joint model"}
    return found


def title_block(analysis: Analysis) -> dict[str, str]:
    """By label. An entry that is not known stays empty, to be filled in or signed."""
    study, usual = analysis.study, fallbacks(analysis)
    entries = [
        (declared.label, getattr(study.project, name) or usual.get(name, ""))
        for name, declared in settings_of(Project).items()
    ]
    depth = study.site.depth
    entries.insert(
        3, ("Water depth", f"{depth:g} m" if depth else declaration("site.depth").text(None))
    )
    return dict(entries)


def title_table(block: dict[str, str]) -> Table:
    return Table("Title block", [("Item", ""), ("Entry", "")], list(block.items()))
