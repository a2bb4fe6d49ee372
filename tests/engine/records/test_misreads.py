"""Files that were once read wrongly with no warning, and others of each kind."""

import json
import shlex
import tracemalloc
from datetime import datetime
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from pytest import approx
from scipy.stats import circmean

from engine import read_record
from engine.records.reading.columns.units import factor
from tests.engine.records.files import HS, ROWS, TP, assert_is_the_record, reading, text
from tests.support import cli_json

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "misreads.json").read_text())
WIND_FROM = (200 + 1.5 * np.arange(len(HS))) % 360


@pytest.mark.parametrize("case", CASES, ids=[case["command"].split()[1] for case in CASES])
def test_known_faults(case, monkeypatch):
    monkeypatch.chdir(FOLDER)
    result = cli_json(*shlex.split(case["command"]))
    if "means." in str(case["want"]):
        columns = read_record(case["command"].split()[1]).columns
        result["means"] = {
            key: circmean(values, 360) if key.endswith("direction") else values.mean()
            for key, values in columns.items()
        }
    for path, want in case["want"].items():
        got = result
        for key in path.split("."):
            got = got[int(key)] if isinstance(got, list) else got[key]
        if isinstance(want, str):
            assert got.startswith(want), path
        else:
            assert got == (approx(want, rel=0.02) if isinstance(want, float) else want), path


def table(preamble="", **columns):
    """The made-up record, with further columns."""
    cells = [np.broadcast_to(values, len(HS)) for values in columns.values()]
    lines = [",".join(map(str, [*row, *more])) for row, *more in zip(ROWS, *cells, strict=True)]
    return preamble + "\n".join([",".join(["time,hs,tp", *columns]), *lines]) + "\n"


def netcdf(times=None, time_attributes=None, **variables):
    dataset = netCDF4.Dataset("made-up", "w", memory=1)
    times = 3.0 * np.arange(len(HS)) if times is None else times
    dataset.createDimension("time", len(times))
    time = (times, {"units": "hours since 2003-01-25"} | (time_attributes or {}))
    for name, (values, attributes) in ({"time": time, "hs": (2.0, {})} | variables).items():
        variable = dataset.createVariable(name, "f8", ("time",))
        variable.setncatts(attributes)
        variable[:] = values
    return bytes(dataset.close())


def cautions(found):
    return " ".join(note.text for note in found.record.notes if note.level == "warning")


@pytest.mark.parametrize(
    ("name", "written", "preamble", "shown"),
    [
        ("thq", WIND_FROM + 180, "", "Going to, as in NORA3"),
        ("thq", WIND_FROM, "", "Coming from, judged by the wind"),
        ("dir", WIND_FROM + 180, "", "Going to, judged by the wind"),
        ("dir", WIND_FROM, "", "Coming from, assumed; waves and wind agree"),
        ("dir", 270 - WIND_FROM, "% SWAN\n", "Going to, anticlockwise from east, judged"),
        ("dir", WIND_FROM + 180, "# Wave directions are going to\n", "Going to, as the file"),
    ],
)
def test_directions_end_as_coming_from(tmp_path, name, written, preamble, shown):
    found = reading(tmp_path, table(preamble, wspd=14, wdir=WIND_FROM, **{name: written % 360}))
    assert found.record["direction"] == approx(WIND_FROM)
    assert any(str(mapped.convention).startswith(shown) for mapped in found.mapping)
    assert ("follow the wind" in cautions(found)) == ("judged" in shown)


def test_a_contradicted_statement_is_a_question_that_either_setting_answers(tmp_path):
    content = table(wspd=14, wdir=WIND_FROM, wave_to_direction=WIND_FROM)
    assert reading(tmp_path, content).error.about == "wave_convention"
    assert reading(tmp_path, content, wave_convention="from").record["direction"] == approx(
        WIND_FROM
    )
    record = reading(tmp_path, content, wind_convention="to").record
    assert record["wind_direction"] == approx((WIND_FROM + 180) % 360)
    assert "as was chosen" in cautions(reading(tmp_path, content, wave_convention="to"))


def test_swell_against_a_light_wind_is_not_turned_and_an_untested_habit_is_a_caution(tmp_path):
    found = reading(tmp_path, table(wspd=5, wdir=90, dir=270))
    assert found.record["direction"] == approx(270) and not cautions(found)
    found = reading(tmp_path, table(thq=90))
    assert found.record["direction"] == approx(270) and "NORA3" in cautions(found)


FLAGS = np.where(np.arange(len(HS)) < 5, 4, 1)


@pytest.mark.parametrize(
    "name",
    ["hs_qc_agg", "hs_qartod_spike_test", "hs_quality_control", "WAVE_quality_control", "QC_Tp"],
)
def test_flags_in_text(tmp_path, name):
    assert reading(tmp_path, table(**{name: FLAGS})).record.hs == approx(HS[5:])


def test_flags_of_other_columns_drop_nothing_and_loose_ones_are_a_caution(tmp_path):
    found = reading(tmp_path, table(sst=12, sst_qc_agg=FLAGS, sensor7_flag=FLAGS))
    assert len(found.record) == len(HS)
    assert "sensor7_flag" in cautions(found) and "sst" not in cautions(found)


@pytest.mark.parametrize("key", ["flag_values", "flag_masks"])
def test_ancillary_flags_by_their_stated_meanings(tmp_path, key):
    flag = np.where(FLAGS == 4, 2, 4), {key: [2, 4], "flag_meanings": "bad good"}
    content = netcdf(hs=(HS, {"ancillary_variables": "check"}), check=flag)
    assert reading(tmp_path, content).record.hs == approx(HS[5:])


@pytest.mark.parametrize(
    ("unit", "scale"),
    [("meters per second", 1), ("cm.s^-1", 0.01), ("m s⁻¹", 1), ("kilometers/hour", 1 / 3.6)],
)
def test_udunits_spellings(unit, scale):
    assert factor("current", unit) == approx(scale)


def test_rain_without_its_unit_is_no_period(tmp_path):
    content = text("time,swh,tp,pp1d", "{t},{h},0.002,{p}")
    assert_is_the_record(reading(tmp_path, content).record)


def test_a_unit_that_is_not_understood_is_never_assumed(tmp_path):
    content = netcdf(hs=(HS, {"units": "fathom"}))
    assert reading(tmp_path, content).error.about == "unit_hs"
    assert reading(tmp_path, content, units={"hs": "m"}).record.hs == approx(HS)
    found = reading(tmp_path, table(**{"Wind speed (Bft)": 5}))
    assert "wind_speed" not in found.record.columns and "Bft" in cautions(found)


@pytest.mark.parametrize("names", ["hs_buoy,tp_buoy", "hs_swell,tp_swell", "hs,tp"])
def test_the_period_goes_with_the_chosen_hs(tmp_path, names):
    content = text(f"time,hs,tp,{names}", "{t},1.5,12,{h},{p}")
    assert_is_the_record(reading(tmp_path, content, columns={"hs": "4"}).record)


@pytest.mark.parametrize(
    "stamp", ["%Y %m %d %H", "%d %m %Y %H %M", "%Y%m%d %H%M%S", "%Y%m%d%H", "%Y%m %d%H%M"]
)
def test_times_without_a_header(tmp_path, stamp):
    count, content = len(stamp.split()), text("", f"{{t:{stamp}}} {{h}} {{p}}")
    columns = {"hs": str(count + 1), "tp": str(count + 2)}
    assert_is_the_record(reading(tmp_path, content, columns=columns).record)


def test_times_that_are_unclear_or_not_found(tmp_path):
    content, columns = text("", "{t:%y %m %d %H} {h} {p}"), {"hs": "5", "tp": "6"}
    assert reading(tmp_path, content, columns=columns).error.about == "date_order"
    assert_is_the_record(reading(tmp_path, content, columns=columns, date_order="ymd").record)
    assert "No times" in cautions(reading(tmp_path, text("when,hs,tp", "{t:%j.%H},{h},{p}")))


@pytest.mark.parametrize(
    ("calendar", "origin", "days", "first"),
    [
        ("noleap", "1950-01-01", 70 * 365 + 59, datetime(2020, 3, 1)),
        ("360_day", "1950-01-01", 70 * 360 + 60, datetime(2020, 3, 1)),
        ("julian", "1900-01-01", 60, datetime(1900, 3, 1)),
        ("standard", "1-1-1", 711_128, datetime(1948, 1, 1)),  # as in the NCEP reanalysis
    ],
)
def test_calendars(tmp_path, calendar, origin, days, first):
    attributes = {"units": f"days since {origin}", "calendar": calendar}
    content = netcdf(days + np.arange(40) / 8, attributes)
    assert reading(tmp_path, content).record.time[0] == np.datetime64(first)


def test_advice_that_was_taken_is_not_repeated(tmp_path):
    content = text(rows=[(t, 10_000 * h, p) for t, h, p in ROWS])
    error = reading(tmp_path, content, units={"hs": "cm"}, skip=("codes",)).error
    assert "Read in cm" in str(error) and "hs=cm" not in str(error)
    assert reading(tmp_path, table(), period="tp").record.period == approx(TP)


@pytest.mark.parametrize(("times", "layers", "count"), [(10**7, 1, 40), (100, 5 * 10**6, 1)])
def test_a_small_netcdf_file_cannot_declare_gigabytes(tmp_path, times, layers, count):
    dataset = netCDF4.Dataset("made-up", "w", memory=1)
    dataset.createDimension("time", times)
    dataset.createDimension("depth", layers)
    dataset.createVariable("time", "f8", ("time",), zlib=True).units = "hours since 2000-01-01"
    for name in ["hs", *(f"x{i}" for i in range(1, count))]:
        dataset.createVariable(name, "f4", ("time", "depth"), zlib=True)
    content = bytes(dataset.close())
    tracemalloc.start()
    error = reading(tmp_path, content).error
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert error.about == "source" and peak < 20e6
