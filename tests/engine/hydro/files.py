"""Files for the readers: simulated cases, real results and texts."""

from pathlib import Path

from engine.hydro.reader import read_drift, read_rao
from engine.hydro.transfer import Answers
from engine.records.reading.formats.unpack import Content
from tests.support import real

CASES = Path(__file__).parent / "cases"


def case(name):
    return Content(name, (CASES / name).read_bytes())


def shared(path, name=""):
    return Content(name or Path(path).name, real(path)[0].read_bytes())


def text(words, name="file"):
    return Content(name, words.encode())


def edited(content, old, new):
    assert old.encode() in content.data
    return Content(content.name, content.data.replace(old.encode(), new.encode()))


def rao(content, **answers):
    return read_rao(content, Answers(**answers))


def drift(content, **answers):
    return read_drift(content, Answers(**answers))


def curve(result, mode, heading=None):
    by_heading = result.values[[each.number for each in result.modes].index(mode)]
    return by_heading[0 if heading is None else list(result.headings).index(heading)]
