"""Has the second release write its frozen files. Run `../freeze.py`, which loads that release."""

import gzip
import os
import re
import shutil
import tempfile
from pathlib import Path

import engine
import seacontour
from tests.released import freeze, interface
from tests.released.results import User, numbers_of_run
from tests.released.second import interface as second
from tests.released.second.studies import (
    CASES,
    FROZEN,
    empty_store,
    made_up_files,
    opened,
    released_store,
)
from tests.released.second.tables import snapshot


def answered(answer):
    assert answer.ok, answer.text
    return answer.json()


def upload_files(user, folder):
    """The id of each made-up file, by its "@NAME"."""
    files, ids = made_up_files() | {"campaign": ("campaign", freeze.campaign_file(folder))}, {}
    for name, (kind, text) in files.items():
        route, file, content = f"/api/attachments/{kind}", f"made-up-{name}.csv", text.encode()
        if kind == "record":
            route, file, content = "/api/datasets", f"{file}.gz", gzip.compress(content, mtime=0)
        value = answered(user.post(route, **interface.form(file, content)))["value"]
        ids[f"@{name}"] = value.removeprefix("dataset:")
    return ids


def with_ids(value, ids, key=""):
    if isinstance(value, dict):
        return {name: with_ids(item, ids, name) for name, item in value.items()}
    if isinstance(value, list):
        return [with_ids(item, ids) for item in value]
    return "dataset:" * (key == "source") + ids[value] if value in ids else value


def keep(user, name, kept_as, study):
    """Have the release hand the study over, and return the file's name or the address's query."""
    body = {"name": name, "study": study}
    if kept_as == "link":
        terms = {"may_copy": False, "ends": "2099-12-31"} if name == "calibration" else {}
        return answered(user.post("/api/links", json=body | terms))["url"].lstrip("/")
    entry = answered(user.post("/api/studies", json=body))
    route = f"/api/studies/{entry['id']}"
    if kept_as == "saved":
        return entry["url"].lstrip("/")
    if kept_as == "revision":
        answered(user.put(route, json=body | {"study": study | {"return_periods": [5]}}))
        return answered(user.get(f"{route}/revisions"))[0]["url"].lstrip("/")
    answered(user.delete(route))
    if kept_as == "address":
        return f"?s={entry['token']}"
    file = {"file": "study.json", "bundle": "bundle.zip"}[kept_as]
    answer = user.get(f"/download/{file}", params={"s": entry["token"], "name": name})
    answer.raise_for_status()
    path = FROZEN / f"{name}{Path(file).suffix}"
    path.write_bytes(answer.content)
    return path.name


def write_store(folder, ndbc):
    """Return where each study is, and what its owner's browser and lists hold."""
    store = empty_store(folder)
    with second.serving_store(store, ndbc) as server, User(server.url, None) as user:
        user.get("/")
        ids = upload_files(user, folder)
        where = {n: keep(user, n, c.kept_as, with_ids(c.settings, ids)) for n, c in CASES.items()}
        entries = answered(user.get("/api/studies"))
        owner = {
            "cookies": user.cookies.get_dict(),
            "recovery key": answered(user.post("/api/recovery/key"))["key"],
            "studies": [{k: v for k, v in entry.items() if k != "token"} for entry in entries],
            "datasets": answered(user.get("/api/datasets")),
        }
    for name in ("datasets", "studies", "revisions"):
        shutil.copytree(store / name, FROZEN / "data" / name)
    return where, owner


def frozen_results(where, store):
    from components.tables.catalogue import TABLES

    runs, tables = {}, {}
    for name, case in CASES.items():
        results = opened(where[name], store)
        for table in case.tables.split():
            tables[f"{name}/{table}"] = snapshot(results.table(table))
        if name != "annual-maxima":  # a list without periods has no contour, and so no run
            runs[name] = numbers_of_run(results.to_dict())
            runs[name].get("extremes", {}).pop("tables", None)  # those are frozen as tables
    assert [key for key, table in tables.items() if not table["length"]] == []
    assert interface.lost(TABLES, (key.partition("/")[2] for key in tables)) == []
    return {"where": where, "runs": runs, "tables": tables}


def assert_every_route_is_visited(visits):
    from app import server

    urls, visited = server.url_map.bind("localhost"), set()
    for route in (route for seen in visits.values() for route in seen):
        method, path = re.split("[ ?]", route)[:2]
        visited.add((method, urls.match(path, method, return_rule=True)[0].rule))
    offered = {
        (method, rule.rule)
        for rule in server.url_map.iter_rules()
        for method in rule.methods - {"HEAD", "OPTIONS"}
        if rule.rule.startswith(("/api", "/download", "/help", "/healthz"))
    }
    assert offered <= visited, offered - visited


def frozen_interface(store, ndbc):
    from components.exports.catalogue import EXPORTS

    from seacontour.cli.commands import COMMANDS, _parser

    with second.serving_store(store, ndbc) as server:
        visits = {name: second.visited(name, server.url) for name in second.VISITS}
    assert_every_route_is_visited(visits)
    assert all(any(f"GET /download/{file}" in seen for seen in visits.values()) for file in EXPORTS)
    names = {name: interface.describe(getattr(seacontour, name)) for name in seacontour.__all__}
    del names["Results"]["call"]  # only `run_study` makes one
    assert all(getattr(engine, name) is getattr(seacontour, name) for name in engine.__all__)
    return {
        "flags": freeze.flags({name: freeze.commands_of(_parser(name))[name] for name in COMMANDS}),
        "keys": {
            name: freeze.briefly(second.command_keys(name, Path(tempfile.mkdtemp()), ndbc))
            for name in second.COMMANDS | second.SLOW_COMMANDS
        },
        "visits": {
            name: {route: freeze.briefly(found) for route, found in seen.items()}
            for name, seen in visits.items()
        },
        "seacontour": names,
        "engine": {"names": engine.__all__},
    }


def freeze_second(folder):
    os.environ["no_proxy"] = "127.0.0.1"
    shutil.rmtree(FROZEN, ignore_errors=True)
    FROZEN.mkdir()
    with second.made_up_ndbc() as ndbc:
        where, owner = write_store(folder, ndbc)
        store = released_store(folder / "copy")
        freeze.write(FROZEN / "results.json", frozen_results(where, store) | {"owner": owner})
        freeze.write(FROZEN / "interface.json", frozen_interface(store, ndbc))
