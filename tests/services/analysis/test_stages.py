"""A stage is keyed on all that it can read, and on nothing else."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest

from services.analysis import contours
from services.analysis.analysis import Analysis
from services.analysis.files import Attachments
from services.compute.stages import local
from services.study.study import Study


def test_a_new_return_period_never_refits(monkeypatch):
    fits, fit = [], contours.fit_record
    monkeypatch.setattr(contours, "fit_record", lambda *a, **k: fits.append(a) or fit(*a, **k))
    study = Study().updated({"filters.end": "2003-07"})  # which no other test has left in the cache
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


def add(a, b=0):
    return a + b


@dataclass
class Mutable:
    value: int = 1

    def read(self):
        return self.value


def test_a_function_that_could_read_more_than_its_arguments_is_refused():
    def nested():
        return 1

    for function in (lambda: 1, nested, Mutable().read, partial(add, 1)):
        with pytest.raises(TypeError, match="could read what is not in its key"):
            local(function)


@pytest.mark.parametrize("argument", [np.arange(5000), Mutable(), object(), [{"deep": add}]])
def test_an_argument_that_cannot_be_hashed_whole_is_refused(argument):
    with pytest.raises(TypeError, match="cannot be part of a key"):
        _ = local(add, argument).value


def test_a_stage_follows_every_argument_of_the_stages_before_it():
    assert [local(add, local(add, 1, b=b), 10).value for b in (1, 2, 1)] == [12, 13, 12]


class Metres:
    size = 1.0

    @classmethod
    def length(cls, count):
        return count * cls.size


class Feet(Metres):
    size = 0.3048


def test_an_inherited_method_is_keyed_on_its_own_class():
    assert [local(unit.length, 1).value for unit in (Metres, Feet)] == [1, 0.3048]


def test_a_stage_can_open_only_the_files_that_it_is_keyed_on(tmp_path):
    rao, other = tmp_path / "a.csv", tmp_path / "b.csv"
    for path in (rao, other):
        path.write_text("period,heave\n5,1\n")
    files = Attachments([str(rao)], local=True)
    before = files.key
    rao.write_text("period,heave\n5,2\n")
    assert files.key != before
    with pytest.raises(LookupError):
        files.open(str(other), "rao")
