"""The card that offers a recovery key. `assets/recovery.js` serves its buttons."""

from typing import Any

from dash import html

from components import widgets
from services.store.configuration import configuration


def recovery_card() -> Any:
    """Return the card, or None if users sign in. The key itself is fetched only on request."""
    if configuration().user_header:
        return None
    buttons = [
        widgets.action("Show my key", "Show this browser's recovery key", recovery="show"),
        widgets.action("Enter a key", "Open the work of another browser here", recovery="enter"),
    ]
    text = (
        "This server knows you only by a cookie in this browser. Keep your recovery key somewhere "
        "safe: it brings back your studies, links and data if the cookie is cleared, and opens "
        "them in another browser."
    )
    return widgets.card(
        html.Div([html.H2("Your recovery key"), html.Div(buttons)], className="card-head"),
        html.P(text, className="basis"),
        id="my-recovery",
    )
