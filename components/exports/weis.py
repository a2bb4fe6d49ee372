"""The metocean conditions of a wind turbine, as WEIS takes them."""

from components.exports.export import Export

EXPORTS: dict[str, Export] = {}
