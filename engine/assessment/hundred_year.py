"""The 100-year Hs, a model's headline figure."""

from dataclasses import dataclass

import numpy as np

from engine.assessment.soundness import is_unsound
from engine.joint.model import JointModel

_YEARS = 100.0


@dataclass(frozen=True)
class HundredYearHs:
    """The 100-year Hs (NaN if events are too rare), and its 90 % interval if there is one."""

    hs: float
    interval: tuple[float, ...] | None
    is_unsound: bool

    @classmethod
    def from_model(cls, model: JointModel) -> "HundredYearHs":
        hs = float(model.hs_levels(np.array([_YEARS]))[0])
        interval = tuple(model.storms.curve.interval(_YEARS).tolist()) if model.storms else None
        return cls(hs, interval, is_unsound(model.variables[0], hs, _YEARS, None))
