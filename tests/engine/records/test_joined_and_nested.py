"""Files joined on time, archives' notes, JSON, Parquet, long tables, and files of other kinds."""

import io
import json
from datetime import timedelta

import netCDF4
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from engine.records.reading.formats import unpack
from engine.records.reading.options import Question
from services.store.study_files import is_study
from tests.engine.records.files import HS, ROWS, TIMES, TP, assert_is_the_record, reading, text
from tests.engine.records.spellings import SPELLINGS, zipped

WIND = text("time,wspd", "{t},{p}")
OBJECTS = [{"time": f"{t}", "hs": h, "tp": p} for t, h, p in ROWS]
LISTS = {key: [row[key] for row in OBJECTS] for key in OBJECTS[0]}
FRAME = pd.DataFrame({"hs": HS, "tp": TP}, index=pd.DatetimeIndex(TIMES))


def said(record, level=None):
    return " ".join(note.text for note in record.notes if level in (None, note.level))


def test_the_nearest_value_is_joined_but_never_across_a_gap(tmp_path):
    minutes = [m for m in range(4, 160 * 180, 10) if not 1780 < m < 1830]
    tide = [(TIMES[0] + timedelta(minutes=m), m / 1e4, 0) for m in minutes]
    record = reading(tmp_path, text("time,water level", "{t},{h}", tide), text()).record
    assert_is_the_record(record)
    expected = (np.arange(160) * 180 + 4) / 1e4
    expected[10] = np.nan
    assert record["water_level"] == approx(expected, nan_ok=True)
    assert "within 5 min: 159 of 160" in said(record)


def test_years_of_each_and_a_period_of_its_own_file(tmp_path):
    kinds = ("time,hs", "{t},{h}"), ("time,tp", "{t},{p}"), ("time,u10,v10", "{t},3,4")
    files = [text(*kind, rows) for rows in (ROWS[70:], ROWS[:70]) for kind in kinds]
    record = reading(tmp_path, *files).record
    assert_is_the_record(record)
    assert record["wind_speed"] == approx(np.full(160, 5))


def grid(folder, rows, spacing, **fields):
    """As ERA5 is delivered: each field is its series at 60° N, 2° E, and half of it elsewhere."""
    with netCDF4.Dataset(folder / "grid.nc", "w") as file:
        around = spacing * np.arange(-1, 2)
        axes = {
            "valid_time": 3 * np.arange(160)[rows],
            "latitude": 60 - around,
            "longitude": 2 + around,
        }
        for name, values in axes.items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f8", (name,))[:] = values
        file["valid_time"].units = "hours since 2003-01-25"
        for name, series in fields.items():
            weights = np.pad([[1.0]], 1, constant_values=0.5)
            file.createVariable(name, "f8", tuple(axes))[:] = series[rows, None, None] * weights
    return (folder / "grid.nc").read_bytes()


def test_grids_of_waves_and_wind_are_joined_at_the_point(tmp_path):
    files = [
        zipped(
            oper=grid(tmp_path, rows, 0.25, u10=0.6 * TP, v10=0.8 * TP),
            other=grid(tmp_path, rows, 0.25, sst=TP),
            wave=grid(tmp_path, rows, 0.5, swh=HS, pp1d=TP),
        )
        for rows in (slice(90), slice(90, None))
    ]
    assert reading(tmp_path, *files).error.about == "point"
    record = reading(tmp_path, *files, point=(60.05, 2.05)).record
    assert_is_the_record(record)
    assert record["wind_speed"] == approx(TP)


def test_bad_values_are_not_joined_and_few_matches_are_a_caution(tmp_path):
    cells = ["7,4", "999,1", "150,1", *["8,1"] * 20]
    rows = [(t, cell, 0) for t, cell in zip(TIMES, cells, strict=False)]
    record = reading(tmp_path, text(), text("time,wspd,flag", "{t},{h}", rows)).record
    assert np.flatnonzero(record["wind_speed"] > 0).tolist() == list(range(3, 23))
    assert "20 of 160" in said(record, "warning")


def test_the_waves_keep_their_own_wind(tmp_path):
    own = text("time,hs,tp,wspd", lambda t, h, p: f"{t},{h},{p},{1 if t < TIMES[50] else ''}")
    record = reading(tmp_path, own, WIND).record
    assert record["wind_speed"] == approx(np.r_[np.ones(50), TP[50:]])
    assert "own value in 50" in said(record)


def test_stations_are_not_mixed(tmp_path):
    wind = text("time,wspd,site", "{t},5,A") + text("", "{t},9,B")
    asked = reading(tmp_path, text(), wind)
    assert isinstance(asked.error, Question) and asked.stations == ["A", "B"]
    for site, chosen in (("B", ""), ("C", "B")):
        waves = text("time,hs,tp,site", "{t},{h},{p}," + site)
        assert set(reading(tmp_path, waves, wind, station=chosen).record["wind_speed"]) == {9}
    files = text("time,hs,site", "{t},{h},A"), text("time,tp,site", "{t},{p},B")
    assert "one station" in str(reading(tmp_path, *files).error)


def test_a_chosen_column_may_be_in_either_file(tmp_path):
    files, columns = (text("time,x,tp"), text("time,v", "{t},6")), {"hs": "x", "current": "v"}
    assert set(reading(tmp_path, *files, columns=columns).record["current"]) == {6}
    assert "no column “w”" in str(reading(tmp_path, text(), WIND, columns={"current": "w"}).error)


def test_waves_under_an_unknown_name_are_asked_about_and_not_joined(tmp_path):
    result = reading(tmp_path, text(rows=ROWS[:80]), text("time,x,tp", rows=ROWS[80:]))
    assert "file1 has no Hs" in str(result.error)


def test_notes_are_skipped_and_damaged_data_are_not(tmp_path):
    example = "Our terms of 2020, version 4.0, apply.\n" * 9 + "time,hs,tp\n2001-01-01,9,12\n"
    notes = {"a.csv": example, "b": b"%PDF-1.4", "c": '{"order": 5}', "d": "name,lat,lon\nA,5,3\n"}
    record = reading(tmp_path, zipped(readme=text(), **notes)).record
    assert_is_the_record(record)
    assert "“a.csv”, “b”, “c”" in said(record) and "Left out: d" in said(record)
    page = "<html><title>404 Not Found</title></html>"
    binary = bytes(range(256)) * 9, b"CDF\x01" + b"\0\0\0wind speed" * 40
    for damaged in ("time,hs,tp\n", json.dumps(OBJECTS)[:900], page, "Server error", *binary):
        assert "info" in str(reading(tmp_path, zipped(a=text(), info=damaged)).error)


def saved(write):
    out = io.BytesIO()
    write(out)
    return out.getvalue()


def long(separator=",", date="%Y-%m-%d %H:%M", mark="."):
    def rows(t, h, p):
        height = (h, "m") if t.day % 2 else (round(100 * h), "cm")
        cells = [("Tp", p, "s"), ("Hm0", *height), ("Température", 9.5, "°C")]
        lines = [(f"{t:{date}}", q, str(v).replace(".", mark), u) for q, v, u in cells]
        return "\n".join(map(separator.join, lines))

    return text(separator.join(["time", "parameter", "value", "unit"]), rows)


ZONED = FRAME.astype("float32").tz_localize("UTC").tz_convert("Asia/Tokyo")
NESTED = [
    {"time": f"{t}", "waves": {"hs": {"value": 100 * h, "unit": "cm"}, "tp": p}} for t, h, p in ROWS
]
ERDDAP = {
    "columnNames": ["time", "hs", "tp"],
    "columnUnits": ["UTC", "cm", "s"],
    "rows": [[f"{t}", 100 * h, p] for t, h, p in ROWS],
}
LONG_FRAME = pd.read_csv(io.StringIO(long()))
SAME = {
    "objects": json.dumps(OBJECTS),
    "under a key": json.dumps({"links": [{"to": "x"}], "a": {"b": OBJECTS}}, indent=1).encode(
        "utf-16"
    ),
    "by station": json.dumps([{"id": "A", "data": OBJECTS}]).encode("utf-8-sig"),
    "nested": json.dumps(NESTED),
    "lines": "\r\n".join(map(json.dumps, OBJECTS)),
    "lists": json.dumps({"hourly": LISTS, "hourly_units": {"hs": "m"}}),
    "erddap": json.dumps({"table": ERDDAP}),
    **{
        o: FRAME.to_json(orient=o, date_format="iso")
        for o in ("split", "index", "columns", "table")
    },
    "parquet": saved(ZONED.to_parquet),
    "feather": saved(ZONED.to_feather),
    "long parquet": saved(LONG_FRAME.to_parquet),
    "long json": LONG_FRAME.to_json(orient="records"),
    "long cp1252": long(";", mark=",").encode("cp1252"),
    "long utf-16": long("\t").encode("utf-16"),
    **{f"long {s}": long(date=s) for s in SPELLINGS},
    **{
        f"json {s}": json.dumps([{"time": f"{t:{s}}", "hs": h, "tp": p} for t, h, p in ROWS])
        for s in SPELLINGS
    },
}


@pytest.mark.parametrize("form", SAME)
def test_every_form_gives_the_same_record(tmp_path, form):
    assert_is_the_record(reading(tmp_path, SAME[form]).record)
    assert not is_study(io.BytesIO((tmp_path / "file0").read_bytes()))


def test_json_joins_its_wind_to_its_waves(tmp_path):
    wind = [{"time": f"{t}", "windSpeed": p} for t, _, p in ROWS]
    record = reading(tmp_path, json.dumps({"waves": OBJECTS, "wind": wind})).record
    assert record["wind_speed"] == approx(TP)


def test_long_tables_have_stations_flags_and_clocks_of_their_own(tmp_path):
    def rows(t, h, p):
        own = [f"A,{t},Hs,{h},{4 if t == TIMES[3] else 1}", f"A,{t},Tp,{p},1"]
        wind = f"A,{t + timedelta(minutes=10)},Wind speed,{p},1"
        return "\n".join([*own, wind, f"B,{t},Hs,1,1", f"B,{t},Tp,7,1"])

    content = text("site,time,name,value,qc", rows)
    assert "2 stations" in str(reading(tmp_path, content).error)
    record = reading(tmp_path, content, station="A").record
    assert record.hs == approx(np.delete(HS, 3))
    assert record["wind_speed"] == approx(np.delete(TP, 3))


@pytest.mark.parametrize("form", ["to_parquet", "to_feather"])
def test_nulls_damage_and_size_of_typed_tables(tmp_path, monkeypatch, form):
    frame = FRAME.reset_index(names="time")
    frame.loc[2, "time"], frame.loc[5, "hs"] = pd.NaT, np.nan
    content = saved(getattr(frame, form))
    assert reading(tmp_path, content).record.hs == approx(np.delete(HS, [2, 5]))
    assert "damaged" in str(reading(tmp_path, content[:-40]).error)
    monkeypatch.setattr(unpack, "MOST_ROWS", 100)
    assert "after unpacking" in str(reading(tmp_path, content).error)


KINDS = {
    "PDF": b"%PDF-1.7\n1 0 obj",
    "Word": zipped(**{"word/a.xml": '<?xml ?><w xmlns="http://schemas.openxmlformats.org/w"/>'}),
    "image": b"\x89PNG\r\n\x1a\n",
    "error or login page": "<!DOCTYPE html><title>403 Forbidden</title>",
    "XML": '<?xml version="1.0"?>\n' + text("", '<row hs="{h}" tp="{p}"/>'),
    "MATLAB": b"MATLAB 5.0 MAT-file",
    "HDF5 file that is not": b"\x89HDF\r\n\x1a\n" + bytes(900),
    "7z": b"7z\xbc\xaf\x27\x1c",
    "SQLite": b"SQLite format 3\0",
    "shapefile": zipped(a=b"\0\0\x27\x0a" + bytes(96)),
    "git lfs pull": "version https://git-lfs.github.com/spec/v1\nsize 12\n",
    "binary": bytes(range(256)) * 9,
    "add a column of years": text("hs", "{h}"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_file_is_told_what_it_seems_to_be(tmp_path, kind):
    assert kind in str(reading(tmp_path, KINDS[kind]).error)
