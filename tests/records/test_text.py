"""However it was saved, a file gives the same record or a question."""

import gzip
import io
import random
import zipfile
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from engine.records.formats import unpack
from engine.records.options import Question
from tests.records.files import HS, ROWS, TP, assert_is_the_record, reading, text

ISO = "{t:%Y-%m-%dT%H:%M}"


def epoch(t):
    return t.replace(tzinfo=UTC).timestamp()


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return out.getvalue()


SAME = {
    "utf-8 mark": text().encode("utf-8-sig"),
    "utf-16": text().encode("utf-16"),
    "utf-16 unmarked": text().encode("utf-16-le"),
    "old mac": text().replace("\n", "\r"),
    "empty rows": text().replace("\n", "\r\n\r\n,,\r\n"),
    "quoted": text('"time","hs","tp"', '"{t}","{h}","{p}"'),
    "quoted commas": text(row=lambda t, h, p: f'{t},"{h}","{p}"'.replace(".", ",")),
    "trailing comma in rows": text(row="{t},{h},{p},"),
    "trailing comma in header": text("time,hs,tp,"),
    "preamble and footer": "Hs and Tp, 2003\nlat,54.1,3\n\n" + text() + "\nEnd of data\nMean,2,9\n",
    "commented header": text("# time hs tp", ISO + " {h} {p}"),
    "spaced date and clock": text("time hs tp", "{t} {h} {p}"),
    "spaced units": text("Time Hs (m) Tp [s]", ISO + " {h} {p}"),
    "spaced names": text("Time   Wave height   Peak period", ISO + " {h} {p}"),
    "pipes": text("TP|HS|TIME", "{p}|{h}|{t}"),
    "index column": text(",time,hs,tp", "7,{t},{h},{p}"),
    "unnamed time": text(",hs,tp"),
    "reversed": text(rows=ROWS[::-1]),
    "french": text(
        "Date;Heure;Hauteur significative (m);Période de pic (s)",
        lambda t, h, p: f"{t:%d/%m/%Y;%Hh%M};{h};{p}".replace(".", ","),
    ).encode("cp1252"),
    "spanish": text(
        "Fecha (GMT)\tAltura Signif. del Oleaje(m)\tPeriodo de Pico(s)", "{t:%Y %m %d %H}\t{h}\t{p}"
    ),
    "german": text(
        "Datum;Uhrzeit;Signifikante Wellenhöhe;Peakperiode", "{t:%d.%m.%y;%H:%M};{h};{p}"
    ),
    "centimetres": text("time,Hs_cm,Tp_s", lambda t, h, p: f"{t},{h * 100:.0f},{p}"),
    "feet in a units row": text("time,hs,tp\nUTC,ft,s", lambda t, h, p: f"{t},{h / 0.3048},{p}"),
    "unit in the preamble": "# hs: height (cm)\n" + text(row=lambda t, h, p: f"{t},{h * 100},{p}"),
    "units in cells": text(row=lambda t, h, p: f"{t},{h * 100:.0f} cm,{p}s"),
    "one station": text(
        "time,hs,tp,site", lambda t, h, p: f"{t},{h},{p},{'Ab.' if h > 2 else 'AB'}"
    ),
    "frequency": text("time,hs,fp", lambda t, h, p: f"{t},{h},{1 / p}"),
    "partitions": text("time,Hs swell,hs_sea,Hmax,Hs,Tp_swell,Tp", "{t},0.5,0.4,7,{h},15,{p}"),
    "repeated names": text("time HS TP HS TP", ISO + " 0.4 15 {h} {p}"),
    "grouped names": text(",Swell,,Total sea,\ntime,Hs,Tp,Hs,Tp", "{t},0.4,15,{h},{p}"),
    "described": "#x1,Significant wave height,m\n#x2,Peak period,s\n" + text("time,x1,x2"),
    "ndbc": text("YY MM DD hh WVHT DPD", "{t:%y %m %d %H} {h} {p}"),
    "upper-case minutes": text("YYYY,MM,DD,HH,MM,WVHT,DPD", "{t:%Y,%m,%d,%H,%M},{h},{p}"),
    "day of year": text("year,doy,hhmm,hs,tp", "{t:%Y,%j,%H%M},{h},{p}"),
    "date and hour": text("date,hour,hs,tp", "{t:%Y%m%d},{t.hour},{h},{p}"),
    "offsets": text(row=lambda t, h, p: f"{t + timedelta(hours=-3.5)}-03:30,{h},{p}"),
    "epoch": text(row=lambda t, h, p: f"{epoch(t):.0f},{h},{p}"),
    "epoch ms": text(row=lambda t, h, p: f"{epoch(t) * 1000:.0f},{h},{p}"),
    "serial": text(row=lambda t, h, p: f"{epoch(t) / 86400 + 25569:.4f},{h},{p}"),
    "elapsed": text(
        "time (hours since 2003-01-01),hs,tp",
        lambda t, h, p: f"{(t - datetime(2003, 1, 1)).total_seconds() / 3600},{h},{p}",
    ),
    "mixed orders": text(
        row=lambda t, h, p: (
            (f"{t:%d/%m/%Y %H:%M}" if t.month == 1 else f"{t:%m/%d/%Y %H:%M}") + f",{h},{p}"
        )
    ),
    "gzip": gzip.compress(text().encode()),
    "zip": zipped(b=text(rows=ROWS[50:]), a=text(rows=ROWS[:50]), README="Enjoy"),
}
SPELLINGS = [
    "%d/%m/%Y %H:%M",
    "%m/%d/%Y %I:%M:%S %p",
    "%d-%b-%y %H:%M",
    "%a %d %B %Y %H:%M",
    "%b %d %Y %H:%M",
    "%Y/%m/%d %H",
    "%Y-%m-%d-%H",
    "%Y%m%d%H",
    "%Y%m%d%H%M",
    "%Y%m%d.%H%M%S",
    "%Y%m%dT%H%M%SZ",
    "%y/%m/%d %H:%M",
    "%H:%M %d.%m.%Y",
    "%Y-%m-%d %H:%M:%S.000 UTC",
]
SAME |= {s: text(row=f"{{t:{s}}},{{h}},{{p}}") for s in SPELLINGS}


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


STATIONS = text("time,hs,tp,site", "{t},{h},{p},A") + text("", "{t},1,7,B")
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


def mutate(rng, content):
    data = bytearray(content if isinstance(content, bytes) else content.encode())
    pieces = [
        b",",
        b";",
        b'"',
        b"\n",
        b"\0",
        b" ",
        b"1e999",
        b"-",
        b"9" * 30,
        b"\xff",
        b"/",
        b":",
        b"#",
    ]
    for _ in range(rng.choice([1, 2, 5, 40])):
        at = rng.randrange(min(len(data), rng.choice([60, 200, 10**6])) + 1)
        data[at : at + rng.choice([0, 0, 1, 3, 30])] = rng.choice([*pieces, b"", rng.randbytes(2)])
    return bytes(data[: rng.choice([len(data)] * 4 + [rng.randrange(300)])])


def fuzz(folder, seed, rounds):
    """Any bytes give a finite record or an InputError. Returns how many gave a record."""
    rng, records = random.Random(seed), 0
    seeds = [*SAME.values(), STATIONS, "Hs/Tz 6 8 10\n2.5 0 5 10\n1.5 10 30 5\n0.5 25 15 0"]
    for _ in range(rounds):
        result = reading(folder, mutate(rng, rng.choice(seeds)))
        if result.error is None:
            assert np.isfinite(result.record.hs).all()
            records += 1
    return records


def test_damaged_files_never_crash(tmp_path):
    assert 100 < fuzz(tmp_path, seed=0, rounds=500) < 500
