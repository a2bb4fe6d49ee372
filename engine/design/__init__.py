"""From contours and responses to design: sea states, long-term levels and reliability."""
