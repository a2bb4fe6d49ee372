"""Tracks in each format, against the geometry of made-up storms and against known hurricanes."""

from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from engine import InputError, Record, read_record
from engine.records.filters import Filters, apply_filters
from engine.records.reading.formats.unpack import Budget, Content, File, unpack
from engine.records.reading.tracks import read_tracks
from tests.support import real

SITE = (20.0, 180.0)
HOUR = np.timedelta64(1, "h")
PEAK = np.datetime64("2010-09-03T03:00:00")
KM_PER_DEGREE = 111.195


def northward(name="Ana", east=180.0, start=datetime(2010, 9, 1), wind=80, status="HU"):
    """A storm that goes north by a third of a degree an hour, and crosses 20° N after 51 hours."""
    return [
        (name, start + timedelta(hours=6 * i), 3 + 2 * i, east, wind, status) for i in range(18)
    ]


STORMS = [
    *northward(),
    *northward("Far", 170),
    *northward("Weak", 181, datetime(2011, 8, 1), 30, "TD"),
    *northward("Cold", 181, datetime(2011, 9, 1), 60, "EX"),
    *northward("Ana", 182, datetime(2011, 10, 1), 50, "SS"),
]


def table(rows=STORMS, header="name,time,lat,lon,wind,status", row="{0},{1},{2},{3},{4},{5}"):
    return "\n".join([header, *(row.format(*each) for each in rows)]) + "\n"


def hurdat():
    lines = []
    for i, (name, time, north, east, wind, status) in enumerate(STORMS):
        if i % 18 == 0:
            lines.append(f"CP{i // 18:02}{time.year}, {name.upper():>18},     18,")
        lon = f"{east:.1f}E" if east <= 180 else f"{360 - east:.1f}W"
        lines.append(f"{time:%Y%m%d, %H%M},  , {status}, {north:.1f}N, {lon}, {wind}, -999, -999,")
    return "\n".join(lines) + "\n"


def ibtracs():
    lines = [
        "SID,SEASON,BASIN,NAME,ISO_TIME,NATURE,LAT,LON,WMO_WIND,TRACK_TYPE,USA_LAT,USA_WIND,CMA_WIND",
        " ,Year, , , , ,degrees_north,degrees_east,kts, ,degrees_north,kts,kts",
    ]
    for i, (name, time, north, east, wind, status) in enumerate(STORMS):
        nature = {"EX": "ET", "SS": "SS"}.get(status, "TS")
        usa, other = (wind, wind + 5) if time.year == 2010 else (" ", wind)
        start = f"{time.year},NA,{name.upper()},{time},{nature},{north},{east}, "
        lines.append(f"S{i // 18},{start},main, ,{usa},{other}")
        lines.append(f"T{i // 18},{start},spur-merge, ,100, ")
    return "\n".join(lines) + "\n"


def tracks(text):
    return read_tracks(Content("tracks.csv", text if isinstance(text, bytes) else text.encode()))


FILES = {
    "table": table(),
    "hurdat": hurdat(),
    "ibtracs": ibtracs(),
    "ibtracs from a spreadsheet": ibtracs().replace(",", ";").replace("\n", "\r\n"),
    "parts of dates": table(
        header="storm,year,month,day,hour,latitude,long,vmax,status",
        row="{0},{1.year},{1.month},{1.day},{1.hour},{2},{3},{4},{5}",
    ),
    "numbered fixes": table(
        [(*row, i % 18) for i, row in enumerate(STORMS)],
        "name,time,lat,lon,wind,status,no",
        "{0},{1},{2},{3},{4},{5},{6}",
    ),
    "in time order": table(sorted(STORMS, key=lambda row: row[1])),
    "metres a second": table(
        [(*row[:4], row[4] * 1852 / 3600, row[5]) for row in STORMS],
        "name,time,lat,lon,wind (m/s),status",
    ),
    "local time": table(
        [(row[0], row[1] + timedelta(hours=12), *row[2:]) for row in STORMS],
        "name,time (UTC+12),lat,lon,wind,status",
    ),
    "degrees west": table(
        [(*row[:3], 360 - row[3], *row[4:]) for row in STORMS], "name,time,lat,lon (W),wind,status"
    ),
}


@pytest.mark.parametrize("kind", FILES)
def test_each_format_gives_the_passages_of_the_geometry(kind):
    found = tracks(FILES[kind]).passages(SITE)
    direct, aside = found.storms
    assert (direct.name, direct.closest, aside.name) == ("Ana", PEAK, "Ana")
    assert (direct.distance_km, direct.wind_knots, aside.wind_knots) == approx(
        (0, 80, 50), abs=0.01
    )
    assert (direct.end - direct.start) / HOUR == approx(3 * 800 / KM_PER_DEGREE, abs=1 / 3)
    assert aside.distance_km == approx(2 * KM_PER_DEGREE * np.cos(np.radians(20)), abs=1)
    assert found.covers_site
    assert found.per_year == approx(1, rel=0.35)


def test_storms_without_names_are_linked_though_they_overlap():
    rows = sorted(STORMS, key=lambda row: row[1])
    found = tracks(table(rows, "time,lat,lon,wind,status", "{1},{2},{3},{4},{5}"))
    assert found.names == ("Unnamed",) * 5
    assert found.passages(SITE).storms[0].closest == PEAK


def test_names_keep_their_script_and_ignore_case():
    rows = [("海燕" if row[0] == "Far" else row[0], *row[1:]) for row in STORMS]
    rows[3] = ("ANA.", *rows[3][1:])
    assert sorted(tracks(table(rows)).names) == ["Ana", "Ana", "Cold", "Weak", "海燕"]


def test_a_track_is_interpolated_across_the_date_line():
    rows = [
        ("Ana", "2010-09-03 00:00", 20, 176, 80, "HU"),
        ("Ana", "2010-09-03 06:00", 20, -176, 60, "HU"),
    ]
    found = tracks(table(rows))
    (storm,) = found.passages(SITE).storms
    assert (storm.closest, storm.wind_knots) == (PEAK, 70)
    assert not found.passages((20, 0)).storms


def test_tracks_without_wind_or_status_all_count_with_a_caution():
    found = tracks(table(header="name,time,lat,lon", row="{0},{1},{2},{3}"))
    assert len(found.passages(SITE).storms) == 4
    assert "no wind" in str(found.notes[0]) and found.notes[0].level == "warning"


def test_times_are_labelled_within_a_day_and_only_where_the_file_can_tell():
    found = tracks(table()).passages(SITE)
    storm = found.storms[0]
    times = np.array([storm.start - 25 * HOUR, storm.start - 24 * HOUR, storm.end + 25 * HOUR])
    assert found.at(times) == [None, storm, None]
    assert found.covers(np.array([found.first - HOUR, PEAK])).tolist() == [False, True]
    assert found.during(found.first, PEAK + HOUR).storms == (storm,)
    assert found.during(np.datetime64("1990"), np.datetime64("1995")).years == 0
    assert not tracks(table()).passages((29, -88)).covers(times).any()


def test_the_atlantic_file_does_not_cover_the_pacific_coast():
    gulf = tracks(table(northward(east=-94)[8:]))
    assert gulf.passages((20, -93)).covers_site
    assert not gulf.passages((16, -100)).covers_site


@pytest.mark.parametrize(
    ("step", "gap", "missed"),
    [
        (1, (0, 0), False),
        (6, (0, 0), False),
        (1, (0, 2), False),
        (1, (-4, 4), True),
        (3, (0, 99), True),
    ],
)
def test_a_passage_in_a_gap_is_listed(step, gap, missed):
    hours = np.arange(-2000, 2000, step)
    time = PEAK + HOUR * hours[(hours < gap[0]) | (hours >= gap[1])]
    record = Record(time=time, columns={"hs": np.ones(len(time))}, period_kind=None, hours=step)
    found = tracks(table()).passages(SITE)
    assert found.in_gaps(record) == [found.storms[0]] * missed
    assert found.in_gaps(apply_filters(record, Filters(months=(8,)))) == found.in_gaps(record)
    assert found.in_gaps(replace(record, time=None)) == []


REFUSED = {
    "is empty": "",
    "no table of tracks": "Dear colleague, here are the tracks.",
    "no latitude and longitude": table(header="name,time,hs,tp,wind,status"),
    "no times": table(header="name,lat,lon", row="{0},{2},{3}"),
    "between -90 and 90": table(header="name,time,lon,lat,wind,status"),
    "rows with no latitude": table(row="{0},{1},{2},({3}),{4},{5}"),
    "hardly move": table(row="{0},{1},29.2,-88.2,{4},{5}"),
    "reaches 34 knots": table(header="name,time,lat,lon,wind", row="{0},{1},{2},{3},25"),
    "cut short": hurdat().rsplit("\n", 3)[0],
    "Line 3 ": hurdat().replace(" 5.0N", " 5.0Q", 1),
    "no rows that fit": ibtracs().partition("\n")[0] + "\n",
    "netCDF": b"CDF\x01" + bytes(100),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_files_are_refused_with_their_cause(cause):
    with pytest.raises(InputError, match=cause) as refusal:
        tracks(REFUSED[cause])
    assert refusal.value.about == "tracks"


@pytest.fixture(scope="module")
def atlantic():
    files = (File(path, path.name) for path in real("cyclones/tracks/*"))
    return [read_tracks(next(unpack(file, Budget()))) for file in files]


@pytest.mark.slow
def test_the_highest_seas_of_42040_are_ivan_and_katrina(atlantic):
    record = read_record(real("sites/*42040*"))
    found = atlantic[0].passages((29.21, -88.21))
    for year, name in (("2004", "Ivan"), ("2005", "Katrina")):
        _, peak = apply_filters(record, Filters(start=year, end=year)).highest_hs
        (storm,) = found.at(np.array([peak]))
        assert storm.name == name
        assert abs(storm.closest - peak) < 3 * HOUR


def test_the_table_and_hurdat_agree_where_they_overlap(atlantic):
    for site in ((29.21, -88.21), (28.5, -80.18), (25.9, -89.66), (36.61, -74.84), (40.25, -73.16)):
        plain, hurdat2 = (each.passages(site) for each in atlantic)
        both = zip(plain.during(hurdat2.first, hurdat2.last).storms, hurdat2.storms, strict=True)
        for one, other in both:
            assert one.name == other.name
            assert abs(one.closest - other.closest) <= HOUR
            assert one.distance_km == approx(other.distance_km, abs=10)
        assert hurdat2.years == approx(2, abs=0.05)
