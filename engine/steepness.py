"""Wave steepness and its design limit."""

from collections.abc import Mapping

import numpy as np

from engine.numerics import GRAVITY, Array, Values

# DNV-RP-C205, as open implementations give it: periods in seconds, and the limit at each.
_LIMITS = {"tp": ((8, 15), (1 / 15, 1 / 25)), "tz": ((6, 12), (1 / 10, 1 / 15))}


def steepness(hs: Values, period: Values) -> Array:
    """Return the steepness, 2π Hs / (g T²)."""
    with np.errstate(all="ignore"):
        return 2 * np.pi * np.asarray(hs) / (GRAVITY * np.square(period))


def steepness_limit(period: Values, kind: str) -> Array:
    """Return the limit. Te and Tm have none published, so they get Tz's, the looser one."""
    return np.interp(np.asarray(period), *_LIMITS.get(kind, _LIMITS["tz"]))


def steepest_hs(period: Values, kind: str) -> Array:
    """The highest Hs that the limit allows at each period."""
    return steepness_limit(period, kind) * GRAVITY * np.square(period) / (2 * np.pi)


def shortest_period(hs: Values, kind: str) -> Array:
    """The inverse of `steepest_hs`."""
    periods = np.linspace(0, 60, 3001)
    return np.interp(np.asarray(hs), steepest_hs(periods, kind), periods)


def is_beyond_limit(state: Mapping[str, float]) -> bool:
    """True if a sea state with Tp or Tz exceeds the steepness limit by over 1 %."""
    return any(state["hs"] > 1.01 * steepest_hs(state[k], k) for k in _LIMITS if k in state)
