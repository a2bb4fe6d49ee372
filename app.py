"""Builds the Dash app. `server` is its WSGI application."""

from importlib import import_module
from pathlib import Path

import dash

from components import shell
from seacontour.web import guards, health, identity, request_log
from seacontour.web.api import api
from seacontour.web.downloads import downloads
from seacontour.web.fetch import fetch
from seacontour.web.manual import manual
from seacontour.web.recovery import recovery
from services.compute import cache
from services.compute.incidents import start_logging
from services.store.configuration import configuration

STEPS = ("data", "calibration", "model", "contours", "response", "extremes", "criteria", "report")
OTHER_PAGES = ("present", "gallery", "studies")
PREFIX = configuration().url_prefix

# Mantine 3 needs React 19; without it the page is blank and the server reports nothing.
dash._dash_renderer._set_react_version("19.2.4")

app = dash.Dash(
    __name__,
    use_pages=True,
    pages_folder="",
    assets_folder=str(Path(__file__).parent / "assets"),
    title="Seacontour",
    update_title="",
    compress=True,
    include_pages_meta=False,
    url_base_pathname=PREFIX,
)
server = app.server
start_logging()
guards.install(server, app.csp_hashes)
identity.install(server)
health.install(server)
request_log.install(app)
server.register_blueprint(api, url_prefix=f"{PREFIX}api")
server.register_blueprint(fetch, url_prefix=f"{PREFIX}api/fetch")
server.register_blueprint(recovery, url_prefix=f"{PREFIX}api/recovery")
server.register_blueprint(downloads, url_prefix=f"{PREFIX}download")
server.register_blueprint(manual, url_prefix=f"{PREFIX}help")
cache.connect()
# The engine imports these when first needed. Here that would keep a user waiting, in every worker.
for name in ("scipy.optimize", "scipy.ndimage", "scipy.spatial", "contourpy"):
    import_module(name)

# A page can register only once the app exists.
for name in (*STEPS, *OTHER_PAGES):
    import_module(f"pages.{name}")

app.index_string = app.index_string.replace("<html>", '<html lang="en">')
app.layout = shell.layout(STEPS, OTHER_PAGES)
# On its first request Dash builds every page, and sends that sample to all users from then on. So
# the first request must be one that has no user. A GET would start a thread before the fork.
server.test_client().options("/healthz")
