import numpy as np
from pytest import approx
from scipy import stats

from engine.design.long_term import directional_failure
from engine.design.long_term.reliability import ReliabilitySpec
from engine.extremes.classical import cells
from engine.response.waves import JacketShear


def test_failure_agrees_with_integration_and_is_least_with_the_strong_side_to_the_storms(northerly):
    found, jacket, spec = (
        cells.fit_cells(northerly),
        JacketShear(c1=0.03, c2=2, c3=5, current=0.5),
        ReliabilitySpec(),
    )
    capacity = float(jacket.shear(1.9 * 14, jacket.current))
    result = directional_failure.failure_by_heading(found, jacket, [capacity], 0, spec)
    u = np.linspace(-8, 8, 4001)
    hs = jacket.height(spec.resistance(capacity).from_normal(u), jacket.current) / 1.9
    exact = np.trapezoid(-np.expm1(-found.cell(0, 3).exceedances(hs)) * stats.norm.pdf(u), u)
    assert result.sampled[0, 3] == approx(exact, rel=0.06)
    assert result.form[0, 3] == approx(exact, rel=0.3)
    uneven = directional_failure.failure_by_heading(
        found, jacket, [capacity, 0.6 * capacity], 0, spec
    )
    assert np.cos(np.radians(directional_failure.ORIENTATIONS[uneven.total_sampled.argmin()])) > 0.9
    assert uneven.total_sampled[18] > 3 * uneven.total_sampled[0]
