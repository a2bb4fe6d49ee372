"""Simulated records of storms whose return values are known. No tail here is a fitted Pareto one,
and the cyclones' season has another shape than the model gives it."""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, signal, stats

from engine import Record


@dataclass(frozen=True)
class Climate:
    """Distributions of the peak Hs of winter storms and of cyclones, and how many come in a
    year."""

    tail: str
    storms: object
    rate: float
    cyclones: object = None
    cyclone_rate: float = 0

    def rate_above(self, hs):
        strong = self.cyclone_rate * self.cyclones.sf(hs) if self.cyclones else 0
        return self.rate * self.storms.sf(hs) + strong

    def level(self, return_period):
        return optimize.brentq(lambda hs: self.rate_above(hs) - 1 / return_period, 1, 60)

    def record(self, seed, years=25, hours=3):
        rng = np.random.default_rng(seed)
        steps = round(years * 8766 / hours)
        hs = self.storms.ppf(0.02) * 0.7 * np.exp(0.25 * _weather(rng, steps, 20 / hours))
        count = rng.poisson(self.rate * years)
        peaks, when = self.storms.rvs(count, rng), rng.vonmises(0.25, 1, count) / (2 * np.pi)
        if self.cyclones:
            count = rng.poisson(self.cyclone_rate * years)
            peaks = np.r_[peaks, self.cyclones.rvs(count, rng)]
            when = np.r_[when, rng.normal(0.69, 0.09, count)]
        centres = (steps / years * (when % 1 + rng.integers(years, size=len(peaks)))).astype(int)
        around = np.arange(-48 // hours, 48 // hours + 1)
        widths = rng.uniform(8, 20, (len(peaks), 1)) / hours
        rows = np.clip(centres[:, None] + around, 0, steps - 1)
        np.maximum.at(hs, rows, peaks[:, None] / (1 + (around / widths) ** 2))
        spread = 0.07 + 0.2 * np.exp(-hs / 3)
        tp = (2.5 + 3.6 * np.sqrt(hs)) * np.exp(spread * _weather(rng, steps, 12 / hours))
        direction = (270 + 60 * _weather(rng, steps, 40 / hours)) % 360
        time = np.datetime64("1991-01-01", "s") + np.arange(steps) * 3600 * hours
        columns = {"hs": hs, "tp": tp, "direction": direction}
        return Record(time=time, columns=columns, period_kind="tp", hours=hours)


def _weather(rng, steps, memory):
    kept = np.exp(-1 / memory)
    return signal.lfilter([np.sqrt(1 - kept**2)], [1, -kept], rng.standard_normal(steps))


CLIMATES = {
    "beta": Climate("bounded", stats.beta(2, 6, loc=1.5, scale=15), 40),
    "short beta": Climate("bounded", stats.beta(1.6, 4.5, loc=1, scale=10), 35),
    "Weibull": Climate("bounded", stats.weibull_min(1.6, loc=1, scale=3), 45),
    "gamma": Climate("exponential", stats.gamma(3, loc=1.5, scale=0.8), 40),
    "Gumbel": Climate("exponential", stats.gumbel_r(4, 1), 40),
    "exponential": Climate("exponential", stats.expon(2, 0.9), 30),
    "Weibull cyclones": Climate(
        "cyclone", stats.weibull_min(1.7, 0.6, 1.9), 45, stats.weibull_min(1.9, 2, 6), 0.5
    ),
    "lognormal cyclones": Climate(
        "cyclone", stats.gamma(4, 0.8, 0.45), 40, stats.lognorm(0.36, scale=6.5), 0.7
    ),
    "weak cyclones": Climate(
        "cyclone", stats.weibull_min(1.7, 0.6, 2.1), 45, stats.weibull_min(2.29, scale=6.42), 0.45
    ),
    "lognormal": Climate("heavy", stats.lognorm(0.5, 1.5, 1.5), 40),
    "Fréchet": Climate("heavy", stats.invweibull(10, -2, 5), 40),
}
