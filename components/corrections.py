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
    if found.unknown:
        text += (
            f" Release {found.release} kept no results. Its Hs and long-term levels were computed "
            f"again, to about 1 %{'' if rows else ', and have not changed'}. These were corrected "
            f"too, usually by a few per cent or less: {'; '.join(found.unknown)}."
        )
    title = f"Corrected since this study was saved, on {saved.saved[:10]}"
    card = (
        widgets.table(Table(title, columns, rows, text))
        if rows
        else widgets.message(f"{title}. {text}")
    )
    return html.Div(card, id="corrections", role="status")
