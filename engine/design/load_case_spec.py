"""The settings of the load cases that are handed to a simulator."""

from dataclasses import dataclass

from engine.settings import Spec


@dataclass(frozen=True, kw_only=True)
class LoadCaseSpec(Spec):
    pass
