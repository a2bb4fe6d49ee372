"""The recovery key, which lets a user known by a cookie open their work in another browser.

A key is the user's id and its signature, so nothing is stored. Both routes are POST: other sites
are refused, and no key is ever in an address.
"""

import base64
import hmac
import re

from flask import Blueprint, Response, abort, jsonify, request

from engine.errors import InputError, counted
from seacontour.web import identity
from services.store import datasets, disk, studies
from services.store.configuration import configuration
from services.store.owners import user

recovery = Blueprint("recovery", __name__)
_ID_BYTES, _MARK_BYTES, _LENGTH = 16, 14, 48
_MISREAD = str.maketrans("018", "OIB")  # base 32 has none of these digits


def _key_of(owner: str) -> str:
    mark = hmac.digest(disk.secret(), f"recovery {owner}".encode(), "sha256")[:_MARK_BYTES]
    return "-".join(re.findall(".{6}", base64.b32encode(bytes.fromhex(owner) + mark).decode()))


def _owner_of(key: object) -> str:
    if not isinstance(key, str) or not key.strip():
        raise InputError("Enter your recovery key.")
    letters = re.sub(r"[\s\u2010-\u2015-]", "", key).upper().translate(_MISREAD)
    if not re.fullmatch(f"[A-Z2-7]{{{_LENGTH}}}", letters):
        raise InputError(
            "This is not a recovery key, which has eight groups of six letters and digits. Check "
            "that you have all of it."
        )
    owner = base64.b32decode(letters)[:_ID_BYTES].hex()
    if not hmac.compare_digest(letters, _key_of(owner).replace("-", "")):
        raise InputError(
            "This recovery key is mistyped, or is from another Seacontour server. Nothing has "
            "changed."
        )
    return owner


def _work_of(owner: str) -> str:
    """Describe the owner's saved work in words, or return "" if there is none."""
    entries, unreadable = studies.listing(owner)
    saved, data = len(entries) + len(unreadable), len(datasets.listing(owner))
    items = "1 saved study or link" if saved == 1 else f"{saved} saved studies or links"
    return " and ".join(text for n, text in ((saved, items), (data, counted(data, "dataset"))) if n)


@recovery.before_request
def require_cookies() -> None:
    if configuration().user_header:
        abort(404, "This server knows you by your sign-in, so you need no recovery key.")


@recovery.after_request
def never_store(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return response


@recovery.post("/key")
def show() -> Response:
    return jsonify(key=_key_of(user()))


@recovery.post("/enter")
def enter() -> tuple[Response, int]:
    """Switch this browser to the user of the posted `key`. If it has work of its own, reply 409
    with its `present_key`, until the body sends that back as `leave`."""
    body = request.get_json(silent=True)
    body = body if isinstance(body, dict) else {}
    owner, present = _owner_of(body.get("key")), _key_of(user())
    if owner == user():
        return jsonify(message="This browser already uses that key.", changed=False), 200
    if (work := _work_of(user())) and body.get("leave") != present:
        warning = (
            f"This browser has work of its own: {work}. That work stays on the server, but will "
            "no longer be listed here, and only this browser's present key brings it back. Keep "
            "that key before you switch."
        )
        return jsonify(error=warning, present_key=present), 409
    identity.become(owner)
    found = _work_of(owner) or "no saved work yet"
    return jsonify(message=f"This browser now uses that key, which has {found}.", changed=True), 200
