"""Sea states as load cases for a time-domain simulator."""
