"""Joint models, their fitting, the published sites and simulated records."""
