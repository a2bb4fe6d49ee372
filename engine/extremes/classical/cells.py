"""Extremes by season and direction: design tables, and Zhang (2014), sections 4.3 to 4.5."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError, Note, caution
from engine.extremes.classical.poisson import Observed, Storms
from engine.extremes.classical.seasons import Arcs, find_seasons, find_sectors, year_fraction
from engine.extremes.classical.threshold import Peaks, Series
from engine.extremes.find_storms import automatic_threshold, storm_peaks
from engine.numerics import Array, solve_increasing
from engine.records.filters import SEASONS, month_names
from engine.records.reading.extract import LIMITS
from engine.records.record import MONTH_SHARES, MONTHS, months_of

FEWEST_IN_CELL = 15  # chosen by judgement, because fewer storms can hardly fix even a scale
_TABLE_STORMS_A_YEAR = 2  # chosen by judgement, because a part has fewer storms than the whole
_CHECKED_YEARS = 10_000.0


@dataclass(frozen=True)
class Part:
    """One row of a design table. `model` is None if it had too few storms."""

    name: str
    peaks: int
    model: Storms | None
    centre: float = np.nan  # a sector's centre, in degrees


def _pareto_shape(peaks: Peaks) -> float:
    return Observed.over("gpd", peaks.model.base, peaks.values, peaks.series.years).fit().shape


def design_parts(peaks: Peaks) -> dict[str, list[Part]]:
    """Return design tables by month, season and sector. Each row has its own threshold, and its
    shape is shrunk towards that of all storms, since a few dozen peaks cannot determine one."""
    series, separation = peaks.series, peaks.spec.separation_hours
    month, shape = months_of(series.time), _pareto_shape(peaks)
    rough = series.values > np.quantile(series.values, 0.25)

    def part(name: str, rows: Array, years: float, centre: float = np.nan) -> Part:
        time, values = series.time[rows & rough], series.values[rows & rough]
        if len(values) < FEWEST_IN_CELL:
            return Part(name, 0, None, centre)
        threshold = automatic_threshold(time, values, years, separation, _TABLE_STORMS_A_YEAR)
        tops = values[storm_peaks(time, values, threshold, separation)]
        enough = len(tops) >= FEWEST_IN_CELL and len(np.unique(tops)) > 3
        model = Observed.over("gpd", threshold, tops, years).fit(near=shape) if enough else None
        return Part(name, len(tops), model, centre)

    def fit_months(name: str, months: Sequence[int]) -> Part:
        rows, present = np.isin(month, months), np.unique(month)
        own_share = MONTH_SHARES[np.intersect1d(months, present) - 1].sum()
        share = own_share / MONTH_SHARES[present - 1].sum()
        return part(name, rows, series.years * rows.mean() / max(share, 1e-9))

    tables = {
        "months": [fit_months(name, [number]) for number, name in enumerate(MONTHS, 1)],
        "seasons": [fit_months(month_names(months), months) for months in SEASONS],
    }
    if (known := np.isfinite(series.direction)).any():
        width, years = 360 / peaks.spec.table_sectors, series.years * known.mean()
        sector = (np.nan_to_num(series.direction) + width / 2) % 360 // width
        tables["sectors"] = []
        for k in range(peaks.spec.table_sectors):
            name = f"{(k - 0.5) * width % 360:.4g}° to {(k + 0.5) * width:.4g}°"
            tables["sectors"].append(part(name, known & (sector == k), years, k * width))
    return tables


@dataclass(frozen=True)
class Cells:
    """A Poisson–GPD model per season (rows) and sector (columns), as arrays in `model`.

    `pooled` cells had too few storms, and take their season's shape and scale. The last four arrays
    hold each storm's season, sector, time of year and direction.
    """

    seasons: Arcs
    sectors: Arcs
    model: Storms
    counts: Array
    pooled: Array
    notes: tuple[Note, ...]
    season: Array
    sector: Array
    when: Array
    direction: Array

    def cell(self, i: int, j: int) -> Storms:
        return Storms(self.model.tail, *(table[i, j] for table in self.model.parameters))

    def smoothed(self, when: Array, direction: Array) -> tuple[Array, Array]:
        """Return shape and scale by Fourier series (Eqs. 4.11 to 4.14), in the cells' range."""
        rows = _fourier_weights(self.seasons, when)
        columns = _fourier_weights(self.sectors, direction)

        def smooth(table: Array) -> Array:
            return np.clip(((rows @ table) * columns).sum(axis=-1), table.min(), table.max())

        return smooth(self.model.shape), np.exp(smooth(np.log(self.model.scale)))

    @property
    def smooth_model(self) -> Storms:
        """The model with one source per observed storm, at its smoothed parameters: Eq. 4.17."""
        at = self.season, self.sector
        rate = self.model.rate[at] / self.counts[at]
        return Storms("gpd", self.model.base[at], rate, *self.smoothed(self.when, self.direction))


def combined_level(parts: Storms, return_periods: Array) -> Array:
    """Return the combined return levels of independent parts, whose exceedance rates add."""
    flat = Storms(parts.tail, *map(np.ravel, parts.parameters))

    def excess(x: Array) -> Array:
        rate = flat.exceedances(np.maximum(x[:, None], flat.base)).sum(axis=1)
        return -np.log(np.maximum(rate * return_periods, 1e-300))

    low = np.full(len(return_periods), flat.base.min())
    high = low + 100 * (np.ptp(flat.base) + flat.scale.max())
    return solve_increasing(excess, low, high, tolerance=1e-6)


def _fourier_weights(arcs: Arcs, x: Array) -> Array:
    """The weight of each arc's value in the Fourier series through their centres, at each x."""

    def basis(at: Array) -> Array:
        phase = 2 * np.pi * (np.asarray(at)[..., None] - arcs.centres[0]) / arcs.turn
        angle = phase * np.arange(len(arcs) // 2 + 1)
        return np.concatenate([np.cos(angle), np.sin(angle[..., 1:])], axis=-1)

    return basis(x) @ np.linalg.pinv(basis(arcs.centres), rcond=1e-3)


def fit_cells(peaks: Peaks) -> Cells:
    """Cut the storms into seasons and sectors, and fit a Poisson–GPD model to each cell."""
    series, spec, when = peaks.series, peaks.spec, year_fraction(peaks.series.time)
    seasons, notes = _choose_seasons(series, spec.seasons)
    thresholds, years = _season_thresholds(peaks, seasons, when)
    # Declustered over the whole series, so that a storm on a boundary counts once.
    excess = series.values - thresholds[seasons.index(when)]
    rows = storm_peaks(series.time, excess, 0, spec.separation_hours)
    when, tops = when[rows], series.values[rows]
    sectors, direction, sector_notes = _choose_sectors(series.direction[rows], spec.sectors)
    known = np.isfinite(direction)
    season, sector = seasons.index(when), sectors.index(np.nan_to_num(direction))

    counts, rate, shape, scale = np.zeros((4, len(seasons), len(sectors)))
    overall_shape = _pareto_shape(peaks)
    for i, name in enumerate(seasons.names):
        if (own := season == i).sum() < FEWEST_IN_CELL or not (own & known).any():
            text = f"The season {name} has too few storms. Give fewer seasons."
            raise InputError(text, about="seasons")
        whole = Observed.over("gpd", thresholds[i], tops[own], years[i]).fit(near=overall_shape)
        for j in range(len(sectors)):
            in_cell = tops[own & known & (sector == j)]
            fit = whole
            if len(in_cell) >= FEWEST_IN_CELL:
                fit = Observed.over("gpd", thresholds[i], in_cell, years[i]).fit(near=whole.shape)
            counts[i, j], shape[i, j], scale[i, j] = len(in_cell), fit.shape, fit.scale
        rate[i] = whole.rate * counts[i] / counts[i].sum()
    model = Storms("gpd", np.broadcast_to(thresholds[:, None], rate.shape), rate, shape, scale)

    notes += sector_notes + _doubts(peaks, model, counts, undirected=(~known).sum())
    storms = season[known], sector[known], when[known], direction[known]
    return Cells(seasons, sectors, model, counts, counts < FEWEST_IN_CELL, tuple(notes), *storms)


def _choose_seasons(series: Series, first_months: Sequence[float]) -> tuple[Arcs, list[Note]]:
    if first_months:
        starts = np.unique((np.array(first_months) - 1) / 12)
        return Arcs(starts, 1), [Note("The seasons are as specified.")]
    seasons, why = find_seasons(series.time, series.values)
    return seasons, [Note(why)]


def _choose_sectors(direction: Array, edges: Sequence[float]) -> tuple[Arcs, Array, list[Note]]:
    """Return the sectors and each storm's direction, which is 0 for all if too few have one."""
    if (known := np.isfinite(direction)).mean() < 0.3:
        note = Note("Too few storms have a direction, so there are seasons but no sectors.")
        return Arcs(np.zeros(1), 360), np.zeros(len(direction)), [note]
    if edges:
        return Arcs(np.unique(np.array(edges) % 360), 360), direction, []
    sectors, why = find_sectors(direction[known])
    return sectors, direction, [Note(why)]


def _season_thresholds(peaks: Peaks, seasons: Arcs, when: Array) -> tuple[Array, Array]:
    """Each season's threshold, and the number of years for which it was observed."""
    series, season = peaks.series, seasons.index(when)
    thresholds, years = np.zeros((2, len(seasons)))
    # In a record filtered to some months, a season counts only for the weeks that remain.
    weeks = np.unique((52 * when).astype(int))
    shares = np.bincount(seasons.index((weeks + 0.5) / 52), minlength=len(seasons)) / len(weeks)
    for i, name in enumerate(seasons.names):
        if (rows := season == i).sum() < 100 or not shares[i]:
            text = f"The season {name} has almost no data. Give other seasons."
            raise InputError(text, about="seasons")
        years[i] = series.years * rows.mean() / shares[i]
        time, values = series.time[rows], series.values[rows]
        thresholds[i] = automatic_threshold(time, values, years[i], peaks.spec.separation_hours)
    return thresholds, years


def _doubts(peaks: Peaks, model: Storms, counts: Array, undirected: int) -> list[Note]:
    """Notes on thin cells, storms with no direction, and disagreement with the stationary fit."""
    notes = []
    if thin := ((counts > 0) & (counts < FEWEST_IN_CELL)).sum():
        text = (
            f"{thin} of {counts.size} season and sector cells have fewer than {FEWEST_IN_CELL} "
            "storms. They keep their own rate, but take their season's shape and scale."
        )
        notes.append(caution(text))
    if undirected:
        shared = "they are shared among the sectors in proportion"
        notes.append(Note(f"{undirected} storms have no direction; {shared}."))
    combined = float(combined_level(model, np.array([_CHECKED_YEARS]))[0])
    low, high = peaks.profile_interval(_CHECKED_YEARS)
    # A stationary fit that gives impossible levels is no reference.
    if (
        not low <= combined <= high
        and peaks.model.level(_CHECKED_YEARS) <= LIMITS[peaks.series.of.key][1]
    ):
        text = (
            f"At {_CHECKED_YEARS:,.0f} years the season and sector cells combine to "
            f"{combined:.3g} {peaks.series.of.unit}, outside the stationary fit's interval of "
            f"{low:.3g} to {high:.3g}. The largest shape parameter of a cell is "
            f"{model.shape.max():.2f}: either one season has a different storm population, or the "
            "tail of a cell is governed by one or two storms. Try fewer cells before you rely on "
            "long return periods or failure probabilities."
        )
        notes.append(caution(text))
    return notes
