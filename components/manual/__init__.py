"""The manual in `docs/`, as the app's help."""
