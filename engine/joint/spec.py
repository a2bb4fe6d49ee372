"""What to fit: a model's recipe, and the named ones."""

from dataclasses import dataclass, field

from engine.distributions.copulas import COPULAS
from engine.joint.conditionals import CONDITIONALS
from engine.registry import Registry

AUTOMATIC = "automatic"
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


@dataclass(frozen=True, kw_only=True)
class ModelSpec:
    """Each part is a name from its registry; the defaults are the recommended model.

    `conditional` says how the other variables depend on Hs (see `STRUCTURES`). A parametric one
    uses `centre`, `spread` and `classes`; a copula uses `other_marginal`. `fixed` holds
    coefficients that are given rather than fitted, under the names that the model prints, such as
    "hs.shape".
    """

    name: str = "Custom model"
    marginal: str = "empirical"
    estimator: str = "mle"
    conditional: str = "quantiles"
    centre: str = AUTOMATIC
    spread: str = AUTOMATIC
    classes: str = "adaptive"
    other_marginal: str = "empirical"
    fixed: dict[str, float] = field(default_factory=dict)

    @property
    def forms(self) -> tuple[str, str]:
        centre, spread = CONDITIONALS[self.conditional].forms
        return (
            centre if self.centre == AUTOMATIC else self.centre,
            spread if self.spread == AUTOMATIC else self.spread,
        )


RECOMMENDED = ModelSpec(name="Recommended")
# As in DNV-RP-C205, read from open implementations of it.
DNV = ModelSpec(
    name="DNV",
    marginal="weibull3",
    conditional="lognormal",
    centre="power",
    spread="exponential",
    classes="fixed",
)
# Haselsteiner et al. (2020).
OMAE2020 = ModelSpec(
    name="OMAE2020",
    marginal="exponentiated-weibull",
    estimator="tail",
    conditional="lognormal",
    centre="square-root",
    spread="hyperbolic",
    classes="fixed",
)

MODELS = Registry(
    "model",
    {
        "recommended": RECOMMENDED,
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
