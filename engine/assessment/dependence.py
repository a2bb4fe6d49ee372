"""Measures of overall and tail dependence between two variables: Zhang (2014), section 5.3."""

from dataclasses import dataclass

import numpy as np

from engine.joint.events import Events
from engine.joint.model import JointModel
from engine.numerics import Array, lattice

TAIL_SHARE = 0.05
_MOST_PAIRS = 50_000


@dataclass(frozen=True)
class Dependence:
    """Pearson's correlation, Kendall's tau (Eq. 5.20) and Spearman's rho (Eq. 5.21). A tail measure
    is the chance that one variable is in its outer `TAIL_SHARE`, given that the other is; it is
    that share itself where they are independent."""

    pearson: float
    kendall: float
    spearman: float
    upper_tail: float
    lower_tail: float

    @classmethod
    def between(cls, x: Array, y: Array) -> "Dependence":
        from scipy.stats import kendalltau, rankdata

        u, v = (rankdata([x, y], axis=1) - 0.5) / len(x)

        def together(first: Array, second: Array) -> float:
            return float((first & second).sum() / max((first.sum() + second.sum()) / 2, 1))

        return cls(
            float(np.corrcoef(x, y)[0, 1]),
            float(kendalltau(x, y).statistic),
            float(np.corrcoef(u, v)[0, 1]),
            together(u > 1 - TAIL_SHARE, v > 1 - TAIL_SHARE),
            together(u < TAIL_SHARE, v < TAIL_SHARE),
        )


def dependence_on_hs(model: JointModel, events: Events | None) -> dict[str, list[Dependence]]:
    """Return each other variable's dependence on Hs, by symbol: in the model, then the data."""
    model = model.of_all_states
    with np.errstate(all="ignore"):
        samples = [model.from_normal(lattice(10_946, len(model.variables)))]
    if events:
        samples.append(events.points[:: len(events.points) // _MOST_PAIRS + 1])
    return {
        of.symbol: [Dependence.between(points[:, 0], points[:, column]) for points in samples]
        for column, of in enumerate(model.variables[1:], 1)
    }
