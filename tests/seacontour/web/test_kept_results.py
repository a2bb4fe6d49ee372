"""A saved study keeps its headline results, and a correction is shown beside them."""

import json
from dataclasses import replace

import pytest
from pytest import approx

from components.corrections import corrections_card
from engine.extremes.storms.cyclones import INCONCLUSIVE
from services.analysis.analysis import Analysis
from services.analysis.kept import corrections, to_keep
from services.store import datasets, entries, studies
from services.store.opening import opening
from services.study.study import Study
from tests.engine.extremes.test_cyclones import record, with_storm

SITE = Study(source="site:northern-north-sea", return_periods=(100,))


def as_if_from(kept, factor):
    values = kept.values | {"100 hs": factor * kept.values["100 hs"]}
    return entries.Kept("0.2.9", "other code", values)


def test_the_published_values_are_what_is_kept():
    """Winterstein et al. (1993) give 14.5 m, and a crest of 14.9 m."""
    values = to_keep(SITE).values
    assert (values["100 hs"], values["100 response 0 level"]) == approx((14.5, 14.9), abs=0.05)
    assert to_keep(Study(source=f"dataset:{'f' * 32}")).values == {}


@pytest.mark.parametrize(
    ("factor", "is_told"), [(1, False), (1.009, False), (1.012, True), (0.9, True)]
)
def test_a_difference_of_over_one_per_cent_is_told(factor, is_told):
    assert bool(corrections(SITE, as_if_from(to_keep(SITE), factor))) is is_told


def test_both_values_follow_a_study_through_its_revisions_and_its_link():
    old = as_if_from(to_keep(SITE), 0.9)
    saved = studies.save(SITE, "Kept", "keeper", results=old)
    link = studies.save(SITE, "Kept", "keeper", kind="link", results=old)
    studies.rename(saved.id, "Renamed", "keeper")
    for query in ({"study": saved.id}, {"shared": link.id}, {"study": saved.id, "s": SITE.token()}):
        shown = str(corrections_card(opening(query, "keeper").unchanged))
        assert "Release 0.2.9" in shown and "'100-year Hs (m)', '13.1', '14.5', '+11'" in shown
    edited = {"study": saved.id, "s": SITE.updated({"hours": 1}).token()}
    assert opening(edited, "keeper").unchanged is None

    again = studies.save(SITE, "Kept", "keeper", over=saved.id, results=to_keep(SITE))
    assert corrections_card(again) is None
    assert studies.restore(saved.id, 1, "keeper").results == old


def test_an_entry_from_before_results_were_kept_is_told_of_the_blend(tmp_path):
    base = record(years=8)
    path = tmp_path / "one-high-storm.csv"
    with_storm(base, "1995-09-10", 1.7 * base.hs.max()).to_frame().to_csv(path)
    with path.open("rb") as stream:
        dataset = datasets.save([(path.name, stream)], "record", "keeper")
    study = replace(SITE, source=f"dataset:{dataset.id}")
    assert 2 < Analysis(study).storms("hs").bayes_factor < INCONCLUSIVE[1]
    saved = studies.save(study, "Old", "keeper")
    content = json.loads(saved.path.read_text()) | {"version": 2}
    del content["results"]
    saved.path.write_text(json.dumps(content))

    found = corrections(study, studies.load(saved.id, "keeper").results)
    now, then = found.changed[0]
    switched_on = Analysis(study.updated({"site.cyclones": "yes"})).contours[0].hs.max()
    assert (found.release, now.name, then) == ("0.2.0", "100-year Hs", switched_on)
    assert corrections(study.updated({"model": "empirical"}), None) is None
