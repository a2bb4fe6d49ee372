"""Read the mode, unit, speed, heading and wave height from the lines above a table."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.errors import InputError
from engine.hydro.formats import parsing
from engine.hydro.formats.tables.columns import FOREIGN_UNITS, SEAS, mode_in, seas_in
from engine.hydro.transfer import MODES

_NUMBER = r"(?<![\w.])(-?(?:\d+(?:[.,]\d+)?|\.\d+))"
# After a name: perhaps a unit in brackets, the number, and perhaps a unit.
_VALUE = rf" *(?:[(\[]([^()\[\]]*)[)\]])?(?: of| is)?[\s:=,;]*{_NUMBER}[ ,;\t]*([a-z/°]*)"
_SPEEDS = {
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), 1852 / 3600),
    **{"m/s": 1.0, "km/h": 1 / 3.6, "ft/s": 0.3048},
}
_NO_RESPONSE = (
    r"phase|heading|direction|angle|period|freq|depth|draught|draft|speed|stiffness|mass|length"
    r"|coordinate|position|origin|wave (amplitude|height) *[(\[]|\d"
)


def speed_in_metres(name: str, speed: float, unit: str) -> float:
    """Convert a forward speed to m/s."""
    if speed and (unit not in _SPEEDS or not np.isfinite(speed)):
        raise InputError(f"Give the speed in {name} its unit: (m/s) or (kn).")
    return speed * _SPEEDS.get(unit, 0.0)


def ask_speed(name: str, sign: str) -> InputError:
    return InputError(
        f"{name} has {sign}, but no forward speed. Give the speed in m/s or knots, in a column "
        "such as “Speed (kn)”."
    )


@dataclass(frozen=True)
class Title:
    name: str
    lines: list[str]

    @cached_property
    def text(self) -> str:
        return "\n".join(self.lines).lower().replace("_", " ")

    def modes(self) -> set[int]:
        """Return the modes that the title names, except in phrases such as “roll damping”."""
        mode = rf"(?<!natural )\b({'|'.join(MODES.values())})\b"
        other = r"(?! (damping|natural|period|gyr|radius|stiffness|inertia|reson))"
        return {n for m in re.finditer(mode + other, self.text) if (n := mode_in(m[1]))}

    @cached_property
    def units(self) -> set[str]:
        """The units stated for the response: ratios such as deg/m, or else as in “in cm”."""
        text = "\n".join(self.lines).replace("²", "2")
        text = re.sub(r" ?/ ?| per ", "/", re.sub(r"(?i)\bmet(re|er)s?\b", "m", text))
        ratio = r"((?:[kKM]?N )?[A-Za-z°][\w.·^/]*?/\(?(?:[cm]?m|ft|deg|rad)(?:(?:\^|\*\*)?2)?)"
        ratios = re.finditer(rf"(\d +)?(?<![\w./]){ratio}(?![\w^/])", text.replace("°", "deg"))
        if found := {m[2].replace("(", "") for m in ratios if not m[1]}:
            return found
        lone = r"(?i)(?:\bin |\bunits? *[:=] *|[(\[])([a-z°%/.]+2?) *(?:[)\]]|$)"
        return {
            unit
            for clause in re.split(r"[,;\n]| and ", text)
            if (m := re.search(lone, clause.strip(" .\r")))
            and not re.search(_NO_RESPONSE, clause[: m.start() + 2].lower())
            and (parsing.linear_unit(unit := m[1]) or re.fullmatch(FOREIGN_UNITS, unit.lower()))
        }

    def speed(self) -> float | None:
        """Return the forward speed in m/s, if one is stated."""
        text = re.sub(r"\b(wind|current)\b[^,;\n]*", "", self.text)
        given = self._values(r"\bspeed|\b(?:u|vs?)(?= *=)", text)
        given += [(_float(n), "kn") for n in re.findall(rf"{_NUMBER} *(?:knots?|kts?)\b", text)]
        given += [(_float(n), u) for n, u in re.findall(rf"\bat {_NUMBER} *(m/s|kn)\b", text)]
        return self._one("speeds", {speed_in_metres(self.name, *each) for each in given})

    def has_froude_number(self) -> bool:
        return any(n for n, _ in self._values(r"\b(?:fn|fr|froude(?: number| no\.?)?)", self.text))

    def heading(self) -> float | None:
        """Return the wave heading in degrees, ignoring lines that explain the convention."""
        text = re.sub(r"(?m)^.*convention.*|\b(wind|current)\b[^,;\n]*", "", self.text)
        text = re.sub(rf"{_NUMBER} *(?:°|deg\w*)? *(?:=|is|for) *{SEAS}( seas?)?", "", text)
        given = self._values(r"\b(?:heading|direction|beta|β|wave angle|incidence)", text)
        angles = {round(float(np.degrees(n)), 2) if u.startswith("rad") else n for n, u in given}
        named = {seas_in(m[0]) for m in re.finditer(rf"{SEAS} (seas?|waves)\b", text)}
        return self._one("headings", angles or {each for each in named if each is not None})

    def require_usual_headings(self) -> None:
        """Refuse a title whose head seas are not 180°, or whose following seas are not 0°."""
        seas, unit = r"(head|following)\b", r" *(?:°|deg\w*)?"
        pairs = re.findall(rf"{_NUMBER}{unit} *(?:[=:(]|is|for) *{seas}", self.text)
        pairs += [p[::-1] for p in re.findall(rf"{seas} seas? *(?:=|is|are) *{_NUMBER}", self.text)]
        for number, words in pairs:
            if _float(number) % 360 != seas_in(words):
                raise InputError(
                    f"{self.name} counts {number}° as {words} seas. Give its headings as the "
                    "direction of wave propagation, with 180° as head seas."
                )

    def wave_amplitude(self) -> float | None:
        """Return the amplitude of the regular waves in metres, if one is stated."""
        found = {
            number * parsing.metres_in(unit, self.name) * share
            for words, share in (("wave amplitude", 1.0), ("(?<!significant )wave height", 0.5))
            for number, unit in self._values(words, self.text)
        }
        return self._one("wave heights", found)

    def _values(self, names: str, text: str) -> list[tuple[float, str]]:
        found = re.findall(rf"(?:{names}){_VALUE}", text)
        return [(_float(number), before or after) for before, number, after in found]

    def _one(self, what: str, found: set[float]) -> float | None:
        if found and not np.allclose(list(found), min(found), rtol=0.02):
            raise InputError(f"{self.name} names several {what}. Put them in a column.")
        return min(found, default=None)


def _float(number: str) -> float:
    return float(number.replace(",", "."))
