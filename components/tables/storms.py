"""Tables of the model of storms."""

from collections.abc import Sequence

import numpy as np

from components.tables.contours import RETURN_PERIOD, UNCERTAINTY
from components.tables.table import Table, percent
from engine.errors import counted
from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.parts import Part
from engine.records.record import Record
from services.study.study import Study


def levels_table(storms: StormModel, study: Study, basis: str) -> Table:
    periods, unit, curve = np.array(study.return_periods), storms.of.unit, storms.curve
    values = [curve.level(periods, best_estimate=best) for best in (study.best_estimate, True)]
    rows = np.column_stack([periods, *values, curve.interval(periods, study.storm_confidence)])
    share = percent(study.storm_confidence)
    names = "Return value", "Best estimate", f"Lower {share}", f"Upper {share}"
    columns = [RETURN_PERIOD, *((f"{name} ({unit})", ".2f") for name in names)]
    basis = basis if study.best_estimate else f"{basis}. {UNCERTAINTY}"
    return Table(f"Return values of {storms.of.symbol}", columns, rows.tolist(), basis)


def peaks_table(storms: StormModel, basis: str) -> Table:
    peaks = storms.peaks
    cells = np.datetime_as_string(peaks.time), peaks.values, peaks.direction, storms.cyclone_chance
    rows = sorted(zip(*(column[: storms.count].tolist() for column in cells), strict=True))
    columns = [("Time", ""), (storms.of.label, ".2f"), ("Direction (deg)", ".0f")]
    return Table(
        "Storm peaks", [*columns, ("Probability of being a tropical cyclone", ".2f")], rows, basis
    )


def membership(kind: str, record: Record, key: str = "hs") -> str:
    """Which storms a row of the months, seasons or sectors rests on, for the variable `key`."""
    if kind != "sectors":
        return (
            f"A storm counts in the {kind[:-1]} of its peak, so the {kind}' rates of exceedance "
            "add up to that of the year."
        )
    whose = "wind comes" if record.goes_by_wind(key) else "waves come"
    return (
        f"Directions are those that the {whose} from. A storm counts in each sector that it "
        "crosses, for as high as it rises there, so the sectors' rates of exceedance add up to "
        "somewhat more than the omnidirectional one."
    )


def parts_table(
    kind: str, parts: Sequence[Part], storms: StormModel, study: Study, record: Record
) -> Table:
    """Return values by month, season or sector. `kind` names them, in the plural."""
    periods, singular = np.array(study.return_periods), kind[:-1]

    def values(curve: ReturnCurve | None) -> list[float]:
        if curve is None:
            return [np.nan] * (3 * len(periods))
        levels = curve.level(periods, best_estimate=study.best_estimate)
        return (
            np.column_stack([levels, curve.interval(periods, study.storm_confidence)])
            .ravel()
            .tolist()
        )

    rows = [[part.name, part.storms, part.highest, *values(part.curve)] for part in parts]
    if rows:
        whole = "Omnidirectional" if kind == "sectors" else "All year"
        rows.append([whole, storms.count, storms.peaks.values[0], *values(storms.whole_curve)])
    columns = [(singular.capitalize(), ""), ("Storms", "d")]
    columns.append((f"Highest on record ({storms.of.unit})", ".2f"))
    for years in study.return_periods:
        columns += [
            (f"{counted(years, 'year')} ({storms.of.unit})", ".2f"),
            ("Lower", ".2f"),
            ("Upper", ".2f"),
        ]
    basis = (
        f"{membership(kind, record, storms.of.key)} Lower and Upper are the "
        f"limits of the {percent(study.storm_confidence)} interval. Storms are counted above "
        f"{storms.threshold:.3g} {storms.of.unit}."
    )
    return Table(f"Return values of {storms.of.symbol} by {singular}", columns, rows, basis)
