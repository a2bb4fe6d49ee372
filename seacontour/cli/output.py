"""Print and write the results of commands."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from components.tables.table import Table
from engine.errors import InputError, Note


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content, allow_nan=False))


def print_tables(tables: Iterable[Table], notes: Iterable[Note]) -> None:
    texts = [*(table.text() for table in tables if table.rows), "\n".join(map(str, notes))]
    print_text("\n\n".join(texts).rstrip())


def print_text(text: str) -> None:
    """Print text, replacing any letters that the console lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def write(path: Path, content: bytes, inputs: Iterable[Path]) -> None:
    """Write a file, but never over one of the command's `inputs`."""
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise InputError(f"{path} is one of the inputs, and would be lost. Give another name.")
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
