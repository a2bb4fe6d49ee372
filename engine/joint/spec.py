"""What to fit: a model's recipe, and the named ones."""

from dataclasses import dataclass, replace

from engine.registry import Registry


@dataclass(frozen=True, kw_only=True)
class ModelSpec:
    """Each part is a name from its registry."""

    name: str = "Custom model"
    marginal: str = "exponentiated-weibull"
    estimator: str = "tail"
    conditional: str = "lognormal"
    centre: str = "square-root"
    spread: str = "hyperbolic"


# As in DNV-RP-C205, read from open implementations of it.
DNV = ModelSpec(
    name="DNV", marginal="weibull3", estimator="mle", centre="power", spread="exponential"
)
# Haselsteiner et al. (2020).
OMAE2020 = ModelSpec(name="OMAE2020")
RECOMMENDED = replace(OMAE2020, name="Recommended")

MODELS = Registry("model", {"recommended": RECOMMENDED, "dnv": DNV, "omae2020": OMAE2020})
