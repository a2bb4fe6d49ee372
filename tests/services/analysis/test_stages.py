from services.analysis import contours as stages
from services.analysis.analysis import Analysis
from services.study.study import Study


def test_a_new_return_period_never_refits(monkeypatch):
    fits, fit = [], stages.fit_record
    monkeypatch.setattr(stages, "fit_record", lambda *a, **k: fits.append(a) or fit(*a, **k))
    study = Study(hours=2.75)
    for changes in ({}, {"return_periods": [7]}, {"response.kind": "haver-quadratic"}):
        assert Analysis(study.updated(changes)).design_points
    assert len(fits) == 1
    assert Analysis(study.updated({"model": "dnv"})).contours
    assert len(fits) == 2


def test_files_that_differ_only_in_the_middle_are_not_confused(plain_csv, tmp_path):
    lines = plain_csv.read_text().splitlines()
    time, hs, _ = lines[9000].split(",")
    lines[9000] = f"{time},{hs},17.777"
    (tmp_path / plain_csv.name).write_text("\n".join(lines))
    first, second = (Analysis(Study(), [p]).record for p in (plain_csv, tmp_path / plain_csv.name))
    assert (first.period != second.period).sum() == 1
