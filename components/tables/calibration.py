"""Tables of a hindcast against a buoy."""

from components.tables.table import Table
from engine.records.correction import Correction
from engine.records.record import minute
from services.analysis.calibration import CalibrationStages


def _basis(stages: CalibrationStages) -> str:
    lag = (
        f", its clock taken as {stages.spec.lag:+g} h from the hindcast's"
        if stages.spec.lag
        else ""
    )
    return f"Hindcast: {stages.source.source_label}. Buoy: {stages.buoy.source_label}{lag}"


def agreement_table(stages: CalibrationStages) -> Table:
    if not stages.has_buoy:
        return Table("Hindcast against buoy", [], [])
    found, rows = stages.result, []
    for which, of_peaks in (("All sea states", False), ("Storm peaks", True)):
        for state, correction in (("as given", Correction()), ("corrected", found.fit)):
            a = found.agreement(correction, of_peaks=of_peaks)
            shares = 100 * a.relative_bias, 100 * a.scatter_index, 100 * a.unbiased_scatter
            rows.append([f"{which}, {state}", a.count, a.bias, a.rms_error, *shares, a.correlation])
    columns = [("Hs", ""), ("Pairs", ",d"), ("Bias (m)", "+z.2f"), ("RMS error (m)", ".2f")]
    columns += [("Bias (%)", "+z.1f"), ("Scatter index (%)", ".1f")]
    columns += [("Scatter index, bias removed (%)", ".1f"), ("Correlation", ".2f")]
    basis = (
        f"{_basis(stages)}. Bias is hindcast less buoy, and shares are of the buoy's mean. The "
        f"corrected Hs is {found.fit.equation}, fitted to these same pairs."
    )
    return Table("Hindcast against buoy", columns, rows, basis)


def paired_peaks_table(stages: CalibrationStages) -> Table:
    found = stages.result
    model, buoy = found.peaks.T
    cells = map(minute, found.peak_times), buoy, model, model * found.fit.ratio(model)
    rows = sorted(zip(*cells, strict=True), key=lambda row: row[1], reverse=True)
    columns = [("Time", ""), *((f"{n} Hs (m)", ".2f") for n in ("Buoy", "Hindcast", "Corrected"))]
    return Table("Paired storm peaks", columns, rows, _basis(stages))
