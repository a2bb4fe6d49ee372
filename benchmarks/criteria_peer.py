"""Scatter tables and associated periods beside metocean-stats, on NORA10.

uv run --group peers python -m benchmarks.criteria_peer

Both get the same sea states. The command fails if results of the same method disagree.
"""

import sys
import warnings

import numpy as np
from metocean_stats import stats, tables
from metocean_stats.stats import aux_funcs
from pandas import DataFrame

from engine.design.criteria.periods import period_quantiles, single_sea_state_model
from engine.numerics import Array
from engine.records.record import MONTHS
from services.analysis.analysis import Analysis
from services.analysis.criteria import CriteriaStages
from services.study.study import Study
from tests.support import real

_SAME_PERIOD = 0.03  # relative; ours are smoothed over Hs, and the peer's are of each class alone
_FEWEST_ROWS = 200  # in a class of Hs, for its 5 and 95 % values to mean much


def scatter_difference(stages: CriteriaStages) -> float:
    """The largest, in percentage points, over the months, in which the weights play no part."""
    climate, frame = stages.climate, stages.analysis.record.to_frame()
    # The peer's class of a value that is on an edge depends on its last binary digit.
    frame = frame[["hs", "tp"]] + 1e-9
    hs_step, tp_step = np.diff(climate.hs_edges)[0], np.diff(climate.edges)[0]

    def peer_values(rows: DataFrame) -> Array:
        counts = stats.calculate_scatter(rows, "hs", hs_step, "tp", tp_step, labels_lower=True)
        classes = {"index": climate.hs_edges[:-1], "columns": climate.edges[:-1]}
        return 100 * counts.reindex(**classes, fill_value=0).to_numpy() / len(rows)

    monthly = max(
        np.abs(
            month.cells - peer_values(frame[frame.index.month == MONTHS.index(month.name) + 1])
        ).max()
        for month in climate.months
    )
    yearly = np.abs(climate.whole.cells - peer_values(frame)).max()
    print(f"Scatter tables differ by {monthly:.1e} points by month, {yearly:.1e} for the year")
    return monthly


def period_difference(stages: CriteriaStages) -> float:
    """The largest relative one, from the peer's observed 5 and 95 % values by class of Hs."""
    frame = stages.analysis.record.to_frame()[["hs", "tp"]]
    peer = tables.table_tp_for_given_hs(frame.copy(), "hs", "tp", bin_width=0.5, output_file=None)
    counts = np.array([frame.hs.between(h - 0.25, h + 0.25, "left").sum() for h in peer["Hs[m]"]])
    peer = peer[(counts >= _FEWEST_ROWS) & (peer["Hs[m]"] >= 2)]
    hs = peer["Hs[m]"].to_numpy()
    ours = period_quantiles(single_sea_state_model(stages.analysis.model), hs)
    differences = ours[:, [0, 2]] / peer[["Tp(P5-obs) [s]", "Tp(P95-obs) [s]"]].to_numpy() - 1
    print(
        f"Observed 5 and 95 % Tp, Hs {hs[0]:g} to {hs[-1]:g} m: at most "
        f"{100 * np.abs(differences).max():.1f} % apart, {100 * np.abs(differences).mean():.1f} % "
        "on average"
    )
    fitted = stats.joint_distribution_Hs_Tp(frame.copy(), periods=[100])[:6]
    for row in stages.values:
        theirs = " ".join(f"{tp:.1f}" for tp in stats.model_tp_given_hs(row.hs, *fitted))
        print(
            f"{row.return_period:g} years, Hs {row.hs:.1f} m: Tp {row.tp_low:.1f} {row.tp:.1f} "
            f"{row.tp_high:.1f}; by the peer's lognormal model, another method, {theirs}"
        )
    return float(np.abs(differences).max())


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    # The periods are already spread within their bins. The peer would do so again, and in place,
    # which pandas 3 refuses.
    aux_funcs.Tp_correction = np.array
    study = Study(return_periods=(1.0, 100.0, 10_000.0))
    nora10 = CriteriaStages(Analysis(study, real("records/nora10*"), local=True))
    scatter, periods = scatter_difference(nora10), period_difference(nora10)
    sys.exit(int(scatter > 1e-9 or periods > _SAME_PERIOD))
