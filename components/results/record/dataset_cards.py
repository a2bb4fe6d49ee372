"""Dataset components shared by the Data and Studies pages."""

import json
from typing import Any

import dash
import dash_mantine_components as dmc
from dash import html

from components import widgets
from engine.errors import counted
from services.store.configuration import configuration
from services.store.datasets import Damage, Dataset, damaged
from services.store.owners import user


def rename_button(dataset: Dataset) -> Any:
    """Return a Rename button, which `assets/studies.js` handles."""
    item = json.dumps({"id": dataset.id, "name": dataset.label})
    return widgets.action("Rename", f"Rename “{dataset.label}”", do="relabel", item=item)


def files_list(dataset: Dataset) -> Any:
    """List the original file names, which renaming the dataset does not change."""
    names = dataset.names
    if len(names) <= 3:
        text = f"{'File' if len(names) == 1 else 'Files'}: {', '.join(names)}"
        return html.P(text, className="data-files")
    summary = html.Summary(f"{counted(len(names), 'file')}: {names[0]} to {names[-1]}")
    return html.Details([summary, html.P(", ".join(names))], className="data-files")


def damaged_datasets() -> Any:
    """List the current user's unusable datasets, or return None if there are none."""

    def row(damage: Damage) -> list[Any]:
        item = json.dumps({"id": damage.id, "name": damage.label})
        delete = widgets.action("Delete", f"Delete “{damage.label}”", do="discard", item=item)
        advice = "Upload it again, or ask whoever runs the server to restore it from a backup."
        return [damage.label, f"{damage.problem} {advice}", [delete]]

    if not (rows := list(map(row, damaged(user())))):
        return None
    return widgets.listing("Your datasets that cannot be used", rows, "", id="damaged-data")


def fetch_form() -> Any:
    """Return the NDBC form that `assets/fetch.js` handles, or None if fetching is switched off."""
    if not configuration().fetch:
        return None
    parts = [
        dmc.TextInput(
            name="station", label="Or fetch an NDBC station", placeholder="44014", size="xs"
        ),
        widgets.submit("Fetch"),
        html.Progress(max="1", hidden=True, **{"aria-label": "Progress of the download"}),
        html.P(role="status"),
    ]
    return html.Form(
        parts, id="fetch-ndbc", **{"data-url": dash.get_relative_path("/api/fetch/ndbc")}
    )
