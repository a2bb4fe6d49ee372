"""Tell an archive's notes and licences from its data, by their content."""

import re

from engine.errors import InputError, Note
from engine.records.reading.columns.names import meaning
from engine.records.reading.formats import foreign, json_tables
from engine.records.reading.formats.decode import to_utf8
from engine.records.reading.formats.unpack import Content
from engine.records.reading.options import listed, source_error

NOTE = foreign.Kind(
    "text with no table of numbers",
    "Give a file with one row per sea state, and columns such as time, Hs and Tp.",
    document=True,
)
_DATA_NAME = r"\.(csv|tsv|dat|nc|xlsx?|parquet)(\.gz)?$"
_CONTROL = rb"[\x01-\x08\x0e-\x19]"
_FAILURE = rb"(?is)(?=.{0,200}$).*(\berror\b|not found|forbidden|denied|timed out)"  # from a server
_MOST_NUMBERS = 1000  # markup with more numbers than this is data
_SMALL = 1_000_000


def attachment_kind(content: Content) -> foreign.Kind | None:
    """Return the kind of note or document that a file is, or None for data, even damaged data."""
    data, name = content.data, content.name.lower()
    if kind := foreign.kind_of(data):
        # A page under a data file's name is a download that failed.
        is_data = kind.markup and (
            re.search(_DATA_NAME, name)
            or len(re.findall(rb"[>\s\"]\d+\.\d+[<\s\"]", data[:_SMALL])) > _MOST_NUMBERS
        )
        return kind if kind.document and not is_data else None
    if len(data) > _SMALL or content.workbook:
        return None
    if not data.strip():  # an empty file can only be judged by its name
        return None if re.search(rf"{_DATA_NAME}|\d\d", name) else NOTE
    try:
        text = to_utf8(data, name)
    except InputError:
        return None
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    if re.search(_CONTROL, text) or (b"\0" in data and not is_wide) or re.match(_FAILURE, text):
        return None
    if json_tables.is_json(text):
        return NOTE if json_tables.is_description(text) else None
    return NOTE if foreign.is_prose(text) and not _starts_as_table(text) else None


def _starts_as_table(text: bytes) -> bool:
    """True if the first line is a row of headings, as in a data file that has lost its rows."""
    line = text.lstrip()[:2000].decode(errors="ignore").partition("\n")[0].lstrip("#% ")
    cells = re.split(r"[,;|\t]", line) if re.search(r"[,;|\t]", line) else line.split()
    known = sum(bool(meaning(cell.strip()).role) for cell in cells if len(cell.split()) < 5)
    return known >= max(2, 0.5 * len(cells))


def left_out(attachments: list[tuple[str, foreign.Kind]]) -> list[Note]:
    if not attachments:
        return []
    # A .docx is itself an archive, whose members' names mean nothing to its author.
    parts = [name for name, kind in attachments if _is_office_part(name, kind)]
    names = [name for name, _ in attachments if name not in parts]
    shown = [listed(names)] if names else []
    shown += ["an office document"] if parts else []
    return [Note(f"Left out as notes or documents, with no sea states: {' and '.join(shown)}.")]


def no_data(archive: str, attachments: list[tuple[str, foreign.Kind]]) -> InputError:
    if any(_is_office_part(*each) for each in attachments):
        return foreign.OFFICE.refusal(archive)
    name, kind = next((each for each in attachments if each[1] is not NOTE), attachments[0])
    return source_error(f"{archive} holds no data file. {kind.refusal(name)}")


def _is_office_part(name: str, kind: foreign.Kind) -> bool:
    return kind is foreign.OFFICE and name.endswith((".xml", ".rels"))
