"""GRIB and dfs0 files, and the child process in which their libraries run."""

import importlib.util
import tempfile
from datetime import datetime, timedelta

import numpy as np
import pytest
from pytest import approx

from engine import ReadOptions
from engine.records.reading.formats import subprocess_reader
from engine.records.reading.reader import read
from tests.engine.records.files import reading
from tests.engine.records.simulated_spectra import HS, TIMES, SameProcess
from tests.support import real

POINT = (50.0, -9.0)


@pytest.fixture
def same_process(monkeypatch):
    monkeypatch.setattr(subprocess_reader, "_Child", SameProcess)


def message(keys, value, step=0, edition=2, start=TIMES[0], centre=98):
    """Three by two points from 51° N, 350° E. The first is land, and `POINT` has the value."""
    eccodes = pytest.importorskip("eccodes")
    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    grid = {"Ni": 3, "Nj": 2, "iDirectionIncrementInDegrees": 1, "jDirectionIncrementInDegrees": 1}
    for corner, lat, lon in (("First", 51, 350), ("Last", 50, 352)):
        grid[f"latitudeOf{corner}GridPointInDegrees"] = lat
        grid[f"longitudeOf{corner}GridPointInDegrees"] = lon
    time = {"dataDate": int(f"{start:%Y%m%d}"), "dataTime": 100 * start.hour, "step": step}
    packing = {"bitmapPresent": 1, "bitsPerValue": 24}
    for key, setting in ({"centre": centre} | grid | keys | time | packing).items():
        eccodes.codes_set(handle, key, setting)
    eccodes.codes_set_values(handle, value + np.array([9999 - value, 0.1, 0.2, 0.3, 0, 0.4]))
    data = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return data


def wave(number, **more):
    return more | {"discipline": 10, "parameterCategory": 0, "parameterNumber": number}


def steps(edition=2):
    fields = {140234: 1.0, 140231: 11.0, 140232: 9.0, 140230: 275.0, 165: 3.0, 166: -4.0}
    return [
        b"".join(
            message({"paramId": key}, value, 3 * i, edition)
            for key, value in (fields | {140229: hs}).items()
        )
        for i, hs in enumerate(HS)
    ]


@pytest.mark.parametrize("edition", [1, 2])
def test_grib_messages_and_files_are_a_series(tmp_path, same_process, edition):
    files = steps(edition)
    for contents in (files, [b"".join(reversed(files))]):
        record = reading(tmp_path, *contents, point=POINT).record
        assert record.time.tolist() == TIMES
        assert record.hs == approx(HS, abs=1e-4)
        assert record.position == POINT
        wanted = {"tp": 11, "te": 9, "direction": 275, "wind_speed": 5, "wind_direction": 323.13}
        assert {role: record.columns[role][0] for role in wanted} == approx(wanted, abs=1e-2)


@pytest.mark.parametrize(
    ("point", "words"),
    [(None, "grid of 6 points"), ((51, -10), "on land"), ((50, 9), "outside the grid")],
)
def test_a_grib_point_is_asked_for(tmp_path, same_process, point, words):
    error = reading(tmp_path, message(wave(3), 2.0), point=point).error
    assert error.about == "point" and words in str(error)


def test_the_primary_period_is_tp_only_where_the_centre_means_that(tmp_path, same_process):
    def from_centre(centre):
        data = message(wave(3), 2.0, centre=centre) + message(wave(11), 9.0, centre=centre)
        return reading(tmp_path, data, point=POINT)

    assert from_centre(7).record.period_kind == "tp"
    assert from_centre(85).error.about == "period"


def test_a_partition_or_a_band_of_periods_is_not_the_total_sea(tmp_path, same_process):
    data = message(wave(5), 1.0) + message(wave(3, productDefinitionTemplateNumber=103), 0.5)
    assert "only swell or wind sea" in str(reading(tmp_path, data, point=POINT).error)


def test_an_ensemble_member_is_asked_for(tmp_path, same_process):
    data = b"".join(
        message(wave(3, productDefinitionTemplateNumber=1, perturbationNumber=n), 2.0 + n)
        for n in range(3)
    )
    for station in ("", "all"):
        asked = reading(tmp_path, data, point=POINT, station=station)
        assert asked.stations == ["member 0", "member 1", "member 2"]
        assert "ensemble" in str(asked.error)
    assert reading(tmp_path, data, point=POINT, station="member 1").record.hs == approx([3])


def test_of_overlapping_forecasts_the_latest_is_read(tmp_path, same_process):
    old, new = message(wave(3), 2.0, step=3), message(wave(3), 2.5, start=TIMES[1])
    for data in (old + new, new + old):
        assert reading(tmp_path, data, point=POINT).record.hs == approx([2.5])


def test_a_damaged_grib_message_is_not_passed_over(tmp_path, same_process):
    one = message(wave(3), 2.0)
    for data in (one + one[:-9], one + b"X" + one[1:] + one, one[:-1] + b"X" + one, one + b"GR"):
        assert "damaged or cut short" in str(reading(tmp_path, data, point=POINT).error)


def test_a_huge_declared_grid_is_refused(tmp_path, same_process):
    data = bytearray(message(wave(3), 2.0))
    start = 16
    while data[start + 4] != 3:
        start += int.from_bytes(data[start : start + 4])
    data[start + 6 : start + 10] = (2 * 10**9).to_bytes(4)
    assert "too large a grid" in str(reading(tmp_path, bytes(data), point=POINT).error)


def test_a_real_grib_file_agrees_with_eccodes_own_search(same_process):
    eccodes = pytest.importorskip("eccodes")
    (path,) = real("formats/gfswave_one_step.grib2")
    record = read(path, ReadOptions(point=(36.6, -70.1))).record
    roles = {"swh": "hs", "perpw": "tp", "dirpw": "direction", "ws": "wind_speed"}
    with path.open("rb") as file:
        while roles:
            handle = eccodes.codes_grib_new_from_file(file)
            if role := roles.pop(eccodes.codes_get(handle, "shortName"), ""):
                (nearest,) = eccodes.codes_grib_find_nearest(handle, 36.6, 289.9)
                assert record.columns[role] == approx([nearest.value])
            eccodes.codes_release(handle)
        eccodes.codes_grib_multi_support_reset_file(file)
    assert record.time.tolist() == [datetime(2021, 8, 26, 12)]


def dfs0(folder, items, hours=None):
    """`items` are (name, EUM type, EUM unit, values). The time axis is in hours."""
    try:
        from mikecore.DfsBuilder import DfsBuilder
    except Exception:
        pytest.skip("needs mikecore, on Linux or Windows")
    from mikecore.DfsFactory import DfsFactory
    from mikecore.DfsFile import DataValueType, DfsSimpleType
    from mikecore.eum import eumItem, eumQuantity, eumUnit

    factory, builder = DfsFactory(), DfsBuilder.Create("simulated", "tests", 1)
    builder.SetDataType(0)
    builder.SetGeographicalProjection(factory.CreateProjectionUndefined())
    if hours:
        axis = factory.CreateTemporalNonEqCalendarAxis(eumUnit.eumUhour, TIMES[0])
    else:
        axis = factory.CreateTemporalEqCalendarAxis(eumUnit.eumUhour, TIMES[0], 0, 3)
    builder.SetTemporalAxis(axis)
    builder.DeleteValueFloat = 1.5
    for name, kind, unit, _ in items:
        item = builder.CreateDynamicItemBuilder()
        item.Set(name, eumQuantity(eumItem(kind), eumUnit[f"eumU{unit}"]), DfsSimpleType.Float)
        item.SetValueType(DataValueType.Instantaneous)
        item.SetAxis(factory.CreateAxisEqD0())
        builder.AddDynamicItem(item.GetDynamicItemInfo())
    builder.CreateFile(str(folder / "made.dfs0"))
    file = builder.GetFile()
    for step in range(len(HS)):
        for *_, values in items:
            value = np.broadcast_to(values, len(HS))[step]
            file.WriteItemTimeStepNext(hours[step] if hours else 0, np.float32([value]))
    file.Close()
    return (folder / "made.dfs0").read_bytes()


HEIGHT, PERIOD, MEAN_DIRECTION, DIRECTION, VELOCITY = 100097, 100085, 100407, 100095, 100002


@pytest.mark.parametrize("hours", [None, [0, 3, 6, 10]])
def test_dfs0_items_by_type_and_unit(tmp_path, same_process, hours):
    items = [
        ("Sign. Wave Height, S", HEIGHT, "meter", 0.5),
        ("Bølger", HEIGHT, "feet", HS / 0.3048),
        ("Peak Wave Period", PERIOD, "sec", 11),
        ("Wave Period, T01", PERIOD, "sec", 8),
        ("Wave Period, T02", PERIOD, "sec", [7, 1.5, 7, 7]),
        ("Peak Wave Direction", DIRECTION, "radian", 1),
        ("Mean Wave Direction", MEAN_DIRECTION, "radian", np.pi),
        ("Wind U", VELOCITY, "meterPerSec", 3),
        ("Wind V", VELOCITY, "meterPerSec", -4),
    ]
    record = reading(tmp_path, dfs0(tmp_path, items, hours)).record
    assert record.time.tolist() == [TIMES[0] + timedelta(hours=h) for h in hours or (0, 3, 6, 9)]
    assert record.hs == approx(HS)
    assert record.columns["tz"] == approx([7, np.nan, 7, 7], nan_ok=True)
    wanted = {"tp": 11, "tm": 8, "direction": 180, "wind_speed": 5, "wind_direction": 323.13}
    assert {role: record.columns[role][0] for role in wanted} == approx(wanted, abs=1e-2)


@pytest.mark.parametrize("form", ["{point}: {item}", "{item} {point}", "{item}: {point}"])
def test_a_dfs0_point_keeps_its_own_period(tmp_path, same_process, form):
    items = [
        (form.format(point="P1", item="Hm0"), HEIGHT, "meter", HS / 2),
        (form.format(point="P10", item="Hm0"), HEIGHT, "meter", HS),
        (form.format(point="P1", item="Tp"), PERIOD, "sec", 7),
        (form.format(point="P10", item="Tp"), PERIOD, "sec", 11),
    ]
    data = dfs0(tmp_path, items)
    assert reading(tmp_path, data).stations == ["P1", "P10"]
    record = reading(tmp_path, data, station="P10").record
    assert (record.hs, record.period) == (approx(HS), approx(11))


def test_a_real_dfs0_file(same_process):
    """The largest values are those that MIKE IO 3.1 reads."""
    pytest.importorskip("mikecore")
    record = read(real("formats/mike_storm.dfs0"), ReadOptions(station="F16")).record
    assert len(record.hs) == 397
    assert (record.hs.max(), record.columns["wind_speed"].max()) == approx((6.455135, 22.593874))


@pytest.mark.parametrize(
    ("data", "kind", "extra"),
    [
        (b"GRIB\0\0\x0a\x02", "a GRIB file", "grib"),
        (b"DHI_DFS_ MIKE Zero", "a MIKE data file", "mike"),
        (b"Forecast\nnfreqs,24\nndir,36\n", "Octopus", "spectra"),
    ],
)
def test_a_missing_extra_is_named_with_its_command(tmp_path, monkeypatch, data, kind, extra):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    text = reading(tmp_path, data).error.for_page
    assert kind in text and f"sync --frozen --inexact --no-dev --extra {extra}" in text


def test_one_child_reads_all_files_and_leaves_nothing(tmp_path, monkeypatch):
    children, child = [], subprocess_reader._Child
    monkeypatch.setattr(
        subprocess_reader, "_Child", lambda budget: children.append(child(budget)) or children[-1]
    )
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    assert reading(tmp_path, *steps(), point=POINT).record.hs == approx(HS, abs=1e-4)
    assert len(children) == 1 and children[0].process.poll() is not None
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("program", "words"),
    [("import os; input(); os._exit(139)", "stopped the library"), ("input(); input()", "not end")],
)
def test_a_library_that_crashes_or_hangs_gives_an_error(tmp_path, monkeypatch, program, words):
    monkeypatch.setattr(subprocess_reader, "_START", program)
    monkeypatch.setattr(subprocess_reader, "_SECONDS", 0.2 if words == "not end" else 60)
    assert words in str(reading(tmp_path, message(wave(3), 2.0), point=POINT).error)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("gfswave_one_step.grib2", {"point": (36.6, -70.1)}),
        ("mike_storm.dfs0", {"station": "F3"}),
        ("ww3_point_spectra.nc", {"station": "2"}),
        ("octopus_spectra.oct", {}),
    ],
)
def test_damaged_samples_are_refused_or_read(tmp_path, name, options):
    data, random = real(f"formats/{name}")[0].read_bytes(), np.random.default_rng(0)
    for place in [*random.integers(8, 3000, 4), *random.integers(0, len(data) - 2000, 4)]:
        assert reading(tmp_path, data[:place], **options).error
        flipped = data[:place] + bytes([data[place] ^ 0xFF]) + data[place + 1 :]
        result = reading(tmp_path, flipped, **options)
        assert result.error or np.isfinite(result.record.hs).all()
