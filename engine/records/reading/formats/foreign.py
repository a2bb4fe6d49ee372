"""Identify files that are not wave data: another format, or a note beside the data."""

import re
from dataclasses import dataclass

from engine.errors import InputError
from engine.records.reading.options import source_error

_EXPORT = "Export the table as CSV from the program that made it."
_COPY = "Copy its table into a spreadsheet and save that, or ask its provider for the data file."
_UNPACK = "Unpack it and give the files in it, or pack them as a zip."


@dataclass(frozen=True)
class Kind:
    what: str
    advice: str
    document: bool = False  # in an archive it accompanies the data, and is skipped
    markup: bool = False  # it is text, and may wrap a table

    def refusal(self, name: str) -> InputError:
        return source_error(f"{name} seems to be {self.what}. {self.advice}")


OFFICE = Kind("a Word or other office document", _COPY, document=True)
BINARY = Kind(
    "a binary file of a kind that is not read, or a damaged one",
    f"{_EXPORT} If it should be text, download it again.",
)
HDF5 = Kind(
    "an HDF5 file that is not netCDF, or a damaged netCDF file",
    "Export the time series as netCDF or CSV, or download it again.",
)
HTML = Kind(
    "a web page (HTML)",
    "If it shows a table, copy that into a spreadsheet; or else download the data file itself.",
    document=True,
    markup=True,
)
XML = Kind("an XML document", "Ask its provider for CSV, JSON or netCDF.", True, markup=True)
_ERROR_PAGE = Kind(
    "a web server's error or login page (HTML), saved in place of the data",
    "Open its address in a browser, and download the file again.",
    markup=True,
)
_SHAPEFILE = Kind(
    "part of a shapefile", "Export its attribute table as CSV from a GIS program.", document=True
)
_SIGNATURES = {
    rb"%PDF": Kind("a PDF document", _COPY, document=True),
    rb"\{\\rtf|PK.{20,90}opendocument\.(text|presentation)": OFFICE,
    rb"<\?xml.{0,600}schemas\.(openxmlformats\.org|microsoft\.com/office)": OFFICE,
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF....WEBP|BM....\0{4}": Kind(
        "an image", "Ask its provider for the numbers, as CSV or a workbook.", document=True
    ),
    rb"MATLAB \d\.\d MAT": Kind(
        "a MATLAB file", "In MATLAB, put the series in a table and save it with writetable as CSV."
    ),
    rb"Rar!\x1a": Kind("a RAR archive", _UNPACK),
    rb"7z\xbc\xaf": Kind("a 7z archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd|\x1f\x9d": Kind("compressed with Zstandard or Unix compress", _UNPACK),
    rb"SQLite format 3\0": Kind("an SQLite database", "Export the table of sea states as CSV."),
    rb"\0\x01\0\0Standard (Jet|ACE)": Kind("an Access database", "Export the table as CSV."),
    rb"\0\0\x27\x0a\0{20}|\x03.[\x01-\x0c][\x01-\x1f].{8}\0\0.{18}[A-Za-z]": _SHAPEFILE,
    rb"version https://git-lfs": Kind(
        "a Git LFS pointer, which only stands for the data",
        "Fetch the file itself with “git lfs pull”, or by the repository's download button.",
    ),
    rb"\x93NUMPY": Kind("a NumPy array", "Save it as CSV, with a heading for each column."),
    rb"\x80[\x02-\x05][\x95c}\]]": Kind(
        "a Python pickle, which is unsafe to open", "Save the table with to_csv or to_parquet."
    ),
    rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]": Kind("an R data file", "Save the table with write.csv."),
    rb"\x0e\x03\x13\x01": Kind("an HDF4 file", "Export the time series as netCDF or CSV."),
    rb"BUFR...[\x02-\x04]": Kind("a BUFR message", "Convert it to CSV, as with ecCodes."),
    rb"\x7fELF|MZ\x90\0": Kind("a program", "Choose the data file instead."),
}
_FAILURE = r"<(title|h1)[^>]*>[^<]*(\b[45]0\d\b|error|not found|forbidden|denied|(log|sign) ?in)"
_LONGEST_NOTE = 500_000
_CELL = r"\"?[-+]?\d[\d.:/TZ+-]*\"?"


def kind_of(data: bytes) -> Kind | None:
    """Identify a file by its first bytes. Return None for anything that may be a table."""
    head = data[:4096].removeprefix(b"\xef\xbb\xbf")
    for signature, kind in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return kind
    if head.startswith(b"\xd0\xcf\x11\xe0"):  # the container of old workbooks too
        word, book = (name.encode("utf-16-le") in data for name in ("WordDocument", "Workbook"))
        return OFFICE if word and not book else None
    text = head.replace(b"\0", b"").decode("ascii", "ignore").lstrip().lower()
    if text.startswith("<") and re.search(r"<(!doctype html|html|head|body)\b", text):
        return _ERROR_PAGE if re.search(_FAILURE, text) else HTML
    if re.match(r"<\?xml|<[\w:]+ [^>]*xmlns|<\w+>\s*<\w", text):
        return XML
    return None


def is_plain_hdf5(data: bytes) -> bool:
    marks = (b"_NCProperties", b"_Netcdf4Dimid", b"DIMENSION_SCALE", b"_nc3_strict")
    return data.startswith(b"\x89HDF") and not any(mark in data for mark in marks)


def is_prose(text: bytes) -> bool:
    """True if UTF-8 text is mostly words, with no more rows of numbers than an example has."""
    if len(text) > _LONGEST_NOTE:
        return False
    lines = [line[:400] for line in text.decode(errors="ignore").split("\n") if line.strip()]
    rows = 0
    for line in lines:
        rows += _is_row(line)
        if rows >= 10 and rows >= 0.1 * len(lines):
            return False
    letters = "".join("".join(lines).split())
    return rows < 0.3 * len(lines) and sum(map(str.isalpha, letters)) > 0.3 * len(letters)


def _is_row(line: str) -> bool:
    cells = [cell for cell in re.split(r"[\s,;|]+", line) if cell]
    numbers = sum(bool(re.fullmatch(_CELL, cell)) for cell in cells)
    delimited = re.search(rf"[,;|\t]{_CELL}([,;|\t]|$)", line) and numbers > 1
    return bool(delimited) or numbers >= 0.5 * len(cells) > 0
