"""Join the variables of files that have no Hs to the waves, on time."""

from dataclasses import dataclass

import numpy as np

from engine.errors import Note, caution
from engine.numerics import Array
from engine.records.basins import km_between
from engine.records.reading.extract import LIMITS, Rows, stacked, station_codes
from engine.records.reading.options import ALL_STATIONS, Question, ReadOptions, listed, source_error
from engine.records.reading.places import SAME_SITE_KM
from engine.records.sampling import local_steps
from engine.variables import PERIODS, variable

_HOUR = 3600.0
# The longest step over which one value may stand for several sea states, chosen by judgement.
_STEADY = {"water_level": _HOUR, "current": _HOUR}
_STEADY_WEATHER = 3 * _HOUR
_LONGEST = 6 * _HOUR
_FEW = 0.7
_SAME_WEATHER_KM = 100  # chosen by judgement
OF_WAVES = (*PERIODS, "direction")


@dataclass(frozen=True)
class _Pool:
    """One variable over all files, row by row. An unusable value is NaN, and no station is ""."""

    time: Array
    values: Array
    names: list[str]
    station: Array

    @property
    def present(self) -> Array:
        return np.isfinite(self.values) & np.isfinite(self.time)

    @property
    def stations(self) -> list[str]:
        return [self.names[i] for i in np.unique(self.station[self.present])]

    def rows_at(self, station: str) -> Array:
        rows = np.flatnonzero(self.present & (self.station == self.names.index(station)))
        return rows[np.argsort(self.time[rows], kind="stable")]


def _pool(parts: list[Rows], key: str, options: ReadOptions, *, joined: bool) -> _Pool:
    values = stacked(parts, [part.values.get(key) for part in parts])
    bad = np.zeros(len(values), bool)
    # In a joined file, a flag that names no variable is kept under Hs and is for the whole row.
    for flagged in (key, "hs") if joined else (key,):
        bad |= stacked(parts, [part.flagged.get(flagged) for part in parts], False)
    if options.applies("impossible") and key in LIMITS:
        bad |= (values < LIMITS[key][0]) | (values > LIMITS[key][1])
        bad |= (values == 0) & (key in PERIODS)
    time = stacked(parts, [part.time for part in parts])
    time = np.where(np.abs(time) < 1e11, np.round(time), np.nan)
    return _Pool(time, np.where(bad, np.nan, values), *station_codes(parts))


def overlaps(waves: list[Rows], other: Rows) -> bool:
    """True if a file covers the waves' times, and so cannot be a continuation of them."""
    known = [part.time[np.isfinite(part.time)] for part in waves if part.time is not None]
    if other.time is None:
        return False
    within = np.zeros(len(other.time), bool)
    for time in filter(len, known):
        within |= (other.time >= time.min()) & (other.time <= time.max())
    return bool(within.sum() > min(0.5 * len(within), 0.05 * sum(map(len, known))))


def join(
    waves: list[Rows], others: list[Rows], options: ReadOptions, stations: list[str]
) -> list[Note]:
    """Add the variables of `others` to `waves`, and return notes on how well they matched.
    `stations` gains any that the user must choose between."""
    if all(part.time is None for part in waves):
        raise source_error(
            f"{others[0].name} can only be joined to waves that have times, and {waves[0].name} "
            "has none. Leave it out, or put all variables in one table."
        )
    heights = _pool(waves, "hs", options, joined=False)
    sites = [options.station] if options.station in heights.stations else heights.stations
    if len(set(sites) - {""}) > 1 and options.station != ALL_STATIONS:
        return []  # cleaning asks which station of the waves is wanted
    accounts: dict[tuple[str, bool], list[str]] = {}
    for key in dict.fromkeys(key for part in others for key in part.values):
        files = [part for part in others if key in part.values]
        source = _pool(files, key, options, joined=True)
        own = _pool(waves, key, options, joined=False).values
        names = listed(list(dict.fromkeys(part.name for part in files)), 3)
        if len(source.stations) > 1 and not set(sites) <= set(source.stations):
            stations += [name for name in source.stations if name and name not in stations]
        found, reach, count, used = np.full(len(own), np.nan), 0.0, 0, list[str]()
        distances = []
        for site in sites:
            rows = heights.rows_at(site)
            count += len(rows)
            station = _station_for_site(site, source.stations, key, options, names)
            if station is not None:
                series = _sorted_unique_series(source, station, key, names)
                found[rows], within = _nearest(heights.time[rows], *series, key)
                reach, used = max(reach, within), [*used, station]
                matches = rows[np.isfinite(found[rows]) & np.isnan(own[rows])]
                distances += _km(waves, heights, matches, files, source, source.rows_at(station))
        km = max(distances, default=0.0)
        if key in OF_WAVES and km > SAME_SITE_KM:
            raise source_error(
                f"The {variable(key).name} in {names} is from a place {km:,.0f} km from that of "
                "Hs. Give files of one site."
            )
        fill = np.isfinite(found) & np.isnan(own)
        _fill(waves, key, found, fill)
        matched, kept = int(np.isfinite(found).sum()), int((np.isfinite(found) & ~fill).sum())
        place = f", station {listed(named)}" if (named := sorted(set(used) - {""})) else ""
        place += f", {km:,.0f} km away" if distances else ""
        text = (
            f"from {names}{place}, at the nearest time within {reach / 60:.3g} min: {matched:,} of "
            f"{count:,} sea states matched."
        )
        if kept:
            text += f" The wave file keeps its own value in {kept:,} of them."
        if few := matched < _FEW * count and np.isfinite(own).sum() + fill.sum() < _FEW * count:
            text += " That is few: check that the files cover the same dates, in one time zone."
        if far := km > _SAME_WEATHER_KM:
            text += " That is far: check that the file stands for the site of the waves."
        accounts.setdefault((text, bool(few or far)), []).append(variable(key).name)
    return [
        (caution if few else Note)(f"Joined {' and '.join(names)} {text}")
        for (text, few), names in accounts.items()
    ]


def _km(
    waves: list[Rows], heights: _Pool, rows: Array, files: list[Rows], source: _Pool, own: Array
) -> list[float]:
    """Return the distance in km from these wave rows to the source's `own` rows, ignoring stray
    fixes. The list is empty if either has no positions."""
    if any(all(part.place is None for part in parts) for parts in (waves, files)):
        return []
    here, there = (stacked(parts, [part.place for part in parts]) for parts in (waves, files))
    rows = rows[:: max(len(rows) // 5000, 1)]
    theirs = own[np.searchsorted(source.time[own], heights.time[rows]).clip(max=len(own) - 1)]
    km = km_between(here[rows], there[theirs])
    return [float(np.nanquantile(km, 0.98))] if np.isfinite(km).any() else []


def _station_for_site(
    site: str, held: list[str], key: str, options: ReadOptions, files: str
) -> str | None:
    same = next((name for name in held if name.casefold() == site.casefold()), None)
    if not held or (same is not None and (site or len(held) == 1)):
        return same
    if key in OF_WAVES and site and all(held):
        raise source_error(
            f"Hs is from the station “{site[:50]}”, and the {variable(key).name} in {files} from "
            f"{listed(held)}. Give files of one station."
        )
    if len(held) == 1:
        return held[0]
    if options.station and options.station in held:
        return options.station
    advice = (
        "Keep only one of them in the file."
        if options.station in (site, ALL_STATIONS) and options.station
        else "Choose the one to join to the waves (--station NAME)."
    )
    raise Question(
        f"The {variable(key).name} in {files} is from {len(held)} stations: {listed(held)}. "
        f"{advice}",
        about="station",
    )


def _sorted_unique_series(source: _Pool, station: str, key: str, files: str) -> tuple[Array, Array]:
    rows = source.rows_at(station)
    time, values = source.time[rows], source.values[rows]
    repeated = np.diff(time) == 0
    differing = repeated & (np.abs(np.diff(values)) > 0.05 * np.abs(values[1:]))
    if differing.sum() > max(0.1 * len(rows), 5):
        raise source_error(
            f"{differing.sum():,} times have more than one {variable(key).name} in {files}, as if "
            "from several stations or sensors. Give the data of one."
        )
    first = np.r_[True, ~repeated]
    return time[first], values[first]


def _steps(time: Array) -> Array:
    return local_steps(time) if len(time) > 1 else np.zeros(len(time))


def _nearest(wanted: Array, time: Array, values: Array, key: str) -> tuple[Array, float]:
    """Return the value nearest each wanted time, and the widest tolerance used in seconds. The
    tolerance is half the source's step, so that gaps stay empty. If that step is long, it is half
    the waves' step, or half the time over which the variable is steady."""
    after = np.searchsorted(time, wanted).clip(max=len(time) - 1)
    before = (after - 1).clip(min=0)
    nearest = np.where(np.abs(wanted - time[before]) <= np.abs(time[after] - wanted), before, after)
    longest = _steps(wanted).clip(_STEADY.get(key, _STEADY_WEATHER), _LONGEST)
    tolerance = np.minimum(_steps(time)[nearest], longest) / 2
    close = np.abs(time[nearest] - wanted) <= tolerance
    widest = (tolerance[close] if close.any() else tolerance).max()
    return np.where(close, values[nearest], np.nan), float(widest)


def _fill(waves: list[Rows], key: str, found: Array, fill: Array) -> None:
    start = 0
    for part in waves:
        rows = slice(start, start + part.size)
        start = rows.stop
        if fill[rows].any():
            part.values[key] = np.where(fill[rows], found[rows], part.values.get(key, np.nan))
            if key in part.flagged:
                part.flagged[key] = part.flagged[key] & ~fill[rows]
