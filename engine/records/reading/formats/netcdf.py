"""netCDF 3 and 4: the time series at one place, unpacked and masked as CF says."""

import math
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.numerics import Array
from engine.records.reading.columns.names import meaning
from engine.records.reading.formats.series import Request, nearest_cells, require_wet
from engine.records.reading.formats.sheet import Column, Sheet, to_number
from engine.records.reading.formats.unpack import MOST_BYTES
from engine.records.reading.options import ALL_STATIONS, Question, listed, source_error

MAGIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
# Dimensions that split one series into pieces: sensors at their own depths, or ERA5's versions.
_LAYERS = re.compile(r"dep|lev|height|alt|^z$|expver", re.IGNORECASE)
_BAD_FLAG = re.compile(
    r"(?<!not_)(?<!no_)(bad|fail|suspect|questionable|missing|doubt|invalid|erroneous|reject|spike)",
    re.IGNORECASE,
)
# A file can declare any size, and pack a gigabyte of one value into a megabyte.
_MOST_VALUES = MOST_BYTES // 50  # per read, which makes several copies at 8 bytes a value
_LARGEST_CHUNK = MOST_BYTES // 3  # bytes; the library unpacks a whole chunk to read any of it
_MOST_STATIONS = 500_000
_ABOUT = ("title", "source", "summary", "comment", "product_name")
_REMARKS = ("comment", "comments", "description", "convention", "direction_convention", "note")
_LIBRARY_LOCK = threading.Lock()  # the C library is not thread-safe


@contextmanager
def open_dataset(data: bytes) -> Iterator[Any]:
    """Open a netCDF file from memory, where a truncated one fails instead of giving zeros."""
    with _LIBRARY_LOCK, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the library warns of attributes that it then ignores
        import netCDF4

        with netCDF4.Dataset("in-memory", memory=data) as dataset:
            yield dataset


def read_netcdf(data: bytes, request: Request) -> Sheet:
    try:
        with open_dataset(data) as dataset:
            sheet = _read(dataset.variables, request)
            sheet.preamble = "\n".join(attribute(dataset, key)[:2000] for key in _ABOUT)
            sheet.position = sheet.position or _position_in_attributes(dataset)
            return sheet
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, IndexError, AttributeError) as error:
        text = f"{request.name} is a damaged netCDF file ({error}). Download it again."
        raise source_error(text) from None


def _read(variables: dict[str, Any], request: Request) -> Sheet:
    name, options, budget = request.name, request.options, request.budget
    clocks = [v for v in variables.values() if v.ndim == 1 and " since " in attribute(v, "units")]
    numeric = [v for v in variables.values() if getattr(v.dtype, "kind", "") in tuple("fiu")]
    heights = [v for v in numeric if v.name == options.columns.get("hs")] or sorted(
        (v for v in numeric if _role(v) == "hs"), key=lambda v: meaning(v.name, described(v)).rank
    )
    main = heights[0] if heights else max(numeric, key=lambda v: math.prod(v.shape), default=None)
    dimensions = () if main is None else main.dimensions
    time = next((clock for clock in clocks if clock.dimensions[0] in dimensions), None)
    if main is None or time is None:
        raise source_error(f"{name} has no time axis with units such as “hours since 1900-01-01”.")
    budget.spend(rows=time.size, size=8 * time.size)
    axis = time.dimensions[0]
    sizes = zip(dimensions, main.shape, strict=True)
    places = [d for d, size in sizes if d != axis and size > 1 and not _LAYERS.search(d)]
    where, notes = _locate(variables, main, places, request) if places else ({}, [])
    wanted = []
    for v in numeric:
        sizes = zip(v.dimensions, v.shape, strict=True)
        free = [(d, size) for d, size in sizes if d not in (axis, *where)]
        at_one_place = all(size == 1 or _LAYERS.search(d) for d, size in free)
        if axis in v.dimensions and v is not time and at_one_place:
            layers = math.prod(size for _, size in free)
            budget.spend(size=time.size * (8 + 30 * (layers - 1)))  # a layer is copied as floats
            wanted.append(v)
    calendar = attribute(time, "calendar").strip().lower() or "standard"
    times = partial(np.asarray, _at(time, {}))
    columns = [Column("time", times, attribute(time, "units"), calendar=calendar)]
    for v in wanted:
        series, unit = _series(v, axis, where), attribute(v, "units")
        flags = tuple(attribute(v, "ancillary_variables").replace(",", " ").split())
        load = partial(np.asarray, series)
        comment = "; ".join(filter(None, (attribute(v, key)[:1000] for key in _REMARKS)))
        bad = _bad(v, series)
        columns.append(Column(v.name, load, unit, described(v), bad, flags, comment=comment))
    return Sheet(name, columns, notes=notes, position=_position(numeric, where))


def _position(variables: list[Any], where: dict[str, int]) -> tuple[float, float] | None:
    found = {}
    for v in variables:
        sizes = zip(v.dimensions, v.shape, strict=True)
        if _role(v) in ("latitude", "longitude") and all(d in where or n == 1 for d, n in sizes):
            found[_role(v)] = float(np.ma.filled(np.ma.ravel(_load(v, where)) * 1.0, np.nan)[0])
    return (found["latitude"], found["longitude"]) if len(found) == 2 else None


def _position_in_attributes(dataset: Any) -> tuple[float, float] | None:
    """Return the middle of the file's declared extent, if it is as small as a mooring's."""
    south, north, west, east = (
        to_number(attribute(dataset, f"geospatial_{key}"))
        for key in ("lat_min", "lat_max", "lon_min", "lon_max")
    )
    is_one_place = abs(north - south) + abs(east - west) < 0.2
    return ((south + north) / 2, (west + east) / 2) if is_one_place else None


def attribute(variable: Any, name: str) -> str:
    return str(getattr(variable, name, ""))


def described(variable: Any) -> str:
    return f"{attribute(variable, 'standard_name')} {attribute(variable, 'long_name')}".strip()


def _role(variable: Any) -> str:
    return meaning(variable.name, described(variable)).role


def _floats(values: Any) -> Array:
    if values.dtype == np.float32:  # 2.1 stays 2.1, rather than 2.0999999
        values = np.ma.filled(values, np.nan).astype(float)
        with np.errstate(all="ignore"):
            scale = 10 ** (6 - np.floor(np.log10(np.abs(values))))
            rounded = np.nan_to_num(np.round(values * scale) / scale)
            return np.where(np.abs(values) < 1e4, rounded, values)
    return np.ma.filled(values.astype(float), np.nan)


def _load(variable: Any, where: dict[str, int]) -> Any:
    """Return a variable's values at a place, or refuse if they would take too much memory."""
    sizes = zip(variable.dimensions, variable.shape, strict=True)
    count = math.prod(size for dimension, size in sizes if dimension not in where)
    chunk = variable.chunking()
    chunked = isinstance(chunk, list)
    chunk_bytes = math.prod(chunk) * getattr(variable.dtype, "itemsize", 16) if chunked else 0
    if count > _MOST_VALUES or chunk_bytes > _LARGEST_CHUNK:
        raise source_error(
            f"“{variable.name[:50]}” is too large to read in one piece. Save the netCDF file with "
            "only your point and the variables that you need."
        )
    if chunked:
        variable.set_var_chunk_cache(size=1 << 20)  # each variable would keep tens of megabytes
    return variable[tuple(where.get(d, slice(None)) for d in variable.dimensions)]


def _at(variable: Any, where: dict[str, int]) -> Array:
    return _floats(_load(variable, where))


def _series(variable: Any, axis: str, where: dict[str, int]) -> Array:
    """Return one value per time: from the only layer that has one, or else the fullest layer."""
    values = _at(variable, where)
    kept = [d for d in variable.dimensions if d not in where]
    layers = np.moveaxis(values, kept.index(axis), 0).reshape(values.shape[kept.index(axis)], -1)
    known = np.isfinite(layers)
    if known.sum(axis=1).max(initial=0) <= 1:
        return layers[np.arange(len(layers)), known.argmax(axis=1)]
    return layers[:, known.sum(axis=0).argmax()]


def _bad(variable: Any, series: Array) -> tuple[float, ...] | None:
    """Return the values of a CF flag that mark bad data, or None if it lists no meanings."""
    bad = [bool(_BAD_FLAG.search(w)) for w in attribute(variable, "flag_meanings").split()]
    values, masks = (_listed_numbers(variable, key) for key in ("flag_values", "flag_masks"))
    if bad and len(masks) == len(bad):
        seen = np.unique(series[np.abs(series) < 2**53]).astype(np.int64)
        marked = np.zeros(len(seen), bool)
        for k in np.flatnonzero(bad):
            bits = seen & masks[k]
            marked |= bits == values[k] if len(values) == len(bad) else bits != 0
        return tuple(map(float, seen[marked]))
    if not bad or len(bad) != len(values):
        return None
    return tuple(float(value) for value, is_bad in zip(values, bad, strict=True) if is_bad)


def _listed_numbers(variable: Any, name: str) -> list[int]:
    """Return an attribute's whole numbers, which some providers write as one text."""
    items = np.atleast_1d(getattr(variable, name, [])).tolist()
    return [int(float(n)) for n in re.findall(r"-?\d{1,18}(?:\.\d+)?", " ".join(map(str, items)))]


def _locate(
    variables: dict[str, Any], main: Any, places: list[str], request: Request
) -> tuple[dict[str, int], list[str]]:
    """Return the index along each spatial dimension, chosen by position or station, and notes."""
    name, options = request.name, request.options
    shape = [main.shape[main.dimensions.index(d)] for d in places]
    if math.prod(shape) > _MOST_VALUES / 2:
        raise source_error(f"{name} has too large a grid. Cut out your area first.")

    def coordinate(role: str) -> Array | None:
        for v in variables.values():
            if _role(v) == role and set(v.dimensions) <= set(places):
                spread = [n if d in v.dimensions else 1 for d, n in zip(places, shape, strict=True)]
                order = [v.dimensions.index(d) for d in places if d in v.dimensions]
                values = _at(v, {}).transpose(order).reshape(spread)
                return np.broadcast_to(values, shape).ravel()
        return None

    lat, lon = coordinate("latitude"), coordinate("longitude")
    if len(places) == 1 and (options.point is None or lat is None or lon is None):
        if shape[0] > _MOST_STATIONS:
            by_position = lat is not None and lon is not None
            way = "Choose one by position (--point LAT LON)" if by_position else "Cut out one first"
            raise Question(f"{name} holds {shape[0]:,} points. {way}.", about="point")
        stations = request.stations[:] = _station_names(variables, places[0], shape[0])
        if options.station not in stations:
            refused = f"“{options.station[:50]}” is not one of them. " if options.station else ""
            if options.station == ALL_STATIONS:
                refused = "Those of a netCDF file cannot be pooled. "
            raise Question(
                f"{name} holds {shape[0]} stations: {listed(stations)}. {refused}Choose one "
                "(--station).",
                about="station",
            )
        return {places[0]: stations.index(options.station)}, []
    if lat is None or lon is None:
        raise source_error(
            f"{name} varies along {listed(places)} with no latitude and longitude. Cut out one "
            "point first."
        )
    cells = nearest_cells(name, lat, lon, options)

    def index(nearness: int) -> dict[str, int]:
        return dict(zip(places, map(int, np.unravel_index(cells[nearness], shape)), strict=True))

    def wet(nearness: int) -> bool:
        return bool(np.isfinite(_at(main, index(nearness))).any())

    return index(0), [require_wet(lat[cells], lon[cells], wet)]


def row_texts(rows: Any) -> list[str]:
    """Return one text for each row of a character array, or for each value of any other."""
    return [
        row.tobytes().decode(errors="replace").strip("\0 ") if np.ndim(row) else str(row)
        for row in rows
    ]


def _station_names(variables: dict[str, Any], dimension: str, count: int) -> list[str]:
    for v in variables.values():
        if v.dimensions[:1] == (dimension,) and (v.name == dimension or _role(v) == "station"):
            v.set_auto_chartostring(False)
            rows = _load(v, {})
            rows = np.ma.filled(rows, b"") if getattr(v.dtype, "kind", "") == "S" else rows
            if len(set(names := row_texts(rows))) == count:
                return names
    return [str(number) for number in range(1, count + 1)]
