"""A record has the position that its files state."""

import netCDF4
import numpy as np
import pytest
from pytest import approx

from engine import Filters, ReadOptions, apply_filters, read_record
from engine.records.correction import Correction, corrected
from engine.records.reading.reader import prepare
from tests.engine.records.files import HS, TIMES, reading, text
from tests.support import real

ROW = "{t:%Y-%m-%d %H:%M},{h},{p}"
STATED = [
    text("time,hs,tp,lat,lon", ROW + ",29.21,271.79"),
    text("time,hs,tp,lat,lon", ROW + ",29.21N,88.21W"),
    text("time,hs,tp,Latitude (deg N),Longitude (deg W)", ROW + ",29.21,88.21"),
    text("DATE,VCAR,VTPK,LATITUDE,LONGITUDE,STN_ID,Q_FLAG", ROW + ",29.21,88.21,C1,1"),
    "#ERA5,LONGITUDE:-88.21,LATITUDE:29.21,\n" + text(),
    "LATITUD    29.210\nLONGITUD   -88.210\n" + text(),
    "Latitude: 29.21 North\nLongitude: 88.21 West\n" + text(),
    "Lat = 29° 12.6' N\nLong = 88° 12.6' W\n" + text(),
    "Buoy 7 at 29.21N 88.21W\n" + text(),
]


@pytest.mark.parametrize("content", STATED, ids=[each[:45] for each in STATED])
def test_a_stated_position_is_read_and_kept(tmp_path, content):
    record = prepare(reading(tmp_path, content).record, ReadOptions(), 0)
    record = apply_filters(corrected(record, Correction(factor=1.1)), Filters(months=(2,)))
    assert record.take(np.arange(3)).position == record.whole.position == approx((29.21, -88.21))


def test_the_position_is_the_chosen_stations_and_ignores_a_stray_fix(tmp_path):
    header = "time,hs,tp,station,lat,lon"
    one = text(header, ROW + ",A,10,179.99").replace(",10,179.99", ",-50,3", 1)
    other = text(header, ROW + ",B,50,3")
    assert reading(tmp_path, one, other, station="A").record.position == (10, 179.99)


def test_a_voyage_and_a_plain_table_have_no_position(tmp_path):
    voyage = text("time,hs,tp,lat,lon", lambda t, h, p: f"{t},{h},{p},10,{TIMES.index(t) / 5}")
    assert reading(tmp_path, voyage).record.position is None
    assert reading(tmp_path, text()).record.position is None


@pytest.mark.parametrize(("north", "position"), [(29.21, (29.21, -88.21)), (35, None)])
def test_a_netcdf_extent_is_a_position_only_if_it_is_small(tmp_path, north, position):
    dataset = netCDF4.Dataset("made-up", "w", memory=1)
    dataset.createDimension("time", len(HS))
    for name, values, unit in (("time", range(len(HS)), "hours since 2003-01-25"), ("hs", HS, "m")):
        variable = dataset.createVariable(name, "f8", ("time",))
        variable[:], variable.units = values, unit
    extent = {"lat_min": 29.21, "lat_max": north, "lon_min": "-88.21", "lon_max": "-88.21"}
    dataset.setncatts({f"geospatial_{key}": value for key, value in extent.items()})
    assert reading(tmp_path, bytes(dataset.close())).record.position == position


def test_real_files_have_their_positions():
    for name, position in (("*draugen*", (64.352, 7.779)), ("puertos*", (36.5, -7))):
        assert read_record(real(f"samples/{name}")).position == approx(position, abs=0.01)
