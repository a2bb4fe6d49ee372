"""The parts of a custom model in words, for captions and legends."""

from collections.abc import Sequence

from engine.distributions.estimators import ESTIMATORS, parameter_names
from engine.distributions.marginals import MARGINALS
from engine.errors import counted
from engine.joint.conditionals import CONDITIONALS
from engine.joint.spec import COPULA_MODELS, HS_MARGINALS, STORMS, STRUCTURES, ModelSpec
from engine.settings import label_of
from engine.variables import PERIODS, Variable


def parts_in_words(spec: ModelSpec, variables: Sequence[Variable], *, typed: bool = False) -> str:
    """Describe a custom model, as in "Gamma (moments) with lognormal Tp", or return "" for a named
    one. `spec` is the one actually fitted, after any fallback."""
    if spec.name != ModelSpec.name:
        return ""
    text = STRUCTURES["pca"]
    if spec.conditional != "pca":
        text = f"{_marginal(spec)} with {_dependence(spec, variables[1:], typed)}"
    if typed:
        return f"{text}, typed in"
    return f"{text}, {counted(len(spec.fixed), 'coefficient')} fixed" if spec.fixed else text


def _named(of: Variable) -> str:
    return of.symbol if of.key in PERIODS else of.name


def _marginal(spec: ModelSpec) -> str:
    label = label_of(HS_MARGINALS[spec.marginal])
    names = () if spec.marginal == STORMS else parameter_names(spec.marginal)
    if all(f"hs.{name}" in spec.fixed for name in names):
        return label  # the estimator had nothing to fit
    return f"{label} ({ESTIMATORS[spec.estimator].in_sentence})"


def _dependence(spec: ModelSpec, others: Sequence[Variable], typed: bool) -> str:
    if spec.conditional == "quantiles":
        return f"smoothed quantiles of {' and '.join(map(_named, others))}"
    if spec.conditional not in COPULA_MODELS:
        return " and ".join(
            _conditional(spec if typed else spec.suited_to(of), of) for of in others
        )
    copula = {"nataf": "Nataf model", "vine": "vine of copulas"}.get(spec.conditional)
    names = [spec.other_marginal if typed else spec.marginal_of(of) for of in others]
    marginals = " and ".join(
        f"{_named(of)} ({MARGINALS[name].in_sentence or MARGINALS[name].label})"
        for of, name in zip(others, names, strict=True)
    )
    return f"{copula or COPULA_MODELS[spec.conditional]} to {marginals}"


def _conditional(spec: ModelSpec, of: Variable) -> str:
    family = CONDITIONALS[spec.conditional]
    text = family.in_sentence.format(_named(of))
    if spec.forms == family.forms:
        return text
    return f"{text} ({spec.forms[0]} centre, {spec.forms[1]} spread)"
