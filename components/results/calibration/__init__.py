"""A hindcast against a buoy."""
