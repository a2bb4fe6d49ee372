"""Read the tracks of tropical cyclones from IBTrACS, from HURDAT2 or from a plain table."""

import re
from dataclasses import dataclass, field, replace
from functools import partial
from unicodedata import normalize

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as pcsv

from engine.errors import InputError, Note, caution, counted, without_flags
from engine.numerics import Array
from engine.records.basins import km_between, parse_coordinate
from engine.records.reading.columns.names import words_of
from engine.records.reading.columns.roles import Roles
from engine.records.reading.columns.times import calendar_seconds, zone_of
from engine.records.reading.columns.units import factor, is_unit, stated_unit
from engine.records.reading.formats import columnar, foreign, netcdf
from engine.records.reading.formats.decode import to_utf8
from engine.records.reading.formats.layout import split
from engine.records.reading.formats.sheet import Column, Sheet, to_number
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import Question, ReadOptions, listed
from engine.records.reading.places import coordinates
from engine.records.reading.reader import read_sheet
from engine.records.tracks import LONGEST_LEG_HOURS, STORM_KNOTS, Tracks

_HEAD = 1 << 16
_MOST_FIXES = 2_000_000  # the whole of IBTrACS has under a million
_MOST_UNLABELLED = 200_000
_KNOT = 1852 / 3600
_MOST_KNOTS = 250
_FASTEST_KMH = 150.0  # of a storm's centre
_SLACK_KM = 150.0
_LONGEST_PAUSE = 10 * 86400  # after this, a name or a number belongs to another storm
_FORMATS = "Give IBTrACS as CSV, HURDAT2, or a table of time, latitude and longitude."

_HURDAT_STORM = re.compile(r'"?([A-Z]{2}\d{6})"?\s*[,;\t]\s*"?([^,;\t"]*)"?\s*[,;\t]\s*"?(\d+)')
_HURDAT_FIX = re.compile(rb'(?m)^\s*"?\d{8}"?\s*[,;\t].*\d[NS]"?\s*[,;\t].*\d[EW]\b')
_IBTRACS = ("SID", "NAME", "ISO_TIME", "NATURE", "LAT", "LON", "TRACK_TYPE", "USA_STATUS")
# Headings are matched as `words_of` gives them.
_AGENCIES = ("usa wind", "wmo wind")  # in order of preference
_ID = r"sid|(storm|track|cyclone|tc|atcf|event|disturbance|serial)? ?(id|num|number|no)|key|code"
_NAME = r"((storm|cyclone|tc|hurricane|typhoon) ?)?name|storm|cyclone"
_STATUS = r"((usa|storm|system) ?)?(status|nature|type|stage|class|classification)( of system)?"
_WIND = r"(?!.*(dir|gust|radi|diam|\b[ns][ew]\b|rmw|\br\d))(.*wind.*|(v ?max|msw|intensity)\b.*)"
_NO_NAME = ("", "unnamed", "notnamed", "noname", "nameless", "unknown", "na", "nan", "none", "null")
_NOT_TROPICAL = (
    r"ex|et|lo|wv|db|ds|pt|in|md|(other )?low|(extra|post|non) ?trop.*|ex trop.*|.*wave|"
    r".*disturbance|remnants?.*|dissipat.*"
)
_WEAK = r"td|sd|.*depression|tropical low"
_STRONG = r"ts|ss|hu|hr|ty|st|tc|sts|.*(storm|hurricane|typhoon).*"


@dataclass
class _Fixes:
    """A file's rows. Text is held as its distinct values, and each row's index among them."""

    seconds: Array
    place: Array
    knots: Array
    ids: tuple[list[str], Array]
    names: tuple[list[str], Array]
    tropical: Array
    weak: Array  # the status says that it is below storm strength
    strong: Array  # the status says that it is of storm strength
    wanted: Array
    malformed: int = 0
    notes: list[Note] = field(default_factory=list)


def read_tracks(content: Content) -> Tracks:
    """Read a file of tracks. Its format is detected by its content.

    Args:
        content: IBTrACS as CSV, HURDAT2, or a table with a time, a latitude and a longitude in each
            row, and optionally the storm's name or identifier, its wind and its status.

    Raises:
        InputError: If the file is none of those, or is damaged.
    """
    try:
        return _as_tracks(content.name, _read_fixes(content))
    except InputError as error:
        raise InputError(without_flags(str(error)), about="tracks") from None


def _read_fixes(content: Content) -> _Fixes:
    name, data = content.name, content.data
    if data.startswith(netcdf.MAGIC):
        raise InputError(f"{name} is a netCDF file, from which tracks are not read. {_FORMATS}")
    if not (content.workbook or columnar.is_columnar(data)):
        if foreign.kind_of(data):
            raise InputError(f"{name} is a document or another kind of file. {_FORMATS}")
        data = to_utf8(data, name)
        if data.count(b"\n") > _MOST_FIXES:
            raise InputError(f"{name} has over {_MOST_FIXES:,} rows. Keep one basin's tracks.")
        head = data[:_HEAD].decode(errors="ignore")
        if re.search(rf"(?m)^\s*{_HURDAT_STORM.pattern}", head) and _HURDAT_FIX.search(
            data[:_HEAD]
        ):
            return _from_hurdat(name, data)
        if sheet := _ibtracs_sheet(name, data):
            return _from_table(sheet)
    try:
        sheet = read_sheet(content)
    except InputError:
        raise InputError(f"{name} holds no table of tracks. {_FORMATS}") from None
    return _from_table(sheet)


def _from_hurdat(name: str, data: bytes) -> _Fixes:
    """Read HURDAT2, in which a line for each storm says how many lines of fixes follow it."""
    storms: list[tuple[str, str, int]] = []
    rows, statuses = [], []
    for number, line in enumerate(data.decode(errors="replace").split("\n"), 1):
        if heading := _HURDAT_STORM.match(line.strip()):
            storms.append((heading[1], heading[2].strip(), int(heading[3][:9])))
        elif storms and re.match(r'\s*"?\d', line):
            cells = [cell.strip(' "') for cell in re.split(r"[,;\t]", line, maxsplit=7)]
            day, clock, _, status, lat, lon, wind = [*cells, *[""] * 7][:7]
            place = parse_coordinate(lat, "NS"), parse_coordinate(lon, "EW")
            row = (to_number(day), to_number(clock), *place, to_number(wind), len(storms) - 1)
            if not np.isfinite(row).all() or len(day) != 8:
                raise InputError(
                    f"Line {number:,} of {name} is not a HURDAT2 fix: “{line[:60].strip()}”. "
                    "Correct it, or download the file again."
                )
            rows.append(row)
            statuses.append(status)
    days, clocks, north, east, knots, storm = np.array(rows).reshape(-1, 6).T
    storm = storm.astype(int)
    for (key, _, stated), found in zip(
        storms, np.bincount(storm, minlength=len(storms)), strict=True
    ):
        if found != stated:
            raise InputError(
                f"{name} announces {stated:,} fixes of the storm {key}, and has {found:,}. It may "
                "be cut short: download it again."
            )
    seconds = calendar_seconds(days // 10**4, days // 100 % 100, days % 100)
    seconds += clocks // 100 * 3600 + clocks % 100 * 60
    texts, index = np.unique(statuses, return_inverse=True)
    kinds = texts.tolist(), index
    return _Fixes(
        seconds,
        north + 1j * east,
        np.where(knots > 0, knots, np.nan),
        ([each[0] for each in storms], storm),
        ([each[1] for each in storms], storm),
        ~_marked(kinds, _NOT_TROPICAL),
        _marked(kinds, _WEAK),
        _marked(kinds, _STRONG),
        wanted=np.ones(len(storm), bool),
    )


def _ibtracs_sheet(name: str, data: bytes) -> Sheet | None:
    """Return the few columns that are needed of IBTrACS's 170, or None for another kind of file."""
    header = re.search(rb'(?im)^.*\bSID"? *([,;\t|]).*\bISO_TIME\b.*\n', data[:_HEAD])
    if not header:
        return None
    separator = header[1].decode()
    headings = [cell.upper() for cell in split(header[0].decode(errors="ignore"), separator)]
    if not {"LAT", "LON"} <= set(headings):
        return None
    kept = {str(j): h for j, h in enumerate(headings) if h in _IBTRACS or h.endswith("_WIND")}
    malformed = 0

    def skip(row: pcsv.InvalidRow) -> str:
        nonlocal malformed
        malformed += bool(row.text.strip(f' "{separator}'))
        return "skip"

    try:
        table = pcsv.open_csv(
            pa.BufferReader(pa.py_buffer(data)[header.end() :]),
            pcsv.ReadOptions(column_names=list(map(str, range(len(headings)))), use_threads=False),
            pcsv.ParseOptions(delimiter=separator, invalid_row_handler=skip),
            pcsv.ConvertOptions(
                column_types=dict.fromkeys(kept, pa.string()), include_columns=list(kept)
            ),
        ).read_all()
    except pa.ArrowInvalid:
        raise InputError(f"{name} has IBTrACS's headings, but no rows that fit them.") from None
    columns = [Column(h, partial(pc.ascii_trim, table[j], ' "')) for j, h in kept.items()]
    latitude = next(column for column in columns if column.name == "LAT")
    if table.num_rows and "deg" in latitude.head(1)[0].lower():  # the row of units
        units = {j: table[j][0].as_py().strip() for j in kept}
        columns = [
            Column(h, partial(pc.ascii_trim, table[j][1:], ' "'), units[j]) for j, h in kept.items()
        ]
    return Sheet(name, columns, malformed)


def _from_table(sheet: Sheet) -> _Fixes:
    roles = Roles(sheet, ReadOptions())
    lat, lon = roles.get("latitude"), roles.get("longitude")
    if not (lat and lon):
        lack = "latitude" if lon else "longitude" if lat else "latitude and longitude"
        names = listed([column.name for column in sheet.columns], 12)
        among = f"among {names}" if sheet.has_header else "since it has no headings"
        raise InputError(f"{sheet.name} has no {lack} {among}. {_FORMATS}")
    notes: list[Note] = []
    seconds = _seconds(roles, notes)
    size = len(seconds)

    def headed(pattern: str) -> list[Column]:
        return [c for c in sheet.columns if re.fullmatch(pattern, words_of(c.name))]

    def texts(pattern: str) -> tuple[list[str], Array]:
        found = headed(pattern)
        return found[0].distinct() if found else ([""], np.zeros(size, int))

    tropical, weak, strong = np.ones(size, bool), np.zeros(size, bool), np.zeros(size, bool)
    for column in headed(_STATUS):
        status = column.distinct()
        # In IBTrACS's NATURE, TS and SS mean tropical and subtropical, of any strength.
        if words_of(column.name) != "nature":
            weak, strong = weak | _marked(status, _WEAK), strong | _marked(status, _STRONG)
        tropical &= ~_marked(status, _NOT_TROPICAL)
    ids, named = texts("sid" if headed("sid") else _ID), texts(_NAME)
    new_ids, new_names = (int(np.count_nonzero(np.diff(index))) for _, index in (ids, named))
    if new_ids > max(size / 2, 2 * new_names):  # these number the fixes, and not the storms
        ids = [""], np.zeros(size, int)
    return _Fixes(
        seconds,
        coordinates(lat, "NS") + 1j * coordinates(lon, "EW"),
        _knots(headed(_WIND), size, notes),
        ids,
        named,
        tropical | strong,
        weak,
        strong,
        ~_marked(texts("track type"), r".*spur.*"),  # another agency's version of a main track
        sheet.malformed,
        notes,
    )


def _marked(texts: tuple[list[str], Array], pattern: str) -> Array:
    found = [bool(re.fullmatch(pattern, words_of(text.lower()))) for text in texts[0]]
    return np.array(found, bool)[texts[1]]


def _seconds(roles: Roles, notes: list[Note]) -> Array:
    """Return the time of each row in seconds since 1970, in UTC."""
    sheet, advice = roles.sheet, "Write the times as 2004-09-16 06:00."
    try:
        times = roles.times() if len(sheet.columns[0].cells) else None
    except Question as question:
        raise InputError(f"{str(question).partition(' Choose ')[0]} {advice}") from None
    if times is None:
        raise InputError(
            f"{sheet.name} has no times. Give a column of them, or year, month, day and hour."
        )
    zone = zone_of(times, sheet.columns)
    if zone.name and zone.offset is None:
        notes.append(Note(f"The times of the tracks are in {zone.name}, and are taken as UTC."))
    return times.seconds - (zone.offset or 0)


def _knots(columns: list[Column], size: int, notes: list[Note]) -> Array:
    """Return each row's wind: that of the US agencies, or else the WMO's, or else the highest."""
    best, preferred = np.full(size, np.nan), {}
    for column in columns:
        numbers = replace(column).numbers  # a copy, so that 16 agencies' cells are not all kept
        if not np.isfinite(numbers).any():
            continue
        unit = stated_unit(column.name, column.unit, "wind_speed")
        if unit and not is_unit(unit, "wind_speed"):
            raise InputError(f"The wind “{column.name}” is in “{unit}”. Give it in knots or m/s.")
        knots = numbers * (factor("wind_speed", unit) / _KNOT if unit else 1)
        knots = np.where((knots > 0) & (knots < _MOST_KNOTS), knots.round(6), np.nan)
        best = np.fmax(best, knots)
        if (heading := words_of(column.name)) in _AGENCIES:
            preferred[heading] = knots
        if not unit and heading not in _AGENCIES:
            text = f"“{column.name}” of the tracks has no unit, and is taken as knots."
            # Best tracks are in steps of 5 knots, which no other unit keeps.
            if (knots[np.isfinite(knots)] % 5 == 0).sum() < 0.8 * np.isfinite(knots).sum():
                notes.append(caution(f"{text} If it is not, head it “wind (m/s)”, for example."))
            else:
                notes.append(Note(text))
    for agency in reversed(_AGENCIES):
        if agency in preferred:
            best = np.where(np.isnan(preferred[agency]), best, preferred[agency])
    return best


def _as_tracks(file: str, fixes: _Fixes) -> Tracks:
    place, seconds = fixes.place, fixes.seconds
    placed = (np.abs(place.real) <= 90) & (np.abs(place.imag) < 720) & (place != 0)
    timed = np.abs(seconds) < 1e11
    # A row with nothing in it, as a spreadsheet leaves, is no loss.
    filled = fixes.wanted & (timed | np.isfinite(place.real) | np.isfinite(place.imag))
    rows = np.flatnonzero(fixes.wanted & placed & timed)
    lost = int(filled.sum()) - len(rows) + fixes.malformed
    if not len(rows) or lost > 0.1 * len(rows) + 1:
        faults = {
            "cells that do not line up with the headings": fixes.malformed,
            "no readable time": (filled & ~timed).sum(),
            "no latitude between -90 and 90 with a longitude": (filled & ~placed).sum(),
        }
        fault = max(faults, key=lambda text: faults[text])
        cause = f"{counted(faults[fault], 'row')} with {fault}" if lost else "no fixes"
        raise InputError(f"{file} has {cause}. Correct the file, or download it again.")
    notes = list(fixes.notes)
    if lost:
        text = f"Left out of the tracks: {counted(lost, 'row')} with no readable time or position."
        notes.append(caution(text) if lost > 0.01 * len(rows) else Note(text))

    by_id, by_name = _labels(fixes.ids), _labels(fixes.names)
    has_id, has_name = by_id > 0, by_name > 0
    rows, storm = _storms(file, rows, np.where(has_id, by_id, -by_name), seconds, place)
    starts = np.flatnonzero(np.r_[True, np.diff(storm) != 0])
    # A storm is named some time after its first fix.
    named = np.maximum.reduceat(np.where(has_name[rows], np.arange(len(rows)), -1), starts)
    names = [
        _title(fixes.names[0][fixes.names[1][rows[last]]])
        if last >= 0
        else (fixes.ids[0][fixes.ids[1][first]][:40] if has_id[first] else "Unnamed")
        for first, last in zip(rows[starts], named, strict=True)
    ]
    knots, weak, strong = fixes.knots[rows], fixes.weak[rows], fixes.strong[rows]
    windless = ~np.logical_or.reduceat(np.isfinite(knots), starts)
    # A storm gets its name on reaching storm strength.
    presumed = strong | (~weak & (windless & ((named >= 0) | windless.all()))[storm])
    if windless.all() and not (weak | strong).any():
        text = "The tracks have no wind, so every fix is taken to be of a tropical storm."
        notes.append(caution(text))
    elif unknown := int((windless & ~np.logical_or.reduceat(presumed | weak, starts)).sum()):
        notes.append(
            Note(f"Not counted, for lack of a wind or a name: {counted(unknown, 'track')}.")
        )
    if not (presumed | (knots >= STORM_KNOTS)).any():
        raise InputError(
            f"No storm in {file} reaches {STORM_KNOTS:g} knots. If its winds are in another unit, "
            "head their column “wind (m/s)”, for example."
        )
    return Tracks(
        names=tuple(names),
        storm=storm.astype(np.int32),
        time=np.round(seconds[rows]).astype(np.int64).astype("datetime64[s]"),
        place=place[rows].real + 1j * ((place[rows].imag + 180) % 360 - 180),
        wind_knots=knots,
        tropical=fixes.tropical[rows],
        presumed=presumed,
        notes=tuple(dict.fromkeys(notes)),
    )


def _labels(texts: tuple[list[str], Array]) -> Array:
    """Number the rows' labels, whatever their case or punctuation. A row with none has 0."""
    numbers = dict.fromkeys(_NO_NAME, 0)
    keys = (re.sub(r"[\W_]", "", normalize("NFKC", text).casefold()) for text in texts[0])
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], int)[texts[1]]


def _title(name: str) -> str:
    name = name.strip()[:40]
    return name.title() if name.isupper() and not re.search(r"\d", name) else name


def _storms(
    file: str, rows: Array, label: Array, seconds: Array, place: Array
) -> tuple[Array, Array]:
    """Return the rows in order of storm and time, without repeats, and each one's storm. Fixes with
    no label (0), or with one that several storms share at a time, are linked by their distances."""
    rows = rows[np.lexsort((seconds[rows], label[rows]))]
    pause, km = np.diff(seconds[rows]), km_between(place[rows][1:], place[rows][:-1])
    is_new = (np.diff(label[rows]) != 0) | (pause > _LONGEST_PAUSE)
    storm = np.r_[0, np.cumsum(is_new)]
    leaps = ~is_new & (km > _reach_km(pause))
    tangled = (np.bincount(storm, np.r_[False, leaps]) > 0)[storm] | (label[rows] == 0)
    if tangled.sum() > _MOST_UNLABELLED:
        raise InputError(f"{file} does not tell its storms apart. Add a column “id” that does.")
    own = rows[tangled]
    storm[tangled] = storm[-1] + 1 + _linked(storm[tangled], seconds[own], place[own])
    order = np.argsort(storm, kind="stable")
    rows, storm = rows[order], np.unique(storm, return_inverse=True)[1][order]
    kept = np.r_[True, (np.diff(storm) != 0) | (np.diff(seconds[rows]) >= 1)]
    rows, storm = rows[kept], storm[kept]
    if len(rows) > 20 and len(np.unique(place[rows].round(1))) < 0.05 * min(len(rows), 2000):
        raise InputError(f"The positions in {file} hardly move, so it holds no tracks. {_FORMATS}")
    return rows, storm


def _reach_km(seconds: Array) -> Array:
    return _SLACK_KM + _FASTEST_KMH * seconds / 3600


def _linked(group: Array, seconds: Array, place: Array) -> Array:
    """Number the tracks of fixes that are in order of group and time. Each fix continues the
    nearest track of its group that can have reached it, or else starts one."""
    track = np.arange(len(group))
    ends: list[int] = []
    for row in range(len(group)):
        since = seconds[row] - LONGEST_LEG_HOURS * 3600
        ends = [end for end in ends[-50:] if group[end] == group[row] and seconds[end] >= since]
        if ends:
            km = km_between(place[ends], place[row : row + 1])
            km[km > _reach_km(seconds[row] - seconds[ends])] = np.inf
            if np.isfinite(km.min()):
                track[row] = track[ends.pop(int(km.argmin()))]
        ends.append(row)
    return track
