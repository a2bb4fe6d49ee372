"""Load cases as files for simulators."""

from components.exports.export import Export

EXPORTS: dict[str, Export] = {}
