"""Damages a file of each format that we parse, and reads it. Whatever the damage, the outcome must
be a result with finite numbers or an InputError."""

import bz2
import gzip
import io
import json
import lzma
import random
import re
import tarfile
from contextlib import suppress
from pathlib import Path

import numpy as np

from engine import InputError
from engine.hydro.reader import read_drift, read_rao
from engine.hydro.recognition import recognise
from engine.hydro.transfer import Answers
from engine.records.reading.formats.unpack import Content
from engine.response import formula
from engine.response.measured import MeasuredResponse
from services.store import study_files
from services.study import address
from services.study.study import Study
from tests.engine.hydro.files import CASES
from tests.engine.records.files import ROWS, reading, text
from tests.engine.records.fuzzing import mutate
from tests.engine.records.spellings import SAME, STATIONS
from tests.engine.records.workbook_files import TABLE, WRITERS, parts_of, zipped
from tests.support import SHARED

_NUMBER = re.compile(rb"-?\d+\.?\d*(?:[eE][-+]?\d+)?")
_ODD_NUMBERS = (
    b"0 -0 -1 1 2 7 0.5 nan inf -inf 1e308 -1e308 1e-320 1e999 1e30 1e-30 99999999999 ***"
)
_ODD_VALUES = [None, True, -1, 0, 1e308, 10**400, float("nan"), "", "x", [], {}, [[]], {"a": 1}]
_LONGEST_SEED = 200_000


def damage(rng, data):
    """Change bytes, or numbers or lines, which leaves enough in place to get far into a reader."""
    way, lines = rng.random(), data.split(b"\n")
    if way < 0.25:
        return mutate(rng, data)
    if way < 0.4:
        changed = bytearray(data)
        for _ in range(rng.choice([1, 2, 8]) if data else 0):
            changed[rng.randrange(min(len(data), rng.choice([600, 10**7])))] = rng.randrange(256)
        return bytes(changed)
    if way < 0.7:
        for _ in range(rng.choice([1, 1, 2, 6])):
            start = rng.randrange(min(len(data), rng.choice([400, 2000, 10**7])) + 1)
            if found := _NUMBER.search(data, start):
                odd = rng.choice(_ODD_NUMBERS.split())
                is_everywhere = rng.random() < 0.3
                head, tail = data[: found.start()], data[found.start() :]
                data = head + tail.replace(found[0], odd, 3000 if is_everywhere else 1)
        return data
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(min(len(lines), rng.choice([5, 40, 10**7])) or 1)
        some = lines[at : at + rng.choice([1, 1, 3, 10**7])]
        shorter = [re.sub(rb"[\s,;]+[^\s,;]*$", b"", line[:300]) for line in some]
        lines[at : at + len(some)] = rng.choice([[], some * 2, some[::-1], shorter, some[:1] * 3])
    return b"\n".join(lines)


def _damage_within(rng, data):
    """A part of a zip file, so that the checksums still hold."""
    if not data.startswith(b"PK") or rng.random() < 0.15:
        return damage(rng, data)
    parts = parts_of(data)
    name = rng.choice([n for n in parts if re.search(r"sheet1|Strings|content\.|\.csv", n)])
    return zipped(parts | {name: damage(rng, parts[name])})


def _damage_json(rng, value):
    if not isinstance(value, dict | list) or not value or rng.random() < 0.05:
        return rng.choice(_ODD_VALUES)
    copy = value.copy()
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    copy[key] = _damage_json(rng, value[key])
    return copy


def tarred(files, kind=tarfile.PAX_FORMAT):
    with tarfile.open(fileobj=(out := io.BytesIO()), mode="w", format=kind) as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return out.getvalue()


def _as_record(rng, name, data, folder):
    record = reading(folder, data).record
    assert np.isfinite(record.hs).all()
    assert not any(np.isinf(column).any() for column in record.columns.values())


def _as_diffraction(rng, name, data, folder):
    content, results = Content(name, data), []
    if rng.random() < 0.2:
        recognise(content)
    for read, unit in ((read_rao, "m"), (read_drift, "N")):
        answered = Answers(axis=rng.choice(["", "period", "omega"]), case=1, holds="motions")
        with suppress(InputError):
            results.append(read(content, rng.choice([answered, answered, Answers(unit=unit)])))
    for file in results:
        is_qtf = file.kind == "qtf"
        shape = (len(file.modes), len(file.headings), *[len(file.omega)] * (1 + is_qtf))
        assert file.values.shape == shape
        assert np.isfinite(file.values.diagonal(axis1=2, axis2=3) if is_qtf else file.values).all()
        assert np.isfinite(file.omega).all() and not np.isinf(file.values).any()
        assert not np.isinf(file.headings).any()
    if not results:
        raise InputError("It is neither.")


def _as_runs(rng, name, data, folder):
    response = MeasuredResponse.from_file(Content(name, data))
    assert np.isfinite([*response.observed, *response.predicted, *response.tested.ravel()]).all()


def _as_formula(rng, name, data, folder):
    formula.parse(data.decode(errors="replace"))


def _as_study(rng, name, data, folder):
    if name == "link":
        Study.parse(address.unpack(data.decode(errors="replace")))
    else:
        study_files.is_study(io.BytesIO(data))
        study = study_files.read(io.BytesIO(data), "").study
        json.dumps(study.to_dict(), allow_nan=False)


def _damage_study(rng, data):
    if not data.startswith(b"{") or rng.random() < 0.2:
        return damage(rng, data)
    return json.dumps(_damage_json(rng, json.loads(data))).encode()


def _trimmed(data):
    """A long file, with only its first frequencies."""
    if len(data) <= _LONGEST_SEED or b"\0" in data:
        return data
    if b"Wave period" in data:
        return data[: data.rindex(b"Wave period", 0, _LONGEST_SEED)]
    rows = [(line, line.split()) for line in data.split(b"\n")]
    first = list(dict.fromkeys(row[0] for _, row in rows if row))[:7]
    return b"\n".join(
        line for line, row in rows if set(row[: 2 if len(row) == 9 else 1]).issubset(first)
    )


def _diffraction_seeds():
    seeds = {p.name: p.read_bytes() for p in sorted(CASES.iterdir()) if "table_" not in p.name}
    real = sorted(p for kind in ("hydro", "rao") for p in (SHARED / "data" / kind).glob("*"))
    return seeds | {path.name: _trimmed(path.read_bytes()) for path in real}


def _runs_seeds():
    states = [(hs, tp) for hs in (2, 4, 6, 8) for tp in (7, 10, 13)]
    made = {
        "location,scale,shape": lambda hs, tp: f"{hs * tp},{hs / 3:.2f},0.0{tp}",
        "max1,max2,max3": lambda hs, tp: f"{hs * tp},{hs * tp + 2},{hs * tp + hs}",
        "mean,sd,skewness,kurtosis,rate": lambda hs, tp: f"{hs},{hs / 4},0.1,3.{hs},{1 / tp:.3f}",
    }
    return {p.name: p.read_bytes() for p in sorted(CASES.glob("table_*"))} | {
        names: "\n".join([f"hs,tp,{names}", *(f"{h},{p},{row(h, p)}" for h, p in states)]).encode()
        for names, row in made.items()
    }


def targets():
    """By name: the sound files, how one is damaged, and what reads it."""
    scatter = ["Hs/Tz 6 8 10\n2.5 0 5 10\n1.5 10 30 5\n0.5 25 15 0"]
    scatter.append("Hs\\Tp,<6,6-8,8-10,>10\n0-1,900,500,10,0\n1-2,100,700,300,9\n2-3,0,40,90,30")
    texts = [each if isinstance(each, bytes) else each.encode() for each in SAME.values()]
    table = text(rows=ROWS[:40]).encode()
    archives = [gzip.compress(table, mtime=0), bz2.compress(table, 1), lzma.compress(table)]
    archives += [zipped({"a.csv": table}, method) for method in (8, 12, 14)]
    archives += [tarred({f"{'é' * 60}/a.csv": table}), tarred({"a.csv": table}, tarfile.GNU_FORMAT)]
    cells = {place: cell for place, cell in TABLE.items() if place[0] < 40}
    books = {
        f"{len(more)}.{kind}": write(cells | more)
        for kind, write in WRITERS.items()
        for more in ({}, {(9000, 200): "x"})
    }
    study = study_files.to_json(Study(), "Study")
    studies = {"json": study, "zip": zipped({"study.json": study})}
    studies["link"] = address.pack(Study().to_dict()).encode()
    formulas = ["0.5 * hs^2 / sqrt(tp) + max(hs, 3)", "-" * 150 + "hs", "~" * 190 + "1"]

    def numbered(seeds):
        return {str(n): s if isinstance(s, bytes) else s.encode() for n, s in enumerate(seeds)}

    return {
        "text": (numbered([*texts, STATIONS]), damage, _as_record),
        "scatter": (numbered(scatter), damage, _as_record),
        "archives": (numbered(archives), _damage_within, _as_record),
        "workbooks": (books, _damage_within, _as_record),
        "diffraction": (_diffraction_seeds(), damage, _as_diffraction),
        "runs": (_runs_seeds(), damage, _as_runs),
        "formulas": (numbered(formulas), damage, _as_formula),
        "studies": (studies, _damage_study, _as_study),
    }


def attempt(target, seed, number, folder: Path):
    """Whether the damaged file was read. It is left in `folder` under the name "input"."""
    seeds, spoil, read = target
    rng = random.Random(f"{seed} {number}")
    name = list(seeds)[number % len(seeds)]
    (folder / "input").write_bytes(data := spoil(rng, seeds[name]))
    try:
        read(rng, name, data, folder)
    except InputError:
        return False
    return True
