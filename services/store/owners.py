"""Whose request is being served."""

from flask import g


def user() -> str:
    """An opaque id, which `seacontour.web.identity` sets. The health check has none, and so owns
    nothing."""
    return g.get("user", "nobody")
