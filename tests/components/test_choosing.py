"""The menus, tables and stored comparison by which a model is chosen."""

from types import SimpleNamespace

import pytest

import engine as e
from components.forms.guidance import GUIDANCE
from components.forms.menus import OTHER, Choice, guided
from components.results.model.tables import coefficients, quantile_grids, standings
from engine.assessment import ranking
from engine.distributions.marginals import MARGINALS
from engine.joint.spec import MODELS
from services.analysis import slow
from services.analysis.analysis import Analysis
from services.analysis.slow import known_ranking
from services.study.study import Study, declaration

STUDY = Study(seed=14).updated({"filters.end": "1991"})


def choices(path, study):
    groups = guided(path)(Analysis(study)).values()
    return {value: choice for group in groups for value, choice in group.items()}


@pytest.fixture(scope="module")
def compared():
    return Analysis(STUDY.updated({"rank": True})).ranking


@pytest.mark.parametrize("path", GUIDANCE)
def test_every_choice_appears_once_with_a_hint(path):
    menu = guided(path)(Analysis(Study(source="site:ekofisk")))
    listed = [value for group in menu.values() for value in group]
    assert sorted(listed) == sorted(declaration(path).choices)
    assert sorted(listed) == sorted(v for group in GUIDANCE[path].values() for v in group)
    assert all(0 < len(c.hint) <= 70 and not c.score for g in menu.values() for c in g.values())


def test_an_extension_appears_without_guidance(monkeypatch):
    monkeypatch.setitem(MARGINALS, "mine", MARGINALS["gamma"])
    menu = guided("model_spec.marginal")(Analysis(STUDY.updated({"seed": 15})))
    assert menu[OTHER] == {"mine": Choice("Gamma")}


def test_scores_outlast_the_switch_and_a_change_of_model(compared):
    custom = STUDY.updated({"model_spec.marginal": "weibull3", "model_spec.estimator": "tail"})
    assert known_ranking(Analysis(custom)) is compared
    assert choices("model", custom)["dnv"].score == f"loss {100 * compared.scored['dnv'].loss:.1f}"
    assert not choices("model", custom)["custom"].score
    for part in ("marginal", "estimator", "conditional"):
        assert all(choice.score for choice in choices(f"model_spec.{part}", custom).values())
    estimators = choices("model_spec.estimator", custom)
    assert choices("model_spec.marginal", custom)["weibull3"].score == estimators["tail"].score
    assert estimators["tail"].score != estimators["mle"].score


def test_only_a_new_custom_model_is_scored(compared, monkeypatch):
    monkeypatch.setattr(slow, "rank_models", lambda *_: pytest.fail("it was all run again"))
    study = STUDY.updated({"rank": True, "model_spec.marginal": "gamma"})
    found = Analysis(study).ranking
    assert found.scored["custom"].loss == compared.parts[ranking.Parts("gamma")].loss
    assert known_ranking(Analysis(study.updated({"rank": False}))) is found


@pytest.mark.parametrize(
    "change",
    [{"site.cyclones": "yes"}, {"filters.end": "1992"}, {"source": f"dataset:{'f' * 32}"}],
)
def test_no_score_is_known_for_other_data_or_site_settings(compared, change):
    assert known_ranking(Analysis(STUDY.updated(change))) is None


def test_the_table_gives_each_model_its_own_100_year_hs(compared):
    frame = standings(compared, "").to_frame().set_index("Model")
    dnv = Analysis(STUDY.updated({"model": "dnv"})).contour(100).value
    assert frame["100-year Hs (m)"]["DNV"] == pytest.approx(dnv.hs.max())
    assert frame["Overall loss (%)"].is_monotonic_increasing


@pytest.mark.parametrize("name", ["recommended", "empirical", "dnv", "gaussian-copula"])
def test_every_coefficient_has_a_row_or_a_cell(simulated, name):
    model = e.fit_joint(simulated, MODELS[name], variables=("tp", "wind_speed"))
    every = [list(pair) for term in model.terms() for pair in term.coefficients.items()]
    assert [
        row[2:]
        for row in coefficients(SimpleNamespace(model=model, basis=""), quantiles=True).rows
        if row[2]
    ] == every
    short = coefficients(SimpleNamespace(model=model, basis=""))
    shown = [row[3] for row in short.rows if row[2]]
    shown += [x for grid in quantile_grids(model) for row in grid.rows for x in row[1:]]
    assert sorted(shown) == sorted(value for _, value in every)
    assert {row[1] for row in short.rows} >= {term.equation for term in model.terms()} - {""}
    assert len(short.rows) < 25
