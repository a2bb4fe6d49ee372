"""Associated wind, current and water level, and sea states for wind turbines."""
