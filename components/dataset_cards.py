"""What the Data and Studies pages both show of a dataset."""

import json
from typing import Any

from dash import html

from components import widgets
from engine.errors import counted
from services.store.datasets import Dataset


def rename_button(dataset: Dataset) -> Any:
    """`assets/studies.js` serves it."""
    item = json.dumps({"id": dataset.id, "name": dataset.label})
    return widgets.action("Rename", f"Rename “{dataset.label}”", do="relabel", item=item)


def files_list(dataset: Dataset) -> Any:
    """The files' own names, which a new name for the dataset does not change."""
    names = dataset.names
    if len(names) <= 3:
        text = f"{'File' if len(names) == 1 else 'Files'}: {', '.join(names)}"
        return html.P(text, className="data-files")
    summary = html.Summary(f"{counted(len(names), 'file')}: {names[0]} to {names[-1]}")
    return html.Details([summary, html.P(", ".join(names))], className="data-files")
