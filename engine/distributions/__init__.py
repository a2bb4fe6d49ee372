"""Marginal distributions, copulas and their estimators."""
