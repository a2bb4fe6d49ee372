"""Numbers as people type them."""

import math
import re

from engine.errors import InputError


def parse_number(text: str) -> float:
    """Parse a number. A comma is a decimal mark unless it stands where a thousands mark would."""
    text = text.strip()
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        text = text.replace(",", "")
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"Type a number here; “{text[:30]}” is not one.")
    return value


def parse_numbers(text: str) -> tuple[float, ...]:
    """Parse numbers separated by commas, semicolons or spaces. No number starts with 000, so
    "10,000" and "10 000" are each read as one."""
    text = re.sub(r"(?<=\d)[, ](?=000(?!\d))", "", text)
    return tuple(parse_number(part) for part in re.split(r"[,;\s]+", text) if part)


def parse_coefficients(text: str) -> dict[str, float]:
    coefficients = {}
    for entry in filter(str.strip, re.split(r"[\n;]|,\s*(?=[A-Za-z])", text)):
        name, equals, value = entry.partition("=")
        if not equals:
            raise InputError(f"Write each as name = value; “{entry.strip()[:30]}” is not.")
        coefficients[name.strip()] = parse_number(value)
    return coefficients
