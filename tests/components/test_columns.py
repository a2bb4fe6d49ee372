"""Marks, selections and figures go by what a column is, so any heading can be reworded."""

import pickle
import subprocess
import sys

import pytest

from components.tables.column import RETURN_PERIOD, ByRow, Column, Limits
from components.tables.table import Table
from engine.errors import caution, unsound
from engine.variables import variable
from tests.support import ROOT

AT_10000 = [caution("A caution marks nothing."), unsound("Too high.", (10_000,))]


def test_a_value_is_judged_at_the_return_period_of_its_column_or_else_of_its_row():
    hs = Column("hs", "Hs", "m", ".1f", rests_on=AT_10000)
    down = Table("", [RETURN_PERIOD, hs], [[100, 12.0], [10_000, 50.0]])
    across = Table("", [hs.replace(return_period=t) for t in (100, 10_000)], [[12.0, 50.0]])
    assert (down.unsound, across.unsound) == ({(1, 1)}, {(0, 1)})
    assert Table("", [hs], [[12.0], [None]]).unsound == {(0, 0)}  # it spans all return periods


def test_limits_and_rows():
    level = Column(
        "hs", "Hs", "m", ".1f", return_period=10_000, rests_on=Limits(variable("hs"), 14)
    )
    columns = [level, level.replace(rests_on=ByRow([False, True, False]))]
    assert Table("", columns, [[13, 1], [15, 1], [99, 1]]).unsound == {(0, 0), (2, 0), (1, 1)}


def test_a_column_is_still_the_released_pair():
    table = Table("", [Column("hs", "Hs", "m", ".1f", rests_on=AT_10000)], [[50.0]])
    assert dict(table.columns) == {"Hs (m)": ".1f"}
    again = pickle.loads(pickle.dumps(table))
    assert (again, again.find("hs")) == (table, [0])
    assert table.marking(lambda *_: False).unsound == set()


# Run in a process of its own, since some columns are made when their module is imported.
SURVEY = """
import pickle, re, sys
from components.tables import column
from components.tables.column import Column

if sys.argv[1] == "reworded":
    make = Column.__new__

    def reworded(cls, key, label, unit=None, *more, **options):
        return make(cls, key, "Words", None, *more, **options)

    Column.__new__ = reworded
    column.RETURN_PERIOD = column.RETURN_PERIOD.replace()

from components.report.html import to_html
from components.results.extremes import answer, figures
from components.results.index import TABLES
from components.results.report import build_report
from engine import InputError
from services.analysis.analysis import Analysis
from services.study.study import Study

too_high = {
    "filters.end": "1998", "correction.factor": 2.6, "return_periods": (1, 10_000),
    "extremes.resamples": 100, "extremes.capacities": (60,), "associated.wind_height": 10,
    "sea_states": 2, "marks": [{"hs": 6, "period": 11}], "compare": ["method:isorm"],
    "responses": [{"kind": "crest", "is_load": True}, {"kind": "haver-quadratic"}],
}
found, headings = {}, set()
for method in ("recommended", "classical"):
    analysis = Analysis(Study().updated(too_high | {"extremes_method": method}))
    for name, build in TABLES.items():
        try:
            table = build(analysis)
        except InputError:
            continue
        found[method, name] = table.unsound, table.cells
        headings.update(table.headings)
    found[method] = answer.governing_parts(analysis), figures.sectors(analysis)
html = to_html(build_report(analysis, "Reworded"))
found["report"] = re.findall(r"<td.*?</td>", html), answer.combined_cells(analysis)
sys.stdout.buffer.write(pickle.dumps((found, headings)))
"""


def survey(wording):
    done = subprocess.run([sys.executable, "-c", SURVEY, wording], cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return pickle.loads(done.stdout)


@pytest.mark.slow
def test_rewording_every_heading_changes_no_mark_answer_or_figure():
    (usual, _), (reworded, headings) = survey("usual"), survey("reworded")
    assert headings == {"Words"}
    assert reworded == usual
    marked = {key[1] for key, (marks, _) in usual.items() if isinstance(key, tuple) and marks}
    assert marked >= {
        *("design-sea-states", "contours", "along-contours", "bands", "marked-sea-states"),
        *("responses", "levels", "importance", "reliability", "return-levels", "by-month"),
        *("classical-levels", "combined", "criteria", "criteria-by-month", "associated-values"),
    }
