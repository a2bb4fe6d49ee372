"""Return values by sector, where a storm counts in each sector that it crosses."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import engine as e
from benchmarks.sectors import RETURN_PERIODS, in_unseen_years
from engine.assessment.part_checks import InView, check_parts, highest_storms
from engine.extremes.storms.direction_notes import direction_notes
from engine.extremes.storms.months import months_and_seasons
from engine.extremes.storms.parts import assumed_in_filter
from engine.extremes.storms.sectors import by_sector, rates_in_filter
from engine.records.steady_directions import steady_directions
from tests.engine.simulated_storms import CLIMATES
from tests.support import real

NORA10, GULF = "records/nora10*", "records/ndbc_42040/*"
PERIODS = np.array([1.0, 100.0, 10_000.0])


@cache
def fitted(pattern):
    record = e.read_record(real(pattern))
    storms = e.fit_storms(record)
    return record, storms, by_sector(storms, record, 8)


def veering(climate, seed):
    """Every storm peaks from the west, and turns north once it has fallen to 0.6 of its peak."""
    record = climate.record(seed, hours=1)
    hs, rows = record.hs, np.arange(len(record))
    before = np.max([hs[np.maximum(rows - lag, 0)] for lag in range(48)], axis=0)
    direction = np.where(hs < 0.6 * before, 0.0, 270.0)
    return replace(record, columns=record.columns | {"direction": direction})


@pytest.mark.parametrize(("name", "cyclones"), [("gamma", "no"), ("lognormal cyclones", "yes")])
def test_a_sector_in_which_no_storm_peaks_has_the_level_of_their_flanks(name, cyclones):
    found = []
    for seed in range(3):
        record = veering(CLIMATES[name], seed)
        storms = e.fit_storms(record, site=e.Site(cyclones=cyclones))
        north, _, _, west = by_sector(storms, record, 4)
        whole = storms.curve.level(20, best_estimate=True)
        found.append([part.curve.level(20, best_estimate=True) / whole for part in (north, west)])
    assert np.mean(found, axis=0) == approx([0.6, 1], rel=0.1)


def test_storms_that_keep_their_direction_have_the_levels_of_the_simulated_truth():
    climate, ratios = CLIMATES["gamma"], []
    for seed in range(4):
        record = climate.record(seed)
        # One direction for twenty days at a time: from the west in three such spells out of four.
        is_west = np.random.default_rng(seed).random(len(record) // 160 + 1) < 0.75
        direction = np.where(is_west, 270.0, 90.0).repeat(160)[: len(record)]
        record = replace(record, columns=record.columns | {"direction": direction})
        _, east, _, west = by_sector(e.fit_storms(record), record, 4)
        ratios.append(
            [
                part.curve.level(20, best_estimate=True) / climate.level(20 * share)
                for part, share in ((east, 0.25), (west, 0.75))
            ]
        )
    assert np.mean(ratios, axis=0) == approx(1, abs=0.06)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", [NORA10, GULF])
def test_sectors_cover_the_whole_and_none_exceeds_it(pattern):
    _, storms, sectors = fitted(pattern)
    levels = storms.curve.level(PERIODS)
    together = sum(part.curve.rate(levels) for part in sectors) * PERIODS
    assert (together >= 1).all() and (together[1:] < 1.5).all()
    for part in sectors:
        assert (part.curve.level(PERIODS) <= levels + 1e-9).all()
        assert (np.diff(part.curve.interval(PERIODS)) > 0).all()


@pytest.mark.slow
def test_a_sheltered_sector_holds_the_seas_of_its_record():
    record, _, sectors = fitted(NORA10)
    seas = record.hs[(record["direction"] >= 22.5) & (record["direction"] < 67.5)]
    assert sectors[1].highest == seas.max() == 4.8
    assert 4.8 < sectors[1].curve.level(100) < 6.5


@pytest.mark.slow
def test_unseen_years_pass_the_sectors_values_about_as_often_as_promised():
    seen, promised = in_unseen_years(fitted(NORA10)[0])
    assert (seen / promised)[RETURN_PERIODS <= 5] == approx(1, abs=0.25)


@pytest.mark.slow
@pytest.mark.parametrize(("pattern", "row"), [(NORA10, 0), (NORA10, 1), (GULF, 4)])
def test_a_filter_gives_the_row_of_the_table(pattern, row):
    record, _, sectors = fitted(pattern)
    edges = (45 * row - 22.5) % 360, 45 * row + 22.5
    filtered = e.fit_storms(e.apply_filters(record, e.Filters(sector=edges)))
    assert filtered.curve.level(PERIODS) == approx(sectors[row].curve.level(PERIODS), rel=1e-6)


@pytest.mark.slow
def test_a_sector_in_january_has_no_hurricanes():
    record, storms, _ = fitted(GULF)
    both = e.fit_storms(e.apply_filters(record, e.Filters(months=(1,), sector=(90, 180))))
    january = months_and_seasons(storms)["months"][0].curve.level(PERIODS[1:])
    assert (0.7 * january < both.curve.level(PERIODS[1:])).all()
    assert (both.curve.level(PERIODS[1:]) <= january + 1e-9).all()


@pytest.mark.slow
def test_one_stray_direction_does_not_move_katrina_to_the_north():
    record, storms, sectors = fitted(GULF)
    assert storms.peaks.direction[0] == approx(227.5)  # the buoy wrote 242, 0 and 213
    assert sectors[0].highest < 5 and sectors[5].highest == 16.91
    said = " ".join(note.text for note in direction_notes(storms, record, record["direction"]))
    assert "2005-08-29 11:00, the record's direction of 0°" in said


@pytest.mark.slow
def test_a_direction_that_fails_at_the_peaks_does_not_lower_the_sector():
    record, _, sectors = fitted(NORA10)
    direction = np.where((record.hs > 7) & (record["direction"] > 270), np.nan, record["direction"])
    failing = replace(record, columns=record.columns | {"direction": direction})
    storms = e.fit_storms(failing)
    north_west = by_sector(storms, failing, 8)[7]
    assert north_west.curve.level(100) == approx(sectors[7].curve.level(100), rel=0.05)
    assert any("no direction" in note.text for note in direction_notes(storms, failing, direction))
    assert direction_notes(storms, record, record["direction"]) == []


@pytest.mark.slow
def test_a_filter_on_few_directions_is_not_trusted():
    record = e.read_record(real("more_sites/*44005*"))
    storms = e.fit_storms(e.apply_filters(record, e.Filters(sector=(45, 135))))
    assert any("too few to trust" in n.text for n in storms.notes if n.severity == "caution")


@pytest.mark.slow
@pytest.mark.parametrize("row", [1, 2])
def test_the_contour_of_a_thin_sector_reaches_the_value_of_the_table(row):
    record, _, sectors = fitted(NORA10)
    thin = e.apply_filters(record, e.Filters(sector=(45 * row - 22.5, 45 * row + 22.5)))
    model = e.fit_joint(thin)
    tops = [e.iform(model, years).hs.max() for years in PERIODS[1:]]
    assert tops == approx(sectors[row].curve.level(PERIODS[1:]), rel=0.01)
    assert any("periods rest on them alone" in note.text for note in model.notes)


def test_a_sea_that_turns_for_good_or_across_a_gap_is_left_alone():
    hours = np.array([0, 1, 2, 3, 4, 5, 6, 20, 21, 34])
    written = np.array([350, 170, 10, 10, 200, 200, np.nan, 20, 200, np.nan])
    time = np.datetime64("2000-01-01", "s") + 3600 * hours
    record = e.Record(time=time, columns={"hs": np.ones(10)}, period_kind=None, hours=1)
    expected = [350, 0, 10, 10, 200, 200, 200, 20, 200, np.nan]
    assert steady_directions(record, written) == approx(expected, nan_ok=True)


@cache
def with_hurricanes():
    """Winter storms from all round the west, and cyclones that come only from the south-east."""
    record = CLIMATES["lognormal cyclones"].record(1, years=12, hours=6)
    storms = e.fit_storms(record, site=e.Site(cyclones="yes"))
    likely = storms.peaks.time[storms.cyclone_chance > 0.3]
    near = (np.abs(record.time[:, None] - likely) < np.timedelta64(6, "D")).any(axis=1)
    direction = np.where(near, 135.0, record["direction"])
    record = replace(record, columns=record.columns | {"direction": direction})
    return record, storms, by_sector(storms, record, 8)


def rates_of(record, storms, **filters):
    return rates_in_filter(storms, record, e.apply_filters(record, e.Filters(**filters))).total


@pytest.mark.parametrize(
    "site", [with_hurricanes, pytest.param(lambda: fitted(NORA10), marks=pytest.mark.slow)]
)
def test_no_part_exceeds_one_that_holds_it_in_any_draw(site):
    record, storms, _ = site()
    sectors = [(268, 275), (250, 275), (250, 10.5), (120, 10.5), (0, 360)]
    chains = [[{"sector": sector} for sector in sectors]]
    both = [{"sector": (250, 275), "months": (9,)}, {"sector": (120, 290), "months": (9, 10)}]
    chains += [[*both, {"sector": (120, 290)}], [both[1], {"months": (9, 10, 11)}, {}]]
    for chain in chains:
        for narrow, wide in pairwise(rates_of(record, storms, **each) for each in chain):
            assert (narrow <= wide * (1 + 1e-9) + 1e-200).all()
    whole = np.add(*storms.rates())
    assert rates_of(record, storms, sector=(0, 360)) == approx(whole)


def test_a_table_of_more_sectors_lies_within_one_of_fewer():
    record, storms, wide = with_hurricanes()
    for i, narrow in enumerate(by_sector(storms, record, 24)):
        holder = wide[(i + 1) // 3 % 8]
        for best in (False, True) if narrow.curve else ():
            own, other = (p.curve.level(PERIODS, best_estimate=best) for p in (narrow, holder))
            assert not (own > other + 1e-9).any()


def test_values_are_marked_where_no_cyclone_was_seen():
    record, storms, sectors = with_hurricanes()
    south_east, west = sectors[3], sectors[6]
    lower = [p.without_assumed(p.curve.level(PERIODS), best_estimate=False) for p in sectors[3:7:3]]
    assert np.isnan(lower[0]).all() and np.isfinite(lower[1]).tolist() == [False, True, True]
    assert west.highest < lower[1][2] < 0.7 * west.curve.level(10_000)
    shown = [InView.at(part, [10_000], best_estimate=False) for part in (south_east, west)]
    said = check_parts("sectors", shown, storms.of, best_estimate=False)[-1]
    assert said.severity == "caution" and west.name in said.text
    assert south_east.name not in said.text
    for sector, is_marked in (((250, 290), True), ((112.5, 157.5), False)):
        rates = rates_in_filter(storms, record, e.apply_filters(record, e.Filters(sector=sector)))
        assert bool(assumed_in_filter(storms, rates)) == is_marked


def test_a_curve_that_the_record_refutes_is_a_caution_at_any_return_period():
    _, storms, sectors = with_hurricanes()
    assert highest_storms("sectors", sectors, storms.of).level == "pass"
    swapped = replace(sectors[3], curve=sectors[6].unassumed, unassumed=None)
    notes = [
        check_parts(
            "sectors",
            [InView.at(swapped, periods, best_estimate=False)],
            storms.of,
            best_estimate=False,
        )[0]
        for periods in ([1], [100, 10_000])
    ]
    assert notes[0] == notes[1] and notes[0].severity == "caution"
    assert f"{swapped.name} reached" in notes[0].text


def test_a_long_return_period_below_the_record_never_passes():
    _, storms, sectors = with_hurricanes()
    part = sectors[3]
    for years, share, severity in ((100, 0.9, "caution"), (100, 0.99, "note"), (10, 0.9, "pass")):
        shown = [InView(part, [years], np.array([share * part.highest]))]
        (note,) = check_parts("sectors", shown, storms.of, best_estimate=False)
        assert note.severity == severity and part.name in note.text


def test_the_sector_of_katrina_is_named():
    _, storms, sectors = fitted(GULF)
    shown = [InView.at(part, [1, 100], best_estimate=False) for part in sectors]
    below, assumed = check_parts("sectors", shown, storms.of, best_estimate=False)
    assert "202.5° to 247.5° has" in below.text and "recorded 16.91 m" in below.text
    assert sectors[0].name in assumed.text and sectors[5].name not in assumed.text
