"""However it was saved, a file gives the same record or a question."""

import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from engine.records.reading.formats import unpack
from engine.records.reading.options import Question
from tests.engine.records.files import HS, ROWS, TP, assert_is_the_record, reading, text
from tests.engine.records.fuzzing import fuzz
from tests.engine.records.spellings import SAME, SPELLINGS, STATIONS, zipped


@pytest.mark.parametrize("name", SAME)
def test_same_record(tmp_path, name):
    assert_is_the_record(reading(tmp_path, SAME[name]).record)


@given(
    st.sampled_from(SPELLINGS),
    st.sampled_from([",", ";", "\t", "|", "; "]),
    st.permutations(range(3)),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([str.upper, str.title]),
    st.booleans(),
)
def test_quirks_combine(tmp_path_factory, spelling, separator, order, encoding, end, case, comma):
    mark = "," if comma and separator != "," else "."
    rows = [("time", "hs", "tp")]
    rows += [
        (f"{t:{spelling}}", f"{h}".replace(".", mark), f"{p}".replace(".", mark))
        for t, h, p in ROWS
    ]
    lines = ["Bouée Nord", *(separator.join(row[i] for i in order) for row in rows)]
    lines[1] = case(lines[1])
    content = end.join(lines).encode(encoding)
    assert_is_the_record(reading(tmp_path_factory.mktemp("f"), content).record)


@pytest.mark.parametrize(
    ("heading", "kind"),
    [
        ("Tm02", "tz"),
        ("MeanWavePeriod_Tm02", "tz"),
        ("Mean zero-crossing period", "tz"),
        ("Tm-10", "te"),
        ("Tm-1_0", "te"),
        ("mwp", "te"),
        ("Tm01", "tm"),
        ("Periodo medio", "tm"),
        ("VTPK", "tp"),
    ],
)
def test_periods_are_never_confused(tmp_path, heading, kind):
    assert_is_the_record(reading(tmp_path, text(f"time,hs,{heading}")).record, kind)


QUESTIONS = {
    "centimetres": (text(row=lambda t, h, p: f"{t},{h * 100},{p}"), {"units": {"hs": "cm"}}),
    "feet": (text(row=lambda t, h, p: f"{t},{h / 0.3048},{p * 0.7}"), None),
    "swapped": (text(row="{t},{p},{h}"), {"columns": {"hs": "tp", "tp": "hs"}}),
    "stations": (STATIONS, {"station": "A"}),
    "several stations": (text() + text("", "{t},0.5,7"), {"station": "all"}),
    "only swell": (text("time,swell_hs,swell_tp"), {"columns": {"hs": "swell_hs", "tp": "3"}}),
    "which period": (text("time,hs,period"), {"period": "tp"}),
    "no header": (text(""), {"columns": {"hs": "2", "tp": "3"}}),
    "several Hs": (text("time,hs_a,hs_b,tp", "{t},{h},1,{p}"), {"columns": {"hs": "hs_a"}}),
    "not dates": (text(row="soon,{h},{p}"), None),
}


@pytest.mark.parametrize("cause", QUESTIONS)
def test_a_question_names_the_cause_and_its_answer_reads_the_file(tmp_path, cause):
    content, answer = QUESTIONS[cause]
    asked = reading(tmp_path, content)
    assert isinstance(asked.error, Question)
    assert cause in str(asked.error)
    assert asked.preview
    if answer:
        assert_is_the_record(reading(tmp_path, content, **answer).record)


def test_day_against_month_is_asked(tmp_path):
    content = text(row="{t:%d/%m/%Y %H:%M},{h},{p}", rows=ROWS[56:100])
    assert "“01/02/2003”, could have the day or the month" in str(reading(tmp_path, content).error)
    assert reading(tmp_path, content, date_order="dmy").record.time[-1] == np.datetime64(
        "2003-02-06T09"
    )


def test_a_blank_cell_never_shifts_its_neighbours(tmp_path):
    def row(t, h, p):
        return f"{t:%Y%m%d%H} {'' if t.day == 30 else h:>6} {p:6} {4.5:6}"

    fixed = text("time hs tp tz", row)
    loose = "\n".join(" ".join(line.split()) for line in fixed.splitlines())
    for content, why in ((fixed, "missing Hs or period"), (loose, "cells that do not line up")):
        result = reading(tmp_path, content)
        assert result.dropped.counts == {why: 8}
        assert result.record.hs.max() == HS.max()


def test_other_variables_in_si(tmp_path):
    header = (
        "time,hs,tp,Wave direction (going to),Wind speed (kt),WDIR,Current speed cm/s,tide_ft,SST"
    )
    record = reading(
        tmp_path, text(header, "{t},{h},{p},10,20,NNE,50,-1,8.5"), extra=("SST",)
    ).record
    first = {key: values[0] for key, values in record.columns.items()}
    assert first == approx(
        {"hs": HS[0], "tp": TP[0], "direction": 190, "wind_speed": 10.2889, "wind_direction": 22.5}
        | {"current": 0.5, "water_level": -0.3048, "SST": 8.5},
        rel=1e-4,
    )
    record = reading(tmp_path, text("time,hs,tp,u10,v10", "{t},{h},{p},3,-4")).record
    assert (record["wind_speed"][0], record["wind_direction"][0]) == approx((5, 323.13), rel=1e-4)


def test_pairs_without_times(tmp_path):
    record = reading(tmp_path, text("Hs;Tp", "{h};{p}")).record
    assert (record.time, record.hours) == (None, None)
    assert record.hs == approx(HS)


@pytest.mark.parametrize(
    "content",
    [
        "Hs/Tz,5-7,7-9,9-11,Sum\n0-1,500,300,0,800\n1-2,200,600,100,900\n2-3,,100,200,300\nSum,700,1000,300,2000",
        "Tz\\Hs;0,5;1,5;2,5\n6;500;200;0\n8;300;600;100\n10;0;100;200",
        "Hs/Tz 6 8 10\n2.5 0 5 10\n1.5 10 30 5\n0.5 25 15 0",
    ],
)
def test_scatter_tables(tmp_path, content):
    record = reading(tmp_path, content).record
    shares = np.histogram2d(record.hs, record["tz"], ([0, 1, 2, 3], [5, 7, 9, 11]))[0] / len(record)
    assert shares == approx(np.array([[25, 15, 0], [10, 30, 5], [0, 5, 10]]) / 100)


@pytest.mark.parametrize(
    ("limit", "content"),
    [
        ("MOST_BYTES", gzip.compress(b"1,2\n" * 10_000)),
        ("MOST_BYTES", zipped(a="1,2\n" * 10_000)),
        ("MOST_ROWS", text(rows=ROWS * 10)),
    ],
    ids=["gzip", "zip", "rows"],
)
def test_limits_count_what_is_unpacked(tmp_path, monkeypatch, limit, content):
    monkeypatch.setattr(unpack, limit, 1000)
    assert "after unpacking" in str(reading(tmp_path, content).error)


def test_damaged_files_never_crash(tmp_path):
    assert 100 < fuzz(tmp_path, seed=0, rounds=500) < 500
