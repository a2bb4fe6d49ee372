"""The wave record: what was read, and what it looks like."""
