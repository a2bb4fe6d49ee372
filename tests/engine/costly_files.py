"""Small made-up files that could take gigabytes or minutes, and a child process that reads them
within limits.

python -m tests.engine.costly_files FOLDER NAME...
"""

import bz2
import gzip
import io
import json
import re
import signal
import struct
import subprocess
import sys
import tarfile
import time
import zipfile
from pathlib import Path

from engine import InputError, ReadOptions
from engine.hydro.reader import read_drift, read_rao
from engine.hydro.transfer import Answers
from engine.records.reading.formats.unpack import Content
from engine.records.reading.formats.workbooks.extent import address
from engine.records.reading.reader import read
from engine.response.measured import MeasuredResponse
from services.store import study_files
from tests.engine.records.files import text
from tests.engine.records.workbook_files import TABLE, edited, ods, xls, xlsb, xlsx, zipped

STRAYS = Path(__file__).parent / "records" / "workbooks"
_ADDRESS_SPACE, _SECONDS = 2_000_000_000, 20  # of the processor, for each file


def _with_remark(rows, length):
    return TABLE | dict.fromkeys(((row, 3) for row in range(1, rows)), "word " * (length // 5))


def _ragged_wide():
    headings = ",".join(["time", "hs", "tp", *(f"c{j}" for j in range(4000))])
    whole = _lines(40, lambda _: "2000-01-01 00:00,1,5" + ",1" * 4000)
    return f"{headings}\n{whole}" + "\n" * 1500 + "2000-01-01,1,5\n" * 80_000


def _diagonal():
    rows = "".join(f'<row><c r="{address(i, i)}"><v>1</v></c></row>' for i in range(7000))
    return edited(
        xlsx({}), lambda p: p.replace(b"<sheetData/>", f"<sheetData>{rows}</sheetData>".encode())
    )


def _repeated(rows, columns, words="x"):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" office:value-type="string"><text:p>{words}'
        "</text:p></table:table-cell></table:table-row>"
    )


def _understated_bzip2(name):
    """A member that declares 100 bytes and unpacks to 2.4 GB, as one block over and over. Blocks
    do not end on whole bytes, and the stream is left without its end."""
    stream = bz2.compress(bytes(4_000_000))
    bits = "".join(f"{byte:08b}" for byte in stream[4:])
    blocks = bits[: bits.rindex(f"{0x177245385090:048b}")] * 600
    packed = stream[:4] + int(blocks, 2).to_bytes(len(blocks) // 8)
    data = bytearray(zipped({name: packed}, zipfile.ZIP_STORED))
    listed = data.rindex(b"PK\x01\x02")
    for method, size in ((8, 22), (listed + 10, listed + 24)):
        struct.pack_into("<H", data, method, zipfile.ZIP_BZIP2)
        struct.pack_into("<I", data, size, 100)
    return bytes(data)


def _sparse_tar():
    member = tarfile.TarInfo("holes.csv")
    member.pax_headers = {"GNU.sparse.map": "0,0", "GNU.sparse.size": str(10**11)}
    return member.tobuf() + bytes(1024)


def _netcdf(sizes, variables):
    """Variables that are declared and never written take no room in the file."""
    import netCDF4

    dataset = netCDF4.Dataset("made", "w", memory=1000)
    for name, size in sizes.items():
        dataset.createDimension(name, size)
    for name, dimensions in variables.items():
        dataset.createVariable(name, "f8", dimensions, zlib=True)
    if "time" in variables:
        dataset["time"].units = "hours since 2000-01-01"
    return bytes(dataset.close())


def _capytaine(frequencies, headings):
    sizes = {"omega": frequencies, "wave_direction": headings, "radiating_dof": 6}
    return _netcdf(sizes, {name: (name,) for name in sizes} | {"RAO": tuple(sizes)})


def _lines(count, line):
    return "".join(f"{line(i)}\n" for i in range(1, count + 1))


def _wide_rao(title, columns):
    names = ",".join(f"sensor {j} (m/m)" for j in range(columns))
    return f"{title}period (s),{names}\n" + _lines(5, lambda i: f"{i + 4}" + ",0.5" * columns)


_ALIASES = "a0: &a0 [1, 1]\n" + _lines(40, lambda i: f"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]")
_RUNS = _lines(20, lambda i: f"{i % 5 + 1},{i // 5 + 6},{i}")

# By name: what reads the file, how to make it, and words of the outcome.
FILES = {
    "stray_ALL100000.xlsx": ("record", (STRAYS / "stray_ALL100000.xlsx").read_bytes, "300 rows"),
    "stray_Z1048576.xlsx": ("record", (STRAYS / "stray_Z1048576.xlsx").read_bytes, "300 rows"),
    "last_cell.xlsx": ("record", lambda: xlsx(TABLE | {(2**20 - 1, 16383): 1}), "160 rows"),
    "last_cell.xlsb": ("record", lambda: xlsb(TABLE | {(2**20 - 1, 16383): 1}), "160 rows"),
    "last_cell.xls": ("record", lambda: xls(TABLE | {(65535, 255): 1}), "160 rows"),
    "last_cell.ods": ("record", lambda: ods(TABLE | {(2**20 - 1, 1023): 1}), "160 rows"),
    "formatted.xlsx": ("record", lambda: xlsx(TABLE | {(2**20 - 1, 16383): None}), "160 rows"),
    "dimension.xlsx": (
        "record",
        lambda: edited(xlsx(TABLE), lambda part: part.replace(b"A1:C161", b"A1:XFD1048576")),
        "160 rows",
    ),
    "dimension.xls": ("record", lambda: xls(TABLE, (2**32 - 1, 65535)), "160 rows"),
    "text_count.xlsx": (
        "record",
        lambda: edited(xlsx(TABLE), lambda p: re.sub(rb'ount="163"', b'ount="4000000000"', p)),
        "160 rows",
    ),
    "diagonal.xlsx": ("record", _diagonal, "scattered"),
    "long_text.xlsx": (
        "record",
        lambda: edited(
            xlsx(_with_remark(15_000, 5)), lambda p: p.replace(b"word ", b"word " * 6400)
        ),
        "160 rows",
    ),
    "long_text.xlsb": ("record", lambda: xlsb(_with_remark(15_000, 32_000)), "long text"),
    "long_text.xls": ("record", lambda: xls(_with_remark(15_000, 32_000)), "long text"),
    "long_text.ods": ("record", lambda: ods(TABLE, _repeated(10**5, 1, "x" * 32_000)), "long text"),
    "repeats.ods": ("record", lambda: ods(TABLE, _repeated(90_000, 1000)), "repeats the same"),
    "spaces.ods": (
        "record",
        lambda: ods(TABLE, _repeated(1, 1, 'a<text:s text:c="2000000000"/>')),
        "160 rows",
    ),
    "bzip2.zip": ("record", lambda: _understated_bzip2("a.csv"), "damaged"),
    "nested.gz": (
        "record",
        lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(text().encode())))),
        "nested too deeply",
    ),
    "folders.tar.gz": (
        "record",
        lambda: gzip.compress(tarfile.TarInfo(".a").tobuf() * 21_000, 1),
        "2,000 files",
    ),
    "sparse.tar": ("record", _sparse_tar, "600 MB"),
    "wide_scatter.csv": (
        "record",
        lambda: _lines(30, lambda i: "x" + ",1" * 30_000) + _lines(300, str),
        "wide_scatter.csv",
    ),
    "spaced_corner.csv": (
        "record",
        lambda: f"1{' ' * 90_000}x Tp\t6\t8\t10\n" + _lines(9, lambda i: f"{i / 2}\t9\t90\t20"),
        " rows",
    ),
    "long_line.csv": ("record", lambda: text() + "1" * 5_000_000, "160 rows"),
    "many_times.nc": (
        "record",
        lambda: _netcdf({"time": 10**9}, {"time": ("time",), "hs": ("time",)}),
        "12,000,000 rows",
    ),
    "aliases.yml": ("rao", lambda: f"VesselTypes:\n{_ALIASES}", "aliases"),
    "deep.yml": ("rao", lambda: "---\nVesselTypes: " + "[a, " * 100_000, "nested too deeply"),
    "declared.nc": ("rao", lambda: _capytaine(10**6, 10**4), "too many values"),
    "declared.re1": (
        "rao",
        lambda: "MOTION TRANSFER VERES Version\n" + "1 1 1\n" * 8 + "9999 9999 9999 6\n",
        "damaged",
    ),
    "sparse.4": ("rao", lambda: _lines(3000, lambda i: f"{i + 4} {i} 3 1 0 1 0"), "too large"),
    "sparse.12d": (
        "drift",
        lambda: _lines(900, lambda i: f"{i + 4} {i + 4} {i} {i} 1 1 0 1 0"),
        "too large",
    ),
    "sparse.qtf": (
        "drift",
        lambda: f"AQTF-1.0\n  1 99 999{' 1.0' * 1098}\n  1  1  1  1{' 1.0' * 24}\n",
        "too many values",
    ),
    "sparse_qtf.rao": (
        "drift",
        lambda: (
            "#QTFTYPE LOAD\n#HEADING 180\n#DIFF 0 1\n#--- omega\n"
            + _lines(20_000, lambda i: f"{i / 1e4} 1 0 1 0")
        ),
        "too large",
    ),
    "sparse_rao.csv": (
        "rao",
        lambda: "period (s),heading,heave (m/m)\n" + _lines(3000, lambda i: f"{i + 4},{i},1"),
        "too large",
    ),
    "long_title.csv": ("rao", lambda: _wide_rao(f"# {'a/' * 40_000}\n" * 20, 190), "190 modes"),
    "wide_rao.csv": ("rao", lambda: _wide_rao(f"# {'a/' * 240}\n" * 49, 900), "too large"),
    "spaced_title.txt": (
        "rao",
        lambda: f"a{' ' * 19_000}b c\n" + _lines(5, lambda i: f"{i} 1 1 1"),
        "--axis",
    ),
    "long_cell.csv": ("runs", lambda: f"hs,tp,value\n{_RUNS}2,9,x{'1' * 90_000}\n", "no valid"),
    "bzip2_bundle.zip": ("study", lambda: _understated_bzip2("study.json"), "ordinary zip"),
    "ragged_wide.csv": ("record", _ragged_wide, ""),
    "layers.nc": (
        "record",
        lambda: _netcdf(
            {"time": 1000, "depth": 300_000}, {"time": ("time",), "hs": ("time", "depth")}
        ),
        "",
    ),
    "stations.nc": (
        "record",
        lambda: _netcdf(
            {"time": 10, "station": 11_000_000}, {"time": ("time",), "hs": ("time", "station")}
        ),
        "too large a grid",
    ),
    "deep.json": ("study", lambda: "[" * 100_000, "not a Seacontour study"),
}
_READERS = {
    "record": lambda path: f"{len(read(path, ReadOptions()).record.hs)} rows",
    "rao": lambda path: f"{len(read_rao(_content(path), Answers()).modes)} modes",
    "drift": lambda path: f"{len(read_drift(_content(path), Answers()).modes)} modes",
    "runs": lambda path: MeasuredResponse.from_file(_content(path)).kind,
    "study": lambda path: study_files.read(io.BytesIO(path.read_bytes()), "").name,
}


def _content(path):
    return Content(path.name, path.read_bytes())


def outcomes(folder, names):
    """For each file that one child process got through: what came of it, the process's peak memory
    so far in MB, and the seconds taken."""
    for name in names:
        data = FILES[name][1]()
        (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    command = [sys.executable, "-m", "tests.engine.costly_files", str(folder), *names]
    child = subprocess.run(command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE)
    return {name: rest for name, *rest in map(json.loads, child.stdout.splitlines())}


def _main(folder, *names):
    import resource

    def status(key):  # in bytes; unlike getrusage, it leaves out the parent's peak
        return 1024 * int(re.search(rf"{key}:\s*(\d+)", Path("/proc/self/status").read_text())[1])

    resource.setrlimit(resource.RLIMIT_AS, (status("VmSize") + _ADDRESS_SPACE,) * 2)
    for name in names:
        signal.setitimer(signal.ITIMER_PROF, _SECONDS)
        start = time.process_time()
        try:
            outcome = _READERS[FILES[name][0]](Path(folder, name))
        except InputError as error:
            outcome = str(error)
        seconds = time.process_time() - start
        print(json.dumps([name, outcome, status("VmHWM") / 1e6, seconds]), flush=True)


if __name__ == "__main__":
    _main(*sys.argv[1:])
