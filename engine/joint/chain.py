"""Joint models made of a marginal for Hs and one conditional distribution per further variable."""

from dataclasses import asdict, dataclass
from typing import Any, Protocol, cast

import numpy as np

from engine.distributions.base import Distribution
from engine.joint.model import JointModel, Term
from engine.numerics import Array
from engine.variables import Variable


class Conditional(Protocol):
    def given(self, hs: Array) -> Distribution: ...

    def terms(self, of: Variable) -> tuple[Term, ...]: ...


def marginal_term(of: Variable, distribution: Distribution) -> Term:
    quantity = f"{of.symbol}: {distribution.label}"
    return Term(quantity, distribution.equation, asdict(cast(Any, distribution)))


@dataclass(frozen=True, kw_only=True)
class ConditionalModel(JointModel):
    """f(hs, y, ...) = f(hs) f(y | hs) ...; Winterstein et al. (1993), Eq. 8."""

    marginal: Distribution
    conditionals: tuple[Conditional, ...]

    def from_normal(self, u: Array) -> Array:
        hs = self.marginal.from_normal(u[..., 0])
        rest = [c.given(hs).from_normal(u[..., i]) for i, c in enumerate(self.conditionals, 1)]
        return np.stack([hs, *rest], axis=-1)

    def to_normal(self, x: Array) -> Array:
        hs = x[..., 0]
        rest = [c.given(hs).to_normal(x[..., i]) for i, c in enumerate(self.conditionals, 1)]
        return np.stack([self.marginal.to_normal(hs), *rest], axis=-1)

    def logpdf(self, x: Array) -> Array:
        hs = x[..., 0]
        rest = [c.given(hs).logpdf(x[..., i]) for i, c in enumerate(self.conditionals, 1)]
        return self.marginal.logpdf(hs) + sum(rest)

    def terms(self) -> tuple[Term, ...]:
        pairs = zip(self.conditionals, self.variables[1:], strict=True)
        rest = [term for conditional, of in pairs for term in conditional.terms(of)]
        return (marginal_term(self.variables[0], self.marginal), *rest)
