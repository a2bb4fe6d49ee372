"""`seacontour criteria` at simulated sites."""

import numpy as np
import pytest
from pytest import approx

import seacontour as sc
from tests.engine.simulated_sites import HURRICANE, WINTER, record_at, with_columns, write_csv
from tests.support import cli, cli_json


def with_wind(record):
    scatter = np.random.default_rng(0).lognormal(0, 0.1, len(record))
    return with_columns(record, wind_speed=5.5 * record.hs**0.65 * scatter)


@pytest.fixture(scope="module")
def windy_csv(tmp_path_factory):
    record = with_wind(record_at(WINTER).take(slice(12 * 2922)))
    return write_csv(record, tmp_path_factory.mktemp("criteria") / "windy.csv")


@pytest.fixture(scope="module")
def criteria(windy_csv):
    flags = "--depth 300 --return-periods 1 100 --wind-height 10 --also occurrence"
    return cli_json("criteria", windy_csv, *flags.split())


def test_the_design_values_of_the_year_and_its_parts(criteria):
    level = criteria["levels"][1]
    assert level["tp"] == approx(2.5 + 3.6 * np.sqrt(level["hs"]), rel=0.05)
    assert level["tp_low"] < level["tp"] < level["tp_high"]
    assert 1.7 < level["hmax"] / level["hs"] < 2 and 0.55 < level["crest"] / level["hmax"] < 0.7
    assert len(criteria["months"]) == 12
    for part in criteria["months"] + criteria["sectors"]:
        assert all(part["levels"][1][key] <= level[key] for key in ("hs", "hmax", "crest"))
    assert criteria["combined_return_periods"][1] == approx(100 / 8, rel=0.01)
    assert criteria["tables"]["exceedance"]["rows"][0] == approx([0, 100])


def test_the_associated_wind_is_that_of_the_simulation(criteria, windy_csv):
    levels = criteria["associated"]["variables"]["wind_speed"]["levels"]
    assert [level["hs"] for level in levels] == approx([v["hs"] for v in criteria["levels"]], 0.003)
    truth = 5.5 * levels[0]["hs"] ** 0.65 * np.exp([-0.1645, 0, 0.1645])
    assert [levels[0][key] for key in ("low", "median", "high")] == approx(truth, rel=0.08)
    record = sc.read_record(windy_csv)
    own = sc.fit_storms(record, key="wind_speed").curve.level(np.array([1, 100]))
    assert [level["marginal"] for level in levels] == approx(own)
    at_eleven = np.abs(record["wind_speed"] * 15**0.14 - 11) < 1
    assert criteria["turbines"]["bins"][4]["normal_hs"] == approx(record.hs[at_eleven].mean())


def test_sectors_that_are_set_exactly_combine_to_the_return_period(tmp_path):
    path = write_csv(record_at(WINTER).take(slice(6 * 2922)), tmp_path / "short.csv")
    result = cli_json("criteria", path, "--return-periods", 100, "--rule", "exact")
    assert result["combined_return_periods"] == approx([100])


def test_hurricanes_keep_out_of_winter_and_refute_a_wind_fitted_to_other_storms(tmp_path):
    record = record_at(HURRICANE)
    # The wind of winter storms says little of their waves. That of hurricanes is far higher.
    usual = np.random.default_rng(0).weibull(4, len(record)) * 12
    record = with_columns(record, wind_speed=np.where(record.hs > 9, 3 * record.hs, usual))
    result = cli_json("criteria", write_csv(record, tmp_path / "a.csv"), "--return-periods", 1, 100)
    months = {month["name"]: month["levels"][1] for month in result["months"]}
    assert months["Feb"]["hs"] < 7 < 12 < months["Sep"]["hs"]
    assert months["Feb"]["hmax"] < 14 < 20 < months["Sep"]["hmax"]
    levels = result["associated"]["variables"]["wind_speed"]["levels"]
    assert [level["unsound"] for level in levels] == [False, True]


def test_a_scatter_table_has_design_values_but_no_months_and_a_list_has_none(tmp_path):
    record = record_at(WINTER)
    counts, hs, tp = np.histogram2d(record.hs, record.period, [np.arange(12), np.arange(1, 21)])
    lines = [["Hs (m) / Tp (s)", *(f"{t:g}-{t + 1:g}" for t in tp[:-1])]]
    lines += [[f"{h:g}-{h + 1:g}", *map("{:g}".format, counts[int(h)])] for h in hs[:-1]]
    (table := tmp_path / "scatter.csv").write_text("\n".join(map(",".join, lines)))
    result = cli_json("criteria", table, "--duration", 3, "--return-periods", 1)
    assert result["levels"][0]["hs"] == approx(np.sort(record.hs)[-25], rel=0.1)
    assert result["months"] == result["sectors"] == []
    maxima = record.to_frame().hs.groupby(lambda time: time.year).max().rename_axis("year")
    maxima.to_csv(tmp_path / "maxima.csv")
    status, _, error = cli("criteria", tmp_path / "maxima.csv")
    assert status == 2 and "list" in error
