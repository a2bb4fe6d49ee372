"""Checks that people will read: few of them, and what is unsound marked wherever it appears."""

import pytest

import engine as e
import seacontour as sc
from tests.support import cli, cli_json, real


def doubts(result, severity):
    return [check["text"] for check in result["checks"] if check["severity"] == severity]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["contour", "response --response crest", "extremes"])
@pytest.mark.parametrize("pattern", ["records/nora10*", "more_sites/ndbc_44013*"])
def test_a_good_record_raises_at_most_one_caution(command, pattern):
    result = cli_json(*command.split(), *real(pattern))
    assert len(doubts(result, "caution")) <= 1 and not doubts(result, "unsound")


def test_the_example_raises_none():
    assert [n for n in sc.run_study({"version": 2}).checks if n.level == "warning"] == []


@pytest.mark.slow
def test_one_cause_gives_one_message():
    few, many = (
        cli_json(
            "contour", *real("sites/ndbc_42040*"), "--model", "dnv", "--return-periods", *years
        )
        for years in ([50], [20, 50, 100, 500])
    )
    assert len(doubts(many, "caution")) == len(doubts(few, "caution")) <= 4


def test_an_impossible_period_is_unsound_in_the_response_too(plain_csv):
    for command in ("contour", "response"):
        arguments = command, plain_csv, "--model", "steepness", "--response", "crest"
        (text,) = doubts(cli_json(*arguments), "unsound")
        assert "Tp" in text and "impossible" in text
        assert "(unsound)" in cli(*arguments)[1]


@pytest.mark.slow
def test_an_impossible_cross_check_is_marked_and_is_no_yardstick():
    files = real("sites/ndbc_42040*")
    result = cli_json("extremes", *files)
    assert [level["unsound"] for level in result["levels"]] == [False, False]
    assert result["classical_levels"][-1]["unsound"] and not doubts(result, "unsound")
    assert "too low" not in " ".join(doubts(cli_json("contour", *files), "caution")).replace(
        "makes extremes too low", ""
    )


@pytest.mark.slow
def test_a_ten_thousand_year_level_below_the_record_is_unsound():
    record = e.read_record(real("sites/ndbc_42040*"))
    notes = sc.checks(e.iform(e.fit_joint(record, e.DNV), 10_000), record)
    assert notes[0].severity == "unsound" and "already observed" in notes[0].text


def test_a_response_of_rounding_noise_is_unsound(plain_csv):
    result = cli_json("contour", plain_csv, "--response", "formula", "--formula", "1e-17 * hs")
    assert "noise" in doubts(result, "unsound")[0]


@pytest.mark.slow
def test_a_refuted_return_value_is_unsound_on_the_extremes_page_too():
    arguments = "extremes", *real("sites/ndbc_42040*"), "--cyclones", "no"
    result = cli_json(*arguments)
    assert [level["unsound"] for level in result["levels"]] == [True, True]
    assert len(doubts(result, "caution")) == 2  # the cyclones, and the gap in Ivan
    assert f"{result['levels'][1]['hs']:.2f} (unsound)" in cli(*arguments)[1]


@pytest.mark.slow
def test_a_longer_duration_is_checked_against_the_averaged_record():
    result = cli_json("contour", *real("sites/ndbc_44014*"), "--duration", 6)
    assert not any("too small" in text for text in doubts(result, "caution"))


@pytest.mark.slow
def test_a_record_that_dates_cut_short_says_so():
    result = cli_json("contour", *real("sites/nora10*"), "--start", 1960, "--end", 1963)
    assert "only 4 years" in doubts(result, "caution")[0]
