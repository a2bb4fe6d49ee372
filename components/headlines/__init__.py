"""What each page leads with, taken from a study and put in words."""
