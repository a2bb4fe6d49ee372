"""Whose request is being served."""


def user() -> str:
    """An opaque id, which `seacontour.web.identity` sets. The health check has none, and so owns
    nothing."""
    from flask import g  # here, since the command line would take a tenth longer to start

    return g.get("user", "nobody")
