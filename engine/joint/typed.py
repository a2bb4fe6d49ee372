"""Joint models whose every coefficient is given, as in a metocean report."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.copulas import COPULAS, Gaussian
from engine.distributions.estimators import build_marginal, parameter_names
from engine.errors import InputError, Note
from engine.joint import pca
from engine.joint.chain import ConditionalModel
from engine.joint.conditionals import CONDITIONALS, ParametricConditional
from engine.joint.dependence import FORMS, Dependence
from engine.joint.description import parts_in_words
from engine.joint.events import variables_of
from engine.joint.model import JointModel, Population, under
from engine.joint.spec import COPULA_MODELS, STORMS, STRUCTURES, ModelSpec
from engine.joint.vine import VineModel, given_copula, theta_name
from engine.numerics import Array
from engine.variables import Variable


def coefficient_names(spec: ModelSpec, variables: Sequence[Variable]) -> list[str]:
    """The names of the coefficients that a model of this recipe needs."""
    STRUCTURES.require(spec.conditional)
    if spec.conditional == "pca":
        return [f"pca.{name}" for name in pca.COEFFICIENTS]
    copula = spec.conditional in COPULA_MODELS
    marginals = (spec.marginal, spec.other_marginal) if copula else (spec.marginal,)
    if spec.conditional in ("quantiles", "vine") or {"empirical", STORMS} & set(marginals):
        raise InputError(
            "A typed-in model has no data for empirical parts. Choose a parametric marginal, and a "
            "parametric conditional or one copula.",
            about="marginal" if spec.marginal in ("empirical", STORMS) else "conditional",
        )
    names = [f"hs.{name}" for name in parameter_names(spec.marginal)]
    if copula:
        for v in variables[1:]:
            names += [f"{v.key}.{name}" for name in parameter_names(spec.other_marginal)]
        return names + [theta_name(*pair) for pair in combinations(variables, 2)]
    for v in variables[1:]:
        for part, form in zip(("centre", "spread"), spec.forms, strict=True):
            names += [f"{v.key}.{part}.{name}" for name in FORMS[form].coefficients]
    return names + [f"{a.key}.{b.key}.rho" for a, b in combinations(variables[1:], 2)]


def typed_model(
    spec: ModelSpec,
    *,
    variables: tuple[str, ...] = ("tp",),
    hours: float = 3.0,
    storms_per_year: float | None = None,
    notes: tuple[Note, ...] = (),
) -> JointModel:
    """Build a joint model from given coefficients, without data.

    Args:
        spec: A parametric model with every coefficient in `fixed`.
        variables: The keys of the variables besides Hs.
        hours: The sea-state duration, in hours.
        storms_per_year: The annual rate for a model of storm peaks; None for all sea states.
        notes: Notes to attach, such as the source.

    Returns:
        The joint model.
    """
    chosen, given = variables_of(variables), spec.fixed
    names = coefficient_names(spec, chosen)
    if missing := [name for name in names if name not in given]:
        text = f"A typed-in model needs every coefficient. Add: {', '.join(missing)}."
        raise InputError(text, about="fixed")
    require_known(given, names)
    population = Population.all_states(hours)
    if storms_per_year:
        population = Population("storm peaks", storms_per_year, hours, peaks=True)
    common: dict[str, Any] = {
        "name": spec.name,
        "parts": parts_in_words(spec, chosen, typed=True),
        "variables": chosen,
        "population": population,
        "notes": notes,
    }

    def marginal(name: str, of: Variable) -> Distribution:
        parameters = {key: given[f"{of.key}.{key}"] for key in parameter_names(name)}
        return build_marginal(name, parameters, 0.0 if of.positive else None)

    if spec.conditional == "pca":
        require_two_positive(chosen)
        return pca.PrincipalComponentModel(coefficients=pca.checked(under("pca", given)), **common)
    first = marginal(spec.marginal, chosen[0])
    if spec.conditional not in CONDITIONALS:
        family = COPULAS.get(spec.conditional, Gaussian)
        marginals = (first, *(marginal(spec.other_marginal, of) for of in chosen[1:]))
        copulas = {
            (i, j): given_copula(family, given[theta_name(chosen[i], chosen[j])])
            for i, j in combinations(range(len(chosen)), 2)
        }
        return VineModel(marginals=marginals, copulas=copulas, **common)
    conditionals = tuple(
        ParametricConditional(
            spec.conditional,
            Dependence(spec.forms[0], under(f"{of.key}.centre", given)),
            Dependence(spec.forms[1], under(f"{of.key}.spread", given)),
            of.positive,
        )
        for of in chosen[1:]
    )
    others = [v.key for v in chosen[1:]]
    correlation = correlation_matrix(others, given) if len(others) > 1 else None
    return ConditionalModel(
        marginal=first, conditionals=conditionals, correlation=correlation, **common
    )


def require_known(given: Iterable[str], known: Sequence[str]) -> None:
    if unknown := [name for name in given if name not in known]:
        text = f"This model has no coefficient “{unknown[0][:40]}” to fix."
        raise InputError(f"{text} It has {', '.join(known)}.", about="fixed")


def require_two_positive(variables: Sequence[Variable]) -> None:
    if len(variables) != 2 or not variables[1].positive:
        text = "The principal-component model is for Hs and one positive variable."
        raise InputError(f"{text} Choose another model.", about="model")


def correlation_matrix(keys: Sequence[str], values: Mapping[str, float]) -> Array:
    matrix = np.eye(len(keys))
    for i, j in combinations(range(len(keys)), 2):
        matrix[i, j] = matrix[j, i] = values[f"{keys[i]}.{keys[j]}.rho"]
    if np.linalg.eigvalsh(matrix).min() <= 1e-6:
        text = "These correlations cannot all hold. Each must be inside −1 to 1."
        raise InputError(text, about="fixed")
    return matrix
