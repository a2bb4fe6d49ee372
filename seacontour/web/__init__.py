"""HTTP routes, the guards on them, and the server."""
