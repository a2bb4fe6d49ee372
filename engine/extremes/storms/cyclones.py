"""Weigh the models with and without tropical cyclones, by the user's answer or by the record."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from engine.extremes.storms.posterior import FREQUENT, OCCASIONAL, Cyclones, Draws, Evidence, sample
from engine.numerics import Values

# Between these Bayes factors for cyclones a record is inconclusive. Their share of the model then
# rises with the log of the factor, so that no one month of data switches it on. Records without
# cyclones have 0.1 to 0.6, where even a small share would raise the 10,000-year Hs by a seventh.
INCONCLUSIVE = 1.0, 20.0
_SEASONLESS = 0.15  # prior probability that cyclones have no single season (Bay of Bengal)


@dataclass(frozen=True)
class Posterior:
    """The draws of the chosen models, and each model's share of them by its answer. `bayes_factor`
    is the record's own evidence for cyclones in most years against none."""

    draws: Draws
    shares: dict[str, float]
    bayes_factor: float


def variants(evidence: Evidence, answer: str) -> Iterator[tuple[Evidence, Cyclones, float]]:
    """Yield the forms of the model for one answer, each with the log of its prior probability."""
    if answer == "no":
        yield evidence, "none", 0.0
        return
    evidence = replace(evidence, prior=FREQUENT if answer == "yes" else OCCASIONAL)
    yield evidence, "seasonal", float(np.log(1 - _SEASONLESS))
    yield evidence, "all-year", float(np.log(_SEASONLESS))


def shares(
    evidence: Evidence, answer: str, log_evidence: Callable[[str], Any]
) -> dict[str, Values]:
    """Return the share of each answer's model. `log_evidence` gives its log marginal likelihood."""
    if answer != "auto":
        return {answer: 1.0}
    if evidence.tropical is not None:  # one is known to have come, so only how often is open
        frequent = 0.5 + 0.5 * np.tanh((log_evidence("yes") - log_evidence("occasional")) / 2)
        return {"occasional": 1 - frequent, "yes": frequent}
    way = np.interp(log_evidence("yes") - log_evidence("no"), np.log(INCONCLUSIVE), (0, 1))
    frequent = way**2 * (3 - 2 * way)  # a flat start, since the first per cent moves the far tail
    return {"no": 1 - frequent, "yes": frequent}


def _fit(evidence: Evidence, answer: str) -> tuple[Draws, float]:
    """Return the draws of the likelier form of one answer's model, and its log evidence."""
    fits = [(*sample(own, kind), prior) for own, kind, prior in variants(evidence, answer)]
    logs = np.array([log + prior for _, log, prior in fits])
    return fits[logs.argmax()][0], float(np.logaddexp.reduce(logs))


def blended(evidence: Evidence, shares: Mapping[str, float]) -> Draws:
    """Return draws with these `shares` of each answer's model, as another variable's fit chose."""
    draws, *other = (_fit(evidence, name)[0] for name, share in shares.items() if share)
    return draws.mixed(other[0], shares["yes"]) if other else draws


def storm_posterior(evidence: Evidence, answer: str) -> Posterior:
    @cache
    def fit(name: str, *, labelled: bool) -> tuple[Draws, float]:
        return _fit(evidence if labelled else replace(evidence, tropical=None), name)

    labelled = evidence.tropical is not None
    weights = shares(evidence, answer, lambda name: fit(name, labelled=labelled)[1])
    draws, *other = (fit(name, labelled=labelled)[0] for name in weights)
    draws = draws.mixed(other[0], float(weights["yes"])) if other else draws
    odds = fit("yes", labelled=False)[1] - fit("no", labelled=False)[1]
    own_shares = {name: float(share) for name, share in weights.items()}
    return Posterior(draws, own_shares, float(np.exp(np.clip(odds, -100, 100))))
