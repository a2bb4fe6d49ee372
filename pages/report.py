"""Report: its title block and contents, its first page, and the downloads."""

from dataclasses import replace
from typing import Any

from dash import html

from components import answers, widgets
from components.cards import download_url, table
from components.forms import study_fields as fields
from components.forms.field import Field, field, heading
from components.forms.page import Page, in_background
from components.forms.view import View
from components.report.content import Chapter, doubts
from components.report.title_block import fallbacks, title_block, title_table
from components.results.contents import CHAPTERS, applies, is_wanted, left_out
from components.results.contours import figures, tables
from components.results.criteria import tables as criteria
from components.results.report import outline
from components.results.responses.answer import design_values
from components.results.summary.chapter import design_table, drawable, trust
from components.tables.column import text_columns
from components.tables.table import Table
from engine.errors import Note, counted
from services.analysis.analysis import Analysis
from services.analysis.slow import BANDS
from services.store import loans
from services.study.study import Study

_FILES = (
    ("Report", "report.html", "One HTML file with all figures. It opens offline and prints on A4."),
    ("Workbook", "tables.xlsx", "All tables for Excel, with the contour coordinates."),
    ("Study", "study.json", "The settings, to open on the Studies page or with “seacontour run”."),
    ("Bundle", "bundle.zip", "The settings with their data files, to open on another server."),
)
_ZIP = "One zip: every figure as SVG and PNG and every table as CSV, numbered as in the report."


def render(analysis: Analysis) -> View:
    downloads, lacking = _downloads(analysis), left_out(analysis)
    # The downloads wait for slow stages themselves; this page shows the bands only.
    analysis = analysis.varied(analysis.study.updated({"rank": False}))
    analysis, errors, pending = in_background(analysis, BANDS)
    analysis, not_drawn = drawable(analysis)
    values, chapters = design_values(analysis), outline(analysis)
    warnings = doubts([*(note for _, notes in chapters for note in notes), *not_drawn])
    how_far = html.P(" ".join(trust(analysis)), className="message")
    content = [
        answers.card(values, warnings, "report-notes"),
        downloads,
        widgets.grid(
            widgets.table(title_table(title_block(analysis)), id="title-block-table"),
            _contents(chapters, lacking),
        ),
        widgets.graph("report-contour", figures.contours(analysis), height="460px"),
        table(analysis, criteria.design_values) if design_table(analysis)[0] else None,
        table(analysis, tables.design_sea_states),
        table(analysis, tables.bands),
        widgets.card(html.H2("How far to trust these results"), how_far, id="report-trust"),
        widgets.notes(warnings, "Doubts in the report", analysis.study, id="report-notes"),
    ]
    return View({"report-content": content}, errors, pending)


def _downloads(analysis: Analysis) -> Any:
    rows = [
        [widgets.link(name, download_url(analysis, file)), text]
        for name, file, text in _FILES
        if file != "bundle.zip" or loans.may_copy(analysis.study.dataset_ids)
    ]
    address = download_url(analysis, "report.json")
    rows.insert(2, [widgets.action("Figures and tables", _ZIP, zip=address), _ZIP])
    return widgets.listing("Downloads", rows, "", id="report-files")


def _contents(chapters: list[tuple[Chapter, list[Note]]], lacking: list[str]) -> Any:
    rows = [[c.title, counted(len(notes), "doubt") if notes else ""] for c, notes in chapters]
    content = Table(
        "Contents", text_columns(section="Section", checks="Checks"), rows, " ".join(lacking)
    )
    return widgets.table(content, id="contents-table")


def _entry(name: str) -> Field:
    """Return a field of the title block, which shows its fallback while it is empty."""
    own = f"project_{name}"
    return field(f"project.{name}", name=own, placeholder=lambda a: fallbacks(a).get(name, ""))


def _switch(chapter: Chapter) -> Field:
    def write(study: Study, wanted: bool) -> Study:
        chosen = study.report.choosing(chapter.key, wanted, usual=chapter.usual)
        return replace(study, report=chosen)

    return Field(
        name=f"with_{chapter.key.replace('-', '_')}",
        label=chapter.title,
        kind="switch",
        read=lambda study: is_wanted(chapter, study),
        write=write,
        shown=lambda a: chapter.key in a.study.report.added or applies(chapter, a),
        view_only=True,
    )


CONTROLS = [
    heading("Title block"),
    *map(_entry, ("title", "site", "position")),
    field("site.depth"),
    *map(_entry, ("data_source", "author", "checker", "revision", "date")),
    heading("Sections"),
    *(_switch(chapter) for chapter in CHAPTERS if chapter.optional),
    heading("Results"),
    fields.SOURCE,
    *map(field, ("return_periods", "sea_states")),
    fields.BAND,
]
Page("report", CONTROLS, render).register(__name__, path="/report")
