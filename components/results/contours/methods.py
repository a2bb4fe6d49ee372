"""The method of a study's contours, with its equations and sources, for the report."""

from components.report.content import Equation, Text
from engine.contours.methods import METHODS
from services.analysis.analysis import Analysis

_IFORM = (
    "Winterstein, Ude, Cornell, Bjerager and Haver (1993), Environmental parameters for extreme "
    "response: inverse FORM with omission factors, ICOSSAR-93."
)
_CONTOURS = {
    "iform": f"a circle in standard normal space, mapped to sea states. {_IFORM}",
    "inflated": f"the IFORM circle enlarged by 1 / √(1 − α0²). {_IFORM}",
    "isorm": "a circle in standard normal space whose exterior has the target exceedance "
    "probability. Chai and Leira (2018), Environmental contours based on inverse SORM, Marine "
    "Structures 60.",
    "highest-density": "the smallest region whose exterior has the target exceedance probability. "
    "Haselsteiner, Ohlendorf, Wosniok and Thoben (2017), Deriving environmental contours from "
    "highest density regions, Coastal Engineering 123.",
    "direct-sampling": "the envelope of straight lines that are each exceeded with the same "
    "probability. Huseby, Vanem and Natvig (2013), A new approach to environmental contours for "
    "ocean engineering applications based on direct Monte Carlo simulations, Ocean Engineering 60.",
    "direct-iform": "the envelope of tails fitted to projections of the record. Derbanne and de "
    "Hauteclocque (2019), A new approach for environmental contour and multivariate "
    "de-clustering, OMAE 2019.",
}
_MODELS = {
    "empirical": "Joint model: Seacontour's own. Hs follows the record's quantiles and then a "
    "Weibull tail; the period's quantiles are smooth functions of Hs. The manual reports its "
    "validation against independent years.",
    "dnv": "Joint model: a Weibull Hs with a lognormal period, in the form of DNV-RP-C205.",
    "omae2020": "Joint model: Haselsteiner, Sander, Ohlendorf and Thoben (2020), Global "
    "hierarchical models for wind and wave contours, OMAE 2020.",
}
SINGLE_WAVES = (
    "Hmax and the crest are long-term values over whole storms, with the short-term distributions "
    "of Forristall (1978), On the statistical distribution of wave heights in a storm, and "
    "Forristall (2000), Wave crest distributions: observations and second-order theory."
)
_STORMS = (
    "Model of storms: Seacontour's own. The highest storm peaks, ten per year on average, follow "
    "a Poisson process with generalised Pareto excesses and a prior on the shape parameter; "
    "tropical cyclones are a second population. The contour counts each storm once, and the "
    "long-term response follows whole storms by Borgman's rule. The manual gives every constant, "
    "and the validation against independent years."
)


_BETA = r"\beta = -\Phi^{-1}(p)"
_RADII = {
    "iform": _BETA,
    "inflated": r"\beta = \frac{-\Phi^{-1}(p)}{\sqrt{1 - \alpha_0^2}}",
    "isorm": r"P(\chi_d^2 > \beta^2) = p",
}
_SPHERE = r"h = F_{H}^{-1}(\Phi(z_1)), \quad t = F_{T|H}^{-1}(\Phi(z_2) \mid h), \quad |z| = \beta"
_REGIONS = {
    "highest-density": r"P(f(H, T) < f_m) = p",
    "direct-sampling": r"P(H \cos\theta + T \sin\theta > c(\theta)) = p",
}
_RATE = r"\nu{0} \left(1 + \xi{0} \frac{{x - u}}{{\sigma{0}}}\right)^{{-1/\xi{0}}}"


def contour_method(analysis: Analysis) -> Text:
    study, model = analysis.study, analysis.model
    yield (
        "Directions are degrees clockwise from north, coming from. A return value of R years is "
        "exceeded at a mean rate of 1/R per year. Rates are based on the observed time, excluding "
        f"gaps in the record. The model has n = {model.population.events_per_year:,.5g} events a "
        "year, so that one event exceeds the return value with the probability"
    )
    yield Equation(r"p = \frac{1}{n R}")
    if model.storms:
        yield from storm_method(cyclones=analysis.storms("hs").has_cyclones)
    if analysis.has_record and study.model in _MODELS:
        yield _MODELS[study.model]
    yield f"Contour: {METHODS[study.method].label}, {_CONTOURS.get(study.method, '')}"
    if study.method in _RADII:
        yield "With Φ the standard normal distribution, and d variables, its radius β follows from"
        yield Equation(_RADII[study.method])
        yield "For a model of Hs (H) and of the period (T) given Hs, its sea states are"
        yield Equation(_SPHERE)
    elif study.method in _REGIONS:
        yield "For Hs (H) and the period (T), with the joint density f, its boundary follows from"
        yield Equation(_REGIONS[study.method])
    if analysis.response:
        yield "Design sea state: the point of the contour where the response is largest."


def storm_method(*, cyclones: bool) -> Text:
    yield _STORMS
    second = " The second term is for tropical cyclones." if cyclones else ""
    yield (
        "Storms above a level x come at the yearly rate λ, where u is the threshold, ν the rate "
        f"above it, σ the scale and ξ the shape.{second}"
    )
    terms = [_RATE.format(kind) for kind in (("", "_c") if cyclones else ("",))]
    yield Equation(r"\lambda(x) = " + " + ".join(terms))
