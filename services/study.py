"""The Study: one frozen, versioned description of an analysis."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, ValidationError, field_validator, model_validator

from engine.design.reliability import ReliabilitySpec
from engine.errors import InputError, require_between
from engine.extremes.spec import ExtremesSpec
from engine.joint.populations import PopulationSpec
from engine.joint.sites import SITES
from engine.joint.spec import AUTOMATIC, MODELS, ModelSpec
from engine.records.filters import Filters
from engine.records.options import ReadOptions
from engine.response.spec import FILES, ResponseSpec
from services.storage import require_known

VERSION = 1
CUSTOM = "custom"
NO_RESPONSE = "none"
_MOST_RETURN_PERIODS = 10
_LONGEST_JSON = 100_000


class Study(BaseModel):
    """Links hold only what differs from the defaults, so a default is part of the stored format:
    changing one takes a new `VERSION` and a migration.

    `source` is "example", "typed", "site:NAME" or "dataset:ID". `variables` go with Hs; empty means
    the record's period. `cut` keeps contours within the steepness limit, `compare` names overlays
    (see `services.overlays`), and `sea_states` is how many to list along each contour. `band` and
    `rank` ask for confidence bands and for the comparison of models. `campaign` is the file of
    simulated maxima so far. `section` is the part of the Extremes page in view. `hours` is the
    sea-state duration, or None for the source's own. `search` says which response the design point
    maximises.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    version: Literal[1] = 1
    source: str = "example"
    reading: ReadOptions = ReadOptions()
    filters: Filters = Filters()
    hours: float | None = None
    variables: tuple[str, ...] = ()
    population: PopulationSpec = PopulationSpec()
    model: str = "recommended"
    custom_model: ModelSpec = ModelSpec()
    method: str = "iform"
    omission: float = 0.15
    cut: bool = False
    return_periods: tuple[float, ...] = (100.0, 10_000.0)
    compare: tuple[str, ...] = ()
    sea_states: int = 0
    band: bool = False
    resamples: int = 200
    rank: bool = False
    response: ResponseSpec = ResponseSpec()
    fractile: float = 0.9
    search: Literal["median", "fractile"] = "median"
    reliability: ReliabilitySpec = ReliabilitySpec()
    campaign: str = ""
    campaign_hours: float = 3.0
    extremes: ExtremesSpec = ExtremesSpec()
    section: str = "levels"
    seed: int = 0

    @field_validator("return_periods")
    @classmethod
    def _check_return_periods(cls, periods: tuple[float, ...]) -> tuple[float, ...]:
        if not 1 <= len(periods) <= _MOST_RETURN_PERIODS:
            raise InputError(
                f"Give 1 to {_MOST_RETURN_PERIODS} return periods in years, such as 100, 10000.",
                about="return_periods",
            )
        for period in periods:
            require_between(period, 0.01, 1e6, "A return period in years", "return_periods")
        return tuple(dict.fromkeys(periods))

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        require_between(self.hours, 0.01, 24, "The sea-state duration in hours", "hours")
        require_between(100 * self.fractile, 1, 99.99, "The fractile in percent", "fractile")
        require_between(self.omission, 0, 0.6, "The omission factor", "omission")
        require_between(self.sea_states, 0, 100, "The number of sea states", "sea_states")
        require_between(self.resamples, 20, 2000, "The number of resamples", "resamples")
        require_between(len(self.compare), 0, 12, "The number of overlays", "compare")
        require_between(self.campaign_hours, 0.01, 24, "The duration in hours", "campaign_hours")
        require_between(self.seed, 0, 2**32, "The seed", "seed")
        return self

    @property
    def model_spec(self) -> ModelSpec:
        return self.custom_model if self.model == CUSTOM else MODELS[self.model]

    @property
    def attachments(self) -> dict[str, str]:
        """The files that the study names besides its source, by the setting that names each."""
        named = {role: getattr(self.response, role) for role in FILES} | {"campaign": self.campaign}
        return {role: name for role, name in named.items() if name}

    @property
    def dataset_ids(self) -> list[str]:
        kind, _, identifier = self.source.partition(":")
        return list(
            dict.fromkeys([identifier] * (kind == "dataset") + [*self.attachments.values()])
        )

    def with_ids(self, ids: Mapping[str, str]) -> "Study":
        """The same study on copies of its data: `ids` maps old ids to new."""
        changes = {
            role if role == "campaign" else f"response.{role}": ids.get(old, old)
            for role, old in self.attachments.items()
        }
        if new := ids.get(self.source.removeprefix("dataset:")):
            changes["source"] = f"dataset:{new}"
        return self.updated(changes)

    @classmethod
    def parse(cls, content: Any) -> "Study":
        """Validate plain data, naming the first setting that is wrong."""
        if isinstance(content, dict):
            require_known(content.get("version"), VERSION, "study")
        try:
            return cls.model_validate(content)
        except ValidationError as invalid:
            first = invalid.errors()[0]
            cause = first.get("ctx", {}).get("error")
            if isinstance(cause, InputError):
                raise cause from None
            names = [part for part in first["loc"] if isinstance(part, str)] or ["study"]
            raise InputError(f"{'.'.join(names)}: {first['msg']}.", about=names[-1]) from None

    def get(self, path: str) -> Any:
        value = self
        for name in path.split("."):
            value = getattr(value, name)
        return value

    def updated(self, changes: Mapping[str, Any]) -> "Study":
        """A copy with settings replaced, each named by a path such as "response.gamma"."""
        content = self.model_dump()
        for path, value in changes.items():
            *parents, name = path.split(".")
            section = content
            for parent in parents:
                section = section[parent]
            section[name] = value
        return self.parse(content)

    def with_source(self, source: str) -> "Study":
        """How one record is read and filtered means nothing for another."""
        changes: dict[str, Any] = {"source": source, "reading": {}, "filters": {}}
        changes |= {"variables": (), "compare": (), "population.threshold": None}
        changes |= {"extremes.variable": "hs", "extremes.threshold": None}
        if source == "typed":
            # Start from a model that works: the site in view, or else the best known one.
            site = SITES.get(self.source.removeprefix("site:"), SITES["northern-north-sea"])
            spec = asdict(site.spec) | {"name": "Typed-in model"}
            changes |= {
                "model": CUSTOM,
                "custom_model": spec,
                "population": {"events_per_year": site.storms},
            }
        elif self.source == "typed":
            changes |= {"model": "recommended", "custom_model": {}, "population": {}}
        return self.updated(changes)

    def customised(self, parts: Mapping[str, Any]) -> "Study":
        """The chosen model with some of its parts replaced, as a custom model."""
        name = self.custom_model.name if self.model == CUSTOM else ModelSpec.name
        spec = asdict(self.model_spec) | {"name": name}
        if parts.get("conditional", spec["conditional"]) != spec["conditional"]:
            spec |= {"centre": AUTOMATIC, "spread": AUTOMATIC}  # those were for other parameters
        return self.updated({"model": CUSTOM, "custom_model": spec | dict(parts)})

    def token(self) -> str:
        """The study, packed for a URL."""
        content = self.model_dump(mode="json", exclude_defaults=True) | {"version": self.version}
        packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 9)
        return base64.urlsafe_b64encode(packed).decode().rstrip("=")

    @classmethod
    def from_token(cls, token: str | None) -> "Study":
        if not token:
            return cls()
        try:
            packed = base64.urlsafe_b64decode(token + "==")
            content = json.loads(zlib.decompressobj().decompress(packed, _LONGEST_JSON))
        except (ValueError, TypeError, RecursionError, zlib.error):
            raise InputError(
                "The study in this link is damaged; the link may have been cut short. Copy the "
                "whole link and open it again."
            ) from None
        return cls.parse(content)
