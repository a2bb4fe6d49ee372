"""Properties that every model must have."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr

import engine as e
from engine.joint.conditionals import CONDITIONALS
from engine.joint.dependence import FORMS, Dependence, fit_dependence
from engine.joint.sites import SITES
from engine.joint.spec import MODELS
from engine.records.record import Record

SPECS = MODELS | {name: e.ModelSpec(marginal="hybrid", conditional=name) for name in CONDITIONALS}
THREE = ("tp", "wind_speed")
CASES = [(name, ()) for name in [*SPECS, *SITES]]
CASES += [(name, THREE) for name in ("recommended", "dnv", "vine", "nataf", "steepness")]
CASES += [
    ("recommended", ("wind_speed",)),
    ("recommended", ("water_level",)),
    ("frank-copula", ("water_level",)),
]


@cache
def model_of(name, variables):
    if name in SITES:
        return e.site_model(name)
    record = e.simulate_record(e.site_model("northern-north-sea"), years=10, seed=4)
    surge = 0.05 * record.hs + np.random.default_rng(0).normal(0, 0.3, len(record))
    record = replace(record, columns={**record.columns, "water_level": surge})
    return e.fit_joint(record, SPECS[name], variables=variables)


@pytest.mark.parametrize(("name", "variables"), CASES)
def test_the_transform_inverts_out_to_beta_6(name, variables):
    model, rng = model_of(name, variables), np.random.default_rng(0)
    u = rng.standard_normal((400, len(model.variables)))
    u *= (np.r_[np.full(200, 6), rng.uniform(0, 6, 200)] / np.linalg.norm(u, axis=1))[:, None]
    x = model.from_normal(u)
    assert (x[:, [v.positive for v in model.variables]] > 0).all()
    assert model.to_normal(x) == approx(u, abs=1e-4)


@pytest.mark.parametrize(("name", "variables"), CASES)
@pytest.mark.slow
def test_the_density_integrates_to_one_and_belongs_to_the_transform(name, variables):
    model = model_of(name, variables)
    size = len(model.variables)
    x = model.from_normal(np.random.default_rng(0).standard_normal((200_000, size)) * 1.15)
    # Midpoints of cells that are narrow where the samples are dense.
    shares = ndtr(np.linspace(-5, 5, 500 if size == 2 else 90))
    edges = [np.quantile(column, shares) for column in x.T]
    middles = np.stack(np.meshgrid(*((k[1:] + k[:-1]) / 2 for k in edges), indexing="ij"), axis=-1)
    volumes = np.prod(np.meshgrid(*map(np.diff, edges), indexing="ij"), axis=0)
    assert (np.exp(model.logpdf(middles)) * volumes).sum() == approx(1, abs=0.005)

    u, step = np.random.default_rng(1).normal(0, 1.5, (30, 1, size)), 1e-5 * np.eye(size)
    jacobian = (model.from_normal(u + step) - model.from_normal(u - step)) / 2e-5
    expected = stats.norm.logpdf(u[:, 0]).sum(axis=1) - np.linalg.slogdet(jacobian)[1]
    assert model.logpdf(model.from_normal(u[:, 0])) == approx(expected, abs=1e-3)


@pytest.mark.parametrize("name", FORMS)
def test_dependence_functions_are_recovered_whole_or_partly_fixed(name):
    form, hs = FORMS[name], np.linspace(0.3, 9, 25)
    inner = {
        c: low + 0.3 * (high - low) if low >= 0 else -0.4 for c, (low, high) in form.ranges.items()
    }
    truth = {c: ({"a": 0.2, "b": 0.7} | inner)[c] for c in form.coefficients}
    values = Dependence(name, truth)(hs)
    for fixed in ({}, {"a": 0.2}, dict(list(truth.items())[1:])):
        assert fit_dependence(
            name, hs, values, weights=np.ones(25), fixed=fixed
        ).coefficients == approx(truth, rel=0.01)


def drawn_from(model, count=200_000):
    points = model.from_normal(
        np.random.default_rng(6).standard_normal((count, len(model.variables)))
    )
    columns = {v.key: column for v, column in zip(model.variables, points.T, strict=True)}
    return Record(time=None, columns=columns, period_kind="tp", hours=3)


def coefficients(model):
    return {k: v for term in model.terms() for k, v in term.coefficients.items()}


@pytest.mark.parametrize(
    ("name", "variables"),
    [(name, ()) for name in ("omae2020", "haver-nyhus", *CONDITIONALS, "nataf", "pca")]
    + [("vine", THREE), ("dnv", THREE)],
)
def test_refitting_a_models_own_sample_gives_its_contour_back(name, variables):
    model = model_of(name, variables)
    again = e.fit_joint(drawn_from(model), SPECS[name], variables=variables)
    upper = e.iform(model, 0.1).hs > 4
    assert e.iform(again, 0.1).points[upper] == approx(e.iform(model, 0.1).points[upper], rel=0.06)


@pytest.mark.parametrize("name", ["dnv", "omae2020", "haver-nyhus", "steepness", "pca"])
def test_a_printed_model_can_be_typed_back_in(name):
    model = model_of(name, ())
    typed = e.typed_model(replace(SPECS[name], fixed=coefficients(model)))
    assert e.iform(typed, 100).points == approx(e.iform(model, 100).points)


def test_typed_copula_of_zhangs_table_a1():
    fixed = {"hs.mu": 1.336, "hs.sigma": 0.405, "tp.shape": 25.069, "tp.scale": 0.505}
    spec = e.ModelSpec(
        marginal="lognormal", other_marginal="gamma", conditional="gaussian-copula", fixed=fixed
    )
    with pytest.raises(e.InputError, match=r"Add: hs\.tp\.theta"):
        e.typed_model(spec)
    model = e.typed_model(replace(spec, fixed=fixed | {"hs.tp.theta": 0.467}))
    centres = [marginal.quantile(np.arange(1, 8, 2) / 8) for marginal in model.marginals]
    assert np.ravel(centres) == approx(
        [2.39, 3.34, 4.33, 6.06, 9.82, 11.71, 13.31, 15.60], abs=0.015
    )


def test_any_coefficient_can_be_fixed(simulated):
    fixed = {"hs.shape": 1.4, "tp.centre.c": 0.5, "tp.spread.a": 0.07}
    assert (
        fixed.items() <= coefficients(e.fit_joint(simulated, replace(e.DNV, fixed=fixed))).items()
    )
    with pytest.raises(e.InputError, match=r"no coefficient “hs\.colour”.*hs\.shape"):
        e.fit_joint(simulated, replace(e.DNV, fixed={"hs.colour": 1}))


def test_nataf_keeps_the_linear_correlation(simulated):
    sample = drawn_from(e.fit_joint(simulated, MODELS["nataf"]))
    assert np.corrcoef(sample.hs, sample.period)[0, 1] == approx(
        np.corrcoef(simulated.hs, simulated.period)[0, 1], abs=0.005
    )


def test_populations_count_their_own_events(simulated):
    def fitted(**population):
        return e.fit_joint(simulated, population=e.PopulationSpec(**population))

    above = fitted(kind="above", threshold=5)
    assert above.population.events_per_year == approx((simulated.hs > 5).sum() / 25)
    assert e.iform(above, 100).hs.max() == approx(14.505, rel=0.08)
    assert e.iform(above, 100).hs.min() >= 5
    storms, annual = fitted(kind="storms"), fitted(kind="annual")
    assert 5 <= storms.population.events_per_year < 6
    assert annual.population.events_per_year == 1
    assert e.iform(storms, 50).hs.max() == approx(e.iform(annual, 50).hs.max(), rel=0.05)
    with pytest.raises(e.InputError, match="lower the threshold"):
        fitted(kind="storms", threshold=20)


def test_a_fixed_spread_of_the_principal_components_is_kept(simulated):
    model = e.fit_joint(simulated, e.ModelSpec(conditional="pca", fixed={"pca.s1": 0.0}))
    assert model.coefficients["s1"] == 0
