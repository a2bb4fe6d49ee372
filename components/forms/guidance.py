"""Hints on when to use each built-in choice, keyed by setting path, then group, then value."""

from collections.abc import Mapping

Groups = Mapping[str, Mapping[str, str]]

_COPULAS = {
    "gaussian-copula": "For Hs with wind or current, when their extremes come apart.",
    "gumbel-copula": "For Hs with wind or current, when their extremes come together.",
    "frank-copula": "Dependence in the body of the data, and none in the extremes.",
    "clayton-copula": "Dependence mainly in calm seas; seldom right for design.",
    "plackett-copula": "Much like Frank: no dependence in the extremes.",
    "amh-copula": "For weak dependence only: Kendall's τ up to 1/3.",
    "nataf": "A Gaussian copula that keeps the linear correlation of the data.",
    "vine": "For three or more variables, or to let the data pick the copula.",
}
_PCA = "For wave energy studies that ask for it; two variables only."

_MODELS: Groups = {
    "From the record's own shape": {
        "recommended": "Start here. Counts each storm once, and allows for cyclones.",
        "empirical": "Counts every sea state; can be too low where tails are heavy.",
    },
    "Published forms": {
        "dnv": "Where a design basis prescribes it. Check its Hs tail: often low.",
        "omae2020": "Haselsteiner et al. (2020): a parametric fit to the high seas.",
        "haver-nyhus": "The forms used on the Norwegian shelf, fitted to this record.",
        "steepness": "Models steepness, for responses that steep seas govern.",
        "pca": _PCA,
    },
    "Copulas": _COPULAS,
    "Your own": {"custom": "Choose the marginal, the estimator and the conditional yourself."},
}

_HS_MARGINALS: Groups = {
    "From the record's own shape": {
        "storms": "Start here. Fits the tail to storm peaks, with its uncertainty.",
        "empirical": "Follows all sea states closely, up to about the 1-year level.",
    },
    "Weibull": {
        "weibull3": "As in DNV-RP-C205. Fit it to the tail, or it is often too low.",
        "weibull2": "The simplest Weibull; seldom fits both calm seas and storms.",
        "exponentiated-weibull": "A second shape parameter, to fit both calm seas and storms.",
        "truncated-weibull": "For storm peaks, or sea states above a threshold.",
        "hybrid": "Lognormal body and Weibull tail, as on the Norwegian shelf.",
    },
    "Further families": {
        "lognormal": "Fits moderate seas; its tail is usually too heavy.",
        "gamma": "A nearly exponential tail; a cross-check of the Weibull.",
        "generalised-gamma": "Spans Weibull and gamma; its fit may not converge.",
        "gumbel": "For annual maxima.",
        "normal": "Symmetric, so seldom right for Hs.",
    },
}

_OTHER_MARGINALS: Groups = {
    "From the record's own shape": {"empirical": "Start here, with 1,000 or more events."},
    "Weibull": {
        "weibull2": "The usual choice for wind or current speed.",
        "weibull3": "For a variable that stays well above zero.",
        "exponentiated-weibull": "For wind speed, where a plain Weibull misses the tail.",
        "truncated-weibull": "For a variable with a sharp lower limit.",
        "hybrid": "Lognormal body and Weibull tail; made for Hs.",
    },
    "Further families": {
        "lognormal": "The usual choice for a wave period.",
        "gamma": "Skewed like the lognormal, with a lighter tail.",
        "generalised-gamma": "Spans Weibull and gamma; its fit may not converge.",
        "gumbel": "For a skewed variable that can be negative, such as surge.",
        "normal": "For a symmetric variable, such as water level.",
    },
}

_ESTIMATORS: Groups = {
    "Fitted to the high seas": {
        "tail": "For all sea states: weights by Hs², so that high seas count more.",
    },
    "Fitted to all the data": {
        "mle": "For storm peaks. On all sea states, calm seas rule the fit.",
        "moments": "Matches mean, deviation and, with three parameters, skewness.",
    },
}

_CONDITIONALS: Groups = {
    "From the record's own shape": {
        "quantiles": "Start here. Assumes no family, so it follows swell and wind sea.",
    },
    "Conditional distributions": {
        "lognormal": "The usual choice for a period, as in DNV-RP-C205.",
        "lognormal-cov": "For a report that gives the period's mean and COV.",
        "normal": "For storm peaks; on all sea states its periods get too short.",
        "normal-cov": "For storm peaks, where a report gives the mean and COV.",
        "weibull": "For wind or current speed given Hs.",
        "steepness": "Models steepness, for responses that steep seas govern.",
    },
    "Copulas": _COPULAS,
    "Rotated axes": {"pca": _PCA},
}

_FUNCTIONS: Groups = {
    "Rising with Hs": {
        "power": "The usual mean of ln T, as in DNV-RP-C205.",
        "logarithmic": "The mean of ln Tp in Haver and Nyhus; it rises slowly.",
        "square-root": "The median period in OMAE2020: it grows as the root of Hs.",
        "saturating": "Rises to a limit, as steepness does.",
    },
    "Falling with Hs": {
        "exponential": "The usual standard deviation of ln T, as in DNV-RP-C205.",
        "hyperbolic": "The standard deviation of ln T in OMAE2020.",
        "variance-exponential": "For a report that gives the variance of ln T.",
        "variance-stretched": "The variance of ln Tp in Haver and Nyhus.",
    },
    "Simple": {
        "linear": "For storm peaks, which span a short range of Hs.",
        "constant": "Where there is no trend with Hs, or too few data to show one.",
    },
}

_CLASSES: Groups = {
    "Classes of Hs": {
        "adaptive": "Uses every sea state, with wider classes in the highest seas.",
        "fixed": "To match published fits; leaves out the sparse highest classes.",
    },
}

_METHODS: Groups = {
    "Design contours": {
        "iform": "The usual design contour, as in DNV-RP-C205.",
        "direct-sampling": "Always convex; a check of IFORM in physical space.",
        "direct-iform": "From the record's storms alone; a check of the joint model.",
    },
    "Larger contours": {
        "inflated": "Enlarged so that the median response can be used.",
        "isorm": "Conservative: bounds the chance of any sea state outside it.",
        "highest-density": "Conservative like ISORM, and encloses the least area.",
    },
}

_POPULATIONS: Groups = {
    "Sea states": {
        "all": "Start here. The model of storms picks its own peaks from them.",
        "above": "Keeps calm seas out of a parametric fit.",
    },
    "Independent events": {
        "storms": "Peaks over a threshold: each storm counts once.",
        "annual": "Needs ten years or more; gives no contour of 2 years or less.",
    },
}

_RESPONSES: Groups = {
    "Your structure": {
        "rao": "Motions or loads, from a diffraction run or a table of RAOs.",
        "oscillator": "A resonant response, before there is an RAO.",
        "slow-drift": "The low-frequency offset of a moored floater.",
        "table": "Interpolates model tests or time-domain runs.",
        "formula": "Any expression in Hs, the period and other variables.",
    },
    "Waves": {
        "crest": "Linear crests; real ones are higher in steep or shallow seas.",
        "forristall": "Second-order crests, for air gap and deck height.",
        "wave-height": "The highest single wave, for a design wave.",
    },
    "Published examples": {
        "jacket": "Drag load on a fixed jacket, from wave height and current.",
        "spar": "An illustration of slow drift; not for design.",
        "haver-quadratic": "A textbook response, for checking the method.",
    },
    "Contours only": {"none": "No isolines and no design sea states."},
}

GUIDANCE: Mapping[str, Groups] = {
    "model": _MODELS,
    "model_spec.marginal": _HS_MARGINALS,
    "model_spec.estimator": _ESTIMATORS,
    "model_spec.conditional": _CONDITIONALS,
    "model_spec.centre": _FUNCTIONS,
    "model_spec.spread": _FUNCTIONS,
    "model_spec.classes": _CLASSES,
    "model_spec.other_marginal": _OTHER_MARGINALS,
    "method": _METHODS,
    "population.kind": _POPULATIONS,
    "response.kind": _RESPONSES,
}
