"""The base class of response specs, and the settings that several share."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

from engine.errors import InputError
from engine.records.reading.formats.unpack import Content
from engine.response.base import Response
from engine.response.spectra import SPECTRA, STANDARD_GAMMA, Spectrum
from engine.settings import Spec, setting, settings_of


@dataclass(frozen=True)
class Surroundings:
    """The study's inputs to a response. `open` gives the content of a file, from its name and the
    setting that names it. `depth` is the water depth in metres."""

    open: Callable[[str, str], Content]
    depth: float | None = None


@dataclass(frozen=True, kw_only=True)
class ResponseSpec(Spec, ABC):
    label: ClassVar[str]

    @abstractmethod
    def build(self, around: Surroundings) -> Response: ...

    def content(self, name: str, around: Surroundings) -> Content:
        """Return the content of the file given in the setting `name`."""
        if not getattr(self, name):
            what = settings_of(type(self))[name].file
            raise InputError(f"This response needs {what} (--{name} FILE). Add one.", about=name)
        return around.open(getattr(self, name), name)


@dataclass(frozen=True, kw_only=True)
class WithGamma(Spec):
    gamma: float = setting(
        STANDARD_GAMMA,
        "JONSWAP gamma",
        "Peak enhancement factor γ.",
        limits=(1, 7),
        applies=lambda spec: not isinstance(spec, WithSpectrum) or spec.spectrum == "jonswap",
        rare=True,
    )


@dataclass(frozen=True, kw_only=True)
class WithSpectrum(WithGamma):
    spectrum: str = setting(
        "jonswap", "Wave spectrum", "The spectral shape of each sea state.", choices=SPECTRA
    )

    @property
    def waves(self) -> Spectrum:
        return Spectrum(self.spectrum, self.gamma)


@dataclass(frozen=True, kw_only=True)
class WithDamping(WithSpectrum):
    damping: float = setting(
        0.05,
        "Damping",
        "Linear damping, as a percentage of critical.",
        unit="%",
        limits=(0.005, 0.7),
        slider=(0.5, 40, 0.5),
    )


@dataclass(frozen=True, kw_only=True)
class WithUnit(Spec):
    unit: str = setting(
        "",
        "Unit",
        "Used in labels only; values are not converted.",
        length=(0, 20),
        automatic="From the file",
        flag="response-unit",
        rare=True,
    )


@dataclass(frozen=True, kw_only=True)
class WithScatter(WithUnit):
    scatter: float = setting(
        0.0,
        "Short-term variability",
        "Standard deviation of the logarithm of the maximum; 0 for none.",
        limits=(0, 1),
    )


@dataclass(frozen=True, kw_only=True)
class WithCrests(Spec):
    short_crested: bool = setting(False, "Short-crested seas", "Includes directional spreading.")
