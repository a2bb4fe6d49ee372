"""Report: the study's main results, and the files to hand over."""

from dash import html

from components import widgets
from pages import _shared as shared
from pages._page import Page, View, download_url, in_background, table
from services import report
from services.analysis import Analysis

_FILES = (
    (
        "Report",
        "report.html",
        "One HTML file with every figure. It opens offline and prints to A4.",
    ),
    (
        "Workbook",
        "tables.xlsx",
        "Every table for Excel, with contour coordinates and dropped rows.",
    ),
    ("Study", "study.json", "The settings, for seacontour run or the Studies page."),
    ("Bundle", "bundle.zip", "The settings with their data; it opens on another server."),
)


def render(analysis: Analysis) -> View:
    files = [
        [widgets.link(name, download_url(analysis, file)), text] for name, file, text in _FILES
    ]
    # The downloads wait for slow stages themselves; this page shows the bands only.
    analysis = analysis.varied(analysis.study.updated({"rank": False}))
    analysis, errors, pending = in_background(analysis, "band")
    built = report.build(analysis, analysis.source_label)
    contents = ", ".join(section.title.lower() for section in built.sections)
    content = [
        widgets.listing("To hand over", files, "", id="report-files"),
        table(analysis, "design-sea-states"),
        table(analysis, "bands"),
        widgets.notes(built.warnings, "In the report", id="report-notes"),
        widgets.message(f"The report holds: {contents}."),
    ]
    return View({"report-content": content}, errors, pending)


PAGE = Page(
    "report",
    [shared.SOURCE, shared.RETURN_PERIODS, shared.SEA_STATES, shared.BAND],
    lambda: [html.Div(id="report-content", className="stack")],
    {"report-content": "children"},
    render,
    job="band",
)
PAGE.register(__name__, path="/report", order=6)
