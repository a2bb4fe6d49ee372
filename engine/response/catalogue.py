"""The responses a user can pick, each with a small spec of its own settings."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from engine.registry import Registry
from engine.response import waves
from engine.response.base import Response
from engine.response.file_specs import RaoSpec, SlowDriftSpec
from engine.response.formula import Formula
from engine.response.linear import LinearResponse
from engine.response.measured import MeasuredResponse
from engine.response.slow_drift import spar
from engine.response.spec import (
    ResponseSpec,
    Surroundings,
    WithCrests,
    WithDamping,
    WithGamma,
    WithScatter,
)
from engine.settings import Setting, setting, settings_of

_USUAL_DEPTH = 100.0  # m; a shelf sea, where the depth hardly changes a crest


@dataclass(frozen=True, kw_only=True)
class CrestSpec(WithGamma, ResponseSpec):
    label = "Crest height"

    def build(self, around: Surroundings) -> Response:
        return waves.CrestHeight(gamma=self.gamma, depth=around.depth)


@dataclass(frozen=True, kw_only=True)
class ForristallSpec(WithCrests, WithGamma, ResponseSpec):
    label = "Crest height (Forristall)"

    def build(self, around: Surroundings) -> Response:
        depth = around.depth or _USUAL_DEPTH
        return waves.ForristallCrest(
            depth=depth, short_crested=self.short_crested, gamma=self.gamma
        )


@dataclass(frozen=True, kw_only=True)
class WaveHeightSpec(WithGamma, ResponseSpec):
    label = "Maximum wave height"

    def build(self, around: Surroundings) -> Response:
        return waves.WaveHeight(gamma=self.gamma, depth=around.depth)


class HaverSpec(ResponseSpec):
    label = "Haver's quadratic response"

    def build(self, around: Surroundings) -> Response:
        return waves.HaverQuadratic()


@dataclass(frozen=True, kw_only=True)
class OscillatorSpec(WithDamping, ResponseSpec):
    label = "Linear, from period and damping"
    natural_period: float = setting(
        12.0,
        "Natural period",
        "Of a single-degree-of-freedom system whose RAO tends to 1 in long waves.",
        unit="s",
        limits=(1, 60),
        slider=(2, 30, 0.1),
    )

    def build(self, around: Surroundings) -> Response:
        return LinearResponse.oscillator(self.natural_period, self.damping, self.waves)


@dataclass(frozen=True, kw_only=True)
class SparSpec(WithDamping, ResponseSpec):
    label = "Spar offset (illustrative)"
    surge_period: float = setting(
        330.0,
        "Natural period",
        "In surge. It determines the mooring stiffness.",
        unit="s",
        limits=(60, 1000),
    )

    def build(self, around: Surroundings) -> Response:
        return spar(self.surge_period, self.damping, self.waves)


@dataclass(frozen=True, kw_only=True)
class JacketSpec(ResponseSpec):
    """The jacket's settings, with the defaults of Zhang (2014), Eq. 4.21."""

    label = "Jacket base shear"
    c1: float = setting(
        0.0315,
        "c1",
        "Base shear in MN is c1 (H + c3 u)^c2, for wave height H and current speed u.",
        limits=(1e-9, 1e9),
    )
    c2: float = setting(2.1058, "c2", "About 2 for a drag-dominated structure.", limits=(0.5, 5))
    c3: float = setting(
        4.1315, "c3", "Equivalent wave height per unit of current speed.", unit="s", limits=(0, 100)
    )
    current: float = setting(
        2.0,
        "Current speed",
        "Used if current is not a variable of the joint model.",
        unit="m/s",
        limits=(0, 8),
    )

    def build(self, around: Surroundings) -> waves.JacketShear:
        return waves.JacketShear(
            c1=self.c1, c2=self.c2, c3=self.c3, current=self.current, depth=around.depth
        )


@dataclass(frozen=True, kw_only=True)
class TableSpec(WithScatter, ResponseSpec):
    label = "Model tests or simulations"
    table: str = setting(
        "",
        "Table of results",
        "One row per sea state: Hs, a period, and a response value, maxima or moments.",
        file="a table of results",
    )
    table_hours: float = setting(
        3.0,
        "Duration of each run",
        "The duration that the tabulated maxima refer to.",
        unit="h",
        limits=(0.01, 24),
        rare=True,
    )

    def build(self, around: Surroundings) -> Response:
        runs = self.content("table", around)
        return MeasuredResponse.from_file(
            runs, hours=self.table_hours, scatter=self.scatter, unit=self.unit
        )


@dataclass(frozen=True, kw_only=True)
class FormulaSpec(WithScatter, ResponseSpec):
    label = "Formula"
    formula: str = setting(
        "hs^2 / tp",
        "Formula",
        "An expression in hs, tp, tz and any other variable of the model.",
        metavar="TEXT",
    )

    def build(self, around: Surroundings) -> Response:
        return Formula.parse(self.formula, scatter=self.scatter, unit=self.unit)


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
    return _merged(tuple(RESPONSES.values()))


@cache
def _merged(specs: tuple[Any, ...]) -> dict[str, Setting]:
    merged: dict[str, Setting] = {}
    for spec in specs:
        for name, declared in settings_of(spec).items():
            if merged.setdefault(name, declared) != declared:
                raise TypeError(f"Two responses declare {name!r}: share it, or rename one.")
    return dict(sorted(merged.items(), key=lambda entry: not entry[1].file))
