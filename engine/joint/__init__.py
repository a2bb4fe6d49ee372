"""Joint models, their fitting and checks, and the published sites."""
