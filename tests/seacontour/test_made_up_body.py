"""The commands and the public API, given the diffraction files of a made-up body."""

import re
import zipfile

import numpy as np
import pytest
import yaml
from pytest import approx

import seacontour as sc
from engine.response.catalogue import RESPONSES
from tests.engine.hydro import made_up
from tests.engine.hydro.test_veres import made_up as veres_file
from tests.engine.simulated_sites import WINTER, record_at, write_csv
from tests.support import cli, cli_json

SITE = "--site", "northern-north-sea", "--return-periods", 100
SETTINGS = {
    "forristall": {"depth": 60},
    "rao": {"rao": "body.4", "mode": 5},
    "slow-drift": {"drift": "body.9"},
    "table": {"table": "runs.csv"},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("body")
    (folder / "body.4").write_text(made_up.first_order())
    (folder / "body.9").write_text(made_up.drift_file())
    (folder / "ship.re1").write_bytes(veres_file([0], omegas=(2.0, 0.9, 0.5, 0.2)).data)
    rows = (f"{hs},{tp},{hs * tp}\n" for hs in (5, 10, 15) for tp in (10, 14, 18))
    (folder / "runs.csv").write_text("hs,tp,value\n" + "".join(rows))
    return folder


@pytest.fixture(autouse=True)
def _in_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)


def levels(result):
    return [response["levels"][0]["long_term"] for response in result["responses"]]


@pytest.mark.parametrize("kind", RESPONSES)
def test_a_response_is_that_of_the_command_line(kind, north_sea):
    settings = SETTINGS.get(kind, {})
    flags = [f"--{name}={value}" for name, value in settings.items()]
    printed = cli_json("contour", *SITE, "--response", kind, *flags)
    point = sc.design_point(sc.iform(north_sea, 100), sc.build_response(kind, **settings))
    assert point.response == printed["contours"][0]["design_point"]["response"]


def test_each_response_has_the_flags_after_it_and_all_share_the_file_and_its_length(north_sea):
    pitch = "--response rao --rao body.4 --mode 5 --heading 150 --length 10"
    roll = "--response rao --mode 4 --heading 150 --response-name Rolling"
    result = cli_json("response", *SITE, *pitch.split(), *roll.split(), "--response", "crest")
    assert [one["name"] for one in result["responses"]] == ["Pitch", "Rolling", "Crest height"]
    # The body tilts with the slope, of which pitch takes the cosine and roll the sine.
    tilt = sc.long_term(north_sea, sc.build_response("rao", rao="body.4", mode=5, heading=0), 100)
    expected = [tilt * np.sqrt(3) / 2 / 10, tilt / 2 / 10, 14.883]
    assert levels(result) == approx(expected, rel=1e-3)


def test_a_response_of_rounding_noise_is_unsound():
    in_head_seas = "--response rao --rao body.4 --mode 4 --heading 180"
    assert cli_json("response", *SITE, *in_head_seas.split())["levels"][0]["unsound"]


def orcaflex_case(flags, out, source=SITE):
    """Return the first case's wave train, and the text that comes with it."""
    status, _, error = cli("load-cases", *source, *flags.split(), "--seeds", 1, "--out", out)
    assert status == 0, error
    (path,) = out.glob("*orcaflex*.zip")
    with zipfile.ZipFile(path) as archive:
        train = yaml.safe_load(archive.read("LC01_run001.yml"))["Environment"]["WaveTrains"][0]
        return train, " ".join(archive.read("README.txt").decode().split())


def test_a_load_case_has_the_governing_heading_its_spreading_and_its_compass_direction(tmp_path):
    record = write_csv(record_at(WINTER).take(slice(10_000)), tmp_path / "record.csv")
    flags = "--response rao --rao body.4 --mode 4 --bearing 30 --short-crested"
    flags += " --spreading cos-2s --spreading-power 9"
    train, readme = orcaflex_case(flags, tmp_path, source=(record, "--return-periods", 100))
    # Roll is worst in beam seas. With the bow to 30°, starboard is to 120° and port to 300°.
    source = {90: 120, 270: 300}[train["WaveDirection"]]
    assert f"come from {source}°" in readme
    assert train["WaveDirectionSpreadingExponent"] == 4


@pytest.mark.parametrize(
    ("flags", "direction"),
    [
        ("--response slow-drift --drift body.9 --mode 2 --heading 90", 90),
        ("--response rao --rao ship.re1 --heading 30", 210),  # VERES has x aft, y to starboard
    ],
)
def test_a_load_case_has_the_heading_of_its_file(flags, direction, tmp_path):
    assert orcaflex_case(flags, tmp_path)[0]["WaveDirection"] == direction


def test_a_report_has_a_section_for_each_response_and_numbers_its_tables_in_order():
    settings = [{"rao": "body.4", "mode": mode} for mode in (3, 5)]
    study = {"version": 2, "source": "site:ekofisk", "return_periods": [100]}
    study["responses"] = [{"kind": "rao", "settings": each} for each in settings]
    report = sc.run_study(study).report()
    assert all(words in report for words in ("Response: Heave", "Response: Pitch", "body.4"))
    numbers = [int(number) for number in re.findall(r"<caption>Table (\d+)", report)]
    assert len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))
