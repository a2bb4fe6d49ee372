"""The table of return values from a list of annual maxima."""

import numpy as np

from components.tables.table import Table, percent
from engine.assessment.soundness import is_unsound
from engine.errors import counted
from engine.extremes.classical.poisson import level_range
from services.analysis.analysis import Analysis


def maxima_table(analysis: Analysis) -> Table:
    stages, periods = analysis.extremes, analysis.study.return_periods
    of, annual = stages.series.of, stages.annual
    unit, highest = of.unit or "-", float(annual.maxima.max())
    columns = [("Method", ""), ("Shape", ".3f"), (f"Location ({unit})", ".3f")]
    columns.append((f"Scale ({unit})", ".3f"))
    for period in periods:
        columns += [
            (f"{counted(period, 'year')} ({unit})", ".2f"),
            ("Lower", ".2f"),
            ("Upper", ".2f"),
        ]
    rows, unsound = [], set()
    for i, fit in enumerate(annual.fits.values()):
        values = np.c_[fit.model.level(np.array(periods)), level_range(fit.plausible, periods)]
        rows.append([fit.label, fit.model.shape, *fit.model.gev, *values.ravel().tolist()])
        unsound |= {
            (i, 4 + 3 * j + k)
            for (j, k), value in np.ndenumerate(values)
            if is_unsound(of, value, 0 if k else periods[j], highest)
        }
    share = percent(stages.spec.confidence)
    title = f"Return values of {of.symbol}, with {share} confidence intervals"
    return Table(title, columns, rows, stages.basis, frozenset(unsound))
