"""Wind, current and water level that come with the waves, and sea states for wind turbines."""
