"""The user who made the current request."""


def user() -> str:
    """Return the opaque user id set by `seacontour.web.identity`, or "nobody" in a health check."""
    from flask import g  # here, since the command line would take a tenth longer to start

    return g.get("user", "nobody")
