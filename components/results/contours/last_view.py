"""The page's memory of its last figure, so that a change can be seen."""

from dataclasses import asdict, dataclass
from typing import Any

from engine.design.isolines import Extent
from services.analysis.analysis import Analysis
from services.analysis.headline import Ghost
from services.compute.cache import key_of
from services.study.study import Study


@dataclass(frozen=True)
class LastView:
    """The last figure drawn. `basis` is its study's token, and `before` the token before that. Its
    `extent` is kept while the `frame` stays the same."""

    source: str = ""
    basis: str = ""
    before: str = ""
    frame: str = ""
    extent: tuple[Any, Any] | None = None

    @classmethod
    def recalled(cls, kept: dict[str, Any] | None, analysis: Analysis) -> "LastView":
        """Return the last view, or an empty one if the data have changed. Pins compare those."""
        return cls(**kept) if kept and kept["source"] == analysis.study.source else cls()

    def _earlier(self, analysis: Analysis) -> str:
        return self.before if _token(analysis) == self.basis else self.basis

    def ghost(self, analysis: Analysis) -> Ghost | None:
        token = self._earlier(analysis)
        return Ghost.from_basis(analysis, Study.from_token(token).basis) if token else None

    def held(self, analysis: Analysis) -> Extent | None:
        if not self.extent or self.frame != _frame(analysis):
            return None
        return Extent(*map(tuple, self.extent))

    def after(self, analysis: Analysis, extent: Extent) -> dict[str, Any]:
        source, ranges = analysis.study.source, (extent.hs, extent.second)
        return asdict(
            LastView(source, _token(analysis), self._earlier(analysis), _frame(analysis), ranges)
        )


def _token(analysis: Analysis) -> str:
    return Study().on_basis(analysis.study.basis).token()


def _frame(analysis: Analysis) -> str:
    """Return a key that changes with the x axis or the longest return period."""
    return key_of(analysis.model.variables[1].key, max(analysis.study.return_periods))[:16]
