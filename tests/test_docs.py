"""The manual's examples run, and its lists and links are whole."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

import seacontour
from services.store.configuration import Configuration
from tests.support import ROOT

SCRIPTING = (ROOT / "docs/scripting.md").read_text()


@pytest.mark.parametrize(
    ("language", "runner"), [("sh", ["sh", "-e"]), ("python", [sys.executable])]
)
def test_examples_run(language, runner, plain_csv, tmp_path):
    shutil.copy(plain_csv, tmp_path / "buoy.csv")
    (example,) = re.findall(rf"```{language}\n(.*?)```", SCRIPTING, re.S)
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    done = subprocess.run([*runner, "-c", example], cwd=tmp_path, env=env, capture_output=True)
    assert done.returncode == 0 and done.stdout, done.stderr


def test_every_public_name_and_setting_is_listed():
    assert [name for name in seacontour.__all__ if f"`{name}`" not in SCRIPTING] == []
    documented = re.findall(
        r"^\| `SEACONTOUR_(\w+)`", (ROOT / "docs/deployment.md").read_text(), re.M
    )
    assert sorted(documented) == sorted(field.name.upper() for field in fields(Configuration))


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([\w./-]+)", page.read_text()):
            assert (page.parent / target).exists(), (page.name, target)
