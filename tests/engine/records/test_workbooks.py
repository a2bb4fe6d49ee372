import re

import pytest

from engine.records.reading.formats.excel import sheets_as_text
from engine.records.reading.formats.unpack import Content
from engine.records.reading.formats.workbooks.binary import _text_lengths
from tests.engine.costly_files import STRAYS
from tests.engine.records.files import ROWS, assert_is_the_record, reading
from tests.engine.records.test_binary_formats import workbook
from tests.engine.records.workbook_files import TABLE, WRITERS, edited, xlsx

each_kind = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def notes_of(data):
    notes = []
    sheets_as_text(Content("Book", data), notes)
    return notes


@pytest.mark.parametrize("cell", ["ALL100000", "Z1048576"])
def test_the_stray_cell_is_named(cell):
    (note,) = notes_of((STRAYS / f"stray_{cell}.xlsx").read_bytes())
    assert note == f"Book has a stray cell at {cell}, far from its table. It is left out."


@each_kind
@pytest.mark.parametrize(
    ("strays", "named"),
    [
        ({}, None),
        ({(4, 255): "x"}, "at IV5,"),
        ({(60_000, 1): 9.5}, "at B60001,"),
        ({(7, 100): 1.5, (9000, 0): "end", (50_000, 200): 2}, "table: CW8, A9001, GS50001."),
    ],
)
def test_strays_are_left_out(tmp_path, write, strays, named):
    data = write(TABLE | strays)
    assert_is_the_record(reading(tmp_path, data).record)
    assert [named in note for note in notes_of(data)] == ([True] if named else [])


@each_kind
def test_rows_and_columns_beyond_a_gap_are_data(tmp_path, write):
    columns = (100, 101, 250)
    cells = {(i + (60_000 if i == 160 else 5000), columns[j]): c for (i, j), c in TABLE.items()}
    assert_is_the_record(reading(tmp_path, write(cells)).record)
    assert notes_of(write(cells)) == []


def test_the_last_value_of_a_list_is_no_stray():
    data = xlsx({(row, 0): 7.5 for row in range(30)} | {(900_000, 0): 9.25})
    assert sheets_as_text(Content("Book", data))["Data"].endswith(b"\n9.25\n")


def test_dates_stay_dates_beside_a_stray(tmp_path):
    data = workbook(Data=[["time", "hs", "tp"], *ROWS, *[[]] * 500, {"ZZ": "x"}])
    assert_is_the_record(reading(tmp_path, data).record)
    assert "ZZ662" in notes_of(data)[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (rb' r="[A-C]\d+"', b""),
        (rb'<c r="(\w+)"', rb"<c s='0' r='\1'"),
        (rb"<(/?)(worksheet|sheetData|row|c|v)\b", rb"<\1x:\2"),
    ],
)
def test_other_programs_spell_cells_otherwise(tmp_path, old, new):
    data = edited(xlsx(TABLE | {(5000, 700): "x"}), lambda part: re.sub(old, new, part))
    assert_is_the_record(reading(tmp_path, data).record)
    assert "ZY5001" in notes_of(data)[0]


def test_a_text_of_an_xls_runs_on_into_the_next_record():
    first = bytes(8) + b"\x05\0\0abc"
    second = b"\x01d\0e\0" + b"\x02\0\x08\x01\0fg1234" + b"\x01\0\0h"
    assert _text_lengths([first, second]) == [5, 2, 1]
