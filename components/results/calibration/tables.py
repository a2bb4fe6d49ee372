"""Tables of a hindcast against a buoy."""

from components.tables.column import Column, number_columns
from components.tables.named import named
from components.tables.table import Table
from engine.records.correction import Correction
from engine.records.record import minute
from services.analysis.analysis import Analysis

_AGREEMENT = [
    Column("sea_states", "Hs"),
    Column("count", "Pairs", None, ",d"),
    Column("bias", "Bias", "m", "+z.2f"),
    Column("rms_error", "RMS error", "m", ".2f"),
    Column("relative_bias", "Bias", "%", "+z.1f"),
    Column("scatter_index", "Scatter index", "%", ".1f"),
    Column("unbiased_scatter", "Scatter index, bias removed", "%", ".1f"),
    Column("correlation", "Correlation", None, ".2f"),
]


def _basis(analysis: Analysis) -> str:
    lag, buoy = analysis.study.calibration.lag, analysis.calibration.buoy.source_label
    clock = f", its clock taken as {lag:+g} h from the hindcast's" if lag else ""
    return f"Hindcast: {analysis.source_label}. Buoy: {buoy}{clock}"


@named("calibration")
def agreement(analysis: Analysis) -> Table:
    if not analysis.calibration.has_buoy:
        return Table("Hindcast against buoy", [], [])
    found, rows = analysis.calibration.result, []
    for which, of_peaks in (("All sea states", False), ("Storm peaks", True)):
        for state, correction in (("as given", Correction()), ("corrected", found.fit)):
            a = found.agreement(correction, of_peaks=of_peaks)
            shares = 100 * a.relative_bias, 100 * a.scatter_index, 100 * a.unbiased_scatter
            rows.append([f"{which}, {state}", a.count, a.bias, a.rms_error, *shares, a.correlation])
    basis = (
        f"{_basis(analysis)}. Bias is hindcast less buoy, and shares are of the buoy's mean. The "
        f"corrected Hs is {found.fit.equation}, fitted to these same pairs."
    )
    return Table("Hindcast against buoy", _AGREEMENT, rows, basis)


@named("paired-peaks", lists_rows=True)
def paired_peaks(analysis: Analysis) -> Table:
    found = analysis.calibration.result
    model, buoy = found.peaks.T
    cells = map(minute, found.peak_times), buoy, model, model * found.fit.ratio(model)
    rows = sorted(zip(*cells, strict=True), key=lambda row: row[1], reverse=True)
    heights = number_columns("m", ".2f", buoy="Buoy Hs", hindcast="Hindcast Hs", hs="Corrected Hs")
    return Table("Paired storm peaks", [Column("time", "Time"), *heights], rows, _basis(analysis))
