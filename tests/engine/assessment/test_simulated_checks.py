"""What the checks say of simulated sites, one with hurricanes and one without."""

import pytest

import engine as e
import seacontour as sc
from tests.engine.simulated_sites import HURRICANE, record_at, with_columns, write_csv
from tests.support import cli, cli_json


def texts(result, severity):
    return [check["text"] for check in result["checks"] if check["severity"] == severity]


@pytest.mark.parametrize("command", ["contour", "response --response crest", "extremes"])
def test_a_good_record_raises_at_most_one_caution(winter_csv, command):
    result = cli_json(*command.split(), winter_csv)
    assert len(texts(result, "caution")) <= 1 and not texts(result, "unsound")


def test_missed_hurricanes_raise_each_caution_once(hurricane_csv):
    few, many = (
        texts(
            cli_json("contour", hurricane_csv, "--model", "dnv", "--return-periods", *years),
            "caution",
        )
        for years in ([50], [20, 50, 100, 500])
    )
    assert len(many) == len(few) <= 4
    assert "misses the highest storms" in " ".join(few) and "stand apart" in " ".join(few)


def test_a_ten_thousand_year_level_below_the_record_is_unsound():
    record = record_at(HURRICANE)
    notes = sc.checks(e.iform(e.fit_joint(record, e.DNV), 10_000), record)
    assert notes[0].severity == "unsound" and "already observed" in notes[0].text


def test_an_impossible_cross_check_is_marked_and_is_no_yardstick(hurricane_csv):
    result = cli_json("extremes", hurricane_csv)
    assert [level["unsound"] for level in result["levels"]] == [False, False]
    assert result["classical_levels"][-1]["unsound"] and not texts(result, "unsound")
    assert not texts(cli_json("contour", hurricane_csv), "caution")


def test_a_refuted_return_value_is_unsound_on_the_extremes_page_too(tmp_path):
    record = record_at(HURRICANE).take(slice(30_000))
    # One hurricane of 18 m, at a site that is said to have none.
    peak, hs = record.hs.argmax(), record.hs.copy()
    hs[peak - 16 : peak + 17] *= 18 / hs[peak]
    tp = record.period * (hs / record.hs) ** 0.5
    path = write_csv(with_columns(record, hs=hs, tp=tp), tmp_path / "one.csv")
    result = cli_json("extremes", path, "--cyclones", "no")
    assert [level["unsound"] for level in result["levels"]] == [True, True]
    assert f"{result['levels'][1]['hs']:.2f} (unsound)" in cli("extremes", path, "--cyclones=no")[1]


def test_a_longer_duration_is_checked_against_the_averaged_record(winter_csv):
    result = cli_json("contour", winter_csv, "--duration", 24, "--return-periods", 5)
    (outside,) = [check for check in result["checks"] if "passed outside" in check["text"]]
    assert outside["level"] == "pass"


def test_a_record_that_dates_cut_short_says_so(winter_csv):
    result = cli_json("contour", winter_csv, "--start", 1993, "--end", 1996)
    assert "only 4 years" in texts(result, "caution")[0]
