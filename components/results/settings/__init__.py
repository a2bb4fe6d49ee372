"""The settings that a study's results rest on."""
