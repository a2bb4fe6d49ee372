"""Describes the public interface by using it, in one way for each release and for this code."""

import base64
import gzip
import inspect
import json
import re
import zlib

import engine
from tests.released.results import ADDRESS, DATASET, FROZEN, STORED, YEAR, run, v1
from tests.support import cli, cli_json

# Their keys are a model's coefficients and the labels of overlays, which depend on the model.
_OPEN_MAPS = (".coefficients", ".overlays")
ABSENT = "no-such-file.csv"
UNKNOWN_FLAG = "--no-such-flag"
WITHOUT_FILE = ("serve", "worker", "check", "fetch")  # no missing file would stop these commands
PAGES = ("/", "/data", "/model", "/response", "/extremes", "/report")
PAGES += ("/present", "/gallery", "/studies")

RAO = "Period (s),Surge RAO (m/m)\n" + "".join(
    f"{t},{(t / 11) ** 2 / abs(complex((t / 11) ** 2 - 1, 0.4 * t / 11)):.4f}\n"
    for t in range(2, 41)
)
DRIFT = "omega (rad/s), drift (kN/m2)\n" + "".join(
    f"{w / 10},{60 * w**4 / (w**4 + 8**4):.4f}\n" for w in range(1, 31)
)
TABLE = "Hs,Tp,value\n" + "".join(
    f"{hs},{tp},{40 * hs**1.3 * (1 + 1 / (1 + ((tp - 12) / 4) ** 2)):.2f}\n"
    for hs in range(2, 21, 3)
    for tp in range(5, 24, 3)
)
MADE_UP = {"rao": RAO, "drift": DRIFT, "table": TABLE}


def token(study):
    """A study as the releases packed it into an address."""
    return base64.urlsafe_b64encode(zlib.compress(json.dumps(study).encode())).decode().rstrip("=")


def _arguments(command, file, words):
    start = dict.fromkeys(WITHOUT_FILE, ()) | {
        "fetch": ["ndbc", "4100A"],
        "response": [file, "--response", "crest"],
        "calibrate": [file, "--buoy", file],
    }
    return [command, *start.get(command, [file]), *words]


def parses(command, words):
    """The parser takes all of the words. An unknown flag after them keeps the command from running,
    and must be the only thing complained of."""
    _, _, error = cli(*_arguments(command, ABSENT, words), UNKNOWN_FLAG)
    return error.strip().endswith(f"unrecognized arguments: {UNKNOWN_FLAG}")


def reaches_the_file(command, words):
    """The words also pass as settings: the command gets as far as looking for its file."""
    assert command not in WITHOUT_FILE
    status, _, error = cli(*_arguments(command, ABSENT, words))
    return status == 2 and ABSENT in error and "usage:" not in error


def refused_uses(command, flags):
    """The uses of these frozen flags that the command no longer takes, trying each on its own."""
    refused = []
    for flag, then in flags.items():
        accepts = reaches_the_file if then["with_file"] else parses
        uses = [[flag, *use.split()] for use in then["uses"]]
        refused += [" ".join(words) for words in uses if not accepts(command, words)]
    return refused


def lost(then, now):
    return sorted(set(then) - set(now))


def key_paths(value, path=""):
    """Each key as "path: kind". A path through a list counts only if every entry has it."""
    found = {f"{path}: present"}
    if isinstance(value, dict):
        found.add(f"{path}: object")
        if not path.endswith(_OPEN_MAPS):
            return found.union(*(key_paths(item, f"{path}.{key}") for key, item in value.items()))
        entries, inner = list(value.values()), f"{path}.*"
    elif isinstance(value, list):
        found.add(f"{path}: list")
        entries, inner = value, f"{path}[]"
    else:
        return found if value is None else found | {f"{path}: scalar"}
    # A list of plain values, such as the notes, may be empty another time.
    if entries and all(isinstance(entry, dict | list) for entry in entries):
        found |= set.intersection(*(key_paths(entry, inner) for entry in entries))
    return found


# The record is simulated. No command names a model, since old scripts lean on the default.
COMMANDS = {
    "inspect": "inspect {record}",
    "inspect-scatter": "inspect {scatter}",
    "contour": "contour {record}",
    "contour-everything": "contour {record} --response crest --method inflated --sea-states 3 "
    "--band --resamples 20 --rank --compare method:isorm --return-periods 10",
    "contour-three-variables": "contour {record} --variables tp wind_speed --return-periods 10",
    "contour-site": "contour --site ekofisk --response crest",
    "response": "response {record} --response crest",
    "extremes": "extremes {record}",
    "extremes-everything": "extremes {record} --also random-set tables cells failure "
    "--capacities 60 50 70 55 --resamples 100",
    "extremes-classical": "extremes {record} --threshold 7 --tail gpd --estimator mle",
}
RUNS = ("defaults", "site-isorm", "campaign")


def write_inputs(folder):
    record = engine.simulate_record(engine.site_model("northern-north-sea"), years=12, seed=4)
    names = ("tp", "direction", "wind_speed")
    rows = zip(record.time, record.hs + 0.01, *(record.columns[n] for n in names), strict=True)
    lines = [f"{t},{hs:.3f},{tp:.3f},{d:.1f},{wind + 0.1:.2f}\n" for t, hs, tp, d, wind in rows]
    (folder / "record.csv").write_text("time,hs,tp,direction,wind_speed\n" + "".join(lines))
    (folder / "scatter.csv").write_text(
        "Hs/Tp,5,7,9,11,13\n0.5,90,200,120,30,5\n1.5,40,300,400,100,20\n"
        "2.5,2,90,250,150,30\n3.5,0,10,70,80,25\n4.5,0,0,10,25,12\n"
    )
    return {name: folder / f"{name}.csv" for name in ("record", "scatter")}


def json_of(name, inputs, folder):
    if name in RUNS:
        return run(name, folder)
    return cli_json(*(word.format(**inputs) for word in COMMANDS[name].split()))


def json_of_default_study(user, folder):
    """`run` on the study that a new user downloads, whichever version and model that now has."""
    (folder / "default.json").write_bytes(user.get("/download/study.json").content)
    return cli_json("run", folder / "default.json")


class Visit:
    """Calls routes as one user, and keeps in `seen` the status, media type and JSON keys of each.

    A route is written "METHOD /path", then any remark. "ID" in its path stands for `identifier`."""

    def __init__(self, user, seen=None):
        self.user, self.seen, self.answer = user, {} if seen is None else seen, None

    def __call__(self, route, identifier="", **options):
        method, path = route.split()[:2]
        self.answer = answer = self.user.request(method, path.replace("ID", identifier), **options)
        kind = answer.headers["Content-Type"].partition(";")[0]
        content = answer.json() if kind == "application/json" else None
        self.seen[route] = {f"status {answer.status_code}", kind}
        if content is not None:
            self.seen[route] |= key_paths(content)
        return content


def form(name, content):
    return {"files": {"files": (name, content)}}


def simulated_year():
    return gzip.decompress((STORED / "data/datasets" / DATASET / "0").read_bytes())


def visit_routes(user):
    """What one user's script meets at each route of the first release."""
    call, year = Visit(user), simulated_year()
    source = call("POST /api/datasets", **form("year.csv", year))["value"]
    unnamed = b"time,a,b\n" + year.partition(b"\n")[2]
    call("POST /api/datasets (needs a choice)", **form("unnamed.csv", unnamed))
    call("POST /api/datasets (empty)", **form("empty.csv", b""))
    for kind, text in (MADE_UP | {"campaign": "hs,tp,max1,max2\n5,10,4.8,5.3\n"}).items():
        attached = call(f"POST /api/attachments/{kind}", **form(f"{kind}.csv", text))["value"]
    call("GET /api/datasets")
    call("DELETE /api/datasets/ID", attached)

    study = v1(source=source, model="dnv")
    saved = call("POST /api/studies", json={"name": "A", "study": study})["id"]
    call("POST /api/studies (token)", json={"name": "B", "token": token(study)})
    call("POST /api/studies (no study)", json={"name": "C"})
    call("PUT /api/studies/ID", saved, json={"name": "D", "study": study})
    call("POST /api/links", json={"name": "E", "study": study})
    for name, path in (("bundle", FROZEN / "rao.zip"), ("file", STORED / "study.json")):
        call(f"POST /api/studies/import ({name})", **form(path.name, path.read_bytes()))
    call("GET /api/studies")
    call("DELETE /api/studies/ID", saved)
    call("DELETE /api/studies/ID (gone)", saved)

    call("GET /healthz")
    for file in ("report.html", "tables.xlsx", "bundle.zip"):
        call(f"GET /download/{file}", params={"s": ADDRESS, "name": "F"})
    call("GET /download/study.json", params={"s": ADDRESS})
    call("GET /download/waves.csv", params={"s": ADDRESS, "hs": 8, "tp": 12})
    return call.seen


def study_for(table):
    """The token of a version 1 study that has this table."""
    if table in ("bands", "ranking", "overlays", "along-contours"):
        extras = {"band": True, "resamples": 20, "rank": True, "compare": ["model:dnv"]}
        return token(v1(source=YEAR, return_periods=[10], sea_states=3, **extras))
    if table in ("columns", "dropped", "dropped-rows"):
        return ADDRESS
    extremes = {"capacities": [60, 50, 70, 55], "resamples": 100}
    return token(v1(filters={"end": "2002"}, extremes=extremes))


def parameters(function):
    """Each as "name KIND", and "name KIND optional" if it has a default."""
    return [
        f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else " optional")
        for p in inspect.signature(function).parameters.values()
    ]


def defaults(function, prefix=""):
    """Each default that is a plain value, as "name=value". Words for people are left out."""
    given = {p.name: p.default for p in inspect.signature(function).parameters.values()}
    return [
        f"{prefix}{name}={float(value) if type(value) is int else value!r}"
        for name, value in given.items()
        if isinstance(value, int | float | None)
        or (isinstance(value, str) and re.fullmatch(r"[a-z\d_-]*", value))
    ]


def describe(thing):
    """A public name: how it is called and, for a class or a constant, its members."""
    if inspect.isfunction(thing):
        return {"call": parameters(thing), "defaults": defaults(thing)}
    cls = thing if inspect.isclass(thing) else type(thing)
    names = {name for base in cls.__mro__ for name in inspect.get_annotations(base)} | {*dir(cls)}
    if issubclass(cls, Exception):
        names = (names | set(vars(cls("text")))) - set(dir(Exception))
    public = sorted(name for name in names if not name.startswith("_"))
    methods = [name for name in public if _is_method(getattr(cls, name, None))]
    found = {
        "attributes": [name for name in public if name not in methods],
        "methods": {name: parameters(getattr(cls, name)) for name in methods},
        "abstract": sorted(getattr(cls, "__abstractmethods__", ())),
        "defaults": [line for name in methods for line in defaults(getattr(cls, name), f"{name}.")],
    }
    if thing is cls:
        found |= {"call": parameters(cls), "defaults": found["defaults"] + defaults(cls)}
    return found


def _is_method(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def _assert_old_calls_work(now, then, what):
    def bare(parameters):
        return [parameter.removesuffix(" optional") for parameter in parameters]

    old = bare(then)
    assert [p for p in bare(now) if p in old] == old, f"{what}: name, order or kind"
    positional = [p for p in old if "POSITIONAL" in p]
    assert bare(now)[: len(positional)] == positional, f"{what}: a parameter has moved"
    required = [p for p in now if not p.endswith(" optional") and " VAR_" not in p]
    assert lost(required, then) == [], f"{what}: these need a default"


def assert_compatible(thing, then, name):
    """Code that was written for what `describe` gave as `then` still works with `thing`."""
    now = describe(thing)
    assert not (gone := lost(then.get("defaults", ()), now["defaults"])), f"{name} had {gone}"
    if "call" in then:
        _assert_old_calls_work(now["call"], then["call"], name)
    if "methods" in then:
        for members in ("attributes", "methods"):
            assert not (gone := lost(then[members], now[members])), f"{name} has lost {gone}"
        for method, parameters in then["methods"].items():
            _assert_old_calls_work(now["methods"][method], parameters, f"{name}.{method}")
        assert lost(now["abstract"], then["abstract"]) == [], "a user's subclass lacks these"
