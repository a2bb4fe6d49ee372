"""The sections on the data, the joint model and the contours."""

from collections.abc import Iterator
from functools import partial

from components.figures import catalogue as figures
from components.figures.contours import slices_figure
from components.figures.style import Figure
from components.report.content import Section, tables_of
from components.report.response_sections import files_of, of_selected, working
from components.tables.models import model_table, quantile_tables, ranking_table
from components.tables.table import years
from engine.contours.slices import slices
from engine.design.isolines import Extent
from engine.errors import InputError, Note, caution
from services.analysis.analysis import Analysis


def sea_states(a: Analysis) -> Section:
    names = (
        "design-sea-states",
        "responses",
        "bands",
        "overlays",
        "marked-sea-states",
        "along-contours",
    )
    text = ["The coordinates of the contours are in the workbook and in the zip of tables."]
    contour = a.contours[0]

    def drawn() -> dict[str, Figure]:
        return {"slices": slices_figure(contour, slices(contour), Extent.around([contour], None))}

    is_surface = len(contour.model.variables) > 2
    if is_surface:
        text.append(
            "With three variables the contour is a surface. It is printed as slices, at "
            f"{years(contour.return_period)} years; the 3-D view is left out, and is on the "
            "Contours page."
        )
    if a.study.campaign and a.response is None:
        text.append("The simulated maxima are left out, since the study has no response.")
    tables = tables_of(a, *names)
    tables |= {name: of_selected(a, tables[name]) for name in ("design-sea-states", "bands")}
    return Section(
        text,
        tables,
        figures=drawn if is_surface else dict,
        data=tables_of(a, "contours"),
        source=files_of(a, *working(a).values()),
    )


def data(a: Analysis) -> Section:
    printed, too_long = ["record", "variables", "columns"], ["dropped-rows"]
    printed += ["dropped"] if a.reading.dropped else []
    too_long[:0] = ["scatter"] if a.record.period_kind else []
    drawn = partial(figures.record, a)
    return Section(tables=tables_of(a, *printed), figures=drawn, data=tables_of(a, *too_long))


def is_calibrated(a: Analysis) -> bool:
    return a.has_record and bool(a.calibration.has_buoy or a.study.correction.label)


def calibration(a: Analysis) -> Section:
    stages, correction = a.calibration, a.study.correction
    text = [correction.statement if correction.label else "The record is used without correction."]
    if not stages.has_buoy:
        return Section([*text, "These factors were typed in; the study names no buoy."])
    try:
        use = "That fit is the one in use." if stages.is_applied else "That fit is not in use."
    except InputError:
        return Section(text)  # its checks say why
    text.append(f"Matched quantiles of the buoy give {stages.result.fit.equation}. {use}")
    drawn = partial(figures.PAGE_FIGURES["calibration"], a)
    return Section(text, tables_of(a, "calibration"), (), drawn, tables_of(a, "paired-peaks"))


def calibration_checks(a: Analysis) -> list[Note]:
    stages = a.calibration
    try:
        if not stages.has_buoy:
            return []
        return stages.inherited_notes if stages.is_applied else list(stages.notes)
    except InputError as error:
        return [caution(f"The buoy cannot be compared. {error}")]


def model(a: Analysis) -> Section:
    tables = {"coefficients": model_table(a.model, a.basis, quantiles=False)}
    tables |= {f"quantiles-{i}": grid for i, grid in enumerate(quantile_tables(a.model), 1)}
    data = tables_of(a, "model")
    if a.ranking:
        tables["models-compared"] = ranking_table(a.ranking, a.source_label, measures=False)
        data |= tables_of(a, "ranking")
    text = [a.ranking.verdict] if a.ranking else []
    return Section(text, tables, figures=partial(figures.diagnostics, a), data=data)


def dependence(a: Analysis) -> Section:
    return Section(tables=tables_of(a, "dependence"))


def passed_checks(a: Analysis) -> Section:
    notes = [*a.design_notes, *(a.bands.notes if a.bands else ())]
    text = "Of the model, the contours and the design sea states. Cautions stand by their results."
    return Section([text], notes=[note for note in notes if note.level != "warning"])


def contour_settings(a: Analysis) -> Iterator[str]:
    yield from ("source", "reading", "filters", "correction", "site", "hours", "variables")
    yield from ("population", "model", "model_spec", "best_estimate", "method", "cut", "seed")
    yield from ("return_periods", "compare", "sea_states", "band", "resamples", "tp_from")
    if a.model.storms:
        yield "storm_confidence"
    if a.study.method == "inflated" or "method:inflated" in a.study.compare:
        yield "omission"
    if any(response.spec for response in a.study.responses):
        yield from ("response", "fractile", "search")
    if a.has_record and a.calibration.inherited_notes:
        yield "calibration"
