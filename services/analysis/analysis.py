"""Run a study. Pages, downloads, the command line and Python all get their numbers here."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from engine.errors import InputError
from services.analysis.checks import CheckedStages
from services.study.parts import NO_RESPONSE

if TYPE_CHECKING:  # each is imported when it is first used, so that a command starts quickly
    from services.analysis.associated import AssociatedStages, TurbineStages
    from services.analysis.criteria import CriteriaStages
    from services.analysis.extremes import ExtremeStages
    from services.analysis.load_cases import LoadCaseStages


class Analysis(CheckedStages):
    """All the results of one study. Every topic is reached from here."""

    @cached_property
    def extremes(self) -> "ExtremeStages":
        from services.analysis.extremes import ExtremeStages

        return ExtremeStages(self)

    @cached_property
    def criteria(self) -> "CriteriaStages":
        from services.analysis.criteria import CriteriaStages

        return CriteriaStages(self)

    @cached_property
    def associated(self) -> "AssociatedStages":
        from services.analysis.associated import AssociatedStages

        return AssociatedStages(self)

    @cached_property
    def turbines(self) -> "TurbineStages":
        from services.analysis.associated import TurbineStages

        return TurbineStages(self)

    @cached_property
    def load_cases(self) -> "LoadCaseStages":
        from services.analysis.load_cases import LoadCaseStages

        return LoadCaseStages(self)

    def possible_part(self) -> tuple["Analysis", list[InputError]]:
        """Return the study without the return periods, response and overlays that fail, and why."""
        possible, errors = [], []
        for years in self.study.return_periods:
            try:
                _ = self.contour(years).value
                possible.append(years)
            except InputError as error:
                errors.append(error)
        if not possible:
            raise errors[0]
        part = self.varied(replace(self.study, return_periods=tuple(possible), rank=False))
        errors = errors[:1]
        for stage, without in _OPTIONAL_STAGES:
            try:
                stage(part)
            except InputError as error:
                part = part.varied(part.study.updated(without))
                errors.append(error)
        return part, errors


# Each stage, and the changes that leave it out of a study.
_OPTIONAL_STAGES: list[tuple[Callable[[Analysis], object], dict[str, object]]] = [
    (lambda analysis: analysis.design_notes, {"response.kind": NO_RESPONSE}),
    (lambda analysis: analysis.overlays, {"compare": ()}),
]
