"""The papers' examples as studies. Only the published values are written here; ours are
computed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from engine.contours.contour import Contour
from engine.numerics import Array
from services.analysis.analysis import Analysis
from services.study.study import Study

LARGEST_HS, DESIGN_HS, DESIGN_TP = "Largest Hs (m)", "Design Hs (m)", "Associated Tp (s)"
LONG_TERM = "Long-term response"
_QUANTITIES: dict[str, Callable[[Analysis, int], float]] = {
    LARGEST_HS: lambda a, i: a.contours[i].hs.max(),
    DESIGN_HS: lambda a, i: a.design_points[i].hs,
    DESIGN_TP: lambda a, i: a.design_points[i].period,
    "Median response": lambda a, i: a.design_points[i].response,
    "90 % fractile": lambda a, i: a.design_points[i].response_at_fractile,
    "Three-variable FORM": lambda a, i: a.long_term.comparison.levels[i].form_3d,
    LONG_TERM: lambda a, i: a.long_term.levels[i],
}


@dataclass(frozen=True)
class Value:
    quantity: str
    return_period: float
    published: float
    ours: float

    @property
    def difference(self) -> float:
        """The excess of ours over the published value, in per cent."""
        return 100 * (self.ours / self.published - 1)


@dataclass(frozen=True)
class Example:
    """A paper's example. `published` gives each quantity's printed value, or None, at each return
    period. In an `inconsistent` example those do not follow from the paper's own equations."""

    title: str
    remark: str
    settings: Mapping[str, Any]
    published: Mapping[str, tuple[float | None, ...]]
    page: str = "/"
    inconsistent: bool = False

    @property
    def study(self) -> Study:
        return Study().updated(self.settings)

    @cached_property
    def result(self) -> "Reproduction":
        return Reproduction(self)


class Reproduction:
    """Our results for an example."""

    def __init__(self, example: Example) -> None:
        self.analysis = analysis = Analysis(example.study)
        periods = analysis.study.return_periods
        self.values = [
            Value(name, periods[i], value, float(_QUANTITIES[name](analysis, i)))
            for name, values in example.published.items()
            for i, value in enumerate(values)
            if value is not None
        ]

    def published(self, quantity: str) -> dict[float, float]:
        """Return the published values of a quantity, by return period."""
        return {v.return_period: v.published for v in self.values if v.quantity == quantity}

    @cached_property
    def iform_contour(self) -> Contour | None:
        """The IFORM contour at the first return period, if the example uses another method."""
        study = self.analysis.study
        if study.method == "iform":
            return None
        return self.analysis.varied(study.updated({"method": "iform"})).contours[0]

    @cached_property
    def long_term_curve(self) -> tuple[Array, Array]:
        """Return periods that span the example's, and the long-term response at each."""
        study = self.analysis.study
        periods = np.geomspace(min(study.return_periods), max(study.return_periods), 7)
        finer = self.analysis.varied(study.updated({"return_periods": periods.tolist()}))
        return periods, np.array(finer.long_term.levels)


def _site(name: str, *return_periods: float, **more: Any) -> dict[str, Any]:
    response = {"response.kind": more.pop("response", "crest")}
    return {"source": f"site:{name}", "return_periods": return_periods, **response, **more}


_1993, _1999 = "Winterstein et al. (1993).", "Winterstein, Jha and Kumar (1999)."
EXAMPLES = (
    Example(
        "Crest height in the northern North Sea",
        f"{_1993} The response is the crest height in metres.",
        _site("northern-north-sea", 10, 100, 1000),
        {
            LARGEST_HS: (None, 14.5, None),
            "Median response": (12.1, 13.7, 15.2),
            "Three-variable FORM": (None, 14.9, None),
        },
    ),
    Example(
        "Haver's resonant response on storm contours",
        "Haver, Tables 2 to 5. The response has no unit. The paper gives its model of Tp only in "
        "figures, so ours is fitted to these tables.",
        _site("northern-north-sea-storms", 100, 10_000, response="haver-quadratic"),
        {
            LARGEST_HS: (13.7, 17.1),
            DESIGN_HS: (12.15, 14.11),
            DESIGN_TP: (12.41, 12.37),
            "Median response": (208.6, 282.6),
            "90 % fractile": (261.5, 354.3),
        },
    ),
    Example(
        "Haver's long-term response",
        "Haver, Table 1. The printed values lie 3.9 % above the integral of the paper's own "
        "equations, perhaps from coarse classes of Hs.",
        _site("northern-north-sea", 10, 100, 1000, 10_000, response="haver-quadratic"),
        {LONG_TERM: (209, 266, 327, 393)},
        "/response",
        inconsistent=True,
    ),
    *(
        Example(
            f"Inflated contour with α0² = {omission:g}",
            f"{_1993} The response is the crest height in metres.",
            _site("northern-north-sea", 100, method="inflated", omission=omission),
            {"Median response": (crest,)},
        )
        for omission, crest in ((0.1, 14.5), (0.2, 15.5))
    ),
    *(
        Example(title, _1999, _site(name, 100, 1000), {LARGEST_HS: hs})
        for title, name, hs in (
            ("Gulf of Mexico hurricanes", "gulf-of-mexico", (11.7, 14.3)),
            ("Statfjord storms", "statfjord", (14.0, 15.6)),
            ("Ekofisk storms", "ekofisk", (13.5, 15.8)),
        )
    ),
    Example(
        "Gulf of Mexico, constant-density contour",
        _1999,
        _site("gulf-of-mexico", 100, method="highest-density"),
        {LARGEST_HS: (12.8,)},
    ),
)
