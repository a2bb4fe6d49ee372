"""Sea states at one place, as the readers of models and instruments give them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial

import numpy as np
import pyarrow as pa

from engine.errors import InputError
from engine.numerics import Array
from engine.records.reading.formats.sheet import Column, Sheet
from engine.records.reading.formats.unpack import Budget
from engine.records.reading.options import ALL_STATIONS, Question, ReadOptions, listed, source_error

# The name, unit and description of the column for each role.
PLAIN = {
    "hs": ("Hm0", "m", ""),
    "tp": ("Tp", "s", ""),
    "tz": ("Tz", "s", ""),
    "te": ("Te", "s", ""),
    "tm": ("Tm01", "s", ""),
    "period": ("Wave period", "s", ""),
    "direction": ("Wave direction", "deg", "sea_surface_wave_from_direction"),
    "wind_speed": ("Wind speed", "m/s", ""),
    "wind_direction": ("Wind direction", "deg", "wind_from_direction"),
    "current": ("Current speed", "m/s", ""),
    "water_level": ("Water level", "m", ""),
}
NEIGHBOURS = 30  # how many points around a dry one are searched for a wet one
_KM_PER_DEGREE = 111.2
_FARTHEST_STATION = 1.0  # degrees


@dataclass
class Request:
    """One file to read. Its reader fills `stations` with the names of those that it holds."""

    name: str
    options: ReadOptions
    budget: Budget
    stations: list[str]


@dataclass
class Series:
    """Sea states at one place."""

    time: Array  # seconds since 1970
    values: dict[str, Array]  # keyed by role, or else by a column's own name
    notes: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)  # only those that differ from `PLAIN`
    stations: list[tuple[str, int]] = field(default_factory=list)  # runs of rows: name and length
    position: tuple[float, float] | None = None

    def sheet(self, name: str) -> Sheet:
        time = np.round(self.time, 3)
        columns = [Column("time", partial(np.asarray, time), "seconds since 1970-01-01")]
        if self.stations:
            names = [station for station, rows in self.stations for _ in range(rows)]
            columns.append(Column("station", partial(pa.array, names, pa.string())))
        columns += as_columns(self.values, self.units)
        return Sheet(name, columns, notes=self.notes, position=self.position)


def as_columns(values: dict[str, Array], units: dict[str, str]) -> list[Column]:
    columns = []
    for key, numbers in values.items():
        name, unit, description = PLAIN.get(key, (key, "", ""))
        finite = np.where(np.isfinite(numbers), numbers, np.nan)
        columns.append(Column(name, partial(np.asarray, finite), units.get(key, unit), description))
    return columns


def damaged(name: str, kind: str, cause: object) -> InputError:
    return source_error(
        f"{name} is {kind} that is damaged or cut short ({str(cause)[:200].rstrip('. ')}). "
        "Download or export it again."
    )


def utc_seconds(text: str, spelling: str) -> float:
    return datetime.strptime(text, spelling).replace(tzinfo=UTC).timestamp()


def wind_from(east: Array, north: Array) -> dict[str, Array]:
    """Return the wind speed, and the direction that it comes from."""
    direction = np.degrees(np.arctan2(-east, -north)) % 360
    return {"wind_speed": np.hypot(east, north), "wind_direction": direction}


def degrees_away(lat: Array, lon: Array, north: float, east: float) -> Array:
    across = ((lon - east + 180) % 360 - 180) * np.cos(np.radians(north))
    return np.nan_to_num(np.hypot(lat - north, across), nan=np.inf)


def at_stations(
    request: Request,
    names: Sequence[str],
    read: Callable[[int], Series],
    positions: tuple[Array, Array] | None = None,
) -> Series:
    """Return the series of the station that the user names or is nearest to, or pool them all. Rows
    carry their station, so that cleaning does not mix files of one station each."""
    name, options = request.name, request.options

    def placed(index: int) -> Series:
        series = read(index)
        if positions is not None and index < len(positions[0]):
            series.position = float(positions[0][index]), float(positions[1][index])
        return series

    if len(set(names) - {""}) < len(names) > 1:
        names = [f"{number} {own}".strip() for number, own in enumerate(names, 1)]
    if len(names) == 1 or options.station == ALL_STATIONS:
        parts = [placed(index) for index in range(len(names))]
        keys = dict.fromkeys(key for part in parts for key in part.values)
        runs = [(own, len(part.time)) for own, part in zip(names, parts, strict=True)]
        return Series(
            np.concatenate([part.time for part in parts]),
            {k: np.concatenate([p.values.get(k, p.time * np.nan) for p in parts]) for k in keys},
            list(dict.fromkeys(note for part in parts for note in part.notes)),
            {key: unit for part in parts for key, unit in part.units.items()},
            runs if any(names) else [],
            parts[0].position if len(parts) == 1 else None,
        )
    request.stations[:] = names
    if options.station in names:
        return placed(names.index(options.station))
    if options.point is None or positions is None or options.station:
        raise Question(
            f"{name} holds {len(names)} stations: {listed(names)}. Choose one (--station).",
            about="station",
        )
    lat, lon = positions
    away = degrees_away(lat, lon, *options.point)
    index = int(away.argmin())
    nearest = (
        f"“{names[index]}” at {lat[index]:g}° N, {lon[index]:g}° E, "
        f"{away[index] * _KM_PER_DEGREE:.0f} km from the point given"
    )
    if away[index] > _FARTHEST_STATION:
        raise Question(
            f"The nearest station of {name} is {nearest}. Check the point, or choose a station "
            "(--station).",
            about="station",
        )
    series = placed(index)
    series.notes.append(f"Read at the station {nearest}.")
    return series


def nearest_cells(name: str, lat: Array, lon: Array, options: ReadOptions) -> Array:
    """Return the grid points around the user's point, the nearest first."""
    if lat.size == 1:
        return np.zeros(1, int)
    extent = (
        f"latitudes {np.nanmin(lat):g} to {np.nanmax(lat):g} and longitudes {np.nanmin(lon):g} to "
        f"{np.nanmax(lon):g}"
    )
    if options.point is None:
        raise Question(
            f"{name} is a grid of {lat.size} points, with {extent}. Choose a grid point by its "
            "latitude and longitude (--point LAT LON).",
            about="point",
        )
    away = degrees_away(lat, lon, *options.point)
    cells = np.argpartition(away, min(NEIGHBOURS, away.size - 1))[:NEIGHBOURS]
    cells = cells[np.lexsort((cells, away[cells]))]
    # Near a pole the points of one row crowd together, so the spacing of the rows counts too.
    around = degrees_away(lat, lon, lat[cells[0]], lon[cells[0]])
    other_rows = around[lat != lat[cells[0]]]
    spacing = other_rows.min() if other_rows.size else np.partition(around, 1)[1]
    if away[cells[0]] > 2 * spacing:
        raise Question(f"That point is outside the grid of {name}, with {extent}.", about="point")
    return cells


def require_wet(lat: Array, lon: Array, wet: Callable[[int], bool]) -> str:
    """Refuse a dry grid point, or say where it is. Positions are in `nearest_cells` order."""
    if not wet(0):
        other = next((i for i in range(1, len(lat)) if wet(i)), None)
        hint = "" if other is None else f" The nearest with data is {lat[other]:g}, {lon[other]:g}."
        raise Question(
            f"The grid point {lat[0]:g}, {lon[0]:g} has no data: it may be on land.{hint}",
            about="point",
        )
    return f"Read at the grid point {lat[0]:g}° N, {lon[0]:g}° E."
