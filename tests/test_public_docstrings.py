"""The public API explains its arguments, and no docstring opens with a fragment."""

import ast
import dataclasses
import inspect
import re

import pytest

import engine
import seacontour
from tests.support import ROOT

# A file belongs to the first part that holds it.
PARTS = (
    *("engine/records", "engine/hydro", "engine"),
    *("services", "components", "pages", "seacontour", "app.py"),
)
FRAGMENT = re.compile(
    r"(Of|By|As|With|Without|For|In|At|From|What|Whether|Which|Where|How|Those)\s"
)
SECTION = re.compile(r"^(?:Args|Attributes):\n((?:(?: {4}.*)?(?:\n|\Z))+)", re.MULTILINE)
ENTRY = re.compile(r"^ {4}([\w*][\w*, ]*?)(?: \(.*?\))?:(?: +|\n {5,})\S", re.MULTILINE)


def part_of(path):
    return next(part for part in PARTS if f"{path}/".startswith(f"{part}/"))


def explained(docstring):
    """Return the names that have a description under `Args:` or `Attributes:`."""
    entries = [entry for section in SECTION.findall(docstring) for entry in ENTRY.findall(section)]
    return {name for entry in entries for name in re.findall(r"\w+", entry)}


def arguments(thing):
    if dataclasses.is_dataclass(thing):
        names = [field.name for field in dataclasses.fields(thing)]
    else:
        function = thing.__init__ if inspect.isclass(thing) else thing
        names = inspect.signature(function).parameters if inspect.isfunction(function) else []
    return [name for name in names if name not in ("self", "cls") and not name.startswith("_")]


def faults(name, thing):
    """Yield what is missing from the docstrings of a function, or of a class and its methods."""
    # An override may inherit its docstring, but a class needs its own.
    own = thing.__doc__ if inspect.isclass(thing) else inspect.getdoc(thing)
    docstring = inspect.cleandoc(own or "")
    if not docstring or docstring.startswith(f"{thing.__name__}("):  # `dataclass` writes that
        yield f"{name} has no docstring"
    for argument in arguments(thing):
        if argument not in explained(docstring):
            yield f"{name} does not explain `{argument}`"
    if inspect.isclass(thing):
        for key, member in inspect.getmembers(thing):
            if not key.startswith("_") and (inspect.isfunction(member) or inspect.ismethod(member)):
                yield from faults(f"{name}.{key}", member)


def fragments(source):
    """Yield the line and the opening of each docstring that starts with a fragment."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Expr(ast.Constant(str() as text)) if FRAGMENT.match(text.lstrip()):
                yield node.lineno, text.strip()[:50]


@pytest.mark.parametrize("part", PARTS)
def test_public_names_explain_their_arguments(part):
    public = {name: getattr(api, name) for api in (engine, seacontour) for name in api.__all__}
    found = [
        fault
        for name, thing in public.items()
        if callable(thing) and part_of(thing.__module__.replace(".", "/")) == part
        for fault in faults(name, thing)
    ]
    assert not found, "\n".join(found)


@pytest.mark.parametrize("part", PARTS)
def test_no_docstring_opens_with_a_fragment(part):
    files = [ROOT / part] if part.endswith(".py") else sorted((ROOT / part).rglob("*.py"))
    paths = [file.relative_to(ROOT).as_posix() for file in files]
    assert paths
    found = [
        f"{path}:{line}: {opening}"
        for path in paths
        if part_of(path) == part
        for line, opening in fragments((ROOT / path).read_text(encoding="utf-8"))
    ]
    assert not found, "\n".join(found)


def test_an_unexplained_argument_would_be_seen():
    @dataclasses.dataclass
    class Buoy:
        """A buoy at some `depth`.

        Attributes:
            name: The station, whose
                depth: is on a continuation line.
        """

        name: str
        depth: float

        def drift(self, hours, *, current=0):
            """Return the drift.

            Args:
                hours: The time adrift, in hours.
                current:

            Returns:
                current: Not an argument.
            """

        def sink(self):
            pass

    assert list(faults("Buoy", Buoy)) == [
        "Buoy does not explain `depth`",
        "Buoy.drift does not explain `current`",
        "Buoy.sink has no docstring",
    ]


def test_a_fragment_would_be_seen():
    source = '"""Offset of a spar."""\ndef peaks():\n    """Of the storms."""\n'
    assert list(fragments(source)) == [(3, "Of the storms.")]
