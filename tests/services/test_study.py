import base64
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from pages._fields import parse_number, parse_numbers
from services import analysis
from services.analysis import Analysis
from services.study import Study


@given(st.lists(st.floats(0.01, 1e6), min_size=1, max_size=10), st.floats(0.01, 0.999), st.text())
def test_a_link_holds_the_whole_study(periods, fractile, source):
    study = Study().updated({"return_periods": periods, "fractile": fractile, "source": source})
    assert Study.from_token(study.token()) == study


def token_of(text):
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


@pytest.mark.parametrize(
    ("token", "cause"),
    [
        (Study().token()[:9], "damaged"),
        ("é", "damaged"),
        (token_of("[" * 10**6), "damaged"),
        (token_of('{"version": 2}'), "Upgrade"),
        (token_of('{"colour": 2}'), "colour"),
        (token_of('{"hours": NaN}'), "hours"),
        (token_of('{"response": {"gamma": 99}}'), "between 1 and 7"),
    ],
    ids=range(7),
)
def test_a_bad_link_says_why(token, cause):
    with pytest.raises(InputError, match=cause):
        Study.from_token(token)


def test_a_new_return_period_never_refits(monkeypatch):
    fits, fit = [], analysis.fit_events
    monkeypatch.setattr(analysis, "fit_events", lambda *a, **k: fits.append(a) or fit(*a, **k))
    study = Study(hours=2.75)
    for changes in ({}, {"return_periods": [7]}, {"response.name": "haver-quadratic"}):
        assert Analysis(study.updated(changes)).design_points
    assert len(fits) == 1
    assert Analysis(study.updated({"model": "dnv"})).contours
    assert len(fits) == 2


def test_files_that_differ_only_in_the_middle_are_not_confused(plain_csv, tmp_path):
    lines = plain_csv.read_text().splitlines()
    time, hs, _ = lines[9000].split(",")
    lines[9000] = f"{time},{hs},17.777"
    (tmp_path / plain_csv.name).write_text("\n".join(lines))
    first, second = (Analysis(Study(), [p]).record for p in (plain_csv, tmp_path / plain_csv.name))
    assert (first.period != second.period).sum() == 1


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("1, 100, 10,000", (1, 100, 10_000)),
        ("1,100,10000", (1, 100, 10_000)),
        ("10 000; 0.5", (10_000, 0.5)),
        ("1e4 50", (10_000, 50)),
    ],
)
def test_return_periods_as_people_type_them(text, numbers):
    assert parse_numbers(text) == numbers


def test_single_numbers_as_people_type_them():
    assert [parse_number(t) for t in ("3,3", "0,125", "25,000")] == [3.3, 0.125, 25_000]
    for text in ("nan", "inf", "ten", ""):
        with pytest.raises(InputError):
            parse_number(text)
