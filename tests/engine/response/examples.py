"""A sea state, and files that define a response."""

import numpy as np

import engine as e
from engine.records.reading.formats.unpack import Content
from engine.response.spec import Surroundings
from tests.support import real

STATE = e.SeaStates({"hs": 10.0, "tp": 12.0})
FRACTILES = np.array([0.5, 0.9])


def file(text, name="file"):
    return Content(name, text.encode())


def shared(name):
    return Content(name, real(f"rao/{name}")[0].read_bytes())


GRID = [(hs, tp) for hs in (8, 11, 14, 17) for tp in (10, 12, 14, 16, 19)]


def table_of(header, row):
    return file(
        f"Hs (m),Tp (s),{header}\n"
        + "\n".join(",".join(map(str, [hs, tp, *row(hs, tp)])) for hs, tp in GRID)
    )


def crest_of(hs, tp):
    return e.CrestHeight().short_term(e.SeaStates({"hs": hs, "tp": tp}))


def gumbel_of(hs, tp):
    mode, upper = crest_of(hs, tp).quantile(np.array([np.exp(-1), 0.9]))
    return mode, (upper - mode) / 2.2504


FILES = {
    "rao": file("period,rao\n2,0\n8,1\n14,1.4\n40,1"),
    "drift": file("period,drift\n3,100\n8,80\n14,10\n30,0"),
    "table": table_of("location,scale", gumbel_of),
}


def from_files(spec, **settings):
    """The response of a spec whose files are given as their content."""
    contents = {role: settings[role] for role in ("rao", "drift") if role in settings}
    named = spec(**settings | {role: role for role in contents})
    return named.build(Surroundings(lambda name, _: contents[name]))
