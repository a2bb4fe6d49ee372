"""The papers' examples."""
