"""Version 1 studies, and how their numbers are taken from a result and compared."""

import csv
import hashlib
import io
import json
import math
import re
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import requests

from tests.support import cli_json, real

FROZEN = Path(__file__).parent / "frozen"
STORED = Path(__file__).parents[1] / "services/stored/v1"
DATASET = "1a7a836dd463bd0a7bbed6e7b73192fd"
ADDRESS = (STORED / "address.txt").read_text().strip()
YEAR = f"dataset:{DATASET}"  # one simulated year of Hs and Tp
USER_HEADER, OWNER = "X-User", "kari"


def v1(**settings):
    return {"version": 1, **settings}


# Without a source, a study is of the built-in simulated example.
STUDIES = {
    "defaults": v1(),
    "no-version": {"return_periods": [100]},
    "band-and-overlays": v1(
        source=YEAR,
        band=True,
        resamples=20,
        seed=3,
        sea_states=4,
        return_periods=[20],
        compare=["model:dnv", "method:isorm", "months:12,1,2"],
    ),
    "dnv-beside-recommended": v1(
        model="dnv",
        return_periods=[50],
        compare=["model:recommended", "population:storms", "sector:225,315"],
        response={"name": "forristall", "depth": 45, "short_crested": True, "gamma": 2},
    ),
    "ranking": v1(source=YEAR, rank=True, return_periods=[5]),
    "omae2020-highest-density": v1(
        source=YEAR,
        model="omae2020",
        method="highest-density",
        return_periods=[10],
        response={"name": "wave-height", "gamma": 1.5},
        fractile=0.8,
        search="fractile",
    ),
    "haver-nyhus-inflated-duration": v1(
        source=YEAR,
        model="haver-nyhus",
        method="inflated",
        omission=0.25,
        hours=1,
        return_periods=[25],
        response={"name": "haver-quadratic"},
    ),
    "steepness-direct-sampling": v1(
        source=YEAR,
        model="steepness",
        method="direct-sampling",
        seed=11,
        return_periods=[1],
        response={
            "name": "oscillator",
            "natural_period": 9,
            "damping": 0.1,
            "spectrum": "torsethaugen",
        },
    ),
    "copula-direct-iform": v1(
        filters={"end": "1996"},
        model="gumbel-copula",
        method="direct-iform",
        return_periods=[10],
        response={"name": "formula", "formula": "hs^1.5 * tp", "scatter": 0.1, "unit": "kN"},
    ),
    "pca-cut": v1(
        source=YEAR,
        model="pca",
        cut=True,
        return_periods=[50],
        compare=[
            f"model:{name}-copula" for name in ("gaussian", "frank", "clayton", "plackett", "amh")
        ],
        response={"name": "none"},
    ),
    "nataf-above-threshold": v1(
        source=YEAR,
        model="nataf",
        population={"kind": "above", "threshold": 3},
        return_periods=[10],
    ),
    "custom-left-as-it-comes": v1(source=YEAR, model="custom", cut=True, return_periods=[10]),
    "custom-fixed-coefficients": v1(
        source=YEAR,
        model="custom",
        custom_model={
            "marginal": "weibull2",
            "conditional": "weibull",
            "centre": "power",
            "spread": "linear",
            "classes": "fixed",
            "fixed": {"hs.shape": 1.5, "tp.centre.c": 0.6},
        },
        return_periods=[10],
        response={"name": "jacket", "c1": 0.04, "c2": 2.0, "c3": 3.5, "current": 1.2},
    ),
    "three-variables": v1(
        model="vine",
        variables=["tp", "wind_speed"],
        filters={"end": "1993"},
        return_periods=[10],
        response={"name": "formula", "formula": "hs^2 + 0.05 * wind_speed^2"},
    ),
    "storms-filtered": v1(
        population={"kind": "storms", "threshold": 5.5, "separation_hours": 24},
        filters={
            "start": "1995-03",
            "end": "2015",
            "months": [10, 11, 12, 1, 2],
            "sector": [180, 20],
        },
        return_periods=[100],
        extremes={"threshold": 6.5, "tail": "weibull", "resamples": 100, "table_sectors": 4},
    ),
    "annual-maxima": v1(
        model="custom",
        custom_model={"marginal": "gumbel", "estimator": "moments", "conditional": "nataf"},
        population={"kind": "annual"},
        return_periods=[100],
        extremes={"estimator": "pwm", "year": "storm", "largest": 5, "confidence": 0.9},
    ),
    "capacities-beside-crest": v1(
        model="dnv",
        return_periods=[100],
        response={"name": "crest", "c1": 0.028, "c2": 2.2, "c3": 3.0, "current": 1.1},
        reliability={"cov": 0.15},
        extremes={
            "threshold": 7,
            "separation_hours": 36,
            "seasons": [4, 10],
            "sectors": [30, 210, 290],
            "capacities": [60, 50, 70, 55],
            "orientation": 20,
        },
    ),
    "wind-exponential": v1(
        model="dnv",
        filters={"end": "2002"},
        return_periods=[50],
        extremes={"variable": "wind_speed", "tail": "exponential", "resamples": 100},
    ),
    **{
        f"estimator-{name}": v1(
            source=YEAR,
            model="dnv",
            return_periods=[5],
            response={"name": "none"},
            extremes={"estimator": name, "threshold": 4, "separation_hours": 24, "resamples": 100},
        )
        for name in ("mom", "pwm-biased", "ks")
    },
    "typed": v1(
        source="typed",
        model="custom",
        custom_model={
            "marginal": "weibull3",
            "conditional": "lognormal",
            "centre": "power",
            "spread": "constant",
            "fixed": {
                **{"hs.scale": 1.3, "hs.shape": 1.2, "hs.location": 7},
                **{"tp.centre.a": 1.6, "tp.centre.b": 0.3, "tp.centre.c": 0.5, "tp.spread.a": 0.1},
            },
        },
        population={"events_per_year": 2.5},
        hours=6,
        return_periods=[100],
    ),
    "site-isorm": v1(
        source="site:statfjord",
        method="isorm",
        return_periods=[100],
        response={
            "name": "spar",
            "surge_period": 250,
            "damping": 0.08,
            "spectrum": "pierson-moskowitz",
        },
    ),
    "site-reliability": v1(
        source="site:gulf-of-mexico",
        return_periods=[100],
        reliability={
            "target": 1e-3,
            "capacity": 19,
            "cov": 0.2,
            "distribution": "normal",
            "load_factor": 1.5,
        },
    ),
    "real-hindcast": v1(return_periods=[100]),
    "real-buoy": v1(model="omae2020", reading={"skip": ["spikes"]}, return_periods=[20]),
}
REAL_RECORDS = {
    "real-hindcast": "records/nora10_1958_1979.txt.gz",
    "real-buoy": "records/benchmark_a_1996_2005.txt.gz",
}
# `freeze.py` gives these their made-up files, and has the first release pack each as a bundle.
BUNDLED = {
    "rao": v1(
        source="site:northern-north-sea-storms",
        return_periods=[100],
        response={"name": "rao", "axis": "period", "spectrum": "jonswap-varying", "unit": "m"},
    ),
    "slow-drift": v1(
        source="site:ekofisk",
        return_periods=[100],
        response={"name": "slow-drift", "mass": 50e3, "stiffness": 220, "damping": 0.1, "gamma": 2},
    ),
    "table": v1(
        source="site:northern-north-sea",
        return_periods=[100],
        response={"name": "table", "table_hours": 1, "scatter": 0.12, "unit": "kN"},
    ),
    "campaign": v1(source="site:northern-north-sea", return_periods=[100], campaign_hours=1),
}
BUNDLES = {name: FROZEN / f"{name}.zip" for name in BUNDLED} | {"stored": STORED / "bundle.zip"}


def run(name, folder):
    """What `seacontour run --json` prints for this study."""
    if name in BUNDLES:
        return cli_json("run", BUNDLES[name])
    (folder / "study.json").write_text(json.dumps(STUDIES[name]))
    files = real(REAL_RECORDS[name]) if name in REAL_RECORDS else []
    return cli_json("run", folder / "study.json", *files, "--data-dir", stored_data(folder))


def stored_data(folder):
    """A copy of the version 1 data folder, handed to the user whom a proxy names `OWNER`."""
    data = shutil.copytree(STORED / "data", folder / "data")
    nobody, owner = "0" * 32, hashlib.sha256(OWNER.encode()).hexdigest()[:32]
    for path in list(data.rglob("*.json")):
        text = path.read_text()
        path.unlink()
        path.with_name(path.name.replace(nobody, owner)).write_text(text.replace(nobody, owner))
    return data


class User(requests.Session):
    def __init__(self, url, name=OWNER):
        super().__init__()
        self.url, self.trust_env = url, False
        if name:  # otherwise the server knows its users by their cookies
            self.headers[USER_HEADER] = name

    def request(self, method, path, **options):
        return super().request(method, self.url + path, **{"timeout": 300} | options)

    def page(self, path, search=""):
        """The page's content as text. Dash sends one shell for any address, and this after it."""
        callbacks = self.get("/_dash-dependencies").json()
        router = next(c for c in callbacks if "_pages_content" in c["output"])
        location = {"pathname": path, "search": search}
        body = {
            key: [item | {"value": location.get(item["property"])} for item in router[key]]
            for key in ("inputs", "state")
        }
        outputs = [name.split(".") for name in router["output"].strip(".").split("...")]
        body["outputs"] = [{"id": name, "property": prop} for name, prop in outputs]
        answer = self.post("/_dash-update-component", json=body | {"output": router["output"]})
        answer.raise_for_status()
        return json.dumps(answer.json(), ensure_ascii=False)

    def assert_has_page(self, path):
        answer = self.get(path)
        assert answer.status_code == 200, path
        assert self.page(urlsplit(answer.url).path) != self.page("/no-such-page"), path

    def table(self, name, token):
        """The numbers of a downloaded table."""
        _, rows = read_csv(self.csv(name, s=token))
        return _columns(rows)

    def csv(self, name, **query):
        answer = self.get(f"/download/{name}.csv", params=query)
        assert answer.status_code == 200, answer.text
        return answer.content.decode("utf-8-sig")


def read_csv(text):
    """The headings, and the rows with None for each cell that is not a number."""
    headings, *rows = csv.reader(io.StringIO(text))
    return headings, [[_number_in(cell) for cell in row] for row in rows]


def _number_in(cell):
    try:
        return float(cell)
    except ValueError:
        return None


# Marks a list whose entries may come in any order, among others that were added later.
AMONG = "among"


def _columns(rows):
    columns = [numbers(list(column)) for column in zip(*rows, strict=True)]
    return {AMONG: [column for column in columns if column is not None]}


def numbers(value):
    """Only the numbers, and of a long list its length and about twelve entries. None if none."""
    if isinstance(value, dict):
        kept = {key: numbers(item) for key, item in value.items()}
        return {key: item for key, item in kept.items() if item is not None} or None
    if isinstance(value, list):
        if len(value) > 24:
            sample = numbers(value[:: math.ceil(len(value) / 12)])
            return sample and {"length": len(value), "sample": sample}
        kept = [numbers(item) for item in value]
        return kept if any(item is not None for item in kept) else None
    return value if isinstance(value, int | float) and math.isfinite(value) else None


def numbers_of_run(result):
    """Nothing here is found by a label or a model's name, since those may be reworded."""
    result = {key: value for key, value in result.items() if key != "study"}
    if result["response"]:
        result["response"] = result["response"] | {"model": None}  # the study's model again
    terms = [term["coefficients"] for term in result["model"]["terms"]]
    result["model"] = result["model"] | {"terms": {AMONG: [term for term in terms if term]}}
    result["overlays"] = list(result.get("overlays", {}).values())
    standings = result.pop("ranking", {}).get("standings", [])
    found = numbers(result)
    if standings:
        found["ranking"] = {AMONG: [numbers(standing) for standing in standings]}
    if result["extremes"]:
        tables = {name: table["rows"] for name, table in result["extremes"]["tables"].items()}
        if "random-set" in tables:  # its numbers are inside text, such as "13.09 to 14.52"
            texts = " ".join(str(row[1]) for row in tables["random-set"])
            tables["random-set"] = [[float(x)] for x in re.findall(r"\d+\.?\d*", texts)]
        found["extremes"]["tables"] = {name: _columns(rows) for name, rows in tables.items()}
    return found


def differences(now, then, path="", rel=1e-6):
    """Where `now` has lost or changed a number of `then`. It may hold more."""
    if then is None:
        return []
    if isinstance(then, dict) and isinstance(now, dict):
        if AMONG in then:
            return [
                line
                for index, old in enumerate(then[AMONG])
                for line in min(
                    (differences(new, old, f"{path}[{index}]", rel) for new in now[AMONG]),
                    key=lambda lines: sum(100 if "is gone" in line else 1 for line in lines),
                    default=[f"{path}[{index}] is gone"],
                )
            ]
        return [
            line
            for key, old in then.items()
            for line in differences(now.get(key), old, f"{path}.{key}", rel)
        ]
    if isinstance(then, list) and isinstance(now, list) and len(now) == len(then):
        return [
            line
            for index, old in enumerate(then)
            for line in differences(now[index], old, f"{path}[{index}]", rel)
        ]
    if isinstance(then, int | float) and isinstance(now, int | float):
        same = math.isclose(now, then, rel_tol=rel, abs_tol=1e-12)
        return [] if same else [f"{path} was {then}, is {now}"]
    return [f"{path} is gone or has another form: was {then!s:.80}, is {now!s:.80}"]
