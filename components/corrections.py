"""Tell the reader of a saved study or link that its results were corrected since it was saved."""

from typing import Any

from dash import html

from components import widgets
from components.tables.column import Column, number_columns
from components.tables.table import Table
from services.analysis.kept import corrections
from services.store.entries import Saved


def corrections_card(saved: Saved) -> Any:
    if not (found := corrections(saved.study, saved.results)):
        return None
    rows = [
        [f"{new.name} ({new.unit})", old, new.value, 100 * (new.value / old - 1) if old else None]
        for new, old in found.changed
    ]
    columns = [
        Column("result", "Result"),
        *number_columns(None, "#.3g", then=f"Release {found.release}", now="Now"),
        Column("change", "Change", "%", "+.0f"),
    ]
    text = "The pages show the corrected values, which saving the study again will keep."
    if saved.results is None:
        text += (
            f" Release {found.release} kept no results, so its Hs and long-term levels were "
            f"computed again, to about 1 %{'' if rows else ', and they still stand'}. Its design "
            "sea states, Hmax and crest, values by sector and associated wind may differ too."
        )
    unsound = frozenset((i, 2) for i, (new, _) in enumerate(found.changed) if new.is_unsound)
    title = f"Corrected since this study was saved, on {saved.saved[:10]}"
    card = (
        widgets.table(Table(title, columns, rows, text, unsound=unsound))
        if rows
        else widgets.message(f"{title}. {text}")
    )
    return html.Div(card, id="corrections", role="status")
