"""Describes what the second release added to the commands and routes, by using them."""

import gzip
import io
import json
import re
import threading
import zipfile
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import yaml

from tests.released.interface import Visit, form, key_paths, token, write_inputs
from tests.released.results import User
from tests.released.second.studies import FROZEN, SITE, made_up_files, released_store, response
from tests.support import cli_json, serving

_RAO = "--response rao --rao {roll} --return-periods 100"
COMMANDS = {
    "check": "check --data-dir {store}",
    "fetch": "fetch ndbc 4100A {out} --base-url {ndbc} --first-year 2000 --last-year 2002",
    "inspect": "inspect {buoy}",
    "inspect-scatter": "inspect {scatter}",
    "calibrate": "calibrate {year} --buoy {buoy}",
    "contour-site": "contour --site ekofisk --response crest --return-periods 100",
    "response-site": f"response --site ekofisk {_RAO} --response crest",
    "extremes-maxima": "extremes {maxima}",
    "criteria-site": "criteria --site ekofisk --return-periods 100",
    "load-cases": "load-cases --site ekofisk --response crest --seeds 2 --out {out} "
    "--openfast {seastate} --return-periods 100",
    "run-bundle": "run {frozen}/noise.zip",
}
SLOW_COMMANDS = {
    "inspect-directions": "inspect {record}",
    "contour": "contour {record}",
    "contour-everything": "contour {record} --response crest --method inflated --sea-states 3 "
    "--band --resamples 20 --rank --compare method:isorm --return-periods 10",
    "contour-three-variables": "contour {record} --variables tp wind_speed --return-periods 10",
    "response": "response {record} --response crest --capacity 20",
    "response-bearing": f"response {{record}} {_RAO} --bearing 45",
    "extremes": "extremes {record}",
    "extremes-everything": "extremes {record} --also random-set tables cells failure "
    "--capacities 60 50 70 55 --resamples 100",
    "extremes-classical": "extremes {record} --threshold 7 --also tables",
    "criteria": "criteria {record} --depth 80 --wind-height 10 --also contours occurrence",
    "run-file": "run {frozen}/storms.json",
    "run-campaign": "run {frozen}/campaign.zip",
    "run-structure": "run {frozen}/structure.zip",
}


@contextmanager
def made_up_ndbc():
    """The address of a stand-in for NDBC on loopback, which has one short file, of 2001."""
    rows = [
        f"2001 01 {1 + i // 24:02} {i % 24:02} 00 {1 + i % 17 / 10:.2f} {7 + i % 5}"
        for i in range(300)
    ]
    year = gzip.compress("\n".join(["#YY MM DD hh mm WVHT DPD", *rows]).encode())

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            is_there = self.path.endswith("2001.txt.gz")
            self.send_response(200 if is_there else 404)
            self.end_headers()
            self.wfile.write(year if is_there else b"")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def serving_store(store, ndbc):
    """A server that knows its users by their cookies, and fetches from the stand-in `ndbc`."""
    return serving(store, SEACONTOUR_FETCH="yes", SEACONTOUR_NDBC_URL=ndbc, no_proxy="127.0.0.1")


def command_keys(name, folder, ndbc):
    """The JSON keys of a command, and the names of the files that it writes."""
    line = (COMMANDS | SLOW_COMMANDS)[name]
    paths = write_inputs(folder) if "{record}" in line else {}
    for file, (_, text) in made_up_files().items():
        paths[file] = folder / f"{file}.csv"
        paths[file].write_text(text)
    paths |= {"store": released_store(folder), "out": folder / "out"}
    printed = cli_json(*(word.format(**paths, frozen=FROZEN, ndbc=ndbc) for word in line.split()))
    return key_paths(printed) | {f"writes {path.name}" for path in folder.glob("out/*")}


def _saving(call):
    study = {"version": 2, "source": SITE}
    saved = call("POST /api/studies", json={"name": "A", "study": study})["id"]
    call("POST /api/studies (token)", json={"name": "B", "token": token(study)})
    call("POST /api/studies (from)", json={"name": "C", "from": saved})
    again = {"json": {"name": "A", "study": study | {"seed": 1}}, "headers": {"If-Match": '"1"'}}
    call("PUT /api/studies/ID", saved, **again)
    call("PUT /api/studies/ID (stale)", saved, **again)
    call("PATCH /api/studies/ID", saved, json={"name": "D"})
    call("GET /api/studies/ID/revisions", saved)
    call("POST /api/studies/ID/revisions/1/restore", saved)
    call("GET /download/study.json (saved)", params={"study": saved})
    link = call("POST /api/links", json={"name": "E", "from": saved, "ends": "2099-12-31"})["id"]
    call("PATCH /api/links/ID", link, json={"may_copy": False, "ends": None})
    call("GET /api/studies")
    call("DELETE /api/studies/ID", saved)
    for name in ("noise.zip", "storms.json"):
        call(f"POST /api/studies/import ({name})", **form(name, (FROZEN / name).read_bytes()))


def _uploading(call):
    files = made_up_files()
    for name in ("buoy", "roll"):
        kept = call(f"POST /api/files ({name})", **form(f"{name}.csv", files[name][1]))["value"]
    call("POST /api/files (study)", **form("a.json", (FROZEN / "storms.json").read_bytes()))
    unclear = "".join(f"{t},{1 / (1 + (t - 12) ** 2):.4f}\n" for t in range(3, 30))
    call("POST /api/files (needs a choice)", **form("unclear.csv", unclear))
    call("PATCH /api/datasets/ID", kept, json={"name": "F"})
    call("GET /api/datasets")
    call("DELETE /api/datasets/ID", kept)
    call("POST /api/datasets", **form("buoy.csv", files["buoy"][1]))
    call("POST /api/fetch/ndbc", json={"station": "4100A"})
    first, *_, last = map(json.loads, call.answer.text.splitlines())
    call.seen["POST /api/fetch/ndbc"] |= key_paths({"first line": first, "last line": last})


def _recovering(call):
    key = call("POST /api/recovery/key")["key"]
    with User(call.user.url, None) as user:
        other = Visit(user, call.seen)
        user.post("/api/studies", json={"name": "G", "study": {"version": 2}})
        own = other("POST /api/recovery/enter (has work)", json={"key": key})["present_key"]
        other("POST /api/recovery/enter", json={"key": key, "leave": own})


def _download(call, file, study, **query):
    """Also notes the name that the file is saved under, and what a script would look for in it."""
    route = f"GET /download/{file}"
    call(route, params={"s": token(study), **query})
    answer, seen = call.answer, call.seen[route]
    seen.add(answer.headers["Content-Disposition"])
    if file.endswith(".csv"):
        first = answer.content.decode("utf-8-sig").splitlines()[0]
        seen |= {f"column {heading}" for heading in first.split(",")}
    elif file.endswith(".yaml"):
        seen |= key_paths(yaml.safe_load(answer.text))
    elif file.startswith("load-cases-"):
        seen |= {f"holds {name}" for name in zipfile.ZipFile(io.BytesIO(answer.content)).namelist()}
    elif file == "report.json":  # it names figures and tables by their numbers in the report
        seen -= {path for path in seen if path.startswith((".figures.", ".files."))}


def _downloading(call):
    seastate = form("seastate.dat", made_up_files()["seastate"][1])
    openfast = call("POST /api/attachments/openfast", **seastate)["value"]
    study = {"version": 2, "source": "site:ekofisk", "return_periods": [100]}
    study["load_cases"] = {"seeds": 2, "openfast": openfast}
    for ending in (".csv", ".xlsx", "-orcaflex.zip", "-openfast.zip"):
        _download(call, f"load-cases{ending}", study)
    _download(call, "waves.csv", study, hs=8, tp=12)
    _download(call, "model.csv", study)
    call("GET /download/model.csv (ready)", params={"s": token(study), "ready": ""})
    study["responses"] = [response("none")]
    for file in ("report.html", "report.json", "tables.xlsx", "study.json", "bundle.zip"):
        _download(call, file, study, name="H")


def _downloading_for_weis(call):
    study = {"version": 2, "filters": {"end": "1999"}, "associated": {"wind_height": 10}}
    _download(call, "weis.yaml", study)


def _reading_pages(call):
    for path in ("/healthz", "/help", "/help/", "/help/?q=contour", "/help/scripting"):
        call(f"GET {path}")
    for name in ("data", "calibration", "model", "contours", "response", "extremes", "criteria"):
        call(f"GET /help/for/{name}", allow_redirects=False)


VISITS = {
    "saving": _saving,
    "uploading": _uploading,
    "recovering": _recovering,
    "downloading": _downloading,
    "weis": _downloading_for_weis,
    "help": _reading_pages,
}


def visited(name, url):
    """What a new user's script meets on one of the `VISITS`."""
    with User(url, None) as user:
        user.get("/")
        VISITS[name](call := Visit(user))
    return {  # a study file names its data by their ids, which are random
        route: {re.sub("[0-9a-f]{32}", "ID", path) for path in paths}
        for route, paths in call.seen.items()
    }
