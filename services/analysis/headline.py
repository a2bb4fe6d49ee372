"""The value that the Contours page leads with, and the contour that came before it."""

from dataclasses import dataclass

from engine.assessment.storm_bands import largest_hs
from engine.contours.contour import Contour
from engine.design.points import DesignPoint
from engine.errors import InputError
from services.analysis.analysis import Analysis
from services.study.basis import ContourBasis
from services.study.study import Study, declaration, paths

# Besides the model and the source, whatever of a `ContourBasis` is worth naming.
_NAMED = (
    *("method", "omission", "cut", "best_estimate", "site", "population", "hours", "filters"),
    *("correction", "variables", "model_spec", "seed"),
)


@dataclass(frozen=True)
class Headline:
    """One contour, with the 90 % interval of its top where that is known."""

    contour: Contour
    design: DesignPoint | None
    is_unsound: bool
    best_estimate: float | None = None
    interval: tuple[float, float] | None = None

    @classmethod
    def from_analysis(cls, analysis: Analysis) -> "Headline":
        years = analysis.study.headline_period
        index = analysis.study.return_periods.index(years)
        contour, design = analysis.contours[index], None
        if analysis.response and not analysis.is_unsound(years, response=True):
            design = analysis.design_points[index]
        best, interval = None, None
        if top := largest_hs(contour):
            best, interval = top["best_estimate"], (top["lower"], top["upper"])
        elif analysis.bands:
            low, high = analysis.bands.bands[index].top
            interval = float(low), float(high)
        return cls(contour, design, analysis.is_unsound(years), best, interval)


@dataclass(frozen=True)
class Ghost:
    """The headline before the last change of model or method. `label` says what it had then."""

    label: str
    analysis: Analysis
    headline: Headline

    @classmethod
    def from_basis(cls, now: Analysis, basis: ContourBasis) -> "Ghost | None":
        """Return the headline on an earlier basis, or None if it cannot share the plot."""
        before = now.on_basis(basis, now.study.headline_period)
        try:
            if before.model.variables[1] != now.model.variables[1]:
                return None
            before = before.possible_part()[0]
            return cls(_what_it_had(before, now), before, Headline.from_analysis(before))
        except InputError:
            return None


def _what_it_had(before: Analysis, now: Analysis) -> str:
    if before.model.description != now.model.description:
        return before.model.description
    old, new = before.study, now.study
    changed = [path for path in paths(*_NAMED) if old.get(path) != new.get(path)]
    return "; ".join(_setting(old, path) for path in changed[:2]) or "the earlier reading"


def _setting(study: Study, path: str) -> str:
    declared = declaration(path)
    value = study.get(path)
    text = declared.text(value) or "none"
    unit = f" {declared.unit}" if declared.unit and text[-1].isdigit() else ""
    return f"{declared.label} = {text}{unit}"
