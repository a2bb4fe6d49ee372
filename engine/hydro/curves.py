"""The RAO of one response: a mode of a diffraction result, or the motion of a point."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError
from engine.hydro.transfer import Mode, TransferFile
from engine.numerics import GRAVITY, Array
from engine.records.reading.options import Question

QUANTITIES = {
    "motion": "As in the file",
    "velocity": "Velocity",
    "acceleration": "Acceleration",
    "relative-wave": "Relative wave elevation (air gap)",
}
_DERIVATIVES = {"velocity": (1, "/s"), "acceleration": (2, "/s²")}
_DIRECTIONS = "longitudinal", "transverse", "vertical"


@dataclass(frozen=True)
class Transfer:
    """A transfer function: `values` at rising frequencies `omega` in rad/s, a matrix for a QTF."""

    omega: Array
    values: Array
    unit: str
    label: str
    heading: float = np.nan


def pick_mode(file: TransferFile, wanted: int | None, usual: int) -> int:
    """Return the index of mode `wanted`. If that is None, use mode `usual`, or else the first."""
    numbers = [mode.number for mode in file.modes]
    if wanted in numbers or (wanted is None and usual in numbers):
        return numbers.index(wanted or usual)
    is_first_column = wanted == 1 and file.is_table
    is_only = len(numbers) == 1 and (is_first_column or file.modes[0].quantity == "other")
    if wanted is None or is_only:
        return 0
    listing = ", ".join(f"{mode.number} ({mode.name})" for mode in file.modes[:24])
    raise Question(f"{file.name} has no mode {wanted}. It has {listing}.", about="mode")


def pick_heading(file: TransferFile, wanted: float) -> int:
    """Return the index of a heading in degrees. A file that states no heading matches any."""
    gaps = np.nan_to_num(np.abs((file.headings - wanted + 180) % 360 - 180))
    if gaps.min() > 0.05:
        listing = ", ".join(f"{heading:g}" for heading in np.sort(file.headings)[:80])
        raise Question(f"{file.name} has no heading {wanted:g}. It has {listing}.", about="heading")
    return int(gaps.argmin())


def at_heading(name: str, heading: float) -> str:
    return name if np.isnan(heading) else f"{name} at {heading:g}°"


def mirrored(file: TransferFile) -> TransferFile:
    """Add the missing side to a file with headings on one side only, by port–starboard symmetry."""
    across = np.sin(np.radians(file.travel))
    oblique = np.abs(across) > 1e-6
    if not oblique.any() or len(np.unique(np.sign(across[oblique]))) > 1:
        return file
    # The file counts its headings either the way that `travel` does, or the other way round.
    same_way = np.allclose(np.diff(np.exp(1j * np.radians(file.headings - file.travel))), 0)
    turn = -2 * file.travel[oblique]
    headings = (file.headings[oblique] + (turn if same_way else -turn)) % 360
    signs = np.array([1 if mode.number % 2 else -1 for mode in file.modes])  # sway, roll and yaw
    return replace(
        file,
        headings=np.r_[file.headings, headings],
        travel=np.r_[file.travel, -file.travel[oblique] % 360],
        values=np.hstack([file.values, signs[:, None, None] * file.values[:, oblique]]),
    )


def wavenumber(omega: Array, depth: float | None) -> Array:
    deep = omega**2 / GRAVITY
    if depth is None:
        return deep
    k = deep / np.sqrt(np.tanh(deep * depth))
    for _ in range(4):  # Newton's method on k tanh(k d) = ω² / g
        tanh = np.tanh(k * depth)
        k = k - (k * tanh - deep) / (tanh + k * depth * (1 - tanh**2))
    return k


@dataclass(frozen=True)
class Curves:
    """One response at all headings. `point` is metres forward, to port and up from the origin."""

    file: TransferFile
    index: int  # into `file.modes`
    quantity: str = "motion"
    point: Sequence[float] = ()
    depth: float | None = None

    def __post_init__(self) -> None:
        if self.is_plain:
            return
        file, mode = self.file, self.mode
        if mode.quantity == "load":
            text = f"{file.name} holds a load ({mode.name}), which has no motion to derive."
            raise InputError(text, about="at_point" if self.point else "quantity")
        if not self.combines:
            return
        body = 6 * ((mode.number - 1) // 6)
        present = {other.number for other in file.modes if other.quantity == "motion"}
        if not {body + n for n, lever in self._levers().items() if lever} <= present:
            text = f"{file.name} lacks some of the six motions needed for the motion of this point."
            raise InputError(text, about="at_point")
        if file.phases == "none":
            raise InputError(
                f"{file.name} has no phases, which this response needs.", about="at_point"
            )
        if self.quantity == "relative-wave" and file.phases == "open":
            text = (
                f"{file.name} does not state whether its phases lead or lag. Choose the phase "
                "convention (--phases)."
            )
            raise Question(text, about="phases")
        if self.quantity == "relative-wave" and np.isnan(file.travel).any():
            raise InputError(
                f"{file.name} states no heading, which this response needs.", about="quantity"
            )

    @property
    def mode(self) -> Mode:
        return self.file.modes[self.index]

    @property
    def _axis(self) -> int:
        return 2 if self.quantity == "relative-wave" else (self.mode.number - 1) % 6

    @property
    def combines(self) -> bool:
        """True if the response combines several modes, and so needs their phases."""
        return self.quantity == "relative-wave" or (bool(self.point) and self._axis < 3)

    @property
    def is_plain(self) -> bool:
        return self.quantity == "motion" and not self.combines

    @property
    def name(self) -> str:
        where = f"({', '.join(f'{x:g}' for x in self.point or (0, 0, 0))})"
        if self.quantity == "relative-wave":
            return f"relative wave elevation at {where}"
        if self.combines:
            return f"{_DIRECTIONS[self._axis]} {self.quantity} at {where}"
        return self.mode.name if self.is_plain else f"{self.mode.name} {self.quantity}"

    @property
    def unit(self) -> str:
        unit = "m" if self.combines else self.mode.unit
        return unit + _DERIVATIVES.get(self.quantity, (0, ""))[1]

    def _levers(self) -> dict[int, float]:
        """Return each mode's coefficient in the motion of the point: translation + θ × r."""
        arm = np.radians(np.subtract(self.point or (0, 0, 0), self.file.centre))
        turning = np.cross(np.eye(3), arm)[:, self._axis]
        return {self._axis + 1: 1.0, **dict(zip((4, 5, 6), turning.tolist(), strict=True))}

    def encounter(self, omega: Array) -> Array:
        """Return the encounter frequency in rad/s, by heading and wave frequency."""
        closing = -self.file.speed * np.cos(np.radians(np.nan_to_num(self.file.travel, nan=180)))
        return np.abs(omega + closing[:, None] * wavenumber(omega, self.depth))

    def amplitudes(self, omega: Array) -> Array:
        """Return the RAO amplitude by heading and frequency. Each mode's amplitude and phase are
        interpolated linearly, and are zero outside the file's frequencies."""
        file = self.file

        def between(rows: Array) -> Array:
            return np.array([np.interp(omega, file.omega, row, left=0, right=0) for row in rows])

        values = between(np.abs(file.values[self.index]))
        if self.combines:
            values = self._combined(omega, between)
        return values * self.encounter(omega) ** _DERIVATIVES.get(self.quantity, (0, ""))[0]

    def _combined(self, omega: Array, between: Callable[[Array], Array]) -> Array:
        file, body = self.file, 6 * ((self.mode.number - 1) // 6)
        total = np.zeros((len(file.travel), len(omega)), complex)
        for number, lever in self._levers().items():
            if lever:
                rows = file.values[pick_mode(file, body + number, 0)]
                phases = np.unwrap(np.angle(rows))
                total += lever * between(np.abs(rows)) * np.exp(1j * between(phases))
        if self.quantity == "relative-wave":
            (x, y, _), angle = self.point or (0, 0, 0), np.radians(file.travel)[:, None]
            down_wave = x * np.cos(angle) + y * np.sin(angle)
            wave = np.exp(-1j * wavenumber(omega, self.depth) * down_wave)
            total = (wave - total) * (omega >= file.omega[0])  # the body follows longer waves
        return np.abs(total)
