"""The choice of sections for the report."""

from dataclasses import dataclass

from engine.errors import InputError
from engine.settings import Spec, setting

_LONGEST_KEY = 40


@dataclass(frozen=True, kw_only=True)
class ReportSpec(Spec):
    """The keys of sections added to or omitted from the usual contents. Only differences are
    stored, so that a saved study gains any usual section that a later release adds."""

    added: tuple[str, ...] = setting((), "Sections added", length=(0, 40))
    omitted: tuple[str, ...] = setting((), "Sections left out", length=(0, 40))

    def __post_init__(self) -> None:
        super().__post_init__()
        if any(len(key) > _LONGEST_KEY for key in self.added + self.omitted):
            raise InputError(f"A section's key has at most {_LONGEST_KEY} characters.")
        if both := sorted(set(self.added) & set(self.omitted)):
            raise InputError(f"The section “{both[0]}” cannot be both added and left out.")

    def wants(self, key: str, *, usual: bool) -> bool:
        return key not in self.omitted if usual else key in self.added

    def choosing(self, key: str, wanted: bool, *, usual: bool) -> "ReportSpec":
        added, omitted = set(self.added) - {key}, set(self.omitted) - {key}
        if wanted != usual:
            (added if wanted else omitted).add(key)
        return ReportSpec(added=tuple(sorted(added)), omitted=tuple(sorted(omitted)))
