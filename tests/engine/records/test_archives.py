import bz2
import gzip
import lzma
import tarfile
import zipfile

import pytest

from engine import InputError
from engine.records.reading.formats import unpack
from tests.engine.fuzzing import tarred
from tests.engine.records.files import ROWS, assert_is_the_record, reading, text
from tests.engine.records.workbook_files import zipped

PARTS = {"site/b.csv": text(rows=ROWS[90:]).encode(), "site/a.csv": text(rows=ROWS[:90]).encode()}


@pytest.mark.parametrize("level", range(1, 10))
def test_bzip2_of_any_block_size(tmp_path, level):
    assert_is_the_record(reading(tmp_path, bz2.compress(text().encode(), level)).record)


@pytest.mark.parametrize("kind", [tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_tar(tmp_path, kind, pack):
    data = pack(tarred(PARTS | {"site/._a.csv": b"\0\1"}, kind))
    assert_is_the_record(reading(tmp_path, data).record)


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_zip_packed_by_other_methods(tmp_path, method):
    assert_is_the_record(reading(tmp_path, zipped(PARTS, method)).record)


def test_a_damaged_tar_loses_no_file_silently(tmp_path):
    data = tarred(PARTS)
    second = data.index(b"site/a.csv")
    for damaged in (data[:second], data[: second + 900], data.replace(b"site/a", b"site/x")):
        assert "damaged" in str(reading(tmp_path, damaged).error)


def test_what_is_only_passed_through_counts_too(tmp_path, monkeypatch):
    monkeypatch.setattr(unpack, "MOST_BYTES", 100_000)
    padded = gzip.compress(gzip.compress(b"1") + bytes(90_000))
    (tmp_path / "a").write_bytes(zipped({f"{n}.gz": padded for n in range(5)}))
    with pytest.raises(InputError, match="after unpacking"):
        list(unpack.unpack(unpack.File(tmp_path / "a", "a"), unpack.Budget()))
