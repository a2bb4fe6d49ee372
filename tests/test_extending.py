"""A new distribution, response or table is added in one place."""

import shutil
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx
from scipy import stats
from scipy.special import log_ndtr, ndtri_exp

import engine as e
from engine.distributions.base import Distribution
from engine.distributions.marginals import MARGINALS, Marginal, Range
from engine.response.catalogue import RESPONSES, ResponseSpec, response_settings
from engine.response.short_term import Certain
from engine.settings import setting
from services.study.study import Study
from tests.browser.driver import Dashboard
from tests.support import ROOT, cli, cli_json, serving


@dataclass(frozen=True)
class Rayleigh(Distribution):
    scale: float

    label = "Rayleigh"
    equation = "F(x) = 1 − exp(−(x / scale)²)"

    def from_normal(self, u):
        return self.scale * np.sqrt(-log_ndtr(-u))

    def to_normal(self, x):
        return -ndtri_exp(-((x / self.scale) ** 2))

    def logpdf(self, x):
        return np.log(2 * x / self.scale**2) - (x / self.scale) ** 2


def test_a_distribution_reaches_the_command_line(monkeypatch, plain_csv):
    marginal = Marginal("Rayleigh", Rayleigh, lambda s: {"scale": Range(s.mean, 0.01, 100)})
    monkeypatch.setitem(MARGINALS, "rayleigh", marginal)
    options = ("--marginal", "rayleigh", "--marginal-estimator", "mle")
    top = max(cli_json("contour", plain_csv, *options)["contours"][0]["hs"])
    _, scale = stats.rayleigh.fit(e.read_record([plain_csv]).hs, floc=0)
    assert top == approx(stats.rayleigh.isf(1 / 292_000, scale=scale), rel=2e-3)


@dataclass(frozen=True)
class RunUp(e.Response):
    factor: float

    label = "Run-up"
    unit = "m"

    def short_term(self, states):
        return Certain(self.factor * states.hs)


@dataclass(frozen=True, kw_only=True)
class RunUpSpec(ResponseSpec):
    """The one place where the new response and its setting are declared."""

    label = "Run-up on a column"
    run_up: float = setting(2.0, "Run-up factor", "Over Hs.", unit="m/m", limits=(1, 5))

    def build(self, around):
        return RunUp(self.run_up)


HS_100 = 14.505  # of the Northern North Sea: Winterstein et al. (1993)


def test_a_response_and_its_setting_reach_the_command_line(monkeypatch):
    monkeypatch.setitem(RESPONSES, "run-up", RunUpSpec)
    command = ("response", "--site", "northern-north-sea", "--response", "run-up")
    assert cli_json(*command, "--run-up", 3)["levels"][0]["long_term"] == approx(
        3 * HS_100, rel=2e-3
    )
    assert "Run-up factor must be between 1 and 5 m/m" in cli(*command, "--run-up", 9)[2]
    assert "Over Hs." in cli("response", "--help")[1]


def test_they_reach_the_page_and_the_report(tmp_path, browser):
    program = tmp_path / "extended"
    program.write_text(
        f"#!{sys.executable}\nimport sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "from tests.test_extending import RESPONSES, RunUpSpec\n"
        "RESPONSES['run-up'] = RunUpSpec\n"
        "from seacontour.__main__ import main; main()\n"
    )
    program.chmod(0o700)
    with serving(tmp_path / "data", executable=program) as server:
        app = Dashboard(browser, server.url).open(study=Study(source="site:northern-north-sea"))
        control = app.page.get_by_label("Run-up factor (m/m)")
        expect(control).to_be_hidden()
        app.choose("response", "Run-up on a column").type("run_up", "3")
        assert app.numbers("design-sea-states")[0][-2] == approx(3 * HS_100, rel=2e-3)
        report = app.page.request.get(app.page.url.replace("/?", "/download/report.html?")).text()
        assert "<td>Run-up factor (m/m)</td><td>3</td>" in report
        expect(app.type("run_up", "9").error("run_up")).to_contain_text("between 1 and 5")


def test_one_name_cannot_mean_two_settings(monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class Clashing(RunUpSpec):
        damping: float = setting(1.0, "Another damping")

    monkeypatch.setitem(RESPONSES, "clash", Clashing)
    with pytest.raises(TypeError, match="damping"):
        response_settings()


NEW_TABLE = """
from components.tables.column import RETURN_PERIOD, Column
from components.tables.named import named
from components.tables.table import Table

@named("tops")
def tops(analysis):
    hs = Column("hs", "Hs", "m", ".1f", rests_on=analysis.curve_notes)
    rows = [[contour.return_period, contour.hs.max()] for contour in analysis.contours]
    return Table("Tops", [RETURN_PERIOD, hs], rows)
"""
DOWNLOAD = """
from app import server
from services.study.study import Study

token = Study(source="site:northern-north-sea").token()
print(server.test_client().get(f"/download/tops.csv?s={token}").text)
"""


@pytest.mark.slow
def test_a_table_is_added_in_one_folder(tmp_path):
    shutil.copytree(ROOT / "components", tmp_path / "components")
    (tmp_path / "components/results/contours/top_tables.py").write_text(NEW_TABLE)
    done = subprocess.run([sys.executable, "-c", DOWNLOAD], cwd=tmp_path, capture_output=True)
    years, hs = done.stdout.decode().splitlines()[1].split(",")
    assert (years, float(hs)) == ("100", approx(HS_100, rel=2e-3))
