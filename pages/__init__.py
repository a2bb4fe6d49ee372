"""One module per page: its controls, and what it shows."""
