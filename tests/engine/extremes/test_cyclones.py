"""The question on cyclones, the checks of the tail, and the list of storms."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import engine as e
from engine.assessment.storm_list import list_storms
from engine.assessment.track_checks import check_tracks, suggested_answer
from engine.extremes.storms.months import months_and_seasons
from engine.extremes.storms.tail_checks import FreeTail
from engine.records.tracks import Passage, Passages
from tests.engine.simulated_storms import CLIMATES, Climate
from tests.support import real

GULF, NORTH_SEA = (29.21, -88.21), (60.0, 2.0)
DAY = np.timedelta64(24, "h")


@cache
def record(climate="Weibull", seed=1, years=20):
    return CLIMATES[climate].record(seed, years)


@cache
def fit(climate="Weibull", **site):
    return e.fit_storms(record(climate), site=e.Site(**site))


def with_storm(base, day, hs):
    hours = (base.time - np.datetime64(day)) / np.timedelta64(1, "h")
    raised = np.maximum(base.hs, hs / (1 + (hours / 10) ** 2))
    tp = base.period * np.sqrt(raised / base.hs)  # so that the sea stays as steep as it was
    return replace(base, columns={**base.columns, "hs": raised, "tp": tp})


def cautions(storms):
    return [note.text for note in storms.notes if note.level == "warning"]


def test_the_three_answers_are_in_order_and_the_record_alone_gives_never():
    never, occasional, frequent = (
        fit(cyclones=a).curve.level(100) for a in ("no", "occasional", "yes")
    )
    assert fit().curve.level(100) == never < occasional < frequent
    assert occasional - never < (frequent - never) / 2


def test_no_one_storm_is_a_cliff():
    """A September storm is raised by 5 % at a time, from ordinary to surely a cyclone."""
    heights = record(years=8).hs.max() * 1.05 ** np.arange(4, 19)
    fits = [e.fit_storms(with_storm(record(years=8), "1995-09-10", hs)) for hs in heights]
    assert fits[0].bayes_factor < 1 and fits[-1].bayes_factor > 20
    levels = np.array([storms.curve.level(100) for storms in fits])
    assert np.abs(np.diff(np.log(levels))).max() < np.log(1.1)
    for storms in fits:
        told = [text for text in cautions(storms) if "blended" in text]
        assert bool(told) == (1.04 < storms.bayes_factor < 20)
        assert all(f"to {storms.curve.level(10_000):.3g} m." in text for text in told)


def test_a_few_months_of_vietnam_are_far_from_switching_the_10000_year_hs():
    whole = e.read_record(real("sites/era5_vietnam*"))
    shorter = (e.apply_filters(whole, e.Filters(end=end)) for end in ("2010-11", "2010-09"))
    levels = [e.fit_storms(one).curve.level(10_000) for one in (whole, *shorter)]
    switch = e.fit_storms(whole, site=e.Site(cyclones="yes")).curve.level(10_000) - levels[0]
    assert np.ptp(levels) < switch / 4


def test_the_storm_behind_a_blend_counts_as_a_cyclone_of_its_month():
    storms = e.fit_storms(with_storm(record(years=8), "1995-09-10", 1.5 * record(years=8).hs.max()))
    assert 0 < storms.shares["yes"] < 0.5
    august, september = (
        month.without_assumed([month.curve.level(10_000)], best_estimate=False)[0]
        for month in months_and_seasons(storms)["months"][7:9]
    )
    assert np.isfinite(august) and np.isnan(september)


def test_never_is_doubted_in_a_basin_if_the_record_leans_the_other_way():
    base = with_storm(record(years=8), "1995-09-10", 1.7 * record(years=8).hs.max())
    inside, outside = (
        e.fit_storms(base, site=e.Site(cyclones="no", position=at)) for at in (GULF, NORTH_SEA)
    )
    assert 1 < inside.bayes_factor < 20
    assert (inside.decision.severity, outside.decision.severity) == ("caution", "note")


def test_boston_has_no_cliff():
    boston = e.read_record(real("more_sites/ndbc_44013*"))
    before, after = (
        e.fit_storms(e.apply_filters(boston, e.Filters(end=end))) for end in ("1991", "1992-02")
    )
    assert before.bayes_factor < 2 < after.bayes_factor  # where the switch once stood
    assert after.curve.level(100) == approx(before.curve.level(100), rel=0.05)


def test_in_a_basin_an_unanswered_question_is_a_caution_and_no_number_moves():
    asked = fit(position=GULF)
    assert "North Atlantic" in cautions(asked)[0] and asked.decision.remedy == "cyclones"
    assert asked.curve.level(100) == fit().curve.level(100)
    assert cautions(e.fit_storms(replace(record(), position=GULF))) == cautions(asked)
    assert not cautions(fit(position=NORTH_SEA)) and not cautions(fit(position=GULF, cyclones="no"))


def test_occasional_is_doubted_where_cyclones_govern():
    assert "stand apart" in cautions(fit("Weibull cyclones", cyclones="occasional"))[0]


def test_a_storm_called_tropical_is_fitted_as_one():
    base = with_storm(record(), "1999-09-10", 0.9 * record().hs.max())
    plain, called = (
        e.fit_storms(base, site=e.Site(tropical=days)) for days in ((), ("1999-09-10",))
    )
    (row,) = np.flatnonzero(np.abs(plain.peaks.time - np.datetime64("1999-09-10")) < DAY)
    assert plain.cyclone_chance[row] == 0 and called.cyclone_chance[row] > 0.99
    assert called.curve.level(10_000) > plain.curve.level(10_000)
    assert any(
        "Called tropical" in note.text and "1999-09-10" in note.text for note in called.notes
    )
    denied = e.fit_storms(base, site=e.Site(tropical=("1999-09-10",), cyclones="no"))
    assert denied.curve.level(100) == plain.curve.level(100) and "never" in cautions(denied)[0]
    assert "1980-01-01" in cautions(fit(tropical=("1980-01-01",)))[0]


@pytest.mark.parametrize("text", ["yesterday", "1999", "1999-13-40", "10/09/1999", ""])
def test_a_time_that_is_none_is_refused(text):
    with pytest.raises(e.InputError, match="Give a storm's time"):
        e.Site(tropical=(text,))


@pytest.mark.parametrize("climate", ["Weibull", "Gumbel", "Fréchet"])
def test_the_record_alone_is_scipys_fit(climate):
    evidence = fit(climate).evidence
    shape, _, scale = stats.genpareto.fit(evidence.excess, floc=0)
    chance = evidence.years / len(evidence.excess) / 100
    free = FreeTail.fit(evidence)
    assert free.shape == approx(shape, abs=0.01)
    assert free.level == approx(
        evidence.threshold + stats.genpareto.isf(chance, shape, 0, scale), rel=0.01
    )


def test_heavy_tails_are_doubted_and_light_ones_are_not():
    heavy = Climate("heavy", stats.invweibull(4, -1, 3), 40)

    def doubted(climate):
        fits = (e.fit_storms(climate.record(seed), site=e.Site(cyclones="no")) for seed in range(6))
        return sum(any("the record alone gives" in text for text in cautions(f)) for f in fits)

    assert doubted(heavy) >= 4 and doubted(CLIMATES["beta"]) == 0


def test_a_storm_far_beyond_the_model_never_passes():
    """It comes in winter, as a typhoon can, and so does not pass for a seasonal cyclone."""
    storms = e.fit_storms(
        with_storm(record(years=13), "1996-01-20", 1.45 * record(years=13).hs.max())
    )
    assert any("does not account" in text and "record alone" in text for text in cautions(storms))
    assert not [note for note in storms.notes if note.level == "pass"]


@pytest.mark.parametrize("climate", ["Weibull", "Weibull cyclones"])
def test_the_value_without_a_storm_is_what_its_exclusion_gives(climate):
    listed = list_storms(fit(climate), record(climate), "auto")
    for row in (0, 3, 9):
        rest = record(climate).take(np.abs(record(climate).time - listed.time[row]) > 2 * DAY)
        assert listed.without[row] == approx(e.fit_storms(rest).curve.level(100), rel=0.01)
    at_peak = record(climate).time == listed.time[0]
    assert (listed.peak[0], listed.period[0]) == (
        record(climate).hs.max(),
        record(climate).period[at_peak],
    )
    assert fit(climate).curve.level(listed.return_period[:5]) == approx(listed.peak[:5], rel=1e-3)


def test_a_storm_that_sways_the_blend_is_refitted():
    hawaii = e.read_record(real("cyclones/occasional/ndbc_51002*"))
    listed = list_storms(e.fit_storms(hawaii), hawaii, "auto")
    for day in ("1992-09-11T08", "1999-08-16T14"):
        rest = hawaii.take(np.abs(hawaii.time - np.datetime64(day)) > 2 * DAY)
        (without,) = listed.without[listed.time == np.datetime64(day)]
        assert without == approx(e.fit_storms(rest).curve.level(100), rel=0.01)


def test_excluding_the_highest_storm_is_a_caution_and_a_lesser_one_a_note():
    notes = []
    for peak in fit().peaks.time[[0, 5]]:
        stretch = e.Exclusion(str(peak - 2 * DAY), str(peak + 2 * DAY), "Spike")
        notes.append(e.apply_filters(record(), e.Filters(exclude=(stretch,))).notes[-1])
    assert [note.severity for note in notes] == ["caution", "note"]
    assert f"Hs up to {record().hs.max():.3g} m" in notes[0].text


def test_a_storm_called_tropical_without_a_track_is_doubted():
    peaks = fit().peaks.time
    called = fit(tropical=(str(peaks[3]), str(peaks[4])))
    notes = check_tracks(passing(peaks[4:30]), called, record(), "auto")
    (doubt,) = [note.text for note in notes if "although the tracks" in note.text]
    assert str(peaks[3])[:10] in doubt and str(peaks[4])[:10] not in doubt


def passing(times, knots=80):
    storms = tuple(Passage(f"No. {i}", t, t, t, 100, knots) for i, t in enumerate(np.sort(times)))
    return Passages(
        storms, np.datetime64("1990-01-01", "s"), np.datetime64("2012-01-01", "s"), True
    )


def test_tracks_suggest_the_answer_and_doubt_a_milder_one():
    storms, peaks = fit(), fit().peaks.time
    found = {
        "no": passing(peaks[:0]),
        "occasional": passing(peaks[8:30]),
        "yes": passing(peaks[:22]),
    }
    assert [suggested_answer(passages, storms)[0] for passages in found.values()] == list(found)
    levels = [
        check_tracks(found["occasional"], storms, record(), a)[0].level for a in ("auto", *found)
    ]
    assert levels == ["warning", "warning", "info", "info"]
    short = found["no"].during(np.datetime64("2000"), np.datetime64("2002"))
    assert suggested_answer(short, storms)[0] is None


def test_a_hurricane_in_a_gap_is_a_caution():
    day = np.datetime64("1999-09-10", "s")
    gappy = record().take(np.abs(record().time - day) > 5 * DAY)
    hurricane, storm = (check_tracks(passing([day], k), fit(), gappy, "yes")[1] for k in (90, 40))
    assert (hurricane.level, storm.level) == (
        "warning",
        "info",
    ) and "No. 0 on 1999-09-10" in hurricane.text
    assert len(check_tracks(passing([day]), fit(), record(), "yes")) == 1
