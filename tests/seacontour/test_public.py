"""`import seacontour`, as a notebook uses it."""

import gc
import json
import subprocess
import sys
from importlib.metadata import version

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import engine
import seacontour as sc
from engine.response.catalogue import RESPONSES
from tests.client import Client, OpenPage
from tests.support import ROOT, cli_json, real, serving

STORED = ROOT / "tests/services/stored"


def test_it_has_every_name_of_the_engine():
    assert all(getattr(sc, name) is getattr(engine, name) for name in engine.__all__)
    assert set(sc.__all__) < set(dir(sc)) and not hasattr(sc, "no_such_name")


def test_version_and_python_m():
    done = subprocess.run([sys.executable, "-m", "seacontour", "--version"], capture_output=True)
    assert done.stdout.decode().split() == ["seacontour", sc.__version__]
    assert version("seacontour") == sc.__version__


def test_type_checkers_see_the_names(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import seacontour, engine\nseacontour.run_study(3)\nengine.iform(3, 1)\n")
    command = [sys.executable, "-m", "mypy", script]
    report = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert report.count("[arg-type]") == 2 and "Found 2 errors" in report


@pytest.mark.parametrize(
    "arrange",
    [
        lambda frame: frame,
        lambda frame: frame.set_index("time"),
        lambda frame: frame.set_index("time").rename_axis(None),
        lambda frame: frame.set_index("time").tz_localize("UTC").tz_convert("Asia/Tokyo"),
        lambda frame: frame.assign(hs=100 * frame.hs).rename(columns={"hs": "Hm0 (cm)"}),
        lambda frame: frame.sample(frac=1, random_state=0),
    ],
)
def test_a_dataframe_reads_as_its_file_does(plain_csv, arrange):
    record = sc.read_record(arrange(pd.read_csv(plain_csv, parse_dates=["time"])))
    pd.testing.assert_frame_equal(record.to_frame(), sc.read_record(plain_csv).to_frame())


def test_frames_hold_the_numbers(simulated, north_sea):
    assert sc.read_record(simulated.to_frame()).to_frame().hs.max() == simulated.hs.max()
    assert sc.iform(north_sea, 100).to_frame().hs.max() == approx(14.505, rel=2e-3)
    table = sc.run_study({"version": 2, "source": "site:ekofisk"}).table().to_frame()
    assert table["Largest Hs (m)"][0] == approx(13.466, rel=2e-3)
    assert "Ekofisk" in table.attrs["basis"]


@pytest.mark.parametrize("kind", RESPONSES)
def test_every_response_is_that_of_the_command_line(kind, north_sea, tmp_path):
    rows = (f"{hs},{tp},{hs * tp}\n" for hs in (5, 10, 15) for tp in (10, 14, 18))
    (tmp_path / "runs.csv").write_text("hs,tp,value\n" + "".join(rows))
    settings = {
        "forristall": {"depth": 60},
        "rao": {"rao": real("rao/wamit_semisub.4")[0], "mode": 5},
        "slow-drift": {"drift": real("rao/wamit_semisub.9")[0]},
        "table": {"table": tmp_path / "runs.csv"},
    }.get(kind, {})
    flags = [f"--{name}={value}" for name, value in settings.items()]
    printed = cli_json("contour", "--site", "northern-north-sea", "--response", kind, *flags)
    point = sc.design_point(sc.iform(north_sea, 100), sc.build_response(kind, **settings))
    assert point.response == printed["contours"][0]["design_point"]["response"]


def test_a_setting_that_the_response_lacks_is_refused():
    with pytest.raises(sc.InputError, match="no setting 'damping'"):
        sc.build_response("crest", damping=0.1)


def test_checks_are_those_of_the_command_line(plain_csv):
    record = sc.read_record(plain_csv)
    contour = sc.iform(sc.fit_joint(record, sc.DNV), 100)
    notes = sc.checks(contour, record, response=sc.CrestHeight())
    options = ("--model", "dnv", "--return-periods", 100, "--response", "crest")
    printed = cli_json("contour", plain_csv, *options)["checks"]
    assert [n.text for n in notes if n.level != "info"] == [check["text"] for check in printed]
    assert set(notes) < set(sc.checks(sc.compare_levels([contour], sc.CrestHeight()), record))
    with pytest.raises(sc.InputError, match="pass that record"):
        sc.checks(contour)


def test_a_bundle_runs_for_as_long_as_its_results_are_held():
    results = sc.run_study(STORED / "v1/bundle.zip")
    gc.collect()
    assert (
        json.loads(json.dumps(results.to_dict()))["contours"]
        == (cli_json("run", STORED / "v1/bundle.zip")["contours"])
    )
    assert "Design sea states" in results.report() and results.checks
    assert all(results.figures(page) for page in ("data", "model", "response", "extremes"))


def test_a_saved_study_gives_the_figure_of_its_page(tmp_path, plain_csv):
    with serving(tmp_path) as server:
        user = Client(server.url)
        study = user.study_of(plain_csv, model="omae2020")
        address = server.url + user.save(study, "Mine").json()["url"]
        shown = OpenPage(user, "contours", study).shown["contour-figure"]["figure"]
    results = sc.run_study(address, data_dir=tmp_path)
    assert results.name == "Mine"
    assert results.figure() == type(results.figure())(shown)


def test_pins_marks_and_project_details_reach_the_results():
    results = sc.run_study(STORED / "v2/study.json")
    traces = {trace.name: trace for trace in results.figure().data}
    dnv = sc.run_study({"version": 2, "model": "dnv"}).contours[0]
    assert max(traces["DNV, 100 yr"].y) == approx(dnv.hs.max(), rel=1e-5)
    assert max(traces["Report, 50 yr"].y) == 12 and traces["Your sea states"].x == (13,)
    crest = sc.build_response("forristall", depth=120)
    expected = crest.quantile(sc.SeaStates({"hs": np.array(11.0), "tp": 13.0}))
    assert approx(expected) in results.table("marked-sea-states").rows[0][3:-2:2]
    assert "Example field" in results.report()


def test_a_study_runs_on_a_dataframe_and_again_with_other_settings(plain_csv):
    results = sc.run_study({"version": 2}, pd.read_csv(plain_csv)).changed({"model": "dnv"})
    expected = sc.iform(sc.fit_joint(sc.read_record(plain_csv), sc.DNV), 100)
    assert results.contours[0].hs == approx(expected.hs)


@pytest.mark.parametrize(
    ("study", "data", "cause"),
    [
        ({"version": 2}, [], "empty"),
        ({"version": 2, "source": "site:ekofisk"}, "a.csv", "takes no record"),
        ("http://localhost:8050/#s=abc", None, "whole address"),
        ({"version": 2}, pd.DataFrame({("hs", "mean"): [1], ("hs", "max"): [2]}), "several levels"),
    ],
)
def test_other_data_never_stands_in_silently(study, data, cause):
    with pytest.raises(sc.InputError, match=cause):
        sc.run_study(study, data)
