"""What others computed before must never change an answer.

Each declared setting is changed in turn, once with the cache full of the unchanged study's results
and once with it empty. A new setting is walked too, and fails here if no other value can be found.
"""

import copy
import io

import pytest

from components.results.index import TABLES
from engine import InputError, simulate_record, site_model
from engine.response.catalogue import RESPONSES
from engine.settings import settings_of
from services.analysis.analysis import Analysis
from services.compute import cache
from services.store import datasets
from services.study.study import Study, declaration, paths

# Values for the settings whose declaration does not suggest one.
OTHER = {
    "source": "example",
    "reading.columns": {"direction": "wind_direction"},
    "reading.units": {"hs": "ft"},
    "reading.point": (60, 2),
    "reading.extra": ("wind_speed",),
    "filters.start": "1992",
    "filters.end": "1995",
    "filters.months": (10, 11, 12, 1, 2, 3),
    "filters.sector": (200, 320),
    "filters.exclude": ({"start": "1992-01", "end": "1992-03-15T06:00", "reason": "Adrift"},),
    "correction.held_above": 6,
    "site.depth": 30,
    "site.position": (29.2, -88.2),
    "site.tropical": ("1993-01-20",),
    "hours": 6,
    "variables": ("wind_speed",),
    "population.threshold": 5,
    "population.events_per_year": 12,
    "return_periods": (20,),
    "compare": ("method:isorm",),
    "figure.hs_axis": (0, 20),
    "figure.period_axis": (0, 30),
    "reliability.capacity": 30,
    "extremes.variable": "wind_speed",
    "extremes.threshold": 6.5,
    "extremes.seasons": (4, 10),
    "extremes.sectors": (90, 270),
    "extremes.capacities": (45,),
    "criteria.hs_step": 2,
    "report.added": ("cells",),
    "report.omitted": ("data",),
    "model_spec.fixed": {"hs.location": 0.1},
    "response.mode": 2,
    "response.heading": 90,
    "response.at_point": (10, 0, 0),
    "response.formula": "hs * tp",
}
# Changes that a setting needs before it has any effect.
NEEDS = {
    "correction.held_above": {"correction.power": 1.05},
    "correction.same_periods": {"correction.factor": 1.1},
    "population.threshold": {"population.kind": "storms", "model": "dnv"},
    "population.events_per_year": {"source": "typed"},
    "band": {"model": "dnv", "resamples": 20},
    "resamples": {"model": "dnv", "resamples": 20, "band": True},
    "tp_from": {"variables": ("tz",)},
    "model_spec": {"model": "dnv"},
    "tracks": {"site.position": (29.2, -88.2)},
    "campaign_hours": {"campaign": "campaign"},
    "calibration.lag": {"calibration.buoy": "buoy"},
    "calibration.form": {"calibration.buoy": "buoy"},
}
FILES = {
    "rao": "period,0,90,180\n" + "".join(f"{t},{t / 30},{t / 20},{t / 25}\n" for t in range(3, 31)),
    "drift": "period (s),drift (kN/m2)\n" + "".join(f"{t},{400 / t}\n" for t in range(3, 31)),
    "table": "hs,tp,response\n"
    + "".join(f"{h},{t},{h * 20 / t}\n" for h in (4, 9, 14, 19) for t in (8, 12, 16, 20)),
    "campaign": "hs,tp,max1,max2,max3\n12,14,11,12,13\n8,12,7,8,8.5\n",
    "tracks": "name,time,lat,lon,wind\nAda,1992-08-01,28,-88,80\nAda,1992-08-02,30,-88,80\n",
    "openfast": "SeaState input file\n",
}


@pytest.fixture(scope="module")
def uploads():
    """The id of a simulated record, a buoy beside it, and two files of each other kind."""
    frame = simulate_record(site_model("northern-north-sea"), years=6, seed=3).to_frame()
    frame["tz"] = frame["tp"] / (1.2 + frame["hs"] / 50)
    texts = {"record": frame.to_csv(), "buoy": frame.assign(hs=1.1 * frame["hs"]).to_csv()}
    texts |= FILES | {
        f"other {kind}": text.replace("\n8,", "\n8.5,") for kind, text in FILES.items()
    }

    def upload(name, text):
        kind = "record" if name == "buoy" else name.split()[-1]
        return datasets.save([(f"{kind}.csv", io.BytesIO(text.encode()))], kind, "tester").id

    return {name: upload(name, text) for name, text in texts.items()}


def study_for(path, uploads):
    """Return a study in which the setting plays a part, with as few resamples as are allowed."""
    section, _, name = path.rpartition(".")
    study = Study(source=f"dataset:{uploads['record']}", return_periods=(50,))
    changes = {"extremes.resamples": 100, "extremes.capacities": (60,), "response.is_load": True}
    changes |= {"associated.wind_height": 10, "sea_states": 2}
    if section == "response":
        kind = next((k for k, spec in RESPONSES.items() if name in settings_of(spec)), "crest")
        changes |= {f"response.{role}": uploads[role] for role in ("rao", "drift", "table")}
        changes |= {"response.kind": kind, "response.is_load": False}
    needs = dict(NEEDS.get(path, NEEDS.get(section, {})))
    study = study.with_source(needs.pop("source")) if "source" in needs else study
    return study.updated(changes | {key: uploads.get(v, v) for key, v in needs.items()})


def other_value(study, path, uploads):
    declared, now, name = declaration(path), study.get(path), path.rpartition(".")[2]
    if path in OTHER:
        return OTHER[path]
    if declared.file:
        return uploads.get(f"other {name}") or uploads[name]
    if isinstance(now, bool):
        return not now
    if declared.choices:
        choice = [choice for choice in declared.choices if choice != now][-1]
        return (choice,) if isinstance(now, tuple) else choice
    if isinstance(now, str):
        return "Other"
    low, high = declared.limits
    step = max(1, abs(now or 0) // 5) if declared.type in (int, int | None) else 0.05 * (now or 1)
    start = min(max(now or 2, low), high) if now is None else now
    return start + step if start + step <= high else start - step


def answers(study):
    analysis, found = Analysis(study), {}
    notes = {
        "contours": lambda a: a.notes,
        "long-term": lambda a: a.long_term_notes,
        "extremes": lambda a: a.extremes.notes(["tables", "cells"]),
        "criteria": lambda a: a.criteria.part_notes,
        "associated": lambda a: [*a.associated.notes, *a.turbines.notes],
        "calibration": lambda a: a.calibration.notes,
    }
    for name, build in [*TABLES.items(), *((f"notes on {k}", v) for k, v in notes.items())]:
        try:
            result = build(analysis)
            found[name] = result.csv() if name in TABLES else repr(result)
        except InputError as error:
            found[name] = str(error)
    return found


@pytest.fixture(scope="module")
def filled():
    """The cache as each unchanged study leaves it, which many settings share."""
    return {}


def warm_and_cold(monkeypatch, filled, study, changes):
    monkeypatch.setattr(cache, "_shared", None)
    if (token := study.token()) not in filled:
        monkeypatch.setattr(cache, "_local", {})
        filled[token] = answers(study), cache._local
    before, kept = filled[token]
    monkeypatch.setattr(cache, "_local", {name: copy.copy(own) for name, own in kept.items()})
    warm = answers(study.updated(changes))
    monkeypatch.setattr(cache, "_local", {})
    return before, warm, answers(study.updated(changes))


@pytest.mark.slow
@pytest.mark.parametrize("path", list(paths()))
def test_every_setting(monkeypatch, filled, uploads, path):
    study = study_for(path, uploads)
    changes = {path: other_value(study, path, uploads)}
    _, warm, cold = warm_and_cold(monkeypatch, filled, study, changes)
    assert warm == cold


def test_the_walk_changes_every_setting(uploads):
    for path in paths():
        study = study_for(path, uploads)
        assert study.updated({path: other_value(study, path, uploads)}).get(path) != study.get(path)


def test_the_caution_on_the_cells_is_not_lost_to_another_tail(monkeypatch):
    """The key of the cells once left out the tail, which their checks read."""
    study = Study().updated({"filters.end": "2004"})

    def cautions(tail):
        notes = Analysis(study.updated({"extremes.tail": tail})).extremes.cells_notes
        return [note.text for note in notes if note.level == "warning"]

    monkeypatch.setattr(cache, "_shared", None)
    monkeypatch.setattr(cache, "_local", {})
    usual, warm = cautions("gpd"), cautions("exponential")
    monkeypatch.setattr(cache, "_local", {})
    assert warm == cautions("exponential") != usual
