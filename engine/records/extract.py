"""From a sheet to rows in SI units, with the provider's flags and stations but nothing dropped."""

import re
import unicodedata
from dataclasses import dataclass, field, replace

import numpy as np

from engine.numerics import Array
from engine.records.columns import Roles, find_column
from engine.records.formats.sheet import COMPASS, NUMBER, Column, Sheet, to_number
from engine.records.names import meaning
from engine.records.options import ReadOptions
from engine.records.units import factor, is_unit, unit_in, units_of
from engine.variables import PERIODS, VARIABLES

# Beyond these, in SI units, a value cannot be real.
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
_CODES = np.array([9, 9.9, 9.99, 9.999, 99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 999.999])
_BAD_NUMBERS = (3, 4, 9)  # doubtful, bad and missing for IODE, QARTOD and Copernicus alike
_BAD_WORDS = re.compile(r"bad|fail|suspect|invalid|reject|error|doubt", re.IGNORECASE)


@dataclass(frozen=True)
class Mapped:
    """The column that a role was read from, and its unit or date format."""

    role: str
    column: str
    unit: str


@dataclass
class Rows:
    """One file's rows. `time` is in seconds since 1970. `flagged` marks bad rows by variable, and
    `stations` is a list of names with each row's index into it."""

    name: str
    time: Array | None
    values: dict[str, Array]
    malformed: int
    mapping: list[Mapped]
    flagged: dict[str, Array] = field(default_factory=dict)
    stations: tuple[list[str], Array] | None = None
    notes: list[str] = field(default_factory=list)


def extract(
    sheet: Sheet, options: ReadOptions, mapping: list[Mapped], *, needs_waves: bool = True
) -> Rows:
    """The sheet's rows. `mapping` is filled as columns are found, to be shown beside a question.
    A file that is joined to another, such as one of wind, need have no waves."""
    roles = Roles(sheet, options)
    values: dict[str, Array] = {}
    used: dict[str, Column] = {}
    for role in LIMITS:
        column = roles.get(role)
        key = "tp" if role == "fp" else role
        if column is None or (key in values and "fp" not in options.columns):
            continue
        unit = options.units.get(role) or _stated_unit(column, role)
        if column.is_text and not np.isfinite(column.numbers).any():
            column, written = _unit_in_cells(column, role)
            unit = options.units.get(role) or written or unit
        numbers = _in_si(column, role, unit, options)
        if role == "fp":
            numbers = np.divide(1, numbers, out=numbers * 0, where=numbers > 0)
        if np.isfinite(numbers).any() or role == "hs":
            values[key], used[key] = numbers, column
            mapping.append(Mapped(role, column.name, unit or f"{units_of(role)[0]} (assumed)"))
    _add_components(roles, values, options, mapping)
    for name in options.extra:
        numbers = find_column(sheet, name, "extra").numbers
        key = f"{name} (column)" if name in VARIABLES else name
        values[key] = _without_codes(numbers, (-98, 998)) if options.applies("codes") else numbers
    try:
        if times := roles.times():
            mapping.insert(0, Mapped("time", *times[1:]))
    finally:
        if needs_waves:  # with no waves, a question about the times would be beside the point
            roles.require_waves()
    rows = Rows(sheet.name, times[0] if times else None, values, sheet.malformed, mapping)
    rows.notes += sheet.notes
    rows.stations = _stations(roles, rows.time)
    if options.applies("flags"):
        _read_flags(roles, used, rows)
    return rows


def _stated_unit(column: Column, role: str) -> str:
    if is_unit(column.unit, role):
        return column.unit.strip("()[] ")
    # NDBC's tide is in feet, though its older files have no units row to say so.
    return unit_in(column.name, role) or ("ft" if column.name == "TIDE" else "")


def _unit_in_cells(column: Column, role: str) -> tuple[Column, str]:
    """Cells such as "1.5 m" as numbers, if they all have the same unit."""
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
        turn = 180 if meaning(column.name, column.description).towards else 0
        return (np.where((numbers >= low) & (numbers <= high), numbers, np.nan) + turn) % 360
    return numbers


def _without_codes(numbers: Array, possible: tuple[float, float]) -> Array:
    """The numbers, with NaN for missing-value codes. Nines and huge values are codes where they
    cannot be real, or are far commoner than the values around them, as 9.99 m or 999 cm can be."""
    size = np.abs(numbers)
    outside = (numbers < possible[0]) | (numbers > possible[1])
    code = outside & ((size >= 9999) | np.isin(size, _CODES) | (numbers == -1))
    for nines in (9.99, 9.999, 99.9, 999):
        same = numbers == nines
        if same.any() and same.sum() > 2 + 3 * (np.abs(numbers[~same] / nines - 1) < 0.1).sum():
            code |= same
    return np.where(code, np.nan, numbers)


def _add_components(
    roles: Roles, values: dict[str, Array], options: ReadOptions, mapping: list[Mapped]
) -> None:
    """Speed, and the wind's direction, from eastward and northward components."""
    for stem, key in (("wind", "wind_speed"), ("current", "current")):
        east, north = roles.get(f"{stem}_u"), roles.get(f"{stem}_v")
        if key in values or key in options.columns or east is None or north is None:
            continue
        unit = options.units.get(key) or _stated_unit(east, key)
        u, v = (_in_si(column, f"{stem}_u", unit, options) for column in (east, north))
        values[key] = np.hypot(u, v)
        mapping.append(Mapped(key, f"{east.name} + {north.name}", unit or "m/s (assumed)"))
        if stem == "wind":
            values.setdefault("wind_direction", np.degrees(np.arctan2(-u, -v)) % 360)


def _stations(roles: Roles, time: Array | None) -> tuple[list[str], Array] | None:
    """Each row's station: by a column of names, or by position where positions share times."""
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


def _read_flags(roles: Roles, used: dict[str, Column], rows: Rows) -> None:
    """Mark in `rows` what each flag column calls bad, for the variable that it is named after."""
    stems = {key: re.sub(r"\(.*|[\W_]", "", column.name.lower()) for key, column in used.items()}
    for flag in roles.candidates.get("flag", []):
        stem = re.sub(r"q?flags?|qc|qf|quality|[\W_]", "", flag.name.lower())
        subjects = [key for key in used if stems[key] == stem]
        if stem in ("", "wave", "waveprimary", "data", "code", "q", "time", "control"):
            subjects = ["hs"]
        if not subjects:
            continue
        if flag.name.lower() == "flag" and "(hm0)" in used["hs"].name.lower():
            # The Channel Coastal Observatory numbers the first parameter that failed.
            schemes = {"hs": (1, 7, 9), "tp": (2,), "direction": (2, 3)}
            marks = {key: np.isin(flag.numbers, bad) for key, bad in schemes.items()}
        else:
            marks = dict.fromkeys(subjects, _is_bad(flag, rows.notes))
        for key, bad in marks.items():
            rows.flagged[key] = rows.flagged.get(key, False) | bad


def _is_bad(flag: Column, notes: list[str]) -> Array:
    if flag.bad_flags is not None:
        return np.isin(flag.numbers, flag.bad_flags)
    texts, index = flag.distinct()
    bad = np.isin(flag.numbers, _BAD_NUMBERS)
    bad |= np.array([bool(_BAD_WORDS.search(text)) for text in texts])[index]
    if len(kept := [texts[i] for i in np.unique(index[~bad]) if texts[i]]) > 1:
        notes.append(
            f"In “{flag.name}”, flags 3, 4 and 9 are taken as bad, and {', '.join(kept[:8])} as "
            "usable. Check that against the provider's list."
        )
    return bad
