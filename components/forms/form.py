"""The controls of one page: their layout, the edit that they make, and keeping them up to date."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from dash import html

from components.forms.controls import control
from components.forms.field import Field
from engine.errors import InputError
from services.analysis.analysis import Analysis
from services.compute.cache import key_of
from services.study.study import Study

Props: TypeAlias = dict[str, dict[str, Any]]  # properties, by field or by component


@dataclass(frozen=True)
class Edit:
    """The study after an edit. By field: what its control held `before`, what the user `entered`,
    and why that was `refused`."""

    study: Study
    before: Mapping[str, Any]
    entered: Mapping[str, Any]
    refused: Mapping[str, InputError]


@dataclass(frozen=True)
class Form:
    """`items` are fields, and functions that build any other component."""

    page: str
    items: Sequence[Field | Callable[[], Any]]

    @property
    def fields(self) -> dict[str, Field]:
        return {item.name: item for item in self.items if isinstance(item, Field)}

    def id(self, part: str) -> str:
        return f"{self.page}-{part}"

    def states(self, analysis: Analysis, errors: Mapping[str, str]) -> Props:
        """Of each control, with the error that is about it if it is in view."""
        states = {name: field.state(analysis) for name, field in self.fields.items()}
        for name, state in states.items():
            if name in errors and not state["hidden"]:
                state["error"] = errors[name]
        return states

    def layout(self, analysis: Analysis, states: Props, *, locked: bool) -> Any:
        def build(item: Field | Callable[[], Any]) -> Any:
            if not isinstance(item, Field):
                return item()
            name, state = self.id(item.name), dict(states[item.name])
            hidden = state.pop("hidden")
            state |= {"value": item.value(analysis), "disabled": locked and not item.view_only}
            own = control(item.kind, id=name, label=item.label, description=item.help, **state)
            return html.Div([own, item.below and item.below(name)], id=f"{name}-box", hidden=hidden)

        rare = [field for field in self.fields.values() if field.rare]
        side = [build(item) for item in self.items if item not in rare]
        if rare:
            more = [html.Summary("More"), html.Div([build(item) for item in rare])]
            side.append(html.Details(more, id=self.id("more")))
        return html.Aside(side, **{"aria-label": "Settings"}) if side else None

    def apply(self, study: Study, values: Sequence[Any], *, locked: bool) -> Edit:
        """Every control that differs from the study, since edits can overtake one another."""
        earlier, refused = Analysis(study), {}
        before = {name: field.value(earlier) for name, field in self.fields.items()}
        entered = dict(zip(self.fields, values, strict=True))
        for name, field in self.fields.items():
            may_change = field.view_only or not locked
            if may_change and entered[name] not in (None, before[name], field.read(study)):
                try:
                    study = field.write(study, entered[name])
                except InputError as error:
                    refused[name] = error
        return Edit(study, before, entered, refused)

    def changes(
        self, analysis: Analysis, edit: Edit, states: Props, sent: Mapping[str, str]
    ) -> Props:
        """What the browser must set, by component. `sent` are the digests of the states it has."""
        changes: Props = defaultdict(dict)
        fresh = digests(states)
        for name, field in self.fields.items():
            value = field.value(analysis)
            before, entered = edit.before[name], edit.entered[name]
            is_action = field.is_action and entered != before
            if name not in edit.refused and value != entered and (value != before or is_action):
                changes[name][field.prop] = value  # one edit has changed another setting
            if field.rare and "error" in states[name]:
                changes["more"]["open"] = True
            if fresh[name] != sent[name]:
                state = {"error": None, **states[name]}
                changes[f"{name}-box"]["hidden"] = state.pop("hidden")
                if field.kind == "slider":
                    changes[f"{name}-frame"]["error"] = state.pop("error")
                if field.kind != "heading":
                    changes[name] |= state
        return changes


def digests(states: Props) -> dict[str, str]:
    """Only controls whose state changed are sent again; redrawing all would double the wait."""
    return {name: key_of(state)[:8] for name, state in states.items()}
