from contextlib import suppress

import numpy as np
import pytest
from pytest import approx

from components.forms.sea_state_text import parse_contour
from components.results.criteria import tables
from components.results.index import TABLES
from components.results.occurrence.tables import ALL
from components.tables.column import SHARE
from components.tables.table import Table
from engine.design.criteria.part_rules import Exceedance
from engine.design.criteria.parts import StormMaxima
from engine.design.long_term.storm_duration import per_event
from engine.errors import InputError
from engine.response.waves import WaveHeight
from seacontour.cli.criteria_json import criteria_json
from services.analysis.analysis import Analysis
from services.analysis.criteria import CriteriaStages
from services.study.study import Study
from tests.support import cli, cli_json, real


def filled(analysis):
    """The names of the tables that have rows."""
    names = []
    for build in (
        tables.design_values,
        tables.by_month,
        tables.by_sector,
        tables.coordinates,
        *ALL,
    ):
        with suppress(InputError):
            names += [build.name] if build(analysis).rows else []
    return names


def stages(files=(), changes=None):
    return CriteriaStages(Analysis(Study().updated(changes or {}), files, local=True))


def assert_consistent(found):
    tops = [contour.hs.max() for contour in found.analysis.contours]
    assert [row.hs for row in found.values] == approx(tops, rel=1e-6)
    assert len(found.parts["months"].parts) == 12
    for part in (part for by_part in found.parts.values() for part in by_part.parts):
        for own, whole in zip(part.levels, found.values, strict=True):
            assert not (own.hs > whole.hs or own.hmax > whole.hmax or own.crest > whole.crest)
            if np.isfinite(own.hs):
                assert own.tp_low < own.tp < own.tp_high
                assert own.crest < own.hmax and own.hs < own.hmax


@pytest.mark.slow
@pytest.mark.parametrize("best", [False, True])
def test_every_shared_record_agrees_with_its_contour(best):
    records = [[path] for path in real("*sites/*.gz") + real("records/*.gz")]
    for files in [*records, real("records/ndbc_44014/*"), real("records/ndbc_42040/*")]:
        changes = {"return_periods": (1, 100, 10_000), "best_estimate": best}
        assert_consistent(stages(files, changes))


def test_january_in_the_gulf_of_mexico_is_a_winter_storm():
    found = stages(real("sites/ndbc_42040*"))
    assert_consistent(found)
    months = {part.name: part.levels[0] for part in found.parts["months"].parts}
    assert 5 < months["Jan"].hs < 8 < 12 < months["Sep"].hs
    assert months["Jan"].hmax < 15 < 20 < months["Sep"].hmax
    january, *_, december = criteria_json(found.analysis)["months"]
    assert january["highest_recorded"] == 4.93
    assert not january["levels"][1]["rests_on_assumed_cyclones"]
    far = december["levels"][1]
    assert far["rests_on_assumed_cyclones"] and far["hs_without_assumed_cyclones"] < 10 < far["hs"]
    for name in ("criteria-by-month", "by-month"):
        table = TABLES[name](found.analysis)
        (column,) = table.find("rests_on_assumed_cyclones")
        marked = {row[0] for row in table.rows if row[column]}
        assert "Dec" in marked and not marked & {"Jan", "Sep", "All year"}


def test_the_highest_recorded_hs_is_that_of_the_month(plain_csv):
    analysis = stages([plain_csv]).analysis
    table, record = TABLES["criteria-by-month"](analysis), analysis.record
    month = record.time.astype("datetime64[M]").astype(int) % 12
    highest = [*(record.hs[month == i].max() for i in range(12)), record.hs.max()]
    assert table.headings[-1] == "Highest recorded Hs (m)"
    assert [row[-1] for row in table.rows[:13]] == approx(highest)


@pytest.mark.parametrize("changes", [{}, {"best_estimate": True, "hours": 6, "site.depth": 40}])
def test_design_values_are_those_of_the_other_pages(plain_csv, changes):
    found = stages([plain_csv], changes)
    assert_consistent(found)
    tops = [contour.top[1] for contour in found.analysis.contours]
    assert [row.tp for row in found.values] == approx(tops, rel=1e-3)
    crest = stages([plain_csv], changes | {"response.kind": "forristall"}).analysis
    assert [row.crest for row in found.values] == approx(crest.long_term.levels)


def test_the_integral_of_the_parts_gives_that_of_the_whole(plain_csv):
    found = stages([plain_csv])
    model, storms = found.analysis.model, found.analysis.storms("hs")
    maxima = StormMaxima.from_peaks(model, per_event(model, WaveHeight()), storms.bounded)
    waves = maxima.exceedance(Exceedance(storms.bounded, storms.curve.mean))
    assert waves.level(np.array([100, 1e4])) == approx([r.hmax for r in found.values], rel=0.005)


def test_waves_break_in_shallow_water(plain_csv):
    found = stages([plain_csv], {"site.depth": 25})
    lower, higher = found.values
    assert 0.9 * 19.5 < lower.hmax < higher.hmax < 19.5 and higher.crest < 0.7 * 25
    assert any("largest wave breaks" in note.text for note in found.notes)
    too_shallow = stages([plain_csv], {"site.depth": 8}).analysis
    for name in ("criteria", "criteria-by-month", "contour-coordinates"):
        assert "(unsound)" in TABLES[name](too_shallow).text()


def test_coordinates_paste_back_as_a_pin(plain_csv):
    found = stages([plain_csv])
    table, contour = TABLES["contour-coordinates"](found.analysis), found.analysis.contours[1]
    copied = "\n".join("\t".join(line) for line in [table.headings, *table.cells])
    points, kind = parse_contour(copied, "tz", 10_000)
    assert kind == "tp"
    assert points[:, 0].max() == approx(contour.hs.max(), abs=0.01)
    storm_part = found.coordinates[10_000][:12]
    for side in (1, 2):
        radii = np.hypot(*contour.model.to_normal(storm_part[:, [0, side]]).T)
        assert radii == approx(contour.beta, rel=0.01)


@pytest.mark.parametrize(
    ("changes", "said", "has_months"),
    [
        ({"model": "dnv"}, "this study uses another", False),
        ({"method": "isorm"}, "has another top", True),
        ({"filters.months": (12, 1, 2)}, "already filtered", False),
    ],
)
def test_other_studies_say_what_the_tables_rest_on(plain_csv, changes, said, has_months):
    found = stages([plain_csv], changes)
    assert any(said in note.text for note in found.part_notes)
    assert ("criteria-by-month" in filled(found.analysis)) == has_months


def test_the_linear_crest_says_that_it_is_not_the_design_crest(plain_csv):
    found = stages([plain_csv])
    analysis = found.analysis
    assert (np.array(analysis.long_term.levels) < [row.crest for row in found.values]).all()
    assert any("For an air gap" in note.text for note in analysis.design_notes)


def test_a_rare_class_is_not_printed_as_never():
    table = Table("", [("Share", SHARE)], [[0.0004], [0.0], [None], [12.3456]])
    assert table.cells == [["<0.001"], ["0.000"], ["–"], ["12.346"]]


def test_everyday_seas_have_no_interval(plain_csv):
    found = stages([plain_csv], {"return_periods": (0.05, 1)})
    assert [np.isnan(row.hs_lower) for row in found.values] == [True, False]
    assert any("everyday seas" in note.text for note in found.notes)


def test_a_model_without_a_period_still_has_heights():
    found = stages(real("records/nora10*"), {"variables": ("wind_speed",)})
    for row in (found.values[0], found.parts["months"].parts[0].levels[0]):
        assert 1.7 < row.hmax / row.hs < 2
        assert np.isnan([row.tp, row.crest]).all()


def test_sources_without_storms():
    site = filled(stages(changes={"source": "site:northern-north-sea"}).analysis)
    assert site == ["criteria", "contour-coordinates"]
    scatter = stages(real("scatter/hs_tp*"), {"hours": 3})
    assert scatter.climate.whole.exceeded[0] == approx(100)
    assert "no times" in scatter.why_no_parts.text
    assert {"criteria", "occurrence", "exceedance"} <= set(filled(scatter.analysis))
    status, _, error = cli("criteria", *real("cases/annual_maxima.csv"))
    assert status == 2 and "list" in error


def test_the_command():
    arguments = "criteria", *real("records/nora10*"), "--depth", 300, "--return-periods", 100
    content = cli_json(*arguments, "--also", "contours", "occurrence")
    (level,) = content["levels"]
    assert level["tp_low"] < level["tp"] < level["tp_high"]
    assert 1.7 < level["hmax"] / level["hs"] < 2 and 0.55 < level["crest"] / level["hmax"] < 0.7
    assert content["months"][0]["name"] == "Jan" and content["checks"]
    given = sum(sector["levels"][0]["hs"] is not None for sector in content["sectors"])
    assert content["combined_return_periods"] == approx([100 / given], rel=0.01)
    assert content["tables"]["exceedance"]["rows"][0] == approx([0, 100])
    assert cli_json(*arguments, "--rule", "exact")["combined_return_periods"] == approx([100])
    assert "Combined return period of Hs over all sectors" in cli(*arguments)[1]
