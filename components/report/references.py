"""The methods that a study uses, each with its source, for the report."""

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
_STORMS = (
    "Model of storms: Seacontour's own. The highest storm peaks, ten per year on average, follow "
    "a Poisson process with generalised Pareto excesses and a prior on the shape parameter; "
    "tropical cyclones are a second population. The contour counts each storm once, and the "
    "long-term response follows whole storms by Borgman's rule. The manual gives every constant, "
    "and the validation against independent years."
)


def methods(analysis: Analysis) -> list[str]:
    study = analysis.study
    found = [
        "A T-year return value is exceeded at a mean rate of 1/T per year. Rates are based on "
        "the observed time, excluding gaps in the record. Directions are degrees clockwise from "
        "north, coming from."
    ]
    if analysis.has_record and (analysis.model.storms or analysis.extremes.storms):
        found.append(_STORMS)
    if analysis.has_record and study.model in _MODELS:
        found.append(_MODELS[study.model])
    found.append(f"Contour: {METHODS[study.method].label}, {_CONTOURS.get(study.method, '')}")
    if analysis.response:
        found += [
            "Design sea state: the point of the contour where the response is largest. The "
            "long-term response integrates the short-term distribution over the model's events. "
            "Haver, Reasons for focusing more on prediction of the very extreme sea states; "
            "Winterstein and Engebretsen (1998), Reliability-based prediction of design loads and "
            "responses for floating ocean structures, OMAE 1998.",
            "Load and resistance factors: Winterstein, Jha and Kumar (1999), Reliability of "
            "floating structures: extreme response and load factor design.",
        ]
    if analysis.has_record:
        found.append(
            "Extremes: annual maxima, peaks over threshold, and seasons and directions, after "
            "Zhang (2014), Modeling time varying and multivariate environmental conditions for "
            "extreme load prediction on offshore structures in a reliability perspective, National "
            "University of Singapore. Intervals are by profile likelihood "
            "and by bootstrap."
        )
    return found
