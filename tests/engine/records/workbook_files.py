"""Writes cells, given as {(row, column): text or number}, in each kind of workbook."""

import io
import itertools
import struct
import zipfile

import xlsxwriter

from tests.engine.records.files import ROWS

TABLE = {
    (i, j): cell
    for i, row in enumerate([("time", "hs", "tp"), *((str(t), h, p) for t, h, p in ROWS)])
    for j, cell in enumerate(row)
}


def zipped(parts, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(out := io.BytesIO(), "w", method) as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, method)
    return out.getvalue()


def parts_of(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return {name: archive.read(name) for name in archive.namelist()}


def edited(data, change):
    return zipped({name: change(part) for name, part in parts_of(data).items()})


def xlsx(cells):
    """A cell of None is formatted but empty."""
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet("Data"), book.add_format({"bold": True})
        for (row, column), cell in cells.items():
            sheet.write(row, column, cell, bold if cell is None else None)
    return out.getvalue()


def _by_row(cells):
    return itertools.groupby(sorted(cells.items()), key=lambda item: item[0][0])


def _texts(cells):
    texts = dict.fromkeys(cell for cell in cells.values() if isinstance(cell, str))
    return {text: index for index, text in enumerate(texts)}


def ods(cells, more=""):
    """As LibreOffice does, it repeats empty cells to the end of each row, and rows to the last."""

    def empty(count):
        return f'<table:table-cell table:number-columns-repeated="{count}"/>' * (count > 0)

    def empty_rows(count):
        row = f'<table:table-row table:number-rows-repeated="{count}">{empty(1024)}'
        return f"{row}</table:table-row>" * (count > 0)

    xml, next_row = [], 0
    for row, items in _by_row(cells):
        xml, next_column = [*xml, empty_rows(row - next_row), "<table:table-row>"], 0
        for (_, column), cell in items:
            kind = '"string"' if isinstance(cell, str) else f'"float" office:value="{cell}"'
            xml += empty(column - next_column), f"<table:table-cell office:value-type={kind}>"
            xml.append(f"<text:p>{cell}</text:p></table:table-cell>")
            next_column = column + 1
        xml += empty(1024 - next_column), "</table:table-row>"
        next_row = row + 1
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="Data">'
        f"{''.join(xml)}{more or empty_rows(2**20 - next_row)}</table:table></office:spreadsheet>"
        "</office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<m/>", "content.xml": content})


def xls(cells, declared=(1, 1)):
    def record(kind, fields=b""):
        return struct.pack("<HH", kind, len(fields)) + fields

    def begin(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    texts = _texts(cells)
    shared = b"".join(struct.pack("<HB", len(text), 0) + text.encode() for text in texts)
    shared = record(0xFC, struct.pack("<II", len(texts), len(texts)) + shared) + record(0x0A)
    sheet = record(0x85, struct.pack("<IHBB", 20 + 16 + len(shared), 0, 4, 0) + b"Data")
    records = [begin(5), sheet, shared, begin(16)]
    records.append(record(0x200, struct.pack("<IIHH2x", 0, declared[0], 0, declared[1])))
    for place, cell in sorted(cells.items()):
        kind, value = (0xFD, struct.pack("<I", texts[cell])) if cell in texts else (0x203, b"")
        value = value or struct.pack("<d", cell)
        records.append(record(kind, struct.pack("<HH2x", *place) + value))
    stream = b"".join([*records, record(0x0A)]).ljust(4096, b"\0")
    stream += bytes(-len(stream) % 512)
    count, end, free = len(stream) // 512, 0xFFFFFFFE, 0xFFFFFFFF
    tables = count // 127 + 2
    chain = [*range(1, count), end, end, *[0xFFFFFFFD] * tables]
    chain += [free] * (128 * tables - len(chain))
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x9I", 62, 3, 0xFFFE, 9, 6, 0, tables, count, 0, 4096, end, 0, end, 0
    )
    header += struct.pack("<109I", *range(count + 1, count + 1 + tables), *[free] * (109 - tables))

    def entry(name, kind, child, first, size):
        fields = (2 * len(name) + 2, kind, 1, free, free, child, first, size)
        return struct.pack("<64sHBB3I36xIQ", name.encode("utf-16-le"), *fields)

    entries = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 0, len(stream))
    return header + stream + entries.ljust(512, b"\0") + struct.pack(f"<{len(chain)}I", *chain)


def xlsb(cells):
    def short(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + short(number >> 7)

    def record(kind, fields=b""):
        return short(kind) + short(len(fields)) + fields

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    texts = _texts(cells)
    sheet = [record(129), record(148, struct.pack("<4I", 0, 2**20 - 1, 0, 16383)), record(145)]
    for row, items in _by_row(cells):
        sheet.append(record(0, struct.pack("<I13x", row)))
        for (_, column), cell in items:
            kind, form, value = (7, "<I4xI", texts[cell]) if cell in texts else (5, "<I4xd", cell)
            sheet.append(record(kind, struct.pack(form, column, value)))
    shared = [record(159, struct.pack("<II", len(texts), len(texts)))]
    shared += [record(19, b"\0" + wide(text)) for text in texts]
    listed = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("Data"))
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

    def link(kind, target):
        entry = f'<Relationship Id="rId1" Type="{kinds}/{kind}" Target="{target}"/>'
        return f"<Relationships>{entry}</Relationships>"

    return zipped(
        {
            "_rels/.rels": link("officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131) + listed + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": link("worksheet", "worksheets/sheet1.bin"),
            "xl/sharedStrings.bin": b"".join([*shared, record(160)]),
            "xl/worksheets/sheet1.bin": b"".join([*sheet, record(146), record(130)]),
        }
    )


WRITERS = {"xlsx": xlsx, "xlsb": xlsb, "xls": xls, "ods": ods}
