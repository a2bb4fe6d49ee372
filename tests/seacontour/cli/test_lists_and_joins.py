"""Lists of maxima on the command line, and the files that were once refused."""

import json
import shlex

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from engine import read_record
from tests.support import SHARED, cli, cli_json

_CASES = SHARED / "data/cases/records.json"
_FILES = "zip_with_note", "era5_cds", "annual_maxima", "api_records", "table.parquet", "long_format"
CASES = json.loads(_CASES.read_text()) if _CASES.exists() else []
CASES = [case for case in CASES if any(name in case["command"] for name in _FILES)]
MAXIMA = stats.gumbel_r(8, 0.9).rvs(35, random_state=1).round(2)


@pytest.mark.parametrize("case", CASES, ids=[case["why"] for case in CASES])
def test_known_refusals(case, monkeypatch):
    monkeypatch.chdir(_CASES.parent)
    result = cli_json(*shlex.split(case["command"]))
    if "era5" in case["command"]:
        wind = read_record(case["command"].split()[1])["wind_speed"]
        result.setdefault("means", {"wind_speed": wind.mean()})
    for path, want in case["want"].items():
        got = result
        for key in path.split("."):
            got = got[int(key) if isinstance(got, list) else key]
        assert got == (approx(want, rel=0.02) if isinstance(want, float) else want)


def listed(folder, header, labels, values):
    path = folder / "list.csv"
    path.write_text("\n".join([header, *(f"{a},{b}" for a, b in zip(labels, values, strict=True))]))
    return path


@pytest.mark.parametrize(
    ("header", "label"),
    [
        ("year,hs", str),
        ("Year,Annual max Hs (m)", str),
        ("date,hs", lambda year: f"{year}-12-20" if year % 2 else f"{year + 1}-01-20"),
    ],
)
def test_annual_maxima_agree_with_scipy(tmp_path, header, label):
    path = listed(tmp_path, header, map(label, range(1980, 2015)), MAXIMA)
    result = cli_json("extremes", path, "--return-periods", 100)
    gumbel = stats.gumbel_r(*stats.gumbel_r.fit(MAXIMA))
    gev = stats.genextreme(*stats.genextreme.fit(MAXIMA, 0, loc=8, scale=1))
    assert result["levels"][0]["hs"] == approx(gumbel.ppf(np.exp(-0.01)), rel=1e-3)
    assert result["annual"]["gev"]["levels"][0]["hs"] == approx(gev.ppf(np.exp(-0.01)), rel=2e-3)
    assert "list of 35 annual maxima" in " ".join(result["notes"])
    assert cli("extremes", path, "--months", 1)[0] == 2
    assert "no wave period" in cli("contour", path)[2]


@pytest.mark.parametrize("unit", ["D", "Y"])
def test_storm_peaks_are_fitted_at_their_own_rate(tmp_path, unit):
    rng = np.random.default_rng(2)
    days = np.datetime64("1990-01-01") + 5 * np.sort(rng.choice(1461, 80, replace=False))
    peaks = (6 + rng.exponential(0.8, 80)).round(2)
    path = listed(tmp_path, "date,hs", days.astype(f"datetime64[{unit}]"), peaks)
    result = cli_json("extremes", path, "--return-periods", 100)
    assert (result["list"], result["peaks"], result["annual"]) == ("storm_peaks", 80, {})
    span = np.ptp(days.astype(f"datetime64[{unit}]")).astype(int)
    rate = 79 / (span / 365.25) if unit == "D" else 80 / (span + 1)
    assert result["rate"] == approx(rate, rel=0.001 if unit == "D" else 0.04)
    assert result["threshold"] == approx(6, abs=0.03)
    tail = stats.genpareto(*stats.genpareto.fit(peaks - result["threshold"], floc=0))
    level = result["threshold"] + tail.isf(1 / (100 * rate))
    assert result["levels"][0]["hs"] == approx(level, rel=0.005)
