"""Figures, tables and controls. No statistics."""
