import numpy as np
import pytest

from engine.errors import InputError
from engine.records.reading.options import Question
from tests.engine.hydro.files import CASES, case, drift, rao, shared, text

NAMES = sorted(path.name for path in CASES.iterdir() if not path.name.startswith("table"))


@pytest.mark.parametrize("name", NAMES)
def test_the_wrong_kind_of_file(name):
    is_drift = "drift" in name or "qtf" in name
    with pytest.raises(InputError, match=r"holds .*, not|looks like a table of motions") as refused:
        (rao if is_drift else drift)(case(name), case=1)
    assert refused.value.about in (("rao",) if is_drift else ("drift", "drift_unit"))


@pytest.mark.parametrize(
    ("read", "answers", "about"),
    [
        (rao, {}, "axis"),
        (drift, {}, "drift_axis"),
        (rao, {"unit": "furlong"}, "amplitude_unit"),
        (drift, {"unit": "m"}, "drift_unit"),
        (drift, {"length": 0}, "length"),
    ],
)
def test_a_question_names_its_setting(read, answers, about):
    with pytest.raises(Question) as asked:
        read(text("5 1\n6 1\n7 1"), **answers)
    assert asked.value.about == about


def test_sizes_are_bounded():
    scattered = "".join(f"{5 + i} {i / 10} 3 1 0 1 0\n" for i in range(3000))
    for words in (scattered, "5 1\n" * 700_000, "1 " * 100_000):
        with pytest.raises(InputError, match="too large"):
            rao(text(words, "body.4"))
    with pytest.raises(InputError, match="30 MB"):
        rao(text(" " * 30_000_001))


def damaged(words, rng):
    lines = words.split("\n")
    i, j = rng.integers(min(len(lines), rng.choice([25, 10_000])), size=2)
    harm = rng.integers(4)
    if harm == 0:
        return words[: rng.integers(len(words))]
    if harm == 1:
        lines[i], lines[j] = lines[j], lines[i]
    elif harm == 2:
        del lines[i]
    else:
        cells = lines[i].replace(",", " ").split() or [""]
        junk = rng.choice(["", "nan", "inf", "-1", "0", "1e308", "1e-320", "x", '"', "#REF!", "2j"])
        lines[i] = lines[i].replace(rng.choice(cells), junk, 1)
    return "\n".join(lines)


@pytest.mark.parametrize(
    "name", [*NAMES, "hydro/hydrostar_QTFFx.rao", "hydro/wamit_semisub.out", "rao/rm3_heave.dat"]
)
def test_a_damaged_file_is_read_or_refused(name):
    words = (shared(name) if "/" in name else case(name)).data.decode()
    words, rng = "Wave period".join(words.split("Wave period")[:6]), np.random.default_rng(1)
    read = drift if "drift" in name or "qtf" in name.lower() else rao
    for _ in range(40):
        try:
            result = read(text(damaged(words, rng), name), case=1)
        except InputError as error:
            assert error.about
        else:
            assert (np.diff(result.omega) > 0).all()
            assert result.kind == "qtf" or np.isfinite(result.values).all()
