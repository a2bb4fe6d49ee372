"""The settings that determine a contour, and pinned contours, which keep a copy of them."""

from collections import ChainMap
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.contours.methods import METHODS
from engine.errors import InputError
from engine.extremes.storms.site import Site
from engine.joint.population import PopulationSpec
from engine.joint.spec import MODELS, STORMS, ModelSpec
from engine.records.correction import Correction
from engine.records.filters import Filters
from engine.records.reading.options import ReadOptions
from engine.settings import RECORD, SITE, TYPED, Spec, setting
from services.study.parts import NAME_LENGTH

CUSTOM = "custom"
FITTED, OWN_MODEL = (RECORD,), (RECORD, TYPED)


@dataclass(frozen=True, kw_only=True)
class ContourBasis(Spec):
    """Every setting that determines a contour, except its return period. `source` is "example",
    "typed", "site:NAME" or "dataset:ID"."""

    source: str = setting("example", "Data or site")
    reading: ReadOptions = setting(ReadOptions(), "Reading", sources=FITTED)
    filters: Filters = setting(Filters(), "Filters", sources=FITTED)
    correction: Correction = setting(Correction(), "Correction", sources=FITTED)
    site: Site = setting(Site(), "Site")
    hours: float | None = setting(
        None,
        "Sea-state duration",
        "Sets the number of sea states a year and the short-term maxima.",
        unit="h",
        limits=(0.01, 24),
        automatic="As in the data",
        flag="duration",
    )
    variables: tuple[str, ...] = setting(
        (),
        "Variables with Hs",
        "The first goes on the x axis; two make a surface.",
        automatic="The period",
        sources=OWN_MODEL,
    )
    population: PopulationSpec = setting(PopulationSpec(), "Population")
    model: str = setting(
        "recommended",
        "Model",
        "A preset, or your own choice of parts.",
        choices=ChainMap[str, Any]({CUSTOM: ModelSpec.name}, MODELS),
        sources=FITTED,
    )
    custom_model: ModelSpec = field(default_factory=ModelSpec)
    best_estimate: bool = setting(
        False,
        "Best estimate",
        "Excludes the statistical uncertainty of the fit.",
        sources=FITTED,
        applies=lambda study: study.counts_storms or study.extremes_method == "recommended",
    )
    method: str = setting(
        "iform", "Contour method", "How the contour of a return period is defined.", choices=METHODS
    )
    omission: float = setting(
        0.15, "Omission factor α0²", "Of the inflated contour; 0.10 to 0.20.", limits=(0, 0.6)
    )
    cut: bool = setting(
        False, "Cut at the steepness limit", "Steeper sea states move to the limit."
    )
    seed: int = setting(
        0, "Seed", "The same seed gives the same numbers.", limits=(0, 2**32), rare=True
    )

    @property
    def model_spec(self) -> ModelSpec:
        return self.custom_model if self.model == CUSTOM else MODELS[self.model]

    @property
    def counts_storms(self) -> bool:
        """True if the settings select the storm-based model."""
        return self.model_spec.marginal == STORMS and self.population.kind == "all"

    @property
    def origin(self) -> str:
        """The origin of the model: `RECORD`, `TYPED` or `SITE`."""
        kind = self.source.partition(":")[0]
        return kind if kind in (TYPED, SITE) else RECORD

    @property
    def dataset_id(self) -> str | None:
        kind, _, identifier = self.source.partition(":")
        return identifier if kind == "dataset" else None

    def source_among(self, ids: Mapping[str, str]) -> str:
        """Return the source, with its dataset's id replaced if `ids` has a new one."""
        new = ids.get(self.dataset_id or "")
        return f"dataset:{new}" if new else self.source


@dataclass(frozen=True, kw_only=True)
class Pin(Spec):
    """A contour that stays in view: worked out from its own `basis`, or else pasted as `points` of
    Hs and `variable`."""

    name: str = setting("Pinned", "Name", length=NAME_LENGTH)
    return_period: float = setting(100.0, "Return period", unit="years", limits=(0.01, 1e6))
    basis: ContourBasis | None = None
    points: tuple[tuple[float, float], ...] = setting((), "Points", length=(0, 200))
    variable: str = "tp"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.basis is None and len(self.points) < 3:
            raise InputError("A pasted contour needs three or more points.", about="pins")
