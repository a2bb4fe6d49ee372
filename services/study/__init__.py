"""The Study, its migrations and its address."""
