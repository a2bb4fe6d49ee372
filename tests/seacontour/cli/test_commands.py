import pytest
from pytest import approx

from engine.contours.methods import METHODS
from engine.joint.spec import MODELS
from tests.support import cli, cli_json, real


def test_contour_of_a_site():
    result = cli_json(
        "contour", "--site", "northern-north-sea", "--return-periods", 100, "--response", "crest"
    )
    (contour,) = result["contours"]
    assert (contour["return_period"], contour["beta"]) == approx((100, 4.4983), rel=1e-4)
    assert max(contour["hs"]) == approx(14.505, rel=2e-3)
    assert contour["design_point"]["response"] == approx(13.705, rel=2e-3)
    assert any("Haver and Nyhus" in note for note in result["notes"])


def test_tables_for_people(plain_csv):
    status, out, _ = cli("contour", plain_csv, "--model", "dnv")
    assert status == 0
    assert "Largest Hs (m)" in out
    assert "3-hour sea states" in out
    assert "17,520" in cli("inspect", plain_csv)[1]


def test_inspect_many_files():
    result = cli_json("inspect", *real("records/ndbc_44014/*"))
    assert (result["start"], result["end"]) == ("1990-10-01T20:00:00", "2018-12-31T22:50:00")
    assert (result["period_kind"], result["hs_max"]) == ("tp", 9.2)
    assert result["hs_mean"] == approx(1.44165, rel=1e-3)
    assert 213_500 < result["rows"] <= 213_856


def rows(count, hs="{}"):
    days = (f"2001-{1 + i // 28 % 12:02}-{1 + i % 28:02}" for i in range(count))
    return "".join(
        f"{day} 00:00,{hs.format(1 + i % 7 / 9)},{5 + i % 5}\n" for i, day in enumerate(days)
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (bytes(range(256)) * 9, "binary file"),
        (f"time,temperature,tp\n{rows(30)}".encode(), "no Hs column"),
        (f"time,hs,tp\n{rows(30)}".encode(), "at least 200"),
        (f"time,hs,tp\n{rows(300, '2')}".encode(), "in every row"),
    ],
    ids=["empty", "binary", "no hs", "short", "constant"],
)
def test_bad_files(tmp_path, content, cause):
    (tmp_path / "bad.csv").write_bytes(content)
    status, out, err = cli("contour", tmp_path / "bad.csv", "--json")
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("contour", "data files"),
        ("contour absent.csv", "Cannot read absent.csv"),
        ("contour a.csv --site ekofisk", "not both"),
        ("contour --site atlantis", "invalid choice"),
        ("contour --site gulf-of-mexico --return-periods 10", "longer than 20 years"),
        ("contour --site ekofisk --return-periods -1", "must be between"),
        ("contour --site ekofisk --return-periods nan", "finite"),
        ("contour --site ekofisk --duration 0", "duration"),
    ],
)
def test_bad_arguments(arguments, cause):
    status, _, err = cli(*arguments.split())
    assert status == 2
    assert cause in err


@pytest.mark.parametrize(
    ("flag", "name"), [*(("--model", m) for m in MODELS), *(("--method", m) for m in METHODS)]
)
def test_every_model_and_method(plain_csv, flag, name):
    result = cli_json(
        "contour", plain_csv, flag, name, "--return-periods", 20, "--response", "crest"
    )
    assert 9 < result["contours"][0]["design_point"]["hs"] < 20
    # An unsound contour is not checked further, and checks that find one cause are merged.
    assert len(result["checks"]) >= 5 or result["checks"][0]["severity"] == "unsound"


def test_overlays_lists_and_bands(plain_csv):
    options = "--compare model:dnv months:6,7,8 method:isorm --sea-states 5 --band --resamples 20"
    result = cli_json("contour", plain_csv, *options.split())
    top, contour = max(result["contours"][0]["hs"]), result["contours"][0]
    assert max(result["overlays"]["Jun–Aug"]["hs"]) < top < max(result["overlays"]["ISORM"]["hs"])
    assert contour["band"]["top"][0] < top < contour["band"]["top"][1]
    assert len(contour["sea_states"]) == 5
    assert "Upper 90 %" in cli("contour", plain_csv, *options.split())[1]


def test_a_typed_model():
    options = (
        "--typed --marginal truncated-weibull --conditional normal-cov --spread constant "
        "--storms-per-year 0.1"
    )
    fixed = (
        "hs.scale=6.42 hs.shape=2.29 hs.threshold=8 tp.centre.a=0 tp.centre.b=5.39 "
        "tp.centre.c=0.382 tp.spread.a=0.06"
    )
    result = cli_json("contour", *options.split(), *(f"--fix={text}" for text in fixed.split()))
    assert (result["contours"][0]["hs"][0], result["contours"][0]["period"][0]) == approx(
        (11.706, 13.795), rel=1e-4
    )
