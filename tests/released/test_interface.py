"""Every flag, JSON key, route and `engine` name of the first release keeps working. More may be
added. The lists are that release's own: see `freeze.py`."""

import json
from urllib.parse import urlsplit

import pytest

import engine
from tests.released import interface
from tests.released.results import FROZEN

THEN = json.loads((FROZEN / "interface.json").read_text())


@pytest.mark.parametrize("command", THEN["flags"])
def test_flags_take_the_same_values(command):
    refused = []
    for flag, then in THEN["flags"][command].items():
        accepts = interface.reaches_the_file if then["with_file"] else interface.parses
        uses = [[flag, *use.split()] for use in then["uses"]]
        refused += [" ".join(words) for words in uses if not accepts(command, words)]
    assert refused == []


@pytest.mark.parametrize("accepts", [interface.parses, interface.reaches_the_file])
@pytest.mark.parametrize("words", ["--gone", "--method gone", "--sector 10", "--gamma"])
def test_a_lost_flag_or_choice_would_be_seen(accepts, words):
    assert not accepts("contour", words.split())


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    return interface.write_inputs(tmp_path_factory.mktemp("inputs"))


def lost(then, now):
    return sorted(set(then) - set(now))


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
    answer = owner.get(path)
    assert answer.status_code == 200
    assert owner.page(urlsplit(answer.url).path) != owner.page("/no-such-page")


@pytest.mark.parametrize("name", THEN["tables"]["names"])
def test_a_table_still_downloads(owner, name):
    for query in ({"s": interface.study_for(name)}, {}):  # the second is the default study
        answer = owner.get(f"/download/{name}.csv", params=query)
        assert answer.status_code == 200, answer.text
        assert answer.headers["Content-Type"].startswith("text/csv")


def assert_old_calls_work(now, then, what):
    def bare(parameters):
        return [parameter.removesuffix(" optional") for parameter in parameters]

    old = bare(then)
    assert [p for p in bare(now) if p in old] == old, f"{what}: name, order or kind"
    positional = [p for p in old if "POSITIONAL" in p]
    assert bare(now)[: len(positional)] == positional, f"{what}: a parameter has moved"
    required = [p for p in now if not p.endswith(" optional") and " VAR_" not in p]
    assert lost(required, then) == [], f"{what}: these need a default"


@pytest.mark.parametrize("name", THEN["engine"])
def test_an_engine_name_keeps_its_signature_and_members(name):
    assert name in engine.__all__
    now, then = interface.describe(getattr(engine, name)), THEN["engine"][name]
    if "call" in then:
        assert_old_calls_work(now["call"], then["call"], name)
    if "methods" in then:
        assert lost(then["attributes"], now["attributes"]) == []
        assert lost(then["methods"], now["methods"]) == []
        for method, parameters in then["methods"].items():
            assert_old_calls_work(now["methods"][method], parameters, f"{name}.{method}")
        assert lost(now["abstract"], then["abstract"]) == [], "a user's subclass lacks these"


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
