"""Spectra in every format give the closed forms of a Pierson-Moskowitz sea."""

import json
from pathlib import Path

import netCDF4
import numpy as np
import pytest
from pytest import approx
from scipy.io import savemat

from engine import ReadOptions
from engine.records.reading import spectra
from engine.records.reading.formats import subprocess_reader
from engine.records.reading.reader import read
from tests.engine.records.files import reading
from tests.engine.records.simulated_spectra import (
    ANGLES,
    FREQUENCY,
    FROM,
    HS,
    TIMES,
    SameProcess,
    assert_is_the_sea,
    netcdf,
    per_degree,
    pierson_moskowitz,
)
from tests.support import real

RADIAN = 180 / np.pi
SEAS = np.array([per_degree(hs) for hs in HS])
CLOCK = {"time": ("time", 3 * np.arange(4), {"units": "hours since 1998-03-14"})}
BANDS = np.r_[0.02, np.arange(325, 926, 50) / 1e4, np.arange(10, 36) / 100]
BANDS = np.r_[BANDS, np.arange(365, 486, 20) / 1e3]


@pytest.fixture(autouse=True)
def same_process(monkeypatch):
    monkeypatch.setattr(subprocess_reader, "_Child", SameProcess)


def numbers(values, form=".6e", separator=" "):
    return separator.join(format(value, form) for value in np.ravel(values))


def table(header="#YY  MM DD hh mm", stamp="%Y %m %d %H %M", separator=" ", frequency=FREQUENCY):
    lines = [separator.join([*header.split(), numbers(frequency, ".6f", separator)])]
    for time, hs in zip(TIMES, HS, strict=True):
        density = numbers(pierson_moskowitz(hs, frequency), ".6e", separator)
        lines.append(f"{time:{stamp}}".replace(" ", separator) + separator + density)
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    "content",
    [
        table(),
        table("YY MM DD hh", "%y %m %d %H"),
        table("YYYY MM DD hh", "%Y %m %d %H"),
        table("YYYY MM DD hh mm").replace("\n", "\r"),
        table().replace("\n", "\r\n").encode("utf-16"),
        table().encode("utf-16-be"),
        table().encode("utf-8-sig"),
        table(separator=","),
        table(separator="\t"),
        table(separator=";").replace(".", ","),
        table("time", "%Y-%m-%dT%H:%MZ", ","),
        table("time", "%Y-%m-%d %H:%M"),
        table("date time", "%d/%m/%Y %H:%M", ";"),
    ],
    ids=range(13),
)
def test_a_table_of_spectra_in_any_spelling(tmp_path, content):
    assert_is_the_sea(reading(tmp_path, content).record, direction=False)


def test_the_simulated_ndbc_case():
    record = read(Path(__file__).parent / "spectra/spectral_density.txt", ReadOptions()).record
    assert (len(record.hs), record.period_kind) == (240, "tp")
    assert (record.hs.max(), record.hs.mean()) == approx((3.719, 1.0732), abs=5e-4)
    assert record.period.mean() == approx(7.1326, abs=1e-4)


@pytest.mark.parametrize("live", [False, True])
def test_ndbcs_uneven_bands_have_their_own_widths(tmp_path, live):
    """One band at a time holds 100 m²/Hz, on either side of each change of width."""
    lines = ["#YY  MM DD hh mm " + numbers(BANDS, ".4f")]
    if live:
        lines = ["#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) spec_2 (freq_2) ... >"]
    for time, peak in zip(TIMES, (0.0925, 0.1, 0.35, 0.365), strict=True):
        density = np.isclose(BANDS, peak) * (100.0 if peak < 0.2 else 1.0)
        pairs = (f"{s:.3f} ({f:.3f})" for s, f in zip(density[1:], BANDS[1:], strict=True))
        cells = "9.999 " + " ".join(pairs) if live else numbers(density, ".2f")
        lines.append(f"{time:%Y %m %d %H %M} {cells}")
    record = reading(tmp_path, "\n".join(lines), skip=("spikes", "impossible")).record
    assert record.hs == approx(4 * np.sqrt([0.5, 1, 0.01, 0.02]))
    assert record.period == approx(1 / np.array([0.0925, 0.1, 0.35, 0.365]))


def test_missing_bands_and_cut_rows_give_no_sea_state(tmp_path):
    header, *rows = table().splitlines()
    cells = rows[2].split()
    cells[30] = "999.00"
    content = "\n".join([header, *rows[:2], " ".join(cells), rows[3][:400]])
    assert_is_the_sea(reading(tmp_path, content).record, direction=False, count=2)


def test_years_joined_end_to_end_keep_their_own_frequencies(tmp_path):
    old = table("YY MM DD hh", "%y %m %d %H").splitlines()
    new = table(frequency=FREQUENCY[3:]).splitlines()
    content = "\n".join([*old[:3], new[0], *new[3:]])
    assert_is_the_sea(reading(tmp_path, content).record, direction=False)


@pytest.mark.parametrize("cell", ["245", "62", "0.62"])
def test_ndbcs_directions_and_spreading_are_not_taken_for_density(tmp_path, cell):
    rows = [f"{time:%Y %m %d %H %M} " + f"{cell} " * len(BANDS) for time in TIMES]
    content = "\n".join(["#YY  MM DD hh mm " + numbers(BANDS, ".4f"), *rows])
    assert "directions or spreading" in str(reading(tmp_path, content).error)


def test_a_sector_of_directions_and_a_closed_circle():
    assert spectra.collapse(np.ones(5), np.array([340.0, 350, 0, 10, 20]))[0] == approx(50)
    assert spectra.collapse(np.ones(5), np.array([0.0, 90, 180, 270, 360]))[0] == approx(360)


def swan(cartesian=False, energy=False, two_dimensions=True):
    """The second location has the sea; the first is dry."""
    scale = 1025 * 9.81 if energy else 1
    word = "CDIR" if cartesian else "NDIR"
    lines = ["SWAN   1", "$ simulated", "TIME", "1", "LONLAT", "2", "-3.0 55.0", "-3.5 55.0"]
    lines += ["AFREQ", f"{len(FREQUENCY)} frequencies", numbers(FREQUENCY, separator="\n")]
    quantity = ["EnDens", "J/m2/Hz", "-99"] if energy else ["VaDens", "m2/Hz", "-99"]
    if two_dimensions:
        angles = 270 - ANGLES if cartesian else ANGLES
        lines += [word, "24", numbers(angles, separator="\n"), "QUANT", "1", *quantity]
    else:
        lines += ["QUANT", "3", *quantity, word, "degr", "-999", "DSPRDEGR", "degr", "-9"]
    for time, hs in zip(TIMES, HS, strict=True):
        lines += [f"{time:%Y%m%d.%H%M%S}     date and time", "NODATA"]
        if two_dimensions:
            lines += ["FACTOR", f"{1e-12 * scale}"]
            lines += [numbers(row * 1e12, ".0f") for row in per_degree(hs)]
        else:
            angle = (270 - FROM) % 360 if cartesian else FROM
            rows = [f"{s * scale} {angle} 30" for s in pierson_moskowitz(hs)]
            lines += ["LOCATION 2", "-99 -999 -9", *rows[1:]]
    return "\n".join(lines) + "\n"


def wavewatch_text():
    going_to = (90 - 15 * np.arange(24)) % 360
    lines = [f"'WAVEWATCH III SPECTRA'  {len(FREQUENCY)}  24  2 'simulated'", numbers(FREQUENCY)]
    lines.append(numbers(np.radians(going_to), ".2e"))
    for time, hs in zip(TIMES, HS, strict=True):
        lines.append(f"{time:%Y%m%d %H%M%S}")
        for name, lon, height in (("lee", -118.32, hs / 2), ("open sea", -119.5, hs)):
            lines.append(f"'{name:10}'  33.62{lon:7.2f}  487.9   8.20 143.8   0.03 285.6")
            lines += [numbers(row * RADIAN) for row in per_degree(height, going_to + 180).T]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("two_dimensions", [True, False])
@pytest.mark.parametrize("other_conventions", [True, False])
def test_swan_text(tmp_path, two_dimensions, other_conventions):
    content = swan(other_conventions, other_conventions, two_dimensions)
    assert_is_the_sea(reading(tmp_path, content, station="2").record)


def test_wavewatch_text_and_its_stations(tmp_path):
    content = wavewatch_text()
    asked = reading(tmp_path, content)
    assert (asked.error.about, asked.stations) == ("station", ["lee", "open sea"])
    record = reading(tmp_path, content, station="open sea").record
    assert_is_the_sea(record)
    assert record.columns["wind_direction"] == approx(143.8)
    assert_is_the_sea(reading(tmp_path, content, point=(33.6, 240.5)).record)
    assert "km from the point" in str(reading(tmp_path, content, point=(33.6, 119.5)).error)
    pooled = reading(tmp_path, content, station="all", skip=("duplicates",)).record
    assert sorted(pooled.hs) == approx(sorted([*HS, *HS / 2]), rel=1e-3)


def test_files_of_different_stations_are_not_mixed(tmp_path):
    alone = swan().replace("2\n-3.0 55.0\n", "1\n").replace("NODATA\n", "")
    asked = reading(tmp_path, alone, alone.replace("-3.5 55.0", "-4.5 55.0"))
    assert (asked.error.about, asked.stations) == ("station", ["55 -3.5", "55 -4.5"])


@pytest.mark.parametrize(
    "content", [swan(), swan(two_dimensions=False), wavewatch_text(), table()], ids=range(4)
)
def test_damaged_text_is_read_or_refused_clearly(tmp_path, content):
    data, random = content.encode(), np.random.default_rng(1)
    for place in [*random.integers(0, 1500, 15), *random.integers(0, len(data), 10)]:
        flipped = data[:place] + bytes([random.integers(256)]) + data[place + 1 :]
        for damaged in (data[:place], flipped):
            result = reading(tmp_path, damaged, station="all")
            assert result.error or np.isfinite(result.record.hs).all()


def test_a_model_file_that_is_cut_short_is_refused(tmp_path):
    for content in (swan(), wavewatch_text()):
        assert "cut short" in str(reading(tmp_path, content[:-3000], station="all").error)


def model(name, values, units, angles=ANGLES, angle_attributes=None, **more):
    return CLOCK | {
        "frequency": ("frequency", FREQUENCY, {"units": "s-1"}),
        "direction": ("direction", angles, angle_attributes or {}),
        name: ("time station frequency direction", values[:, None], {"units": units} | more),
    }


GOING_TO = ((ANGLES + 180) % 360, {"standard_name": "sea_surface_wave_to_direction"})
CF = {"standard_name": "sea_surface_wave_directional_variance_spectral_density"}
WAVEWATCH = model("efth", SEAS * RADIAN, "m2 s rad-1", *GOING_TO)
IN_RADIANS = {"units": "radians"}
NETCDF = {
    "wavewatch": lambda: netcdf(WAVEWATCH),
    "logarithm": lambda: netcdf(
        model("efth", np.log10(SEAS * RADIAN + 1e-12), "log10(m2 s rad-1 +1E-12)", *GOING_TO)
    ),
    "swan": lambda: netcdf(
        model("density", SEAS * RADIAN, "m2 s rad-1", ANGLES / RADIAN, IN_RADIANS, **CF)
    ),
    "cartesian": lambda: netcdf(
        model("density", SEAS * RADIAN, "m2 s rad-1", (270 - ANGLES) / RADIAN, IN_RADIANS, **CF),
        Directional_convention="cartesian",
    ),
    "ndbc": lambda: netcdf(
        CLOCK
        | {
            "frequency": ("frequency", FREQUENCY, {}),
            "spectral_wave_density": (
                "time frequency",
                [pierson_moskowitz(hs) for hs in HS],
                {"units": "(meter * meter)/Hz"},
            ),
            "mean_wave_dir": ("time frequency", np.full((4, len(FREQUENCY)), FROM), {}),
            "wave_spectrum_r1": ("time frequency", np.full((4, len(FREQUENCY)), 0.7), {}),
        }
    ),
}


@pytest.mark.parametrize("kind", NETCDF)
def test_netcdf_spectra(tmp_path, kind):
    assert_is_the_sea(reading(tmp_path, NETCDF[kind]()).record)


def test_wwm_holds_wave_action(tmp_path):
    sigma = 2 * np.pi * FREQUENCY
    action = SEAS * RADIAN / (2 * np.pi) / sigma[:, None]
    variables = {
        "SPSIG": ("nfreq", sigma, {}),
        "SPDIR": ("ndir", ANGLES / RADIAN, {}),
        "AC": ("time nbstation nfreq ndir", action[:, None], {}),
    }
    assert_is_the_sea(reading(tmp_path, netcdf(CLOCK | variables)).record, direction=False)


def test_era5_spectra_on_a_grid_with_land(tmp_path):
    frequency = 0.03453 * 1.1 ** np.arange(30)
    seas = np.array([per_degree(hs, 187.5 + 15 * np.arange(24), frequency) for hs in HS]) * RADIAN
    grid = np.full((4, 30, 24, 2, 2), np.nan)
    grid[..., 1, 1] = np.log10(np.where(seas > 1e-9, seas, np.nan))
    content = netcdf(
        CLOCK
        | {
            "frequency": ("frequency", np.arange(1, 31), {}),
            "direction": ("direction", np.arange(1, 25), {}),
            "latitude": ("latitude", [50.5, 50], {}),
            "longitude": ("longitude", [350, 350.5], {}),
            "d2fd": ("time frequency direction latitude longitude", grid, {}),
        }
    )
    record = reading(tmp_path, content, point=(50, -9.5)).record
    # The share of m0 below the top of the last band is exp(-1.25 (fp/f)⁴).
    assert record.hs == approx(HS * np.exp(-0.625 * (0.1 / 0.574) ** 4), rel=2e-3)
    assert record.columns["direction"] == approx(FROM, abs=0.1)
    assert "nearest with data is 50, 350.5" in str(
        reading(tmp_path, content, point=(50, -10)).error
    )


def test_an_unknown_unit_of_density_is_refused(tmp_path):
    assert "J m-2" in str(reading(tmp_path, netcdf(model("efth", SEAS, "J m-2 s rad-1"))).error)


def test_a_file_with_its_own_hs_is_not_read_from_its_spectra(tmp_path):
    own = {"hs": ("time", HS + 1, {"units": "m"}), "tp": ("time", HS + 8, {"units": "s"})}
    assert reading(tmp_path, netcdf(WAVEWATCH | own)).record.hs == approx(HS + 1)


def test_spotter_json(tmp_path):
    going = np.radians(270 - FROM)
    held = [
        {
            "timestamp": f"{time.isoformat()}.000Z",
            "frequency": FREQUENCY.tolist(),
            "varianceDensity": pierson_moskowitz(hs).tolist(),
            "a1": [0.8 * np.cos(going)] * len(FREQUENCY),
            "b1": [0.8 * np.sin(going)] * len(FREQUENCY),
        }
        for time, hs in zip(TIMES, HS, strict=True)
    ]
    content = json.dumps({"data": {"spotterId": "SPOT-0", "frequencyData": held}})
    assert_is_the_sea(reading(tmp_path, content).record)


def test_nortek_nmea(tmp_path):
    pytest.importorskip("wavespectra")
    rest = "1.9,2.4,3.1,7.1,10.0,7.3,340,30,350,0.8,20.1,0,0,0.2,120,0000*00"
    lines = [f"$PNORW,{t:%m%d%y,%H%M%S},3,4,{hs},{rest}" for t, hs in zip(TIMES, HS, strict=True)]
    record = reading(tmp_path, "\r\n".join(lines)).record
    assert (record.time.tolist(), record.hs.tolist()) == (TIMES, HS.tolist())
    assert [record.columns[role][0] for role in ("tp", "tz", "direction")] == [10, 7.1, 350]


def triaxys(time, hs):
    frequency, angles = np.arange(1, 257) / 100, np.arange(0, 361, 30)
    lines = ["TRIAXYS BUOY DATA REPORT", "VERSION = WV", "TYPE    = DIRECTIONAL SPECTRUM"]
    lines += [f"DATE = {time:%Y-%m-%d %H:%M}(UTC)", "NUMBER OF FREQUENCIES = 256"]
    lines += ["INITIAL FREQUENCY (Hz) = 0.01", "FREQUENCY SPACING (Hz) = 0.01"]
    lines += ["DIRECTION SPACING (DEG) = 30", "ROWS = FREQUENCIES"]
    return "\n".join([*lines, *map(numbers, per_degree(hs, angles, frequency))])


def datawell(time, hs):
    density = pierson_moskowitz(hs)
    head = [1, 100 * hs, 7.1, f"{density.max():E}", 25, 19, 7, 0, 0, 0, 213, 68]
    bands = zip(FREQUENCY, density / density.max(), strict=True)
    return "\n".join([*map(str, head), *(f"{f:.6f},{s:E},{FROM},30,0,2" for f, s in bands)])


def obscape(time, hs):
    seconds = np.datetime64(time, "s").astype(int)
    head = [f"# Timestamp = {seconds}", "# Columns [deg] = 0,15,30 ... 345"]
    head.append(f"# Rows [Hz] = {numbers(FREQUENCY, separator=',')}")
    rows = per_degree(hs, np.arange(0, 360, 15)) * RADIAN
    return "\n".join([*head, *(numbers(row, separator=",") for row in rows)])


@pytest.mark.parametrize("write", [triaxys, datawell, obscape])
def test_instruments_with_a_file_for_each_time(tmp_path, write):
    pytest.importorskip("wavespectra")
    paths = [tmp_path / f"buoy}}{time:%Y-%m-%dT%Hh%M}Z.txt" for time in TIMES]
    for path, time, hs in zip(paths, TIMES, HS, strict=True):
        path.write_text(write(time, hs))
    assert_is_the_sea(read(paths, ReadOptions()).record)


def test_xwaves(tmp_path):
    pytest.importorskip("wavespectra")
    times = [time.timetuple()[:6] for time in TIMES]
    held = {"td": times, "fd": FREQUENCY, "thetad": ANGLES, "spec2d": SEAS * RADIAN}
    savemat(tmp_path / "sea.mat", held)
    assert_is_the_sea(read(tmp_path / "sea.mat", ReadOptions()).record)


@pytest.mark.parametrize("writer", ["to_netcdf", "to_json", "to_swan", "to_ww3"])
def test_what_wavespectra_writes(tmp_path, writer):
    pytest.importorskip("wavespectra")
    import xarray

    axes = {"time": TIMES, "site": [1], "freq": FREQUENCY, "dir": ANGLES}
    place = {"lat": ("site", [55.0]), "lon": ("site", [3.0])}
    dataset = xarray.Dataset({"efth": (list(axes), SEAS[:, None])} | place, axes)
    getattr(dataset.spec, writer)(str(tmp_path / "sea"))
    record = read(tmp_path / "sea", ReadOptions()).record
    assert record.time.tolist() == TIMES
    assert record.hs == approx(HS, rel=2e-3)
    assert record.columns["direction"] == approx(FROM, abs=0.1)


@pytest.mark.parametrize(
    ("name", "reader", "site"),
    [("ww3_point_spectra.nc", "read_ww3", 1), ("octopus_spectra.oct", "read_octopus", 0)],
)
def test_real_spectra_agree_with_wavespectra(name, reader, site):
    (path,) = real(f"formats/{name}")
    peer = getattr(pytest.importorskip("wavespectra"), reader)(str(path)).isel(site=site).spec
    values = read(path, ReadOptions(station="2" if site else "")).record.columns
    assert values["hs"] == approx(peer.hs(tail=False).values, rel=1e-5)
    assert values["tp"] == approx(peer.tp(smooth=False).values, rel=1e-5)
    assert values["tz"] == approx(peer.tm02().values, rel=1e-5)
    assert values["te"] == approx((peer.momf(-1) / peer.momf(0)).values, rel=1e-5)
    sine, cosine = ((moment * peer.df).sum("freq").values for moment in peer.momd(1))
    assert values["direction"] == approx(
        (270 - np.degrees(np.arctan2(sine, cosine))) % 360, abs=0.01
    )


def test_a_real_year_of_ndbc_spectra():
    record = read(real("formats/ndbc_spectra_46042_1996.txt.gz"), ReadOptions()).record
    assert len(record.hs) == 8600
    assert (record.hs.max(), record.hs.mean()) == approx((6.468, 2.193), abs=5e-4)


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ((10**9, 1, 30, 24), "A record may hold"),
        ((10**7, 1, 30, 24), "A record may hold"),
        ((4, 10**9, 30, 24), "too large a grid"),
        ((4, 1, 10**9, 24), "too large a grid"),
    ],
)
def test_a_small_netcdf_file_that_declares_huge_spectra_is_refused(tmp_path, sizes, words):
    dimensions = ("time", "station", "frequency", "direction")
    with netCDF4.Dataset(tmp_path / "huge.nc", "w") as dataset:
        for name, size in zip(dimensions, sizes, strict=True):
            dataset.createDimension(name, size)
            dataset.createVariable(name, "f4", name, chunksizes=[1])
        dataset["time"].units = "hours since 2000-01-01"
        dataset.createVariable("efth", "f4", dimensions, chunksizes=[1] * 4)
    assert words in str(read(tmp_path / "huge.nc", ReadOptions()).error)
