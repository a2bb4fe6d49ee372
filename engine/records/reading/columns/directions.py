"""Decide a column's direction convention from the file's wording, its provider and the wind."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.errors import Note, caution
from engine.numerics import Array
from engine.records.reading.columns.names import words_of
from engine.records.reading.formats.sheet import Column, Sheet
from engine.records.reading.options import CONVENTIONS, Question, ReadOptions
from engine.variables import PERIODS

_MOVING = r"go(es|ing)?|travel\w*|propagat\w+|blow\w*|head(s|ing|ed)?|mov(es?|ing)|run(s|ning)?"
_WORDING = {
    "from": rf"from direction|(com(es?|ing)|arriv\w+|approach\w*|{_MOVING}) from|from which|"
    r"\bdir(ection)?s?( deg\w*)? from(?! true| north| magnetic)|procedencia|provenance|"
    r"convention( is)? from$",
    "to": rf"\bto direction|\b({_MOVING}) to\b|towards?\b|\bto which|"
    r"\b(dir(ection)?s?|deg\w*|convention)( is| are)? to( deg\w*)?$",
    "cartesian": r"cartesian|(counter|anti) ?clockwise from (the )?(positive )?(east|x)",
}
# Explicit wording overrides the name of a convention, as in "nautical, going to".
_NAMES = {
    "from": r"nautical(?! mile)|meteorological (convention|dir)|(convention|dir\w*) meteorological",
    "to": r"oceanographic(al)? (convention|dir)|"
    r"(convention|dir\w*|deg\w*)( is| are)? oceanographic|"
    r"^oceanographic$|(propagation|travel) dir|dir\w* of (wave )?(propagation|travel)",
}
_ROTATION = re.compile(r"(north|clockwise|positive|increasing) (towards?|to) (the )?east")
_NEGATED = re.compile(r"\b(not|never|rather than|instead of|opposite)\b")
_HINTS = re.compile(
    r"convention|towards?\b|going|coming|propagat|oceanographic|mathematical|trigonometric|"
    r"(counter|anti) ?clockwise"
)
# NDBC and ECMWF, Copernicus, IMOS and CDIP define these names as coming from.
_KNOWN_FROM = ("mwd", "vmdr", "vped", "wpdi", "wave dp")
_WAM = re.compile(r"nora3|mywave|\bwam\b|windsurfer", re.IGNORECASE)
_SWAN = re.compile(r"\bswan\b|Run:.*Table:", re.IGNORECASE)
_FEWEST_SEAS = 20
_FOLLOWS = 0.6  # the mean cosine of the angle between waves and wind, about 50° of scatter


@dataclass
class Convention:
    """The convention of a direction column, as a key of `CONVENTIONS`, and the evidence for it."""

    name: str
    basis: Literal["chosen", "stated", "provider", "WAM", "SWAN", "assumed", "unclear", "wind"]
    confirmed: bool = False

    def __str__(self) -> str:
        grounds = {
            "chosen": "as chosen",
            "stated": "as the file states",
            "provider": "as providers define this name",
            "WAM": "as in NORA3 and WAM",
            "wind": "judged by the wind",
        }.get(self.basis, "assumed")
        agreement = "; waves and wind agree" if self.confirmed else ""
        return f"{CONVENTIONS[self.name]}, {grounds}{agreement}"


def coming_from(degrees: Array, convention: str) -> Array:
    """Convert to degrees coming from, clockwise from north. The conversion is its own inverse."""
    if convention == "cartesian":
        return (270 - degrees) % 360
    return (degrees + (180 if convention == "to" else 0)) % 360


def convention_of(column: Column, role: str, sheet: Sheet, options: ReadOptions) -> Convention:
    waves = role == "direction"
    if chosen := options.wave_convention if waves else options.wind_convention:
        return Convention(chosen, "chosen")
    own = [column.name, column.description, column.unit, *re.split(r";|\.\s", column.comment)]
    particular, general = _remarks(sheet, column, "wave" if waves else "wind")
    for texts in (own, particular, general):
        stated = stated_convention(texts)
        # Files that give waves as going to often keep the wind as coming from.
        is_sure = waves or texts is not general or stated == "from"
        if stated and (is_sure or any("directions" in text.lower() for text in texts)):
            return Convention(stated, "stated")
        if stated or any(_speaks_of_convention(text) for text in texts):
            return Convention(_by_provider(column, waves, sheet).name, "unclear")
    return _by_provider(column, waves, sheet)


def _by_provider(column: Column, waves: bool, sheet: Sheet) -> Convention:
    name = words_of(column.name)
    if waves:
        is_wam = _WAM.search(sheet.preamble) or any(c.name == "thq" for c in sheet.columns)
        if re.match(r"thq\b", name) or (re.match(r"pdir\b", name) and is_wam):
            return Convention("to", "WAM")
        if name in _KNOWN_FROM:
            return Convention("from", "provider")
        if _SWAN.search(sheet.preamble):
            return Convention("from", "SWAN")
    return Convention("from", "assumed")


def stated_convention(texts: list[str]) -> str:
    """Return the convention that these texts state, or "" unless they state exactly one."""
    spoken = [_ROTATION.sub("", words_of(text)) for text in texts]
    spoken = [_NEGATED.split(text)[0].strip() for text in spoken]
    for wording in (_WORDING, _NAMES):
        found = {name for name, say in wording.items() if any(re.search(say, t) for t in spoken)}
        if "cartesian" in found:
            found.discard("to")
        if found:
            return found.pop() if len(found) == 1 else ""
    return ""


def _speaks_of_convention(text: str) -> bool:
    words = _ROTATION.sub("", words_of(text))
    return any(re.search(say, words) for say in (_HINTS.pattern, *_WORDING.values()))


def _remarks(sheet: Sheet, column: Column, subject: str) -> tuple[list[str], list[str]]:
    """Return the preamble's clauses on the subject's directions, and those on directions in
    general. A clause that names nothing continues the one before it."""
    said: dict[str, list[str]] = {subject: [], "all": []}
    names = {words_of(c.name) for c in sheet.columns} - {""}
    own = words_of(column.name)
    for line in sheet.preamble.splitlines():
        padded = f" {words_of(line)} "
        if len(names) > 1 and all(f" {name} " in padded for name in sorted(names)[:8]):
            continue  # the header
        about = ""
        for clause in re.split(r"[,;]|\.\s", line):
            words = words_of(clause)
            label = words_of(re.split(r"[:=]", clause)[0])
            of_direction = re.search(r"\bdir(ections?)?\b|convention", words)
            if label in names and label not in ("direction", "convention"):
                about = subject if label == own else "other"
            elif re.search(r"swell|wind ?(sea|wave)|\bcf\b|\bsign\b|\btimes?\b|naming", words):
                about = "other"
            elif things := re.findall(r"\b(wave|wind|current)s?\b", words):
                moves = re.search(r"(waves|winds?)( are| is)? (com|go|travel|blow|propagat)", words)
                about = subject if subject in things and (of_direction or moves or about) else ""
            elif of_direction and about != subject:
                about = "all"
            said.get(about, []).append(clause)
    return said[subject], said["all"]


def unclear(column: str, convention: Convention, flag: str) -> str:
    return (
        f"The file's words do not settle which way “{column}” points, and it is read as "
        f"{_label(convention.name)}. Check that, and choose the convention ({flag})."
    )


def check_against_wind(
    column: str, convention: Convention, values: dict[str, Array]
) -> tuple[Convention, list[Note]]:
    """Test the wave directions in `values`, read by `convention`, against the wind, since a wind
    sea runs with the wind. Return the convention to use, and notes."""
    rows = _wind_seas(values)
    if len(rows) < _FEWEST_SEAS:
        return convention, _untested(column, convention)
    written = coming_from(values["direction"][rows], convention.name)
    wind = values["wind_direction"][rows]
    fit = {
        name: float(np.cos(np.radians(coming_from(written, name) - wind)).mean())
        for name in CONVENTIONS
    }
    now, basis = convention.name, convention.basis
    # Under a steady wind a Cartesian angle can fit by chance, so it must fit clearly better.
    best = max(fit, key=lambda name: fit[name] - (0.1 if name == "cartesian" != now else 0))
    seas = f"In {len(rows):,} rough wind seas, the wave directions in “{column}”"
    poor = (fit[best] if basis == "SWAN" else 0.4) - 0.2
    if not (fit[best] >= _FOLLOWS and fit[now] < poor):
        if fit[now] >= _FOLLOWS:
            told = f"{seas} follow the wind when read as {_label(now)}, and are read so."
            notes = [Note(told)] if basis in ("WAM", "SWAN") else []
            return Convention(now, basis, confirmed=True), notes
        if fit[now] < 0:
            return convention, [caution(f"{seas} do not follow the wind. Check both columns.")]
        return convention, _untested(column, convention)
    finding = f"{seas} follow the wind if they are {_label(best)}, and not if {_label(now)}"
    if basis == "chosen":
        return convention, [caution(f"{finding}, as was chosen. One of the two may be turned.")]
    if basis in ("stated", "provider") and np.ptp(wind) == 0:  # a stuck vane proves nothing
        return convention, [caution(f"{seas} oppose a wind that never turns. Check both columns.")]
    if basis in ("stated", "provider") or (best == "cartesian" and basis != "SWAN"):
        raise Question(
            f"{finding}, as they would be read otherwise. Choose the convention of the waves "
            f"(--wave-convention {best}), or of the wind if that is the one at fault "
            "(--wind-convention).",
            about="wave_convention",
        )
    text = f"{finding}. They are read as {_label(best)}; that is wrong if it is the wind's "
    text += "direction that is turned (--wave-convention, --wind-convention)."
    return Convention(best, "wind"), [caution(text)]


def _label(name: str) -> str:
    return f"“{CONVENTIONS[name]}”"


def _untested(column: str, convention: Convention) -> list[Note]:
    if convention.basis == "unclear":
        return [caution(unclear(column, convention, "--wave-convention"))]
    doubt = {
        "WAM": "NORA3 and WAM give directions so, but some exports have turned them already",
        "SWAN": "SWAN writes Cartesian directions unless its run was set to nautical",
    }.get(convention.basis)
    text = (
        f"“{column}” is read as {_label(convention.name)}. {doubt}, and there is no wind that "
        "settles it. Check the convention of the waves (--wave-convention)."
    )
    return [caution(text)] if doubt else []


def _wind_seas(values: dict[str, Array]) -> Array:
    """Return the rows with Hs above the median whose sea the local wind could have raised. The
    limits are chosen by judgement around a fully developed sea, which has Hs = 0.0246 U² and a peak
    phase speed of about 1.2 U (Pierson and Moskowitz, 1964)."""
    if "wind_direction" not in values or "wind_speed" not in values:
        return np.empty(0, int)
    hs, wind = values["hs"], values["wind_speed"]
    known = np.isfinite(values["direction"] + values["wind_direction"]) & (hs > 0) & (wind < 90)
    if not known.any():
        return np.empty(0, int)
    rough = known & (wind >= 7) & (hs >= np.median(hs[known]))
    rough &= hs <= 1.5 * 0.0246 * np.clip(wind, 0, 90) ** 2
    if kind := next((kind for kind in PERIODS if kind in values), None):
        rough &= ~(values[kind] > 1.6 * wind / 1.56)  # a deep-water wave travels at 1.56 T
    return np.flatnonzero(rough)
