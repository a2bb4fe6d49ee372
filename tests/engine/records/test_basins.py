"""Positions as people write them, and the basins of well-known sites."""

import pytest
from pytest import approx

from engine import InputError
from engine.records.basins import cyclone_basin, parse_position, position_text

SITES = {
    "North Atlantic": "29.21 -88.21, 19.4 -92.1, 42.35 -70.65, 46.75 -48.8, 13 -59, 38 -28, 16 -24",
    "Eastern and central North Pacific": "17 -157.8, 24 -162, 16 -100, 15.5 -95, 28 -112, 17 202",
    "Western North Pacific": "15.5 109.9, 24 119.5, 35 141, 9 101.5, 13.4 144.8, 38 123",
    "North Indian": "19.4 71.3, 16.5 82.5, 24 58.5, 14 96",
    "South Indian and Australian": "-19.6 116.1, -11 127, -20 36, -21 55.5, -14 139",
    "South Pacific": "-19 148, -26.6 153.2, -18 178, -18 -179, -17.5 -149.5",
    None: "56.5 3.2, 43.6 -3, 36 18, 46.1 -124.5, 37 -123, -35 22, -33.1 28, -23 -41, 4 6, "
    "14.5 -17.6, -33 -72, -39 148, 27 52, 1.2 104, 64 7, -39.97 173.3, 7.5 -79.5, 20 38.5",
}


@pytest.mark.parametrize("basin", SITES)
def test_known_sites_lie_in_their_basins(basin):
    for text in SITES[basin].split(","):
        north, east = map(float, text.split())
        assert cyclone_basin((north, east)) == basin, text


@pytest.mark.parametrize(
    "text",
    [
        "29.21, -88.21",
        "29.21,-88.21",
        "(29.21 −88.21)",
        "29,21; -88,21",
        "29,21 -88,21",
        "29.21 271.79",
        "29.21N 88.21W",
        "29.21n88.21w",
        "88.21 W, 29.21 N",
        "N29.21 W88.21",
        "29.21 north, 88.21 west",
        "29°12.6'N 88°12.6'W",
        "29 12.6 N 088 12.6 W",
        "29° 12′ 36″ N, 88° 12′ 36″ W",
        "29 12.6, -88 12.6",
        position_text((29.21, -88.21)),
    ],
)
def test_spellings_of_one_position(text):
    assert parse_position(text) == approx((29.21, -88.21))


@pytest.mark.parametrize(
    "text",
    ["", "29.21", "Gulf", "29N 88N", "120, 30", "29 12 88", "29°75'N 88W", "nan nan", "1 400"],
)
def test_what_is_no_position_is_refused(text):
    with pytest.raises(InputError) as refusal:
        parse_position(text)
    assert refusal.value.about == "position"


def test_a_position_is_written_with_its_hemispheres():
    assert position_text((-0.5, 190.25)) == "0.5° S, 169.75° W"
    assert parse_position("-0 30, 10 15") == (-0.5, 10.25)
