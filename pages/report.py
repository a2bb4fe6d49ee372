"""Report: the study's main results, and the files to hand over."""

from components import widgets
from components.cards import download_url, table
from components.forms import study_fields as fields
from components.forms.field import field
from components.forms.page import Page, View, in_background
from components.report.sections import build_report
from services.analysis.analysis import Analysis
from services.analysis.slow import BANDS

_FILES = (
    ("Report", "report.html", "One HTML file with every figure; opens offline, prints to A4."),
    ("Workbook", "tables.xlsx", "Every table for Excel, with coordinates and dropped rows."),
    ("Study", "study.json", "The settings, for seacontour run or the Studies page."),
    ("Bundle", "bundle.zip", "The settings with their data; it opens on another server."),
)


def render(analysis: Analysis) -> View:
    files = [
        [widgets.link(name, download_url(analysis, file)), text] for name, file, text in _FILES
    ]
    # The downloads wait for slow stages themselves; this page shows the bands only.
    analysis = analysis.varied(analysis.study.updated({"rank": False}))
    analysis, errors, pending = in_background(analysis, BANDS)
    built = build_report(analysis, analysis.source_label)
    contents = ", ".join(section.title.lower() for section in built.sections)
    content = [
        widgets.listing("To hand over", files, "", id="report-files"),
        table(analysis, "design-sea-states"),
        table(analysis, "bands"),
        widgets.notes(built.warnings, "In the report", id="report-notes"),
        widgets.message(f"The report holds: {contents}."),
    ]
    return View({"report-content": content}, errors, pending)


CONTROLS = [fields.SOURCE, *map(field, ("return_periods", "sea_states")), fields.BAND]
Page("report", CONTROLS, render, has_jobs=True).register(__name__, path="/report")
