"""Figures of a study for pages and the report."""

from collections.abc import Callable

import numpy as np

from components.figures import extremes_catalogue, models, records, responses
from components.figures.calibration import calibration_figures
from components.figures.contour_plot import ContourPlot
from components.figures.contours import slices_figure, surface_figure
from components.figures.style import Figure, enlarged
from engine.assessment import diagnostics as diagnose
from engine.contours.highest_density import density_lines
from engine.contours.slices import slices, surface
from engine.design.isolines import Extent
from engine.records.summary import occurrence
from engine.registry import Registry
from engine.response.base import SeaStates
from engine.response.linear import LinearResponse
from engine.response.measured import MeasuredResponse
from engine.response.rao import RaoResponse
from engine.response.slow_drift import SlowDrift
from services.analysis.analysis import Analysis


def record(analysis: Analysis) -> dict[str, Figure]:
    data, plots = analysis.record, {}
    if data.time is not None:
        plots["time-series"] = records.time_series(data, analysis.record_key)
        plots["coverage"] = records.coverage(analysis.whole_record)
        plots["monthly"] = records.monthly_boxes(data)
    if data.period_kind:
        plots["scatter"] = records.scatter(occurrence(data))
    if "direction" in data.columns and (data["direction"] >= 0).any():
        plots["rose"] = records.wave_rose(data)
    return plots


def projected(analysis: Analysis) -> Figure:
    return enlarged(contours(analysis))


def contours(analysis: Analysis) -> Figure:
    return ContourPlot(analysis).figure()


def third_variable(analysis: Analysis) -> dict[str, Figure]:
    """Slices and a surface of the first contour, where the model has three variables."""
    contour = analysis.contours[0]
    if len(contour.model.variables) < 3:
        return {}
    return {
        "slices": slices_figure(contour, slices(contour), Extent.around([contour], None)),
        "surface": surface_figure(contour, surface(contour)),
    }


def diagnostics(analysis: Analysis) -> dict[str, Figure]:
    model = analysis.model.of_all_states
    pair = model.pair()
    longest = max(*analysis.study.return_periods, 4 / model.population.events_per_year)
    lines = density_lines(pair, longest)
    extent = Extent.around(list(lines.values()), analysis.cloud)
    density = {"density": models.density(lines, analysis.cloud, extent)}
    if not analysis.has_record:
        return density
    events, second = analysis.fitted_events, model.variables[1]
    top = float(model.hs_exceeded(np.array(model.population.exceedance(longest))))
    panels = diagnose.dependence(model, events, top=top, classing=analysis.study.model_spec.classes)
    highest = float(events.points[:, 0].max())
    return {
        "tail": models.tail(
            diagnose.tail(analysis.model, events, longest=longest, table=analysis.scatter_table)
        ),
        **{
            f"dependence-{i}": models.dependence(panel, second, highest)
            for i, panel in enumerate(panels)
        },
        "histograms": models.histograms(diagnose.histograms(model, events), second),
        "scores": models.scores(diagnose.score_plot(model, events)),
        **density,
    }


def response_curves(analysis: Analysis) -> dict[str, Figure]:
    """What the response itself looks like, where there is something to see."""
    response = analysis.response
    plots = {}
    if isinstance(response, LinearResponse):
        point = analysis.design_points[0]
        tp = SeaStates.at(analysis.model, point.state).tp(response.spectrum.conversion_gamma)
        plots["transfer"] = responses.transfer(response, point.hs, float(tp))
    sound = [t for t in analysis.study.return_periods if not analysis.is_unsound(t)]
    if isinstance(response, RaoResponse) and (found := analysis.all_headings) and sound:
        plots["by-heading"] = responses.by_heading(found, response, sound)
        if found.by_bearing is not None:
            plots["by-bearing"] = responses.by_bearing(found, response, sound)
    if isinstance(response, SlowDrift):
        plots["drift"] = responses.drift(response.drift)
    if isinstance(response, MeasuredResponse):
        plots["residuals"] = responses.residuals(response)
    return plots


def long_term(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.long_term
    response, first = stages.response, analysis.contours[0]
    if analysis.long_term_is_unsound:
        return response_curves(analysis)
    return {
        "exceedance": responses.exceedance(
            *stages.curves, response, by_storms=bool(analysis.model.storms)
        ),
        "contributions": responses.contributions(
            *stages.contributions, first, analysis.design_points[0]
        ),
        **response_curves(analysis),
    }


def reliability(analysis: Analysis) -> dict[str, Figure]:
    stages = analysis.long_term
    if (found := stages.reliability) is None or analysis.long_term_is_unsound:
        return {}
    return {
        "factors": responses.factors(stages.factor_curves),
        "capacity": responses.capacity(*stages.capacity_curve, found, stages.response),
    }


PAGE_FIGURES: Registry[Callable[[Analysis], dict[str, Figure]]] = Registry(
    "page with figures",
    {
        "data": record,
        "calibration": lambda analysis: calibration_figures(analysis.calibration.result),
        "model": diagnostics,
        "contours": lambda analysis: {
            "contour-figure": contours(analysis),
            **third_variable(analysis),
        },
        "response": lambda analysis: long_term(analysis) | reliability(analysis),
        "extremes": extremes_catalogue.levels,
    },
)
