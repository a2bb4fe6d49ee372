"""The tracks of tropical cyclones, and their passages near a site."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.errors import Note
from engine.numerics import HOURS_PER_YEAR, Array
from engine.records.basins import BASINS, cyclone_basin, in_basin, km_between
from engine.records.record import LONGEST_STEP, Record

NEAR_KM = 400.0
NEAR_HOURS = 24
STORM_KNOTS = 34.0
LONGEST_LEG_HOURS = 24  # a track is not interpolated between fixes that are further apart

_HOUR = 3600
_YEAR = HOURS_PER_YEAR * _HOUR
_STEP = 600  # seconds between interpolated positions
_REGION_KM = 2500.0
# The least share of the region's storms that must start in the site's basin. The Atlantic's file
# has tracks near the Pacific coast of Mexico, but none of that ocean's own storms.
_OWN_BASIN = 0.15
_UNREPORTED_YEARS = 3
_CLOSEST_HOURS = 6


@dataclass(frozen=True)
class Passage:
    """A tropical or subtropical storm of at least 34 knots, while it is within 400 km of a site.

    Attributes:
        name: The storm's name, or else its identifier, or else "Unnamed".
        start: The time at which it first counts, in UTC.
        end: The time at which it last counts.
        closest: The time between those at which its centre is nearest to the site.
        distance_km: The distance to its centre at that time.
        wind_knots: Its maximum sustained wind at that time, or NaN if the file gives none.
    """

    name: str
    start: np.datetime64
    end: np.datetime64
    closest: np.datetime64
    distance_km: float
    wind_knots: float


@dataclass(frozen=True)
class Passages:
    """The storms of a file of tracks that passed one site.

    Attributes:
        storms: The passages, in order of their closest approach.
        first: The start of the time that the file covers.
        last: The end of that time.
        covers_site: False if the file is of another ocean, so that its silence means nothing.
        season: Evenly spaced quantiles of the region's storms over the year, as parts of a year.
    """

    storms: tuple[Passage, ...]
    first: np.datetime64
    last: np.datetime64
    covers_site: bool
    season: tuple[float, ...] = field(default=(0.0, 1.0), repr=False)

    @property
    def years(self) -> float:
        """The number of cyclone seasons from `first` to `last`. A file that runs from one May to
        the November of the next year has two in the Atlantic."""
        whole, part = np.divmod(_seconds(np.array([self.first, self.last])) / _YEAR, 1)
        passed = whole + np.interp(part, self.season, np.linspace(0, 1, len(self.season)))
        return max(float(passed[1] - passed[0]), 0.0)

    @property
    def per_year(self) -> float:
        """The mean number of passages in a year. Less than one season counts as one."""
        return len(self.storms) / max(self.years, 1.0)

    def at(self, times: Array) -> list[Passage | None]:
        """Return the passage within 24 hours of each time, or None. Of several, it is the one whose
        closest approach is nearest in time."""
        if not self.storms:
            return [None] * len(times)
        start, end, closest = _seconds(
            np.array([(s.start, s.end, s.closest) for s in self.storms])
        ).T
        seconds = _seconds(times)
        best, lag = np.full(len(seconds), -1), np.full(len(seconds), np.inf)
        for index, (a, b, c) in enumerate(zip(start, end, closest, strict=True)):
            near = (seconds >= a - NEAR_HOURS * _HOUR) & (seconds <= b + NEAR_HOURS * _HOUR)
            rows = np.flatnonzero(near)
            rows = rows[np.abs(seconds[rows] - c) < lag[rows]]
            best[rows], lag[rows] = index, np.abs(seconds[rows] - c)
        return [None if index < 0 else self.storms[index] for index in best.tolist()]

    def covers(self, times: Array) -> Array:
        """Mark the times at which the file can tell whether a storm was near."""
        times = np.asarray(times, "datetime64[s]")
        return (times >= self.first) & (times <= self.last) & self.covers_site

    def during(self, start: np.datetime64, end: np.datetime64) -> "Passages":
        """Return the passages that were closest between two times, with the span cut to match. If
        the file has none of that time, `first` is after `last` and `years` is 0."""
        storms = tuple(storm for storm in self.storms if start <= storm.closest <= end)
        return replace(self, storms=storms, first=max(self.first, start), last=min(self.last, end))

    def in_gaps(self, record: Record) -> list[Passage]:
        """Return the passages within a record's span that it missed: it lacks half of the passage,
        or a third of the 12 hours round the closest approach. Filters by month or sector make no
        gaps, and a record that is not a time series has none."""
        record = record.whole or record
        if record.time is None or record.listing or not 0 < (record.hours or 0) <= LONGEST_STEP:
            return []
        rows = _seconds(record.time)
        # One or two missing rows of an hourly record hide no storm.
        reach = max((record.hours or 0) / 2, 1.5) * _HOUR

        def observed(start: float, end: float) -> float:
            moments = np.arange(start, end + 1, _STEP)
            before, after = (np.searchsorted(rows, moments + x) for x in (-reach, reach + 1))
            return float((after > before).mean())

        def is_missed(storm: Passage) -> bool:
            start, end, closest = _seconds(np.array([storm.start, storm.end, storm.closest]))
            before, after = closest - _CLOSEST_HOURS * _HOUR, closest + _CLOSEST_HOURS * _HOUR
            whole = observed(min(start, before), max(end, after))
            return whole < 1 / 2 or observed(before, after) < 2 / 3

        return list(filter(is_missed, self.during(record.time[0], record.time[-1]).storms))


@dataclass(frozen=True, kw_only=True)
class Tracks:
    """The fixes of storms, in order of storm and then of time.

    Attributes:
        names: The name of each storm.
        storm: Each fix's index into `names`.
        time: Each fix's time as datetime64, in UTC.
        place: Each fix's latitude + i longitude, in degrees.
        wind_knots: The maximum sustained wind, or NaN if it is unknown.
        tropical: True where the storm is tropical or subtropical, or its kind is not stated.
        presumed: True where a fix is taken to be of storm strength if its wind is unknown.
        notes: What was left out or assumed in reading the file.
    """

    names: tuple[str, ...]
    storm: Array
    time: Array
    place: Array
    wind_knots: Array
    tropical: Array
    presumed: Array
    notes: tuple[Note, ...] = ()

    def passages(self, position: tuple[float, float]) -> Passages:
        """Return the passages near a position, in degrees north and east. A storm that comes back
        after more than two days passes twice."""
        site = np.array([complex(*position)])
        km = km_between(self.place, site)
        region = km <= _REGION_KM
        # No point of a leg is nearer to the site than one of its ends, less the leg's length.
        legs = np.where(np.diff(self.storm) == 0, km_between(self.place[1:], self.place[:-1]), 0)
        candidates = np.unique(self.storm[km - np.r_[legs, 0] <= NEAR_KM])
        storms = [passage for storm in candidates for passage in self._passages_of(storm, site)]
        storms.sort(key=lambda passage: passage.closest)

        origins = self.place[np.searchsorted(self.storm, np.unique(self.storm[region]))]
        starts = {basin: int(in_basin(basin, origins).sum()) for basin in BASINS}
        own = cyclone_basin(position)
        covers = region.any() and (not own or starts[own] >= _OWN_BASIN * sum(starts.values()))
        times = self.time[region] if covers else self.time
        first, last = self.time.min(), self.time.max()
        # A file of the whole world starts decades later in some oceans than in others.
        if _seconds(times.min()) - _seconds(first) > _UNREPORTED_YEARS * _YEAR:
            first = times.min()
        season = np.quantile(_seconds(times) / _YEAR % 1, np.linspace(0, 1, 101))
        return Passages(tuple(storms), first, last, bool(covers), tuple(season.tolist()))

    def _passages_of(self, storm: int, site: Array) -> list[Passage]:
        rows = slice(*np.searchsorted(self.storm, [storm, storm + 1]))
        fixes, place, winds = _seconds(self.time[rows]), self.place[rows], self.wind_knots[rows]
        time = np.union1d(fixes, np.arange(fixes[0], fixes[-1], _STEP))
        fix = np.searchsorted(fixes, time, "right") - 1  # a status holds until the next fix
        is_tracked = np.r_[np.diff(fixes), 0][fix] <= LONGEST_LEG_HOURS * _HOUR
        east = np.unwrap(place.imag, period=360)
        km = km_between(np.interp(time, fixes, place.real + 1j * east), site)
        known, wind = np.isfinite(winds), np.full(len(time), np.nan)
        if known.any():
            wind = np.interp(time, fixes[known], winds[known], left=np.nan, right=np.nan)
        strong = np.where(np.isnan(wind), self.presumed[rows][fix], wind >= STORM_KNOTS)
        counts = strong & self.tropical[rows][fix] & (is_tracked | (time == fixes[fix]))
        near = np.flatnonzero(counts & (km <= NEAR_KM))
        returns = np.flatnonzero(np.diff(time[near]) > 2 * NEAR_HOURS * _HOUR) + 1
        passages = []
        for run in filter(len, np.split(near, returns)):
            at = run[km[run].argmin()]
            start, end, closest = time[[run[0], run[-1], at]].astype("datetime64[s]")
            name = self.names[storm]
            passages.append(Passage(name, start, end, closest, float(km[at]), float(wind[at])))
        return passages


def _seconds(times: Array) -> Array:
    return np.asarray(times, "datetime64[s]").astype(np.int64)
