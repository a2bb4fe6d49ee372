"""Failures that are not the user's fault. They are logged in full, and the user sees an id."""

import logging
import secrets

from engine.errors import InputError

_log = logging.getLogger("seacontour")


def incident(what: str) -> InputError:
    """Log the exception being handled, and return what the user should be told."""
    identifier = secrets.token_hex(4)
    _log.exception("Error %s in %s", identifier, what)
    return InputError(
        f"Seacontour failed here. Undo your last change, and report error {identifier} to whoever "
        "runs the server."
    )


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s [%(process)d] %(levelname)s %(message)s")
    _log.setLevel(logging.INFO)
