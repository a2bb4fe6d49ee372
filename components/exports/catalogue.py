"""Every export, by the name that it downloads under."""

from components.exports import load_cases, weis
from engine.registry import Registry

EXPORTS = Registry("export", load_cases.EXPORTS | weis.EXPORTS)
