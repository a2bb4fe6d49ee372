"""How far to trust a result: checks, confidence bands and the ranking of models."""
