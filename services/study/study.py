"""The Study: one frozen, versioned description of an analysis.

An address holds only what differs from the defaults, so a default is part of the stored format:
changing one takes a new `VERSION` and a migration.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields, is_dataclass, replace
from functools import cache, reduce
from typing import Any, Literal

from pydantic import ValidationError

from engine.design.associated.spec import AssociatedSpec
from engine.design.criteria.spec import CriteriaSpec
from engine.design.load_cases.spec import LoadCaseSpec
from engine.design.long_term.reliability import ReliabilitySpec
from engine.errors import InputError
from engine.extremes.classical.spec import ExtremesSpec
from engine.extremes.storms.curve import INTERVAL
from engine.joint.sites import SITES
from engine.joint.spec import AUTOMATIC, ModelSpec
from engine.response.catalogue import response_settings
from engine.response.file_specs import OF_FILE
from engine.settings import TYPED, Setting, setting, settings_of
from services.study import address
from services.study.basis import CUSTOM, FITTED, OWN_MODEL, ContourBasis, Pin
from services.study.migrations import VERSION, migrated
from services.study.parts import (
    MOST_RESPONSES,
    CalibrationSpec,
    FigureSpec,
    Mark,
    NamedResponse,
    Project,
    adapter,
)
from services.study.report_spec import ReportSpec

SECTIONS = {
    "levels": "Return values",
    "storms": "The storms",
    "threshold": "Cross-check: choice of threshold",
    "parts": "Months, seasons and sectors",
    "cells": "Cross-check: season and sector cells",
    "failure": "Failure by heading",
}
CRITERIA_SECTIONS = {
    "values": "Design values",
    "parts": "By month and sector",
    "associated": "Associated wind, current and water level",
    "contours": "Contour coordinates",
    "occurrence": "Scatter and exceedance",
    "turbines": "Sea states for wind turbines",
    "load-cases": "Load cases",
}


@dataclass(frozen=True, kw_only=True)
class Study(ContourBasis):
    """All the settings of an analysis, named by paths such as "filters.months". Two prefixes are
    aliases: "response" is the selected response, and "model_spec" the model in use."""

    version: Literal[2] = VERSION
    project: Project = setting(Project(), "Project")
    return_periods: tuple[float, ...] = setting(
        (100.0, 10_000.0),
        "Return periods",
        "One or more, separated by commas.",
        unit="years",
        limits=(0.01, 1e6),
        length=(1, 10),
    )
    compare: tuple[str, ...] = setting(
        (),
        "Compare with",
        "Other methods, models, seasons or sectors, at the first return period.",
        length=(0, 12),
        metavar="KIND:NAME",
    )
    pins: tuple[Pin, ...] = setting((), "Pinned contours", length=(0, 8))
    marks: tuple[Mark, ...] = setting((), "Marked sea states", length=(0, 50))
    calibration: CalibrationSpec = setting(CalibrationSpec(), "Calibration", sources=FITTED)
    tracks: str = setting(
        "",
        "Cyclone tracks",
        "IBTrACS, HURDAT2 or a table. They name the storms, and change no number.",
        file="cyclone tracks",
        sources=FITTED,
    )
    figure: FigureSpec = setting(FigureSpec(), "Figure")
    sea_states: int = setting(
        0,
        "Sea states along each contour",
        "How many to list, for model tests or simulations.",
        limits=(0, 100),
    )
    band: bool = setting(
        False, "Confidence bands", "From resampled years or storms.", sources=FITTED
    )
    resamples: int = setting(
        200, "Resamples", "For the confidence bands.", limits=(20, 2000), applies=lambda s: s.band
    )
    rank: bool = setting(
        False,
        "Compare all models",
        "By their contours, on years that they were not fitted to.",
        sources=FITTED,
    )
    responses: tuple[NamedResponse, ...] = setting(
        (NamedResponse(),), "Responses", length=(1, MOST_RESPONSES)
    )
    selected: int = 0
    fractile: float = setting(
        0.9,
        "Fractile",
        "Of the short-term maximum in the design sea state.",
        unit="%",
        limits=(0.01, 0.9999),
    )
    search: str = setting(
        "median",
        "Design sea state maximises",
        "The isolines are of the same quantity.",
        choices={"median": "The median response", "fractile": "The chosen fractile"},
    )
    tp_from: str = setting(
        "record",
        "Conversion to Tp",
        "For responses that need Tp.",
        choices={"record": "As in the record, if it has both", "spectrum": "By the spectrum"},
        sources=FITTED,
        rare=True,
    )
    reliability: ReliabilitySpec = setting(ReliabilitySpec(), "Reliability")
    campaign: str = setting(
        "",
        "Simulated maxima",
        "The list of sea states, with your results filled in.",
        file="maxima",
    )
    campaign_hours: float = setting(
        3.0,
        "Duration of each run",
        "The duration that each simulated maximum covers.",
        unit="h",
        limits=(0.01, 24),
        applies=lambda study: bool(study.campaign),
        rare=True,
    )
    extremes_method: str = setting(
        "recommended",
        "Return values from",
        "The model of storms also gives the largest Hs of the contour.",
        choices={"recommended": "The model of storms", "classical": "Peaks over threshold"},
        sources=FITTED,
    )
    storm_confidence: float = setting(
        INTERVAL,
        "Confidence level",
        "For the intervals of the return values.",
        unit="%",
        limits=(0.5, 0.999),
        applies=lambda study: study.extremes_method == "recommended",
        sources=FITTED,
        rare=True,
    )
    extremes: ExtremesSpec = setting(ExtremesSpec(), "Extremes", sources=FITTED)
    section: str = setting("levels", "Analysis", choices=SECTIONS, sources=FITTED)
    criteria: CriteriaSpec = setting(CriteriaSpec(), "Criteria", sources=FITTED)
    associated: AssociatedSpec = setting(AssociatedSpec(), "Associated values", sources=FITTED)
    load_cases: LoadCaseSpec = setting(LoadCaseSpec(), "Load cases")
    criteria_section: str = setting("values", "Tables", choices=CRITERIA_SECTIONS)
    report: ReportSpec = setting(ReportSpec(), "Report")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 <= self.selected < len(self.responses):
            raise InputError("The selected response is not one of the study's.", about="response")
        object.__setattr__(self, "return_periods", tuple(dict.fromkeys(self.return_periods)))

    @property
    def response(self) -> NamedResponse:
        return self.responses[self.selected]

    @property
    def headline_period(self) -> float:
        """The return period that the Contours page leads with."""
        if self.figure.headline in self.return_periods:
            return self.figure.headline
        return min(self.return_periods, key=lambda years: (abs(math.log(years / 100)), -years))

    @property
    def basis(self) -> ContourBasis:
        return ContourBasis(**{f.name: getattr(self, f.name) for f in fields(ContourBasis)})

    def with_responses(self, responses: Sequence[NamedResponse], selected: int) -> "Study":
        return replace(self, responses=tuple(responses), selected=selected)

    def recommended(self) -> "Study":
        """Return a copy that uses the recommended methods."""
        changes = {
            "model": "recommended",
            "population.kind": "all",
            "extremes_method": "recommended",
            "tp_from": "record",
        }
        return self.updated(changes)

    # Stored forms

    @classmethod
    def parse(cls, content: Any) -> "Study":
        """Build a study from plain data of any version. An error names the first bad setting."""
        try:
            return adapter(cls).validate_python(migrated(content))
        except ValidationError as invalid:
            first = invalid.errors()[0]
            if isinstance(cause := first.get("ctx", {}).get("error"), InputError):
                raise cause from None
            names = [part for part in first["loc"] if isinstance(part, str)] or ["study"]
            is_unknown = first["type"] == "unexpected_keyword_argument"
            problem = "There is no such setting" if is_unknown else first["msg"]
            raise InputError(f"{'.'.join(names)}: {problem}.", about=names[-1]) from None

    def to_dict(self) -> dict[str, Any]:
        """Return every setting, as JSON data."""
        content = adapter(Study).dump_python(self, mode="json")
        for entry, response in zip(content["responses"], self.responses, strict=True):
            entry["settings"] |= asdict(response.spec) if response.spec else {}
        return content

    def changes(self) -> dict[str, Any]:
        """Return the version and the settings that differ from the defaults, as JSON data."""
        differing = adapter(Study).dump_python(self, mode="json", exclude_defaults=True)
        return {"version": self.version, **differing}

    def token(self) -> str:
        return address.pack(self.changes())

    @classmethod
    def from_token(cls, token: str | None) -> "Study":
        return cls.parse(address.unpack(token)) if token else cls()

    # Settings by their paths

    def get(self, path: str) -> Any:
        if name := _response_setting(path):
            return self.response.settings.get(name, declaration(path).default)
        return reduce(getattr, path.split("."), self)

    def applies(self, path: str) -> bool:
        """True if the setting plays a part in this study."""
        section, _, name = path.rpartition(".")
        owner = self.get(section) if section else self
        if _response_setting(path):
            owner = self.response.spec
            if owner is None or name not in settings_of(type(owner)):
                return False
        within = not section or self.origin in declaration(section).sources
        declared = declaration(path)
        return within and self.origin in declared.sources and declared.applies(owner)

    def updated(self, changes: Mapping[str, Any]) -> "Study":
        """Return a copy with the settings at these paths replaced. Changing a part of the model
        makes it a custom model."""
        content, parts = self.to_dict(), {}
        for path, value in changes.items():
            *sections, name = path.split(".")
            if sections == ["model_spec"]:
                parts[name] = value
            elif sections == ["response"]:
                entry = content["responses"][self.selected]
                for each in self._sharing(name, content["responses"]) or [entry]:
                    (each["settings"] if _response_setting(path) else each)[name] = value
            else:
                reduce(dict.__getitem__, sections, content)[name] = value
        study = self.parse(content)
        return study.customised(parts) if parts else study

    def _sharing(self, name: str, entries: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Return the responses that share the selected one's file, if `name` describes a file."""
        own = entries[self.selected]["settings"]
        roles = [role for role, names in OF_FILE.items() if name in names and own.get(role)]
        return [e for e in entries if any(e["settings"].get(role) == own[role] for role in roles)]

    def customised(self, parts: Mapping[str, Any]) -> "Study":
        """Return a copy with a custom model: the current one with these parts replaced."""
        name = self.custom_model.name if self.model == CUSTOM else ModelSpec.name
        spec = asdict(self.model_spec) | {"name": name}
        if parts.get("conditional", spec["conditional"]) != spec["conditional"]:
            spec |= {"centre": AUTOMATIC, "spread": AUTOMATIC}  # they suited other parameters
        return self.updated({"model": CUSTOM, "custom_model": spec | dict(parts)})

    # Data

    @property
    def dataset_ids(self) -> list[str]:
        """The ids of all uploads that the study uses, starting with its record."""
        bases = [self, *(pin.basis for pin in self.pins if pin.basis)]
        records = [basis.dataset_id for basis in bases if basis.dataset_id is not None]
        attached = [name for response in self.responses for name in response.files.values()]
        others = [self.campaign, self.calibration.buoy, self.load_cases.openfast, self.tracks]
        return list(dict.fromkeys([*records, *attached, *filter(None, others)]))

    def with_ids(self, ids: Mapping[str, str]) -> "Study":
        """Return the study with its dataset ids replaced. `ids` maps old ids to new."""
        buoy, openfast = self.calibration.buoy, self.load_cases.openfast
        pins = [
            replace(pin, basis=replace(pin.basis, source=pin.basis.source_among(ids)))
            if pin.basis
            else pin
            for pin in self.pins
        ]
        return replace(
            self,
            source=self.source_among(ids),
            pins=tuple(pins),
            responses=tuple(response.with_files(ids) for response in self.responses),
            campaign=ids.get(self.campaign, self.campaign),
            tracks=ids.get(self.tracks, self.tracks),
            calibration=replace(self.calibration, buoy=ids.get(buoy, buoy)),
            load_cases=replace(self.load_cases, openfast=ids.get(openfast, openfast)),
        )

    def with_source(self, source: str) -> "Study":
        """Return the study on another source, resetting the settings specific to the old one."""
        changes: dict[str, Any] = {"source": source, "reading": {}, "filters": {}, "hours": None}
        changes |= {"correction": {}}
        if source == f"dataset:{self.calibration.buoy}":
            changes |= {"reading": asdict(self.calibration.reading), "calibration": {}}
        changes |= {"figure.title": "", "figure.hs_axis": None, "figure.period_axis": None}
        changes |= {"variables": (), "compare": (), "population.threshold": None}
        changes |= {"extremes.variable": "hs", "extremes.threshold": None, "site.cyclones": "auto"}
        changes |= {"site.position": None, "site.tropical": ()}
        if source == TYPED:
            # Start from a model that works: the site in view, or else the best known one.
            site = SITES.get(self.source.removeprefix("site:"), SITES["northern-north-sea"])
            changes["custom_model"] = asdict(site.spec) | {"name": "Typed-in model"}
            changes |= {"model": CUSTOM, "population": {"events_per_year": site.storms}}
        elif self.source == TYPED:
            changes |= {"model": "recommended", "custom_model": {}, "population": {}}
        return self.updated(changes)

    def swapped(self) -> "Study":
        """Return the study with record and buoy swapped. Each keeps its reading and correction."""
        other = self.calibration
        if not (other.buoy and self.dataset_id):
            raise InputError("Choose two uploaded records first.", about="buoy")
        kept = {"reading": self.reading, "correction": self.correction}
        own = replace(other, buoy=self.dataset_id, lag=-other.lag or 0.0, **kept)  # type: ignore[arg-type]
        turned = self.with_source(f"dataset:{other.buoy}")
        return replace(turned, calibration=own, correction=other.correction)

    def on_basis(self, basis: ContourBasis) -> "Study":
        return replace(self, **{f.name: getattr(basis, f.name) for f in fields(ContourBasis)})


def example() -> Study:
    """Return the study that the dashboard opens on. Its response has a resonance, so that the
    isolines show why the design sea state is not the highest one."""
    resonant = {"kind": "oscillator", "settings": {"natural_period": 20.0, "damping": 0.15}}
    return Study().updated({"responses": [resonant]})


@cache
def _sections() -> dict[str, Setting]:
    return settings_of(Study) | {
        "model_spec": Setting("Model", sources=OWN_MODEL, type=ModelSpec),
        "response": Setting("Response", type=NamedResponse),
    }


def _response_setting(path: str) -> str:
    """Return the setting's name if a response's own spec declares it, or else ""."""
    section, _, name = path.rpartition(".")
    return name if section == "response" and name not in settings_of(NamedResponse) else ""


def declaration(path: str) -> Setting:
    section, _, name = path.rpartition(".")
    if _response_setting(path):
        return response_settings()[name]
    return settings_of(_sections()[section].type)[name] if section else _sections()[name]


def paths(*names: str) -> Iterator[str]:
    """Yield the paths of these settings, expanding each section into its own settings. With no
    names, yield every setting that holds plain values."""
    for name in names or _sections():
        declared = declaration(name)
        if is_dataclass(declared.type):
            own = [
                *settings_of(declared.type),
                *(response_settings() if name == "response" else ()),
            ]
            yield from (f"{name}.{part}" for part in own)
        elif not is_dataclass(declared.item_type):
            yield name
