"""GRIB 1 and 2 through ecCodes: the series at one grid point."""

import mmap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import eccodes
import numpy as np

from engine.numerics import Array
from engine.records.reading.formats.series import (
    PLAIN,
    Series,
    at_stations,
    nearest_cells,
    require_wet,
    utc_seconds,
    wind_from,
)
from engine.records.reading.formats.subprocess_reader import Job
from engine.records.reading.formats.unpack import MOST_BYTES
from engine.records.reading.options import Question, listed, source_error

# Each quantity's column and description. If several share a column, the first is preferred.
_QUANTITIES = {
    "swh": ("hs", "the significant height of combined wind waves and swell"),
    "pp1d": ("tp", "the peak period"),
    "perpw_peak": ("tp", "the primary wave period, which is WAVEWATCH III's peak period"),
    "mp2": ("tz", "the mean zero-crossing period"),
    "inverse": ("te", "the period from the inverse frequency moment"),
    "mwp_energy": ("te", "the mean wave period, which is this centre's energy period"),
    "mp1": ("tm", "the mean period from the first moment"),
    "mwp": ("period", "the mean period of combined wind waves and swell"),
    "perpw": ("period", "the primary wave period"),
    "mwd": ("direction", "the mean direction of the total sea"),
    "pwd": ("direction", "the peak direction"),
    "dirpw": ("direction", "the primary wave direction"),
    "ws": ("wind_speed", ""),
    "wdir": ("wind_direction", ""),
    "u": ("u", ""),
    "v": ("v", ""),
    "shww": ("Hm0 (wind sea)", ""),
    "shts": ("Hm0 (swell)", ""),
}
_WINDS = ("ws", "wdir", "u", "v")
# GRIB 2 parameters, keyed by discipline, category and number.
_EDITION_2 = {
    **{(10, 0, n): key for n, key in {3: "swh", 5: "shww", 8: "shts", 10: "dirpw"}.items()},
    **{(10, 0, n): key for n, key in {11: "perpw", 14: "mwd", 15: "mwp", 25: "inverse"}.items()},
    **{(10, 0, n): key for n, key in {28: "mp2", 34: "pp1d", 46: "pwd"}.items()},
    **{(0, 2, n): key for n, key in enumerate(("wdir", "ws", "u", "v"))},
}
_WMO_TABLE = {31: "wdir", 32: "ws", 33: "u", 34: "v", 100: "swh", 102: "shww", 105: "shts"}
_WMO_TABLE |= {107: "dirpw", 108: "perpw"}
_ECMWF = {140229: "swh", 140230: "mwd", 140231: "pp1d", 140232: "mwp_energy", 140221: "mp2"}
_ECMWF |= {140220: "mp1", 140234: "shww", 140237: "shts", 165: "u", 166: "v", 207: "ws"}
_NCEP, _FNMOC, _DWD, _READING = 7, 58, 78, 98
_MISSING = -1e30


@dataclass
class _Grid:
    """The grid points around the one that is read, the nearest first."""

    cells: Array
    lat: Array
    lon: Array
    wet: Array


def _get(message: Any, key: str, kind: type = int) -> Any:
    return eccodes.codes_get(message, key, kind) if eccodes.codes_is_defined(message, key) else None


def _check_frames(job: Job) -> None:
    """Refuse a message with a damaged start or end, which ecCodes would skip silently."""
    with job.path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        end = 0
        while (start := data.find(b"GRIB", end)) >= 0:
            if data.find(b"7777", end, start) >= 0:
                raise ValueError("a message has lost its start")
            head = data[start : start + 16]
            first = head[7:8] == b"\x01"
            if first and head[4] & 0x80:
                return  # the length of a very large message of edition 1 is coded otherwise
            end = start + int.from_bytes(head[4:7] if first else head[8:16])
            if not start + 16 < end <= len(data) or data[end - 4 : end] != b"7777":
                raise ValueError("a message has lost its end")
        if data.find(b"7777", end) >= 0 or data[end : end + 1] == b"G":
            raise ValueError("its last message is not whole")


def _messages(job: Job) -> Iterator[Any]:
    _check_frames(job)
    eccodes.codes_grib_multi_support_on()
    with job.path.open("rb") as file:
        try:
            while (message := eccodes.codes_grib_new_from_file(file)) is not None:
                try:
                    yield message
                finally:
                    eccodes.codes_release(message)
        finally:
            eccodes.codes_grib_multi_support_reset_file(file)


def _quantity(message: Any) -> str:
    """Return a message's key in `_QUANTITIES`, or "" for statistics, period bands and upper air."""
    centre, edition = _get(message, "centre"), _get(message, "edition")
    table = _get(message, "table2Version")
    if edition == 2:
        if _get(message, "productDefinitionTemplateNumber") not in (0, 1):
            return ""
        parts = "discipline", "parameterCategory", "parameterNumber"
        key = _EDITION_2.get(tuple(_get(message, part) for part in parts), "")
    else:
        key = _WMO_TABLE.get(_get(message, "indicatorOfParameter"), "") if table < 128 else ""
    if centre == _READING or (edition == 1 and table == 140):
        key = _ECMWF.get(_get(message, "paramId"), key)
    derived = _get(message, "dataType", str) in ("em", "es", "ep")
    if not key or derived or _get(message, "stepType", str) != "instant":
        return ""
    level = _get(message, "typeOfLevel", str)
    at_ten_metres = level == "heightAboveGround" and _get(message, "level") == 10
    is_aloft = key in _WINDS and level != "surface" and not at_ten_metres
    if level == "orderedSequenceData" or is_aloft:
        return ""
    if key == "perpw" and centre in (_NCEP, _FNMOC):
        return "perpw_peak"
    return "mwp_energy" if key == "mwp" and centre in (_DWD, _READING) else key


def _seconds(message: Any, stem: str) -> float:
    stamp = f"{_get(message, stem + 'Date'):08d}{_get(message, stem + 'Time'):04d}"
    return utc_seconds(stamp, "%Y%m%d%H%M")


def _member(message: Any) -> str:
    ensemble = _get(message, "productDefinitionTemplateNumber") == 1 or _get(message, "totalNumber")
    number = _get(message, "perturbationNumber") or _get(message, "number") or 0
    return f"member {number}" if ensemble or number else ""


def _grid(job: Job, message: Any, grids: dict[str, _Grid]) -> _Grid:
    sizes = [_get(message, key) or 0 for key in ("numberOfDataPoints", "numberOfValues")]
    if all(_get(message, k) and not eccodes.codes_is_missing(message, k) for k in ("Ni", "Nj")):
        sizes.append(_get(message, "Ni") * _get(message, "Nj"))
    if max(sizes) > MOST_BYTES / 50:
        raise source_error(
            f"{job.name} declares too large a grid, of {max(sizes):,} points. Cut out your area "
            "first, or download it again if it is damaged."
        )
    if (key := _get(message, "md5GridSection", str)) not in grids:
        job.budget.spend(size=16 * sizes[0])
        lat, lon = (eccodes.codes_get_array(message, k) for k in ("latitudes", "longitudes"))
        cells = nearest_cells(job.name, lat, lon, job.options)
        grids[key] = _Grid(cells, lat[cells], lon[cells], np.zeros(len(cells), bool))
    return grids[key]


def read_grib(job: Job) -> Series:
    grids: dict[str, _Grid] = {}
    used: dict[str, _Grid] = {}
    # The forecast's start time and the value, keyed by member, quantity and valid time.
    found: dict[str, dict[str, dict[float, tuple[float, float]]]] = defaultdict(dict)
    others: dict[str, None] = {}
    notes = []
    along_grid = False
    for message in _messages(job):
        if not (key := _quantity(message)):
            others[_get(message, "name", str) or "unknown"] = None
            continue
        job.budget.spend(rows=key == "swh")
        grid = _grid(job, message, grids)
        first = used.setdefault(key, grid)
        if (first.lat[0], first.lon[0]) != (grid.lat[0], grid.lon[0]):
            raise source_error(
                f"{job.name} holds one quantity on several grids. Give one grid at a time."
            )
        eccodes.codes_set(message, "missingValue", _MISSING)
        values = eccodes.codes_get_values(message)[grid.cells]
        values[values == _MISSING] = np.nan
        if key == "swh":
            first.wet |= np.isfinite(values)
        if key == "u" and _get(message, "uvRelativeToGrid"):
            along_grid |= not _get(message, "gridType", str).startswith(("regular", "reduced"))
        series = found[_member(message)].setdefault(key, {})
        time, start = _seconds(message, "validity"), _seconds(message, "data")
        if time in series:
            notes = ["Where forecasts overlap, the one with the shortest lead time is read."]
        if time not in series or start > series[time][0]:
            series[time] = (start, float(values[0]))
    if not found:
        raise source_error(
            f"{job.name} is a GRIB file with no wave height, period, direction or surface wind at "
            f"single times. It holds {listed(list(others))}; spectra, averages and the statistics "
            "of an ensemble are not read. Download the significant wave height and a period."
        )
    main = used.get("swh") or next(iter(used.values()))
    notes.append(require_wet(main.lat, main.lon, lambda i: "swh" not in used or bool(main.wet[i])))
    for grid in used.values():
        if (grid.lat[0], grid.lon[0]) != (main.lat[0], main.lon[0]):
            where = f"{grid.lat[0]:g}° N, {grid.lon[0]:g}° E"
            notes.append(f"Quantities on another grid are read at {where}.")
    names = sorted(found, key=lambda name: (len(name), name))
    if len(names) > 1 and job.options.station not in names:
        job.stations[:] = names
        raise Question(
            f"{job.name} is an ensemble of {len(names)} members: {listed(names)}. They describe "
            "the same weather and cannot be pooled. Choose one as the station (--station).",
            about="station",
        )
    place = (main.lat[:1], main.lon[:1]) if len(names) == 1 else None
    return at_stations(job, names, lambda i: _series(found[names[i]], notes, along_grid), place)


def _series(
    held: dict[str, dict[float, tuple[float, float]]], notes: list[str], along_grid: bool
) -> Series:
    times = sorted(held.get("swh") or {time for series in held.values() for time in series})
    values: dict[str, Array] = {}
    told = []
    for key, (role, what) in _QUANTITIES.items():
        if key in held and role not in values:
            values[role] = np.array([held[key].get(time, (0, np.nan))[1] for time in times])
            told += [f"{PLAIN[role][0]} is {what}"] if what else []
    east, north = values.pop("u", None), values.pop("v", None)
    if east is not None and north is not None:
        wind = wind_from(east, north)
        if along_grid:  # components along a projected grid do not give a true direction
            del wind["wind_direction"]
        values = values | {role: numbers for role, numbers in wind.items() if role not in values}
    notes = [*dict.fromkeys(notes), *([f"{'; '.join(told)}."] if told else [])]
    return Series(np.array(times), values, notes, {k: "m" for k in values if k not in PLAIN})
