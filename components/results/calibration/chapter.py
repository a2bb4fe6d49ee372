"""The report's section on calibration."""

from functools import partial

from components.report.content import Chapter, Section
from components.results.calibration import figures, tables
from components.tables.named import built
from engine.errors import InputError, Note, caution
from services.analysis.analysis import Analysis


def _calibration(a: Analysis) -> Section:
    stages, correction = a.calibration, a.study.correction
    text = [correction.statement if correction.label else "The record is used without correction."]
    if not stages.has_buoy:
        return Section([*text, "These factors were typed in; the study names no buoy."])
    try:
        use = "That fit is the one in use." if stages.is_applied else "That fit is not in use."
    except InputError:
        return Section(text)  # its checks say why
    text.append(f"Matched quantiles of the buoy give {stages.result.fit.equation}. {use}")
    drawn, data = partial(figures.against_buoy, a), built(a, tables.paired_peaks)
    return Section(text, built(a, tables.agreement), (), drawn, data, wide={"paired-series": 190})


def _checks(a: Analysis) -> list[Note]:
    stages = a.calibration
    try:
        if not stages.has_buoy:
            return []
        return stages.inherited_notes if stages.is_applied else list(stages.notes)
    except InputError as error:
        return [caution(f"The buoy cannot be compared. {error}")]


CALIBRATION = Chapter(
    "calibration",
    "Calibration and allowances",
    _calibration,
    lambda a: a.has_record and bool(a.calibration.has_buoy or a.study.correction.label),
    "a buoy or a correction, from the Calibration page",
    checks=_checks,
    settings=lambda _: ["calibration"],
)
