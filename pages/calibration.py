"""Calibration: a hindcast against a buoy, and the correction of the study's record."""

from contextlib import suppress
from typing import Any

import dash
from dash import html

from components import widgets
from components.forms import study_fields as fields
from components.forms.field import field, heading, rare
from components.forms.page import Page
from components.forms.view import View
from components.results.calibration import answer
from engine.errors import InputError
from engine.records.reading.formats.unpack import MOST_BYTES
from engine.records.reading.options import Question
from services.analysis.analysis import Analysis
from services.store import datasets
from services.store.owners import user
from services.study.study import Study, paths

_NONE = "(none)"


def _buoys(analysis: Analysis) -> dict[str, str]:
    """List the records that can be the buoy. Their keys are sources, as an upload answers."""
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
    in_use = answer.correction_card(analysis.study)
    if not stages.has_buoy:
        text = (
            "To calibrate this record as a hindcast, choose or drop a buoy's record from the same "
            "place. A known correction or a climate factor can also be typed in directly."
        )
        return View({"calibration-content": [in_use, widgets.message(text)]})
    try:
        _ = stages.result
    except InputError as error:
        advice = ""
        if isinstance(stages.buoy.reading.error, Question):
            advice = " Swap the records, answer on the Data page, and swap them back."
        problem = html.P([error.for_page + advice, answer.swap_button()], className="message")
        return View({"calibration-content": [in_use, widgets.card(problem)]}, [error])
    return View({"calibration-content": answer.against_buoy(analysis)})


Page("calibration", CONTROLS, render).register(__name__, path="/calibration")
