"""Joint models made of marginals and a vine of copulas (Zhang 2014, sections 5.3 and 6.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from engine.distributions.base import Distribution
from engine.distributions.copulas import Copula, Gaussian, fit_copula, rank_scores
from engine.errors import require_between
from engine.joint.model import JointModel, Term, marginal_term
from engine.numerics import Array, normal_nodes, solve_increasing
from engine.variables import Variable

_FURTHEST = 25.0  # normal scores stop here, so that the copulas stay finite


@dataclass(frozen=True, kw_only=True)
class VineModel(JointModel):
    """A canonical vine rooted at Hs: `copulas[i, j]` joins variables i and j, given all before i.
    With two variables it is one copula."""

    marginals: tuple[Distribution, ...]
    copulas: Mapping[tuple[int, int], Copula]

    def from_normal(self, u: Array) -> Array:
        columns = []
        for j, marginal in enumerate(self.marginals):
            score = u[..., j]
            for i in reversed(range(j)):
                score = self.copulas[i, j].from_score(u[..., i], score)
            columns.append(marginal.from_normal(score))
        return np.stack(columns, axis=-1)

    def _climb(self, x: Array, *, density: bool) -> tuple[list[Array], Array]:
        """The independent normal scores of x and, if asked for, the copulas' log density."""
        scores = [
            m.to_normal(x[..., j]).clip(-_FURTHEST, _FURTHEST) for j, m in enumerate(self.marginals)
        ]
        total = np.zeros(x.shape[:-1])
        for i, j in combinations(range(len(scores)), 2):
            if density:
                total += self.copulas[i, j].logpdf(scores[i], scores[j])
            scores[j] = self.copulas[i, j].score(scores[i], scores[j]).clip(-_FURTHEST, _FURTHEST)
        return scores, total

    def to_normal(self, x: Array) -> Array:
        return np.stack(self._climb(x, density=False)[0], axis=-1)

    def logpdf(self, x: Array) -> Array:
        own = sum(marginal.logpdf(x[..., j]) for j, marginal in enumerate(self.marginals))
        return self._climb(x, density=True)[1] + own

    def pair(self) -> JointModel:
        first = {(0, 1): self.copulas[0, 1]}
        return replace(
            self, variables=self.variables[:2], marginals=self.marginals[:2], copulas=first
        )

    def terms(self) -> tuple[Term, ...]:
        terms = list(map(marginal_term, self.variables, self.marginals))
        for (i, j), copula in self.copulas.items():
            first, second = self.variables[i], self.variables[j]
            given = f" given {', '.join(v.symbol for v in self.variables[:i])}" if i else ""
            quantity = f"{first.symbol} and {second.symbol}{given}: {copula.label}"
            terms.append(Term(quantity, copula.equation, {theta_name(first, second): copula.theta}))
        return tuple(terms)


def theta_name(first: Variable, second: Variable) -> str:
    return f"{first.key}.{second.key}.theta"


def given_copula(family: type[Copula], theta: float) -> Copula:
    require_between(theta, *family.limits, f"The theta of the {family.label}", "fixed")
    return family(theta or 1e-9)


def fit_vine(
    points: Array,
    variables: Sequence[Variable],
    families: list[type[Copula]],
    fixed: Mapping[str, float],
) -> dict[tuple[int, int], Copula]:
    """Fit each pair's best copula to the ranks, so that a poor marginal does not spoil it."""
    scores, copulas = [rank_scores(column) for column in points.T], {}
    for i, j in combinations(range(len(scores)), 2):
        copula = fit_copula(families, scores[i], scores[j])
        if (name := theta_name(variables[i], variables[j])) in fixed:
            copula = given_copula(type(copula), fixed[name])
        copulas[i, j] = copula
        if len(scores) > 2:
            scores[j] = copula.score(scores[i], scores[j])
    return copulas


def fit_nataf(
    points: Array,
    variables: Sequence[Variable],
    marginals: Sequence[Distribution],
    fixed: Mapping[str, float],
) -> dict[tuple[int, int], Copula]:
    """The Gaussian copula that keeps the data's linear correlations (Zhang, Eq. 5.6)."""
    nodes, weights = normal_nodes(32)
    observed, partial = np.corrcoef(points.T), np.eye(len(marginals))

    def standard(k: int, scores: Array) -> Array:
        values = marginals[k].from_normal(nodes)
        mean = weights @ values
        return (marginals[k].from_normal(scores) - mean) / np.sqrt(weights @ (values - mean) ** 2)

    pairs = list(combinations(range(len(marginals)), 2))
    for i, j in pairs:

        def excess(rho: Array, i: int = i, j: int = j) -> Array:
            second = standard(j, Gaussian(rho).from_score(nodes[:, None], nodes))
            return (weights * standard(i, nodes)) @ second @ weights - observed[i, j]

        partial[i, j] = solve_increasing(excess, *Gaussian.limits)
    for k in range(len(marginals)):  # a vine takes partial correlations
        for i, j in combinations(range(k + 1, len(marginals)), 2):
            a, b = partial[k, i], partial[k, j]
            rho = (partial[i, j] - a * b) / np.sqrt((1 - a**2) * (1 - b**2))
            partial[i, j] = np.clip(rho, *Gaussian.limits)
    copulas = {}
    for i, j in pairs:
        theta = fixed.get(theta_name(variables[i], variables[j]), float(partial[i, j]))
        copulas[i, j] = given_copula(Gaussian, theta)
    return copulas
