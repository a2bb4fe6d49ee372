"""What the report holds."""

from dataclasses import dataclass

from engine.settings import Spec


@dataclass(frozen=True, kw_only=True)
class ReportSpec(Spec):
    pass
