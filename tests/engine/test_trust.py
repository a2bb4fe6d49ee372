"""The recommended model, the checks, the bands and the ranking."""

import importlib.util
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.assessment import contour_checks as checks
from engine.assessment.bands import confidence_bands
from engine.assessment.model_checks import highest_storms, one_population
from engine.assessment.ranking import rank_models
from engine.joint.fitting import fit_events
from engine.joint.populations import select_events
from engine.joint.spec import MODELS
from engine.records.reader import prepare
from engine.records.record import Record
from tests.support import SHARED, cli_json, real


def test_recommended_meets_its_scores_on_unseen_years():
    sites = real("sites")[0]
    spec = importlib.util.spec_from_file_location("scorer", SHARED / "tools/score_contours.py")
    scorer = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(scorer)

    def contourer(frame, hours):
        kind = frame.columns[2]
        columns = {key: frame[key].to_numpy() for key in ("hs", kind)}
        time = frame["time"].to_numpy().astype("datetime64[s]")
        record = prepare(
            Record(time=time, columns=columns, period_kind=kind, hours=hours), e.ReadOptions(), 0
        )
        return [e.iform(e.fit_joint(record), years).points for years in (1, 20)]

    scores = scorer.score(sites, contourer).loc["all"]
    assert (scores.to_numpy() <= [3.0, 12.0, 1.70, 3.50, 4]).all(), scores


def test_recommended_extrapolates(north_sea):
    def tops(model):
        return np.array([e.iform(model, years).top for years in (100, 10_000)])

    records = (e.simulate_record(north_sea, years=25, seed=seed) for seed in range(100, 300))
    errors = np.median(
        [np.abs(tops(e.fit_joint(r)) / tops(north_sea) - 1) for r in records], axis=0
    )
    assert (errors < [[0.04], [0.08]]).all(), errors


def hard_case(record, name):
    hs, tp, rng = record.hs, record.period, np.random.default_rng(0)
    if name == "four years":
        return record.take(slice(4 * 2920))
    hs, tp = {
        "sheltered": (np.round(hs / 9 + 0.01, 2), tp / 2.5),
        "whole seconds": (hs, np.round(tp)),
        "swell": (
            1 + hs / 4,
            np.where(rng.random(len(hs)) < 0.85, rng.normal(14, 1.8, len(hs)), 3 + tp / 2),
        ),
        "coarse Hs": (np.ceil(hs * 2) / 2, tp),
    }[name]
    return replace(record, columns={"hs": hs, "tp": tp})


@pytest.mark.parametrize("name", ["four years", "sheltered", "whole seconds", "swell", "coarse Hs"])
def test_hard_cases(simulated, name):
    record = prepare(hard_case(simulated, name), e.ReadOptions(), 0)
    # Ten times a year is as rare a level as four years can show.
    hs, period = np.quantile([record.hs, record.period], 1 - 10 / 2920, axis=1)
    for key, spec in MODELS.items():
        contour = e.iform(e.fit_joint(record, spec), 0.1)
        assert (contour.points > 0).all()
        if key == "recommended":
            assert contour.hs.max() == approx(hs, rel=0.07)
            assert contour.period.max() == approx(period, rel=0.12)


def test_many_zeros_and_a_constant_column(simulated, tmp_path):
    record = simulated.take(slice(10 * 2920))
    rows = zip(record.time, np.where(record.hs < 1.5, 0, record.hs), record.period, strict=True)
    (tmp_path / "calm.csv").write_text(
        "time,hs,tp\n" + "".join(f"{t},{h:.2f},{p:.2f}\n" for t, h, p in rows)
    )
    result = cli_json("contour", tmp_path / "calm.csv", "--return-periods", 100)
    assert max(result["contours"][0]["hs"]) == approx(14.5, rel=0.12)
    assert any("Hs = 0" in note for note in result["notes"])
    with pytest.raises(e.InputError, match="Tp is 8 in every row"):
        e.fit_joint(replace(record, columns={"hs": record.hs, "tp": np.full(len(record), 8.0)}))


def warnings_of(site, model):
    result = cli_json("contour", *real(f"sites/{site}*"), "--model", model, "--return-periods", 20)
    return " ".join(check["text"] for check in result["checks"] if check["level"] == "warning")


@pytest.mark.parametrize("site", ["ndbc_42040", "era5_vietnam"])
def test_missed_hurricanes_and_typhoons_raise_warnings(site):
    assert "misses the highest storms" in warnings_of(site, "dnv")
    assert "stand apart" in warnings_of(site, "omae2020")


def test_a_good_fit_raises_none():
    assert warnings_of("nora10", "recommended") == ""


def test_checks_seldom_accuse_the_true_model(north_sea):
    alarms = []
    for seed in range(30):
        record = e.simulate_record(north_sea, years=15, seed=seed)
        events = select_events(record, e.PopulationSpec())
        scores = checks.Scores.of(north_sea, events)
        notes = [one_population(record), highest_storms(north_sea, events)]
        notes += [
            checks.outside(draw(north_sea, 20), events, scores)
            for draw in (e.iform, e.direct_sampling)
        ]
        alarms.append([note.level == "warning" for note in notes])
    assert np.mean(alarms, axis=0).max() <= 0.1


def test_each_check_can_fail(simulated, north_sea):
    events = select_events(simulated, e.PopulationSpec())
    low = replace(north_sea, marginal=replace(north_sea.marginal, scale=2.0))
    needle = e.fit_joint(simulated, replace(e.DNV, fixed={"tp.spread.a": 0, "tp.spread.c": -0.5}))
    notes = {
        "misses": highest_storms(low, events),
        "too tight": checks.outside(e.iform(low, 100), events, checks.Scores.of(low, events)),
        "should lie above": checks.top_against_record(e.iform(low, 100), events),
        "400 times": checks.record_length(e.iform(north_sea, 10_000), events),
        "cut the contour": checks.steepest(e.iform(north_sea, 10_000)),
        "collapsed": checks.spread(e.iform(needle, 100)),
    }
    for words, note in notes.items():
        assert (note.level, words in note.text) == ("warning", True), note
    assert checks.spread(e.iform(north_sea, 100)).level == "pass"


def bands_of(record, seed=0):
    events = select_events(record, e.PopulationSpec())

    def draw(rows):
        return [e.iform(fit_events(rows, e.RECOMMENDED), 100)]

    return confidence_bands(
        draw(events), events, draw, response=e.CrestHeight(), resamples=60, seed=seed
    )


def test_bands_are_as_wide_as_the_scatter_between_records(north_sea):
    records = [e.simulate_record(north_sea, years=15, seed=seed) for seed in range(40)]
    tops = [e.iform(e.fit_joint(record), 100).hs.max() for record in records]
    bands = [bands_of(record).bands[0] for record in records[:6]]
    assert np.mean([np.ptp(band.top) for band in bands]) == approx(3.29 * np.std(tops), rel=0.35)
    assert bands[0].outer[:, 0].max() == approx(bands[0].top[1], rel=0.01)
    assert (bands_of(records[0]).bands[0].design == bands[0].design).all()


def test_the_ranking_finds_a_wrong_model(simulated):
    candidates = {name: MODELS[name] for name in ("clayton-copula", "haver-nyhus", "dnv")}
    candidates["broken"] = e.ModelSpec(fixed={"nothing": 1})
    ranking = rank_models(select_events(simulated, e.PopulationSpec()), candidates)
    assert [s.key for s in ranking.standings][::2] == ["haver-nyhus", "clayton-copula"]
    assert ranking.standings[0].aic == min(s.aic for s in ranking.standings[:3])
    assert ranking.standings[3].failure
    assert ranking.verdict.startswith("Use Haver and Nyhus")
