"""Checks of results, confidence bands and the ranking of models."""
