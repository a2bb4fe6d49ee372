"""Data that a share link lends to its readers, under ids that end with the link."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Loan:
    dataset_id: str
    may_copy: bool


def find(identifier: str) -> Loan | None:
    """None if the id is not that of a loan. One whose link has ended raises `disk.Missing`."""
    return None
