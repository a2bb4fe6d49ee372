"""What a made-up file says of its units, flags, directions, clock and place is heeded."""

import json
from datetime import timedelta

import netCDF4
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from engine import read_record
from engine.records.reading.options import Question
from tests.engine.records.files import HS, TIMES, TP, assert_is_the_record, reading

ISO = [f"{t:%Y-%m-%d %H:%M}" for t in TIMES]
WAVES = {"time": ISO, "Hs": HS, "Tp": TP}
WIND = 5 + np.arange(len(HS)) % 7
STORM = np.isin(np.arange(len(HS)), [50, 51, 52])
YEARS = np.arange(1990, 2010)
MAXIMA = 7 + YEARS % 5 / 2
FIRST_HALF = np.arange(len(HS)) < 80


def csv(columns, above=""):
    return above + "\n" * bool(above) + pd.DataFrame(columns).to_csv(index=False)


def cautions(record):
    return " ".join(str(note) for note in record.notes if str(note).startswith("Warning"))


def netcdf(axes, variables):
    dataset = netCDF4.Dataset("made-up", "w", memory=1)
    axes = {"time": (3.0 * np.arange(len(HS)), "hours since 2003-01-25")} | axes
    for name, (values, unit) in axes.items():
        dataset.createDimension(name, len(values))
        axis = dataset.createVariable(name, "f8", (name,))
        axis[:], axis.units = values, unit
    for name, (values, attributes) in variables.items():
        variable = dataset.createVariable(name, "f8", tuple(axes))
        variable[:] = np.reshape(values, variable.shape)
        variable.setncatts(attributes)
    return bytes(dataset.close())


@pytest.mark.parametrize(
    ("mean", "most"),
    [("Mean Hs (m)", "Max Hs (m)"), ("Hs_avg", "Hs_max"), ("Annual mean Hs", "Annual max Hs")],
)
def test_maxima_win_over_means(tmp_path, mean, most):
    means = {"Year": YEARS, mean: MAXIMA / 4}
    assert reading(tmp_path, csv(means | {most: MAXIMA})).record.hs == approx(MAXIMA)
    assert "seems to hold means" in str(reading(tmp_path, csv(means)).error)


def test_seasons_label_a_list(tmp_path):
    for labels in ([f"{y}/{y + 1}" for y in YEARS], [f"{y}/{(y + 1) % 100:02}" for y in YEARS]):
        record = reading(tmp_path, csv({"Winter": labels, "Hs": MAXIMA})).record
        assert record.hs == approx(MAXIMA)
        assert record.listing.years_of(record.time).tolist() == YEARS.tolist()


@pytest.mark.parametrize(
    ("time", "above"),
    [
        *(([f"{t} {zone}" for t in ISO], "") for zone in ("AEST", "PST", "PDT", "AMT")),
        ([f"{t:%Y-%m-%d %I:%M %p} PST" for t in TIMES], ""),
        ([2003 + (24 + i / 8) / 365 for i in range(len(HS))], ""),
        ([1120 * 86400 + 10800 * i for i in range(len(HS))], "# time: seconds since 2000-01-01"),
        ([24 + i / 8 for i in range(len(HS))], "# Times are days since 2003-01-01."),
    ],
)
def test_times(tmp_path, time, above):
    assert_is_the_record(reading(tmp_path, csv(WAVES | {"time": time}, above)).record)


def test_clocks(tmp_path):
    def wind(heading, hours):
        return csv({heading: [t + timedelta(hours=hours) for t in TIMES], "wind_speed": WIND})

    for waves, joined, doubt in [
        ("time", wind("Time (UTC+10)", 10), True),
        ("Time (UTC)", wind("Time (GMT-03:30)", -3.5), False),
        ("Time (UTC+10)", wind("Time (UTC+1)", -9), False),
        ("Time (AEST)", wind("Time (UTC)", 0), True),
    ]:
        record = reading(tmp_path, csv({waves: ISO, "Hs": HS, "Tp": TP}), joined).record
        assert_is_the_record(record)
        assert record.columns["wind_speed"] == approx(WIND)
        assert bool(cautions(record)) == doubt
    alone = reading(tmp_path, csv({"Time (UTC+10)": ISO, "Hs": HS, "Tp": TP})).record
    assert_is_the_record(alone)
    assert "kept as written, in UTC+10" in str(alone.notes[0])
    local = [f"{t + timedelta(hours=10)}" for t in TIMES]
    hourly = {"time": local, "hs": HS.tolist(), "tp": TP.tolist()}
    document = json.dumps({"utc_offset_seconds": 36000, "hourly": hourly})
    assert_is_the_record(reading(tmp_path, document).record)


def test_joined_places(tmp_path):
    def at(north, name, values):
        axes = {"latitude": ([north], "degrees_north"), "longitude": ([2], "degrees_east")}
        return netcdf(axes, {name: (values, {})})

    waves = at(60, "swh", HS)
    assert "2,224 km" in str(reading(tmp_path, waves, at(40, "pp1d", TP)).error)  # 20° of arc
    near = reading(tmp_path, waves, csv({"time": ISO, "lat": 60.1, "lon": 2, "Tp": TP})).record
    assert_is_the_record(near)
    assert "11 km away" in str(near.notes[0])
    assert not cautions(near)
    assert "222 km away" in cautions(reading(tmp_path, waves, at(58, "wspd", WIND)).record)


def test_distant_sites_are_not_strung_together(tmp_path):
    two = csv(WAVES | {"lat": np.where(FIRST_HALF, 60, 45), "lon": 2})
    assert isinstance(reading(tmp_path, two).error, Question)
    assert reading(tmp_path, two, station="60 2").record.hs == approx(HS[:80])
    stray = np.where(np.arange(len(HS)) == 9, 12, 60)
    for lat in (np.linspace(60, 55, len(HS)), np.where(FIRST_HALF, 60, 60.1), stray):
        record = reading(tmp_path, csv(WAVES | {"lat": lat, "lon": 2})).record
        assert_is_the_record(record)
        assert not record.notes


@pytest.mark.parametrize(
    ("heading", "above", "written"),
    [
        ("Dir (deg to)", "", 270),
        ("Wave propagation direction (deg)", "", 270),
        ("Wave direction (nautical, going to)", "", 270),
        ("Dir", "# Direction convention: going to", 270),
        ("Dir", "# Wave directions are in degrees, going towards", 270),
        ("Dir", "# Dir: direction the waves travel to", 270),
        ("MWD", "# Convention: oceanographic", 270),
        ("Dir", "# Wave direction: measured clockwise from north towards east", 90),
        ("Dir", "# Wave direction: coming from, current direction: going to", 90),
        ("Dir", "# National Oceanographic Centre", 90),
    ],
)
def test_conventions(tmp_path, heading, above, written):
    record = reading(tmp_path, csv(WAVES | {heading: written}, above)).record
    assert record.columns["direction"] == approx(90)
    assert not cautions(record)


def test_convention_in_a_comment_or_unsettled(tmp_path):
    going = HS * 0 + 270, {"comment": "direction waves are going to"}
    file = netcdf({}, {"hs": (HS, {}), "tp": (TP, {}), "dir": going})
    assert reading(tmp_path, file).record.columns["direction"] == approx(90)
    vague = csv(WAVES | {"Dir": 90}, "# Direction convention: see the manual")
    assert "do not settle" in cautions(reading(tmp_path, vague).record)


def test_bare_directions(tmp_path):
    other = csv({"time": ISO, "Speed (knots)": WIND, "Direction": 270})
    record = reading(tmp_path, csv(WAVES), other).record
    assert set(record.columns) == {"hs", "tp"}
    assert "“Speed (knots)” does not say" in cautions(record)
    current = WAVES | {"Current speed": 0.5, "Direction": 270}
    assert "follows “Current speed”" in cautions(reading(tmp_path, csv(current)).record)
    both = reading(tmp_path, csv(current | {"Wave direction": 90})).record
    assert both.columns["direction"] == approx(90)


@pytest.mark.parametrize(
    ("heading", "bad", "good", "above"),
    [
        ("Hs_flag", "1", "", ""),
        ("Hs_flag", "X", "", ""),
        ("valid", False, True, ""),
        ("Hs_invalid", 1, 0, ""),
        ("Q_Hs", 4, 1, ""),
        ("Hs_status", "error", "no error", ""),
        ("Hs_qc", "B", "G", ""),
        ("Hs_flag", 1, 0, "# flag: 0 = good, 1 = bad"),
        ("Hs_flag", 5, 1, "# flags: 1 good, 5 bad"),
        ("Hs_flag", 0, 3, "# Quality flags\n# 3: good\n# 0: failed"),
    ],
)
def test_flags(tmp_path, heading, bad, good, above):
    columns = WAVES | {"Hs": np.where(STORM, 9.5, HS), heading: np.where(STORM, bad, good)}
    assert reading(tmp_path, csv(columns, above)).record.hs == approx(HS[~STORM])


def test_minority_flag_on_the_highest_sea(tmp_path):
    columns = WAVES | {"Hs": np.where(STORM, 9.5, HS), "Hs_flag": np.where(STORM, 7, 0)}
    assert "9.5 m, has the flag “7”" in cautions(reading(tmp_path, csv(columns)).record)


def test_units(tmp_path):
    feet = WAVES | {"Hs": HS / 0.3048}
    frame = pd.DataFrame(feet)
    frame.attrs = {"units": {"Hs": "ft"}}
    assert read_record(frame).hs == approx(HS)
    for file in (
        csv(feet, "# Units: wave heights in feet"),
        csv(feet | {"units": "ft"}),
        frame.to_parquet(),
    ):
        assert_is_the_record(reading(tmp_path, file).record)
    assert reading(tmp_path, csv(feet, "# Units: feet")).error.about == "unit_hs"
    harmless = "# Water depth: 100 ft\n# Format: YYYY-MM-DD hh:mm"
    assert_is_the_record(reading(tmp_path, csv(WAVES, harmless)).record)
    speeds = WAVES | {"wind_speed": WIND * 3600 / 1852, "CurrentSpeed_cms": 4}
    record = reading(tmp_path, csv(speeds, "# wind_speed: wind speed in knots")).record
    assert record.columns["wind_speed"] == approx(WIND)
    assert record.columns["current"] == approx(0.04)
    record = reading(tmp_path, csv(WAVES | {"wind_speed_bft": 5})).record
    assert "wind_speed" not in record.columns
    assert "bft" in cautions(record)


@pytest.mark.parametrize(
    ("axis", "unit", "scale"),
    [
        ("Hz", "cm2/Hz/deg", 1e4),
        ("rad/s", "m2 s rad-1 deg-1", 1 / (2 * np.pi)),
        ("rad/s", "m2 s rad-2", 180 / np.pi / (2 * np.pi)),
    ],
)
def test_spectral_units(tmp_path, axis, unit, scale):
    hertz = np.linspace(0.04, 0.2, 17)
    shape = np.exp(-(((hertz - 0.1) / 0.015) ** 2) / 2) / (0.015 * np.sqrt(2 * np.pi))
    density = (HS[:, None, None] / 4) ** 2 * shape[:, None] * np.array([0, 1 / 90, 0, 0])
    axes = {
        "freq": (hertz * (1 if axis == "Hz" else 2 * np.pi), axis),
        "dir": ([0, 90, 180, 270], "degree"),
    }
    record = reading(tmp_path, netcdf(axes, {"efth": (density * scale, {"units": unit})})).record
    assert record.hs == approx(HS, rel=1e-3)
    assert record.period == approx(10)


def test_period_of_the_same_point(tmp_path):
    file = csv({"time": ISO, "Hs_A": HS, "Tp_B": TP + 3, "Tz_A": TP})
    assert_is_the_record(reading(tmp_path, file).record, "tz")


def test_first_row_in_full_width_digits(tmp_path):
    wide = str.maketrans("0123456789.", "０１２３４５６７８９．")
    columns = {k: [str(v[0]).translate(wide), *v[1:]] for k, v in (("Hs", HS), ("Tp", TP))}
    assert_is_the_record(reading(tmp_path, csv(WAVES | columns)).record)


def test_one_year_is_singular(tmp_path):
    time = pd.date_range("2003", periods=1460, freq="6h")
    (path := tmp_path / "year.csv").write_text(csv({"time": time, "Hs": np.resize(HS, 1460)}))
    assert "only 1 year of data" in cautions(read_record(path))


def test_a_zone_with_spaces_in_its_heading_is_heeded(tmp_path):
    waves = csv({"Time (UTC + 1)": ISO, "Hs": HS, "Tp": TP})
    assert any("UTC+1" in note.text for note in reading(tmp_path, waves).record.notes)


def test_a_long_header_is_not_taken_for_a_remark_on_units(tmp_path):
    """Its first headings tell it. They were once drawn from a set, whose order varies by run."""
    columns = WAVES | {"draught (ft)": HS} | {f"spare{i}": HS for i in range(300)}
    assert_is_the_record(reading(tmp_path, csv(columns).replace(",", "\t")).record)
