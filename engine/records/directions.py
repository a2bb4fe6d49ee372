"""Which way directions point: by the file's words, by its provider, and by the wind."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.errors import Note, caution
from engine.numerics import Array
from engine.records.formats.sheet import Column, Sheet
from engine.records.names import words_of
from engine.records.options import CONVENTIONS, Question, ReadOptions
from engine.variables import PERIODS

_WORDING = {
    "from": r"from direction|coming from|comes? from|from which|dir(ection)? from(?! true| north)|"
    r"procedencia|provenance|nautical|meteorological convention",
    "to": r"\bto direction|(going|travell?ing|propagating|blowing|heading) to\b|towards?\b|"
    r"\bto which|dir(ection)? to( deg\w*)?$|oceanographic(al)? convention",
    "cartesian": r"cartesian|(counter|anti) ?clockwise from (the )?(positive )?(east|x)",
}
# NDBC and ECMWF, Copernicus, IMOS and CDIP define these names as coming from.
_KNOWN_FROM = ("mwd", "vmdr", "vped", "wpdi", "wave dp")
_WAM = re.compile(r"nora3|mywave|\bwam\b|windsurfer", re.IGNORECASE)
_SWAN = re.compile(r"\bswan\b|Run:.*Table:", re.IGNORECASE)
_FEWEST_SEAS = 20
_FOLLOWS = 0.6  # the mean cosine of the angle between waves and wind, about 50° of scatter


@dataclass
class Convention:
    """How a column of directions is read, as a key of `CONVENTIONS`, and on what grounds."""

    name: str
    basis: Literal["chosen", "stated", "provider", "WAM", "SWAN", "assumed", "wind"]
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
    """Degrees clockwise from north, coming from. Applied twice, it gives the file's values back."""
    if convention == "cartesian":
        return (270 - degrees) % 360
    return (degrees + (180 if convention == "to" else 0)) % 360


def convention_of(column: Column, role: str, sheet: Sheet, options: ReadOptions) -> Convention:
    waves = role == "direction"
    if chosen := options.wave_convention if waves else options.wind_convention:
        return Convention(chosen, "chosen")
    own = stated_convention([column.name, column.description, column.unit])
    if stated := own or stated_convention(_remarks(sheet.preamble, "wave" if waves else "wind")):
        return Convention(stated, "stated")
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
    """The one convention that these texts speak of, or ""."""
    spoken = [words_of(text) for text in texts]
    found = {name for name, words in _WORDING.items() if any(re.search(words, t) for t in spoken)}
    if "cartesian" in found:
        found.discard("to")
    return found.pop() if len(found) == 1 else ""


def _remarks(preamble: str, subject: str) -> list[str]:
    """What the text above a table says of the subject's directions, or of all directions."""
    about = re.compile(rf"\b{subject} directions?\b|^\W*(all )?directions\b", re.IGNORECASE)
    clauses = re.split(r"[\n,;.]", preamble)
    return [c for c in clauses if about.search(c) and not re.search("swell|wind.?(sea|wave)", c)]


def check_against_wind(
    column: str, convention: Convention, values: dict[str, Array]
) -> tuple[Convention, list[Note]]:
    """The convention of the wave directions in `values`, which were read by `convention`, once
    they have been compared with the wind. A strong wind raises a sea that runs with it."""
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
    contradicted = (
        fit[best] >= _FOLLOWS and fit[now] < (fit[best] if basis == "SWAN" else 0.4) - 0.2
    )
    if not contradicted:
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
    """The rows, of the higher half of Hs, whose sea the local wind can have raised. The limits are
    chosen by judgement around a fully developed sea, which has Hs = 0.0246 U² and a peak that
    travels at about 1.2 U (Pierson and Moskowitz, 1964)."""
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
