"""Find units that are stated outside a column's heading: above the table, or in another column."""

import re

from engine.records.reading.columns.names import meaning, words_of
from engine.records.reading.columns.units import factor, is_unit, units_of
from engine.records.reading.formats.sheet import Column, Sheet
from engine.records.reading.options import Question, listed
from engine.variables import PERIODS

_SUBJECTS = {
    "hs": r"wave ?heights?|\b(hs|hm0|swh)\b|^(units? )?(all )?(heights|waves)\b",
    "wind_speed": r"\bwinds?\b(?! (sea|wave|dir))|^(units? )?(all )?speeds\b",
    "current": r"\bcurrents?\b(?! dir)|^(units? )?(all )?speeds\b",
    "water_level": r"(water|sea) levels?|\btides?\b",
    "direction": r"wave directions?|^(units? )?(all )?directions\b",
    "wind_direction": r"wind directions?|^(units? )?(all )?directions\b",
    **dict.fromkeys(PERIODS, r"\bperiods\b"),
}
_OTHER_SUBJECT = re.compile(r"depth|altitude|elevation|rain|precip|visib|gust|anemom|sensor|radius")
_UNIT = re.compile(
    r"(?:\b(?:in|en|units?)\b[\s:=]*|[(\[:=]\s*)(?=([^\W\d][\w/*^-]*(?: per \w+| s-1)?))|"
    r"(?<![\d.])(?<!\d )(?<!\d-)\b(feet|ft|inches|knots|kts?|mph|km/h|cm/s|cm|beaufort|radians|"
    r"centimet\w+)\b",
    re.IGNORECASE,
)
_DATE_FORMAT = re.compile(r"\b(yy|dd|hh|mm)[\w]*([-/:. ](yy|dd|hh|mm|ss)\w*)+", re.IGNORECASE)
_UNIT_WORDS = {"unit", "units", "uom"}


def unit_elsewhere(sheet: Sheet, column: Column, role: str) -> str:
    """Return the unit of a column whose heading has none, or "". Ask if the file is ambiguous."""
    own = _units_in(f"{column.description}; {column.comment}", role)
    own = own or _in_column(sheet, column, role)
    told, loose = ([], []) if own else _in_preamble(sheet, column, role)
    stated = own or told
    if len({_scale(unit, role) for unit in stated}) == 1:
        return stated[0]
    if doubtful := stated or [unit for unit in loose if _scale(unit, role) != 1]:
        raise Question(
            f"“{column.name}” has no unit of its own, and {sheet.name} speaks of "
            f"{listed(list(dict.fromkeys(doubtful)), 4)}. Choose its unit, one of "
            f"{', '.join(units_of(role))} (--unit {role}=UNIT).",
            about=f"unit_{role}",
        )
    return ""


def _scale(unit: str, role: str) -> float:
    return factor(role, unit) if is_unit(unit, role) else 0


def _units_in(text: str, role: str) -> list[str]:
    found = [first or second for first, second in _UNIT.findall(_DATE_FORMAT.sub("", text))]
    scales = ("beaufort", "bft") if role == "wind_speed" else ()
    return [unit for unit in found if is_unit(unit, role) or unit.lower() in scales]


def _in_column(sheet: Sheet, column: Column, role: str) -> list[str]:
    """Return the units in a unit column that is named after this one, or that follows it."""
    passed = False
    for other in sheet.columns:
        passed |= other is column
        words = words_of(re.sub(r" #\d+$|\.\d$", "", other.name)).split()
        if other is column or _UNIT_WORDS.isdisjoint(words):
            continue
        subject = " ".join(word for word in words if word not in _UNIT_WORDS)
        units = [text for text in other.distinct()[0] if text]
        if subject and (subject == words_of(column.name) or meaning(subject).role == role):
            return units
        if not subject and any(is_unit(unit, role) for unit in units):
            bare = [c for c in sheet.columns if re.match(r"(units?|uom)\b", c.name.lower())]
            if len(bare) == 1 or passed:
                return units
    return []


def _in_preamble(sheet: Sheet, column: Column, role: str) -> tuple[list[str], list[str]]:
    """Return the preamble's units for this variable, and those whose subject is uncertain."""
    names = list(dict.fromkeys(filter(None, (words_of(c.name) for c in sheet.columns))))
    own = words_of(column.name)
    told: list[str] = []
    loose: list[str] = []
    for line in sheet.preamble.splitlines():
        words = f" {words_of(line)} "
        if all(f" {name} " in words for name in names[:8]):
            continue  # the header
        for clause in re.split(r"[,;]|\.\s|\band\b(?=.*\bin\b)", line):
            if not (units := _units_in(clause, role)):
                continue
            said = words_of(clause)
            subjects = {key for key, about in _SUBJECTS.items() if re.search(about, said)}
            named = {name for name in names if len(name) > 1 and f" {name} " in f" {said} "}
            named = {name for name in named if not is_unit(name) and name not in _UNIT_WORDS}
            is_other = _OTHER_SUBJECT.search(said) or named - {own}
            if own in named or role in subjects:
                (loose if is_other else told).extend(units)
            elif not (subjects or is_other):
                loose += units
    return told, loose
