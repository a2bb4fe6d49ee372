"""Find the columns of a table of transfer functions, and interpret their headings."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.hydro.formats import parsing
from engine.hydro.formats.parsing import Wanted
from engine.hydro.transfer import MODES
from engine.numerics import Array
from engine.records.reading.formats.layout import WHITESPACE, find_separator, split
from engine.records.reading.formats.sheet import to_number
from engine.records.reading.formats.unpack import Content

_MOST_CELLS = 600_000
_MOST_COLUMNS = 3000
_MODE = rf"(?<![a-z])({'|'.join(MODES.values())})"
_LOADS = ("fx", "fy", "fz", "mx", "my", "mz")
_RECORD = r"\b(hs|hm0|hmo|wvht|swh|vhm0|hsig|significant wave height|yy +mm +dd|utc)\b"
_ERROR_CELL = r"#(DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!|N/A)"
_IMAGINARY = re.compile(r"(?<=[\d.]) ?[-+] ?[\d.]+([eE][-+]?\d+)?[ij]\)?")
_UNIT = (
    r"(?:[km]?n[ .]?m?|[cm]?m|ft|deg|m?rad|°|te?|tonnes?|kips?|lbf)"
    r"(?:/| per )(?:[cm]?m|ft|deg|rad)(?:\^?2)?"
)
# Units that are recognised but cannot be converted.
FOREIGN_UNITS = r"%|g|db|kips?|lbf?s?|tons?|kgf|[km]?pa|psi|ksi|m/s2?"
SEAS = (
    r"\b(?:(?:port|starboard|stbd) )?"
    r"(?:(?:bow|stern)[ -]quarter(?:ing)?|head|bow|beam|quartering|following|stern)\b"
)
_SEAS_ANGLES = {"head": 180.0, "bow": 135.0, "beam": 90.0, "quarter": 45.0}
_SUFFIX = r"(?<=[a-z\d] )(deg|degrees|m?rad|radians|[km]?n ?m|[km]?n|[cm]?m|ft|inch|te|tonnes|db)"
# Words that say nothing of which response a column holds.
_PLAIN = r"\b(raos?|amp\w*|mag\w*|abs|mod\w*|pha\w*|re|real|im|imag\w*|response|motion|value)\b"
_ENCOUNTER = r"encounter|\benc\b|^(omega|ω|[wft]) ?e$"
# The first rule that fits a heading gives the column its role; any other is an amplitude.
_ROLES = {
    "unused": r"^(index|idx|no|nr|row|id|#|unnamed.*)$|wave ?(length|number)|^(k|lambda|λ)$"
    r"|coherence|^(std|sd|error|uncertainty)\b|^(lambda|λ) ?/ ?l(pp)?$|^l(pp)? ?/ ?(lambda|λ)$",
    "encounter": _ENCOUNTER,
    "wave": r"^((incident|regular) )?wave (amp\w*|height)( [ah])?$|^(hw?|(zeta|ζ) ?a)$",
    "mode": r"^(mode|dof|component|motion)( (no|number|name))?$",
    "case": r"^((forward|ship|vessel) )?(speed|draught|draft|damping|condition|case|depth)$",
    "heading": r"^((wave|relative) )?(heading|direction|dir|beta|β|hdg|incidence)( angle)? ?[12]?$"
    r"|^wave angle$",
    "phase": r"\bpha|phase|\b(ph|phs|arg|ang|lag|lead)\b|^angle$|φ",
    "real": r"\b(re|real)\b",
    "imaginary": r"\b(im|imag|imaginary)\b",
    "axis": r"period|freq|omega|ω|pulsation|^([tfw] ?[12ij]?|tp|hz|rad/s|s|secs?|seconds)$",
}


@dataclass(frozen=True, eq=False)
class Column:
    heading: str
    cells: list[str]
    numbers: Array | None  # None for a column of text
    # Meanings that only the other columns reveal: "Z" as a mode, or "Bow" as a wave heading.
    implied_mode: int | None = None
    implied_angle: float | None = None

    @cached_property
    def words(self) -> str:
        """The heading in lower case, without bracketed units."""
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", self.heading).lower()
        bare = re.sub(r"[(\[][^()\[\]]*[)\]]", " ", spaced)
        return " ".join(bare.split())

    @cached_property
    def label(self) -> str:
        """The `words` without a trailing unit."""
        return re.sub(rf"( in)? ?(?<![a-z])({_UNIT}|{_SUFFIX})$", "", self.words)

    @cached_property
    def subject(self) -> str:
        """The `label` without generic words such as “amplitude”, and without any wave heading."""
        label = self.label
        if self.angle is not None:
            angle = r"[-\d.°=:]+|(?<![a-z])(deg\w*|seas?|waves|heading|direction|dir|beta|hdg|β)\b"
            label = re.sub(f"{SEAS}|{angle}", " ", label)
        return " ".join(re.sub(_PLAIN, " ", label).split())

    @cached_property
    def is_froude_number(self) -> bool:
        return not self.unit and bool(re.fullmatch(r"f[nr]|froude.*", self.words))

    @cached_property
    def speed_unit(self) -> str | None:
        """The unit of a forward-speed column ("" if unstated), or None for any other column."""
        unit = re.search(
            r"\b(kn|kts?|knots?|m/s|km/h|ft/s)\b(?![/^])", self.heading.lower().replace("_", " ")
        )
        is_symbol = unit and re.fullmatch(r"u|vs?", self.label) and "kN" not in self.heading
        repeats = len(set(self.cells)) <= len(self.cells) / 3
        if (is_symbol and repeats) or re.match(r"((forward|ship|vessel) )?speed\b", self.words):
            return unit[1] if unit else ""
        return None

    @cached_property
    def unit(self) -> str:
        text = self.heading.replace("²", "2").replace("_", " ")
        brackets = [found.strip() for found in re.findall(r"[(\[]([^()\[\]]*)[)\]]", text)]
        other = re.compile(f".*/.*|s|kg|{FOREIGN_UNITS}", re.DOTALL)
        units = [b for b in brackets if parsing.linear_unit(b) or other.fullmatch(b.lower())]
        bare = re.search(rf"(?<![a-z])({_UNIT}|{_SUFFIX})$", text, re.IGNORECASE)
        return units[-1] if units else bare[1].replace(" per ", "/") if bare else ""

    @cached_property
    def role(self) -> str:
        if self.is_froude_number or self.speed_unit is not None:
            return "case"
        words = re.sub(r" (deg|rad|[cm]?m|ft)$", "", self.words)
        role = next((role for role, rule in _ROLES.items() if re.search(rule, words)), "")
        if (role == "heading" and self.angle is not None) or (role == "wave" and "/" in self.unit):
            role = ""
        if words == "h" and not self.unit:  # the usual symbol of a transfer function
            role = ""
        if self.numbers is None:
            if role in ("phase", "real", "imaginary", "heading") or self.mode:
                return "unreadable"
            return "mode" if all(map(mode_in, self.cells)) else "case"
        if role == "axis" and (self.mode or self.unit.endswith("/m")):
            return "amplitude"
        by_unit = re.fullmatch(r"s|hz|ra?d?/s", self.unit.lower()) and not self.mode
        return role or ("axis" if by_unit else "amplitude")

    @cached_property
    def mode(self) -> int | None:
        return self.implied_mode or mode_in(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", self.heading))

    @cached_property
    def angle(self) -> float | None:
        """The wave heading in degrees that the column's heading names, if any."""
        number = r"(?<![\d.])(-?\d+(?:\.\d+)?)"
        text = self.heading.lower().replace("_", " ")
        if np.isfinite(whole := to_number(self.words)):
            return whole
        found = re.search(rf"{number} ?(?:°|deg)(?!\w*/)", text) or re.search(
            rf"(?:heading|direction|dir|beta|hdg|β)[ =:]+{number}", text
        )
        return float(found[1]) if found else self.implied_angle


def seas_in(text: str) -> float | None:
    """Return the heading of a name such as “beam seas”: from starboard, unless it says port."""
    if not (found := re.search(SEAS, text.lower())):
        return None
    angle = next((angle for name, angle in _SEAS_ANGLES.items() if name in found[0]), 0.0)
    return -angle % 360 if "port" in found[0] else angle


def _with_named_seas(columns: list[Column]) -> list[Column]:
    """Turn named seas into angles. Alone, “Bow” and “Stern” may be places, and “Beam” a member."""
    named = [c for c in columns if c.angle is None and re.search(SEAS, c.words)]
    plain = rf"{SEAS} (seas?|waves)\b|\b(head|following|quartering)$"
    are_seas = any(
        re.search(plain, c.subject) and (len(named) > 1 or c.subject != "head") for c in named
    )

    def with_angle(column: Column) -> Column:
        if are_seas and column in named:
            return replace(column, implied_angle=seas_in(column.words))
        is_heading = column.numbers is None and re.search(r"head|dir|sea", column.words)
        if is_heading and all(re.fullmatch(rf"{SEAS}( seas?)?", c.lower()) for c in column.cells):
            angles = np.array([seas_in(cell) for cell in column.cells])
            return Column("Heading (deg)", column.cells, angles)
        return column

    return [with_angle(column) for column in columns]


def _with_short_modes(columns: list[Column]) -> list[Column]:
    """Read X to RZ and RAO1 to RAO6 as modes. A lone “y”, or RAO1 and RAO2, may be anything."""
    if any(c.mode for c in columns) or not any(c.role == "axis" for c in columns):
        return columns
    letters = {name: n for n, name in enumerate(("x", "y", "z", "rx", "ry", "rz"), 1)}
    modes = [letters.get(column.subject) for column in columns]
    if set(modes) in ({None}, {None, 1}, {None, 2}):
        found = [re.fullmatch(r"(rao|pha\w*?) ?(\d+)( amp\w*| pha\w*)?", c.label) for c in columns]
        modes = [
            int(m[2]) if m and c.angle is None else None
            for m, c in zip(found, columns, strict=True)
        ]
        numbers = {number for number in modes if number is not None}
        has_rao = any(m and m[1] == "rao" for m in found)
        if not (has_rao and numbers <= set(MODES)) or numbers <= {1, 2}:
            return columns
    return [replace(c, implied_mode=mode) for c, mode in zip(columns, modes, strict=True)]


def mode_in(text: str) -> int | None:
    """Return the rigid-body mode that a text names, or None unless it names exactly one."""
    text = text.lower().replace("_", " ")
    names = [*MODES.values(), *_LOADS]
    found = re.findall(_MODE, text) or re.findall(rf"\b({'|'.join(_LOADS)})\b", text)
    return names.index(found[0]) % 6 + 1 if len(set(found)) == 1 else None


def read_columns(content: Content, wanted: Wanted) -> tuple[list[str], list[Column]]:
    """Return the lines above the table, and its columns."""
    name, lines = content.name, parsing.lines_of(content)
    filled = [i for i, line in enumerate(lines) if line.strip(" \t,;")]
    separator = find_separator(
        [_IMAGINARY.sub("", line).replace("(", "") for line in lines[:500] if not _is_comment(line)]
    )

    def cells(i: int) -> list[str]:
        line = lines[i].rstrip().rstrip(separator)
        # A complex number may have spaces around its sign.
        return split(re.sub(r" ([-+]) (?=[\d.eE+-]+[ij]\b)", r"\1", line), separator)

    sample = [cells(i) for i in filled[:: len(filled) // 60 + 1] if not _is_comment(lines[i])]
    shapes = [
        tuple(j for j, c in enumerate(row[:_MOST_COLUMNS]) if _is_number(c)) for row in sample
    ]
    tally = Counter(shape for shape in reversed(shapes) if len(shape) > 1)
    if not tally:
        if re.search(_RECORD, " ".join(lines[:20]).lower()):
            raise parsing.wrong_kind(name, "a record of sea states", wanted)
        raise parsing.too_few(name)
    numeric = max(tally, key=lambda shape: (tally[shape], len(shape)))

    def is_row(i: int) -> bool:
        row = cells(i)
        return not _is_comment(lines[i]) and len(row) > numeric[0] and _is_number(row[numeric[0]])

    def starts(i: int) -> bool:
        """True for a data row, even a damaged one, but not a title that starts with a number."""
        row = cells(i)
        return is_row(i) and (len(row) == numeric[-1] + 1 or sum(map(_is_number, row)) > 1)

    first = next(i for i in filled if starts(i) or i == filled[-1])
    last = next(i for i in reversed(filled) if is_row(i))
    header = [lines[i] for i in filled if i < first]
    width = max(len(row) for row, shape in zip(sample, shapes, strict=True) if shape == numeric)
    if separator != WHITESPACE and header:
        width = max(width, len(split(header[-1].rstrip(f" {separator}"), separator)))
    headings = _headings(header, separator, width)
    named = " ".join([h for h in headings if "/" not in h] if any(headings) else header[-2:])
    is_record = re.search(_RECORD, named.lower()) and (any(headings) or width > 2)
    if is_record and not re.search(r"rao|drift|qtf", " ".join(header).lower()):
        raise parsing.wrong_kind(name, "a record of sea states", wanted)
    if width * len(filled) > _MOST_CELLS or width > _MOST_COLUMNS:
        raise parsing.too_large(name)
    rows, numbers = [], []
    for i in filled:
        is_outside = not first <= i <= last or _is_comment(lines[i])
        if is_outside and not re.match(rf"\W*{_ERROR_CELL}", lines[i]):
            continue
        row = cells(i)
        if i > first and not any(map(_is_number, row)) and "#" not in lines[i]:
            continue
        too_long = len(row) > width and (separator != WHITESPACE or width - 1 in numeric)
        row += [""] * (width - len(row))
        values = [_number(row[j]) for j in numeric]
        is_limit = values[0].real <= 0 or np.isinf(values[0])
        if too_long or (any(value != value for value in values) and not is_limit):
            raise parsing.bad_line(name, i + 1, lines[i], len(numeric))
        rows.append(row)
        numbers.append(values)
    if len(rows) < 3:
        raise parsing.too_few(name)
    table = dict(zip(numeric, np.array(numbers).T, strict=True))
    for j, column in table.items():
        table[j] = column if column.imag.any() else column.real
    columns = [
        Column(heading, [row[j] for row in rows], table.get(j))
        for j, heading in enumerate(headings)
    ]
    return header, _with_short_modes(_with_named_seas(columns))


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%", "!", "//"))


def _number(cell: str) -> complex:
    try:
        return complex(cell[:-1] + "j" if cell.endswith("i") and len(cell) > 1 else cell)
    except ValueError:
        return to_number(cell)


def _is_number(cell: str) -> bool:
    value = _number(cell)
    return value == value and cell.lower() != "j"


def _aligned(line: str, separator: str, width: int) -> list[str] | None:
    """Split a line into one heading per column, or return None if it does not fit."""
    line = line[:20_000].lstrip("#%!/ ").rstrip()
    if separator != WHITESPACE and separator in line:
        row = split(line, separator)
        if not any(row[width:]) and len(row) >= width:
            return row[:width]
    # Brackets, and words that only qualify a name, belong to the word before them.
    token = r"(?!(?<=\s)\s)[^\s(\[]*+(?:\s*+[(\[][^()\[\]]*[)\]])+|\S+"
    qualified = re.sub(rf"(?i){_MODE} (?=rao|amp|pha|re\b|im\b|real|imag|drift)", r"\1_", line)
    readings = [
        re.split(r"\s{2,}|\t", line),
        split(line, WHITESPACE) if '"' in line else [],
        re.split(r"[,;]", line),
        re.findall(token, line),
        re.findall(token, re.sub(r"(?i)\b(wave|time|mean) ", r"\1_", qualified)),
        re.split(r"(?<=[)\]])\s+", line),
    ]
    return next(([cell.strip() for cell in row] for row in readings if len(row) == width), None)


def _headings(header: list[str], separator: str, width: int) -> list[str]:
    """Return one heading per column, from a line of names and any lines of units and of modes."""
    above = [line for line in header[-6:] if re.search(r"\w", line)]
    headings = [""] * width
    while above and (row := _aligned(above[-1], separator, width)):
        above.pop()
        only_units = all(map(_is_unit, row))
        if only_units:
            row = [f"({cell.strip('()[]')})" if cell else "" for cell in row]
        headings = [f"{a} {b}".strip()[:200] for a, b in zip(row, headings, strict=True)]
        only_modes = not row[0] and all(cell.lower() in ("", *MODES.values()) for cell in row)
        if not (only_units or only_modes):
            break
    # A line of modes may stand above their amplitudes and phases.
    modes = re.findall(_MODE, above[-1].lower()) if above else []
    if len(modes) > 1 and any(headings) and not any(map(mode_in, headings)):
        each, leading = divmod(width, len(modes))
        if not leading:
            each, leading = each - 1, len(modes)
        for j in range(leading, width):
            headings[j] = f"{modes[(j - leading) // each]} {headings[j]}"
    return headings


def _is_unit(cell: str) -> bool:
    unit = r"|-|s|sec|hz|m|deg|rad|[(\[].*[)\]]|[\w .°]{1,5}/[\w/^²]{1,5}"
    return re.fullmatch(unit, cell.lower()) is not None
