"""The linear and slow-drift models against time-domain simulation.

python -m benchmarks.time_domain
"""

import numpy as np

from engine import SeaStates
from engine.response.linear import LinearResponse
from engine.response.spectra import Spectrum
from tests.engine.response import time_domain
from tests.engine.response.floaters import FLOATERS, floater

RUNS = 400


def report(case: str, ours: list[float], simulated: tuple[float, ...]) -> None:
    print(f"{case:34}", *(f"{a:7.3f} /{b:7.3f} " for a, b in zip(ours, simulated, strict=True)))


def main() -> None:
    print(
        f"{'model / simulated':34}",
        *(
            f"{name:17}"
            for name in ("mean", "deviation", "skewness", "kurtosis", "median max", "90 % max")
        ),
    )
    states, fractiles = SeaStates({"hs": 10.0, "tp": 12.0}), np.array([0.5, 0.9])
    for period, damping in ((8, 0.2), (12, 0.05)):
        response = LinearResponse.oscillator(period, damping, Spectrum())
        ours = [
            0,
            np.sqrt(response.moments(states)[0]),
            0,
            3,
            *response.quantile(states, fractiles),
        ]
        report(
            f"linear, {period} s, {damping:.0%}",
            ours,
            time_domain.linear(10, 12, period, damping, RUNS),
        )
    for period, damping, gain in FLOATERS:
        drifting, simulate = floater(period, damping, gain)
        ours = [*drifting.moments(states)[:4], *drifting.quantile(states, fractiles)]
        report(f"drift, {period} s, {damping:.0%}, RAO {gain}", ours, simulate(RUNS))


if __name__ == "__main__":
    main()
