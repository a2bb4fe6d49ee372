"""Menus that guide a choice: its group, a line on when to use it, and its score on this record."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from components.forms.guidance import GUIDANCE
from engine.assessment.ranking import Parts, Ranking, Standing
from engine.joint.spec import ModelSpec
from engine.settings import label_of
from services.analysis.analysis import Analysis
from services.analysis.slow import known_ranking
from services.study.study import declaration

OTHER = "Other"  # the group for choices that an extension registers


@dataclass(frozen=True)
class Choice:
    label: str
    hint: str = ""
    score: str = ""  # empty until the models have been compared


# How to find a choice's standing, given the model in use. A marginal is shown with the estimator
# in use and an estimator with the marginal in use, since that is the pair that a click would give.
_STANDINGS: Mapping[str, Callable[[Ranking, ModelSpec, str], Standing | None]] = {
    "model": lambda ranking, _, key: next((s for s in ranking.standings if s.key == key), None),
    "model_spec.marginal": lambda ranking, spec, name: ranking.parts.get(
        Parts.for_marginal(name, spec.estimator)
    ),
    "model_spec.estimator": lambda ranking, spec, name: ranking.parts.get(
        Parts.for_marginal(spec.marginal, name)
    ),
    "model_spec.conditional": lambda ranking, _, name: ranking.parts.get(Parts(conditional=name)),
}


def guided(path: str) -> Callable[[Analysis], dict[str, dict[str, Choice]]]:
    """Return a function that builds the menu for the setting at `path`, by group and value."""
    groups, find = GUIDANCE[path], _STANDINGS.get(path)
    known = {value for hints in groups.values() for value in hints}

    def menu(analysis: Analysis) -> dict[str, dict[str, Choice]]:
        choices = declaration(path).choices or {}
        ranking = known_ranking(analysis) if find else None

        def choice(value: str, hint: str) -> Choice:
            standing = find(ranking, analysis.study.model_spec, value) if find and ranking else None
            return Choice(label_of(choices[value]), hint, _score(standing))

        others = {value: "" for value in choices if value not in known}
        filled = {
            group: {value: choice(value, hint) for value, hint in hints.items() if value in choices}
            for group, hints in {**groups, OTHER: others}.items()
        }
        return {group: entries for group, entries in filled.items() if entries}

    return menu


def _score(standing: Standing | None) -> str:
    if standing is None:
        return ""
    if standing.failure:
        return "no score"
    return f"loss {100 * standing.loss:.1f}"
