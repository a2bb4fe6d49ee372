"""Providers' quality flags: which variable each is about, and which rows it calls bad."""

import re
from dataclasses import dataclass, field

import numpy as np

from engine.numerics import Array
from engine.records.formats.sheet import Column, Sheet
from engine.records.names import meaning, words_of
from engine.records.options import listed

_BAD_NUMBERS = (3, 4, 9)  # doubtful, bad and missing for IODE, QARTOD, IMOS and Copernicus alike
_BAD_WORDS = re.compile(r"bad|fail|suspect|invalid|reject|error|doubt|questionable", re.IGNORECASE)
_FLAG_WORDS = re.compile(
    r"\b(q?flags?|qc|qcflag|qf|qartod|quality|qualite|calidad|qualitat|control|status|agg\w*|"
    r"primary|code)\b"
)
_WHOLE_ROW = ("", "wave", "waves", "data", "q", "time", "overall", "record", "row", "seastate")
_NOT_READ = re.compile(r"position|gps|location|secondary")


@dataclass
class Flags:
    """`bad` marks rows by variable."""

    bad: dict[str, Array] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def read_flags(sheet: Sheet, used: dict[str, list[Column]]) -> Flags:
    """`used` has the columns that each variable was read from."""
    flags, loose = Flags(), []
    read = [column for columns in used.values() for column in columns]
    claimed = {name for column in sheet.columns for name in column.flags}
    stems = {_stem(column.name) for column in sheet.columns if not _is_flag(column)}
    for flag in sheet.columns:
        if not _is_flag(flag) or any(flag is column for column in read):
            continue
        subjects = [k for k, own in used.items() if any(flag.name in c.flags for c in own)]
        if not subjects:
            named = _named_subjects(flag, used, stems, claimed=flag.name in claimed)
            if named is None:
                loose.append(flag.name)
            subjects = named or []
        if not subjects:
            continue
        is_coastal = any("(hm0)" in column.name.lower() for column in used.get("hs", []))
        if flag.name.lower() == "flag" and is_coastal:
            # The Channel Coastal Observatory numbers the first parameter that failed.
            schemes = {"hs": (1, 7, 9), "tp": (2,), "direction": (2, 3)}
            marks = {key: np.isin(flag.numbers, bad) for key, bad in schemes.items()}
        else:
            marks = dict.fromkeys(subjects, _is_bad(flag, flags.notes))
        for key, bad in marks.items():
            flags.bad[key] = flags.bad.get(key, False) | bad
    if loose:
        flags.cautions.append(
            f"The quality flags in {listed(loose)} cannot be tied to a variable, and no row was "
            "dropped for them. To apply one, name it after its column, as in “Hs_flag”."
        )
    return flags


def _is_flag(column: Column) -> bool:
    return bool(column.bad_flags) or meaning(column.name, column.description).role == "flag"


def _stem(name: str) -> str:
    return words_of(re.sub(r"[(\[].*", "", name)).replace(" ", "")


def _named_subjects(
    flag: Column, used: dict[str, list[Column]], stems: set[str], *, claimed: bool
) -> list[str] | None:
    """The variables that a flag is named after: none if it is about a column that is not read, and
    None if there is no telling."""
    words = words_of(re.sub(r"[(\[].*| #\d+$", "", flag.name))
    if words.endswith("qc tests"):  # IOOS writes a digit for each test here, beside the aggregate
        return []
    # What follows the flag's own word names a test, as in "hs_qartod_spike_test".
    pieces = [piece.strip() for piece in _FLAG_WORDS.sub("|", words).split("|")]
    subject = next(filter(None, pieces), "")
    stem = subject.replace(" ", "")
    if named := [key for key, own in used.items() if any(_stem(c.name) == stem for c in own)]:
        return named
    if _NOT_READ.search(words):
        return []
    if re.search(r" #\d+$", flag.name) and not stem:
        return None  # one of several that are all called "flag"
    if stem in _WHOLE_ROW or (not pieces[0] and stem.endswith("test")):
        return [key for key in used if key == "hs"] or list(used)
    if stem in stems or claimed:
        return []
    if stem in ("wind", "current"):
        return [key for key in used if key.startswith(stem)]
    holds = meaning(subject)
    if holds.role and not holds.partition:
        return [key for key in used if key == holds.role]
    return [] if holds.partition else None


def _is_bad(flag: Column, notes: list[str]) -> Array:
    if flag.bad_flags is not None:
        return np.isin(flag.numbers, flag.bad_flags)
    texts, index = flag.distinct()
    bad = np.isin(flag.numbers, _BAD_NUMBERS)
    bad |= np.array([bool(_BAD_WORDS.search(text)) for text in texts], bool)[index]
    if len(kept := [texts[i] for i in np.unique(index[~bad]) if texts[i]]) > 1:
        notes.append(
            f"In “{flag.name}”, flags 3, 4 and 9 are taken as bad, and {', '.join(kept[:8])} as "
            "usable. Check that against the provider's list."
        )
    return bad
