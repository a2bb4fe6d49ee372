"""Builds the Dash app. `server` is its WSGI application."""

from importlib import import_module
from pathlib import Path

import dash
import dash_mantine_components as dmc
from dash import dcc, html

from services import cache
from services.routes import routes

PAGES = ("data", "model", "contours", "response", "extremes")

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
    health_endpoint="healthz",
)
server = app.server
server.register_blueprint(routes, url_prefix=app.config.routes_pathname_prefix)
cache.connect()
# The engine imports these when first needed. Here that would keep a user waiting, in every worker.
for name in ("scipy.optimize", "scipy.ndimage", "scipy.spatial", "contourpy"):
    import_module(name)

# A page can register only once the app exists.
for name in PAGES:
    import_module(f"pages.{name}")

_links = [
    dcc.Link(page["name"], href=page["relative_path"], id=f"nav-{page['name'].lower()}")
    for page in dash.page_registry.values()
]
app.layout = dmc.MantineProvider(
    [
        html.Header([html.H1("Seacontour"), html.Nav(_links)]),
        dash.page_container,
    ],
    theme={"primaryColor": "blue", "primaryShade": 8, "defaultRadius": "sm"},
    forceColorScheme="light",
)
