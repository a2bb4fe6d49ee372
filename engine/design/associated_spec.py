"""The settings of associated values, and of the sea states for wind turbines."""

from dataclasses import dataclass

from engine.settings import Spec


@dataclass(frozen=True, kw_only=True)
class AssociatedSpec(Spec):
    pass
