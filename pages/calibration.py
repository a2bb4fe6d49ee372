"""Calibration: a hindcast against a buoy, and the correction of the study's record."""

from contextlib import suppress
from dataclasses import asdict
from typing import Any

import dash
from dash import html

from components import answers, widgets
from components.answers import Answer, Value
from components.cards import table
from components.figures.calibration import calibration_figures
from components.forms import study_fields as fields
from components.forms.field import field, heading, rare
from components.forms.page import Page
from components.forms.view import View
from engine.errors import InputError
from engine.records.correction import Correction
from engine.records.reading.formats.unpack import MOST_BYTES
from engine.records.reading.options import Question
from services.analysis.analysis import Analysis
from services.analysis.calibration import CalibrationStages
from services.store import datasets
from services.store.owners import user
from services.study.study import Study, paths

_NONE = "(none)"


def _buoys(analysis: Analysis) -> dict[str, str]:
    """Named as an upload answers, which is as a source."""
    ids = {d.id: d.label for d in datasets.listing(user(), "record")}
    ids.pop(analysis.study.dataset_id or "", None)
    if chosen := analysis.study.calibration.buoy:
        with suppress(InputError):
            ids[chosen] = datasets.load(chosen).label
    return {_NONE: "None"} | {f"dataset:{identifier}": label for identifier, label in ids.items()}


def _choose_buoy(study: Study, source: str) -> Study:
    buoy = "" if source == _NONE else source.removeprefix("dataset:")
    return study.updated({"calibration": {"buoy": buoy, "form": study.calibration.form}})


def _buoy_zone(control: str) -> Any:
    url, text = dash.get_relative_path("/api/datasets?as=buoy"), "Drop the buoy's files here"
    return widgets.drop_zone(
        f"{control}_upload", text, url=url, target=control, most_bytes=MOST_BYTES
    )


CONTROLS: list[Any] = [
    heading("Hindcast"),
    fields.SOURCE,
    fields.upload("calibration"),
    *rare(field("filters.start"), field("filters.end"), *fields.SEASON_AND_SECTOR),
    heading("Measurements", lambda analysis: analysis.has_record),
    field(
        "calibration.buoy",
        options=_buoys,
        show=lambda buoy: f"dataset:{buoy}" if buoy else _NONE,
        write=_choose_buoy,
        below=_buoy_zone,
    ),
    field("calibration.lag"),
    field("calibration.form"),
    heading("Correction in use", lambda analysis: analysis.has_record),
    *map(field, paths("correction")),
]


def render(analysis: Analysis) -> View:
    if not analysis.has_record:
        text = "Calibration corrects a record, and this is a model without data. Pick a record."
        return View({"calibration-content": widgets.message(text)})
    stages, _ = analysis.calibration, analysis.whole_record  # a correction may not suit it
    if not stages.has_buoy:
        text = (
            "To calibrate this record as a hindcast, choose or drop a buoy's record from the same "
            "place. A known correction or a climate factor can also be typed in directly."
        )
        return View({"calibration-content": [_in_use(analysis.study), widgets.message(text)]})
    swap = widgets.command("Swap the records", "Make the buoy the study's record", "swap")
    try:
        found = stages.result
    except InputError as error:
        advice = ""
        if isinstance(stages.buoy.reading.error, Question):
            advice = " Swap the records, answer on the Data page, and swap them back."
        problem = widgets.card(html.P([error.for_page + advice, swap], className="message"))
        return View({"calibration-content": [_in_use(analysis.study), problem]}, [error])
    plots, notes = calibration_figures(found), stages.notes
    content = [
        answers.card(_answer(stages), notes, "calibration-notes"),
        _in_use(analysis.study, *_buttons(stages), swap),
        widgets.notes(notes, "Checks", id="calibration-notes"),
        table(analysis, "calibration"),
        widgets.graph("paired-series", plots.pop("paired-series"), height="280px"),
        widgets.graphs(plots),
        table(analysis, "paired-peaks"),
    ]
    return View({"calibration-content": content})


def _answer(stages: CalibrationStages) -> Answer:
    found = stages.result
    every, peaks = (found.agreement(Correction(), of_peaks=of) for of in (False, True))
    held = found.fit.held_above
    values = [
        Value(f"{every.bias:+.2f} m", [f"{100 * every.relative_bias:+.0f} % of the buoy's mean"]),
        Value(
            f"{peaks.bias:+.2f} m", [f"{100 * peaks.relative_bias:+.0f} %, in {peaks.count} storms"]
        ),
        Value(f"{100 * every.scatter_index:.0f} %", [f"Correlation {every.correlation:.2f}"]),
        Value(found.fit.equation, [f"Ratio held above {held:g} m"] if held else []),
    ]
    headings = "Bias", "Bias of storm peaks", "Scatter index", "Fitted correction"
    title = f"{stages.source.source_label} against {stages.buoy.source_label}"
    return Answer(title, "", headings, [("Hs", values)])


def _buttons(stages: CalibrationStages) -> list[Any]:
    buttons = []
    if (lag := stages.result.better_lag) is not None:
        changes = {"calibration.lag": lag}
        buttons.append(
            widgets.command(f"Use a lag of {lag:+g} h", "See the checks", "set", changes=changes)
        )
    if not stages.is_applied:
        fit = {"correction": asdict(stages.with_fit)}
        buttons.append(
            widgets.command("Apply the fit", "Correct the study's record", "set", changes=fit)
        )
    return buttons


def _in_use(study: Study, *buttons: Any) -> Any:
    text = "The study uses the record as it is, with no correction."
    if study.correction.label:
        text, none = study.correction.statement, {"correction": asdict(Correction())}
        remove = widgets.command(
            "Remove the correction", "Use the record as it is", "set", changes=none
        )
        buttons = (*buttons, remove)
    return widgets.card(html.P([text, *buttons], className="message"), id="correction")


Page("calibration", CONTROLS, render).register(__name__, path="/calibration")
