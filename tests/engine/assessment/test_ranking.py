from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import engine as e
from engine.assessment.fit_measures import aic
from engine.assessment.halves import Fitter
from engine.assessment.held_out import Score, Trial, quantile_loss
from engine.assessment.ranking import Parts, Ranking, Standing, rank_models
from engine.extremes.storms.fit import Site
from engine.joint.events import select_events
from engine.joint.spec import MODELS
from engine.records.filters import Filters, apply_filters
from tests.engine.simulated_storms import CLIMATES
from tests.support import real

WEIBULL = e.ModelSpec(marginal="weibull3", estimator="mle")
PERIODS = np.array([1.0, 10.0, 100.0])


def trial_of(record, population="all", site=None):
    events = select_events(record, e.PopulationSpec(kind=population))
    return Trial(Fitter(record, events, site or Site(), best_estimate=False))


def presets(*names):
    return {name: MODELS[name] for name in names}


def test_the_ranking_finds_a_wrong_model(simulated):
    candidates = presets("clayton-copula", "haver-nyhus", "dnv")
    candidates["broken"] = e.ModelSpec(fixed={"nothing": 1})
    ranking = rank_models(trial_of(simulated), candidates)
    assert [s.key for s in ranking.standings][2:] == ["clayton-copula", "broken"]
    assert ranking.standings[3].failure
    true, scored = ranking.scored["haver-nyhus"], ranking.scored.values()
    assert ranking.scored["clayton-copula"].against(true) == "worse"
    assert true.against(ranking.chosen) == "level"
    # It counts every sea state, so by storms it is too high at 1 year; not so at 100.
    assert min(scored, key=lambda s: s.score.losses[-1]) is true
    assert min(scored, key=lambda s: s.aic) is true
    assert min(scored, key=lambda s: s.held_out_error) is true


@pytest.mark.parametrize("return_period", PERIODS)
def test_the_true_level_has_the_least_loss(return_period):
    years, rate, scale = 20_000, 5, 0.1
    peaks = np.random.default_rng(0).exponential(scale, rate * years)
    true = scale * np.log(rate * return_period)
    levels = true + np.linspace(-0.2, 0.2, 41)
    losses = quantile_loss(levels, peaks, years, return_period)
    assert levels[losses.argmin()] == approx(true, abs=0.015)
    assert losses[20] == approx(true + scale, abs=0.02)  # the level plus the mean excess


def scored(key, levels, storms):
    """A model with these log levels, against each year's storms."""
    by_year = np.array([quantile_loss(levels, peaks, 1, PERIODS) for peaks in storms])
    score = Score(PERIODS, np.ones(len(storms)), by_year, levels[:, None], np.zeros(3), np.r_[0.1])
    return Standing(key, key, score)


@pytest.mark.parametrize("years", [5, 25])
def test_luck_does_not_unseat_a_true_default(years):
    rng, true = np.random.default_rng(1), 0.1 * np.log(5 * PERIODS)
    led = left = 0
    for _ in range(100):
        storms = [rng.exponential(0.1, rng.poisson(5)) for _ in range(years)]
        rivals = [
            scored(str(by), true + by * np.r_[0, 0.5, 1], storms) for by in (-0.1, -0.05, 0.1)
        ]
        ranking = Ranking((), {}, "years").including(scored("recommended", true, storms), *rivals)
        led += ranking.standings[0].key != "recommended"
        left += ranking.choice != "recommended"
        assert ("too short to tell" in ranking.verdict) == (years == 5)
    assert led > 30
    assert left <= 5


def test_a_clearly_better_model_replaces_the_default():
    rng, true = np.random.default_rng(2), 0.1 * np.log(5 * PERIODS)
    storms = [rng.exponential(0.1, rng.poisson(5)) for _ in range(40)]
    both = scored("recommended", true - 0.3, storms), scored("true", true, storms)
    assert Ranking((), {}, "years").including(*both).verdict.startswith("Use true.")


def test_a_low_tail_ranks_last_on_simulated_storms():
    climate = CLIMATES["Gumbel"]
    candidates = presets("recommended", "empirical") | {"low": WEIBULL}
    ranking = rank_models(trial_of(climate.record(seed=1)), candidates)
    low = ranking.standings[-1]
    assert (ranking.choice, low.key, low.against(ranking.chosen)) == ("recommended", "low", "worse")
    assert low.hs_100 < 0.8 * climate.level(100)
    assert ranking.chosen.hs_100 == approx(climate.level(100), rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("files", ["ndbc_44014/*", "ndbc_42040/*", "nora10*"])
def test_a_low_tail_ranks_last_on_real_records(files):
    candidates = presets("recommended", "empirical") | {"low": WEIBULL}
    ranking = rank_models(trial_of(e.read_record(real(f"records/{files}"))), candidates)
    assert (ranking.choice, ranking.standings[-1].key) == ("recommended", "low")
    assert ranking.standings[-1].hs_100 < 0.9 * ranking.chosen.hs_100


@pytest.mark.parametrize(
    "filters", [Filters(), Filters(months=(6, 7, 8)), Filters(sector=(0, 200))]
)
def test_the_recommended_model_is_scored_as_the_user_gets_it(filters):
    record = apply_filters(CLIMATES["Gumbel"].record(seed=2, years=8), filters)
    site = Site(cyclones="yes", depth=25)
    trial = trial_of(record, site=site)
    standing = rank_models(trial, presets("recommended")).chosen
    assert standing.hs_100 == approx(e.fit_joint(record, site=site).hs_levels(np.r_[100.0])[0])
    assert standing.score.years == approx(8, rel=0.01)

    early = apply_filters(CLIMATES["Gumbel"].record(seed=2, years=8), replace(filters, end="1994"))
    if not filters.sector:  # whose share of the year is that of the whole record
        own = e.fit_joint(early, site=site).hs_levels(PERIODS)
        assert trial.halves[2].fit(MODELS["recommended"]).hs_levels(PERIODS) == approx(own)


def test_annual_maxima_have_no_one_year_contour_to_score(simulated):
    ranking = rank_models(trial_of(simulated, "annual"), presets("empirical"))
    assert ranking.chosen.score.return_periods.tolist() == [10, 100]


def test_the_verdict_owns_up_to_a_short_record_and_to_one_without_times(north_sea):
    record = e.simulate_record(north_sea, years=3, seed=3)
    verdict = rank_models(trial_of(record), presets("recommended")).verdict
    assert "too short to tell" in verdict
    assert "empirical model was scored in its place" in verdict
    assert "no times" in rank_models(trial_of(replace(record, time=None)), presets("dnv")).verdict


def test_a_part_is_scored_within_the_recommended_model(north_sea):
    trial, part = trial_of(e.simulate_record(north_sea, years=2, seed=3)), Parts("weibull3", "mle")
    ranking = rank_models(trial, {"dnv": MODELS["dnv"]}, [part])
    assert ranking.parts[part].loss == rank_models(trial, {"own": WEIBULL}).chosen.loss
    assert ranking.parts[part].loss != ranking.chosen.loss


def test_aic_is_akaikes(simulated):
    record = simulated.take(slice(3000))
    model, events = e.fit_joint(record, e.DNV), select_events(record, e.PopulationSpec())
    hs, tp = events.points.T
    first, second = model.marginal, model.conditionals[0].given(hs)
    likelihood = stats.weibull_min.logpdf(hs, first.shape, first.location, first.scale).sum()
    likelihood += stats.lognorm.logpdf(tp, second.sigma, scale=np.exp(second.mu)).sum()
    assert aic(model, events, 9) == approx(2 * 9 - 2 * likelihood, abs=0.01)
