"""Units as headers write them, and their factors to SI."""

import re
import unicodedata
from functools import lru_cache

import numpy as np

from engine.errors import InputError
from engine.variables import PERIODS

# The first spelling of each is the one that menus show.
_SPELLINGS: dict[str, dict[str, float]] = {
    "length": {
        "m meter meters metre metres metro metros": 1,
        "cm centimeter centimeters centimetre centimetres centimetros zentimeter": 0.01,
        "dm": 0.1,
        "mm millimeter millimeters millimetre millimetres": 0.001,
        "ft feet foot pies pieds fuss": 0.3048,
        "inch inches": 0.0254,
    },
    "period": {
        "s sec secs second seconds secondes segundos seg sek sekunden": 1,
        "ds": 0.1,
        "cs": 0.01,
    },
    "frequency": {"Hz hertz 1/s s-1": 1, "rad/s": 1 / (2 * np.pi)},
    "speed": {
        "m/s ms-1 ms**-1 ms^-1 m.s-1 mps meter/second meters/second metres/second m/sec": 1,
        "knots knot kt kts kn noeuds nudos knoten": 1852 / 3600,
        "km/h kmh kph kmh-1": 1 / 3.6,
        "mph": 0.44704,
        "cm/s cms-1 cm/sec": 0.01,
        "mm/s mms-1": 0.001,
        "ft/s": 0.3048,
    },
    "angle": {
        "deg degt degree degrees ° degreetrue degreestrue degrees_true degn grad grados degres": 1,
        "rad radian radians": 180 / np.pi,
    },
}
_FACTORS = {
    dimension: {word.lower(): value for words, value in units.items() for word in words.split()}
    for dimension, units in _SPELLINGS.items()
}
_SPEEDS = ("wind_speed", "current", "wind_u", "wind_v", "current_u", "current_v")
_DIMENSIONS = {
    **dict.fromkeys(("hs", "water_level"), "length"),
    **dict.fromkeys((*PERIODS, "period"), "period"),
    **dict.fromkeys(_SPEEDS, "speed"),
    **dict.fromkeys(("direction", "wind_direction"), "angle"),
    "fp": "frequency",
}


_LENGTHS = _FACTORS["length"] | dict.fromkeys(("km", "kilometer", "kilometers"), 1e3)
_LENGTHS |= dict.fromkeys(("kilometre", "kilometres"), 1e3)
_DURATIONS = dict.fromkeys(("s", "sec", "second", "seconds"), 1) | {"h": 3600, "hr": 3600}
_DURATIONS |= {"hour": 3600, "hours": 3600}
_RATE = re.compile(
    rf"(?P<length>{'|'.join(_LENGTHS)})"
    r"(?:(?:/|_?per_?)(?P<under>[a-z]+)|[.*·_]?(?P<inverse>[a-z]+)(?:\*\*|\^)?\{?-1\}?)"
)
_DEGREES = re.compile(
    r"(arc_?|angular_?)?(deg(r|rees?|s)?|°)([._,-]*(true|t|n|north|from|to|coming|going|towards?|"
    r"clockwise|cw|relative|rel|nautical))*\.?"
)
_LEVEL = re.compile(r"([a-z]+?)[_,+]?(?:above|rel\.?|re)?(?:msl|lat|cd|odn?|mllw|nap|navd88|ahd)")
_UNSTATED = re.compile(
    r"|-+|1|\?|none|null|nan|n/?a|unknown|unitless|dimensionless|compass|cardinal"
)
# Units that we know of and do not convert, and anything that is written as a rate.
_OTHER_UNITS = re.compile(
    r"in|yd|yards?|fathoms?|km|bft|beaufort|min|minutes?|ms|msec|milliseconds?|h|hours?|%|gon|"
    r"deg(rees?)?_?(m|mag|magnetic|c|f|k|celsius)|°[cfm]|k|[hk]?pa|[dm]?bar|m\^?2|[a-z]+/[a-z]+\d?"
)


def _bare(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:80].replace("º", "°")).replace("−", "-")
    return re.sub(r"[\s()\[\]]", "", text.lower()).replace("è", "e").replace("í", "i")


@lru_cache(maxsize=4096)
def _factor(text: str, dimension: str) -> float | None:
    """Return the factor to SI of a listed spelling or one that UDUNITS allows, or else None."""
    bare = _bare(text)
    if bare in _FACTORS.get(dimension, {}):
        return _FACTORS[dimension][bare]
    if dimension == "speed" and (rate := _RATE.fullmatch(bare)):
        seconds = _DURATIONS.get(rate["under"] or rate["inverse"])
        return _LENGTHS[rate["length"]] / seconds if seconds else None
    if dimension == "length" and (level := _LEVEL.fullmatch(bare)):
        return _FACTORS["length"].get(level[1])
    if dimension == "frequency" and bare in ("s^-1", "s**-1", "1/sec", "1/second"):
        return 1.0
    return 1.0 if dimension == "angle" and _DEGREES.fullmatch(bare) else None


def is_unit(text: str, role: str | None = None) -> bool:
    """True if `text` is a known unit of `role`, or of anything if no role is given."""
    dimensions = _FACTORS if role is None else [_DIMENSIONS.get(role, "")]
    return any(_factor(text, dimension) is not None for dimension in dimensions)


def looks_like_unit(text: str) -> bool:
    """True if `text` is a unit, even one that we do not convert."""
    return is_unit(text) or bool(_OTHER_UNITS.fullmatch(_bare(text)))


def stated_unit(heading: str, unit: str, role: str) -> str:
    """Return the unit that a file states for a column, understood or not, or ""."""
    if not _UNSTATED.fullmatch(_bare(unit)):
        return unit.strip("()[] ")
    if known := unit_in(heading, role):
        return known
    if _DIMENSIONS.get(role) == "speed":  # a name has no room for a slash
        words = re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).lower()
        if scale := re.search(r"\b(bft|beaufort)\b", words):
            return scale[1]
        if rate := re.search(r" (cm|mm|ft|km) ?p?(s|sec|h|hr) ?1? ?$", words):
            return f"{rate[1]}/{rate[2]}"
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)
    # NDBC's tide is in feet, though its older files have no units row to say so.
    return next(filter(looks_like_unit, bracketed), "ft" if heading == "TIDE" else "")


def units_of(role: str) -> list[str]:
    return [words.split()[0] for words in _SPELLINGS.get(_DIMENSIONS.get(role, ""), {})]


def unit_in(heading: str, role: str) -> str:
    """Return the unit in a heading such as "Hs (cm)", "hs_cm", "WaveHeightFt" or "Wind in m/s"."""
    spaced = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", " ", heading)
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)
    words = re.split(r"[\s_,()\[\]]+", spaced)[1:] + re.split(r"[\s_,()\[\]/.:-]+", spaced)[1:]
    words = [*re.findall(r"[a-z]+[ _](?:per[ _][a-z]+|s-1)", heading.lower()), *words]
    # In a speed's name a bare "m" is a height, and is no unit of speed either.
    return next((text for text in [*bracketed, *words] if is_unit(text, role)), "")


def factor(role: str, unit: str) -> float:
    if not unit:
        return 1.0
    scale = _factor(unit, _DIMENSIONS.get(role, ""))
    if scale is None:
        raise InputError(
            f"“{unit}” is not a unit of {role}. Choose from {', '.join(units_of(role))}.",
            about=f"unit_{role}",
        )
    return scale
