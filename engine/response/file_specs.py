"""The responses that come from diffraction results."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from engine.errors import InputError, Note
from engine.hydro.curves import (
    QUANTITIES,
    Curves,
    Transfer,
    at_heading,
    mirrored,
    pick_heading,
    pick_mode,
)
from engine.hydro.transfer import (
    AMPLITUDE_UNITS,
    AXES,
    CONTENTS,
    DRIFT_UNITS,
    MODES,
    PHASES,
    Answers,
    TransferFile,
)
from engine.numerics import Array
from engine.records.reading.options import Question
from engine.response.base import Response
from engine.response.rao import ANY_STORM, ByHeading, RaoResponse, first_highest
from engine.response.slow_drift import Mooring, SlowDrift
from engine.response.spec import (
    ResponseSpec,
    Surroundings,
    WithCrests,
    WithDamping,
    WithSpectrum,
    WithUnit,
)
from engine.response.spreading import SPREADINGS, USUAL_POWERS, Spreading
from engine.settings import setting

# The settings that describe a file, and so apply to every response that uses it.
OF_FILE = {
    "rao": ("axis", "amplitude_unit", "holds", "phases", "length"),
    "drift": ("drift_axis", "drift_unit", "length"),
}
_AS_READ = "As stated in the file"


@dataclass(frozen=True, kw_only=True)
class FromFile(ResponseSpec):
    rao: str = setting(
        "", "RAO", "Output of a diffraction program, or a text table.", file="an RAO"
    )
    mode: int | None = setting(
        None,
        "Mode",
        "Degree of freedom; modes 1 to 6 are surge to yaw.",
        automatic="Heave, or surge for drift",
    )
    heading: float | None = setting(
        None,
        "Heading",
        "Wave heading, in the convention of the file.",
        unit="deg",
        automatic="Governing heading",
    )
    head_seas: bool = setting(
        False,
        "Default to head seas",
        "Uses 180°, or the first heading in the file, instead of the governing heading.",
        applies=lambda spec: spec.head_seas and spec.heading is None,
    )
    case: int | None = setting(
        None,
        "Case",
        "The speed, draught or damping case in the file.",
        limits=(1, 1000),
        automatic=_AS_READ,
    )
    axis: str = setting("", "RAO: frequency axis", choices=AXES, automatic=_AS_READ, rare=True)
    amplitude_unit: str = setting(
        "", "RAO: amplitude unit", choices=AMPLITUDE_UNITS, automatic=_AS_READ, rare=True
    )
    holds: str = setting("", "RAO: file content", choices=CONTENTS, automatic=_AS_READ, rare=True)
    phases: str = setting(
        "", "RAO: phase convention", choices=PHASES, automatic=_AS_READ, rare=True
    )
    length: float = setting(
        1.0,
        "Reference length",
        "The length scale ULEN of a WAMIT run.",
        unit="m",
        limits=(0.001, 1000),
        rare=True,
    )

    @property
    def answers(self) -> Answers:
        return Answers(
            axis=self.axis,
            length=None if self.length == 1 else self.length,
            holds=self.holds,
            unit=self.amplitude_unit,
            phases=self.phases,
            case=self.case,
        )

    def files(self, around: Surroundings) -> list[TransferFile]:
        """Read the files. The first decides which modes and headings there are."""
        from engine.hydro.reader import read_rao  # most runs need none of the readers

        return [read_rao(self.content("rao", around), self.answers)]

    def heading_in(self, file: TransferFile) -> int | None:
        """Return the index of the chosen heading, or None to use the governing one."""
        if self.heading is not None:
            return pick_heading(file, self.heading)
        return int(np.argmax(file.headings == 180)) if self.head_seas else None


@dataclass(frozen=True, kw_only=True)
class RaoSpec(WithUnit, WithCrests, WithSpectrum, FromFile):
    label = "Linear, from an RAO"
    spreading: str = setting(
        "cos-n",
        "Spreading function",
        "Directional spreading about the mean heading.",
        choices=SPREADINGS,
        applies=lambda spec: spec.short_crested,
    )
    spreading_power: float | None = setting(
        None,
        "Spreading exponent, n or s",
        "A higher value gives narrower spreading; n > 7 for swell.",
        limits=(0.5, 200),
        automatic="n = 2, or s = 5",
        applies=lambda spec: spec.short_crested,
    )
    quantity: str = setting(
        "motion",
        "Quantity",
        "The motion itself, or a quantity derived from it.",
        choices=QUANTITIES,
    )
    at_point: tuple[float, ...] = setting(
        (),
        "Point x, y, z",
        "From the origin of the file: x forward, y to port, z up.",
        unit="m",
        limits=(-2000, 2000),
        length=(3, 3),
        automatic="Origin of the RAOs",
        flag="at",
        metavar=("X", "Y", "Z"),
    )
    bearing: float | None = setting(
        None,
        "Bearing of the bow",
        "Clockwise from north. The relative heading then follows the direction of each storm.",
        unit="deg",
        limits=(0, 360),
        automatic="Not given",
    )

    def build(self, around: Surroundings) -> Response:
        (given,) = self.files(around)
        off_centre = bool(self.at_point and self.at_point[1])
        all_round = self.short_crested or self.bearing is not None or off_centre
        file = mirrored(given) if all_round else given
        mode = pick_mode(
            file, 3 if self.quantity == "relative-wave" and not self.mode else self.mode, 3
        )
        curves = Curves(file, mode, self.quantity, self.at_point, file.depth or around.depth)
        power = self.spreading_power or USUAL_POWERS[self.spreading]
        spreading = Spreading(self.spreading, power) if self.short_crested else None
        return RaoResponse.at(
            ByHeading.from_curves(curves, self.waves, spreading),
            self.heading_in(file),
            unit=self.unit,
            bearing=self.bearing,
            remarks=self._remarks(curves, is_mirrored=file is not given),
        )

    def _remarks(self, curves: Curves, *, is_mirrored: bool) -> tuple[Note, ...]:
        sideways = curves.mode.number % 6 in (1, 2) and self.quantity == "acceleration"
        is_rotation = bool(self.at_point) and not curves.combines
        texts = {
            f"{curves.file.name} has headings on one side only, so port–starboard symmetry is "
            "assumed.": is_mirrored,
            "The relative wave elevation is based on the undisturbed linear wave. Diffraction "
            "and crest asymmetry both increase it, so allow for them in an air gap analysis.": (
                self.quantity == "relative-wave"
            ),
            "The acceleration excludes the gravity component due to roll and pitch.": sideways,
            "The point has no effect, since a rotation is the same at every point.": is_rotation,
            f"{curves.file.name} states no heading, so the specified heading is assumed.": (
                self.heading is not None and bool(np.isnan(curves.file.headings).any())
            ),
        }
        return tuple(Note(text) for text, holds in texts.items() if holds)


@dataclass(frozen=True, kw_only=True)
class SlowDriftSpec(WithDamping, FromFile):
    label = "Slow-drift offset"
    drift: str = setting(
        "",
        "Drift forces",
        "Mean drift coefficients, or a difference-frequency QTF.",
        file="drift coefficients",
    )
    mass: float = setting(80_000.0, "Mass", "Including added mass.", unit="t", limits=(0.1, 1e8))
    stiffness: float = setting(
        150.0,
        "Mooring stiffness",
        "Linearised horizontal stiffness.",
        unit="kN/m",
        limits=(1e-3, 1e7),
    )
    drift_axis: str = setting(
        "", "Drift: frequency axis", choices=AXES, automatic=_AS_READ, rare=True
    )
    drift_unit: str = setting(
        "", "Drift: force unit", choices=DRIFT_UNITS, automatic=_AS_READ, rare=True
    )
    drift_case: int | None = setting(
        None, "Drift: case", limits=(1, 1000), automatic=_AS_READ, rare=True
    )

    def files(self, around: Surroundings) -> list[TransferFile]:
        """Read the drift file and any RAO. `axis` also serves a lone or ambiguous drift file."""
        from engine.hydro.reader import read_drift, read_rao

        content, axis = self.content("drift", around), self.drift_axis
        own = Answers(length=self.answers.length, unit=self.drift_unit, case=self.drift_case)
        if not self.rao:
            return [read_drift(content, replace(own, axis=axis or self.axis))]
        try:
            return [read_drift(content, replace(own, axis=axis)), *super().files(around)]
        except Question as question:
            if question.about != "drift_axis" or not self.axis:
                raise
        drift = read_drift(content, replace(own, axis=self.axis))
        with suppress(Question):
            return [drift, read_rao(self.content("rao", around), replace(self.answers, axis=""))]
        return [drift, *super().files(around)]

    def build(self, around: Surroundings) -> Response:
        drift, *raos = self.files(around)
        index = pick_mode(drift, self.mode, 1)
        mode, values = drift.modes[index], drift.values[index]
        if mode.quantity != "other" and mode.number not in (1, 2):
            raise Question("Slow drift is for surge or sway: choose mode 1 or 2.", about="mode")
        heading, label = self.heading_in(drift), ""
        if heading is None:
            heading = self._worst_heading(drift, index, raos)
            label = ", governing heading" if len(drift.headings) > 1 else ""
        name = drift.name if mode.quantity == "other" else mode.name
        label = at_heading(name, drift.headings[heading]) + label
        if not 0 < np.nanmax(np.abs(values[heading])) < 1e15:
            text = (
                f"In {drift.name}, {label} is zero or unrealistically large. Choose another mode "
                "or heading."
            )
            raise InputError(text, about="drift")
        number = self.mode if self.mode in (1, 2) else 2 if mode.name == MODES[2] else 1
        first_order = self._first_order(raos[0], number, drift.travel[heading]) if raos else None
        chosen = values[heading] if drift.kind == "qtf" else values[heading].real
        mooring = Mooring(1000 * self.mass, 1000 * self.stiffness, self.damping)
        curve = Transfer(drift.omega, chosen, "N/m²", label, float(drift.headings[heading]))
        return SlowDrift.from_drift(curve, mooring, self.waves, first_order, *drift.notes)

    def _worst_heading(self, drift: TransferFile, mode: int, raos: list[TransferFile]) -> int:
        """Return the heading of the largest slow-drift force, among those the RAO also has."""
        values = np.nan_to_num(drift.values[mode])
        density = self.waves.density(drift.omega, ANY_STORM.hs, ANY_STORM.tp())
        squares = np.abs(values) ** 2
        if drift.kind == "qtf":  # low difference frequencies lie on and beside the diagonal
            beside = np.pad(squares.diagonal(1, axis1=1, axis2=2), ((0, 0), (0, 1)))
            squares = squares.diagonal(axis1=1, axis2=2) + beside
        forces = np.trapezoid(squares[:, None] * density**2, drift.omega).max(axis=1)
        shared = [all(_gaps(rao, angle).min() < 0.05 for rao in raos) for angle in drift.travel]
        return first_highest(forces * shared if any(shared) else forces)

    def _first_order(self, rao: TransferFile, number: int, travel: float) -> RaoResponse:
        is_unnamed = len(rao.modes) == 1 and rao.modes[0].quantity == "other"
        if not is_unnamed and number not in (mode.number for mode in rao.modes):
            names = ", ".join(mode.name for mode in rao.modes[:6])
            text = f"{rao.name} contains {names}, but this offset needs {MODES[number]}."
            raise InputError(text, about="rao")
        curves = Curves(rao, 0 if is_unnamed else pick_mode(rao, number, number))
        if curves.unit != "m":
            text = f"The RAO is in {curves.unit}, but an offset needs one in metres."
            raise InputError(text, about="rao")
        heading = self.heading_in(rao) if np.isnan(travel) else int(_gaps(rao, travel).argmin())
        if heading is not None and _gaps(rao, travel)[heading] > 0.05:
            raise Question(
                f"{rao.name} does not have the heading of the drift forces.", about="heading"
            )
        return RaoResponse.at(ByHeading.from_curves(curves, self.waves, None), heading)


def _gaps(file: TransferFile, travel: float) -> Array:
    """Return the angle in degrees from `travel` to each heading; 0 if either is unstated."""
    return np.nan_to_num(np.abs((file.travel - travel + 180) % 360 - 180))
