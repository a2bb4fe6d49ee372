"""Studies: the user's saved studies, share links and data."""

import json
from typing import Any

import dash
from dash import html

from components import widgets
from components.cards import download_url
from components.dataset_cards import rename_button
from components.forms.page import Page
from components.forms.view import View
from engine.errors import caution
from seacontour.web.api import address
from services.analysis.analysis import Analysis
from services.store import datasets, studies
from services.store.configuration import MB, configuration
from services.store.owners import user
from services.store.study_files import MOST_BUNDLE_BYTES

_KINDS = {"record": "Wave data", "rao": "RAO", "drift": "Drift forces", "table": "Response table"}


def _button(text: str, hint: str, do: str, **item: str) -> Any:
    """`assets/studies.js` serves these."""
    return widgets.action(text, f"{hint} “{item['name']}”", do=do, item=json.dumps(item))


def _when(stamp: str) -> str:
    return f"{stamp[:16].replace('T', ' ')} UTC"


def _saved(entry: studies.Saved) -> list[Any]:
    item = {"id": entry.id, "name": entry.name, "token": entry.study.token()}
    analysis = Analysis(entry.study)
    if entry.kind == "link":
        tools = [
            _button("Show link", "Show the link to", "show", name=entry.name, url=address(entry)),
            _button("Withdraw", "Withdraw the link to", "withdraw", **item),
        ]
    else:
        tools = [
            _button("Rename", "Rename", "rename", **item),
            _button("Duplicate", "Duplicate", "duplicate", **item),
            _button("Share", "Share", "share", **item),
            widgets.link("JSON", download_url(analysis, "study.json", entry.name)),
            widgets.link("Bundle", download_url(analysis, "bundle.zip", entry.name)),
            _button("Delete", "Delete", "delete", **item),
        ]
    return [html.A(entry.name, href=address(entry)), _when(entry.saved), tools]


def _data(dataset: datasets.Dataset) -> list[Any]:
    kind = _KINDS.get(dataset.kind, "Simulated maxima")
    size = f"{dataset.size / MB:,.1f} MB" if dataset.size >= MB / 10 else "under 0.1 MB"
    name = dataset.label
    if dataset.kind == "record":
        name = html.A(name, href=dash.get_relative_path(f"/data?source=dataset:{dataset.id}"))
    delete = _button("Delete", "Delete", "discard", id=dataset.id, name=dataset.label)
    return [name, f"{kind}, {size}, {_when(dataset.created)}", [rename_button(dataset), delete]]


def render(_: Analysis) -> View:
    (entries, problems), data = studies.listing(user()), datasets.listing(user())
    rows = {kind: [_saved(e) for e in entries if e.kind == kind] for kind in ("study", "link")}
    used = f"{sum(d.size for d in data) / MB:,.1f} of {configuration().user_storage_mb:,} MB"
    content = [
        widgets.notes(map(caution, problems)),
        widgets.listing(
            "Your studies",
            rows["study"],
            "None yet. Save, at the top, keeps the study in view.",
            id="my-studies",
        ),
        widgets.listing(
            "Your share links",
            rows["link"],
            "None yet. Share, at the top, makes a read-only link.",
            id="my-links",
        ),
        widgets.listing(
            f"Your datasets ({used} used)",
            list(map(_data, data)),
            "None yet. Drop wave data, an RAO or a QTF anywhere on a page.",
            id="my-data",
        ),
    ]
    return View({"studies-content": content})


def body() -> list[Any]:
    zone = widgets.drop_zone(
        "studies-upload",
        "Drop a study (.json) or a bundle (.zip) here, or choose one",
        url=dash.get_relative_path("/api/studies/import"),
        target="",
        most_bytes=MOST_BUNDLE_BYTES,
        multiple=False,
    )
    return [html.Div(id="studies-content", className="stack"), zone]


Page("studies", [], render, body=body, is_personal=True).register(__name__, path="/studies")
