"""The report's section on each response, and on the files that they came from."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from components.report.content import Chapter, Equation, Section, Text
from components.results.responses import figures, tables
from components.results.responses.structure_tables import by_heading, files_read
from components.tables.named import built
from engine.errors import Note
from engine.response.file_specs import FromFile
from services.analysis.analysis import Analysis

T = TypeVar("T")


def working(a: Analysis) -> dict[str, Analysis]:
    """Return the study with each response selected, by name, for those that have a result."""
    return {name: one for name, one in a.by_response.items() if isinstance(one, Analysis)}


def files_of(*analyses: Analysis) -> str:
    """Name the diffraction files of each study's selected response."""
    kinds = {"rao": "RAO file", "drift": "Drift file", "qtf": "QTF file"}
    names = (f"{kinds[f.kind]}: {f.name}" for one in analyses for f in one.transfer_files)
    return "; ".join(dict.fromkeys(names))


def _alone(a: Analysis, one: Analysis) -> Analysis:
    """Return the study with only that response. Simulated maxima belong to the selected one."""
    study = one.study.with_responses([one.study.response], 0)
    return a.varied(study if one is a else study.updated({"campaign": ""}))


def _each(a: Analysis) -> Iterator[tuple[str, Analysis, Analysis]]:
    for name, one in working(a).items():
        yield name, one, _alone(a, one)


def _notes(a: Analysis, name: str, alone: Analysis) -> list[Note]:
    """Return one response's checks, worded as they are beside the table of all responses."""
    own = [n for n in alone.long_term_notes if n.level == "warning" or n not in alone.design_notes]
    if not a.has_several_responses:
        return own
    its = [n for n in own if n.level == "warning" and n not in a.design_notes]
    return [replace(n, text=f"{name}: {n.text}") if n in its else n for n in own]


def _responses(a: Analysis) -> list[Section]:
    sections = []
    for name, one, alone in _each(a):
        suffix = "" if one is a else f"-{one.study.selected + 1}"
        section = _response(alone, suffix)
        sections.append(replace(section, title=f"Response: {name}", notes=_notes(a, name, alone)))
    return sections


def _response(a: Analysis, suffix: str) -> Section:
    def named(parts: dict[str, T]) -> dict[str, T]:
        return {name + suffix: part for name, part in parts.items()}

    data, others = built(a, tables.all_methods, by_heading), tables.other_methods(a)
    printed = {
        "long-term": tables.main_methods(a),
        **built(a, tables.reliability),
        "other-methods": others.titled(f"Cross-checks. {others.title}"),
        **built(a, tables.importance),
    }
    if a.study.campaign:
        printed, data = printed | built(a, tables.campaign), data | built(a, tables.next_sea_states)
    text = [" ".join(a.verdicts)]
    if a.long_term_is_unsound:
        text.append("The curves of exceedance are left out, since they rest on an unsound result.")
    return Section(
        text,
        named(printed),
        figures=lambda: named(figures.long_term(a) | figures.reliability(a)),
        data=named(data),
        source=files_of(a),
        wide=named({"exceedance": 240}),
    )


def _has_load(a: Analysis) -> bool:
    return any(response.is_load and response.spec for response in a.study.responses)


def _settings(a: Analysis) -> Iterator[str]:
    yield "omission"  # the inflated contour is among the cross-checks
    if a.response:
        yield from ("campaign", "campaign_hours")
    if _has_load(a):
        yield "reliability"


def _methods(a: Analysis) -> Text:
    yield (
        "The long-term level y integrates the distribution of the largest response Y in one "
        "event over the density f of the model's sea states s. Haver, Reasons for focusing more on "
        "prediction of the very extreme sea states; Winterstein and Engebretsen (1998), "
        "Reliability-based prediction of design loads and responses for floating ocean "
        "structures, OMAE 1998."
    )
    yield Equation(r"\int P(Y > y \mid s) \, f(s) \, ds = p")
    if _has_load(a):
        yield (
            "Load and resistance factors: Winterstein, Jha and Kumar (1999), Reliability of "
            "floating structures: extreme response and load factor design."
        )


RESPONSES = Chapter(
    "responses",
    "Long-term responses",
    _responses,
    lambda a: any(response.spec for response in a.study.responses),
    "a response",
    checks=lambda a: [note for name, _, alone in _each(a) for note in _notes(a, name, alone)],
    settings=_settings,
    methods=_methods,
)
FILES = Chapter(
    "files",
    "Diffraction files",
    lambda a: Section(tables=built(a, files_read)),
    lambda a: any(isinstance(response.spec, FromFile) for response in a.study.responses),
    "such a file",
)
