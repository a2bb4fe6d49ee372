"""Design sea states, criteria, long-term levels and reliability."""
