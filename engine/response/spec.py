"""A response's recipe, and the responses a user can pick."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

from engine.errors import InputError, require_between
from engine.hydro.transfer_files import Choice, Transfer, read_drift, read_rao
from engine.records.formats.unpack import Content
from engine.registry import Registry
from engine.response.base import Response
from engine.response.formula import Formula
from engine.response.linear import LinearResponse
from engine.response.measured import MeasuredResponse
from engine.response.slow_drift import Mooring, SlowDrift, spar
from engine.response.spectra import STANDARD_GAMMA, Spectrum
from engine.response.waves import (
    CrestHeight,
    ForristallCrest,
    HaverQuadratic,
    JacketShear,
    WaveHeight,
)

# Gives the content of a file that a spec names.
Opener: TypeAlias = Callable[[str], Content]
FILES = {"rao": "an RAO", "drift": "a file of drift coefficients", "table": "a table of results"}


@dataclass(frozen=True, kw_only=True)
class ResponseSpec:
    """`name` is from `RESPONSES`; each response reads the settings that its entry lists.

    Lengths are in metres, periods in seconds, `mass` in tonnes and `stiffness` in kN/m. `rao`,
    `drift` and `table` name files. The jacket's defaults are those of Zhang (2014), Eq. 4.21.
    """

    name: str = "crest"
    gamma: float = STANDARD_GAMMA
    spectrum: str = "jonswap"
    depth: float = 100.0
    short_crested: bool = False
    rao: str = ""
    drift: str = ""
    mode: int | None = None
    heading: float | None = None
    axis: str = ""
    length: float = 1.0
    unit: str = ""
    natural_period: float = 12.0
    damping: float = 0.05
    mass: float = 80_000.0
    stiffness: float = 150.0
    surge_period: float = 330.0
    c1: float = 0.0315
    c2: float = 2.1058
    c3: float = 4.1315
    current: float = 2.0
    table: str = ""
    table_hours: float = 3.0
    formula: str = "hs^2 / tp"
    scatter: float = 0.0

    def __post_init__(self) -> None:
        for name, (low, high, what) in _RANGES.items():
            require_between(getattr(self, name), low, high, what, name)
        require_between(len(self.unit), 0, 20, "The length of a unit's name", "unit")

    @property
    def waves(self) -> Spectrum:
        return Spectrum(self.spectrum, self.gamma)

    @property
    def choice(self) -> Choice:
        return Choice(mode=self.mode, heading=self.heading, axis=self.axis, length=self.length)


_RANGES = {
    "gamma": (1, 7, "The JONSWAP gamma"),
    "depth": (2, 11_000, "The water depth in metres"),
    "length": (0.001, 1000, "The reference length in metres"),
    "natural_period": (1, 60, "The natural period in seconds"),
    "damping": (0.005, 0.7, "The damping ratio"),
    "mass": (0.1, 1e8, "The mass in tonnes"),
    "stiffness": (1e-3, 1e7, "The stiffness in kN/m"),
    "surge_period": (60, 1000, "The natural period in seconds"),
    "c1": (1e-9, 1e9, "c1"),
    "c2": (0.5, 5, "c2"),
    "c3": (0, 100, "c3"),
    "current": (0, 8, "The current in m/s"),
    "table_hours": (0.01, 24, "The duration in hours"),
    "scatter": (0, 1, "The scatter"),
}


def _file(spec: ResponseSpec, role: str, opener: Opener) -> Content:
    if not getattr(spec, role):
        raise InputError(f"This response needs {FILES[role]} (--{role} FILE). Add one.", about=role)
    return opener(getattr(spec, role))


def transfer_of(spec: ResponseSpec, opener: Opener, choice: Choice) -> Transfer:
    """The curve whose file decides which modes and headings there are."""
    if spec.name == "rao":
        return read_rao(_file(spec, "rao", opener), choice)
    return read_drift(_file(spec, "drift", opener), choice)


def _slow_drift(spec: ResponseSpec, opener: Opener) -> Response:
    drift, first_order = transfer_of(spec, opener, spec.choice), None
    if spec.rao:
        rao = read_rao(opener(spec.rao), replace(spec.choice, mode=spec.mode or 1))
        if rao.unit != "m":
            raise InputError(f"The RAO is in {rao.unit}, and an offset is in metres.", about="rao")
        first_order = LinearResponse.of_rao(rao, spec.waves)
    mooring = Mooring(1000 * spec.mass, 1000 * spec.stiffness, spec.damping)
    return SlowDrift.of(drift, mooring, spec.waves, first_order)


@dataclass(frozen=True)
class ResponseKind:
    label: str
    build: Callable[[ResponseSpec, Opener], Response]
    settings: tuple[str, ...] = ()


_SEA = ("spectrum", "gamma")
_CURVE = ("rao", "mode", "heading", "axis", "length")
RESPONSES = Registry(
    "response",
    {
        "crest": ResponseKind("Crest height", lambda s, _: CrestHeight(gamma=s.gamma), ("gamma",)),
        "forristall": ResponseKind(
            "Crest height (Forristall)",
            lambda s, _: ForristallCrest(
                depth=s.depth, short_crested=s.short_crested, gamma=s.gamma
            ),
            ("gamma", "depth", "short_crested"),
        ),
        "wave-height": ResponseKind(
            "Largest wave height", lambda s, _: WaveHeight(gamma=s.gamma), ("gamma",)
        ),
        "haver-quadratic": ResponseKind("Haver's quadratic response", lambda *_: HaverQuadratic()),
        "rao": ResponseKind(
            "Linear, from an RAO",
            lambda s, opener: LinearResponse.of_rao(
                transfer_of(s, opener, s.choice), s.waves, s.unit
            ),
            (*_SEA, *_CURVE, "unit"),
        ),
        "oscillator": ResponseKind(
            "Linear, from period and damping",
            lambda s, _: LinearResponse.of_oscillator(s.natural_period, s.damping, s.waves),
            (*_SEA, "natural_period", "damping"),
        ),
        "slow-drift": ResponseKind(
            "Slow-drift offset",
            _slow_drift,
            (*_SEA, *_CURVE, "drift", "mass", "stiffness", "damping"),
        ),
        "spar": ResponseKind(
            "Spar offset (illustrative)",
            lambda s, _: spar(s.surge_period, s.damping, s.waves),
            (*_SEA, "surge_period", "damping"),
        ),
        "jacket": ResponseKind(
            "Jacket base shear",
            lambda s, _: JacketShear(c1=s.c1, c2=s.c2, c3=s.c3, current=s.current),
            ("c1", "c2", "c3", "current"),
        ),
        "table": ResponseKind(
            "Your own tests or simulations",
            lambda s, opener: MeasuredResponse.of(
                _file(s, "table", opener), hours=s.table_hours, scatter=s.scatter, unit=s.unit
            ),
            ("table", "table_hours", "scatter", "unit"),
        ),
        "formula": ResponseKind(
            "Formula",
            lambda s, _: Formula.of(s.formula, scatter=s.scatter, unit=s.unit),
            ("formula", "scatter", "unit"),
        ),
    },
)
