"""The sections of the Criteria page."""
