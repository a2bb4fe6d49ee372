import base64
import zlib
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError
from services.study.migrations import with_single_response
from services.study.study import Study, declaration, paths

JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["name", "kind", "settings", "depth"]), inner, max_size=2)
    ),
    max_leaves=4,
)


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
        (token_of('{"version": 99}'), "Upgrade"),
        (token_of('{"colour": 2}'), "colour"),
        (token_of('{"hours": NaN}'), "hours"),
        (token_of('{"response": {"gamma": 99}}'), "between 1 and 7"),
    ],
    ids=range(7),
)
def test_a_bad_link_says_why(token, cause):
    with pytest.raises(InputError, match=cause):
        Study.from_token(token)


def test_trying_another_response_loses_no_setting():
    study = Study().updated({"response.kind": "oscillator", "response.natural_period": 20})
    tried = Study.from_token(study.updated({"response.kind": "spar"}).token())
    assert not tried.applies("response.natural_period") and tried.applies("response.damping")
    assert tried.updated({"response.kind": "oscillator"}) == study == Study.parse(study.to_dict())


def test_version_1_moves_to_the_names_of_its_methods():
    response = {"name": "forristall", "depth": 30, "rao": "an id that is not in use"}
    study = Study.parse({"compare": ["model:recommended", "model:dnv"], "response": response})
    assert (study.model, study.extremes_method) == ("empirical", "classical")
    assert study.compare == ("model:empirical", "model:dnv")
    assert (study.site.depth, study.dataset_ids) == (30, [response["rao"]])
    assert Study.parse({"version": 2}) == Study()


@given(st.dictionaries(st.sampled_from([*Study().to_dict(), "response"]), JSON, max_size=3))
def test_any_data_is_a_study_or_an_input_error(content):
    for version in (1, 2):
        with suppress(InputError):
            study = Study.parse(content | {"version": version})
            assert Study.from_token(study.token()) == study


def test_copies_of_the_data_reach_every_response_and_pin():
    responses = [{"kind": "rao", "settings": {"rao": name}} for name in "bc"]
    pins = [{"basis": {"source": "dataset:d"}}, {"points": [[1, 5], [2, 6], [1, 7]]}]
    study = Study().updated({"source": "dataset:a", "responses": responses, "pins": pins})
    assert study.dataset_ids == list("adbc")
    assert study.with_ids({old: old.upper() for old in "abcd"}).dataset_ids == list("ADBC")


@pytest.mark.parametrize("path", [path for path in paths() if declaration(path).limits])
def test_every_range_is_enforced_and_names_its_setting(path):
    setting = declaration(path)
    beyond = type(setting.limits[1])(2 * setting.limits[1])
    count = max(setting.length[0], 2) if setting.length else 2
    with pytest.raises(InputError, match="must be between") as refusal:
        Study().updated({path: [beyond] * count if setting.container else beyond})
    assert refusal.value.about == setting.name


def test_a_script_may_edit_either_form_of_the_response():
    old, new = (with_single_response(Study().to_dict()) for _ in range(2))
    old["response"]["gamma"] = new["responses"][0]["settings"]["gamma"] = 2
    assert Study.parse(old) == Study.parse(new) == Study().updated({"response.gamma": 2})


def test_no_form_of_the_response_silently_overrules_another():
    with pytest.raises(InputError, match='must state "version": 2'):
        Study.parse({"responses": [{"kind": "spar"}]})
    mixed = {"version": 2, "site": {"depth": 30}, "response": {"name": "forristall"}}
    assert Study.parse(mixed).site.depth == 30
    both = with_single_response(Study().to_dict())
    both["response"]["gamma"], both["responses"][0]["kind"] = 2, "jacket"
    with pytest.raises(InputError, match="both edited"):
        Study.parse(both)
