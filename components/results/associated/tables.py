"""Tables of associated values, and of the sea states for wind turbines."""

from components.tables.column import RETURN_PERIOD, ByRow, Column, number_columns, resting_on
from components.tables.named import named
from components.tables.table import Table
from engine.assessment.soundness import condemns
from services.analysis.analysis import Analysis

_VARIABLE, _HS = Column("variable", "Variable"), Column("hs", "Hs", "m", ".2f")
_WIND = Column("wind", "Wind at hub", "m/s", ".1f")


@named("associated-values")
def associated_values(analysis: Analysis) -> Table:
    stages = analysis.associated
    levels = [(key, one) for key, own in stages.levels.items() for one in own]
    rows = []
    for key, x in levels:
        numbers = x.hs, x.median, x.low, x.high, *x.interval, x.marginal
        rows.append([stages.fits[key].of.label, x.return_period, *numbers])

    def by_variable(*, marginal: bool) -> ByRow:
        checks = {key: stages.checks_on(key, marginal=marginal) for key in stages.fits}
        return ByRow([condemns(checks[key], x.return_period) for key, x in levels])

    digits = ".1f" if list(stages.fits) == ["wind_speed"] else ".2f"
    labels = {"median": "Median", "low": "5 %", "high": "95 %"}
    values = number_columns(None, digits, **labels, lower="Median, lower", upper="Median, upper")
    columns = [_VARIABLE, RETURN_PERIOD, _HS.replace(rests_on=stages.checks_on("hs"))]
    columns += resting_on(by_variable(marginal=False), *values)
    columns += resting_on(by_variable(marginal=True), Column("marginal", "Marginal", None, digits))
    basis = (
        f"{stages.basis}. The 5 and 95 % values are the scatter from storm to storm. Lower and "
        "upper are the 90 % interval of the fit. Marginal is the variable's own return value, "
        "whatever the waves, and bounds the median."
    )
    return Table("Associated values", columns, rows, basis)


@named("associated-dependence")
def dependence(analysis: Analysis) -> Table:
    rows = []
    for found in analysis.associated.fits.values():
        fit, (a_ends, b_ends) = found.chosen.fit, found.chosen.intervals.tolist()
        lowest = float(found.storms.values[found.fitted].min())
        rows.append([found.of.symbol, len(fit.residuals), lowest, fit.a, *a_ends, fit.b, *b_ends])
    columns = [_VARIABLE, Column("storms", "Storms", None, "d"), _HS.replace(label="From Hs")]
    for name in "ab":
        ends = {f"{name}_{end}": f"{name}, {end}" for end in ("lower", "upper")}
        columns += number_columns(None, ".2f", **{name: name}, **ends)
    basis = (
        "On Laplace margins, Y = a x + x^b Z. With a = 1 the extremes come together, and with "
        "a = b = 0 they are independent. The 90 % intervals are from resampled storms."
    )
    return Table("Dependence on Hs", columns, rows, basis)


@named("turbine-sea-states")
def turbine_sea_states(analysis: Analysis) -> Table:
    stages = analysis.turbines
    rows = [
        [b.speed, 100 * b.share, b.rows, b.normal_hs, b.normal_tp, b.severe_hs, b.severe_tp]
        for b in stages.bins
    ]
    columns = [
        _WIND.replace(rounding="g"),
        Column("share", "Time", "%", ".2f"),
        Column("count", "Sea states", None, ",d"),
        Column("normal_hs", "Normal Hs", "m", ".2f"),
        Column("normal_tp", "Normal Tp", "s", ".1f"),
        Column("severe_hs", "Severe Hs", "m", ".2f", rests_on=stages.notes),
        Column("severe_tp", "Severe Tp", "s", ".1f", rests_on=stages.notes),
    ]
    basis = (
        f"{stages.basis}. Normal is the mean Hs in a bin of 2 m/s. Severe is on the 50-year IFORM "
        "contour of wind and Hs, held between the normal and the 50-year Hs."
    )
    return Table("Normal and severe sea states", columns, rows, basis)


@named("turbine-extremes")
def turbine_extremes(analysis: Analysis) -> Table:
    stages = analysis.turbines
    rows = [[state.return_period, state.hs, state.tp, state.wind] for state in stages.extremes]
    together = ByRow([stages.is_unsound] * len(rows))  # they are one set of conditions
    values = resting_on(together, _HS, Column("tp", "Tp", "s", ".1f"), _WIND)
    basis = f"{stages.basis}. Tp is the median at that Hs, and the wind is its own return value."
    return Table("Extreme sea states", [RETURN_PERIOD, *values], rows, basis)
