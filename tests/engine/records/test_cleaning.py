from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine import Filters, InputError, apply_filters, fit_joint
from engine.joint.spec import EMPIRICAL
from engine.records import summary
from engine.records.coverage import with_coverage_notes
from engine.records.record import Record, months_of
from engine.records.sampling import common_step, spread_bins, to_one_step
from tests.engine.records.files import ROWS, dirty, reading, text
from tests.support import cli, cli_json


def test_every_dropped_row_is_accounted_for(tmp_path):
    result = reading(tmp_path, dirty())
    assert result.dropped.counts == {
        "no readable time": 1,
        "missing Hs or period": 3,
        "flagged by the provider": 1,
        "physically impossible": 2,
        "duplicate time": 1,
        "isolated spike": 1,
    }
    assert result.dropped.row.tolist() == [4, 5, 6, 11, 21, 22, 31, 41, 161]
    assert len(result.record) == 161 - 9
    assert any("12 m, was dropped (isolated spike)" in note.text for note in result.record.notes)


@pytest.mark.parametrize(
    ("rule", "back"), [("flags", 1), ("impossible", 2), ("duplicates", 1), ("spikes", 1)]
)
def test_each_rule_can_be_switched_off(tmp_path, rule, back):
    assert len(reading(tmp_path, dirty(), skip=(rule,)).record) == 152 + back


def test_nines_are_codes_only_where_they_stand_out(tmp_path):
    coded = [(t, 9.99 if i % 20 == 0 else h, p) for i, (t, h, p) in enumerate(ROWS)]
    assert reading(tmp_path, text(rows=coded)).dropped.counts == {"missing Hs or period": 8}
    storm = [
        (t, {50: 6, 51: 9.5, 52: 9.99, 53: 8}.get(i, h), 14) for i, (t, h, _) in enumerate(ROWS)
    ]
    assert reading(tmp_path, text(rows=storm)).record.hs.max() == 9.99


def made(minutes, **columns):
    time = np.datetime64("2001-01-01", "s") + 60 * np.asarray(minutes).astype("timedelta64[s]")
    columns = {"hs": np.ones(len(time)), "tp": np.ones(len(time))} | columns
    return Record(time=time, columns=columns, period_kind="tp", hours=common_step(time))


def test_a_changing_step_gives_no_year_more_weight():
    year = 525_600
    minutes = np.r_[
        np.arange(0, year, 60), np.arange(year, 2 * year, 10), np.arange(2 * year, 3 * year, 30)
    ]
    record = to_one_step(made(minutes, hs=1.0 + minutes // year))
    assert record.hours == 1
    assert np.bincount(record.hs.astype(int))[1:].tolist() == [8760] * 3


def test_gaps_and_a_drifting_clock_do_not_change_the_step():
    rng = np.random.default_rng(0)
    minutes = np.arange(0, 10**6, 30)
    record = made((minutes + rng.integers(-1, 2, len(minutes)))[rng.random(len(minutes)) < 0.7])
    assert record.hours == 0.5
    assert to_one_step(record) is record


def test_binned_periods_are_spread_within_their_own_bins(simulated):
    width = np.where(simulated.time < np.datetime64("2003"), 0.1, 0.05)
    binned = np.exp(np.round(np.log(simulated.period) / width) * width)
    record = replace(simulated, columns={"hs": simulated.hs, "tp": binned})
    spread = spread_bins(record, seed=1).period
    assert np.quantile(np.abs(np.log(spread / binned)) / width, 0.999) <= 0.5
    assert stats.ks_2samp(spread, simulated.period).pvalue > 0.05
    assert stats.ks_2samp(binned, simulated.period).pvalue < 1e-9
    assert (spread == spread_bins(record, seed=1).period).all()
    assert (spread != spread_bins(record, seed=2).period).all()
    assert spread_bins(simulated, seed=1) is simulated


def test_warnings_about_coverage(simulated):
    def said(record):
        return " ".join(note.text for note in with_coverage_notes(record).notes if note.cause)

    assert said(simulated) == ""
    assert "only 3 years" in said(simulated.take(slice(3 * 2920)))
    lost = (months_of(simulated.time) == 1) & (simulated.time < np.datetime64("2003"))
    assert "Jan (5" in said(simulated.take(~lost))
    peak = simulated.hs.argmax()
    assert "gap during a storm" in said(simulated.take(np.r_[:peak, peak + 40 : len(simulated)]))


def test_rates_of_seasons_and_sectors_add_up_to_the_year(simulated):
    def rate(**filters):
        return fit_joint(
            apply_filters(simulated, Filters(**filters)), EMPIRICAL
        ).population.events_per_year

    assert rate(months=(11, 12, 1, 2)) == approx(2920 * 120.25 / 365.25)
    assert rate(sector=(270, 90)) + rate(sector=(90, 270)) == approx(2920)
    assert rate(start="1995", end="2004-12") == 2920
    assert apply_filters(simulated, Filters(start="1995", end="2004")).observed_years == approx(
        10, abs=0.01
    )
    assert apply_filters(simulated, Filters(months=(12, 1))).selection == "Dec–Jan"
    with pytest.raises(InputError, match="No sea state"):
        rate(start="2090")


def test_the_time_series_keeps_peaks_and_shows_gaps(simulated):
    record = simulated.take(np.r_[:30_000, 33_000 : len(simulated)])
    _, values = summary.envelope(record)
    assert len(values) < 2500
    assert np.nanmax(values) == record.hs.max()
    assert np.isnan(values).sum() == 1
    assert summary.coverage(record)[1].sum() == approx(12 * record.observed_years, rel=0.01)
    assert summary.occurrence(record).counts.sum() == len(record)
    assert summary.rose(record)[1].sum(axis=0).argmax() == 12  # from the west


def test_years_in_separate_files_are_joined_but_two_buoys_are_not(tmp_path):
    def year(name, start, hs):
        hours = np.datetime64(start, "h") + np.arange(200)
        rows = (f"{time}:00,{hs + 0.1 * (i % 2)},8\n" for i, time in enumerate(hours))
        (tmp_path / name).write_text("time,hs,tp\n" + "".join(rows))
        return tmp_path / name

    first, second = year("a2001.csv", "2001", 1.0), year("a2002.csv", "2002", 2.0)
    found = cli_json("inspect", second, first)
    assert (found["start"], found["rows"]) == ("2001-01-01T00:00:00", 400)
    assert found["hs_mean"] == pytest.approx(1.55)
    status, _, error = cli("inspect", first, year("b2001.csv", "2001", 3.0))
    assert status == 2 and "several stations" in error
