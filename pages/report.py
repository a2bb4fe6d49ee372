"""Report: the study's main results, and its downloads."""

from components import answers, widgets
from components.cards import download_url, table
from components.forms import study_fields as fields
from components.forms.field import field, heading
from components.forms.page import Page, in_background
from components.forms.view import View
from components.headlines.responses import design_values
from services.analysis.analysis import Analysis
from services.analysis.slow import BANDS
from services.store import loans

_FILES = (
    ("Report", "report.html", "One HTML file with all figures. It opens offline and prints on A4."),
    ("Workbook", "tables.xlsx", "All tables for Excel, with the contour coordinates."),
    ("Study", "study.json", "The settings, to open on the Studies page or with “seacontour run”."),
    ("Bundle", "bundle.zip", "The settings with their data files, to open on another server."),
)
_CONTENTS = (
    "The report holds the data, the model, the contours, the long-term response and the extremes, "
    "each with its own checks, and the methods and settings."
)


def render(analysis: Analysis) -> View:
    files = [
        [widgets.link(name, download_url(analysis, file)), text]
        for name, file, text in _FILES
        if file != "bundle.zip" or loans.may_copy(analysis.study.dataset_ids)
    ]
    # The downloads wait for slow stages themselves; this page shows the bands only.
    analysis = analysis.varied(analysis.study.updated({"rank": False}))
    analysis, errors, pending = in_background(analysis, BANDS)
    warnings = [note for note in analysis.notes if note.level == "warning"]
    content = [
        answers.card(design_values(analysis), warnings, "report-notes"),
        widgets.listing("Downloads", files, "", id="report-files"),
        table(analysis, "design-sea-states"),
        table(analysis, "bands"),
        widgets.notes(warnings, "Checks of the contours", analysis.study, id="report-notes"),
        widgets.message(_CONTENTS),
    ]
    return View({"report-content": content}, errors, pending)


CONTROLS = [
    heading("Data"),
    fields.SOURCE,
    heading("Contents"),
    *map(field, ("return_periods", "sea_states")),
    fields.BAND,
]
Page("report", CONTROLS, render).register(__name__, path="/report")
