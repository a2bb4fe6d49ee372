"""Every public name, flag, JSON key, route and download of the second release keeps working. More
may be added. The lists are that release's own: see `../freeze.py`."""

import json

import pytest

import engine
import seacontour
from tests.released.interface import assert_compatible, lost, parses, refused_uses
from tests.released.results import User
from tests.released.second import interface
from tests.released.second.studies import FROZEN

THEN = json.loads((FROZEN / "interface.json").read_text())


def slow(name):
    return pytest.param(name, marks=pytest.mark.slow)


@pytest.mark.parametrize("name", THEN["seacontour"])
def test_a_public_name_keeps_its_signature_defaults_and_members(name):
    for package in (seacontour, engine) if name in THEN["engine"]["names"] else (seacontour,):
        assert name in package.__all__
        assert_compatible(getattr(package, name), THEN["seacontour"][name], name)


@pytest.mark.parametrize("command", THEN["flags"])
def test_a_command_keeps_its_flags_and_choices(command):
    """All in one call, which is quick. The next test also checks their values as settings."""
    flags = THEN["flags"][command]
    words = [word for flag in flags for use in flags[flag]["uses"] for word in (flag, *use.split())]
    assert parses(command, words), refused_uses(command, flags)


@pytest.mark.slow
@pytest.mark.parametrize("command", THEN["flags"])
def test_flags_take_the_same_values(command):
    assert refused_uses(command, THEN["flags"][command]) == []


@pytest.mark.parametrize("name", [*interface.COMMANDS, *map(slow, interface.SLOW_COMMANDS)])
def test_json_keeps_its_keys(name, tmp_path, ndbc):
    assert lost(THEN["keys"][name], interface.command_keys(name, tmp_path, ndbc)) == []


@pytest.mark.parametrize("name", [slow(n) if n == "weis" else n for n in interface.VISITS])
def test_routes_keep_their_status_type_names_and_keys(name, url):
    now = interface.visited(name, url)
    changed = {route: lost(then, now[route]) for route, then in THEN["visits"][name].items()}
    assert {route: keys for route, keys in changed.items() if keys} == {}


@pytest.mark.parametrize("path", ["/calibration", "/criteria"])
def test_a_page_that_it_added_is_still_there_or_redirects(url, path):
    with User(url, None) as user:
        user.assert_has_page(path)
