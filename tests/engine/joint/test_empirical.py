"""The empirical model on unseen years, and every model on awkward records."""

import importlib.util
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import engine as e
from engine.joint.spec import MODELS
from engine.records.reading.reader import prepare
from engine.records.record import Record
from tests.support import SHARED, cli_json, real


@pytest.mark.slow
def test_empirical_meets_its_scores_on_unseen_years():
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
        return [e.iform(e.fit_joint(record, e.EMPIRICAL), years).points for years in (1, 20)]

    scores = scorer.score(sites, contourer).loc["all"]
    assert (scores.to_numpy() <= [3.0, 12.0, 1.70, 3.50, 4]).all(), scores


@pytest.mark.slow
def test_empirical_extrapolates(north_sea):
    def tops(model):
        return np.array([e.iform(model, years).top for years in (100, 10_000)])

    records = (e.simulate_record(north_sea, years=25, seed=seed) for seed in range(100, 300))
    errors = np.median(
        [np.abs(tops(e.fit_joint(r, e.EMPIRICAL)) / tops(north_sea) - 1) for r in records], axis=0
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
        if key == "empirical":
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
