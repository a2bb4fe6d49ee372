"""Extremes of one variable: the storm-based model, and the classical fits beside it."""
