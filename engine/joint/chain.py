"""Joint models made of a marginal for Hs and one conditional distribution per further variable."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Protocol

import numpy as np

from engine.distributions.base import Distribution, normal_logpdf
from engine.joint.model import JointModel, Term, marginal_term
from engine.numerics import Array
from engine.variables import Variable

_FURTHEST = 38  # the normal score whose tail probability is about the smallest float


class Conditional(Protocol):
    def given(self, hs: Array) -> Distribution: ...

    def terms(self, of: Variable) -> tuple[Term, ...]: ...


@dataclass(frozen=True, kw_only=True)
class ConditionalModel(JointModel):
    """The model f(hs, y) = f(hs) f(y | hs): Winterstein et al. (1993), Eq. 8.

    With three or more variables, `correlation` links the conditional normal scores: at a given Hs,
    a short period goes with a strong wind.
    """

    marginal: Distribution
    conditionals: tuple[Conditional, ...]
    correlation: Array | None = None

    def from_normal(self, u: Array) -> Array:
        hs, scores = self.marginal.from_normal(u[..., 0]), u[..., 1:]
        if self.correlation is not None:
            scores = scores @ np.linalg.cholesky(self.correlation).T
        rest = [c.given(hs).from_normal(scores[..., i]) for i, c in enumerate(self.conditionals)]
        return np.stack([hs, *rest], axis=-1)

    def _scores(self, x: Array) -> Array:
        hs = x[..., 0]
        scores = [c.given(hs).to_normal(x[..., i]) for i, c in enumerate(self.conditionals, 1)]
        return np.stack(scores, axis=-1)

    def _independent(self, scores: Array) -> Array:
        if self.correlation is None:
            return scores
        root = np.linalg.cholesky(self.correlation)
        return np.clip(scores, -_FURTHEST, _FURTHEST) @ np.linalg.inv(root).T

    def to_normal(self, x: Array) -> Array:
        first = self.marginal.to_normal(x[..., :1])
        return np.concatenate([first, self._independent(self._scores(x))], axis=-1)

    def logpdf(self, x: Array) -> Array:
        hs = x[..., 0]
        rest = [c.given(hs).logpdf(x[..., i]) for i, c in enumerate(self.conditionals, 1)]
        total = self.marginal.logpdf(hs) + sum(rest)
        if self.correlation is None:
            return total
        scores = np.clip(self._scores(x), -_FURTHEST, _FURTHEST)
        change = normal_logpdf(self._independent(scores)) - normal_logpdf(scores)
        return total + change.sum(axis=-1) - np.linalg.slogdet(self.correlation)[1] / 2

    def pair(self) -> JointModel:
        return replace(
            self, variables=self.variables[:2], conditionals=self.conditionals[:1], correlation=None
        )

    def terms(self) -> tuple[Term, ...]:
        others = self.variables[1:]
        terms = [marginal_term(self.variables[0], self.marginal)]
        for conditional, of in zip(self.conditionals, others, strict=True):
            terms += conditional.terms(of)
        if self.correlation is not None:
            values = {
                f"{others[i].key}.{others[j].key}.rho": float(self.correlation[i, j])
                for i, j in combinations(range(len(others)), 2)
            }
            terms.append(Term("Given Hs", "correlation of the normal scores", values))
        return tuple(terms)
