"""Readers, cleaning and the Record type."""
