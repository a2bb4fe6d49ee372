"""Calibration, against a known bias and against the values for the Brisbane pair."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.assessment.calibration import calibrate, calibration_checks
from engine.records.correction import Correction, corrected
from engine.records.homogeneity import changes
from engine.records.pairing import paired
from engine.steepness import steepness
from services.study.study import Study
from tests.engine.simulated_sites import write_csv
from tests.support import cli_json, real

SITE = e.site_model("northern-north-sea")
TRUTH = e.simulate_record(SITE, years=6, seed=2)


def with_hs(record, hs):
    return replace(record, columns={**record.columns, "hs": hs})


def noisy(record, seed):
    return with_hs(record, record.hs * np.random.default_rng(seed).lognormal(0, 0.06, len(record)))


def test_the_brisbane_pair():
    model, buoy = (real(f"formats/brisbane_{name}_2023.csv")[0] for name in ("model", "buoy"))
    found = cli_json("calibrate", model, "--buoy", buoy)
    assert (found["correlation"], found["bias"]) == approx((0.78, -0.14), abs=0.01)
    assert found["suggested_lag_hours"] == 9
    shifted = cli_json("calibrate", model, "--buoy", buoy, "--lag", 9, "--buoy-period", "tz")
    assert shifted["correlation"] == approx(0.86, abs=0.01) and not shifted["suggested_lag_hours"]


def test_a_known_bias_and_time_zone_are_found():
    model = noisy(with_hs(TRUTH, (TRUTH.hs / 1.1) ** (1 / 1.08)), 0)
    buoy = noisy(replace(TRUTH, time=TRUTH.time - np.timedelta64(6, "h")), 1).take(np.arange(9000))
    assert calibrate(model, buoy).better_lag == approx(-6, abs=1)
    found = calibrate(model, buoy, lag_hours=-6)
    assert (found.fit.factor, found.fit.power) == approx((1.1, 1.08), abs=0.015)
    assert not [note for note in calibration_checks(found, model) if note.level == "warning"]


def test_a_bias_of_another_form_is_mended_in_the_storms_of_other_years():
    model = with_hs(TRUTH, 25 * np.tanh(TRUTH.hs / 25) - 0.1 * TRUTH.hs)
    fit = calibrate(model, TRUTH.take(np.arange(9000))).fit
    top = np.argsort(TRUTH.hs[9000:])[-100:] + 9000
    assert np.mean(model.hs[top] / TRUTH.hs[top]) < 0.87
    assert np.mean(corrected(model, fit).hs[top] / TRUTH.hs[top]) == approx(1, abs=0.03)


def test_the_finer_record_is_averaged_about_the_others_times_and_gaps_stay_gaps():
    time = np.datetime64("2020-01-01", "s") + np.arange(3000) * np.timedelta64(30, "m")
    fine = e.Record(
        time=time, columns={"hs": 1 + np.arange(3000) / 1000}, period_kind=None, hours=0.5
    )
    coarse = replace(fine.take(np.arange(6, 2990, 6)), hours=3)
    holed = fine.take(np.r_[:1000, 2000:3000])
    for pairs in (paired(coarse, holed), paired(holed, coarse)):
        assert pairs.hours == 3 and len(pairs.time) == approx(2000 / 6, abs=3)
        assert np.median(np.abs(pairs.model - pairs.buoy)) < 1e-9


def test_records_that_cannot_be_compared_say_why():
    with pytest.raises(e.InputError, match=r"0 times in common.*1991-01-01"):
        calibrate(TRUTH.take(np.arange(500)), TRUTH.take(np.arange(900, 2000)))
    with pytest.raises(e.InputError, match="units"):
        calibrate(TRUTH, with_hs(TRUTH, TRUTH.hs / 0.3048))


def test_a_correction_keeps_the_steepness_and_is_held_beyond_its_range():
    after = corrected(TRUTH, Correction(factor=1.1, power=1.1, held_above=5, climate=1.04))
    assert steepness(after.hs, after.period) == approx(steepness(TRUTH.hs, TRUTH.period))
    assert after.hs.max() == approx(1.04 * 1.1 * 5**0.1 * TRUTH.hs.max())


def test_a_climate_factor_reaches_every_result_and_its_caption(plain_csv):
    plain, raised = (
        cli_json("contour", plain_csv, "--model", "empirical", *more)
        for more in ([], ["--climate-factor", 1.04])
    )
    assert max(raised["contours"][0]["hs"]) / max(plain["contours"][0]["hs"]) == approx(
        1.04, abs=0.003
    )
    assert "climate factor 1.04" in str(raised["notes"])


def test_a_step_and_a_trend_are_told_apart_and_steady_records_pass():
    records = [e.simulate_record(SITE, years=24, seed=seed) for seed in range(12)]
    assert not [note for record in records for note in changes(record)]
    record, along = records[0], np.linspace(0, 1, len(records[0]))
    (step,) = changes(with_hs(record, record.hs * np.where(along > 0.5, 1.2, 1)))
    assert "higher from 2003 on" in step.text and step.severity == "caution"
    (trend,) = changes(with_hs(record, record.hs * (1.3 - 0.3 * along)))
    assert "Hs falls by 2" in trend.text
    winter = np.isin(record.time.astype("datetime64[M]").astype(int) % 12, (0, 1, 2, 10, 11))
    assert not changes(record.take(~(winter & (along > 0.5))))


def test_swapping_twice_loses_nothing_and_a_study_runs_without_its_buoy(plain_csv, tmp_path):
    settings = {"correction.factor": 1.1, "calibration.buoy": "b", "calibration.lag": 9}
    study = Study(source="dataset:a", model="empirical").updated(
        settings | {"reading.period": "tp"}
    )
    assert not study.swapped().correction.label and study.swapped().swapped() == study
    (path := tmp_path / "study.json").write_text(json.dumps(study.changes()))
    result = cli_json("run", path, plain_csv, "--data-dir", tmp_path)
    assert "Hs calibrated to 1.1 Hs" in str(result["notes"])


def test_the_command_finds_the_clock_and_the_bias_of_a_simulated_pair(tmp_path):
    truth = TRUTH.take(np.arange(3000))
    late = replace(truth, time=truth.time + np.timedelta64(9, "h"))
    model = write_csv(noisy(with_hs(truth, 0.9 * truth.hs), 0), tmp_path / "model.csv")
    arguments = "calibrate", model, "--buoy", write_csv(noisy(late, 1), tmp_path / "buoy.csv")
    assert cli_json(*arguments)["suggested_lag_hours"] == approx(9, abs=1)
    shifted = cli_json(*arguments, "--lag", 9)
    assert not shifted["suggested_lag_hours"]
    assert shifted["bias"] == approx(-0.1 * truth.hs.mean(), abs=0.02)
