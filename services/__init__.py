"""Studies, and all that is needed to run and keep them. No drawing, no argument parsing."""
