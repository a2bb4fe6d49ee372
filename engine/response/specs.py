"""The responses a user can pick, each with a small spec of its own settings."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar

from engine.errors import InputError
from engine.hydro.transfer_files import AXES, Choice, Transfer, read_drift, read_rao
from engine.records.formats.unpack import Content
from engine.registry import Registry
from engine.response import waves
from engine.response.base import Response
from engine.response.formula import Formula
from engine.response.linear import LinearResponse
from engine.response.measured import MeasuredResponse
from engine.response.slow_drift import Mooring, SlowDrift, spar
from engine.response.spectra import SPECTRA, STANDARD_GAMMA, Spectrum
from engine.settings import Setting, Spec, setting, settings_of

_USUAL_DEPTH = 100.0  # m; a shelf sea, where the depth hardly changes a crest


@dataclass(frozen=True)
class Surroundings:
    """What a response takes from its study. `open` gives the content of a file, from its name and
    the setting that names it. `depth` is the site's, in metres."""

    open: Callable[[str, str], Content]
    depth: float | None = None


@dataclass(frozen=True, kw_only=True)
class ResponseSpec(Spec, ABC):
    label: ClassVar[str]

    @abstractmethod
    def build(self, around: Surroundings) -> Response: ...

    def content(self, name: str, around: Surroundings) -> Content:
        """Of the file that the setting `name` names."""
        if not getattr(self, name):
            what = settings_of(type(self))[name].file
            raise InputError(f"This response needs {what} (--{name} FILE). Add one.", about=name)
        return around.open(getattr(self, name), name)


# Settings that several responses share.


@dataclass(frozen=True, kw_only=True)
class WithGamma(Spec):
    gamma: float = setting(
        STANDARD_GAMMA,
        "JONSWAP gamma",
        "Peakedness of the spectrum.",
        limits=(1, 7),
        applies=lambda spec: not isinstance(spec, WithSpectrum) or spec.spectrum == "jonswap",
        rare=True,
    )


@dataclass(frozen=True, kw_only=True)
class WithSpectrum(WithGamma):
    spectrum: str = setting("jonswap", "Spectrum", "Long-crested.", choices=SPECTRA)

    @property
    def waves(self) -> Spectrum:
        return Spectrum(self.spectrum, self.gamma)


@dataclass(frozen=True, kw_only=True)
class WithDamping(WithSpectrum):
    damping: float = setting(
        0.05,
        "Damping",
        "Linear, of critical.",
        unit="%",
        limits=(0.005, 0.7),
        slider=(0.5, 40, 0.5),
    )


@dataclass(frozen=True, kw_only=True)
class WithUnit(Spec):
    unit: str = setting(
        "",
        "Unit",
        "The name to print; values are not converted.",
        length=(0, 20),
        automatic="From the file",
        flag="response-unit",
        rare=True,
    )


@dataclass(frozen=True, kw_only=True)
class WithScatter(WithUnit):
    scatter: float = setting(
        0.0, "Short-term scatter", "Deviation of the log of a value; 0 for none.", limits=(0, 1)
    )


@dataclass(frozen=True, kw_only=True)
class FromCurve(ResponseSpec):
    """A response from one curve of a diffraction result."""

    rao: str = setting("", "RAO", "WAMIT .4, HydroStar .rao, or a table.", file="an RAO")
    mode: int | None = setting(None, "Mode", "3 is heave.", automatic="Heave, or surge for drift")
    heading: float | None = setting(
        None, "Heading", "As the file counts it.", unit="deg", automatic="180, or the first"
    )
    axis: str = setting(
        "", "First column", "Of the file.", choices=AXES, automatic="From its heading", rare=True
    )
    length: float = setting(
        1.0, "Reference length", "WAMIT's ULEN.", unit="m", limits=(0.001, 1000), rare=True
    )

    @property
    def choice(self) -> Choice:
        return Choice(mode=self.mode, heading=self.heading, axis=self.axis, length=self.length)

    def curve(self, around: Surroundings, choice: Choice) -> Transfer:
        """From the file that decides which modes and headings there are."""
        return read_rao(self.content("rao", around), choice)


# The responses.


@dataclass(frozen=True, kw_only=True)
class CrestSpec(WithGamma, ResponseSpec):
    label = "Crest height"

    def build(self, around: Surroundings) -> Response:
        return waves.CrestHeight(gamma=self.gamma)


@dataclass(frozen=True, kw_only=True)
class ForristallSpec(WithGamma, ResponseSpec):
    label = "Crest height (Forristall)"
    short_crested: bool = setting(False, "Short-crested", "Forristall's fit for spread seas.")

    def build(self, around: Surroundings) -> Response:
        depth = around.depth or _USUAL_DEPTH
        return waves.ForristallCrest(
            depth=depth, short_crested=self.short_crested, gamma=self.gamma
        )


@dataclass(frozen=True, kw_only=True)
class WaveHeightSpec(WithGamma, ResponseSpec):
    label = "Largest wave height"

    def build(self, around: Surroundings) -> Response:
        return waves.WaveHeight(gamma=self.gamma)


class HaverSpec(ResponseSpec):
    label = "Haver's quadratic response"

    def build(self, around: Surroundings) -> Response:
        return waves.HaverQuadratic()


@dataclass(frozen=True, kw_only=True)
class RaoSpec(WithUnit, WithSpectrum, FromCurve):
    label = "Linear, from an RAO"

    def build(self, around: Surroundings) -> Response:
        return LinearResponse.of_rao(self.curve(around, self.choice), self.waves, self.unit)


@dataclass(frozen=True, kw_only=True)
class OscillatorSpec(WithDamping, ResponseSpec):
    label = "Linear, from period and damping"
    natural_period: float = setting(
        12.0,
        "Natural period",
        "Of a body that follows long waves.",
        unit="s",
        limits=(1, 60),
        slider=(2, 30, 0.1),
    )

    def build(self, around: Surroundings) -> Response:
        return LinearResponse.of_oscillator(self.natural_period, self.damping, self.waves)


@dataclass(frozen=True, kw_only=True)
class SlowDriftSpec(WithDamping, FromCurve):
    label = "Slow-drift offset"
    drift: str = setting(
        "", "Drift forces", "WAMIT .8, .9 or .12d, or a table in kN/m².", file="drift coefficients"
    )
    mass: float = setting(80_000.0, "Mass", "With added mass.", unit="t", limits=(0.1, 1e8))
    stiffness: float = setting(
        150.0, "Mooring stiffness", "Taken as linear.", unit="kN/m", limits=(1e-3, 1e7)
    )

    def curve(self, around: Surroundings, choice: Choice) -> Transfer:
        return read_drift(self.content("drift", around), choice)

    def build(self, around: Surroundings) -> Response:
        drift, first_order = self.curve(around, self.choice), None
        if self.rao:
            rao = super().curve(around, replace(self.choice, mode=self.mode or 1))
            if rao.unit != "m":
                problem = f"The RAO is in {rao.unit}, and an offset is in metres."
                raise InputError(problem, about="rao")
            first_order = LinearResponse.of_rao(rao, self.waves)
        mooring = Mooring(1000 * self.mass, 1000 * self.stiffness, self.damping)
        return SlowDrift.of(drift, mooring, self.waves, first_order)


@dataclass(frozen=True, kw_only=True)
class SparSpec(WithDamping, ResponseSpec):
    label = "Spar offset (illustrative)"
    surge_period: float = setting(
        330.0, "Natural period", "In surge; it sets the stiffness.", unit="s", limits=(60, 1000)
    )

    def build(self, around: Surroundings) -> Response:
        return spar(self.surge_period, self.damping, self.waves)


@dataclass(frozen=True, kw_only=True)
class JacketSpec(ResponseSpec):
    """The defaults are those of Zhang (2014), Eq. 4.21."""

    label = "Jacket base shear"
    c1: float = setting(0.0315, "c1", "Shear in MN is c1 (H + c3 u)^c2.", limits=(1e-9, 1e9))
    c2: float = setting(2.1058, "c2", "Near 2 for drag.", limits=(0.5, 5))
    c3: float = setting(4.1315, "c3", "Wave height per unit of current.", unit="s", limits=(0, 100))
    current: float = setting(2.0, "Current", "If the model has none.", unit="m/s", limits=(0, 8))

    def build(self, around: Surroundings) -> waves.JacketShear:
        return waves.JacketShear(c1=self.c1, c2=self.c2, c3=self.c3, current=self.current)


@dataclass(frozen=True, kw_only=True)
class TableSpec(WithScatter, ResponseSpec):
    label = "Your own tests or simulations"
    table: str = setting(
        "", "Results", "Hs, a period, and a value, maxima or moments.", file="a table of results"
    )
    table_hours: float = setting(
        3.0,
        "Duration of the runs",
        "Of the table's maxima.",
        unit="h",
        limits=(0.01, 24),
        rare=True,
    )

    def build(self, around: Surroundings) -> Response:
        runs = self.content("table", around)
        return MeasuredResponse.of(
            runs, hours=self.table_hours, scatter=self.scatter, unit=self.unit
        )


@dataclass(frozen=True, kw_only=True)
class FormulaSpec(WithScatter, ResponseSpec):
    label = "Formula"
    formula: str = setting(
        "hs^2 / tp", "Formula", "In hs, tp, tz and the model's other variables.", metavar="TEXT"
    )

    def build(self, around: Surroundings) -> Response:
        return Formula.of(self.formula, scatter=self.scatter, unit=self.unit)


RESPONSES: Registry[type[ResponseSpec]] = Registry(
    "response",
    {
        "crest": CrestSpec,
        "forristall": ForristallSpec,
        "wave-height": WaveHeightSpec,
        "haver-quadratic": HaverSpec,
        "rao": RaoSpec,
        "oscillator": OscillatorSpec,
        "slow-drift": SlowDriftSpec,
        "spar": SparSpec,
        "jacket": JacketSpec,
        "table": TableSpec,
        "formula": FormulaSpec,
    },
)


def response_settings() -> dict[str, Setting]:
    """The settings of all responses, files first. One name has one control and one flag."""
    merged: dict[str, Setting] = {}
    for spec in RESPONSES.values():
        for name, declared in settings_of(spec).items():
            if merged.setdefault(name, declared) != declared:
                raise TypeError(f"Two responses declare {name!r}: share it, or rename one.")
    return dict(sorted(merged.items(), key=lambda entry: not entry[1].file))
