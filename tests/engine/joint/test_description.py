import pytest

import engine as e
from engine.joint.spec import MODELS


@pytest.fixture(scope="module")
def record(north_sea):
    return e.simulate_record(north_sea, years=5, seed=4)


@pytest.mark.parametrize(
    ("parts", "options", "words"),
    [
        (
            {"marginal": "weibull3", "conditional": "lognormal"},
            {},
            "Weibull, 3 parameters (maximum likelihood) with lognormal Tp",
        ),
        ({"marginal": "storms", "conditional": "weibull"}, {}, "Model of storms with Weibull Tp"),
        (
            {"conditional": "frank-copula", "other_marginal": "gamma"},
            {},
            "Empirical body, Weibull tail with Frank copula to Tp (gamma)",
        ),
        ({"marginal": "gamma", "conditional": "pca"}, {}, "Principal components"),
        # What stood in is named, not what was asked for.
        (
            {"marginal": "storms"},
            {"population": e.PopulationSpec(kind="storms")},
            "Weibull, 3 parameters (maximum likelihood) with lognormal Tp "
            "(square-root centre, constant spread)",
        ),
        (
            {"marginal": "gumbel", "estimator": "moments", "conditional": "steepness"},
            {"variables": ("wind_speed",)},
            "Gumbel (method of moments) with Weibull wind speed",
        ),
    ],
)
def test_a_custom_model_names_the_parts_that_it_used(record, parts, options, words):
    model = e.fit_joint(record, e.ModelSpec(**parts), **options)
    assert (model.description, model.name) == (words, "Custom model")
    assert model.basis.startswith(f"{words}; ")


def test_a_preset_keeps_its_name(record):
    assert e.fit_joint(record, MODELS["dnv"]).description == "DNV"
