"""The answer of each section of the Extremes page."""

import numpy as np

from components.answers import Answer, Value, period_headings, quantity, rounded
from components.results.extremes import classical_tables, tables
from components.results.extremes.columns import LEVEL
from components.tables.table import Table, percent, years
from engine.assessment.soundness import condemns, is_unsound
from engine.design.long_term.directional_failure import ORIENTATIONS
from engine.design.long_term.reliability import RAREST
from engine.errors import counted
from engine.extremes.classical.annual import AnnualFit
from engine.extremes.classical.poisson import level_range
from engine.numerics import Array
from engine.variables import Variable
from services.analysis.analysis import Analysis

_BELOW_THRESHOLD = Value("No value", ["The return period is too short for the threshold."])


def return_values(analysis: Analysis) -> Answer:
    stages, of = analysis.extremes, analysis.extremes.series.of
    values = _by_storms(analysis) if stages.storms else _by_peaks(analysis)
    remark = ""
    if stages.storms and not analysis.study.best_estimate:
        remark = "The values include the statistical uncertainty of the fit."
    if stages.listing:
        remark = "The record is taken as a list of storm peaks, at the list's own rate."
    headings = period_headings(analysis.study)
    return Answer(
        "Return values", "Variable", headings, [(of.symbol, values)], remark, stages.basis
    )


def from_maxima(analysis: Analysis) -> Answer:
    stages, periods = analysis.extremes, analysis.study.return_periods
    of, highest = stages.series.of, float(stages.annual.maxima.max())

    def value(fit: AnnualFit, period: float) -> Value:
        level, ends = float(fit.model.level(period)), level_range(fit.plausible, period)
        unsound = is_unsound(of, level, period, highest)
        return _with_interval(level, ends, stages.spec.confidence, of, unsound=unsound)

    rows = [(fit.label, [value(fit, t) for t in periods]) for fit in stages.annual.fits.values()]
    remark = (
        "The record is taken as a list of annual maxima. Gumbel is the steadier fit; the GEV also "
        "estimates the shape of the tail, and checks it."
    )
    title = f"Return values of {of.symbol}"
    return Answer(title, "Method", period_headings(analysis.study), rows, remark, stages.basis)


def from_model(analysis: Analysis) -> Answer:
    """Return the Hs of a published or typed-in model, which has no record to fit."""
    periods, hs = analysis.study.return_periods, analysis.model.variables[0]
    values = [
        Value(quantity(level, hs.unit), unsound=analysis.is_unsound(period))
        for period, level in zip(periods, analysis.model.hs_levels(np.array(periods)), strict=True)
    ]
    remark = (
        "These come from the model's marginal distribution. Confidence intervals, and values by "
        "month or sector, need a record: select one, or upload one on the Data page."
    )
    rows = [(hs.symbol, values)]
    return Answer(
        "Return values", "Variable", period_headings(analysis.study), rows, remark, analysis.basis
    )


def threshold_sensitivity(analysis: Analysis) -> Answer:
    stages = analysis.extremes
    of, sweep = stages.series.of, stages.sweep
    rows = [(f"Peaks over {stages.threshold:g} {of.unit}", _by_peaks(analysis))]
    if stages.storms:
        rows.append(("Model of storms", _by_storms(analysis)))
    remark = "No combination of threshold and storm separation passes both goodness-of-fit tests."
    if len(sweep.levels):
        remark = (
            f"Over the {counted(len(sweep.levels), 'accepted combination')} of threshold and storm "
            f"separation, the {years(sweep.return_period)}-year value ranges from "
            f"{rounded(sweep.levels.min())} to {quantity(sweep.levels.max(), of.unit)}."
        )
    title = f"Cross-check: sensitivity of {of.symbol} to the threshold"
    return Answer(
        title, "Method", period_headings(analysis.study), rows, remark, stages.classical_basis
    )


def governing_parts(analysis: Analysis) -> Answer:
    """Take the answer from the tables under it, so that both mark the same values."""
    stages, of = analysis.extremes, analysis.extremes.series.of
    months, sectors = tables.by_month(analysis), tables.by_sector(analysis)
    whole = "All year, omnidirectional" if stages.storms else "All storms"
    rows = [
        (whole, _row(months, len(months.rows) - 1, of)),
        ("Most severe month", _most_severe(analysis, months, "months")),
    ]
    if sectors.rows:
        rows.append(("Most severe sector", _most_severe(analysis, sectors, "sectors")))
    title = f"Monthly and directional return values of {of.symbol}"
    filters, remark = analysis.study.filters, ""
    if stages.storms and (filters.months or filters.sector):
        remark = "The month and sector filters do not apply here: these values cover all storms."
    return Answer(title, "Storms", period_headings(analysis.study), rows, remark, stages.basis)


def combined_cells(analysis: Analysis) -> Answer:
    stages, table = analysis.extremes, classical_tables.combined(analysis)
    of, periods = stages.series.of, analysis.study.return_periods
    combined = [
        Value(value.headline, unsound=value.unsound or condemns(stages.cells_notes, period))
        for period, value in zip(periods, _row(table, 1, of), strict=True)
    ]
    rows = [(table.rows[1][0], combined), (table.rows[0][0], _row(table, 0, of))]
    title = f"Cross-check: {of.symbol} from all seasons and sectors combined"
    remark = "The stationary model is one fit to all storm peaks. The two should agree."
    return Answer(title, "Model", period_headings(analysis.study), rows, remark, stages.cells_basis)


def failure_probability(analysis: Analysis) -> Answer:
    stages = analysis.extremes
    found, unsound = stages.by_heading, stages.cells_are_unsound

    def value(sampled: float, form: float) -> list[Value]:
        return [Value(_probability(sampled), [f"By FORM: {_probability(form)}"], unsound)]

    own = value(found.sampled.sum(), found.form.sum())
    rows = [(f"As oriented, {stages.spec.orientation:g}°", own)]
    if len(set(found.capacities)) > 1 and not unsound:
        best = found.total_form.argmin()
        optimum = value(found.total_sampled[best], found.total_form[best])
        rows.append((f"Optimum, {ORIENTATIONS[best]:g}°", optimum))
    capacities = ", ".join(f"{capacity:g}" for capacity in found.capacities)
    remark = (
        "The load is the jacket base shear c1 (1.9 Hs + c3 u)^c2 at the peak of each storm. The "
        f"median capacities by heading are {capacities} MN."
    )
    title = "Annual failure probability"
    if not stages.spec.capacities:
        title += " of an example jacket"
        remark += " They are example values: enter those of your structure."
    headings = ["By importance sampling"]
    return Answer(title, "Orientation", headings, rows, remark, stages.cells_basis)


def _probability(chance: float) -> str:
    return f"under {RAREST:.0e}" if chance < RAREST else f"{min(chance, 1):.1e}"


def _with_interval(
    level: float, ends: Array, confidence: float, of: Variable, *, unsound: bool
) -> Value:
    if not np.isfinite(level):
        return _BELOW_THRESHOLD
    low, high = ends
    span = f"{rounded(low)} to {quantity(high, of.unit)}"
    if not np.isfinite(high) or is_unsound(of, high, 0, None):
        span = f"from {quantity(low, of.unit)}, with no credible upper limit"
    interval = f"{percent(confidence)} interval: {span}" if np.isfinite(low) else ""
    return Value(quantity(level, of.unit), [interval], unsound)


def _by_storms(analysis: Analysis) -> list[Value]:
    stages, study = analysis.extremes, analysis.study
    assert stages.storms
    curve, confidence = stages.storms.curve, study.storm_confidence
    return [
        _with_interval(
            float(curve.level(period, best_estimate=study.best_estimate)),
            curve.interval(period, confidence),
            confidence,
            stages.storms.of,
            unsound=condemns(stages.storm_notes, period),
        )
        for period in study.return_periods
    ]


def _by_peaks(analysis: Analysis) -> list[Value]:
    peaks = analysis.extremes.peaks
    of, highest = peaks.series.of, float(peaks.series.values.max())

    def value(period: float) -> Value:
        if period * peaks.model.rate < 1:
            return _BELOW_THRESHOLD
        level, (ends,) = float(peaks.level(period)), peaks.interval([period])
        unsound = is_unsound(of, level, period, highest)
        return _with_interval(level, ends, peaks.spec.confidence, of, unsound=unsound)

    return [value(period) for period in analysis.study.return_periods]


def _cell(table: Table, row: int, column: int, of: Variable, *details: str) -> Value:
    level = table.rows[row][column]
    if level is None or not np.isfinite(level):
        return _BELOW_THRESHOLD
    return Value(quantity(level, of.unit), details, (row, column) in table.unsound)


def _row(table: Table, row: int, of: Variable) -> list[Value]:
    return [_cell(table, row, column, of) for column in table.find(LEVEL)]


def _most_severe(analysis: Analysis, table: Table, kind: str) -> list[Value]:
    """Return the highest values of a table by month or sector, whose last row is for the whole."""
    stages, columns, values = analysis.extremes, table.find(LEVEL), []
    levels = np.array([[row[j] for j in columns] for row in table.rows], dtype=float)
    for j, own in zip(columns, levels[:-1].T, strict=True):
        if np.isnan(own).all():
            values.append(Value("No value", ["There are too few storms."]))
            continue
        row = int(np.nanargmax(own))
        name = table.rows[row][0]
        if not stages.storms and (levels[row] > levels[-1]).any():
            name = f"{stages.parts[kind][row].name}; above the value for all storms"
        values.append(_cell(table, row, j, stages.series.of, name))
    return values
