"""Data that a share link lends to its readers, under ids that expire with the link.

A loan's id is a fixed prefix, a digest of the link's id, and a digest of the link and dataset ids.
It reveals neither id. Nothing is stored for a loan, so links from the first release work too.
"""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from engine.errors import InputError
from services.store import disk, entries
from services.store.configuration import configuration
from services.study.study import Study

_MARK = "10a410a4"
_DIGITS = 12  # of each digest
WITHHELD = (
    "This study's data came through a share link that does not allow downloading or copying them. "
    "Ask the link's owner to allow it."
)
_ENDED = (
    "This study's data came through a share link that has ended or been withdrawn. Ask its owner "
    "for a new one."
)


@dataclass(frozen=True)
class Loan:
    dataset_id: str
    may_copy: bool


def lent(link: entries.Saved) -> Study:
    """Return the link's study with loan ids in place of its dataset ids."""
    return link.study.with_ids({i: _loan_id(link.id, i) for i in link.study.dataset_ids})


def find(identifier: str) -> Loan | None:
    """Return the loan, or None if this is no loan id. Raises `disk.Missing` if its link ended."""
    if not (disk.is_id(identifier) and identifier.startswith(_MARK)):
        return None
    try:
        link = entries.read(_link_file(configuration().data_dir, identifier[:-_DIGITS]))
    except InputError:
        raise disk.Missing(_ENDED, about="source") from None
    if link.kind == "link" and not link.terms.has_ended:
        for dataset_id in link.study.dataset_ids:
            if _loan_id(link.id, dataset_id) == identifier:
                return Loan(dataset_id, link.terms.may_copy)
    raise disk.Missing(_ENDED, about="source")


def require_live(study: Study) -> None:
    for identifier in study.dataset_ids:
        find(identifier)


def may_copy(identifiers: Iterable[str]) -> bool:
    """True if no share link forbids downloading or copying any of these datasets."""
    try:
        return all(loan.may_copy for loan in map(find, identifiers) if loan)
    except disk.Missing:
        return False


def may_list_rows(study: Study) -> bool:
    """True if the rows of the study's record and of its buoy may be shown."""
    return may_copy([study.dataset_id or "", study.calibration.buoy])


def require_copying(study: Study) -> None:
    require_live(study)
    if not may_copy(study.dataset_ids):
        raise InputError(WITHHELD)


def _loan_id(link_id: str, dataset_id: str) -> str:
    return _start(link_id) + _digest(f"{link_id} {dataset_id}")


def _start(link_id: str) -> str:
    return _MARK + _digest(link_id)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:_DIGITS]


@lru_cache(maxsize=1000)
def _link_file(_data_dir: Path, start: str) -> Path:
    """Find the link for a loan id's `start`. Only the path is cached, not the link's terms."""
    for path in entries.paths("*"):
        if _start(entries.id_of(path)) == start:
            return path
    raise disk.Missing(_ENDED)
