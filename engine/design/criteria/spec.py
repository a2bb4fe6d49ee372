"""The settings of the design criteria."""

from dataclasses import dataclass

from engine.design.criteria.part_rules import RULES
from engine.settings import Spec, setting


@dataclass(frozen=True, kw_only=True)
class CriteriaSpec(Spec):
    part_rule: str = setting(
        "each",
        "Rule for months and sectors",
        "How the values of m months or sectors follow from the return period T.",
        choices=RULES,
        flag="rule",
    )
    hs_step: float | None = setting(
        None,
        "Step in Hs",
        "Between the rows of the contour coordinates.",
        unit="m",
        limits=(0.05, 5),
        automatic="Automatic",
    )
