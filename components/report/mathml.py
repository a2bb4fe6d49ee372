"""Equations as MathML, which browsers set without a script or a network."""

import re
from collections.abc import Collection, Iterator
from itertools import accumulate, groupby

from markupsafe import Markup, escape

_TOKEN = re.compile(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?|[A-Za-z][A-Za-z0-9']*|\s+|.")
_SYMBOL = re.compile(r"[A-Za-z]\d?|Hs|T[pzem]\d*|\d.*")
_OPERATORS = {"=": "=", "+": "+", "−": "-", "/": "/", ">": ">", "∝": r"\propto", "^": "^", "√": ""}
_NAMED = ("exp", "ln", "sin", "cos", "theta", "mu", "sigma")
_DEPTH = {"(": 1, "[": 1, ")": -1, "]": -1}


def from_latex(latex: str, *, block: bool = False) -> Markup:
    """Convert LaTeX to MathML. Only the program's own text may be passed, never a user's."""
    from latex2mathml.converter import convert

    return Markup(convert(latex, display="block" if block else "inline"))


def typeset(text: str, coefficients: Collection[str] = ()) -> Markup:
    """Typeset the formulas in a model's term, such as "a + b h^c", and leave its words alone."""
    names = {name.rpartition(".")[2] for name in coefficients}
    tokens = _TOKEN.findall(text)

    def is_formula(token: str, depth: int) -> bool:
        if token in _OPERATORS or token in _DEPTH or token.isspace() or token == "Φ":
            return True
        is_word = token.isascii() and token.isalnum()
        known = token in names or token in _NAMED or _SYMBOL.fullmatch(token)
        return bool(known or (is_word and depth > 0))

    marks = map(is_formula, tokens, accumulate(_DEPTH.get(token, 0) for token in tokens))
    pieces = []
    for marked, run in groupby(zip(tokens, marks, strict=True), lambda pair: pair[1]):
        own = [token for token, _ in run]
        is_whole = sum(_DEPTH.get(token, 0) for token in own) == 0
        if marked and is_whole and (own == tokens or any(token in _OPERATORS for token in own)):
            latex = _latex(iter(token for token in own if not token.isspace()))
            before, after = (" " if own[end].isspace() else "" for end in (0, -1))
            pieces.append(escape(before) + from_latex(latex) + after)
        else:
            pieces.append(escape("".join(own)))
    return Markup("").join(pieces)


def _latex(tokens: Iterator[str]) -> str:
    """Convert the tokens up to the bracket that closes the current one."""
    parts, follows_factor = [], False
    for token in tokens:
        if _DEPTH.get(token) == -1:
            break
        if token == "^":
            parts.append(f"^{{{_operand(tokens)}}}")
        elif token == "√":
            parts.append(rf"\sqrt{{{_operand(tokens)}}}")
        elif token in _DEPTH:
            parts.append(f"{token}{_latex(tokens)}{')' if token == '(' else ']'}")
        elif token in _OPERATORS:
            parts.append(_OPERATORS[token])
        else:
            parts.append((r"\, " if follows_factor else "") + _factor(token))
        follows_factor = token == "^" or token not in _OPERATORS
    return " ".join(parts)


def _operand(tokens: Iterator[str]) -> str:
    """Convert the operand of a power or a root, which needs no brackets once it is typeset."""
    token = next(tokens, "")
    if token == "−":
        return f"-{_operand(tokens)}"
    return _latex(tokens) if token == "(" else _factor(token)


def _factor(token: str) -> str:
    if token == "Φ":
        return r"\Phi"
    if token in _NAMED:
        return f"\\{token}"
    if number := re.fullmatch(r"([\d.]+)e([-+]?\d+)", token):
        return rf"{number[1]} \times 10^{{{int(number[2])}}}"
    if re.fullmatch(r"[A-Za-z]\d|Hs|T[pzem]\d*", token):
        return f"{token[0]}_{{{token[1:]}}}"
    return token if len(token) < 2 or token[0].isdigit() else rf"\text{{{token}}}"
