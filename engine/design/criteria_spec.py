"""The settings of the design criteria."""

from dataclasses import dataclass

from engine.settings import Spec


@dataclass(frozen=True, kw_only=True)
class CriteriaSpec(Spec):
    pass
