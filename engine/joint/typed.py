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
from engine.joint.model import JointModel, Population, under
from engine.joint.populations import variables_of
from engine.joint.spec import COPULA_MODELS, STRUCTURES, ModelSpec
from engine.joint.vine import VineModel, given_copula, theta_name
from engine.numerics import Array
from engine.variables import Variable


def coefficient_names(spec: ModelSpec, variables: Sequence[Variable]) -> list[str]:
    """What a model of this recipe needs."""
    STRUCTURES.require(spec.conditional)
    if spec.conditional == "pca":
        return [f"pca.{name}" for name in pca.COEFFICIENTS]
    copula = spec.conditional in COPULA_MODELS
    if spec.conditional in ("quantiles", "vine") or "empirical" in (
        spec.marginal,
        copula and spec.other_marginal,
    ):
        raise InputError(
            "A typed-in model has no data for empirical parts. Choose a parametric marginal, and a "
            "parametric conditional or one copula.",
            about="marginal" if spec.marginal == "empirical" else "conditional",
        )
    names = [f"hs.{name}" for name in parameter_names(spec.marginal)]
    if copula:
        names += [
            f"{v.key}.{name}"
            for v in variables[1:]
            for name in parameter_names(spec.other_marginal)
        ]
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
    """The model whose coefficients are `spec.fixed`: of all sea states, or of storm peaks."""
    chosen, k = variables_of(variables), spec.fixed
    names = coefficient_names(spec, chosen)
    if missing := [name for name in names if name not in k]:
        raise InputError(
            f"A typed-in model needs every coefficient. Add: {', '.join(missing)}.", about="fixed"
        )
    require_known(k, names)
    population = Population.all_states(hours)
    if storms_per_year:
        population = Population("storm peaks", storms_per_year, hours, peaks=True)
    common: dict[str, Any] = {
        "name": spec.name,
        "variables": chosen,
        "population": population,
        "notes": notes,
    }

    def marginal(name: str, of: Variable) -> Distribution:
        parameters = {p: k[f"{of.key}.{p}"] for p in parameter_names(name)}
        return build_marginal(name, parameters, 0.0 if of.positive else None)

    if spec.conditional == "pca":
        require_two_positive(chosen)
        return pca.PrincipalComponentModel(k=pca.checked(under("pca", k)), **common)
    first = marginal(spec.marginal, chosen[0])
    if spec.conditional not in CONDITIONALS:
        family = COPULAS.get(spec.conditional, Gaussian)
        pairs = combinations(range(len(chosen)), 2)
        return VineModel(
            marginals=(first, *(marginal(spec.other_marginal, of) for of in chosen[1:])),
            copulas={
                (i, j): given_copula(family, k[theta_name(chosen[i], chosen[j])]) for i, j in pairs
            },
            **common,
        )
    conditionals = tuple(
        ParametricConditional(
            spec.conditional,
            Dependence(spec.forms[0], under(f"{of.key}.centre", k)),
            Dependence(spec.forms[1], under(f"{of.key}.spread", k)),
            of.positive,
        )
        for of in chosen[1:]
    )
    correlation = correlation_matrix([v.key for v in chosen[1:]], k) if len(chosen) > 2 else None
    return ConditionalModel(
        marginal=first, conditionals=conditionals, correlation=correlation, **common
    )


def require_known(given: Iterable[str], known: Sequence[str]) -> None:
    if unknown := [name for name in given if name not in known]:
        raise InputError(
            f"This model has no coefficient “{unknown[0][:40]}” to fix. It has {', '.join(known)}.",
            about="fixed",
        )


def require_two_positive(variables: Sequence[Variable]) -> None:
    if len(variables) != 2 or not variables[1].positive:
        raise InputError(
            "The principal-component model is for Hs and one positive variable. Choose another "
            "model.",
            about="model",
        )


def correlation_matrix(keys: Sequence[str], values: Mapping[str, float]) -> Array:
    matrix = np.eye(len(keys))
    for i, j in combinations(range(len(keys)), 2):
        matrix[i, j] = matrix[j, i] = values[f"{keys[i]}.{keys[j]}.rho"]
    if np.linalg.eigvalsh(matrix).min() <= 1e-6:
        raise InputError(
            "These correlations cannot all hold. Each must be inside −1 to 1.", about="fixed"
        )
    return matrix
