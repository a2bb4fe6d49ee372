"""Sort a record's tables into wave files, which are concatenated, and others, which are joined."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from engine.errors import InputError, Note, caution
from engine.records.reading import lists
from engine.records.reading.aligning import tell_sites_apart, to_one_clock
from engine.records.reading.columns.directions import coming_from, convention_of, unclear
from engine.records.reading.columns.names import is_bare_direction, meaning
from engine.records.reading.columns.roles import Roles, ask_period, find_column
from engine.records.reading.extract import Mapped, Rows, extract
from engine.records.reading.formats.sheet import Sheet
from engine.records.reading.joining import OF_WAVES, join, overlaps
from engine.records.reading.long_tables import is_measured
from engine.records.reading.options import NO_COLUMN, Question, ReadOptions, listed, source_error
from engine.variables import PERIODS

_WAVE_ROLES = ("hs", *OF_WAVES, "fp")
_LONGEST_DESCRIPTION = 100  # rows of a table with no times, such as one of stations


class Gathering:
    """The tables read so far. `show` gets each table, its mapping, and whether to preview it."""

    def __init__(
        self, options: ReadOptions, show: Callable[[Sheet, list[Mapped], bool], None]
    ) -> None:
        self.options, self.show = options, show
        self.waves: list[Rows] = []
        self.others: list[Rows] = []
        self.notes: list[Note] = []
        self.joined_columns: list[str] = []
        self.dated = True
        self._waiting: list[tuple[Sheet, bool]] = []
        self._lacking: list[tuple[Sheet, str, Question]] = []

    def add(self, sheet: Sheet, *, archived: bool) -> None:
        sheet = lists.with_years_as_times(sheet, self.options)
        has_hs, name = self._has_hs(sheet), ""
        if "hs" not in self.options.columns:
            # With an Hs, a question about the times is asked below, beside a preview.
            with suppress(*[Question] * has_hs):
                name = lists.peak_column(sheet, self.options)
        if name:
            columns = self.options.columns | {"hs": name}
            self._add_waves(sheet, replace(self.options, columns=columns))
        elif has_hs:
            self._add_waves(sheet, self.options)
        else:
            self._waiting.append((sheet, archived))

    def finish(self, stations: list[str]) -> ReadOptions:
        """Join the other tables to the waves, and return the options for cleaning the waves."""
        waiting, self._waiting = self._waiting, []
        if not self.waves:  # each is then asked for its waves, the likeliest first
            waiting.sort(key=lambda each: any(is_measured(c.name) for c in each[0].columns))
            while waiting:
                self._add_waves(waiting.pop(0)[0], self.options, strict=True)
        taken = {name for each in waiting for name in self._add_other(*each)}
        for sheet, name, question in self._lacking:
            if name not in taken:
                self.show(sheet, [], True)
                raise question
        self.notes += tell_sites_apart(self.waves, self.options)
        self.notes += to_one_clock(self.waves, self.others)
        if not self.others:
            return self.options
        self.notes += join(self.waves, self.others, self.options, stations)
        for part in self.waves:  # cleaning tests the convention of a joined direction too
            known = {mapped.role for mapped in part.mapping}
            theirs = {m.role: m for other in self.others for m in other.mapping}
            part.mapping += [m for role, m in theirs.items() if role in part.values.keys() - known]
        own, joined = (
            {name for part in parts if part.stations for name in part.stations[0]}
            for parts in (self.waves, self.others)
        )
        is_for_joined = self.options.station in joined - own and len(own - {""}) < 2
        return replace(self.options, station="") if is_for_joined else self.options

    def _has_hs(self, sheet: Sheet) -> bool:
        holds = [meaning(column.name, column.description) for column in sheet.columns]
        if any(each.role == "hs" and not each.partition for each in holds):
            return True
        try:
            chosen = self.options.columns["hs"]
            column = find_column(sheet, chosen, "")
        except (KeyError, Question):
            return False
        # A column number is meant for the wave files, and must not turn a wind column into Hs.
        role = meaning(column.name, column.description).role
        return not (chosen.isdecimal() and role.startswith(("wind", "current", "water")))

    def _narrowed(
        self, sheet: Sheet, options: ReadOptions
    ) -> tuple[ReadOptions, dict[str, Question]]:
        """Return the options that this sheet can meet, and a question for each column it lacks."""
        lacking = {}
        for about, name in [
            *((f"column_{role}", name) for role, name in options.columns.items()),
            *(("extra", name) for name in options.extra),
        ]:
            try:
                if name != NO_COLUMN or about == "extra":
                    find_column(sheet, name, about)
            except Question as question:
                lacking[name] = question
        columns = {role: name for role, name in options.columns.items() if name not in lacking}
        extra = tuple(name for name in options.extra if name not in lacking)
        return replace(options, columns=columns, extra=extra), lacking

    def _add_waves(self, sheet: Sheet, options: ReadOptions, *, strict: bool = False) -> None:
        narrowed, lacking = self._narrowed(sheet, options)
        if not strict and options.columns.get("hs") not in lacking:
            options = narrowed  # a joined file may have the others
            self._lacking += [(sheet, *each) for each in lacking.items()]
        try:
            self.waves.append(self._extract(sheet, options, needs_waves=True))
        except Question:
            if lacking:
                raise next(iter(lacking.values())) from None
            raise
        self.dated &= sheet.dated

    def _add_other(self, sheet: Sheet, archived: bool) -> list[str]:
        """Add a sheet with no Hs, and return the names of the user's columns that it has."""
        options = self._narrowed(sheet, self.options)[0]
        columns = {
            role: name
            for role, name in options.columns.items()
            if not (name.isdecimal() and role in (*_WAVE_ROLES, "time")) and role != "hs"
        }
        options = replace(options, columns=columns)
        rows = self._extract(sheet, options, needs_waves=False)
        roles, beside = Roles(sheet, options), overlaps(self.waves, rows)
        vague = roles.get("period") if rows.values.keys().isdisjoint(PERIODS) else None
        if vague and beside and not any(part.values.keys() & set(PERIODS) for part in self.waves):
            raise ask_period(vague, sheet.name)
        if "direction" in rows.values and not vague and not roles.partitions:
            self._place_bare_direction(rows, roles)
        # Wave variables at other times are likelier a wave file whose Hs has an unknown name.
        has_waves = bool(rows.values.keys() & set(OF_WAVES) or roles.partitions)
        like_others = any(rows.values.keys() == part.values.keys() for part in self.others)
        if rows.values and rows.time is not None and (beside or like_others or not has_waves):
            self.others.append(rows)
            self.joined_columns += [column.name for column in sheet.columns]
            self.show(sheet, rows.mapping, False)
            self.notes += [Note(f"In the joined files: {text}") for text in rows.notes]
            self.notes += [caution(f"In the joined files: {text}") for text in rows.cautions]
            if rows.malformed:
                text = f"{rows.malformed:,} rows of {sheet.name} do not line up, and are left out."
                self.notes.append(Note(text))
        elif rows.values and not has_waves:
            raise source_error(
                f"{sheet.name} has no Hs, and no times by which to join it to the waves. Add a "
                "column of times, or leave the file out."
            )
        elif (
            not rows.values and sheet.has_header and (beside or _is_metadata(sheet, rows, archived))
        ):
            names = listed([column.name for column in sheet.columns], 8)
            text = f"Left out: {sheet.name} has no waves, wind, current or water level: {names}."
            self.notes.append(Note(text))
            self.notes += [caution(f"In {sheet.name}: {text}") for text in rows.cautions]
            self.joined_columns += [column.name for column in sheet.columns]
        else:
            self._add_waves(sheet, self.options, strict=True)
        return [*options.columns.values(), *options.extra]

    def _place_bare_direction(self, rows: Rows, roles: Roles) -> None:
        """Reassign a bare "direction" in a file with no wave variable. It is the wind's if that is
        the only speed, and is otherwise left out."""
        column, options = roles.get("direction"), roles.options
        if not column or "direction" in options.columns or rows.values.keys() & set(PERIODS):
            return
        speeds = {"wind_speed", "current"} & rows.values.keys()
        name = column.name.lower().partition("(")[0].partition("[")[0].strip()
        is_vague = name.startswith(("dir", "richtung")) and "wave" not in name and name != "dirp"
        if not (is_bare_direction(column.name, column.description) or (speeds and is_vague)):
            return
        mapped = next(each for each in rows.mapping if each.role == "direction")
        values = rows.values.pop("direction")
        rows.mapping.remove(mapped)
        if speeds == {"wind_speed"} and "wind_direction" not in rows.values:
            assert mapped.convention
            own = convention_of(column, "wind_direction", roles.sheet, options)
            written = coming_from(values, mapped.convention.name)
            rows.values["wind_direction"] = coming_from(written, own.name)
            rows.flagged["wind_direction"] = rows.flagged.get("direction", values < 0)
            rows.mapping.append(replace(mapped, role="wind_direction", convention=own))
            if own.basis == "unclear":
                rows.cautions.append(unclear(column.name, own, "--wind-convention"))
        elif speeds != {"current"}:
            rows.cautions.append(
                f"“{column.name}” does not say what it is the direction of, and is left out. To "
                "read it, choose it (--column direction=NAME or --column wind_direction=NAME)."
            )

    def _extract(self, sheet: Sheet, options: ReadOptions, *, needs_waves: bool) -> Rows:
        """Extract a sheet's rows. Preview the first wave file, or one that raises a question."""
        mapping: list[Mapped] = []
        try:
            rows = extract(sheet, options, mapping, needs_waves=needs_waves)
            if needs_waves and "hs" not in options.columns:
                name = next(mapped.column for mapped in mapping if mapped.role == "hs")
                lists.require_peaks(sheet.name, find_column(sheet, name, "column_hs"), rows.time)
        except InputError:
            self.show(sheet, mapping, True)
            raise
        if needs_waves:
            self.show(sheet, mapping, not self.waves)
        return rows


def _is_metadata(sheet: Sheet, rows: Rows, archived: bool) -> bool:
    return archived and rows.time is None and len(sheet.columns[0].cells) < _LONGEST_DESCRIPTION
