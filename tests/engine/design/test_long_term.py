"""Computed values hold to 0.2 %, and printed ones to their last digit."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import engine as e
from engine.design.long_term import campaign
from engine.design.long_term.integral import contributions, converge
from engine.design.long_term.levels import lognormal_ratio, verdict
from engine.design.long_term.reliability import ReliabilitySpec, assess, failure, partial_factors
from engine.distributions.families import Lognormal
from engine.records.reading.formats.unpack import Content
from engine.response.formula import Formula
from engine.response.measured import read_runs
from engine.response.short_term import Certain
from tests.engine.published import CLOSE
from tests.support import cli, cli_json, real


def levels(site, response, *periods, options=()):
    arguments = ["--site", site, "--response", response, "--return-periods", *periods, *options]
    return cli_json("response", *arguments)["levels"]


def column(rows, key):
    return [row[key] for row in rows]


def test_winterstein_1993():
    rows = levels("northern-north-sea", "crest", 10, 100, 1000)
    assert column(rows, "contour_median") == approx([12.067, 13.705, 15.235], rel=CLOSE)
    assert column(rows, "form_3d") == approx([12.826, 14.851, 16.853], rel=CLOSE)
    assert column(rows, "alpha0_sq") == approx([0.127, 0.160, 0.191], abs=1e-3)
    assert column(rows, "long_term") == approx([12.869, 14.883, 16.866], rel=CLOSE)
    assert round(rows[1]["form_3d"], 1) == 14.9
    assert rows[1]["hs_only"] == approx(
        14.505 / 4 * np.sqrt(2 * np.log(1.4427 * 10800 / (0.777 * 15.919))), rel=CLOSE
    )


def test_haver():
    periods = (10, 100, 1000, 10_000)
    storms = levels("northern-north-sea-storms", "haver-quadratic", *periods)
    assert column(storms, "contour_fractile") == approx([212.0, 261.4, 308.6, 354.3], rel=CLOSE)
    full = column(levels("northern-north-sea", "haver-quadratic", *periods), "long_term")
    assert full == approx([201.3, 255.9, 314.7, 378.4], rel=CLOSE)


def test_semisubmersible_heave():
    options = ("--rao", *real("rao/wamit_semisub.4"), "--mode", 3, "--heading", 180)
    (row,) = levels("northern-north-sea", "rao", 100, options=options)
    assert (row["contour_median"], row["long_term"]) == approx((5.462, 5.845), rel=0.01)
    point = cli_json("contour", "--site", "northern-north-sea", "--response", "rao", *options)[
        "contours"
    ][0]["design_point"]
    assert (point["hs"], point["period"]) == approx((14.38, 15.19), rel=0.01)


@pytest.mark.parametrize(
    ("median", "scatter", "ratio"), [(0.27, 0.20, 1.346), (0.27, 0.17, 1.247), (0.49, 0.19, 1.173)]
)
def test_winterstein_engebretsen_eq_9(median, scatter, ratio):
    assert lognormal_ratio(median, scatter, 4.4983) == approx(ratio, rel=CLOSE)


@pytest.mark.parametrize(
    ("ratio", "sigma", "target", "factors"),
    [(1.33, 0, 1e-3, (1.330, 1)), (1.33, 0.1, 1e-3, (1.279, 0.923)), (1.16, 0, 1e-4, (1.311, 1))],
)
def test_load_factors_of_1999(ratio, sigma, target, factors):
    assert partial_factors(ratio, sigma, target) == approx(factors, rel=CLOSE)


@pytest.mark.parametrize("variables", [("tp",), ("tp", "wind_speed")])
@pytest.mark.parametrize("scatter", [0, 0.2])
def test_every_method_is_exact_where_all_is_lognormal(variables, scatter):
    fixed = {"hs.mu": 1, "hs.sigma": 0.3, "tp.mu": 2, "tp.sigma": 0.1, "hs.tp.theta": 0}
    formula, sigmas = "hs^2 / tp", [0.6, 0.1]
    if len(variables) > 1:
        fixed |= {
            "wind_speed.mu": 0,
            "wind_speed.sigma": 0.4,
            "hs.wind_speed.theta": 0,
            "tp.wind_speed.theta": 0,
        }
        formula, sigmas = f"{formula} * wind_speed", [*sigmas, 0.4]
    spec = e.ModelSpec(
        marginal="lognormal", other_marginal="lognormal", conditional="nataf", fixed=fixed
    )
    contour = e.iform(e.typed_model(spec, variables=variables), 100)
    (row,) = e.compare_levels([contour], Formula.parse(formula, scatter=scatter)).levels
    total = np.linalg.norm([*sigmas, scatter])
    assert (row.form_3d, row.lognormal) == approx([np.exp(total * contour.beta)] * 2, rel=1e-4)
    assert row.long_term == approx(np.exp(total * contour.beta), rel=CLOSE)
    assert [*row.importance.values(), row.alpha0_sq] == approx(
        np.square([*sigmas, scatter]) / total**2, abs=2e-3
    )
    assert row.sampled[0] == approx(1, abs=4 * row.sampled[1])
    assert (row.matching_fractile is None) == (not scatter)


@pytest.mark.parametrize(
    "response", [e.CrestHeight(), e.HaverQuadratic(), Formula.parse("hs", scatter=0.15)], ids=str
)
def test_the_level_barely_moves_with_the_duration(response):
    short, long = (
        e.long_term(e.site_model("northern-north-sea", hours=h), response, 100) for h in (1, 3)
    )
    assert short == approx(long, rel=0.015)


def test_the_matching_fractile_matches_and_is_put_in_words(north_sea):
    contour, response = e.iform(north_sea, 100), e.CrestHeight()
    comparison = e.compare_levels([contour], response)
    (row,) = comparison.levels
    assert e.design_point(
        contour, response, fractile=row.matching_fractile
    ).response_at_fractile == approx(row.long_term)
    assert verdict(row, 0.9).endswith("of 82 %; the 90 % fractile is 3.5 % conservative.")
    hs, _, shares = contributions(north_sea, response, comparison.long_term.integral, row.long_term)
    assert shares.sum() == approx(1, abs=0.01)
    assert 12.5 < hs[shares.sum(axis=1).argmax()] < 14.5


def test_a_storm_population_is_explained():
    out = cli("response", "--site", "ekofisk", "--response", "crest")[1]
    assert "Each storm counts as one sea state of 3 hours" in out


def test_failure_probability_against_closed_forms():
    result = failure(Lognormal(0, 0.2), Lognormal(1, 0.1))
    assert (result.beta, result.load_share) == approx((1 / np.hypot(0.2, 0.1), 0.8), rel=1e-4)
    assert result.sampled == approx(result.form, abs=4 * result.error)
    assert failure(Lognormal(0, 0.2), Certain(2.0)).form == approx(stats.norm.sf(np.log(2) / 0.2))
    assert failure(Lognormal(0, 0.2), Lognormal(-0.2, 0.1)).sampled == approx(
        stats.norm.cdf(0.2 / np.hypot(0.2, 0.1)), abs=0.01
    )


def test_annual_failure_against_quadrature(north_sea):
    integral = converge(north_sea, e.CrestHeight(), [100]).integral
    exact = assess(north_sea, integral, ReliabilitySpec(capacity=16.866, cov=0))
    assert exact.failure.form == approx(1e-3, rel=0.01)
    scattered = assess(
        north_sea, integral, ReliabilitySpec(capacity=20, cov=0.15, distribution="normal")
    )
    expected = integrate.quad(
        lambda r: -np.expm1(-2920 * integral.terms(r).sum()) * stats.norm.pdf(r, 20, 3), 5, 35
    )[0]
    assert scattered.failure.sampled == approx(expected, rel=0.03)
    assert assess(north_sea, integral, ReliabilitySpec()).failure.form == approx(1e-4, rel=0.1)


SEVERITIES = {"does not cover": "note", "badly behaved": "caution"}


@pytest.mark.parametrize(
    ("formula", "warned"),
    [
        ("hs", []),
        ("hs^2", ["does not cover"]),
        ("hs + 8 * max(hs - 16, 0)", ["does not cover", "badly behaved"]),
    ],
)
def test_havers_check(north_sea, formula, warned):
    integral = converge(north_sea, Formula.parse(formula, scatter=0.03), [100]).integral
    notes = assess(north_sea, integral, ReliabilitySpec()).notes
    found = {words: n.severity for n in notes for words in SEVERITIES if words in n.text}
    assert found == {words: SEVERITIES[words] for words in warned}


def test_adaptive_cells_need_far_fewer_sea_states_than_a_grid(north_sea):
    response = e.HaverQuadratic()
    last = campaign.subdivide(north_sea, 100, campaign.from_response(north_sea, response)).rounds[
        -1
    ]
    assert last.level == approx(255.9, rel=0.01)
    assert last.simulated <= 100
    assert abs(campaign.uniform_grids(north_sea, response, 100, [20])[0] / 255.9 - 1) > 0.01


def test_the_campaign_loop_from_the_command_line(north_sea, tmp_path):
    rng, path, options = np.random.default_rng(0), tmp_path / "runs.csv", []
    command = [
        "response",
        "--site",
        "northern-north-sea",
        "--response",
        "crest",
        "--return-periods",
        100,
    ]
    for _ in range(16):
        header, *lines = cli(*command, *options, "--next")[1].splitlines()
        if not any(line.endswith(",") for line in lines):
            break
        for i, line in enumerate(lines):
            if line.endswith(","):
                hs, tp = map(float, line.split(",")[:2])
                maxima = e.HaverQuadratic().quantile(
                    e.SeaStates({"hs": hs, "tp": tp}), rng.random(10)
                )
                lines[i] = ",".join(map(str, [hs, tp, *maxima]))
        path.write_text("\n".join([header, *lines]))
        options = ["--campaign", path]
    result = cli_json(*command, *options)["campaign"]
    assert result["waiting"] == []
    assert result["rounds"][-1]["level"] == approx(255.9, rel=0.04)
    assert (
        len(read_runs(Content("runs", path.read_bytes()), "").states)
        == result["rounds"][-1]["simulated"]
    )


def test_a_lognormal_capacity_has_its_median_and_its_coefficient_of_variation():
    capacity = ReliabilitySpec(cov=0.4).resistance(7.0)
    same = stats.lognorm(capacity.sigma, scale=np.exp(capacity.mu))
    assert (same.median(), same.std() / same.mean()) == approx((7, 0.4))
