"""Read providers' quality flags: the variable that each applies to, and the rows it marks bad."""

import re
from dataclasses import dataclass, field

import numpy as np

from engine.numerics import Array
from engine.records.reading.columns.names import VERDICTS, meaning, words_of
from engine.records.reading.formats.sheet import Column, Sheet
from engine.records.reading.options import listed

_BAD_NUMBERS = (3, 4, 9)  # doubtful, bad and missing for IODE, QARTOD, IMOS and Copernicus alike
_BAD = r"bad|fail|suspect|invalid|reject|err(or|oneous)|doubt|questionable|spike|faulty"
_GOOD = r"good|ok\b|pass|valid|accept|correct\b"
_BAD_WORDS = re.compile(rf"{_BAD}|\b(not|no) ({_GOOD})|^(nok|ng)$")
_DENIED = re.compile(rf"\b(no|not|non|without) ?({_BAD})\w*|error free")
_GOOD_WORDS = re.compile(rf"\b({_GOOD})|^g$")
_YES, _NO = ("true", "t", "yes", "y", "1"), ("false", "f", "no", "n", "0")
_TICKS = ("1", "x", "*", "?", "!", "y", "yes")
_ENTRY = re.compile(r"(?<![\w.])(\d{1,2}(?=\s*[=:( -])|[A-Za-z](?=\s*[=:]))[\s=:(-]+(?=[A-Za-z])")
_FLAG_WORDS = re.compile(
    r"\b(q?flags?|qc|qcflag|qf|qartod|quality|qualite|calidad|qualitat|control|status|agg\w*|"
    rf"primary|code|{VERDICTS})\b"
)
_WHOLE_ROW = ("", "wave", "waves", "data", "q", "time", "overall", "record", "row", "seastate")
_NOT_READ = re.compile(r"position|gps|location|secondary")


@dataclass(frozen=True)
class Marks:
    """A quality flag of Hs."""

    name: str
    texts: list[str]  # its distinct cells
    index: Array  # each row's index into `texts`
    rare: Array  # marks the texts that are in the minority and not known to be good


@dataclass(kw_only=True)
class Findings:
    """Bad rows by variable, the flags of Hs, and what the user should be told about one file."""

    flagged: dict[str, Array] = field(default_factory=dict)
    marks: list[Marks] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def read_flags(sheet: Sheet, used: dict[str, list[Column]], findings: Findings) -> None:
    """Add the sheet's quality flags to `findings`. `used` lists each variable's source columns."""
    loose = []
    read = [column for columns in used.values() for column in columns]
    claimed = {name for column in sheet.columns for name in column.flags}
    stems = {_stem(column.name) for column in sheet.columns if not _is_flag(column)}
    for flag in sheet.columns:
        if not _is_flag(flag) or flag in read:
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
            present = np.isfinite(used[subjects[0]][0].numbers)
            legend = _legend(flag, sheet)
            marks = dict.fromkeys(subjects, _is_bad(flag, legend, present, findings))
            if "hs" in subjects:
                findings.marks.append(_marks(flag, legend, present & ~marks["hs"]))
        for key, bad in marks.items():
            findings.flagged[key] = findings.flagged.get(key, False) | bad
    if loose:
        findings.cautions.append(
            f"The quality flags in {listed(loose)} cannot be tied to a variable, and no row was "
            "dropped for them. To apply one, name it after its column, as in “Hs_flag”."
        )


def _is_flag(column: Column) -> bool:
    return bool(column.bad_flags) or meaning(column.name, column.description).role == "flag"


def _stem(name: str) -> str:
    return words_of(re.sub(r"[(\[].*", "", name)).replace(" ", "")


def _named_subjects(
    flag: Column, used: dict[str, list[Column]], stems: set[str], *, claimed: bool
) -> list[str] | None:
    """Return the variables that a flag is named after: [] if it is about a column that is not read,
    and None if that cannot be told."""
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


def _verdict(text: str) -> bool | None:
    """True if the words call a value bad, False if good, and None if they say neither."""
    words = _DENIED.sub("good", words_of(text))
    if _BAD_WORDS.search(words):
        return True
    return False if _GOOD_WORDS.search(words) else None


def _code(text: str) -> str:
    return text.lower().removesuffix(".0")


def _legend(flag: Column, sheet: Sheet) -> dict[str, bool]:
    """Return whether each code is bad, from a text such as "flag: 0 = good, 1 = bad"."""
    own, general, into = [flag.description, flag.comment], list[str](), None
    others = {words_of(c.name) for c in sheet.columns if c is not flag}
    for line in sheet.preamble.splitlines():
        label = words_of(re.split(r"[:=]", line)[0])
        if words_of(flag.name) == label:
            into = own
        elif not _ENTRY.match(line.lstrip('#%!*-" \t')):  # else the list goes on
            into = general if _FLAG_WORDS.search(words_of(line)) and label not in others else None
        if into is not None:
            into.append(line)
    for lines in (own, general):
        legend: dict[str, bool] = {}
        for line in lines:
            if pairs := re.findall(r"([A-Za-z][A-Za-z ]{1,30}?) ?= ?(\d{1,2})\b(?! ?=)", line):
                entries = [(code, words) for words, code in pairs]
            else:
                pieces = _ENTRY.split(line)[1:]
                entries = list(zip(pieces[::2], pieces[1::2], strict=True))
            for code, words in entries:
                verdict = _verdict(re.split(r"[,;.]", words)[0].replace("missing", "bad"))
                if verdict is not None:
                    legend[_code(code)] = legend.get(_code(code), False) or verdict
        if legend:
            return legend
    return {}


def _is_bad(flag: Column, legend: dict[str, bool], present: Array, findings: Findings) -> Array:
    """Mark the rows that a flag calls bad. `present` marks those where its variable has a value."""
    if flag.bad_flags is not None:
        return np.isin(flag.numbers, flag.bad_flags)
    texts, index = flag.distinct()
    codes, name = [_code(text) for text in texts], words_of(flag.name)
    known = {code: verdict for code in codes if (verdict := _verdict(code)) is not None}
    filled = set(codes) - {""}
    said = _verdict(name.replace("validity", "valid"))
    if filled <= {*_YES, *_NO} and said is not None:
        known = {code: (code in _YES) == said for code in filled}
    elif filled <= {"true", "false"} and re.search(r"\bflag\b", name):
        known = {code: code == "true" for code in filled}
    elif "g" in filled:
        known |= {"b": True, "s": True}
    known |= legend
    bad = np.array([known.get(code, False) for code in codes], bool)[index]
    bad |= np.isin(flag.numbers, _BAD_NUMBERS) & np.array([c not in known for c in codes])[index]
    kept = [i for i in np.unique(index[~bad]) if texts[i] and codes[i] not in known]
    is_mostly_blank = "" in codes and 2 * (index[present] == codes.index("")).sum() > present.sum()
    if is_mostly_blank and len(kept) == 1 and codes[kept[0]] in _TICKS:
        findings.cautions.append(
            f"“{flag.name}” is blank in most rows, so those marked “{texts[kept[0]]}” are taken as "
            "bad. If they are not, switch off the provider's flags (--skip flags)."
        )
        return bad | (index == kept[0])
    if legend and bad.any():
        listing = ", ".join(code for code, is_bad in known.items() if is_bad)
        findings.notes.append(f"In “{flag.name}”, the file's own list makes these bad: {listing}.")
    if len(kept) > 1:
        findings.notes.append(
            f"In “{flag.name}”, flags 3, 4 and 9 are taken as bad, and "
            f"{', '.join(texts[i] for i in kept[:8])} as usable. Check that against the "
            "provider's list."
        )
    return bad


def _marks(flag: Column, legend: dict[str, bool], usable: Array) -> Marks:
    texts, index = flag.distinct()
    counts = np.bincount(index[usable], minlength=len(texts))
    good = [legend.get(_code(text), _verdict(text)) is False for text in texts]
    return Marks(flag.name, texts, index, (counts < counts.max(initial=0)) & ~np.array(good, bool))
