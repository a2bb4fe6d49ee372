"""A hindcast's agreement with a buoy, and the correction that is in use."""

from dataclasses import asdict
from typing import Any

from dash import html

from components import answers, widgets
from components.answers import Answer, Value
from components.cards import table
from components.results.calibration import figures, tables
from engine.records.correction import Correction
from services.analysis.analysis import Analysis
from services.analysis.calibration import CalibrationStages
from services.study.study import Study


def against_buoy(analysis: Analysis) -> list[Any]:
    stages, plots = analysis.calibration, figures.against_buoy(analysis)
    return [
        answers.card(_answer(stages), stages.notes, "calibration-notes"),
        correction_card(analysis.study, *_buttons(stages), swap_button()),
        widgets.notes(stages.notes, "Checks", id="calibration-notes"),
        table(analysis, tables.agreement),
        widgets.graph("paired-series", plots.pop("paired-series"), height="280px"),
        widgets.graphs(plots),
        table(analysis, tables.paired_peaks),
    ]


def swap_button() -> Any:
    return widgets.command("Swap the records", "Make the buoy the study's record", "swap")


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
        text, changes = f"Use a lag of {lag:+g} h", {"calibration.lag": lag}
        buttons.append(widgets.command(text, "See the checks", "set", changes=changes))
    if not stages.is_applied:
        hint, fit = "Correct the study's record", {"correction": asdict(stages.with_fit)}
        buttons.append(widgets.command("Apply the fit", hint, "set", changes=fit))
    return buttons


def correction_card(study: Study, *buttons: Any) -> Any:
    text = "The study uses the record as it is, with no correction."
    if study.correction.label:
        text, none = study.correction.statement, {"correction": asdict(Correction())}
        remove = widgets.command(
            "Remove the correction", "Use the record as it is", "set", changes=none
        )
        buttons = (*buttons, remove)
    return widgets.card(html.P([text, *buttons], className="message"), id="correction")
