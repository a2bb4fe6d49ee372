"""Design values for the whole year, and by month and sector."""
