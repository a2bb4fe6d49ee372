"""Tables of associated values, and of the sea states for wind turbines."""

from collections.abc import Callable

from components.tables.contours import RETURN_PERIOD
from components.tables.table import Table
from services.analysis.analysis import Analysis
from services.analysis.associated import AssociatedStages, TurbineStages


def associated_values(analysis: Analysis) -> Table:
    stages = AssociatedStages(analysis)
    rows: list[list[object]] = []
    unsound: set[tuple[int, int]] = set()
    for key, levels in stages.levels.items():
        for one in levels:
            if stages.is_unsound(key, one.return_period):
                unsound |= {(len(rows), column) for column in range(3, 8)}
            if stages.is_unsound("hs", one.return_period):
                unsound.add((len(rows), 2))
            if stages.marginal_is_unsound(key, one.return_period):
                unsound.add((len(rows), 8))
            values = one.hs, one.median, one.low, one.high, *one.interval, one.marginal
            rows.append([stages.fits[key].of.label, one.return_period, *values])
    names = "Median", "5 %", "95 %", "Median, lower", "Median, upper", "Marginal"
    digits = ".1f" if list(stages.fits) == ["wind_speed"] else ".2f"
    columns = [("Variable", ""), RETURN_PERIOD, ("Hs (m)", ".2f"), *((n, digits) for n in names)]
    basis = (
        f"{stages.basis}. The 5 and 95 % values are the scatter from storm to storm. Lower and "
        "upper are the 90 % interval of the fit. Marginal is the variable's own return value, "
        "whatever the waves, and bounds the median."
    )
    return Table("Associated values", columns, rows, basis, frozenset(unsound))


def dependence(analysis: Analysis) -> Table:
    stages = AssociatedStages(analysis)
    rows = []
    for found in stages.fits.values():
        fit, (of_a, of_b) = found.chosen.fit, found.chosen.intervals.tolist()
        lowest = float(found.storms.values[found.fitted].min())
        rows.append([found.of.symbol, len(fit.residuals), lowest, fit.a, *of_a, fit.b, *of_b])
    names = "a", "a, lower", "a, upper", "b", "b, lower", "b, upper"
    columns = [("Variable", ""), ("Storms", "d"), ("From Hs (m)", ".2f")]
    basis = (
        "On Laplace margins, Y = a x + x^b Z. With a = 1 the extremes come together, and with "
        "a = b = 0 they are independent. The 90 % intervals are from resampled storms."
    )
    return Table("Dependence on Hs", [*columns, *((n, ".2f") for n in names)], rows, basis)


def turbine_sea_states(analysis: Analysis) -> Table:
    stages = TurbineStages(analysis)
    rows = [
        [b.speed, 100 * b.share, b.rows, b.normal_hs, b.normal_tp, b.severe_hs, b.severe_tp]
        for b in stages.bins
    ]
    columns = [("Wind at hub (m/s)", "g"), ("Time (%)", ".2f"), ("Sea states", ",d")]
    for kind in ("Normal", "Severe"):
        columns += [(f"{kind} Hs (m)", ".2f"), (f"{kind} Tp (s)", ".1f")]
    basis = (
        f"{stages.basis}. Normal is the mean Hs in a bin of 2 m/s. Severe is on the 50-year IFORM "
        "contour of wind and Hs, held between the normal and the 50-year Hs."
    )
    table = Table("Normal and severe sea states", columns, rows, basis)
    return table.marking(lambda _, heading, __: heading.startswith("Severe") and stages.is_unsound)


def turbine_extremes(analysis: Analysis) -> Table:
    stages = TurbineStages(analysis)
    rows = [[state.return_period, state.hs, state.tp, state.wind] for state in stages.extremes]
    columns = [RETURN_PERIOD, ("Hs (m)", ".2f"), ("Tp (s)", ".1f"), ("Wind at hub (m/s)", ".1f")]
    basis = f"{stages.basis}. Tp is the median at that Hs, and the wind is its own return value."
    table = Table("Extreme sea states", columns, rows, basis)
    return table.marking(lambda _, heading, __: heading != RETURN_PERIOD[0] and stages.is_unsound)


TABLES: dict[str, Callable[[Analysis], Table]] = {
    "associated-values": associated_values,
    "associated-dependence": dependence,
    "turbine-sea-states": turbine_sea_states,
    "turbine-extremes": turbine_extremes,
}
