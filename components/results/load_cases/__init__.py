"""Load cases, and their files for simulators."""
