"""Extremes by season and direction: design tables, and Zhang's (2014) model of sections 4.3 to
4.5."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.errors import InputError, Note, warning
from engine.extremes.events import automatic_threshold, storm_peaks
from engine.extremes.poisson import Observed, Storms
from engine.extremes.seasons import Arcs, find_seasons, find_sectors, year_fraction
from engine.extremes.threshold import Peaks, Series
from engine.numerics import Array, solve_increasing
from engine.records.filters import MONTH_SHARES, MONTHS, SEASONS, month_names
from engine.records.record import months_of

FEWEST_IN_CELL = 15
_TABLE_STORMS_A_YEAR = 2
_CHECKED_YEARS = 10_000.0


@dataclass(frozen=True)
class Part:
    """One row of a design table. Without a `model` it had too few storms. `centre` is a
    sector's."""

    name: str
    peaks: int
    model: Storms | None
    centre: float = np.nan


def _pareto_shape(series: Series, peaks: Peaks) -> float:
    return Observed.over("gpd", peaks.model.base, peaks.values, series.years).fit().shape


def design_parts(peaks: Peaks) -> dict[str, list[Part]]:
    """By month, season and sector. Each has a threshold of its own, and its shape is held near that
    of all storms, since a few dozen peaks cannot fix one."""
    series, spec = peaks.series, peaks.spec
    month, shape = months_of(series.time), _pareto_shape(series, peaks)
    rough = series.values > np.quantile(series.values, 0.25)

    def part(name: str, rows: Array, years: float, centre: float = np.nan) -> Part:
        time, values = series.time[rows & rough], series.values[rows & rough]
        if len(values) < FEWEST_IN_CELL:
            return Part(name, 0, None, centre)
        threshold = automatic_threshold(
            time, values, years, spec.separation_hours, _TABLE_STORMS_A_YEAR
        )
        tops = values[storm_peaks(time, values, threshold, spec.separation_hours)]
        enough = len(tops) >= FEWEST_IN_CELL and len(np.unique(tops)) > 3
        return Part(
            name,
            len(tops),
            Observed.over("gpd", threshold, tops, years).fit(near=shape) if enough else None,
            centre,
        )

    def of_months(name: str, months: Sequence[int]) -> Part:
        rows, present = np.isin(month, months), np.unique(month)
        share = (
            MONTH_SHARES[np.intersect1d(months, present) - 1].sum()
            / MONTH_SHARES[present - 1].sum()
        )
        return part(name, rows, series.years * rows.mean() / max(share, 1e-9))

    tables = {
        "months": [of_months(name, [number]) for number, name in enumerate(MONTHS, 1)],
        "seasons": [of_months(month_names(months), months) for months in SEASONS],
    }
    if (known := np.isfinite(series.direction)).any():
        width = 360 / spec.table_sectors
        sector = (np.nan_to_num(series.direction) + width / 2) % 360 // width
        tables["sectors"] = [
            part(
                f"{(k - 0.5) * width % 360:.4g}° to {(k + 0.5) * width:.4g}°",
                known & (sector == k),
                series.years * known.mean(),
                k * width,
            )
            for k in range(spec.table_sectors)
        ]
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
        m = self.model
        return Storms(m.tail, m.base[i, j], m.rate[i, j], m.shape[i, j], m.scale[i, j])

    def smoothed(self, when: Array, direction: Array) -> tuple[Array, Array]:
        """The shape and scale from the Fourier series through the cells' centres (Eqs. 4.11 to
        4.14), kept within the cells' own range."""
        rows, columns = (
            _fourier_weights(self.seasons, when),
            _fourier_weights(self.sectors, direction),
        )
        shape, log_scale = (
            np.clip(((rows @ table) * columns).sum(axis=-1), table.min(), table.max())
            for table in (self.model.shape, np.log(self.model.scale))
        )
        return shape, np.exp(log_scale)

    @property
    def smooth_model(self) -> Storms:
        """Each observed storm as a source of its own, with the smoothed parameters: Eq. 4.17."""
        at = self.season, self.sector
        return Storms(
            "gpd",
            self.model.base[at],
            self.model.rate[at] / self.counts[at],
            *self.smoothed(self.when, self.direction),
        )


def combined_level(parts: Storms, return_periods: Array) -> Array:
    """Over independent parts, whose rates of exceedance add."""
    flat = Storms(
        parts.tail, *(np.ravel(p) for p in (parts.base, parts.rate, parts.shape, parts.scale))
    )

    def excess(x: Array) -> Array:
        rate = flat.exceedances(np.maximum(x[:, None], flat.base)).sum(axis=1)
        return -np.log(np.maximum(rate * return_periods, 1e-300))

    low = np.full(len(return_periods), flat.base.min())
    return solve_increasing(
        excess, low, low + 100 * (np.ptp(flat.base) + flat.scale.max()), tolerance=1e-6
    )


def _fourier_weights(arcs: Arcs, x: Array) -> Array:
    def basis(at: Array) -> Array:
        angle = (
            2
            * np.pi
            * (np.asarray(at)[..., None] - arcs.centres[0])
            / arcs.turn
            * np.arange(len(arcs) // 2 + 1)
        )
        return np.concatenate([np.cos(angle), np.sin(angle[..., 1:])], axis=-1)

    return basis(x) @ np.linalg.pinv(basis(arcs.centres), rcond=1e-3)


def fit_cells(peaks: Peaks) -> Cells:
    series, spec, when = peaks.series, peaks.spec, year_fraction(peaks.series.time)
    seasons, why = (
        Arcs(np.unique((np.array(spec.seasons) - 1) / 12), 1),
        "The seasons are as given.",
    )
    if not spec.seasons:
        seasons, why = find_seasons(series.time, series.values)
    of_row, notes = seasons.of(when), [Note(why)]
    thresholds, years = np.zeros((2, len(seasons)))
    # Of a record cut down to some months, each season counts for the weeks that it has.
    weeks = np.unique((52 * when).astype(int))
    shares = np.bincount(seasons.of((weeks + 0.5) / 52), minlength=len(seasons)) / len(weeks)
    for i, name in enumerate(seasons.names):
        if (rows := of_row == i).sum() < 100 or not shares[i]:
            raise InputError(
                f"The season {name} has almost no data. Give other seasons.", about="seasons"
            )
        years[i] = series.years * rows.mean() / shares[i]
        thresholds[i] = automatic_threshold(
            series.time[rows], series.values[rows], years[i], spec.separation_hours
        )
    # Declustered over the whole series, so that a storm on a boundary counts once.
    rows = storm_peaks(series.time, series.values - thresholds[of_row], 0, spec.separation_hours)
    direction, sectors = series.direction[rows], Arcs(np.zeros(1), 360)
    if (known := np.isfinite(direction)).mean() < 0.3:
        notes.append(Note("Too few storms have a direction, so there are seasons but no sectors."))
        direction, known = np.zeros(len(rows)), np.ones(len(rows), bool)
    elif spec.sectors:
        sectors = Arcs(np.unique(np.array(spec.sectors) % 360), 360)
    else:
        sectors, why = find_sectors(direction[known])
        notes.append(Note(why))
    season, sector, tops = of_row[rows], sectors.of(np.nan_to_num(direction)), series.values[rows]
    counts, rate, shape, scale = np.zeros((4, len(seasons), len(sectors)))
    overall = _pareto_shape(series, peaks)
    for i, name in enumerate(seasons.names):
        if (own := season == i).sum() < FEWEST_IN_CELL or not (own & known).any():
            raise InputError(
                f"The season {name} has too few storms. Give fewer seasons.", about="seasons"
            )
        whole = Observed.over("gpd", thresholds[i], tops[own], years[i]).fit(near=overall)
        for j in range(len(sectors)):
            here = own & known & (sector == j)
            counts[i, j], fit = here.sum(), whole
            if here.sum() >= FEWEST_IN_CELL:
                fit = Observed.over("gpd", thresholds[i], tops[here], years[i]).fit(
                    near=whole.shape
                )
            shape[i, j], scale[i, j] = fit.shape, fit.scale
        rate[i] = whole.rate * counts[i] / counts[i].sum()
    pooled = counts < FEWEST_IN_CELL
    if (thin := int((pooled & (counts > 0)).sum())) > 0:
        notes.append(
            warning(
                f"{thin} of {counts.size} season and sector cells have under {FEWEST_IN_CELL} "
                "storms. They keep their own rate, but take their season's shape and scale."
            )
        )
    if not known.all():
        notes.append(
            Note(
                f"{(~known).sum()} storms have no direction; they are shared among the sectors in "
                "proportion."
            )
        )
    model = Storms("gpd", np.broadcast_to(thresholds[:, None], rate.shape), rate, shape, scale)
    combined = float(combined_level(model, np.array([_CHECKED_YEARS]))[0])
    low, high = peaks.profile_interval(_CHECKED_YEARS)
    if not low <= combined <= high:
        notes.append(
            warning(
                f"At {_CHECKED_YEARS:,.0f} years the season and sector cells combine to "
                f"{combined:.3g} {series.of.unit}, outside the stationary fit's interval of "
                f"{low:.3g} to {high:.3g}. The cells' shapes reach {shape.max():.2f}: either a "
                "season has storms of its own kind, or a cell's tail rests on one or two. Try "
                "fewer cells before you rely on long return periods or failure probabilities."
            )
        )
    return Cells(
        seasons,
        sectors,
        model,
        counts,
        pooled,
        tuple(notes),
        season[known],
        sector[known],
        when[rows][known],
        direction[known],
    )
