"""Identify the user, by a signed cookie or by the header of an authenticating proxy."""

import hashlib

from flask import Flask, Response, abort, g, request
from itsdangerous import BadSignature, Signer

from services.store import disk
from services.store.configuration import configuration

_COOKIE_SECONDS = 400 * 86400  # the most that browsers allow; each visit renews it


def become(owner: str) -> None:
    """Switch to this user. The response to the current API call sets their cookie."""
    g.user, g.is_new = owner, True


def install(server: Flask) -> None:
    signer = Signer(disk.secret(), salt="user", digest_method=hashlib.sha256)
    header = configuration().user_header
    # Cookies ignore the port, so two servers on one host need a name each.
    cookie = f"seacontour-{hashlib.sha256(signer.sign('name')).hexdigest()[:8]}"

    @server.before_request
    def identify() -> None:
        if request.endpoint == "health":
            return
        if header:
            if not (name := request.headers.get(header, "").strip()):
                abort(401, "Open Seacontour through your company's sign-in address.")
            g.user = hashlib.sha256(name.encode()).hexdigest()[:32]
            return
        try:
            g.user = signer.unsign(request.cookies.get(cookie, "")).decode()
        except BadSignature:
            g.user, g.is_new = disk.new_id(), True

    @server.after_request
    def remember(response: Response) -> Response:
        # A request embedded by another site arrives without the cookie, and must not replace it.
        is_page = response.mimetype == "text/html" and request.method == "GET"
        is_first_call = g.get("is_new") and "/api/" in request.path and request.method != "GET"
        foreign = request.headers.get("Sec-Fetch-Site") == "cross-site"
        embedded = foreign and request.headers.get("Sec-Fetch-Dest") != "document"
        if header or "user" not in g or response.status_code != 200 or embedded:
            return response
        if is_page or is_first_call:
            response.set_cookie(
                cookie,
                signer.sign(g.user).decode(),
                max_age=_COOKIE_SECONDS,
                path=configuration().url_prefix,
                httponly=True,
                samesite="Lax",
                secure=request.headers.get("X-Forwarded-Proto") == "https",
            )
            response.headers["Cache-Control"] = "no-store"
        return response
