"""Return values by sector at simulated sites, where most seas come from the west."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx

import engine as e
from benchmarks.sectors import RETURN_PERIODS, in_unseen_years
from engine.assessment.part_checks import highest_storms
from engine.extremes.storms.direction_notes import direction_notes
from engine.extremes.storms.months import months_and_seasons
from engine.extremes.storms.sectors import by_sector
from tests.engine.simulated_sites import (
    HURRICANE,
    WINTER,
    count_storms,
    record_at,
    storms_at,
    with_columns,
)

PERIODS = np.array([1.0, 100.0, 10_000.0])
NORTH, EAST, WEST = 0, 2, 6


@cache
def sectors_at(site):
    return by_sector(storms_at(site), record_at(site), 8)


def in_row(record, row):
    return e.apply_filters(record, e.Filters(sector=((45 * row - 22.5) % 360, 45 * row + 22.5)))


@pytest.mark.parametrize("site", [WINTER, HURRICANE])
def test_sectors_cover_the_whole_and_none_exceeds_it(site):
    levels = storms_at(site).curve.level(PERIODS)
    together = sum(part.curve.rate(levels) for part in sectors_at(site)) * PERIODS
    assert (together >= 1).all() and (together < 2).all()
    for part in sectors_at(site):
        assert (part.curve.level(PERIODS) <= levels + 1e-9).all()
        assert (np.diff(part.curve.interval(PERIODS)) > 0).all()


@pytest.mark.parametrize("row", [NORTH, WEST])
def test_a_sector_has_the_rate_of_the_storms_that_cross_it(row):
    record, part = record_at(WINTER), sectors_at(WINTER)[row]
    own = in_row(record, row)
    assert part.highest == approx(own.hs.max())
    assert count_storms(own.time, own.hs, part.curve.level(0.25)) == approx(25 * 4, rel=0.2)


def test_a_sheltered_sector_holds_the_seas_of_its_record():
    record = record_at(WINTER)
    lee = np.abs(record["direction"] - 90) < 67.5
    sheltered = with_columns(record, hs=np.where(lee, 0.4, 1) * record.hs)
    east = by_sector(e.fit_storms(sheltered), sheltered, 8)[EAST]
    assert east.highest < east.curve.level(100) < 0.5 * storms_at(WINTER).curve.level(100)


def test_unseen_years_pass_the_sectors_values_about_as_often_as_promised():
    seen, promised = in_unseen_years(record_at(WINTER))
    assert (seen / promised)[RETURN_PERIODS <= 5] == approx(1, abs=0.25)


@pytest.mark.parametrize(("site", "row"), [(WINTER, NORTH), (HURRICANE, WEST)])
def test_a_filter_gives_the_row_of_the_table(site, row):
    filtered = e.fit_storms(in_row(record_at(site), row))
    expected = sectors_at(site)[row].curve.level(PERIODS)
    assert filtered.curve.level(PERIODS) == approx(expected, rel=1e-6)


def test_a_sector_has_hurricanes_only_in_their_season():
    record, months = record_at(HURRICANE), months_and_seasons(storms_at(HURRICANE))["months"]

    def rate_of_ten_metres(month, sector):
        filters = e.Filters(months=(month,), sector=sector)
        return e.fit_storms(e.apply_filters(record, filters)).curve.rate(10.0)

    assert rate_of_ten_metres(2, (180, 360)) < 1e-3
    # September's cyclones are shared between its sectors as the whole year's are.
    share = sectors_at(HURRICANE)[WEST].curve.rate(10.0) / storms_at(HURRICANE).curve.rate(10.0)
    expected = share * months[8].curve.rate(10.0)
    assert rate_of_ten_metres(9, (247.5, 292.5)) == approx(expected, rel=0.1)


def test_one_stray_direction_does_not_move_the_highest_storm_to_another_sector():
    record, storms = record_at(HURRICANE), storms_at(HURRICANE)
    peak, direction = record.hs.argmax(), record["direction"].copy()
    direction[peak - 1 : peak + 2] = 260, 90, 280
    stray = with_columns(record, direction=direction)
    sectors = by_sector(storms, stray, 8)
    assert sectors[WEST].highest == record.hs.max() > sectors[EAST].highest
    (note,) = direction_notes(storms, stray, direction)
    assert all(part in note.text for part in (str(record.time[peak])[:10], " 90°", " 270°"))


def test_a_direction_that_fails_at_the_peaks_does_not_lower_the_sector():
    record, storms = record_at(WINTER), storms_at(WINTER)
    is_west = np.arange(len(record)) // 160 % 2 == 0  # for twenty days at a time
    record = with_columns(record, direction=np.where(is_west, 270.0, 90.0))
    fails = is_west & (record.hs > 7)
    failing = with_columns(record, direction=np.where(fails, np.nan, record["direction"]))
    found, expected = (by_sector(storms, r, 8)[WEST].curve.level(100) for r in (failing, record))
    assert found == approx(expected, rel=0.05)
    notes = direction_notes(storms, failing, failing["direction"])
    assert any("no direction" in note.text for note in notes)
    assert direction_notes(storms, record, record["direction"]) == []


def test_a_filter_on_few_directions_is_not_trusted():
    record = record_at(WINTER)
    late = np.where(record.time > np.datetime64("2012"), record["direction"], np.nan)
    storms = e.fit_storms(in_row(with_columns(record, direction=late), WEST))
    assert any("too few to trust" in n.text for n in storms.notes if n.severity == "caution")


def test_the_contour_of_a_thin_sector_reaches_the_value_of_the_table():
    thin = in_row(record_at(WINTER), EAST)
    model = e.fit_joint(thin)
    tops = [e.iform(model, years).hs.max() for years in PERIODS[1:]]
    assert tops == approx(sectors_at(WINTER)[EAST].curve.level(PERIODS[1:]), rel=0.01)
    assert any("periods rest on them alone" in note.text for note in model.notes)


def test_a_value_that_the_record_often_passes_raises_a_caution():
    sectors, hs = sectors_at(WINTER), storms_at(WINTER).of
    assert highest_storms("sectors", sectors, hs).level == "pass"
    swapped = [replace(sectors[WEST], curve=sectors[EAST].curve)]
    note = highest_storms("sectors", swapped, hs)
    assert note.severity == "caution" and sectors[WEST].name in note.text
