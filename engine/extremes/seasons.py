"""Cut the year into seasons and the compass into sectors: Zhang (2014), section 4.3."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import betainc, ndtr

from engine.errors import counted
from engine.numerics import Array
from engine.records.filters import MONTHS

_WEEKS = 52
_MOST_SEASONS, _MOST_SECTORS = 6, 8
_SURE = 0.99
_RUNS_LEVEL = 0.01
_CUSUM_LIMIT = 1.624  # at the 1 % level
_STARTS = np.arange(0, 360, 3.0)


def year_fraction(time: Array) -> Array:
    year = time.astype("datetime64[Y]")
    start, end = year.astype(time.dtype), (year + 1).astype(time.dtype)
    return (time - start) / (end - start)


@dataclass(frozen=True)
class Arcs:
    """Parts of a circle of length `turn`, each from its start to the next; the last wraps round."""

    starts: Array
    turn: float

    @classmethod
    def even(cls, count: int, first: float, turn: float) -> "Arcs":
        return cls(np.sort((first + turn * np.arange(count) / count) % turn), turn)

    def __len__(self) -> int:
        return len(self.starts)

    def of(self, x: Array) -> Array:
        return (np.searchsorted(self.starts, x % self.turn, side="right") - 1) % len(self)

    @property
    def widths(self) -> Array:
        return np.diff(np.r_[self.starts, self.starts[0] + self.turn])

    @property
    def centres(self) -> Array:
        return (self.starts + self.widths / 2) % self.turn

    @property
    def names(self) -> list[str]:
        def day(fraction: float) -> str:
            date: Any = (np.datetime64("2001-01-01") + round(365 * fraction) % 365).item()
            return f"{date.day} {MONTHS[date.month - 1]}"

        pairs = list(zip(self.starts, (self.starts + self.widths) % self.turn, strict=True))
        if self.turn == 1:
            return [
                f"{day(a)} to {day(b - 1 / 365)}" if len(self) > 1 else "All year" for a, b in pairs
            ]
        return [f"{a:.4g}° to {b:.4g}°" if len(self) > 1 else "All directions" for a, b in pairs]


def runs_p_value(x: Array) -> float:
    """Of the runs above and below the median: Eqs. 4.6 to 4.8."""
    above = x > np.median(x)
    product, n = 2 * above.sum() * (~above).sum(), len(x)
    if product <= n:
        return 1.0
    runs = 1 + (above[1:] != above[:-1]).sum()
    return float(
        2 * ndtr(-abs(runs - product / n - 1) / np.sqrt(product * (product - n) / (n**2 * (n - 1))))
    )


def find_seasons(time: Array, values: Array) -> tuple[Arcs, str]:
    """The fewest equal seasons whose weekly means differ from their neighbours' (t statistic) and
    show no trend within (runs test); and the reason, in words."""
    week = np.minimum((_WEEKS * year_fraction(time)).astype(int), _WEEKS - 1)
    label, member = np.unique(
        time.astype("datetime64[Y]").astype(int) * _WEEKS + week, return_inverse=True
    )
    means, week = np.bincount(member, values) / np.bincount(member), label % _WEEKS
    usual = np.bincount(week, means, _WEEKS) / np.maximum(np.bincount(week, minlength=_WEEKS), 1)
    seen = np.unique(week)

    def least_t(arcs: Arcs) -> float:
        season = arcs.of((week + 0.5) / _WEEKS)
        n = np.bincount(season, minlength=len(arcs))
        if n.min() < 8:
            return 0.0
        mean = np.bincount(season, means) / n
        squares, m = np.bincount(season, (means - mean[season]) ** 2), np.roll(n, 1)
        error = np.sqrt((squares + np.roll(squares, 1)) / (n + m - 2) * (1 / n + 1 / m))
        return float((np.abs(mean - np.roll(mean, 1)) / np.maximum(error, 1e-300)).min())

    found = []
    for count in range(2, _MOST_SEASONS + 1):
        arcs = max(
            (Arcs.even(count, first / _WEEKS, 1) for first in range(-(-_WEEKS // count))),
            key=least_t,
        )
        t, n = least_t(arcs), max(2 * len(means) / count, 20)
        if (1 - betainc(0.4 * (n - 2), 0.4, (n - 2) / (n - 2 + t**2))) ** (
            4.19 * np.log(n) - 11.54
        ) < _SURE:  # Eq. 4.3
            continue
        in_order = seen[np.argsort(((seen + 0.5) / _WEEKS - arcs.starts[0]) % 1)]
        season = arcs.of((in_order + 0.5) / _WEEKS)
        p = min(runs_p_value(usual[in_order[season == k]]) for k in range(count))
        found.append(
            (
                p,
                arcs,
                f"{count} seasons differ (t ≥ {t:.1f}); the runs test within them gives p ≥ "
                f"{p:.2g}.",
            )
        )
        if p >= _RUNS_LEVEL:
            break
    if not found:
        return Arcs(np.zeros(1), 1), "No seasons differ significantly."
    return max(found, key=lambda entry: entry[0])[1:]


def _cusum(directions: Array, arcs: Arcs) -> float:
    """The largest departure of any sector's directions from an even rate: Eqs. 4.9 and 4.10."""
    sector = arcs.of(directions)
    along = np.sort(
        sector + (directions - arcs.starts[sector]) % 360 / arcs.widths[sector] * (1 - 1e-12)
    )
    sector, counts = along.astype(int), np.bincount(sector, minlength=len(arcs))
    rank = np.arange(len(along)) + 0.5 - (np.cumsum(counts) - counts)[sector]
    return float((np.sqrt(counts[sector]) * np.abs(along % 1 - rank / counts[sector])).max())


def find_sectors(directions: Array) -> tuple[Arcs, str]:
    """The fewest equal sectors within which storms come at an even rate; and the reason, in
    words."""
    best: tuple[float, Arcs] | None = None
    for count in range(1, _MOST_SECTORS + 1):
        options = [
            Arcs.even(count, first, 360)
            for first in _STARTS[: 1 if count == 1 else -(-len(_STARTS) // count)]
        ]
        value, arcs = min(
            ((_cusum(directions, arcs), arcs) for arcs in options), key=lambda entry: entry[0]
        )
        if value <= _CUSUM_LIMIT:
            return (
                arcs,
                f"Storms come at an even rate within {counted(count, 'sector')} "
                f"(cumulative sum {value:.2f}).",
            )
        best = (value, arcs) if best is None or value < best[0] else best
    assert best
    return (
        best[1],
        f"No equal sectors have an even rate of storms; {len(best[1])} come closest (cumulative "
        f"sum {best[0]:.2f}).",
    )
