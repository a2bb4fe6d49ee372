"""Studies: the user's saved studies, share links and data."""

import json
from typing import Any
from urllib.parse import urlencode

import dash
from dash import html

from components import widgets
from components.forms.page import Page
from components.forms.view import View
from components.recovery import recovery_card
from components.results.record.dataset_cards import damaged_datasets, rename_button
from seacontour.web.api import address
from services.analysis.analysis import Analysis
from services.store import datasets, revisions, studies
from services.store.configuration import MB, configuration
from services.store.entries import Saved, Terms
from services.store.owners import user
from services.store.study_files import MOST_BUNDLE_BYTES

_KINDS = {
    "record": "Wave data",
    "rao": "RAO",
    "drift": "Drift forces",
    "table": "Response table",
    "tracks": "Cyclone tracks",
    "openfast": "OpenFAST SeaState file",
}


def _button(text: str, hint: str, do: str, **item: object) -> Any:
    """`assets/studies.js` serves these."""
    return widgets.action(text, f"{hint} “{item['name']}”", do=do, item=json.dumps(item))


def _when(stamp: str) -> str:
    return f"{stamp[:16].replace('T', ' ')} UTC"


def _revisions(identifier: str, name: str) -> Any:
    item = {"id": identifier, "name": name, "most": revisions.MOST}
    return _button("Revisions", "List the earlier revisions of", "revisions", **item)


def _study(entry: Saved) -> list[Any]:
    item = {"id": entry.id, "name": entry.name}
    query = urlencode({"study": entry.id, "name": entry.name})
    tools = [
        _button("Rename", "Rename", "rename", **item),
        _button("Duplicate", "Duplicate", "duplicate", **item),
        _button("Share", "Share", "share", **item),
        _revisions(entry.id, entry.name) if entry.revision > 1 else None,
        widgets.link("JSON", dash.get_relative_path(f"/download/study.json?{query}")),
        widgets.link("Bundle", dash.get_relative_path(f"/download/bundle.zip?{query}")),
        _button("Delete", "Delete", "delete", **item),
    ]
    facts = f"Revision {entry.revision}, {_when(entry.saved)}"
    return [html.A(entry.name, href=address(entry)), facts, tools]


def _terms(terms: Terms) -> str:
    if terms.has_ended:
        return f"Ended on {terms.ends}"
    copying = "Data may be copied" if terms.may_copy else "Data may not be copied"
    return f"{copying}; {f'open through {terms.ends}' if terms.ends else 'no end date'}"


def _link(entry: Saved) -> list[Any]:
    item = {"id": entry.id, "name": entry.name, "url": address(entry), **vars(entry.terms)}
    tools = [
        _button("Show link", "Show the link to", "show", **item),
        _button("Change", "Change the terms of the link to", "terms", **item),
        _button("Withdraw", "Withdraw the link to", "withdraw", **item),
    ]
    facts = [html.Div(_terms(entry.terms)), html.Div(f"Made {_when(entry.saved)}")]
    return [html.A(entry.name, href=address(entry)), facts, tools]


def _unreadable(identifier: str, problem: str) -> list[Any]:
    earlier = studies.earlier(identifier, user())
    name = earlier[0].name if earlier else identifier[:8]
    tools = [
        _revisions(identifier, name) if earlier else None,
        _button("Delete", "Delete", "delete", id=identifier, name=name),
    ]
    advice = "Restore an earlier revision." if earlier else "It has no earlier revision."
    return [name, f"{problem} {advice}", tools]


def _data(dataset: datasets.Dataset) -> list[Any]:
    kind = _KINDS.get(dataset.kind, "Simulated maxima")
    size = f"{dataset.size / MB:,.1f} MB" if dataset.size >= MB / 10 else "under 0.1 MB"
    name = dataset.label
    if dataset.kind == "record":
        name = html.A(name, href=dash.get_relative_path(f"/data?source=dataset:{dataset.id}"))
    delete = _button("Delete", "Delete", "discard", id=dataset.id, name=dataset.label)
    return [name, f"{kind}, {size}, {_when(dataset.created)}", [rename_button(dataset), delete]]


def render(_: Analysis) -> View:
    (entries, problems), data = studies.survey(user()), datasets.listing(user())
    unreadable = [_unreadable(*problem) for problem in problems.items()]
    used = f"{sum(d.size for d in data) / MB:,.1f} of {configuration().user_storage_mb:,} MB"
    content = [
        widgets.listing("Cannot be opened", unreadable, "", id="my-damaged") if problems else None,
        damaged_datasets(),
        widgets.listing(
            "Your studies",
            [_study(entry) for entry in entries if entry.kind == "study"],
            "None yet. Save, at the top, keeps the study in view.",
            id="my-studies",
        ),
        widgets.listing(
            "Your share links",
            [_link(entry) for entry in entries if entry.kind == "link"],
            "None yet. Share, at the top, makes a read-only link.",
            id="my-links",
        ),
        widgets.listing(
            f"Your datasets ({used} used)",
            list(map(_data, data)),
            "None yet. Drop wave data, an RAO or a QTF anywhere on a page.",
            id="my-data",
        ),
        recovery_card(),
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
