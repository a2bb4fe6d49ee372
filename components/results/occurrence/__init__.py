"""Scatter and exceedance tables."""
