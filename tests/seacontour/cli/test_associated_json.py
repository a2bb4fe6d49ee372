"""Associated values and sea states for wind turbines, from a file to the JSON and WEIS."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest
import yaml
from pytest import approx

from components.results.associated import figures
from components.results.index import EXPORTS, TABLES
from engine.errors import InputError
from seacontour.cli.associated_json import associated_json
from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.support import cli, cli_json, real

STUDY = Study(return_periods=(1.0, 50.0, 100.0)).updated({"associated.wind_height": 10})


def test_nora10():
    analysis = Analysis(STUDY, real("records/nora10*"))
    content = json.loads(json.dumps(associated_json(analysis), allow_nan=False))
    levels, record = content["associated"]["variables"]["wind_speed"]["levels"], analysis.record
    tops = [contour.points[:, 0].max() for contour in analysis.contours]
    assert [level["hs"] for level in levels] == approx(tops, rel=0.003)
    assert [state["hs"] for state in content["turbines"]["extreme"]] == approx(tops[:2], rel=0.003)
    own = analysis.storms("wind_speed").curve.level(np.array(STUDY.return_periods))
    assert [level["marginal"] for level in levels] == approx(own)
    # The record holds enough seas near the 1-year Hs to read their wind directly.
    near = record["wind_speed"][np.abs(record.hs - levels[0]["hs"]) < 0.5]
    found = [levels[0][key] for key in ("low", "median", "high")]
    assert found == approx(np.quantile(near, [0.05, 0.5, 0.95]), rel=0.08)
    at_eleven = np.abs(record["wind_speed"] * 15**0.14 - 11) < 1
    assert content["turbines"]["bins"][4]["normal_hs"] == approx(record.hs[at_eleven].mean())

    largest = analysis.varied(STUDY.updated({"associated.associated_as": "largest"}))
    assert TABLES["associated-values"](largest).rows[0][3] > levels[0]["median"]
    summer = analysis.varied(STUDY.updated({"filters.months": [6, 7, 8]}))
    assert TABLES["associated-values"](summer).rows[2][3] < levels[2]["median"] - 3
    assert (
        TABLES["turbine-sea-states"](summer).rows[4][5]
        < content["turbines"]["bins"][4]["severe_hs"]
    )
    for draw in (figures.associated_values, figures.diagnostics, figures.turbines):
        assert all(go.Figure(plot).data for plot in draw(analysis).values())


def test_the_wind_agrees_with_that_of_the_hurricanes():
    analysis = Analysis(STUDY, real("records/ndbc_42040/*"))
    table = TABLES["associated-values"](analysis)
    assert not table.unsound
    # Katrina, Ivan, Georges and Gustav, as the buoy measured them.
    hs, winds = np.array([[16.91, 15.96, 10.88, 10.32], [27.3, 26.5, 27.9, 21.9]])
    low, median, high = analysis.associated.fits["wind_speed"].quantiles_at(hs).T
    assert (low < winds).all() and (winds < high).all()
    assert 0.9 < np.mean(median / winds) < 1.1
    assert table.rows[2][-1] > 27.3  # the marginal value stands, above the wind in Katrina


def written(record, path, period):
    rng = np.random.default_rng(1)
    wind = 5.5 * record.hs**0.65 * np.exp(0.15 * rng.standard_normal(len(record)))
    frame = record.to_frame().rename(columns={"tp": "tz"}).assign(wind_speed=wind)[:12_000]
    frame[["hs", "wind_speed", *period]].assign(hs=frame.hs + 0.01).round(3).to_csv(path)
    return Analysis(STUDY, [path])


def test_weis_gets_tp_and_no_text_of_the_user(simulated, tmp_path):
    analysis = written(simulated, tmp_path / "a\nDLCs: [1]\u2028b: 2.csv", ["tz"])
    text = EXPORTS["weis.yaml"].make(analysis).decode()
    content = yaml.safe_load(text)
    assert list(content) == ["DLC_driver"] and "DLCs" in text
    conditions, table = content["DLC_driver"]["metocean_conditions"], TABLES["turbine-sea-states"]
    ends = "_NSS", "_SSS", "1", "50"
    keys = {f"wave_{what}{end}" for what in ("height", "period") for end in ends}
    assert set(conditions) == {"wind_speed", *keys}
    rows = np.array(table(analysis).rows)
    rows = rows[rows[:, 2] >= 30]  # a bin with no sea state is left out
    assert conditions["wind_speed"] == rows[:, 0].tolist()
    assert conditions["wave_height_SSS"] == approx(rows[:, 5], abs=0.005)
    near = np.abs(analysis.record["wind_speed"] * 15**0.14 - 11) < 1
    tz = np.median(analysis.record["tz"][near])
    assert conditions["wave_period_NSS"][conditions["wind_speed"].index(11)] == approx(
        1.286 * tz, rel=0.03
    )  # DNV-RP-C205
    assert "Tp converted from Tz" in table(analysis).basis


def test_the_command_writes_weis(simulated, plain_csv, tmp_path):
    (path,), out = written(simulated, tmp_path / "wind.csv", ["tz"]).files, tmp_path / "weis.yaml"
    content = cli_json("criteria", path, "--wind-height", 10, "--weis", out)
    conditions = yaml.safe_load(out.read_text())["DLC_driver"]["metocean_conditions"]
    extreme = content["turbines"]["extreme"][1]
    assert conditions["wave_height50"] == approx(extreme["hs"], abs=0.005)
    record = path.read_bytes()
    status, _, error = cli("criteria", path, "--wind-height", 10, "--weis", path)
    assert status == 2 and "one of the inputs" in error and path.read_bytes() == record
    status, _, error = cli("criteria", plain_csv, "--weis", tmp_path / "none.yaml")
    assert status == 2 and "wind" in error and not (tmp_path / "none.yaml").exists()


def test_what_is_missing_is_said(simulated, plain_csv, tmp_path):
    content = associated_json(Analysis(STUDY, [plain_csv]))
    assert content["associated"] is content["turbines"] is None
    assert all("no wind speed" in reason for reason in content["omitted"].values())
    site = associated_json(Analysis(STUDY.with_source("site:northern-north-sea")))
    assert "only a model" in site["omitted"]["associated"]

    analysis = written(simulated, tmp_path / "no_period.csv", [])
    assert associated_json(analysis)["turbines"]["extreme"][0]["tp"] is None
    with pytest.raises(InputError, match="needs wave periods"):
        EXPORTS["weis.yaml"].make(analysis)
    unstated = associated_json(analysis.varied(Study()))
    assert unstated["associated"] and "--wind-height" in unstated["omitted"]["turbines"]
    short = written(simulated.take(np.arange(2000)), tmp_path / "short.csv", ["tz"])
    assert all("too few storms" in why for why in associated_json(short)["omitted"].values())
