"""The papers' examples as studies. Only the published values are written here; ours are
computed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from engine.errors import counted
from services.analysis.analysis import Analysis
from services.compute.cache import cached
from services.study.study import Study

_QUANTITIES: dict[str, Callable[[Analysis, int], float]] = {
    "Largest Hs (m)": lambda a, i: a.contours[i].hs.max(),
    "Design Hs (m)": lambda a, i: a.design_points[i].hs,
    "Median response": lambda a, i: a.design_points[i].response,
    "90 % fractile": lambda a, i: a.design_points[i].response_at_fractile,
    "Three-variable FORM": lambda a, i: a.long_term.comparison.levels[i].form_3d,
    "Long-term response": lambda a, i: a.long_term.comparison.levels[i].long_term,
}


@dataclass(frozen=True)
class Example:
    """`published` maps a quantity to its printed value at each return period, or None."""

    title: str
    remark: str
    settings: Mapping[str, Any]
    published: Mapping[str, tuple[float | None, ...]]
    page: str = "/"

    @property
    def study(self) -> Study:
        return Study().updated(self.settings)

    @property
    def values(self) -> list[tuple[str, float, float]]:
        """The name of each quantity, its published value, and ours."""
        return cached(self.title, "", self._compute, shared=False)

    def _compute(self) -> list[tuple[str, float, float]]:
        analysis, periods = Analysis(self.study), self.study.return_periods
        return [
            (f"{name}, {counted(periods[i], 'year')}", value, float(_QUANTITIES[name](analysis, i)))
            for name, values in self.published.items()
            for i, value in enumerate(values)
            if value is not None
        ]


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
            "Largest Hs (m)": (None, 14.5, None),
            "Median response": (12.1, 13.7, 15.2),
            "Three-variable FORM": (None, 14.9, None),
        },
    ),
    Example(
        "Haver's resonant response on storm contours",
        "Haver, Tables 2 to 5. The response has no unit.",
        _site("northern-north-sea-storms", 100, 10_000, response="haver-quadratic"),
        {
            "Largest Hs (m)": (13.7, 17.1),
            "Median response": (208.6, 282.6),
            "90 % fractile": (261.5, 354.3),
        },
    ),
    Example(
        "Haver's long-term response",
        "Haver, Table 1. The printed values lie 3.9 % above the integral of the paper's own "
        "equations, perhaps from coarse classes of Hs.",
        _site("northern-north-sea", 10, 100, 1000, 10_000, response="haver-quadratic"),
        {"Long-term response": (209, 266, 327, 393)},
        "/response",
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
        Example(title, _1999, _site(name, 100, 1000), {"Largest Hs (m)": hs})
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
        {"Largest Hs (m)": (12.8,)},
    ),
)
