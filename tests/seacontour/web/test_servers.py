"""What we assume of gunicorn and waitress, tried on each: under a prefix, with few open files, and
with the file types of a bad Windows registry."""

import hashlib
import http.client
import io
import os
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from urllib.parse import urlsplit

import pytest
import requests

from services.study.study import Study
from tests.client import Client, OpenPage
from tests.support import serving, wait_for

MACHINE = """
import mimetypes, resource
resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))
for ending in (".js", ".css"):
    mimetypes.add_type("text/plain", ending)
"""


@pytest.fixture(scope="module", params=["waitress", "gunicorn"])
def server(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    (folder / "sitecustomize.py").write_text(MACHINE)
    env = {
        "PYTHONPATH": os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")])),
        "SEACONTOUR_SERVER": request.param,
        "SEACONTOUR_WORKERS": "1",
        "SEACONTOUR_URL_PREFIX": "/sea/",
    }
    with serving(folder / "data", **env) as process:
        process.name, process.data = request.param, folder / "data"
        process.address = ("127.0.0.1", urlsplit(process.url).port)
        yield process


@pytest.fixture
def user(server):
    with Client(f"{server.url}/sea") as client:
        yield client


def test_a_proxys_headers_arrive(server, user):
    proxy = {"X-Forwarded-Host": "sea.example", "X-Forwarded-Proto": "https"}
    page = user.get("/", headers=proxy)
    assert page.headers["Server"].startswith(server.name)
    assert "; Secure" in page.headers["Set-Cookie"]
    assert "Secure" not in user.get("/").headers["Set-Cookie"]
    for origin, status in (("https://sea.example", 200), ("https://other.example", 403)):
        body = {"name": "A", "token": Study().token()}
        answer = user.post("/api/studies", json=body, headers=proxy | {"Origin": origin})
        assert answer.status_code == status


def test_scripts_and_styles_keep_their_types(user):
    paths = re.findall(r'(?:src|href)="/sea(/[^"?]+\.(?:js|css))', user.get("/").text)
    assert any("_dash-component-suites" in path for path in paths)
    assert {(p.rpartition(".")[2], user.head(p).headers["Content-Type"]) for p in paths} == {
        ("js", "text/javascript; charset=utf-8"),
        ("css", "text/css; charset=utf-8"),
    }


def test_the_longest_address_and_largest_body(server, user):
    address = f"/?s={'A' * 7000}&name={'B' * 1000}"
    assert user.get(address, headers={"Referer": user.url + address}).status_code == 200
    assert user.post("/_dash-update-component", json="x" * 2_100_000).status_code == 413
    connection = http.client.HTTPConnection(*server.address, timeout=30)
    headers = {"Content-Length": str(8 * 10**8), "Content-Type": "multipart/form-data; boundary=b"}
    connection.request("POST", "/sea/api/files", headers=headers)
    assert connection.getresponse().status == 413
    connection.close()


def test_idle_connections_shut_nobody_out(server, user):
    with ExitStack() as stack:
        for _ in range(120):  # twenty browsers
            connection = http.client.HTTPConnection(*server.address, timeout=20)
            stack.enter_context(closing(connection)).request("GET", "/healthz")
            assert connection.getresponse().read() == b"OK"
        user.close()
        assert user.get("/healthz", timeout=20).text == "OK"


def test_files_stream_both_ways_on_many_threads(user, plain_csv):
    form = requests.Request("POST", user.url, files={"files": plain_csv.read_bytes()}).prepare()
    pieces = (form.body[i : i + 50_000] for i in range(0, len(form.body), 50_000))
    kind = {"Content-Type": form.headers["Content-Type"]}
    study = Study(source=user.post("/api/datasets", data=pieces, headers=kind).json()["value"])
    with ThreadPoolExecutor(8) as pool:
        bundles = list(pool.map(lambda _: user.download("bundle.zip", study).content, range(8)))
    for bundle in bundles:
        with zipfile.ZipFile(io.BytesIO(bundle)) as archive:
            assert plain_csv.read_bytes() in map(archive.read, archive.namelist())
    assert user.post("/api/files", files={"files": ("a.zip", bundles[0])}).json()["kind"] == "study"


def test_more_large_files_than_may_be_open(user):
    files = [("files", (f"{i}.json", b"x" * 510_000)) for i in range(300)]
    answer = user.post("/api/studies/import", files=files)
    assert answer.status_code == 400 and "study" in answer.json()["error"]


@pytest.mark.slow
@pytest.mark.parametrize("route", ["/api/datasets", "/api/files"])
def test_three_hundred_large_files_are_read(server, user, plain_csv, route):
    head, *rows = plain_csv.read_text().splitlines()
    contents = [
        f"{head},remark\n" + "".join(f"{row},{'x' * 10_200}\n" for row in rows[i : i + 50])
        for i in range(0, 15_000, 50)
    ]
    answer = user.post(route, files=[("files", (f"{i}.csv", c)) for i, c in enumerate(contents)])
    assert "15,000 sea states" in answer.text
    folder = server.data / "datasets" / answer.json()["value"].removeprefix("dataset:")
    stored = {hashlib.sha256(p.read_bytes()).digest() for p in folder.rglob("*") if p.is_file()}
    assert stored >= {hashlib.sha256(content.encode()).digest() for content in contents}


def test_the_log_names_requests_and_no_secret(server, user):
    seen = len(server.log())
    link = user.save(Study(), to="/api/links").json()
    user.get(f"/model?shared={link['id']}")
    user.get(f"/{link['id']}")
    user.get(f"/{link['id']}%0Aforged")
    user.delete(f"/api/studies/{link['id']}")
    key = user.post("/api/recovery/key").json()["key"]
    user.post("/api/recovery/enter", json={"key": key})
    for routine in ("/healthz", "/assets/style.css", "/_dash-layout"):
        assert user.get(routine).ok
    open_studies(user).poll()
    user.get(f"/download/{link['id']}.csv")
    user.get("/help/deployment")
    log = server.log()[seen:]
    assert re.findall(r"INFO (.*) \d+ ms", log) == [
        "POST /sea/api/links 200",
        "GET /sea/model 200",
        "GET /sea/<path> 200",
        "GET (no such route) 404",
        "DELETE /sea/api/studies/<identifier> 200",
        "POST /sea/api/recovery/key 200",
        "POST /sea/api/recovery/enter 200",
        "POST /sea/studies (open) 200",
        "POST /sea/studies (draw) 200",
        "GET /sea/download/<name>.csv 400",
        "GET /sea/help/deployment 200",
    ]
    assert link["id"] not in log and key not in log


@pytest.mark.slow
def test_health_fails_while_the_data_folder_is_gone(server, user):
    away = server.data.rename(server.data.with_name("away"))
    try:
        wait_for(lambda: user.get("/healthz").status_code == 503, server)
        bare = Client(server.url).get("/healthz")
        assert bare.status_code == 503 and "cannot be written: No such file" in bare.text
    finally:
        away.rename(server.data)
    wait_for(lambda: user.get("/healthz").text == "OK", server)
    assert server.log().count("cannot be written") == server.log().count("written again") == 1


def open_studies(user):
    """`OpenPage` puts one slash before a name, and knows no prefix."""

    class Prefixed(OpenPage):
        def _call(self, wanted):
            self.props["_pages_location"]["pathname"] = "/sea/studies"
            return super()._call(wanted)

    return Prefixed(user, "studies", Study())
