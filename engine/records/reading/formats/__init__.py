"""One reader per container format, each giving a `Sheet`."""
