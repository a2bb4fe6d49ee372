"""The data folder: datasets, saved studies, links and their owners."""
