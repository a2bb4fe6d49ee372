"""Convert a sheet to rows in SI units, with flags and stations. Nothing is dropped yet."""

import re
import unicodedata
from dataclasses import dataclass, field, replace

import numpy as np

from engine.numerics import Array
from engine.records.reading.columns import directions
from engine.records.reading.columns.flags import Findings, read_flags
from engine.records.reading.columns.names import words_of
from engine.records.reading.columns.remarks import unit_elsewhere
from engine.records.reading.columns.roles import Roles, find_column
from engine.records.reading.columns.times import UTC, zone_of
from engine.records.reading.columns.units import factor, is_unit, stated_unit, units_of
from engine.records.reading.formats.sheet import COMPASS, NUMBER, Column, Sheet, Zone, to_number
from engine.records.reading.options import NO_COLUMN, ROLES, Question, ReadOptions, listed
from engine.records.reading.places import positions
from engine.variables import PERIODS, VARIABLES

# The physically possible range of each variable, in SI units.
LIMITS = {
    "hs": (0, 30),
    **dict.fromkeys(PERIODS, (0, 40)),
    "fp": (0, 2),
    "direction": (-180, 360),
    "wind_direction": (-180, 360),
    "wind_speed": (0, 90),
    "current": (0, 8),
    "water_level": (-20, 20),
}
_BARE_SPEED = re.compile(r"(mean |avg )?(speed|spd|velocity|vitesse|velocidad|geschwindigkeit)\b")
_CODES = np.array([9, 9.9, 9.99, 9.999, 99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999])


@dataclass(frozen=True)
class Mapped:
    """The column that a role was read from, its unit or date format, and any convention."""

    role: str
    column: str
    unit: str
    convention: directions.Convention | None = field(default=None, compare=False)
    mixes_date_orders: bool = field(default=False, compare=False)


@dataclass
class Rows(Findings):
    """One file's rows, in SI units."""

    name: str
    time: Array | None  # seconds since 1970
    values: dict[str, Array]
    malformed: int
    mapping: list[Mapped]
    stations: tuple[list[str], Array] | None = None  # the names, and each row's index into them
    place: Array | None = None  # latitude + i longitude
    zone: Zone = field(default_factory=Zone)

    @property
    def size(self) -> int:
        return len(next(iter(self.values.values())))


def stacked(parts: list[Rows], arrays: list[Array | None], blank: float = np.nan) -> Array:
    """Concatenate one array of each file, with `blank` in the rows of a file that lacks it."""
    full = [np.full(p.size, blank) if a is None else a for p, a in zip(parts, arrays, strict=True)]
    return full[0] if len(full) == 1 else np.concatenate(full)


def station_codes(parts: list[Rows]) -> tuple[list[str], Array]:
    """Return the station names of all files ("" for none), and each row's index among them."""
    names: dict[str, int] = {}
    codes = []
    for part in parts:
        own, index = part.stations or ([""], np.zeros(part.size, int))
        codes.append(np.array([names.setdefault(name, len(names)) for name in own], int)[index])
    return list(names), np.concatenate(codes)


def extract(
    sheet: Sheet, options: ReadOptions, mapping: list[Mapped], *, needs_waves: bool = True
) -> Rows:
    """Return the sheet's rows. `mapping` is filled as columns are found, to be shown beside a
    question. A file that is joined to another, such as one of wind, does not need waves."""
    roles = Roles(sheet, options)
    values: dict[str, Array] = {}
    used: dict[str, list[Column]] = {}
    unread: dict[str, tuple[Column, str]] = {}
    for role in LIMITS:
        column = roles.get(role)
        key = "tp" if role == "fp" else role
        if column is None or (key in values and "fp" not in options.columns):
            continue
        unit = options.units.get(role) or stated_unit(column.name, column.unit, role)
        if column.is_text and not np.isfinite(column.numbers).any():
            column, written = _unit_in_cells(column, role)
            unit = options.units.get(role) or written or unit
        if not unit and np.isfinite(column.numbers).any():
            unit = unit_elsewhere(sheet, column, role)
        if unit and role not in options.units and not is_unit(unit, role):
            unread[role] = column, unit
            mapping.append(Mapped(role, column.name, f"{unit} (not understood)"))
            continue
        numbers, convention = _in_si(column, role, unit, options), None
        if role.endswith("direction"):
            convention = directions.convention_of(column, role, sheet, options)
            numbers = directions.coming_from(numbers, convention.name)
        if role == "fp":
            numbers = np.divide(1, numbers, out=numbers * 0, where=numbers > 0)
        if np.isfinite(numbers).any() or role == "hs":
            values[key], used[key] = numbers, [column]
            unit = unit or f"{units_of(role)[0]} (assumed)"
            mapping.append(Mapped(role, column.name, unit, convention))
    used |= _add_components(roles, values, mapping, unread)
    for name in options.extra:
        numbers = find_column(sheet, name, "extra").numbers
        key = f"{name} (column)" if name in VARIABLES else name
        values[key] = _without_codes(numbers, (-98, 998)) if options.applies("codes") else numbers
    try:
        if times := roles.times():
            mixed = times.form == "mixed orders"
            mapping.insert(0, Mapped("time", times.source, times.spelling, None, mixed))
    finally:
        if needs_waves:  # with no waves, a question about the times would be beside the point
            roles.require_waves()
    rows = Rows(sheet.name, times.seconds if times else None, values, sheet.malformed, mapping)
    rows.notes += sheet.notes
    rows.cautions += [*_unread_units(unread, values, options), *roles.cautions]
    if times is None:
        rows.cautions += _missed_times(sheet, used, options)
    elif times.form == "model calendar":
        rows.notes.append(
            f"The times are in {times.spelling}. Each is read as the real date of the same name, "
            "and a date that does not exist is dropped."
        )
    rows.cautions += _unsure_columns(roles, mapping, needs_waves=needs_waves)
    if times:
        rows.zone = sheet.zone or zone_of(times, sheet.columns)
        if sheet.utc_offset is not None and rows.zone.offset is None:
            rows.time, rows.zone = times.seconds - sheet.utc_offset, UTC
            if hours := sheet.utc_offset / 3600:
                rows.notes.append(
                    f"The times are turned to UTC by the file's offset, {hours:+g} h."
                )
    if values:
        rows.place = positions(roles, rows.size)
    rows.stations = _stations(roles, rows.time)
    if options.applies("flags"):
        read_flags(sheet, used, rows)
    return rows


def _unsure_columns(roles: Roles, mapping: list[Mapped], *, needs_waves: bool) -> list[str]:
    """Warn of a speed or a direction that does not say what it is of, or which way it points."""
    options, read = roles.options, {mapped.role: mapped for mapped in mapping}
    cautions = [
        f"“{column.name}” does not say what it is the speed of, and is left out. To read it, "
        "choose it (--column wind_speed=NAME or --column current=NAME)."
        for column in roles.candidates[""]
        if _BARE_SPEED.match(words_of(column.name))
        and not column.description
        and column.name not in options.extra
    ]
    column = roles.get("direction") if "direction" in read.keys() - options.columns.keys() else None
    if needs_waves and column and (speed := roles.speed_before(column)):
        cautions.append(
            f"“{column.name}” is read as the waves' direction, but it follows “{speed}” and may "
            "belong to that. If so, choose another or none (--column direction=none)."
        )
    wind = read.get("wind_direction")
    if wind and wind.convention and wind.convention.basis == "unclear":
        cautions.append(directions.unclear(wind.column, wind.convention, "--wind-convention"))
    return cautions


def _unread_units(
    unread: dict[str, tuple[Column, str]], values: dict[str, Array], options: ReadOptions
) -> list[str]:
    """Warn of each column whose unit is not understood, or ask if the column is needed."""
    cautions = []
    for role, (column, unit) in unread.items():
        problem = f"“{column.name}” is in “{unit[:40]}”, which is not a known unit of {ROLES[role]}"
        choose = f"its unit, one of {', '.join(units_of(role))} (--unit {role}=UNIT)"
        only_period = role in (*PERIODS, "fp") and not any(kind in values for kind in PERIODS)
        if role in ("hs", options.period, *options.columns) or only_period:
            other = "another column" if role == "hs" else "another column or none"
            text = f"{problem}. Choose {choose}, or {other} (--column {role}=NAME)."
            raise Question(text, about=f"unit_{role}")
        cautions.append(f"{problem}, so it is left out. To read it, choose {choose}.")
    return cautions


def _missed_times(sheet: Sheet, used: dict[str, list[Column]], options: ReadOptions) -> list[str]:
    """Warn if a sheet without times has unread columns that could hold them."""
    read = {column.name for columns in used.values() for column in columns} | set(options.extra)
    rest = [c.name for c in sheet.columns[:40] if c.name not in read and any(c.head(20))]
    if not rest or options.columns.get("time") == NO_COLUMN:
        return []
    return [
        f"No times were found in {sheet.name}, so storms and seasons cannot be told apart. If they "
        f"are in {listed(rest, 6)}, save them as one column such as 2020-01-31 12:00."
    ]


def _unit_in_cells(column: Column, role: str) -> tuple[Column, str]:
    """Split cells such as "1.5 m" into numbers and their unit, if they all have the same one."""
    texts, index = column.distinct()
    matches = [re.fullmatch(rf"(?P<value>{NUMBER}) ?(?P<unit>\D+)", text[:60]) for text in texts]
    units = {match["unit"] for match in matches if match}
    if len(units) != 1 or not is_unit(unit := units.pop(), role):
        return column, ""
    numbers = np.array([to_number(match["value"]) if match else np.nan for match in matches])
    return replace(column, load=lambda: numbers[index]), unit


def _in_si(column: Column, role: str, unit: str, options: ReadOptions) -> Array:
    scale, numbers = factor(role, unit), column.numbers
    if role.endswith("direction") and column.is_text and not np.isfinite(numbers).any():
        texts, index = column.distinct()
        numbers = np.array([COMPASS.get(text.lower(), np.nan) for text in texts])[index]
    low, high = LIMITS.get(role, (-90, 90))
    if options.applies("codes"):
        numbers = _without_codes(numbers, (low / scale, high / scale))
    with np.errstate(over="ignore"):
        numbers = numbers * scale
    if role.endswith("direction"):
        return np.where((numbers >= low) & (numbers <= high), numbers, np.nan)
    return numbers


def _without_codes(numbers: Array, possible: tuple[float, float]) -> Array:
    """Replace missing-value codes by NaN. Nines and huge values are codes if they are impossible,
    or far commoner than the values around them, as 9.99 m or 999 cm can be."""
    size = np.abs(numbers)
    outside = (numbers < possible[0]) | (numbers > possible[1])
    code = outside & ((size >= 9999) | np.isin(size, _CODES) | (numbers == -1))
    for nines in (9.99, 9.999, 99.9, 999):
        same = numbers == nines
        if same.any() and same.sum() > 2 + 3 * (np.abs(numbers[~same] / nines - 1) < 0.1).sum():
            code |= same
    return np.where(code, np.nan, numbers)


def _add_components(
    roles: Roles,
    values: dict[str, Array],
    mapping: list[Mapped],
    unread: dict[str, tuple[Column, str]],
) -> dict[str, list[Column]]:
    """Add wind and current speed, and wind direction, from eastward and northward components.
    Return the columns that each was read from."""
    options, used = roles.options, {}
    for stem, key in (("wind", "wind_speed"), ("current", "current")):
        east, north = roles.get(f"{stem}_u"), roles.get(f"{stem}_v")
        if key in values or key in unread or key in options.columns or not (east and north):
            continue
        pair, name = [east, north], f"{east.name} + {north.name}"
        units = [options.units.get(key) or stated_unit(c.name, c.unit, key) for c in pair]
        if not any(units):
            units = [unit_elsewhere(roles.sheet, c, key) for c in pair]
        units = [unit or max(units) for unit in units]
        odd = [(c, u) for c, u in zip(pair, units, strict=True) if u and not is_unit(u, key)]
        if odd and key not in options.units:
            unread[key] = odd[0]
            mapping.append(Mapped(key, name, f"{odd[0][1]} (not understood)"))
            continue
        u, v = (_in_si(c, f"{stem}_u", unit, options) for c, unit in zip(pair, units, strict=True))
        values[key], used[key] = np.hypot(u, v), pair
        mapping.append(Mapped(key, name, units[0] or "m/s (assumed)"))
        if stem == "wind" and "wind_direction" not in (*values, *options.columns):
            values["wind_direction"] = np.degrees(np.arctan2(-u, -v)) % 360
            used["wind_direction"] = pair
    return used


def _stations(roles: Roles, time: Array | None) -> tuple[list[str], Array] | None:
    """Return each row's station, from a column of names or from positions that share times."""
    named = [column.distinct() for column in roles.candidates.get("station", [])]
    if named:
        names, index = next((n for n in named if len(set(n[0]) - {""}) > 1), named[0])
        # Spellings that differ only in case, width or a full stop are one station.
        first: dict[str, str] = {}
        tidy = [" ".join(unicodedata.normalize("NFKC", name).split()) for name in names]
        return [first.setdefault(name.casefold().rstrip("."), name) for name in tidy], index
    lat, lon = roles.get("latitude"), roles.get("longitude")
    if lat and lon and time is not None and len(np.unique(time)) < 0.7 * len(time):
        positions = np.nan_to_num(lat.numbers + 1j * lon.numbers)
        places, index = np.unique(positions, return_inverse=True)
        if len(places) < 0.5 * len(time):
            return [f"{place.real:g} {place.imag:g}" for place in places], index
    return None
