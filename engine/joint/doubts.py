"""The uncertainty of a storm-based model's fit, as bands and intervals use it."""

import numpy as np
from scipy.special import ndtr

from engine.joint.model import JointModel
from engine.numerics import Array

SPREAD_DOUBT = 0.07  # relative error of the spread: 1 / √(2 n), for a flank's 100 or so storms


def hs_in_doubt(model: JointModel, first: Array, doubts: Array) -> Array:
    """Return Hs at the normal scores `first` (columns), for each score of its uncertainty (rows).
    The uncertainty fades out below the storms, where Hs is empirical."""
    assert model.storms
    periods = 1 / (model.population.events_per_year * ndtr(-first))
    own, curve = model.hs_exceeded(ndtr(-first)), model.storms.curve
    drawn = curve.level(periods, best_estimate=model.storms.best_estimate)
    ratios = np.array([curve.at_score(periods, doubt) for doubt in doubts]) / drawn
    return own * (1 + np.nan_to_num(ratios - 1) * np.clip(8 * periods, 0, 1))
