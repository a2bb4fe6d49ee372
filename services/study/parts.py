"""The parts of a study that describe the job, rather than a method."""

from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from engine.assessment.calibration import FORMS
from engine.errors import InputError
from engine.records.correction import Correction
from engine.records.reading.options import ReadOptions
from engine.registry import Registry
from engine.response.catalogue import RESPONSES, ResponseSpec, response_settings
from engine.settings import Spec, setting, settings_of
from engine.variables import PERIOD_NAMES

S = TypeVar("S", bound=Spec)
NO_RESPONSE = "none"
NAME_LENGTH = (0, 120)
MOST_RESPONSES = 12


@dataclass(frozen=True, kw_only=True)
class Project(Spec):
    """The report's title block. The water depth shown there is the site's, as in the results."""

    title: str = setting("", "Project", length=NAME_LENGTH)
    site: str = setting("", "Site", length=NAME_LENGTH)
    position: str = setting("", "Position", "Latitude and longitude.", length=NAME_LENGTH)
    data_source: str = setting("", "Data source", length=NAME_LENGTH)
    author: str = setting("", "Author", length=NAME_LENGTH)
    checker: str = setting("", "Checked by", length=NAME_LENGTH)
    revision: str = setting("", "Revision", length=NAME_LENGTH)
    date: str = setting("", "Date", "If empty, the day the report is made.", length=NAME_LENGTH)


@dataclass(frozen=True, kw_only=True)
class Mark(Spec):
    """A sea state of the user's own. `period` is of the kind that `variable` names."""

    name: str = setting("", "Name", length=NAME_LENGTH)
    hs: float = setting(1.0, "Hs", unit="m", limits=(0.01, 40))
    period: float = setting(10.0, "Period", unit="s", limits=(0.5, 60))
    variable: str = setting("tp", "Kind of period", choices=PERIOD_NAMES)


@dataclass(frozen=True, kw_only=True)
class CalibrationSpec(Spec):
    """The buoy measurements that the study's record is compared with. These settings change no
    result until the fit is applied, which copies it to the study's `correction`."""

    buoy: str = setting("", "Buoy", "Measurements near the hindcast's point.", file="a record")
    reading: ReadOptions = field(default_factory=ReadOptions)  # of the buoy's files
    correction: Correction = field(default_factory=Correction)  # kept while the two are swapped
    lag: float = setting(
        0.0,
        "Buoy's clock is ahead by",
        "10 for a buoy in UTC+10 against a hindcast in UTC.",
        unit="h",
        limits=(-48, 48),
        applies=lambda spec: bool(spec.buoy),
    )
    form: str = setting(
        "power", "Correction to fit", choices=FORMS, applies=lambda spec: bool(spec.buoy)
    )


LAYERS = {
    "density": "Density of the data",
    "highest": "Highest sea states",
    "steepness": "Steepness limit",
    "band": "Confidence band",
    "isolines": "Response isolines",
    "design": "Design sea states",
    "marks": "Your sea states",
    "overlays": "Pinned and compared contours",
    "basis": "Caption",
}


def _axis(label: str, help: str) -> tuple[float, float] | None:
    return setting(None, label, help, limits=(-1e4, 1e4), automatic="Automatic")


@dataclass(frozen=True, kw_only=True)
class FigureSpec(Spec):
    """Display settings for the contour figure. None of them changes a result."""

    headline: float | None = setting(
        None,
        "Headline return period",
        "Its band is drawn, and its value stands beside the figure.",
        unit="years",
        limits=(0.01, 1e6),
    )
    title: str = setting("", "Title", length=NAME_LENGTH, automatic="Automatic")
    hs_axis: tuple[float, float] | None = _axis("Hs axis", "From and to, such as 0 to 15.")
    period_axis: tuple[float, float] | None = _axis("Period axis", "From and to, such as 5 to 25.")
    hidden: tuple[str, ...] = setting((), "Layers to hide", choices=LAYERS, automatic="None")

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("hs_axis", "period_axis"):
            if (ends := getattr(self, name)) and ends[1] - ends[0] < 0.01:
                raise InputError("An axis runs from a lower value to a higher one.", about=name)


adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


@dataclass(frozen=True, kw_only=True)
class NamedResponse(Spec):
    """One of a study's responses. `settings` holds those that differ from their defaults, and keeps
    those of kinds that were chosen before, so that trying another kind loses nothing."""

    kind: str = setting(
        "crest",
        "Response",
        "Gives the isolines and the design sea states.",
        choices=ChainMap[str, Any]({NO_RESPONSE: "None"}, RESPONSES),
        name="response",
    )
    name: str = setting(
        "",
        "Label",
        "Names this response in tables.",
        length=NAME_LENGTH,
        automatic="Automatic",
        applies=lambda response: response.kind != NO_RESPONSE,
        flag="response-name",
    )
    is_load: bool = setting(
        False,
        "Treat as a load effect",
        "Gives load factors and a failure probability.",
        applies=lambda response: response.kind != NO_RESPONSE,
        flag="load",
    )
    settings: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__post_init__()
        declared, changed = Registry("response setting", response_settings()), {}
        for name, given in sorted(self.settings.items()):
            try:
                value = adapter(declared[name].type).validate_python(given)
            except ValidationError as invalid:
                raise InputError(f"{name}: {invalid.errors()[0]['msg']}.", about=name) from None
            declared[name].check(value)
            if value != declared[name].default:
                changed[name] = value
        object.__setattr__(self, "settings", changed)

    @property
    def spec(self) -> ResponseSpec | None:
        return None if self.kind == NO_RESPONSE else self.read(RESPONSES[self.kind])

    def read(self, spec: type[S]) -> S:
        """Build `spec` from the settings that it declares."""
        return spec(**{k: v for k, v in self.settings.items() if k in settings_of(spec)})

    @property
    def files(self) -> dict[str, str]:
        """The response's files, keyed by the setting that names each."""
        declared = response_settings()
        return {name: value for name, value in self.settings.items() if declared[name].file}

    def with_files(self, names: Mapping[str, str]) -> "NamedResponse":
        renamed = {role: names.get(name, name) for role, name in self.files.items()}
        return replace(self, settings=self.settings | renamed)
