"""Results as tables, in one neutral form that pages, files and the terminal all print."""
