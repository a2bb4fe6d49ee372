"""The answers that pages lead with say what the commands say, rounded."""

import pytest
from pytest import approx

from components.answers import Value, rounded
from components.results.extremes import answer as extremes
from components.results.responses import answer as responses
from components.results.responses.tables import main_methods, other_methods
from engine.design.long_term.levels import fractile_text
from services.analysis.analysis import Analysis
from services.study.parts import NamedResponse
from services.study.study import Study
from tests.support import cli_json

SITE = Study(source="site:northern-north-sea", return_periods=(100,))


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (10.3821, "10.4"),
        (5.849, "5.8"),
        (1.2549, "1.25"),
        (0.012345, "0.0123"),
        (99.97, "100"),
        (12_345.6, "12,300"),
        (-4.26, "-4.3"),
    ],
)
def test_digits_stop_where_knowledge_does(value, text):
    assert rounded(value) == text


def test_a_fractile_near_an_end_is_not_rounded_to_it():
    shown = [fractile_text(p) for p in (0.781, 0.9961, 1.0, 0.0)]
    assert shown == ["78 %", "99.61 %", "over 99.99 %", "under 0.01 %"]


def test_every_response_has_its_level_sea_state_and_fractile():
    kinds = [
        NamedResponse(kind="crest"),
        NamedResponse(kind="formula", name="Twice Hs", settings={"formula": "2 * hs"}),
        NamedResponse(kind="rao", name="Heave"),
    ]
    answer = responses.long_term_levels(Analysis(SITE.with_responses(kinds, 0)))
    crest, twice, heave = (value for _, (value,) in answer.rows)
    assert crest == Value("14.9 m", ["Hs 14.5 m, Tp 15.8 s", "Matching fractile 82 %"])
    assert float(twice.headline) == approx(2 * 14.5, abs=0.1)
    assert twice.details[1] == "No short-term variability"
    assert heave.headline == "No result"


def test_the_long_term_level_is_the_first_row_and_no_method_is_lost():
    (row,) = cli_json(
        "response", "--site", "northern-north-sea", "--return-periods", 100, "--response", "crest"
    )["levels"]
    main, checks = main_methods(Analysis(SITE)), other_methods(Analysis(SITE))
    assert [value for _, value in main.rows] == approx(
        [row[key] for key in ("long_term", "contour_fractile", "contour_median")]
    )
    assert [value for _, value in checks.rows] == approx(
        [row[key] for key in ("form_3d", "lognormal", "inflated_contour", "hs_only")]
    )


def test_an_unsound_number_is_never_the_headline():
    # A fixed tail so heavy that the 10,000-year Hs is impossible, and the 1-year one is not.
    typed = SITE.with_source("typed")
    fixed = {"hs.scale": 1.5, "hs.shape": 0.85, "hs.location": 0, "tp.centre.a": 2.3}
    parts = {"marginal": "weibull3", "conditional": "lognormal", "centre": "constant"}
    parts |= {"spread": "constant", "fixed": fixed | {"tp.spread.a": 0.1}}
    analysis = Analysis(typed.updated({"custom_model": parts, "return_periods": (1, 10_000)}))
    for answer in (responses.design_values(analysis), extremes.from_model(analysis)):
        for _, (sound, unsound) in answer.rows:
            assert sound.text.startswith(sound.headline)
            assert unsound.text.startswith("Unsound\nDo not use")
    for part in (main_methods(analysis), other_methods(analysis)):
        assert part.unsound == {(row, 2) for row in range(len(part.rows))}


@pytest.mark.parametrize("method", ["recommended", "classical"])
def test_return_values_are_those_of_the_command(method, plain_csv):
    flags = ["--estimator", "mle"] if method == "classical" else []
    result = cli_json("extremes", plain_csv, "--return-periods", 100, "--also", "tables", *flags)
    (level,) = result["levels"]
    study = Study(return_periods=(100,), extremes_method=method)
    analysis = Analysis(study, [plain_csv])
    ((_, (value,)),) = extremes.return_values(analysis).rows
    assert value.headline == f"{level['hs']:.1f} m"
    # Six years leave the classical interval open to an impossible Hs, which is not quoted.
    upper = f"to {level['upper']:.1f} m"
    upper = "m, with no credible upper limit" if method == "classical" else upper
    assert value.details[0].endswith(f"{level['lower']:.1f} {upper}")

    months = result["tables"]["by-month"]
    column = months["columns"].index("100 years (m)")
    highest = max((row for row in months["rows"][:-1] if row[column]), key=lambda row: row[column])
    (month,) = dict(extremes.governing_parts(analysis).rows)["Most severe month"]
    assert (month.headline, month.details[0][:3]) == (f"{highest[column]:.1f} m", highest[0][:3])
