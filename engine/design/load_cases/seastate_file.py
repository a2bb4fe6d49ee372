"""The input file of OpenFAST's SeaState module.

Its lines are read by position and differ between versions, so a user's own file is patched: each
line is a value, its name, and text that OpenFAST ignores.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from engine.design.load_cases.cases import Waves
from engine.errors import InputError, Note, caution
from engine.records.reading.formats.unpack import Content

_LINE = re.compile(rb'([ \t]*)("[^"]*"|[^\s,!#"]+)([ \t,]+)([A-Za-z]\w*(?:\(\d\))?)')
_REMARK = b" [Seacontour: "
_HEADER_LINES = 2
_MOST_BYTES = 100_000
_WRITTEN = ("WaveMod", "WaveTMax", "WaveHs", "WaveTp", "WavePkShp", "WaveDir", "WaveSeed(1)")
_OF_SPREADING = ("WaveDirMod", "WaveDirSpread", "WaveNDir", "WaveDirRange")
_NUMBERS = ("WaveTMax", "WaveDT", "WvLowCOff", "WvHiCOff")
_MOST_ENERGY_LOST = 0.01  # which is 0.5 % of Hs; chosen by judgement
_DIRECTIONS = 25


@dataclass(frozen=True)
class SeaStateFile:
    """A SeaState input file. `places` maps each lower-case name to its line index."""

    name: str
    lines: tuple[bytes, ...]
    places: Mapping[str, int]

    @classmethod
    def read(cls, content: Content) -> "SeaStateFile":
        def refusal(why: str) -> InputError:
            return InputError(
                f"{content.name} cannot be used as an OpenFAST SeaState input file: {why}.",
                about="openfast",
            )

        if len(content.data) > _MOST_BYTES:
            raise refusal(f"it is over {_MOST_BYTES // 1000} kB")
        lines, places = tuple(content.data.splitlines(keepends=True)), dict[str, int]()
        needed = {name.lower(): name for name in (*_WRITTEN, *_OF_SPREADING, *_NUMBERS)}
        for index, line in list(enumerate(lines))[_HEADER_LINES:]:
            if (match := _LINE.match(line)) and not match[2].startswith((b"--", b"==")):
                name = match[4].decode().lower()
                if places.setdefault(name, index) != index and name in needed:
                    raise refusal(f"it has {needed[name]} twice, the second on line {index + 1}")
        if "potmod" in places:
            raise refusal("it is HydroDyn's. Since OpenFAST 4, the waves are in SeaState's file")
        if missing := [name for key, name in needed.items() if key not in places]:
            raise refusal(f"it has no line for {', '.join(missing[:4])}")
        file = cls(content.name, lines, places)
        for name in _NUMBERS:
            if not file.number(name) >= 0:
                raise refusal(
                    f"{name} on line {places[name.lower()] + 1} is not a number from 0 up"
                )
        return file

    def text(self, name: str) -> str:
        """Return the value on the named line, or "" if there is no such line."""
        index = self.places.get(name.lower())
        match = None if index is None else _LINE.match(self.lines[index])
        return match[2].decode("latin-1").strip('"') if match else ""

    def number(self, name: str) -> float:
        """Return the value as a number, or NaN. Fortran may write an exponent with D."""
        try:
            return float(self.text(name).lower().replace("d", "e"))
        except ValueError:
            return math.nan

    def is_on(self, name: str) -> bool:
        return self.text(name).lower().lstrip(".").startswith("t")

    def patched(self, values: Mapping[str, float], remarks: Mapping[str, str]) -> bytes:
        """Return the file with these values and end-of-line remarks, and no other change."""
        lines = list(self.lines)
        for name, value in values.items():
            index = self.places[name.lower()]
            body = lines[index].rstrip(b"\r\n")
            ending, match = lines[index][len(body) :], _LINE.match(body)
            assert match
            new = f"{value:.10g}".encode()
            new = new.rjust(match.end(2)) if match[1] else new.ljust(match.end(2))
            body = new + body[match.end(2) :].partition(_REMARK)[0]
            if name in remarks:
                body += _REMARK + remarks[name].encode("ascii", "replace") + b"]"
            lines[index] = body + ending
        return b"".join(lines)

    def values(self, waves: Waves, *, seconds: float, bow: float, seed: int) -> dict[str, float]:
        """Return the case's values by name. WaveDir is in (-180, 180], and the spreading function
        is cos^2S (π θ / WaveDirRange)."""
        assert waves.gamma
        direction = waves.direction(bow)
        direction = round(direction - 360, 2) if direction > 180 else direction
        numbers = 2, seconds, waves.hs, waves.tp, waves.gamma, direction, seed
        values: dict[str, float] = dict(zip(_WRITTEN, numbers, strict=True))
        if not (spreading := waves.spreading):
            return values | {"WaveDirMod": 0}
        is_half = spreading.kind == "cos-n"
        own = self.number("WaveNDir")
        return values | {
            "WaveDirMod": 1,
            "WaveDirSpread": spreading.power / 2 if is_half else spreading.power,
            "WaveNDir": own if own > 1 and own % 2 == 1 else _DIRECTIONS,
            "WaveDirRange": 180 if is_half else 360,
        }

    def notes_on(self, waves: Waves) -> list[Note]:
        """Return notes on how the file's other settings affect this sea state."""
        low, high, step = map(self.number, ("WvLowCOff", "WvHiCOff", "WaveDT"))
        highest = math.pi / step if step else math.inf
        below, above = waves.energy_outside(low, min(high, highest))
        upper = f"WvHiCOff = {high:g} rad/s" if high <= highest else f"WaveDT = {step:g} s"
        cuts = [(below, f"WvLowCOff = {low:g} rad/s", "Lower it")]
        cuts.append((above, upper, "Raise it" if high <= highest else "Shorten it"))
        notes = [
            caution(
                f"{cause} removes {100 * share:.1f} % of the wave energy, which leaves an Hs of "
                f"{waves.hs * math.sqrt(max(1 - share, 0)):.2f} m. {advice} in your file."
            )
            for share, cause, advice in cuts
            if share > _MOST_ENERGY_LOST
        ]
        if waves.spreading:
            text = "HydroDyn does not allow Newman's approximation in short-crested seas."
            notes.append(Note(text))
        return notes

    def notes(self, seconds: float) -> list[Note]:
        """Return the notes common to all cases. `seconds` includes the build-up."""
        notes, own = [], self.number("WaveTMax")
        if own != seconds:
            notes.append(
                caution(
                    f"WaveTMax is changed from {own:,g} to {seconds:,g} s, the build-up and the "
                    "duration. Set TMax in the main input file to the same: a longer run repeats "
                    "the waves, and a shorter one gives maxima that are too low. The memory of the "
                    "wave grid grows with WaveTMax."
                )
            )
        if second := [name for name in ("WvDiffQTF", "WvSumQTF") if self.is_on(name)]:
            notes.append(
                caution(
                    f"Second-order waves are on ({', '.join(second)}). They add energy to the Hs "
                    "of each case, within their own cut-off frequencies, which are not checked."
                )
            )
        if self.number("ConstWaveMod") > 0:
            notes.append(
                caution(
                    "ConstWaveMod embeds a wave of your chosen height in every run, so the maxima "
                    "are not those of a random sea."
                )
            )
        if self.text("WaveNDAmp") and not self.is_on("WaveNDAmp"):
            notes.append(Note("WaveNDAmp is off, so a seed changes the phases only."))
        return notes
