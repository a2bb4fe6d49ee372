"""Several responses on the command line, and the files that once gave a wrong answer."""

import json
import shlex

import pytest
from pytest import approx

from services.study.study import Study
from tests.support import SHARED, cli, cli_json, real

SITE = ("response", "--site", "northern-north-sea", "--return-periods", 100)
_CASES = SHARED / "data/cases/structures.json"
CASES = json.loads(_CASES.read_text()) if _CASES.exists() else []


def level(result):
    return result["levels"][0]["long_term"]


@pytest.mark.parametrize("case", CASES, ids=[case["why"] for case in CASES])
def test_known_faults(case, monkeypatch):
    monkeypatch.chdir(_CASES.parent)
    status, out, err = cli(*shlex.split(case["command"]), "--json")
    if status or case.get("refused"):
        assert status == 2 and (case.get("refused") or case.get("or_ask")), err
        return
    result, want = json.loads(out), case.get("want", {})
    if "like" in case:
        assert level(result) == approx(level(cli_json(*shlex.split(case["like"]))), rel=0.02)
    assert level(result) == approx(want.get("levels.0.long_term", level(result)), rel=0.02)
    assert result["unit"].startswith(want.get("unit", ""))
    assert result["levels"][0]["unsound"] == case.get("unsound", False)


def test_each_response_has_the_flags_after_it_and_all_share_the_file():
    rao = "--response", "rao", "--rao", *real("rao/wamit_semisub.4")
    heave = *rao, "--mode", 3, "--heading", 180
    pitch = "--response", "rao", "--mode", 5, "--response-name", "Pitch"
    result = cli_json(*SITE, *heave, *pitch, "--response", "crest")
    alone = [cli_json(*SITE, *flags) for flags in (heave, (*rao, "--mode", 5))]
    assert [one["name"] for one in result["responses"]] == ["Heave", "Pitch", "Crest height"]
    assert list(map(level, result["responses"])) == approx([*map(level, alone), 14.883], rel=1e-3)
    assert result["levels"] == alone[0]["levels"] and result["unit"] == "m"
    assert "Pitch (deg)" in cli(*SITE, *heave, *pitch)[1]


def test_load_factors_are_only_for_a_load():
    crest = *SITE, "--response", "crest"
    shown = [cli(*crest, *flags)[1] for flags in ((), ("--load",), ("--capacity", 20))]
    assert ["Load factor" in text for text in shown] == [False, True, True]
    assert ["10,000-year load" in text for text in shown] == [False, True, True]


def test_what_is_said_of_a_file_holds_for_all_its_responses():
    pitch = "--response", "rao", "--rao", *real("rao/wamit_semisub.4"), "--mode", 5
    roll = "--response", "rao", "--mode", 4
    plain, scaled = (cli_json(*SITE, *pitch, *more, *roll) for more in ((), ("--length", 10)))
    assert [10 * level(one) for one in scaled["responses"]] == approx(
        [level(one) for one in plain["responses"]], rel=1e-3
    )
    responses = [{"kind": "rao", "settings": {"rao": name}} for name in ("a", "a", "b")]
    study = Study().updated({"responses": responses}).updated({"response.length": 10})
    assert [r.settings.get("length") for r in study.responses] == [10, 10, None]


def test_a_response_without_a_result_is_an_error():
    status, _, err = cli(*SITE, "--response", "crest", "--response", "rao")
    assert status == 2 and "needs an RAO" in err


def test_the_worst_heading_of_a_qtf_counts_the_pairs_beside_its_diagonal():
    drift = "--response", "slow-drift", "--drift", *real("hydro/aqwa_box.QTF"), "--drift-unit", "N"
    worst, along = (cli_json(*SITE, *drift, *more) for more in ((), ("--heading", 0)))
    assert level(worst) == approx(level(along), rel=0.02)
