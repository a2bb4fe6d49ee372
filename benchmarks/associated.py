"""Associated values and severe sea states from simulated records, against their known truths."""

import numpy as np
from scipy import stats

from tests.engine.design import test_associated as storms
from tests.engine.design import test_cyclone_wind as cyclones
from tests.engine.design import test_turbines as winds

RECORDS, YEARS = 40, 30


def main() -> None:
    for copula in (storms.gaussian, storms.logistic, storms.independent):
        exceedance = storms.true_exceedance(copula, 1 / (100 * storms.RATE), 0.5)
        truth = 5 + storms.weibull(exceedance, 9, 2)
        records = (storms.record_of(copula, seed, YEARS) for seed in range(RECORDS))
        levels = [storms.association(record).levels(np.array([100.0]))[0] for record in records]
        errors = 100 * (np.array([level.median for level in levels]) / truth - 1)
        held = sum(level.interval[0] <= truth <= level.interval[1] for level in levels)
        print(f"{copula.__name__}: {errors.mean():+.1f} ± {errors.std():.1f} %, {held}/{RECORDS}")
    for name, median in cyclones.TRUTHS.items():
        records = (cyclones.two_kinds(median, seed) for seed in range(RECORDS))
        levels = [cyclones.association(record).levels(cyclones.CENTURY)[0] for record in records]
        found, low, high, hs = np.array([(x.median, *x.interval, x.hs) for x in levels]).T
        errors, held = (
            100 * (found / median(hs) - 1),
            sum((low <= median(hs)) & (median(hs) <= high)),
        )
        print(f"Cyclones, {name}: {errors.mean():+.1f} ± {errors.std():.1f} %, {held}/{RECORDS}")
    beta = stats.norm.isf(1 / (50 * 8766))
    score = np.sqrt(beta**2 - stats.norm.ppf(winds.WIND.cdf(winds.SPEEDS)) ** 2)
    for given in (winds.weibull, winds.lognormal):
        severe = np.array([each.severe_hs for each in winds.bins_of(given)])
        errors = 100 * (severe / given(winds.SPEEDS).isf(stats.norm.sf(score)) - 1)
        print(f"Severe Hs, {given.__name__}: {errors.min():+.1f} to {errors.max():+.1f} %")


if __name__ == "__main__":
    main()
