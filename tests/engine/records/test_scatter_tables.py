"""The points that are drawn from a scatter table never pass for sea states."""

import re

import numpy as np
import pytest
from pytest import approx

from components.results.report import build_report
from engine.records.summary import cloud, occurrence
from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.engine.records.files import reading
from tests.support import cli, cli_json

COUNTS = np.array(
    [[90, 200, 120, 30], [40, 300, 400, 100], [2, 90, 250, 150], [0, 10, 70, 80], [0, 0, 10, 25]]
)
PERCENT = np.round(100 * COUNTS / 1967, 2)


def table(cells):
    rows = [f"{i}-{i + 1}," + ",".join(map(str, row)) for i, row in enumerate(cells)]
    return "\n".join(["Hs/Tp,6-8,8-10,10-12,12-14", *reversed(rows)])


@pytest.mark.parametrize(
    ("cells", "count"),
    [
        (COUNTS, 1967),
        (COUNTS * 2000, 3_934_000),
        (PERCENT, None),
        (np.ceil(1000 * COUNTS / 1967 - 0.3), None),  # parts per thousand that sum to over 1,000
        (np.round(100_000 * COUNTS / 1967), None),
        (np.round(8766 * COUNTS / 1967), None),  # hours a year
    ],
)
def test_only_counts_have_a_count_and_none_has_a_highest_sea_state(tmp_path, cells, count):
    record = reading(tmp_path, table(cells)).record
    assert (record.count, record.highest_hs) == (count, None)
    assert cloud(record, "tp").highest.shape == (0, 2)
    shown = occurrence(record)
    assert shown.hs_edges.tolist() == [0, 1, 2, 3, 4, 5]
    assert shown.counts == approx(cells if count else 100 * cells / cells.sum())


@pytest.mark.parametrize(
    ("cells", "wanted"), [(COUNTS, [1967, approx(1967 * 3 / 8760), 5]), (PERCENT, [None] * 3)]
)
def test_json(tmp_path, cells, wanted):
    (path := tmp_path / "table.csv").write_text(table(cells))
    got = cli_json("inspect", path, "--duration", 3)
    assert [got[key] for key in ("rows", "observed_years", "hs_max")] == wanted


@pytest.mark.parametrize("model", ["recommended", "dnv"])
def test_no_text_gives_shares_a_count_a_length_or_a_highest_sea_state(tmp_path, model):
    (path := tmp_path / "table.csv").write_text(table(PERCENT))
    analysis = Analysis(Study(hours=3, model=model), [path])
    tables = build_report(analysis, "A table").tables()
    texts = [each.text() for each in tables if each.title != "Settings"]
    texts += [*map(str, analysis.notes), cli("inspect", path)[1]]
    drawn = len(analysis.record)
    claims = rf"{drawn:,}|{drawn}|34\.2\b|\d sea states?\b|[Hh]ighest (?:Hs|storms)|Years of data"
    assert [line for text in texts for line in text.splitlines() if re.search(claims, line)] == []
