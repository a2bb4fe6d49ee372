"""An excluded stretch leaves the record of a file that lacks those rows."""

import argparse
import json
from dataclasses import replace

import numpy as np
import pytest

from components.results.record.tables import dropped
from components.results.settings.tables import settings_table, used_settings
from engine import Exclusion, Filters, InputError, apply_filters, read_record
from engine.settings import Setting
from seacontour.cli import flags
from services.analysis.analysis import Analysis
from services.study.study import Study
from tests.support import cli_json

# Three-hourly for a month and then hourly, so that the second month is thinned.
HOURS = np.r_[np.arange(0, 744, 3), np.arange(744, 1400)]
TIME = np.datetime64("2003-01-01T00:00") + HOURS * np.timedelta64(1, "h")
BAD = (HOURS >= 961) & (HOURS <= 966)  # it starts and ends within a step
HS = np.round(2 + np.sin(HOURS / 17) + 5 * BAD, 2)
TP = np.array([9.1, 10, 11.1, 12.5])[HOURS % 7 % 4]
STRETCH = {"start": "2003-02-10T01:00", "end": "2003-02-10 06:00", "reason": "Buoy on deck"}


@pytest.fixture
def files(tmp_path):
    lines = np.array([f"{t},{h},{p}\n" for t, h, p in zip(TIME, HS, TP, strict=True)])
    for name, rows in (("all.csv", lines), ("good.csv", lines[~BAD])):
        (tmp_path / name).write_text("time,hs,tp\n" + "".join(rows))
    return tmp_path / "all.csv", tmp_path / "good.csv"


def analysis(path, **filters):
    return Analysis(Study().updated({"filters": filters}), [path], local=True)


@pytest.mark.parametrize("others", [{}, {"months": [2]}, {"start": "2003-01-10"}])
def test_the_record_is_that_of_a_file_without_the_rows(files, others):
    cut, lacking = analysis(files[0], exclude=[STRETCH], **others), analysis(files[1], **others)
    assert lacking.record.peak_ratio.max() > 1
    note = (
        "Excluded as bad data: 2003-02-10 01:00 to 2003-02-10 06:00, 6 rows with Hs up to 7.27 m. "
        "Reason: Buoy on deck. The rest of the record reaches only 3 m, so if that sea was real, "
        "the return values are too low."
    )
    for pick in (lambda a: a.record, lambda a: a.record.whole or a.every_row, lambda a: a.measured):
        one, other = pick(cut), pick(lacking)
        assert one.to_frame().equals(other.to_frame())
        assert np.array_equal(one.unthinned("hs"), other.unthinned("hs"))
        assert (one.observed_years, one.share) == (other.observed_years, other.share)
        assert [n.text for n in one.notes if n not in other.notes] == [note]
    assert ["Excluded as bad data", 6] in [list(row[:2]) for row in dropped(cut).rows]


def test_a_record_that_is_already_thinned_keeps_no_excluded_peak(files):
    record = apply_filters(read_record(files[0]), Filters(months=(2,)))
    cut = apply_filters(record, Filters(exclude=(Exclusion(**STRETCH),)))
    assert record.highest_hs[0] > 6
    assert max(cut.highest_hs[0], cut.whole.highest_hs[0]) < 3.01


def test_an_empty_stretch_is_a_caution_and_a_total_one_is_refused(files):
    notes = analysis(files[0], exclude=[{"start": "1999", "end": "1999"}]).record.notes
    assert "Warning: The excluded stretch 1999 holds no rows. Check its dates." in map(str, notes)
    with pytest.raises(InputError, match="Every sea state"):
        _ = analysis(files[0], exclude=[{"start": "2003", "end": "2003"}]).record


@pytest.mark.parametrize(
    "ends", [("", "2004"), ("2004-02-30", "2005"), ("15/09/2004", "2005"), ("2005", "2004-12-31")]
)
def test_bad_ends_are_refused(ends):
    with pytest.raises(InputError) as refusal:
        Study().updated({"filters.exclude": [{"start": ends[0], "end": ends[1]}]})
    assert refusal.value.about == "exclude"


def test_exclusions_are_saved_and_reported():
    stretches = (Exclusion("1995-01-03", "1995-01-03"), Exclusion(**STRETCH))
    study = replace(Study(), filters=Filters(exclude=stretches))
    assert Study.parse(json.loads(json.dumps(study.to_dict()))) == study
    assert Study.from_token(study.token()) == study
    assert used_settings(Analysis(study), ["filters"]).filters == study.filters
    text = "1995-01-03; 2003-02-10 01:00 to 2003-02-10 06:00 (Buoy on deck)"
    assert text in [row[2] for row in settings_table(Analysis(study), ["filters"]).rows]


def test_the_flag_can_be_repeated(files):
    first, second = ("2003-01-01", "2003-01-02"), (STRETCH["start"], STRETCH["end"])
    result = cli_json("inspect", "--exclude", *first, "--exclude", *second, files[0])
    assert result["rows"] == len(TIME) - 16 - 6
    assert result["hs_max"] < 3.01
    assert result["position"] is None


def test_a_pair_of_numbers_is_a_flag_that_takes_negative_ones():
    parser = argparse.ArgumentParser()
    parser.add_argument("files", nargs="*")
    parser.add_argument("--at", **flags._parsing(Setting("At", type=tuple[float, float] | None)))
    options = parser.parse_args(["--at", "-29.21", "-88.21", "waves.csv"])
    assert (options.at, options.files) == ([-29.21, -88.21], ["waves.csv"])
