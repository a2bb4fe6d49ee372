"""The controls of one page: their layout, the edit that they make, and keeping them up to date."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

from dash import html

from components.forms.commands import carried_out
from components.forms.controls import SLIDER_PROPS, control, slider_position
from components.forms.field import Field
from engine.errors import InputError
from engine.interruption import Interrupted
from services.analysis.analysis import Analysis
from services.compute.cache import key_of
from services.study.address import require_room
from services.study.study import Study

Props: TypeAlias = dict[str, dict[str, Any]]  # properties, by field or by component
Item: TypeAlias = Field | Callable[[], Any]


@dataclass(frozen=True)
class Edit:
    """The study after an edit. `before`, `entered` and `refused` map each field to its old value,
    its new one, and any error. `outcomes` maps each command's number to why it failed, or ""."""

    study: Study
    before: Mapping[str, Any]
    entered: Mapping[str, Any]
    refused: Mapping[str, InputError]
    outcomes: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Form:
    """A page's controls. `items` are fields, or functions that build any other component. Each
    heading starts a group, whose rare fields sit under its own "More"."""

    page: str
    items: Sequence[Item]

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {item.name: item for item in self.items if isinstance(item, Field)}

    @cached_property
    def groups(self) -> list[list[Item]]:
        groups: list[list[Item]] = []
        for item in self.items:
            if not groups or (isinstance(item, Field) and item.kind == "heading"):
                groups.append([])
            groups[-1].append(item)
        return groups

    def id(self, part: str) -> str:
        return f"{self.page}-{part}"

    def states(self, analysis: Analysis, errors: Mapping[str, str]) -> Props:
        """Return the properties of each control and each "More". A visible control also gets its
        error. A control is left out if computing its state is interrupted."""
        states = {}
        for name, one in self.fields.items():
            with suppress(Interrupted):
                states[name] = one.state(analysis)
        for name, state in states.items():
            if name in errors and not state["hidden"]:
                state["error"] = errors[name]
        for number, group in enumerate(self.groups):
            if (rare := _rare(group)) and all(one.name in states for one in rare):
                states[f"more{number}"] = {"hidden": all(states[f.name]["hidden"] for f in rare)}
        return states

    def layout(self, analysis: Analysis, states: Props, *, locked: bool) -> Any:
        def build(item: Item) -> Any:
            if not isinstance(item, Field):
                return item()
            name, state = self.id(item.name), dict(states[item.name])
            hidden = state.pop("hidden")
            state |= {"value": item.value(analysis), "disabled": locked and not item.view_only}
            own = control(
                item.kind, id=name, label=item.label, **{"description": item.help} | state
            )
            return html.Div([own, item.below and item.below(name)], id=f"{name}-box", hidden=hidden)

        def is_set(item: Field) -> bool:
            is_shown = not states[item.name]["hidden"]
            return is_shown and item.read(analysis.study) != item.read(Study())

        side = []
        for number, group in enumerate(self.groups):
            rare = _rare(group)
            side += [build(item) for item in group if item not in rare]
            if rare:
                more = [html.Summary("More settings"), html.Div([build(item) for item in rare])]
                name = f"more{number}"
                own = {"id": self.id(name), "open": any(map(is_set, rare))}
                side.append(html.Details(more, **own, **states[name]))
        return html.Aside(side, **{"aria-label": "Settings"}) if side else None

    def apply(
        self, study: Study, values: Sequence[Any], commands: Sequence[Any], *, locked: bool
    ) -> Edit:
        """Apply the controls' values to the study, and then the commands. Every control that
        differs from the study is applied, since edits can arrive out of order."""
        earlier, refused, outcomes = Analysis(study), {}, {}
        before = {name: field.value(earlier) for name, field in self.fields.items()}
        entered = dict(zip(self.fields, values, strict=True))
        for name, one in self.fields.items():
            may_change = one.view_only or not locked
            if may_change and entered[name] not in (None, before[name], one.read(study)):
                try:
                    study = _with_room(one.write(study, entered[name]), study)
                except InputError as error:
                    refused[name] = error
        for command in commands:
            try:
                if locked:
                    raise InputError("This study is read-only. Choose Copy to edit, at the top.")
                study, outcome = _with_room(carried_out(study, command), study), ""
            except InputError as error:
                outcome = error.for_page
            outcomes[command["number"]] = outcome
            if command["do"] == "restore" and not outcome:  # undo also takes back what was refused
                before, refused = dict(entered), {}
        return Edit(study, before, entered, refused, outcomes)

    def changes(
        self, analysis: Analysis, edit: Edit, states: Props, sent: Mapping[str, str]
    ) -> Props:
        """Return the properties to set, by component. `sent` digests the browser's states."""
        changes: Props = defaultdict(dict)
        stale = {name for name, digest in digests(states).items() if digest != sent[name]}
        for name, one in self.fields.items():
            value = one.value(analysis)
            before, entered = edit.before[name], edit.entered[name]
            is_echoed = (one.is_action or one.kind == "area") and entered != before
            if name not in edit.refused and value != entered and (value != before or is_echoed):
                changes[name][one.prop] = value  # one edit has changed another setting
            if one.kind == "slider" and value != before:
                changes[f"{name}-slider"]["value"] = slider_position(value)
            if name in stale:
                state = {"error": None, **states[name]}
                changes[f"{name}-box"]["hidden"] = state.pop("hidden")
                if one.kind == "slider":
                    changes[f"{name}-slider"] |= {key: state.pop(key) for key in SLIDER_PROPS}
                if one.kind != "heading":
                    changes[name] |= state
        for number, group in enumerate(self.groups):
            if (more := f"more{number}") in stale:
                changes[more] |= states[more]
            if any("error" in states.get(one.name, ()) for one in _rare(group)):
                changes[more]["open"] = True
        return changes


def _rare(group: Sequence[Item]) -> list[Field]:
    return [item for item in group if isinstance(item, Field) and item.rare]


def _with_room(new: Study, old: Study) -> Study:
    if (new.pins, new.marks) != (old.pins, old.marks):
        require_room(new.token(), old.token())
    return new


def digests(states: Props) -> dict[str, str]:
    """Digest each state, so that only changed ones are resent. Sending all doubles the wait."""
    return {name: key_of(state)[:8] for name, state in states.items()}
