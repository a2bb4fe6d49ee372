"""Units as headers write them, and their factors to SI."""

import re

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


def _bare(text: str) -> str:
    return re.sub(r"[\s()\[\]]", "", text.lower()).replace("è", "e").replace("í", "i")


def is_unit(text: str, role: str | None = None) -> bool:
    """Whether `text` is a unit at all, or one that `role` can have."""
    if role is None:
        return any(_bare(text) in factors for factors in _FACTORS.values())
    return _bare(text) in _FACTORS.get(_DIMENSIONS.get(role, ""), {})


def units_of(role: str) -> list[str]:
    return [words.split()[0] for words in _SPELLINGS.get(_DIMENSIONS.get(role, ""), {})]


def unit_in(heading: str, role: str) -> str:
    """The unit in "Hs (cm)", "hs_cm", "WaveHeightFt" or "Wind in m/s", or ""."""
    spaced = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", " ", heading)
    bracketed = re.findall(r"[(\[]([^()\[\]]*)[)\]]", heading)
    words = re.split(r"[\s_,()\[\]]+", spaced)[1:] + re.split(r"[\s_,()\[\]/.:-]+", spaced)[1:]
    # In a speed's name a bare "m" is a height, and is no unit of speed either.
    return next((text for text in [*bracketed, *words] if is_unit(text, role)), "")


def factor(role: str, unit: str) -> float:
    if not unit:
        return 1.0
    if not is_unit(unit, role):
        raise InputError(
            f"“{unit}” is not a unit of {role}. Choose from {', '.join(units_of(role))}.",
            about=f"unit_{role}",
        )
    return _FACTORS[_DIMENSIONS[role]][_bare(unit)]
