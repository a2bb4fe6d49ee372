"""The normal, severe and extreme sea states of offshore wind design."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.special import boxcox, inv_boxcox, ndtr, ndtri

from engine.distributions.base import normal_logpdf
from engine.errors import InputError, Note, caution, check
from engine.numerics import HOURS_PER_YEAR, Array

BIN_WIDTH = 2.0  # m/s
SEVERE_YEARS = 50.0
EXTREME_YEARS = (1.0, SEVERE_YEARS)
FEWEST_ROWS = 30
# The rest are chosen by judgement.
_ENOUGH_ROWS = 200
_POWERS = np.linspace(0, 2.5, 51)  # Box–Cox powers of Hs to try, to make its tail normal
_POOLING = 3.0  # m/s; the width over which bins share that power
_INDEPENDENT_HOURS = 12.0
_LEAP = 1.4  # ratio of the severe Hs in neighbouring bins that raises a caution
_MISFIT = 0.05  # least error of a quantile, as a normal score


@dataclass(frozen=True)
class WindBin:
    """The sea states around one wind `speed` at the hub; NaN if the bin has too few rows. `share`
    is its share of the time, `contour_hs` the severe Hs before it is capped, and `highest` the
    largest observed Hs, adjusted to the bin's centre."""

    speed: float
    rows: int
    share: float
    normal_hs: float = np.nan
    normal_tp: float = np.nan
    severe_hs: float = np.nan
    severe_tp: float = np.nan
    contour_hs: float = np.nan
    highest: float = np.nan


@dataclass(frozen=True)
class ExtremeState:
    """An extreme sea state. `wind` is the marginal return value of the wind at the hub."""

    return_period: float
    hs: float
    tp: float
    wind: float


def bin_centres(cut_in: float, cut_out: float) -> Array:
    return np.r_[np.arange(cut_in, cut_out - 1e-6, BIN_WIDTH), cut_out]


@dataclass(frozen=True)
class _Tail:
    """Box–Cox fits above a bin's median: (Hs^k − 1) / k = level + scale u, for the normal score u
    and each k of `_POWERS`. The tail is lognormal at k = 0, and close to Weibull above it."""

    level: Array
    scale: Array
    misfit: Array

    @classmethod
    def fit(cls, hs: Array, row_hours: float) -> "_Tail":
        scores = np.linspace(0, -ndtri(3 / len(hs)), 20)
        quantiles = boxcox(np.maximum(np.quantile(hs, ndtr(scores)), 0.01), _POWERS[:, None])
        independent = len(hs) * min(row_hours / _INDEPENDENT_HOURS, 1)
        noise = ndtr(scores) * ndtr(-scores) * np.exp(-2 * normal_logpdf(scores)) / independent
        weights = 1 / (noise + _MISFIT**2)
        centre, mean = (np.average(v, axis=-1, weights=weights) for v in (scores, quantiles))
        across, up = scores - centre, quantiles - mean[:, None]
        scale = np.maximum((across * up) @ weights / (across**2 @ weights), 1e-9)
        return cls(mean - scale * centre, scale, (up / scale[:, None] - across) ** 2 @ weights)

    def at(self, score: float, power: int) -> float:
        """Return Hs at a normal score, for k = `_POWERS[power]`."""
        return float(inv_boxcox(self.level[power] + self.scale[power] * score, _POWERS[power]))


def _at_centre(wind: Array, hs: Array, speed: float) -> Array:
    """Return Hs adjusted to the bin's centre, so that its trend is not taken for scatter."""
    if np.ptp(wind) < BIN_WIDTH / 4:
        return hs
    slope = np.polyfit(wind, np.log(np.maximum(hs, 0.01)), 1)[0]
    return hs * np.exp(slope * (speed - wind))


def _median(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else np.nan


def wind_bins(
    wind: Array,
    hs: Array,
    tp: Array,
    speeds: Array,
    *,
    hours: float,
    row_hours: float,
    share: float = 1.0,
    extreme_hs: float,
    median_tp: Callable[[Array], Array],
) -> list[WindBin]:
    """Return the normal and severe sea states at each of `speeds`.

    `wind` is at the hub. The sea states last `hours` and cover a `share` of the year. On the IFORM
    contour, a speed with the normal score u has the conditional Hs of score √(β² − u²).
    """
    known = np.isfinite(wind)
    wind, hs, tp = wind[known], hs[known], tp[known]
    beta = -ndtri(hours / (SEVERE_YEARS * share * HOURS_PER_YEAR))
    members = [
        np.flatnonzero((wind >= speed - BIN_WIDTH / 2) & (wind < speed + BIN_WIDTH / 2))
        for speed in speeds
    ]
    full = [i for i, rows in enumerate(members) if len(rows) >= FEWEST_ROWS]
    if not full:
        raise InputError(
            f"No bin of wind speed from cut-in to cut-out has {FEWEST_ROWS} sea states. Check the "
            "unit and the height of the record's wind."
        )
    centred = {i: _at_centre(wind[members[i]], hs[members[i]], speeds[i]) for i in full}
    tails = {i: _Tail.fit(centred[i], row_hours) for i in full}
    misfits = np.array([tails[i].misfit for i in full])

    def one(i: int) -> WindBin:
        speed, rows = float(speeds[i]), members[i]
        bare = WindBin(speed, len(rows), len(rows) / len(wind))
        if i not in tails:
            return bare
        heights, periods, tail = hs[rows], tp[rows], tails[i]
        normal = float(heights.mean())
        typical = np.argsort(np.abs(heights - normal))[: max(len(rows) // 4, 15)]
        k = np.argmin(np.exp(-0.5 * ((speeds[full] - speed) / _POOLING) ** 2) @ misfits)
        above = ((wind > speed).sum() + (wind >= speed).sum() + 1) / (2 * len(wind) + 2)
        score = np.sqrt(max(beta**2 - ndtri(above) ** 2, 0))
        on_contour = tail.at(score, int(k))
        severe = max(min(on_contour, extreme_hs), normal)
        # High seas in a light wind are swell, and longer than others of their height.
        top = np.argsort(heights)[-max(len(rows) // 100, 15) :]
        longer = _median(periods[top] / median_tp(heights[top]))
        return replace(
            bare,
            normal_hs=normal,
            normal_tp=_median(periods[typical]),
            severe_hs=severe,
            severe_tp=longer * float(median_tp(np.array([severe]))[0]),
            contour_hs=on_contour,
            highest=float(centred[i].max()),
        )

    return [one(i) for i in range(len(speeds))]


def check_wind_bins(bins: list[WindBin]) -> list[Note]:
    def at(chosen: list[WindBin]) -> str:
        return f"{', '.join(f'{each.speed:g}' for each in chosen)} m/s"

    notes = []
    if empty := [each for each in bins if each.rows < FEWEST_ROWS]:
        text = f"At {at(empty)} the record has under {FEWEST_ROWS} sea states, so none is given."
        notes.append(caution(f"{text} The 50-year Hs is a safe severe sea state there."))
    if thin := [each for each in bins if FEWEST_ROWS <= each.rows < _ENOUGH_ROWS]:
        text = f"At {at(thin)} the record has under {_ENOUGH_ROWS} sea states"
        notes.append(caution(f"{text}, from a few storms, so the severe sea state is rough."))
    if held := [each for each in bins if each.contour_hs > each.severe_hs]:
        notes.append(Note(f"At {at(held)} the severe Hs is held to the 50-year Hs."))
    half = np.nanmax([each.severe_hs for each in bins]) / 2  # a jump among low seas does not count
    if leaps := [b for a, b in pairwise(bins) if b.severe_hs > max(_LEAP * a.severe_hs, half)]:
        notes.append(
            caution(
                f"At {at(leaps)} the severe Hs is over {100 * (_LEAP - 1):.0f} % above that of the "
                "next lower wind speed. A few storms, such as cyclones, may govern that bin. "
                "Consider using its value for the lower bin too."
            )
        )
    passed = [each for each in bins if each.highest > 1.1 * each.severe_hs]
    passes = check(
        not passed,
        "No sea state of the record is more than 10 % above the severe Hs at its wind speed.",
        f"At {at(passed)} the record holds seas more than 10 % above the severe Hs. Look at those "
        "storms, or use the 50-year Hs at these wind speeds.",
    )
    return [*notes, passes]
