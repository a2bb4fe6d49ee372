"""Every flag, JSON key, route and `engine` name of the first release keeps working. More may be
added. The lists are that release's own: see `freeze.py`."""

import json

import pytest

import engine
from tests.released import interface
from tests.released.interface import lost
from tests.released.results import FROZEN

THEN = json.loads((FROZEN / "interface.json").read_text())


@pytest.mark.parametrize("command", THEN["flags"])
def test_flags_take_the_same_values(command):
    assert interface.refused_uses(command, THEN["flags"][command]) == []


@pytest.mark.parametrize("accepts", [interface.parses, interface.reaches_the_file])
@pytest.mark.parametrize("words", ["--gone", "--method gone", "--sector 10", "--gamma"])
def test_a_lost_flag_or_choice_would_be_seen(accepts, words):
    assert not accepts("contour", words.split())


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return interface.write_inputs(tmp_path_factory.mktemp("inputs"))


@pytest.mark.parametrize("name", [*interface.COMMANDS, *interface.RUNS])
def test_json_keeps_its_keys(name, inputs, tmp_path):
    now = interface.key_paths(interface.json_of(name, inputs, tmp_path))
    assert lost(THEN["keys"][name], now) == []


def test_json_of_the_default_study_keeps_its_keys(owner, tmp_path):
    now = interface.key_paths(interface.json_of_default_study(owner, tmp_path))
    assert lost(THEN["keys"]["default-study"], now) == []


def test_routes_keep_their_status_type_and_keys(owner):
    now = interface.visit_routes(owner)
    changed = {route: lost(then, now[route]) for route, then in THEN["routes"].items()}
    assert {route: keys for route, keys in changed.items() if keys} == {}


@pytest.mark.parametrize("path", interface.PAGES)
def test_a_page_is_still_there_or_redirects(owner, path):
    owner.assert_has_page(path)


@pytest.mark.parametrize("name", THEN["tables"]["names"])
def test_a_table_still_downloads(owner, name):
    for query in ({"s": interface.study_for(name)}, {}):  # the second is the default study
        answer = owner.get(f"/download/{name}.csv", params=query)
        assert answer.status_code == 200, answer.text
        assert answer.headers["Content-Type"].startswith("text/csv")


@pytest.mark.parametrize("name", THEN["engine"])
def test_an_engine_name_keeps_its_signature_and_members(name):
    assert name in engine.__all__
    interface.assert_compatible(getattr(engine, name), THEN["engine"][name], name)


def test_the_documented_script_still_runs(inputs):
    """It uses results whose classes are not in `engine.__all__`, and the default model."""
    record, crest = engine.read_record([inputs["record"]]), engine.CrestHeight(gamma=3.3)
    contour = engine.iform(engine.fit_joint(record, engine.RECOMMENDED), return_period=100)
    point = engine.design_point(contour, crest)
    (levels,) = engine.compare_levels([contour], crest).levels
    assert point.response == pytest.approx(levels.contour_median)
    assert levels.contour_median < levels.long_term
    peaks = engine.fit_peaks(record, engine.ExtremesSpec(threshold=7))
    lower, upper = peaks.interval(100)
    assert lower < peaks.level(100) < upper
