"""Joint models of Hs and Tp as their authors published them."""

from dataclasses import dataclass

from engine.distributions.base import Distribution
from engine.distributions.families import LognormalWeibull, TruncatedWeibull, Weibull
from engine.errors import Note
from engine.joint.chain import ConditionalModel
from engine.joint.conditionals import ParametricConditional
from engine.joint.dependence import Dependence
from engine.joint.model import JointModel, Population
from engine.registry import Registry
from engine.variables import VARIABLES


@dataclass(frozen=True)
class Site:
    """`storms` is the number a year, or None for a model of all sea states."""

    label: str
    source: str
    marginal: Distribution
    conditional: ParametricConditional
    storms: float | None = None


def _truncated_weibull_site(
    label: str,
    marginal: TruncatedWeibull,
    *,
    storms: float,
    family: str,
    mean: tuple[float, float, float],
    cov: float,
) -> Site:
    source = (
        "Winterstein, Jha and Kumar (1999), Reliability of floating structures: extreme response "
        "and load factor design, Table 1."
    )
    centre = Dependence("power", dict(zip("abc", mean, strict=True)))
    conditional = ParametricConditional(family, centre, Dependence("constant", {"a": cov}))
    return Site(label, source, marginal, conditional, storms)


SITES = Registry(
    "site",
    {
        "northern-north-sea": Site(
            "Northern North Sea",
            "Haver and Nyhus (1986), as given by Winterstein et al. (1993), Environmental "
            "parameters for extreme response: inverse FORM with omission factors, Eqs. 6 and 7.",
            LognormalWeibull(scale=2.822, shape=1.547, joint=3.27),
            ParametricConditional(
                "lognormal",
                Dependence("logarithmic", {"a": 1.59, "b": 0.42, "c": 2.0}),
                Dependence("variance-stretched", {"a": 0.005, "b": 0.085, "c": 0.13, "d": 1.34}),
            ),
        ),
        "northern-north-sea-storms": Site(
            "Northern North Sea storms",
            "Haver, Reasons for focusing more on prediction of the very extreme sea states, Eq. 5. "
            "The paper gives the Tp model only in figures: it is recovered here from the contour "
            "points of Tables 2 to 5.",
            Weibull(scale=1.31 ** (1 / 1.2), shape=1.2, location=8.0),
            ParametricConditional(
                "normal",
                Dependence("linear", {"a": 7.639, "b": 0.6027}),
                Dependence("constant", {"a": 1.366}),
            ),
            storms=4.82,
        ),
        "gulf-of-mexico": _truncated_weibull_site(
            "Gulf of Mexico hurricanes",
            TruncatedWeibull(scale=6.42, shape=2.29, threshold=8.0),
            storms=0.10,
            family="normal-cov",
            mean=(0.0, 5.39, 0.382),
            cov=0.06,
        ),
        "statfjord": _truncated_weibull_site(
            "Statfjord storms",
            TruncatedWeibull(scale=4.58, shape=2.00, threshold=7.5),
            storms=7.60,
            family="lognormal-cov",
            mean=(-14.5, 16.8, 0.227),
            cov=0.09,
        ),
        "ekofisk": _truncated_weibull_site(
            "Ekofisk storms",
            TruncatedWeibull(scale=2.03, shape=1.25, threshold=6.5),
            storms=5.80,
            family="lognormal-cov",
            mean=(-2.6, 6.59, 0.382),
            cov=0.09,
        ),
    },
    about="source",
)


def site_model(name: str, *, hours: float | None = None) -> JointModel:
    """The site named in `SITES`. Sea states last 3 hours, as published, unless `hours` is given;
    a storm rate does not depend on it."""
    site, hours = SITES[name], hours or 3.0
    population = Population.all_states(hours)
    if site.storms is not None:
        population = Population("storm peaks", site.storms, hours)
    return ConditionalModel(
        name=f"{site.label} (published)",
        variables=(VARIABLES["hs"], VARIABLES["tp"]),
        population=population,
        notes=(Note(f"Source: {site.source}"),),
        marginal=site.marginal,
        conditionals=(site.conditional,),
    )
