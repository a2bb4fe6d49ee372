"""Responses that users define, as a table or a formula; and every response with every model."""

from dataclasses import replace

import numpy as np
import pytest
from engine.response.spec import RESPONSES, ResponseSpec
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ndtr

import engine as e
from engine.design.isolines import Extent, isolines
from engine.design.points import peak_inside
from engine.joint.spec import MODELS
from engine.response.formula import Formula
from engine.response.measured import MeasuredResponse
from tests.engine.test_responses import STATE, file

GRID = [(hs, tp) for hs in (8, 11, 14, 17) for tp in (10, 12, 14, 16, 19)]


def table_of(header, row):
    return file(
        f"Hs (m),Tp (s),{header}\n"
        + "\n".join(",".join(map(str, [hs, tp, *row(hs, tp)])) for hs, tp in GRID)
    )


def crest_of(hs, tp):
    return e.CrestHeight().short_term(e.SeaStates({"hs": hs, "tp": tp}))


def gumbel_of(hs, tp):
    mode, upper = crest_of(hs, tp).quantile(np.array([np.exp(-1), 0.9]))
    return mode, (upper - mode) / 2.2504


@pytest.mark.parametrize(
    ("header", "row", "close"),
    [
        ("value (m)", lambda hs, tp: [crest_of(hs, tp).quantile(0.5)], 0.002),
        ("location,scale", gumbel_of, 0.005),
        ("location,scale,shape", lambda hs, tp: [*gumbel_of(hs, tp), -0.01], 0.005),
        (
            "mean,sd,skewness,kurtosis,rate",
            lambda hs, tp: [0, hs / 4, 0, 3, 1 / (0.777 * tp)],
            0.002,
        ),
        (
            ",".join(f"max{i}" for i in range(20)),
            lambda hs, tp: crest_of(hs, tp).quantile(np.random.default_rng([hs, tp]).random(20)),
            0.02,
        ),
    ],
    ids=["value", "gumbel", "gev", "moments", "maxima"],
)
def test_a_table_of_crests_gives_the_crest(north_sea, header, row, close):
    response = MeasuredResponse.of(table_of(header, row))
    assert e.design_point(e.iform(north_sea, 100), response).response == approx(13.705, rel=close)
    if "value" not in header:
        assert e.long_term(north_sea, response, 100) == approx(14.883, rel=0.025)
    states = e.SeaStates({"hs": np.array([12.0, 18.0]), "tp": np.array([13.0, 13.0])})
    assert response.extrapolates(states).tolist() == [False, True]
    assert "18 m lies outside" in response.notes(states)[1].text


def test_a_surface_follows_a_resonance():
    grid = [(hs, tp) for hs in (8, 11, 14) for tp in np.arange(7.0, 19)]
    medians = [e.HaverQuadratic().quantile(e.SeaStates({"hs": hs, "tp": tp})) for hs, tp in grid]
    response = MeasuredResponse.of(
        file(
            "hs,tp,value\n"
            + "\n".join(f"{h},{t},{m}" for (h, t), m in zip(grid, medians, strict=True))
        )
    )
    between = e.SeaStates({"hs": 12.5, "tp": 11.5})
    assert response.quantile(between) == approx(e.HaverQuadratic().quantile(between), rel=0.01)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table_of("colour", lambda *_: [1]), "needs a column"),
        (table_of("location", lambda *_: [1]), "lacks the column scale"),
        (table_of("location,scale", lambda *_: [1, -1]), "no valid scale"),
        (
            table_of("mean,sd,skewness,kurtosis,rate", lambda *_: [0, 1, 1.5, 3.5, 0.1]),
            "outside the Hermite model",
        ),
        (table_of("max1,max2", lambda *_: [1, 2]), "three or more maxima"),
        (file("hs,tp,value\n1,5,1\n2,6,2\n3,8,2"), "3 sea states"),
        (file("hs,tp,value\n" + "\n".join(f"{h},9,{h}" for h in range(1, 9))), "one line"),
    ],
    ids=range(7),
)
def test_a_malformed_table(content, cause):
    with pytest.raises(e.InputError, match=cause):
        MeasuredResponse.of(content)


def test_a_formula():
    formula = Formula.of("-2^2 + max(Hs, 3) * sqrt(g) / (tp - 11) + exp(0) + tz", scatter=0.1)
    median = -4 + 10 * np.sqrt(9.81) + 1 + 0.7777 * 12
    assert formula.quantile(STATE, ndtr(np.array([0, 1]))) == approx(
        median * np.exp([0, 0.1]), rel=2e-3
    )


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os')",
        "hs.real",
        "hs[0]",
        "lambda: 1",
        "'a'",
        "hs if 1 else 2",
        "max(hs)",
        "sqrt(x=hs)",
        "(",
        "",
        "1+" * 150 + "1",
        "-" * 399 + "1",
        "1j",
        "x" * 500,
    ],
    ids=lambda text: text[:20],
)
def test_a_formula_outside_the_whitelist(text):
    with pytest.raises(e.InputError, match="A formula has"):
        Formula.of(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("9^9^9^9", "not a number"), ("sqrt(hs - 5)", "not a number"), ("depth", "no variable")],
)
def test_a_formula_without_a_value(north_sea, text, cause):
    with pytest.raises(e.InputError, match=cause):
        e.design_point(e.iform(north_sea, 100), Formula.of(text))


@given(st.text("hstp+-*/^(),.0123e maxlog", max_size=25))
def test_any_text_is_a_formula_or_an_input_error(text):
    try:
        assert np.shape(Formula.of(text).quantile(STATE)) == ()
    except e.InputError as error:
        assert error.about == "formula"


def test_a_response_that_peaks_inside_is_warned_of(north_sea):
    contour = e.iform(north_sea, 100)
    bump, crest = Formula.of("exp(-(hs - 6)^2 / 9 - (tp - 12)^2 / 9)"), e.CrestHeight()
    assert "peaks inside" in peak_inside(contour, bump, e.design_point(contour, bump)).text
    assert peak_inside(contour, crest, e.design_point(contour, crest)) is None


FILES = {
    "rao": file("period,rao\n2,0\n8,1\n14,1.4\n40,1"),
    "drift": file("period,drift\n3,100\n8,80\n14,10\n30,0"),
    "table": table_of("location,scale", gumbel_of),
}


@pytest.mark.parametrize("name", RESPONSES)
def test_every_response_works_with_every_kind_of_model(simulated, name):
    response = RESPONSES[name].build(
        ResponseSpec(name=name, scatter=0.1, **{key: key for key in FILES}), FILES.get
    )
    as_tz = replace(
        simulated, columns={"hs": simulated.hs, "tz": 0.78 * simulated.period}, period_kind="tz"
    )
    models = [e.fit_joint(simulated, MODELS[model]) for model in ("gumbel-copula", "pca")]
    models += [
        e.fit_joint(as_tz),
        e.fit_joint(simulated, variables=("tp", "wind_speed")),
        e.site_model("gulf-of-mexico"),
    ]
    for model in models:
        contour = e.iform(model, 100)
        point = e.design_point(contour, response)
        assert (
            isolines(model, response, [point], Extent.around([contour], None, [point]))
            .touching[0]
            .pieces
        )
        assert 0.8 < e.long_term(model, response, 100) / point.response < 1.6
