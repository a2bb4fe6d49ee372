from pathlib import Path

import pytest

from engine.hydro.recognition import recognise
from engine.records.reading.formats.unpack import Budget, Content, File, unpack
from tests.engine.records.files import text
from tests.support import cli, real

CASES = Path(__file__).with_name("cases")
RAO, DRIFT, BOTH = ("rao",), ("drift",), ("rao", "drift")
CURVE = "".join(f"{4 + i},{0.1 + i / 20:.2f}\n" for i in range(12))


def verdict(path):
    found = recognise(next(unpack(File(path, path.name), Budget())))
    assert found is None or found.certain, path
    return found and found.uses


def test_made_up_cases():
    for path in CASES.iterdir():
        wanted = DRIFT if "drift" in path.name or "qtf" in path.name else RAO
        assert verdict(path) == (None if path.name.startswith("table") else wanted), path


@pytest.mark.slow
def test_no_real_file_is_taken_for_the_other_kind():
    uses = {".9": DRIFT, ".12d": DRIFT, ".12s": (), ".LIS": BOTH, ".yml": BOTH, ".out": BOTH}
    for path in [*real("rao/*"), *real("hydro/*")]:
        by_name = DRIFT if any(word in path.name.lower() for word in ("drift", "qtf")) else RAO
        assert verdict(path) == uses.get(path.suffix, by_name), path
    for folder in ("samples/*", "scatter/*", "formats/*", "records/*.gz", "records/*/*"):
        for path in real(folder):
            assert verdict(path) is None, path


@pytest.mark.parametrize(
    ("content", "wanted"),
    [
        (text("time,hs,tp,Heave RAO (m/m)", "{t},{h},{p},1"), None),
        (text("date,surge,wave period,height", "{t},{h},{p},{h}"), None),
        (text("", "{h},{p}"), None),
        ("Hs/Tp,5,7,9\n0.5,9,20,12\n1.5,4,30,40\n2.5,2,9,25\n", None),
        ("These notes go with the RAO of the barge.", None),
        (CURVE, "ask"),
        (f"a,b\n{CURVE}", "ask"),
        (f"Period (s),Heave\n{CURVE}", RAO),
        ("Heave RAO (m/m)\nPeriod/heading,0,15,30\n4,1,2,3\n6,2,3,4\n8,1,1,1\n", RAO),
        (f"Period (s),Mean drift force (kN/m2)\n{CURVE}", DRIFT),
    ],
    ids=range(10),
)
def test_plain_tables(content, wanted):
    found = recognise(Content("table.csv", content.encode()))
    assert (found and (found.uses if found.certain else "ask")) == wanted


@pytest.mark.parametrize("command", ["inspect", "contour"])
def test_commands_refuse_it_by_name_even_with_columns_chosen(command):
    status, _, error = cli(command, CASES / "rao_ok.csv", "--column", "hs=2", "--column", "tp=1")
    assert status == 2
    assert "rao_ok.csv holds RAOs, not wave data" in error and "--rao FILE" in error
