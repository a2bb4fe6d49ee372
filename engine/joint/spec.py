"""The specification of a joint model, and the presets."""

from collections import ChainMap
from dataclasses import dataclass
from typing import Any

from engine.distributions.copulas import COPULAS
from engine.distributions.estimators import ESTIMATORS
from engine.distributions.marginals import MARGINALS
from engine.joint.classes import CLASSES
from engine.joint.conditionals import CONDITIONALS
from engine.joint.dependence import FORMS
from engine.registry import Registry
from engine.settings import RECORD, Spec, setting
from engine.variables import PERIODS, Variable

AUTOMATIC = "automatic"
STORMS = "storms"
_OF_STORMS = {STORMS: "Model of storms"}
# A ChainMap looks names up from its first map, and lists them from its last.
HS_MARGINALS = ChainMap[str, Any](_OF_STORMS, MARGINALS, _OF_STORMS)
COPULA_MODELS = {name: family.label for name, family in COPULAS.items()} | {
    "nataf": "Nataf",
    "vine": "Vine, best copula for each pair",
}
STRUCTURES = Registry(
    "conditional",
    {"quantiles": "Smoothed quantiles"}
    | {name: family.label for name, family in CONDITIONALS.items()}
    | COPULA_MODELS
    | {"pca": "Principal components"},
)


def _is_parametric(spec: "ModelSpec") -> bool:
    return spec.conditional in CONDITIONALS


def _function(label: str, help: str) -> str:
    details = {"choices": FORMS, "automatic": "Automatic", "applies": _is_parametric}
    return setting(AUTOMATIC, label, help, **details)


@dataclass(frozen=True, kw_only=True)
class ModelSpec(Spec):
    """The parts of a joint model, empirical by default. docs/models.md lists the choices.

    Attributes:
        name: The name shown in captions.
        marginal: The distribution of Hs, such as "storms", "empirical" or "weibull3".
        estimator: The fit of a parametric marginal: "mle", "moments" or "tail".
        conditional: The dependence on Hs, such as "quantiles", "lognormal" or "gumbel-copula".
        centre: The function of Hs for a parametric conditional's mean or scale, such as "power".
        spread: The function of Hs for its spread or shape, such as "exponential".
        classes: The Hs classes that those functions are fitted to: "adaptive" or "fixed" (0.5 m).
        other_marginal: The distribution of each other variable in a copula model.
        fixed: Coefficients that are given instead of fitted, such as {"hs.shape": 1.5}.
    """

    name: str = "Custom model"
    marginal: str = setting(
        "empirical", "Marginal", "The distribution of Hs.", choices=HS_MARGINALS
    )
    estimator: str = setting(
        "mle",
        "Estimator",
        "How the distribution of Hs is fitted.",
        choices=ESTIMATORS,
        applies=lambda spec: spec.marginal not in (STORMS, "empirical"),
        sources=(RECORD,),
        flag="marginal-estimator",
    )
    conditional: str = setting(
        "quantiles", "Conditional or copula", "How the period depends on Hs.", choices=STRUCTURES
    )
    centre: str = _function("Centre function", "How the period's mean or scale varies with h = Hs.")
    spread: str = _function("Spread function", "How its spread or shape varies with h = Hs.")
    classes: str = setting(
        "adaptive",
        "Hs classes",
        "The bins of Hs to which those functions are fitted.",
        choices=CLASSES,
        applies=_is_parametric,
        sources=(RECORD,),
    )
    other_marginal: str = setting(
        "empirical",
        "Other marginals",
        "The distribution of each variable besides Hs.",
        choices=MARGINALS,
        applies=lambda spec: spec.conditional in COPULA_MODELS,
    )
    fixed: dict[str, float] = setting(
        {},
        "Fixed coefficients",
        "Named as in the table of coefficients: hs.shape = 1.5.",
        flag="fix",
        metavar="NAME=VALUE",
    )

    @property
    def label(self) -> str:
        return self.name

    @property
    def forms(self) -> tuple[str, str]:
        centre, spread = CONDITIONALS[self.conditional].forms
        return (
            centre if self.centre == AUTOMATIC else self.centre,
            spread if self.spread == AUTOMATIC else self.spread,
        )

    def suited_to(self, of: Variable) -> "ModelSpec":
        """Return this spec, or a substitute if its conditional cannot describe the variable.

        Args:
            of: The variable that is modelled given Hs.
        """
        if self.conditional not in CONDITIONALS:
            return self
        if not of.positive:
            return ModelSpec(conditional="normal", centre="linear", spread="constant")
        if self.conditional == "steepness" and of.key not in PERIODS:
            return ModelSpec(conditional="weibull")
        return self

    def marginal_of(self, of: Variable) -> str:
        """Return the name of a variable's marginal distribution.

        Args:
            of: Hs or another variable of the model.
        """
        name = self.marginal if of.key == "hs" else self.other_marginal
        # The other marginals cannot go below zero.
        return name if of.positive or name in ("empirical", "gumbel") else "normal"


RECOMMENDED = ModelSpec(name="Recommended", marginal=STORMS)
"""The storm-based model, with smoothed quantiles of the period: docs/storms.md."""
EMPIRICAL = ModelSpec(name="Empirical")
"""The empirical model of all sea states, with a Weibull tail: docs/models.md."""
DNV = ModelSpec(
    name="DNV",
    marginal="weibull3",
    conditional="lognormal",
    centre="power",
    spread="exponential",
    classes="fixed",
)
"""The Weibull–lognormal model of DNV-RP-C205, read from open implementations of it."""
OMAE2020 = ModelSpec(
    name="OMAE2020",
    marginal="exponentiated-weibull",
    estimator="tail",
    conditional="lognormal",
    centre="square-root",
    spread="hyperbolic",
    classes="fixed",
)
"""The exponentiated Weibull–lognormal model of Haselsteiner et al. (2020)."""

MODELS = Registry(
    "model",
    {
        "recommended": RECOMMENDED,
        "empirical": EMPIRICAL,
        "dnv": DNV,
        "omae2020": OMAE2020,
        "haver-nyhus": ModelSpec(
            name="Haver and Nyhus",
            marginal="hybrid",
            estimator="tail",
            conditional="lognormal",
            centre="logarithmic",
            spread="variance-stretched",
        ),
        "steepness": ModelSpec(
            name="Steepness",
            marginal="exponentiated-weibull",
            estimator="tail",
            conditional="steepness",
        ),
        **{name: ModelSpec(name=label, conditional=name) for name, label in COPULA_MODELS.items()},
        "pca": ModelSpec(name=STRUCTURES["pca"], conditional="pca"),
    },
)
