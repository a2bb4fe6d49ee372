import io

import netCDF4
import numpy as np
import openpyxl
import pytest

from tests.engine.records.files import HS, ROWS, TP, assert_is_the_record, reading


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


def test_workbook_with_a_sheet_that_describes_the_columns(tmp_path):
    data = [["Site 4"], [], ["when", "h", "tp"], *((t, 100 * h, p) for t, h, p in ROWS)]
    about = [["h", "significant wave height", "cm"]]
    assert_is_the_record(reading(tmp_path, workbook(About=about, Data=data)).record)


def test_workbook_with_two_records_asks_which(tmp_path):
    sheet = [["time", "hs", "tp"], *ROWS]
    content = workbook(North=sheet[:20], South=sheet)
    assert "“North”, “South”" in str(reading(tmp_path, content).error)
    assert_is_the_record(reading(tmp_path, content, sheet="South").record)


def netcdf(tmp_path, kind, others, at, flags=None):
    """Packed Hs and Tp, filled everywhere but at the index `at` of the dimensions `others`."""
    with netCDF4.Dataset(tmp_path / "made.nc", "w", format=kind) as out:
        for name, values in {"t": 3.0 * np.arange(len(HS)), **others}.items():
            out.createDimension(name, len(values))
            out.createVariable(name, "f8", (name,))[:] = values
        out["t"].units = "hours since 2003-01-25 00:00:00"
        names = {
            "a": ("sea_surface_swell_wave_significant_height", HS / 2),
            "b": ("sea_surface_wave_significant_height", HS),
            "c": ("sea_surface_wave_period_at_variance_spectral_density_maximum", TP),
        }
        for name, (standard, values) in names.items():
            packed = out.createVariable(name, "i2", ("t", *others), fill_value=-32767)
            packed.setncatts({"standard_name": standard, "scale_factor": 0.01, "add_offset": 5.0})
            packed[(slice(None), *at)] = values
        if flags is not None:
            marks = out.createVariable("b_QC", "i1", ("t",))
            marks.setncatts({"flag_values": [1, 2], "flag_meanings": "good_data bad_data"})
            marks[:] = flags
    return (tmp_path / "made.nc").read_bytes()


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF4"])
def test_netcdf_with_a_depth_axis(tmp_path, kind):
    content = netcdf(tmp_path, kind, {"DEPTH": [-10, 0, 3]}, (1,))
    assert_is_the_record(reading(tmp_path, content).record)
    assert "damaged" in str(reading(tmp_path, content[:200]).error)


def test_netcdf_flags_follow_their_stated_meanings(tmp_path):
    content = netcdf(tmp_path, "NETCDF4", {}, (), flags=np.where(np.arange(len(HS)) < 5, 2, 1))
    assert reading(tmp_path, content).dropped.counts == {"flagged by the provider": 5}


def test_netcdf_grid(tmp_path):
    content = netcdf(tmp_path, "NETCDF4", {"lat": [54, 53], "lon": [357, 358, 359]}, (1, 2))
    assert "grid of 6 points" in str(reading(tmp_path, content).error)
    assert "nearest with data is 53, 359" in str(reading(tmp_path, content, point=(54, -3)).error)
    assert "outside the grid" in str(reading(tmp_path, content, point=(-1, 53)).error)
    assert_is_the_record(reading(tmp_path, content, point=(53.1, -0.9)).record)


def test_netcdf_stations(tmp_path):
    content = netcdf(tmp_path, "NETCDF4", {"station": [7, 8]}, (1,))
    asked = reading(tmp_path, content)
    assert "2 stations" in str(asked.error)
    assert_is_the_record(reading(tmp_path, content, station=asked.stations[1]).record)
