"""Regenerates the files in `frozen/` from a checkout of a release: 3325310 or 008de22.

    git worktree add ../release 008de22
    python tests/released/freeze.py ../release

Run it after adding a case, never to make a test pass: it refuses any other code. The first release
needs the real records in ../shared/data. Unlike the tests, it looks inside the release, to list
what that offers.
"""

import argparse
import csv
import io
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

FIRST, SECOND = "3325310", "008de22"
HERE = Path(__file__).resolve().parent
# A valid value for each flag that has no choices, and for which "2" would not do.
SAMPLES = {
    "--host": "127.0.0.1",
    "--column": "hs=2",
    "--unit": "hs=cm",
    "--fix": "hs.shape=1.5",
    "--start": "2004-09",
    "--end": "2004-09-15",
    "--variables": "tp wind_speed",
    "--variable": "wind_speed",
    "--compare": "method:isorm model:dnv",
    "--formula": "hs^2/tp",
    "--resamples": "100",
    "--surge-period": "300",
    "--target": "1e-3",
    "--buoy-column": "hs=2",
    "--buoy-unit": "hs=cm",
    "--at-point": "2 5 1",
    **dict.fromkeys(("--hs-power", "--climate-factor"), "1.1"),
    "--dependence-threshold": "0.7",
    "--shear-exponent": "0.1",
    "--cut-out": "20",
    "--hub-height": "120",
    **dict.fromkeys(("--fractile", "--confidence", "--storm-confidence"), "0.85"),
    **dict.fromkeys(("--omission", "--damping", "--scatter", "--capacity-cov"), "0.2"),
}


def use_release(checkout):
    """Return the checkout's commit. From here on the product and `tests.support` are the
    checkout's, and this folder is ours."""

    def git(*words):
        return subprocess.check_output(["git", "-C", checkout, *words], text=True)

    commit = git("rev-parse", "HEAD")[:7]
    if commit not in (FIRST, SECOND) or git("status", "--porcelain", "-uno"):
        sys.exit(f"{checkout} is not an unchanged checkout of commit {FIRST} or {SECOND}.")
    os.environ |= {"PYTHONPATH": str(checkout), "OPENBLAS_NUM_THREADS": "1"}
    sys.path[0] = str(checkout)
    import engine
    import tests.support

    assert Path(engine.__file__).is_relative_to(checkout)
    tests.__path__.insert(0, str(HERE.parent))
    tests.support.SHARED = HERE.parents[2] / "shared"
    return commit


def launcher(folder):
    """The installed `seacontour` may start from a module that the first release lacks."""
    path = folder / "seacontour"
    path.write_text(f"#!{sys.executable}\nfrom services.launch import main\nmain()\n")
    path.chmod(0o755)
    return str(path)


def commands_of(parser):
    return parser._subparsers._group_actions[0].choices


def flags(parsers):
    from tests.released.interface import WITHOUT_FILE, parses, reaches_the_file

    found = {}
    for command, parser in parsers.items():
        found[command] = {}
        for action in parser._actions:
            if not action.option_strings or isinstance(action, argparse._HelpAction):
                continue
            (flag,), count = action.option_strings, action.nargs
            if action.choices:
                uses = [[str(choice)] for choice in action.choices]
                uses += [list(map(str, action.choices))] if count == "+" else []
            elif count == "+":
                several = SAMPLES.get(flag, "2 5").split()
                uses = [several[:1], several]
            elif count and " " in SAMPLES.get(flag, ""):
                uses = [SAMPLES[flag].split()]
            else:
                uses = [[SAMPLES.get(flag, "2")] * (1 if count is None else count)]
            assert all(parses(command, [flag, *use]) for use in uses), flag
            found[command][flag] = {
                "uses": [" ".join(use) for use in uses],
                "with_file": command not in WITHOUT_FILE
                and all(reaches_the_file(command, [flag, *use]) for use in uses),
            }
    return found


def campaign_file(folder):
    """Made-up maxima for the first three batches of sea states that the campaign asks for."""
    from tests.support import cli

    path, text = folder / "campaign.csv", "hs,tp,max1,max2,max3\n"
    command = "response --site northern-north-sea --response crest --return-periods 100 --next"
    for batch in range(3):
        so_far = ["--campaign", path, "--campaign-hours", 1] if batch else []
        status, out, error = cli(*command.split(), *so_far)
        assert status == 0, error
        for row in list(csv.reader(io.StringIO(out)))[1:]:
            hs, tp = float(row[0]), float(row[1])
            maxima = [f"{share * hs * (12 / tp) ** 0.2:.3f}" for share in (0.8, 0.87, 1.01)]
            text += ",".join([*row[:2], *maxima]) + "\n"
        path.write_text(text)
    return text


def write_bundles(user, folder):
    from tests.released.interface import MADE_UP, token
    from tests.released.results import BUNDLED, BUNDLES

    ids = {
        kind: user.post(
            f"/api/attachments/{kind}", files={"files": (f"made-up-{kind}.csv", text)}
        ).json()["value"]
        for kind, text in (MADE_UP | {"campaign": campaign_file(folder)}).items()
    }
    roles = {"rao": ["rao"], "slow-drift": ["rao", "drift"], "table": ["table"]}
    for name, study in BUNDLED.items():
        if name == "campaign":
            files = {"campaign": ids[name]}
        else:
            files = {"response": study["response"] | {role: ids[role] for role in roles[name]}}
        answer = user.get("/download/bundle.zip", params={"s": token(study | files), "name": name})
        answer.raise_for_status()
        BUNDLES[name].write_bytes(answer.content)


def frozen_results(user):
    from services.tables import TABLES

    from tests.released.results import ADDRESS, AMONG, BUNDLES, STUDIES, numbers_of_run, run

    studies, tables = {}, []
    for name in (*STUDIES, *BUNDLES):
        studies[name] = numbers_of_run(run(name, Path(tempfile.mkdtemp())))
        extremes = studies[name].get("extremes", {})
        if extremes.get("tables") in tables:
            del extremes["tables"]  # an earlier study holds the same
        elif extremes:
            tables.append(extremes["tables"])
    downloads = {
        name: user.table(name, ADDRESS)
        for name in TABLES
        if user.get(f"/download/{name}.csv", params={"s": ADDRESS}).ok
    }
    return {"studies": studies, "downloads": {n: t for n, t in downloads.items() if t[AMONG]}}


def frozen_interface(user, folder):
    from services.cli import _parser
    from services.tables import TABLES

    import engine
    from tests.released import interface

    inputs = interface.write_inputs(folder)
    printed = {
        name: interface.json_of(name, inputs, Path(tempfile.mkdtemp()))
        for name in (*interface.COMMANDS, *interface.RUNS)
    } | {"default-study": interface.json_of_default_study(user, folder)}
    return {
        "flags": flags(commands_of(_parser())),
        "keys": {name: briefly(interface.key_paths(value)) for name, value in printed.items()},
        "routes": {route: briefly(seen) for route, seen in interface.visit_routes(user).items()},
        "tables": {"names": list(TABLES)},
        "engine": {name: interface.describe(getattr(engine, name)) for name in engine.__all__},
    }


def briefly(paths):
    """A key that has a kind is also present, which need not be said."""
    kinds = ("object", "list", "scalar")
    implied = {f"{p.rpartition(': ')[0]}: present" for p in paths if p.endswith(kinds)}
    return sorted(paths - implied)


def write(path, content):
    """One line for each case, with numbers to eight digits."""
    content = json.loads(json.dumps(content), parse_float=lambda text: float(f"{float(text):.8g}"))
    sections = [
        f'"{section}":{{\n'
        + ",\n".join(f'"{k}":{json.dumps(v, separators=(",", ":"))}' for k, v in cases.items())
        + "\n}"
        for section, cases in content.items()
    ]
    path.write_text("{\n" + ",\n".join(sections) + "\n}\n")


def freeze_first(folder):
    from tests.released.results import FROZEN, USER_HEADER, User, stored_data
    from tests.support import serving

    with serving(
        stored_data(folder), executable=launcher(folder), SEACONTOUR_USER_HEADER=USER_HEADER
    ) as server:
        user = User(server.url)
        write_bundles(User(server.url, "packer"), folder)
        write(FROZEN / "results.json", frozen_results(user))
        write(FROZEN / "interface.json", frozen_interface(user, folder))


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("checkout", type=Path, help="of a release")
    commit = use_release(parser.parse_args().checkout.resolve())
    with tempfile.TemporaryDirectory() as tempfile.tempdir:
        folder = Path(tempfile.tempdir)
        os.environ["SEACONTOUR_DATA_DIR"] = str(folder / "own")
        if commit == FIRST:
            freeze_first(folder)
        else:
            from tests.released.second.freeze import freeze_second

            freeze_second(folder)


if __name__ == "__main__":
    main()
