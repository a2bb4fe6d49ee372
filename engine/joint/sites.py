"""Joint models of Hs and Tp as their authors published them."""

from dataclasses import dataclass

from engine.errors import Note
from engine.joint.model import JointModel, prefixed
from engine.joint.spec import ModelSpec
from engine.joint.typed import typed_model
from engine.registry import Registry

_TABLE_1 = (
    "Winterstein, Jha and Kumar (1999), Reliability of floating structures: extreme response and "
    "load factor design, Table 1."
)


@dataclass(frozen=True)
class Site:
    """A published model. `storms` is the annual rate, or None for all sea states. `marginal` is a
    name and its parameters; `centre` and `spread` are a form and its coefficients a, b, c, d."""

    label: str
    source: str
    storms: float | None
    marginal: tuple[str, dict[str, float]]
    conditional: str
    centre: tuple[str, tuple[float, ...]]
    spread: tuple[str, tuple[float, ...]]

    @property
    def spec(self) -> ModelSpec:
        return ModelSpec(
            name=f"{self.label} (published)",
            marginal=self.marginal[0],
            conditional=self.conditional,
            centre=self.centre[0],
            spread=self.spread[0],
            fixed=prefixed("hs", self.marginal[1])
            | prefixed("tp.centre", dict(zip("abcd", self.centre[1], strict=False)))
            | prefixed("tp.spread", dict(zip("abcd", self.spread[1], strict=False))),
        )


SITES = Registry(
    "site",
    {
        "northern-north-sea": Site(
            "Northern North Sea",
            "Haver and Nyhus (1986), as given by Winterstein et al. (1993), Environmental "
            "parameters for extreme response: inverse FORM with omission factors, Eqs. 6 and 7.",
            None,
            ("hybrid", {"scale": 2.822, "shape": 1.547, "joint": 3.27}),
            "lognormal",
            ("logarithmic", (1.59, 0.42, 2.0)),
            ("variance-stretched", (0.005, 0.085, 0.13, 1.34)),
        ),
        "northern-north-sea-storms": Site(
            "Northern North Sea storms",
            "Haver, Reasons for focusing more on prediction of the very extreme sea states, Eq. 5. "
            "The paper gives the Tp model only in figures: it is recovered here from the contour "
            "points of Tables 2 to 5.",
            4.82,
            ("weibull3", {"scale": 1.31 ** (1 / 1.2), "shape": 1.2, "location": 8.0}),
            "normal",
            ("linear", (7.639, 0.6027)),
            ("constant", (1.366,)),
        ),
        "gulf-of-mexico": Site(
            "Gulf of Mexico hurricanes",
            _TABLE_1,
            0.10,
            ("truncated-weibull", {"scale": 6.42, "shape": 2.29, "threshold": 8.0}),
            "normal-cov",
            ("power", (0.0, 5.39, 0.382)),
            ("constant", (0.06,)),
        ),
        "statfjord": Site(
            "Statfjord storms",
            _TABLE_1,
            7.60,
            ("truncated-weibull", {"scale": 4.58, "shape": 2.00, "threshold": 7.5}),
            "lognormal-cov",
            ("power", (-14.5, 16.8, 0.227)),
            ("constant", (0.09,)),
        ),
        "ekofisk": Site(
            "Ekofisk storms",
            _TABLE_1,
            5.80,
            ("truncated-weibull", {"scale": 2.03, "shape": 1.25, "threshold": 6.5}),
            "lognormal-cov",
            ("power", (-2.6, 6.59, 0.382)),
            ("constant", (0.09,)),
        ),
    },
    about="source",
)


def site_model(name: str, *, hours: float | None = None) -> JointModel:
    """Build a published joint model of Hs and Tp.

    Args:
        name: "northern-north-sea" (Haver and Nyhus 1986), "northern-north-sea-storms" (Haver), or
            "gulf-of-mexico", "statfjord" or "ekofisk" (Winterstein, Jha and Kumar 1999).
        hours: The sea-state duration, in hours; 3 as published. It leaves a storm rate unchanged.

    Returns:
        The model, with its full source in `notes`.
    """
    site = SITES[name]
    source = Note(f"Source: {site.source}")
    return typed_model(site.spec, hours=hours or 3.0, storms_per_year=site.storms, notes=(source,))
