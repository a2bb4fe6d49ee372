"""Return values by month and sector, as shares of the same storms.

A storm belongs to the month and the direction of its peak. At each level, the rate of ordinary
storms is shared in proportion to a simple tail through each part's own highest peaks. Cyclones are
shared by their season, and by the directions that they came from. The shares add up to one, so the
parts add up to the whole and none exceeds it.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from engine.extremes.storms.curve import ReturnCurve
from engine.extremes.storms.model import StormModel
from engine.extremes.storms.peaks import StormPeaks
from engine.numerics import Array
from engine.records.filters import SEASONS, month_names
from engine.records.record import MONTH_SHARES, MONTHS, months_of

# By judgement. Each part's tail rests on its own highest peaks, so many a year and at least so many
# in all, and is drawn towards that of the other parts with the weight of so many more.
_PEAKS_A_YEAR, _FEWEST_PEAKS, _POOLED_WEIGHT = 1, 15, 4
_CYCLONES_ASSUMED = 2  # shared like ordinary storms, besides those that were seen
_LEAST_OF_SEASON = 0.015
_FEWEST_TO_SHOW = 5
_LEAST_WITH_DIRECTION = 0.3


@dataclass(frozen=True)
class Part:
    """`storms` counts its peaks above the whole's threshold. Without a `curve` it has had almost no
    weather of its own. `centre` is a sector's direction."""

    name: str
    storms: int
    curve: ReturnCurve | None
    centre: float = np.nan


def _log_rates(groups: Sequence[Array], exposures: Array, model: StormModel) -> Array:
    """For groups of peaks, highest first, the log of a yearly rate by group, draw and level.

    Above a group's own threshold u the rate falls as exp(-(x - u) / (s u)), with conjugate gamma
    posteriors for the rate and for 1 / s. Below u it is counted. With any lighter tail, the calm
    months of real records pass their 100-year level several times too often.
    """
    wanted = max(round(_PEAKS_A_YEAR * model.peaks.years), _FEWEST_PEAKS)
    counts = [min(wanted, len(values) // 2) for values in groups]
    floors = [max(v[n], 1e-3) if len(v) else 1.0 for v, n in zip(groups, counts, strict=True)]
    sums = [np.sum(v[:n] / u - 1) for v, n, u in zip(groups, counts, floors, strict=True)]
    pooled = max(sum(sums) / max(sum(counts), 1), 1e-3)
    rng, shape = np.random.default_rng(0), (len(model.draws.rate), 1)
    logs = np.full((len(groups), shape[0], len(model.levels)), -np.inf)
    for i, values in enumerate(groups):
        if len(values):
            borrowed = max(_POOLED_WEIGHT, _FEWEST_PEAKS + _POOLED_WEIGHT - counts[i])
            spread = (sums[i] + borrowed * pooled) / rng.gamma(counts[i] + borrowed, size=shape)
            milder = np.searchsorted(-values[counts[i] :], -model.levels)
            fall = np.maximum(model.levels / floors[i] - 1, 0) / spread
            logs[i] = (
                np.log((rng.gamma(counts[i] + 0.5, size=shape) + milder) / exposures[i]) - fall
            )
    return logs


def _ordinary_shares(model: StormModel, member: Array, exposures: Array) -> Array:
    """By part, draw and level. `member` is each peak's part, or -1."""
    ordinary = model.cyclone_chance < 0.5
    groups = [model.peaks.values[ordinary & (member == i)] for i in range(len(exposures))]
    logs = _log_rates(groups, exposures, model)
    return np.exp(logs - logsumexp(logs, axis=0))


def _monthly_rates(model: StormModel) -> Array:
    """By month, draw and level."""
    month = months_of(model.peaks.time) - 1
    # Every spell of weather has a peak, so their number measures how well a month was observed.
    exposures = np.maximum(np.bincount(month, minlength=12), 1) / MONTH_SHARES
    ordinary, cyclones = model.rates()
    return (
        ordinary * _ordinary_shares(model, month, exposures)
        + cyclones * _cyclone_shares(model, month)[..., None]
    )


def _cyclone_shares(model: StormModel, month: Array) -> Array:
    """By month and draw. The season's uncertain edges reach far, so a month that gets almost none
    of it, and has seen no cyclone, is outside it."""
    days = (np.arange(12 * 6) + 0.5) / (12 * 6)
    shares = model.draws.in_season(days).reshape(-1, 12, 6).mean(axis=2, dtype=float).T / 12
    seen = np.isin(np.arange(12), month[model.cyclone_chance >= 0.5])
    shares = shares * (seen | (shares.mean(axis=1) >= _LEAST_OF_SEASON))[:, None] + 1e-300
    return shares / shares.sum(axis=0)


def _part(model: StormModel, name: str, own: Array, rates: Array, centre: float = np.nan) -> Part:
    curve = ReturnCurve.of(model.bounded, rates) if own.sum() >= _FEWEST_TO_SHOW else None
    return Part(name, int(own[: model.count].sum()), curve, centre)


def design_parts(model: StormModel, sectors: int) -> dict[str, list[Part]]:
    """By month, by season and, where storms have directions, by so many sectors from north."""
    month, rates = months_of(model.peaks.time), _monthly_rates(model)

    def of_months(name: str, months: Sequence[int]) -> Part:
        return _part(model, name, np.isin(month, months), rates[np.array(months) - 1].sum(axis=0))

    parts = {
        "months": [of_months(name, [number]) for number, name in enumerate(MONTHS, 1)],
        "seasons": [of_months(month_names(months), months) for months in SEASONS],
    }
    if np.isfinite(model.peaks.direction[: model.count]).mean() >= _LEAST_WITH_DIRECTION:
        parts["sectors"] = _sectors(model, sectors)
    return parts


def _sectors(model: StormModel, count: int) -> list[Part]:
    width, known = 360 / count, np.isfinite(model.peaks.direction)
    turned = (np.nan_to_num(model.peaks.direction) + width / 2) % 360
    member = np.where(known, turned // width, -1).astype(int)
    shares = _ordinary_shares(model, member, np.ones(count))
    at_threshold = shares[..., np.searchsorted(model.levels, model.threshold)].mean(axis=1)
    seen = np.bincount(member[known], model.cyclone_chance[known], count)
    cyclone_shares = np.random.default_rng(1).dirichlet(
        seen + _CYCLONES_ASSUMED * at_threshold + 1e-6, shares.shape[1]
    )
    ordinary, cyclones = model.rates()
    rates = ordinary * shares + cyclones * cyclone_shares.T[..., None]
    names = [f"{(i - 0.5) * width % 360:.4g}° to {(i + 0.5) * width:.4g}°" for i in range(count)]
    return [_part(model, names[i], member == i, rates[i], i * width) for i in range(count)]


def curve_of_months(model: StormModel, months: Iterable[int]) -> ReturnCurve:
    return ReturnCurve.of(
        model.bounded, _monthly_rates(model)[np.unique(list(months)) - 1].sum(axis=0)
    )


def curve_while_within(model: StormModel, within: StormPeaks) -> ReturnCurve:
    """For a sector that a record was filtered to, whose own peaks are `within`. A storm counts for
    as high as it rose while it came from there, wherever it peaked: a contour must hold those
    seas."""
    hours_apart = np.abs(within.time[:, None] - model.peaks.time[: model.count]) / np.timedelta64(
        1, "h"
    )
    chance = ((hours_apart < 36) * model.cyclone_chance[: model.count]).max(axis=1)
    elsewhere = (model.cyclone_chance < 0.5) & ~np.isin(model.peaks.time, within.time)
    groups = [within.values[chance < 0.5], model.peaks.values[elsewhere]]
    own, others = _log_rates(groups, np.array([within.years, model.peaks.years]), model)
    # A storm that passes through the sector and peaks elsewhere is in both groups.
    counted = sum((values > model.threshold).sum() for values in groups)
    overlap = max(counted / (model.cyclone_chance[: model.count] < 0.5).sum(), 1)
    share = np.minimum(overlap * np.exp(own - np.logaddexp(own, others)), 1)
    assumed = _CYCLONES_ASSUMED * share[:, np.searchsorted(model.levels, model.threshold)].mean()
    seen = chance[within.values > model.threshold].sum()
    cyclone_share = min((seen + assumed) / (model.cyclone_chance.sum() + _CYCLONES_ASSUMED), 1)
    ordinary, cyclones = model.rates()
    return ReturnCurve.of(model.bounded, ordinary * share + cyclones * cyclone_share)
